//! The copy of the source that an import or a merge works on.

use super::{report::Report, twins::identity};
use crate::{
    Handle, Instance, Model, Result,
    exchange::extract::Extract,
    semantics::ownership::{self, Kind, Role},
};
use foldhash::HashSet;

pub(super) struct Part {
    pub model: Model,
    /// By handle in `model`, the instance of the source that it is a copy of. What was added comes after these.
    pub originals: Vec<Handle>,
    /// What was asked for, in the model's order.
    pub chosen: Vec<Handle>,
    /// Of a whole source: what has no identity and no user, and so can be recognised only by what it says.
    pub loose: Vec<Handle>,
    pub is_whole: bool,
    /// By handle, whether it is there only so that links to the target's objects can be made.
    is_neighbour: Vec<bool>,
}

impl Part {
    /// Without `chosen` instances, it is the whole source.
    pub fn take(
        source: &Model,
        chosen: Option<&[Handle]>,
        target: &Model,
        report: &mut Report,
    ) -> Result<Self> {
        let mut in_target_release = |model: &Model| -> Result<Model> {
            let migration = model.migrate(target.release())?;
            report.add_all(migration.warnings);
            Ok(migration.model)
        };
        let migrates = source.release() != target.release();

        let Some(chosen) = chosen else {
            return Ok(Self {
                model: if migrates { in_target_release(source)? } else { source.clone() },
                originals: (0..source.handle_count()).map(Handle::from_index).collect(),
                chosen: Vec::new(),
                loose: Vec::new(),
                is_whole: true,
                is_neighbour: Vec::new(),
            });
        };

        let needed = ownership::needed_by(source, chosen, &|_| true);
        let neighbours = neighbours(source, &needed, target);
        let taken = if neighbours.is_empty() {
            needed.clone()
        } else {
            ownership::needed_by(source, &[chosen, &neighbours].concat(), &|_| true)
        };

        let Extract { mut model, originals } = Extract::of_exactly(source, taken)?;
        if migrates {
            model = in_target_release(&model)?;
        }
        let places = chosen.iter().filter_map(|original| originals.binary_search(original).ok());
        let mut chosen: Vec<_> = places.map(Handle::from_index).collect();
        chosen.retain(|handle| model.instance(*handle).is_some());
        chosen.sort_unstable();

        let is_neighbour = originals.iter().map(|original| needed.binary_search(original).is_err()).collect();
        Ok(Self { model, originals, chosen, loose: Vec::new(), is_whole: false, is_neighbour })
    }

    /// Of a whole source, chooses all that nothing else brings along.
    pub fn choose_the_rest(&mut self) {
        if !self.is_whole {
            return;
        }
        let model = &self.model;
        let is_described_along = |instance: Instance<'_>| {
            Role::of(instance).anchor.is_some_and(|anchor| instance.targets(anchor).next().is_some())
        };

        self.chosen = ownership::roots(model);
        for unused in ownership::unused(model).into_iter().map(|handle| model.at(handle)) {
            if !ownership::is_used(unused) && !is_described_along(unused) {
                self.chosen.push(unused.handle());
            }
        }
        self.chosen.sort_unstable();
        self.chosen.dedup();

        let is_loose = |handle: &Handle| {
            let role = Role::of(model.at(*handle));
            !role.is_object() && role.kind != Kind::Template
        };
        self.loose = self.chosen.iter().copied().filter(is_loose).collect();
    }

    /// Whether what the source says of an object is asked for. Every extract has the project, so that counts only
    /// if it is chosen.
    pub fn asks_for(&self, object: Instance<'_>) -> bool {
        if object.type_name() == "IfcProject" {
            return self.chosen.binary_search(&object.handle()).is_ok();
        }
        self.is_neighbour.get(object.handle().index()) != Some(&true)
    }
}

/// The objects that the target has, and that the source ties to one of the `needed`: the opening of a door, or the
/// wall that it is placed in.
fn neighbours(source: &Model, needed: &[Handle], target: &Model) -> Vec<Handle> {
    let placement = source.schema().entity("IfcObjectPlacement");
    let mut seen = HashSet::default();
    let mut all = Vec::new();

    for instance in needed.iter().map(|handle| source.at(*handle)) {
        if placement.is_some_and(|placement| instance.is(placement)) {
            all.extend(instance.inverse("PlacesObject").map(Instance::handle));
        } else if Role::of(instance).is_object() {
            for found in source.uses_of(instance.handle()).filter(|found| found.attribute().is_some()) {
                let relationship = source.at(found.source);
                if Role::of(relationship).is_between_peers() && seen.insert(found.source) {
                    relationship.visit_cells(|_, cell| all.extend(cell.as_handle()));
                }
            }
        }
    }

    all.retain(|handle| {
        let other = source.at(*handle);
        Role::of(other).is_object()
            && needed.binary_search(handle).is_err()
            && identity(other).is_some_and(|global_id| target.by_global_id(global_id).is_some())
    });
    all
}
