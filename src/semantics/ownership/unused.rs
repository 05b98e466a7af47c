//! Finds what one edit has left unused, without a pass over the model.
//!
//! Unlike a [`Removal`](super::Removal), it leaves instances that only use each other in a circle.

use super::roles::{Kind, Role, Tie};
use crate::{Handle, Instance, Model};
use foldhash::{HashMap, HashSet};
use std::collections::BTreeSet;

/// The `doomed` instances, those of the `released` that nothing else uses, and all that only these use or that
/// describes only these. Of that, it takes only what `may_go`, and never an object, a type or a template.
pub(crate) fn left_unused(
    model: &Model,
    doomed: Vec<Handle>,
    released: Vec<Handle>,
    may_go: &dyn Fn(Instance<'_>) -> bool,
) -> BTreeSet<Handle> {
    let mut search = Search { candidates: released, ..Search::default() };
    for instance in doomed.into_iter().filter_map(|handle| model.instance(handle)) {
        search.take(instance);
    }

    while let Some(handle) = search.candidates.pop() {
        let Some(candidate) = model.instance(handle) else { continue };
        let role = Role::of(candidate);
        if !role.is_object() && role.kind != Kind::Template && may_go(candidate) {
            search.examine(candidate);
        }
    }
    search.gone
}

type Keepers<'a> = Box<dyn Iterator<Item = Handle> + 'a>;

/// A candidate waits for one of its keepers at a time, so an instance that thousands share has its uses looked
/// through once.
#[derive(Default)]
struct Search<'a> {
    gone: BTreeSet<Handle>,
    candidates: Vec<Handle>,
    /// For each candidate, the keepers that have not been looked at.
    keepers: HashMap<Handle, Keepers<'a>>,
    /// For each keeper, the candidates that wait for it to go.
    kept: HashMap<Handle, Vec<Handle>>,
    waiting: HashSet<Handle>,
}

impl<'a> Search<'a> {
    fn examine(&mut self, candidate: Instance<'a>) {
        let handle = candidate.handle();
        if self.gone.contains(&handle) || self.waiting.contains(&handle) {
            return;
        }

        let keepers = self.keepers.entry(handle).or_insert_with(|| keepers(candidate));
        match keepers.find(|keeper| !self.gone.contains(keeper)) {
            Some(keeper) => {
                self.kept.entry(keeper).or_default().push(handle);
                self.waiting.insert(handle);
            }
            None => self.take(candidate),
        }
    }

    fn take(&mut self, instance: Instance<'a>) {
        let (model, handle) = (instance.model(), instance.handle());
        if !self.gone.insert(handle) {
            return;
        }

        for kept in self.kept.remove(&handle).unwrap_or_default() {
            self.waiting.remove(&kept);
            self.candidates.push(kept);
        }
        instance.visit_cells(|_, cell| self.candidates.extend(cell.as_handle()));

        let descriptions = model.uses_of(handle).filter(|found| Tie::of(model, *found) == Tie::Describes);
        self.candidates.extend(descriptions.map(|found| found.source));
    }
}

/// The instances any one of which is a reason to keep this one: what it describes, or else what uses it.
fn keepers(instance: Instance<'_>) -> Keepers<'_> {
    let model = instance.model();
    if let Some(anchor) = Role::of(instance).anchor
        && instance.targets(anchor).next().is_some()
    {
        return Box::new(instance.targets(anchor).map(Instance::handle));
    }

    let is_use = move |found: &crate::model::Use| Tie::of(model, *found) != Tie::Describes;
    let users = model.uses_of(instance.handle()).filter(is_use);

    // A description that is in use itself, such as a styled item in a representation, needs its subject.
    let descriptions = model
        .uses_of(instance.handle())
        .filter(move |found| !is_use(found) && Role::of(model.at(found.source)).anchor_list.is_none());
    let their_users = descriptions.flat_map(move |found| model.uses_of(found.source).filter(is_use));

    Box::new(users.chain(their_users).map(|found| found.source))
}
