//! The number that stands after `#` for each id.

use crate::{Code, Id, Model, model::Warnings};

/// Most STEP readers hold an instance's number in 32 bits.
const HIGHEST_NUMBER: u64 = i32::MAX as u64;

/// Holds the fresh numbers for ids, dangling ones included, that are not `i<N>` with a usable N.
pub(super) struct Numbering<'a>(foldhash::HashMap<Id<'a>, u64>);

#[inline]
fn usable_number(id: Id<'_>) -> Option<u64> {
    id.number().filter(|number| (1..=HIGHEST_NUMBER).contains(number))
}

impl<'a> Numbering<'a> {
    pub fn new(model: &'a Model, warnings: &mut Warnings) -> Self {
        let mut fresh = foldhash::HashMap::default();
        let mut unused = model.unused_id_numbers();
        let mut replace = |id: Id<'a>, instance| {
            if usable_number(id).is_none() && !fresh.contains_key(&id) {
                let message = "an id that is not `i<N>` becomes a fresh number";
                warnings.add(Code::IdReplaced, Some(instance), None, message);
                fresh.insert(id, unused.next().unwrap_or_default());
            }
        };

        for instance in model.instances() {
            replace(instance.id(), instance);
            if model.may_dangle() {
                instance.visit_cells(|_, cell| {
                    if cell.is_id() {
                        replace(Id::of(cell, &model.store), instance);
                    }
                });
            }
        }
        Self(fresh)
    }

    #[inline]
    pub fn number(&self, id: Id<'a>) -> u64 {
        usable_number(id).or_else(|| self.0.get(&id).copied()).unwrap_or_default()
    }
}
