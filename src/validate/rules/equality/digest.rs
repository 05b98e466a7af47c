//! A hash of all that an instance holds, so that comparing many pairs takes no longer than reading each once.

use crate::{Handle, Instance, Value};
use std::hash::{DefaultHasher, Hash, Hasher};

/// Instances that are equal by value have the same digest. One that holds a fault or a circle has none.
#[derive(Default)]
pub struct Digests(foldhash::HashMap<Handle, Option<u64>>);

enum Visit<'a> {
    Enter(Instance<'a>),
    /// All that the instance refers to has been visited.
    Leave(Instance<'a>),
}

impl Digests {
    pub fn of(&mut self, start: Instance<'_>) -> Option<u64> {
        let mut pending = vec![Visit::Enter(start)];

        while let Some(visit) = pending.pop() {
            match visit {
                Visit::Enter(instance) if self.0.contains_key(&instance.handle()) => {}
                Visit::Enter(instance) => {
                    // Whatever meets it again before it is left lies in a circle, and gets no digest.
                    self.0.insert(instance.handle(), None);
                    pending.push(Visit::Leave(instance));
                    instance.visit_cells(|attribute, cell| {
                        if let (Some(_), Some(target)) = (attribute, cell.as_handle()) {
                            pending.push(Visit::Enter(instance.model().at(target)));
                        }
                    });
                }
                Visit::Leave(instance) => {
                    let digest = self.compute(instance);
                    self.0.insert(instance.handle(), digest);
                }
            }
        }
        self.0[&start.handle()]
    }

    fn compute(&self, instance: Instance<'_>) -> Option<u64> {
        if instance.is_unparsed() {
            return None;
        }

        let mut hasher = DefaultHasher::new();
        instance.entity()?.index().hash(&mut hasher);
        for index in 0..instance.declared().len() {
            self.add(instance.at(index).unwrap_or(Value::Nil), &mut hasher)?;
        }
        Some(hasher.finish())
    }

    /// Labels do not count, and an integer equals the same real.
    fn add(&self, value: Value<'_>, hasher: &mut DefaultHasher) -> Option<()> {
        let value = value.untyped();
        if let Some(number) = value.as_f64() {
            ("number", (number + 0.0).to_bits()).hash(hasher);
            return (!number.is_nan()).then_some(());
        }

        std::mem::discriminant(&value).hash(hasher);
        match value {
            Value::Nil | Value::Unknown => {}
            Value::Boolean(boolean) => boolean.hash(hasher),
            Value::Text(text) | Value::Enum(text) | Value::Binary(text) => text.hash(hasher),
            Value::Ref(target) => (*self.0.get(&target.handle())?)?.hash(hasher),
            Value::List(list) => {
                list.len().hash(hasher);
                for item in list {
                    self.add(item, hasher)?;
                }
            }
            _ => return None,
        }
        Some(())
    }
}
