//! Equality by value, in which two instances are equal if all that they hold is.

use crate::{Handle, Instance, Value, validate::unparsed::is_unparsed};
use std::cell::RefCell;

type Pairs = foldhash::HashMap<[Handle; 2], Option<bool>>;

/// The pairs of instances that have been compared, since many curves may lie on the same two surfaces.
#[derive(Default)]
pub struct Memory(RefCell<Pairs>);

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

enum Task<'a> {
    Compare(Value<'a>, Value<'a>),
    /// All that the innermost open pair holds has been compared.
    Close,
}

/// Compares without recursion, and adds each pair on the way to `known`, so that no chain is walked twice.
fn instances<'a>(left: Instance<'a>, right: Instance<'a>, known: &mut Pairs) -> Option<bool> {
    let mut tasks = vec![Task::Compare(Value::Ref(left), Value::Ref(right))];
    let mut open = Vec::new();

    while let Some(task) = tasks.pop() {
        let Task::Compare(left, right) = task else {
            known.extend(open.pop().map(|pair| (pair, Some(true))));
            continue;
        };

        let outcome = match (left.untyped(), right.untyped()) {
            (Value::Ref(left), Value::Ref(right)) if left == right => continue,
            (Value::Ref(left), Value::Ref(right)) => {
                let pair = [left.handle(), right.handle()];

                match (known.get(&pair), left.entity().zip(right.entity())) {
                    (Some(&outcome), _) => outcome,
                    (None, Some((own, other))) if own != other => Some(false),
                    (None, Some(_)) if !is_unparsed(left) && !is_unparsed(right) => {
                        // If the pair comes up again before it is closed, a circle leaves the answer open.
                        known.insert(pair, None);
                        open.push(pair);
                        tasks.push(Task::Close);

                        let value = |instance: Instance<'a>, index| instance.at(index).unwrap_or(Value::Nil);
                        let indexes = 0..left.declared().len();
                        tasks.extend(
                            indexes.map(|index| Task::Compare(value(left, index), value(right, index))),
                        );
                        continue;
                    }
                    (None, _) => None,
                }
            }
            (Value::List(left), Value::List(right)) if left.len() == right.len() => {
                tasks.extend(left.iter().zip(right).map(|(left, right)| Task::Compare(left, right)));
                continue;
            }
            // As an attribute's value, UNKNOWN is one of three.
            (Value::Unknown, Value::Unknown) => continue,
            (Value::Unknown, Value::Boolean(_)) | (Value::Boolean(_), Value::Unknown) => Some(false),
            _ => simple(left, right),
        };

        if outcome != Some(true) {
            known.extend(open.into_iter().map(|pair| (pair, outcome)));
            return outcome;
        }
    }
    Some(true)
}
