//! Equality by value, in which two instances are equal if all that they hold is.

mod digest;

use crate::{Handle, Instance, Value};
use digest::Digests;
use std::cell::RefCell;

/// How many values a comparison may look at on the way to a fault. Past that, the fault leaves the answer open.
const MAX_STEPS: usize = 1024;

/// What is known of the instances that have been compared, since many curves may lie on the same surfaces.
#[derive(Default)]
pub struct Memory(RefCell<Digests>);

impl Memory {
    /// `None` if a fault leaves it open.
    #[inline]
    pub fn values(&self, left: Value<'_>, right: Value<'_>) -> Option<bool> {
        match (left, right) {
            (Value::Integer(left), Value::Integer(right)) => Some(left == right),
            (Value::Ref(left), Value::Ref(right)) => instances(left, right, &mut self.0.borrow_mut()),
            _ => simple(left, right),
        }
    }
}

fn simple(left: Value<'_>, right: Value<'_>) -> Option<bool> {
    match (left.untyped(), right.untyped()) {
        (Value::Unknown | Value::Raw(_) | Value::Dangling(_), _) => None,
        (_, Value::Unknown | Value::Raw(_) | Value::Dangling(_)) => None,
        (left, right) => Some(left.as_f64().zip(right.as_f64()).map_or(left == right, |(a, b)| a == b)),
    }
}

/// Digests settle it for sound instances. The others are compared value by value, up to a difference or a fault.
fn instances<'a>(left: Instance<'a>, right: Instance<'a>, digests: &mut Digests) -> Option<bool> {
    let mut pending = vec![(Value::Ref(left), Value::Ref(right))];
    let mut met = foldhash::HashSet::<[Handle; 2]>::default();
    let mut steps = 0;

    while let Some((left, right)) = pending.pop() {
        let is_equal = match (left.untyped(), right.untyped()) {
            (Value::Ref(left), Value::Ref(right)) if left == right => true,
            (Value::Ref(left), Value::Ref(right)) if left.entity()? != right.entity()? => false,
            (Value::Ref(left), Value::Ref(right)) => match (digests.of(left), digests.of(right)) {
                (Some(own), Some(other)) => own == other,
                _ => {
                    // A pair that comes up again lies in a circle, or holds a fault that both sides share.
                    if left.is_unparsed()
                        || right.is_unparsed()
                        || !met.insert([left.handle(), right.handle()])
                    {
                        return None;
                    }
                    let value = |instance: Instance<'a>, index| instance.at(index).unwrap_or(Value::Nil);
                    pending.extend(
                        (0..left.declared().len()).map(|index| (value(left, index), value(right, index))),
                    );
                    steps += left.declared().len();
                    true
                }
            },
            (Value::List(left), Value::List(right)) if left.len() == right.len() => {
                steps += left.len();
                pending.extend(left.iter().zip(right).take(MAX_STEPS));
                true
            }
            // As an attribute's value, UNKNOWN is one of three.
            (Value::Unknown, Value::Unknown) => true,
            (Value::Unknown, Value::Boolean(_)) | (Value::Boolean(_), Value::Unknown) => false,
            _ => simple(left, right)?,
        };

        if !is_equal {
            return Some(false);
        }
        if steps > MAX_STEPS {
            return None;
        }
    }
    Some(true)
}
