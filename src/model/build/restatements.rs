//! References that also have content. The content defines the id if nothing else does; otherwise what
//! the target lacks goes to the target's extra.

use super::finish::Finisher;
use crate::{
    Code, Instance, Model, Value,
    model::{Cell, Handle, Id, Record, Tag},
};
use foldhash::{HashSet, HashSetExt};

impl Finisher {
    /// Lets content define the ids that nothing else does. Returns the restatements that remain.
    pub fn match_restatements(&mut self, mut restatements: Vec<Handle>) -> Vec<Handle> {
        restatements.retain(|&handle| {
            let Model { records, ids, store, .. } = &mut self.model;
            let target = ids.get(Id::of(records[handle.index()].id, store), records, store);
            let message = match target {
                Some(target) => {
                    self.forwards.insert(handle, target);
                    "a reference also has content; what its target lacks is kept under `extra`"
                }
                None => {
                    ids.insert(handle, records, store);
                    "a reference also has content, which defines its id, since nothing else does"
                }
            };
            self.warn(Code::ReferenceWithContent, handle, None, || message.into());
            target.is_some()
        });
        restatements
    }

    pub fn fold_restatements(&mut self, restatements: &[Handle]) {
        if restatements.is_empty() {
            return;
        }
        for owner in self.extras.iter().filter_map(|(owner, _)| *owner) {
            self.model.records[owner.index()].flags |= Record::SHARED;
        }
        for &handle in restatements {
            let target = self.forwards[&handle];
            if fits(self.model.at(handle), self.model.at(target)) {
                self.fold(handle, target);
            } else {
                // Values of another entity have no meaning on the target, so they stay an instance.
                let id = self.model.at(target).id().to_string();
                let id = self.model.store.add_text(Tag::Text, &id);
                self.keep(handle, "ref", id, false);
                self.model.records[handle.index()].id = Cell::ABSENT;
                self.forwards.remove(&handle);
            }
        }
        self.forward_extras();
    }

    fn fold(&mut self, handle: Handle, target: Handle) {
        let mut doomed = vec![handle];
        for attribute in self.model.at(handle).declared() {
            let (said, target_instance) =
                (self.model.at(handle).at(attribute.index()), self.model.at(target));
            let Some(said) = said else { continue };
            let before = doomed.len();
            if !target_instance.at(attribute.index()).is_some_and(|held| repeats(said, held, &mut doomed, 0))
            {
                doomed.truncate(before);
                let value = *self.slot(handle, attribute.index());
                self.keep(handle, attribute.name(), value, false);
            }
        }
        for handle in doomed {
            self.model.records[handle.index()].flags |= Record::REMOVED;
            self.model.removed += 1;
        }
    }

    /// Moves the extras of folded content to their targets, each distinct entry once.
    fn forward_extras(&mut self) {
        let Self { model, extras, forwards, .. } = self;
        let targets: HashSet<Handle> = forwards.values().copied().collect();
        let (moved, mut kept): (Vec<_>, Vec<_>) =
            extras.drain(..).partition(|(owner, _)| owner.is_some_and(|owner| forwards.contains_key(&owner)));
        let mut seen = HashSet::new();
        let mut is_new = |owner: Handle, name: Cell, value: Cell| {
            seen.insert((owner, model.store.text(name), format!("{:?}", model.value(value).into_owned())))
        };
        for (owner, entry) in &kept {
            if let Some(owner) = owner.filter(|owner| targets.contains(owner)) {
                is_new(owner, entry.name, entry.value);
            }
        }
        let moved = moved.into_iter().filter_map(|(owner, entry)| Some((forwards[&owner?], entry)));
        kept.extend(
            moved.filter(|(owner, entry)| is_new(*owner, entry.name, entry.value)).map(|(o, e)| (Some(o), e)),
        );
        *extras = kept;
    }
}

/// Whether the target has every attribute that the content gives a value.
fn fits(content: Instance<'_>, target: Instance<'_>) -> bool {
    let mut given = content.attributes().map(|(attribute, _)| attribute);
    content.entity().is_none() == target.entity().is_none()
        && given.all(|a| {
            target.declared().get(a.index()).is_some_and(|b| a.name() == b.name() && a.ty() == b.ty())
        })
}

/// Whether `said` adds nothing to `held`. Nested definitions that only echo the target's go to `echoes`.
fn repeats(said: Value<'_>, held: Value<'_>, echoes: &mut Vec<Handle>, depth: usize) -> bool {
    match (said, held) {
        _ if depth > crate::diagnostic::limits::MAX_VALUE_DEPTH => false,
        (Value::Ref(a), Value::Ref(b)) if a == b => true,
        (Value::Ref(a), Value::Ref(b)) => {
            echoes.push(a.handle());
            let is_private =
                a.record().id == Cell::ABSENT && !a.record().has(Record::SHARED | Record::REMOVED);
            is_private
                && a.entity().is_some_and(|entity| b.is(entity))
                && a.attributes().all(|(attribute, said)| {
                    b.at(attribute.index()).is_some_and(|held| repeats(said, held, echoes, depth + 1))
                })
        }
        (Value::List(a), Value::List(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(said, held)| repeats(said, held, echoes, depth + 1))
        }
        (Value::Typed(a), Value::Typed(b)) => {
            a.type_name() == b.type_name() && repeats(a.value(), b.value(), echoes, depth + 1)
        }
        _ => said == held,
    }
}
