//! Tells whether the instances that a topology was made from have changed since. Other edits do not concern it.

use super::faceless::FacelessSolids;
use crate::{
    Code, Error, Handle, Instance, Model, Result,
    model::{Tag, provenance::Kinship},
    topology::Topology,
};
use std::hash::{BuildHasher, Hash, Hasher};

const UNWATCHED: u32 = 0;

/// No fingerprint is this, so that the instance goes on counting as changed.
const CHANGED: u32 = 1;

#[derive(Clone, Default)]
pub(in crate::topology) struct Watch {
    /// By handle.
    fingerprints: Vec<u32>,
    /// Whether the topology stands for all of the model, so that an item which it lacks outdates it.
    is_whole: bool,
}

/// A hash of the instance's numbers and references. Text has no bearing on shape.
fn fingerprint(instance: Instance<'_>, mut on_reference: impl FnMut(Handle)) -> u32 {
    let mut hasher = foldhash::quality::FixedState::default().build_hasher();
    instance.entity().map(|entity| entity.index()).hash(&mut hasher);
    for &slot in instance.slots() {
        hasher.write_u8(0);
        instance.model().store.visit(slot, &mut |cell| match cell.tag() {
            Tag::Real => hasher.write_u64(cell.as_real().to_bits()),
            Tag::Integer | Tag::Constant | Tag::Enumerator | Tag::Ref => {
                hasher.write_u64(cell.payload());
                cell.as_handle().map(&mut on_reference);
            }
            _ => hasher.write_u8(1),
        });
    }
    (hasher.finish() as u32).max(CHANGED + 1)
}

impl Watch {
    pub fn new(topology: &Topology, model: &Model, is_whole: bool) -> Self {
        let items = topology.nodes.iter().enumerate().filter(|(_, node)| node.is_some());
        let solids = topology.solids.iter().flat_map(|solids| solids.keys().copied());
        let curves = topology.edges().filter_map(|edge| Some(edge.curve()?.0));

        let mut fingerprints = vec![UNWATCHED; model.handle_count()];
        let mut pending = Vec::new();
        for root in items.map(|(index, _)| Handle::from_index(index)).chain(solids).chain(curves) {
            pending.extend(model.instance(root).map(|_| root));
            while let Some(next) = pending.pop() {
                if fingerprints[next.index()] == UNWATCHED {
                    fingerprints[next.index()] = fingerprint(model.at(next), |part| pending.push(part));
                }
            }
        }
        Self { fingerprints, is_whole }
    }

    /// The watch after a write. What had changed behind the topology's back is still unknown to it.
    pub fn renewed(&self, topology: &Topology, model: &Model, changed: &[Handle]) -> Self {
        let mut watch = Self::new(topology, model, self.is_whole);
        changed.iter().for_each(|handle| watch.fingerprints[handle.index()] = CHANGED);
        watch
    }
}

impl Topology {
    /// Fails unless the handles in this topology are those of `model`.
    pub(crate) fn check_model(&self, model: &Model) -> Result<()> {
        let message = match self.model.map(|stamp| model.provenance.kinship(stamp)) {
            None | Some(Kinship::Continues) => return Ok(()),
            Some(Kinship::Diverged) => {
                "this topology was read from or written to a clone of the model; read it again"
            }
            Some(Kinship::Unrelated) => "this topology belongs to another model",
        };
        Err(Error::new(Code::InvalidArgument, message))
    }

    /// The instances that were changed, removed or added in its model since it was read or written.
    pub(in crate::topology) fn changed_instances(&self, model: &Model) -> Vec<Handle> {
        if !model.provenance.is_edited() {
            return Vec::new();
        }
        let known = &self.watch.fingerprints;
        let watched = known.iter().enumerate().filter(|(_, old)| **old != UNWATCHED);
        let mut changed: Vec<_> = watched
            .map(|(index, &old)| (Handle::from_index(index), old))
            .filter(|&(handle, old)| model.instance(handle).is_none_or(|now| fingerprint(now, drop) != old))
            .map(|(handle, _)| handle)
            .collect();

        if self.watch.is_whole {
            let solids = self.solids.as_ref().map(|_| FacelessSolids::of(model));
            let added = model.instances_in(known.len()..model.handle_count()).filter(|&added| {
                added.is_a("IfcTopologicalRepresentationItem")
                    || added.is_a("IfcTessellatedFaceSet")
                    || solids.as_ref().is_some_and(|solids| solids.contain(added))
            });
            changed.extend(added.map(|added| added.handle()));
        }
        changed
    }

    /// Fails unless this topology belongs to `model` and is up to date with it.
    pub(crate) fn check_current(&self, model: &Model) -> Result<()> {
        self.check_model(model)?;
        self.changed_instances(model).first().map_or(Ok(()), |&first| Err(out_of_date(model, first)))
    }
}

pub(in crate::topology) const OUT_OF_DATE: &str =
    "this topology is out of date, since its model was edited; read it again";

pub(in crate::topology) fn out_of_date(model: &Model, changed: Handle) -> Error {
    let error = Error::new(Code::InvalidArgument, OUT_OF_DATE);
    model.instance(changed).into_iter().fold(error, |error, instance| error.about(instance, None))
}
