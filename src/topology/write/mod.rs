//! Writes a topology into a model: what is new is added, what was edited is changed, and the rest is left alone.
//!
//! A [`Writer`] works on a clone of the topology. It adds instances at once, but only notes its changes to existing
//! ones, so that all of them are worked out against the model as it was.

mod attach;
mod body;
mod brep;
mod copy;
mod mesh;
mod orphans;
mod parts;
mod points;
mod settle;
mod shapes;
mod substitute;
mod unshare;

use super::{Node, ShellId, Slot, State, Topology, VertexId, read::watch::out_of_date};
use crate::{
    Code, Error, Handle, Instance, Model, OwnedValue, Result,
    model::{HandleMap, provenance::Kinship},
};
use foldhash::{HashMap, HashSet};
use std::collections::{BTreeMap, BTreeSet};

/// An attribute of an existing instance, and its next value or none.
type Change = (Handle, &'static str, Option<OwnedValue>);

struct Writer<'a> {
    topology: Topology,
    model: &'a mut Model,
    /// Whether the topology's handles belong to another model, and that model if it is at hand.
    is_copy: bool,
    source: Option<&'a Model>,
    /// Geometry that is copied already, by its handle in the source.
    copies: HandleMap,
    /// The instances that faces had in the source.
    source_faces: Vec<Slot>,
    /// The IfcCartesianPoint for each vertex that has been given one in this write.
    points: HashMap<VertexId, Handle>,
    /// The instance for each curve that has been given one in this write.
    curves: HashMap<usize, Handle>,
    changes: Vec<Change>,
    /// Instances that are to go unless something else uses them.
    replaced: Vec<Handle>,
    /// The instances that have changed since the topology last matched the model.
    outdated: Vec<Handle>,
    /// Handles from here on are of instances that this write adds.
    first_new: usize,
}

fn refuse<T>(message: &str, about: Option<Instance<'_>>) -> Result<T> {
    let error = Error::new(Code::InvalidArgument, message);
    Err(about.into_iter().fold(error, |error, instance| error.about(instance, None)))
}

impl Topology {
    /// Writes this topology into a model of any release, and from then on belongs to that model.
    ///
    /// The model that it came from, or a later clone, gets only the additions and edits, and loses what only the
    /// replaced and removed items used. A solid whose shell was edited gives way to a B-rep. If the topology was read
    /// for [some products](super::TopologyOptions::products), all others keep their shapes.
    ///
    /// Any other model gets all of it, with meshes as shells of poly loops and solids as B-reps; if it has curves or
    /// surfaces of its model, use [`copy_to`](Self::copy_to). A model that was migrated or extracted from the
    /// topology's own is another model, and gets the [warning](Model::edit_warnings) `loose-copy`.
    ///
    /// After an error, both are as they were.
    pub fn write_to(&mut self, model: &mut Model) -> Result<()> {
        self.write(None, model, &[], |_| Ok(()))
    }

    /// Writes all of this topology into `target`, with the curves and surfaces that it uses in `source`, the
    /// model that it belongs to so far.
    pub fn copy_to(&mut self, source: &Model, target: &mut Model) -> Result<()> {
        self.check_model(source)?;
        self.write(Some(source), target, &[], |_| Ok(()))
    }

    /// Writes the topology with the `wanted` parts, even those of a solid's shell, and then runs `more`.
    fn write<T>(
        &mut self,
        source: Option<&Model>,
        model: &mut Model,
        wanted: &[Node],
        more: impl FnOnce(&mut Writer<'_>) -> Result<T>,
    ) -> Result<T> {
        let is_copy = source.is_some()
            || self.model.is_some_and(|stamp| model.provenance.kinship(stamp) == Kinship::Unrelated);
        if !is_copy {
            self.check_model(model)?;
        }
        wanted.iter().try_for_each(|&node| self.require_present(node))?;
        let is_derived = self.model.is_some_and(|stamp| model.provenance.is_derived_from(stamp));

        let draft = Self { origins: None, ..self.clone() };
        let (outcome, outdated, written) = model.atomically(|model| {
            if is_derived && source.is_none() {
                let message = "this model was made from the topology's own, so it gets a copy of every item, and \
                               its products keep their shapes; read the topology from this model to edit them";
                model.warn(Code::LooseCopy, None, None, message);
            }

            let mut writer = Writer::new(draft, model, is_copy, source);
            writer.unshare()?;
            writer.prepare(wanted)?;
            writer.make_changes()?;
            let outcome = more(&mut writer)?;
            Ok((outcome, std::mem::take(&mut writer.outdated), writer.finish()?))
        })?;

        *self = written;
        (self.model, self.origins) =
            (Some(model.provenance.stamp()), Some(model.provenance.origins().clone()));
        self.watch = self.watch.renewed(self, model, &outdated);
        Ok(outcome)
    }
}

impl<'a> Writer<'a> {
    fn new(topology: Topology, model: &'a mut Model, is_copy: bool, source: Option<&'a Model>) -> Self {
        let (copies, source_faces, points, curves, changes, replaced) = Default::default();
        let outdated = if is_copy { Vec::new() } else { topology.changed_instances(model) };
        let first_new = model.handle_count();
        Self {
            topology,
            model,
            is_copy,
            source,
            copies,
            source_faces,
            points,
            curves,
            changes,
            replaced,
            outdated,
            first_new,
        }
    }

    fn set(&mut self, instance: Handle, attribute: &'static str, value: impl Into<OwnedValue>) {
        self.changes.push((instance, attribute, Some(value.into())));
    }

    fn prepare(&mut self, wanted: &[Node]) -> Result<()> {
        let shells = self.topology.shells().map(|shell| shell.id);
        let copied: Vec<_> = shells.filter(|&id| self.is_copy && self.is_generated(id)).collect();
        if self.is_copy {
            self.source_faces = self.topology.faces.iter().map(|face| face.instance).collect();
            self.topology.unbind();
            self.topology.discard_voids();
        }

        let mut edited = std::mem::take(&mut self.topology.edited);
        let solids = self.edited_solids(&edited)?;
        let shells = solids.values().flatten().chain(&copied).copied().map(Node::Shell);
        shells.chain(wanted.iter().copied()).try_for_each(|node| self.make_live(node))?;
        edited.retain(|&node| self.topology.state(node) == State::Live);

        self.move_points(&edited)?;
        // Meshes come first, since they give points to the vertices that they have gained.
        edited.iter().rev().try_for_each(|&node| self.change(node))?;
        let mut substitutes = self.add_the_new()?;

        copied.into_iter().try_for_each(|shell| self.shape_item(shell).map(drop))?;
        self.replace_solids(solids, &mut substitutes)?;
        self.substitute(&substitutes)
    }

    /// The shells of each solid that has an edited one.
    fn edited_solids(&self, edited: &BTreeSet<Node>) -> Result<BTreeMap<Handle, Vec<ShellId>>> {
        let topology = &self.topology;
        let is_edited = |shell: ShellId| {
            let mut pending = vec![Node::Shell(shell)];
            let mut all =
                std::iter::from_fn(|| pending.pop().inspect(|&node| pending.extend(topology.members(node))));
            all.any(|node| edited.contains(&node))
        };

        let solids = topology.solids.iter().flatten().filter(|_| !edited.is_empty());
        let solids: BTreeMap<_, _> =
            solids.filter(|(_, built)| built.shells.iter().any(|&shell| is_edited(shell))).collect();
        let shells = solids.into_iter().map(|(&solid, built)| match built.faults.is_empty() {
            true => Ok((solid, built.shells.clone())),
            false => refuse(
                "the edited shell lacks a cut of this solid, and so cannot replace it",
                self.model.instance(solid),
            ),
        });
        shells.collect()
    }

    /// Fails if a change would undo an edit that the topology does not know of. Points may be overwritten.
    fn check(&self) -> Result<()> {
        let outdated: HashSet<_> = self.outdated.iter().copied().collect();
        for &(instance, attribute, _) in &self.changes {
            self.model.require(instance)?;
            if attribute != "Coordinates" && outdated.contains(&instance) {
                return Err(out_of_date(self.model, instance));
            }
        }
        let replaced = self.replaced.iter().find(|solid| outdated.contains(solid));
        replaced.map_or(Ok(()), |&solid| Err(out_of_date(self.model, solid)))
    }

    fn make_changes(&mut self) -> Result<()> {
        self.check()?;
        for (instance, attribute, value) in std::mem::take(&mut self.changes) {
            self.replace(instance, attribute, value)?;
        }
        Ok(())
    }

    /// Changes an attribute at once. What it referred to goes in the end, unless something uses it.
    fn replace(
        &mut self,
        instance: Handle,
        attribute: &'static str,
        value: Option<OwnedValue>,
    ) -> Result<()> {
        self.replaced.extend(self.model.at(instance).follow_all(attribute).map(Instance::handle));
        self.model.set_all(instance, [(attribute, value)])
    }

    /// Removes what is no longer used, and returns the topology that matches the result.
    fn finish(self) -> Result<Topology> {
        let Self { mut topology, model, replaced, first_new, .. } = self;

        let doomed = std::mem::take(&mut topology.doomed).into_iter();
        let doomed = doomed.filter(|&node| topology.state(node) == State::Removed);
        let doomed = doomed.filter_map(|node| topology.instance_of(node)).collect();
        let removed = orphans::find(model, doomed, replaced);
        model.remove_all(removed.iter().copied())?;

        topology.settle(model, &removed);
        if let Some(scope) = &mut topology.scope {
            (first_new..model.handle_count()).map(Handle::from_index).for_each(|added| scope.include(added));
        }
        Ok(topology)
    }
}
