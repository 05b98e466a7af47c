//! Equality by value, in which two instances are equal if all that they hold is.

use crate::{Handle, Instance, Value};
use std::cell::RefCell;

/// The pairs of instances that have been compared, since many curves may lie on the same two surfaces.
#[derive(Default)]
pub struct Memory(RefCell<foldhash::HashMap<[Handle; 2], Option<bool>>>);

impl Memory {
    /// `None` if a fault leaves it open.
    #[inline]
    pub fn values(&self, left: Value<'_>, right: Value<'_>) -> Option<bool> {
        match (left, right) {
            (Value::Integer(left), Value::Integer(right)) => Some(left == right),
            (Value::Ref(left), Value::Ref(right)) => {
                let mut known = self.0.borrow_mut();
                *known.entry([left.handle(), right.handle()]).or_insert_with(|| instances(left, right))
            }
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

/// Compares without recursion. A pair that comes up again is taken as equal, which ends a circle.
fn instances<'a>(left: Instance<'a>, right: Instance<'a>) -> Option<bool> {
    let mut seen = foldhash::HashSet::default();
    let mut pending = vec![(Value::Ref(left), Value::Ref(right))];
    let mut outcome = Some(true);

    while let Some((left, right)) = pending.pop() {
        match (left.untyped(), right.untyped()) {
            (Value::Ref(left), Value::Ref(right)) => {
                if left == right || !seen.insert([left.handle(), right.handle()]) {
                    continue;
                }
                if left.entity()? != right.entity()? {
                    return Some(false);
                }

                let attribute = |instance: Instance<'a>, index| instance.at(index).unwrap_or(Value::Nil);
                let indexes = 0..left.declared().len();
                pending.extend(indexes.map(|index| (attribute(left, index), attribute(right, index))));
            }
            (Value::List(left), Value::List(right)) if left.len() == right.len() => {
                pending.extend(left.iter().zip(right));
            }
            (Value::Unknown, Value::Unknown) => {}
            _ => match simple(left, right) {
                Some(false) => return Some(false),
                Some(true) => {}
                None => outcome = None,
            },
        }
    }
    outcome
}
