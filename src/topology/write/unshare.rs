//! Keeps the edits of a topology that was read for some products away from all others.
//!
//! Whatever is about to change, and is also used by something outside those products, is copied first. The products
//! and the topology go over to the copies, and the others keep the originals.

use super::Writer;
use crate::{
    Handle, Instance, Model, Result,
    semantics::ownership::{Copies, Role},
    topology::{Node, Slot, Topology, read::options::Scope},
};
use foldhash::HashSet;

impl Writer<'_> {
    pub(super) fn unshare(&mut self) -> Result<()> {
        let Some(scope) = &self.topology.scope else { return Ok(()) };
        if self.is_copy || self.topology.edited.is_empty() && self.topology.doomed.is_empty() {
            return Ok(());
        }
        let scope = scope.with_present_shapes(self.model)?;

        let (affected, exposed) = affected_instances(self.model, &scope, self.topology.edited_instances());
        let mut copies = Copies::default();
        for original in self.with_contents(exposed, &affected) {
            copies.add(self.model, original)?;
        }
        copies.complete(self.model)?;

        let mut users = Vec::new();
        for &(original, _) in copies.pairs() {
            for user in self.model.at(original).referrers() {
                if is_inside(&scope, user) && !copies.involves(user.handle()) {
                    users.push(user.handle());
                }
            }
        }
        let mut seen = HashSet::default();
        for user in users.into_iter().filter(|user| seen.insert(*user)) {
            copies.redirect(self.model, user)?;
        }

        for index in 0..self.outdated.len() {
            self.outdated.extend(copies.get(self.outdated[index]));
        }
        self.topology.rebind(&copies);
        Ok(())
    }

    /// The `exposed` instances and the affected ones inside them. An item comes with all its topology, so that no
    /// two shells come to have faces in common.
    fn with_contents(&self, mut exposed: Vec<Handle>, affected: &HashSet<Handle>) -> Vec<Handle> {
        let mut seen: HashSet<Handle> = exposed.iter().copied().collect();

        let mut next = 0;
        while let Some(&holder) = exposed.get(next) {
            next += 1;
            let holder = self.model.at(holder);
            let is_item = holder.is_a("IfcRepresentationItem");

            holder.visit_cells(|attribute, cell| {
                if let Some(part) = attribute.and(cell.as_handle())
                    && (affected.contains(&part) || is_item && self.topology.has_read(part))
                    && seen.insert(part)
                {
                    exposed.push(part);
                }
            });
        }
        exposed
    }
}

/// The `edited` instances with all in the scope that leads to them, and those of these that something outside uses.
fn affected_instances(model: &Model, scope: &Scope, edited: Vec<Handle>) -> (HashSet<Handle>, Vec<Handle>) {
    let (mut affected, mut exposed) = (HashSet::default(), Vec::new());
    let mut pending = edited;

    while let Some(handle) = pending.pop() {
        let Some(instance) = model.instance(handle) else { continue };
        if instance.is_a("IfcProduct") || !affected.insert(handle) {
            continue;
        }

        let mut is_exposed = false;
        for user in instance.referrers() {
            if is_inside(scope, user) {
                pending.push(user.handle());
            } else {
                is_exposed |= Role::of(user).anchor.is_none();
            }
        }
        if is_exposed {
            exposed.push(handle);
        }
    }
    (affected, exposed)
}

/// Whether it belongs to the products in the scope. The aspects of their shapes do, though no shape refers to them.
fn is_inside(scope: &Scope, instance: Instance<'_>) -> bool {
    let aspect = instance.inverse("OfShapeAspect").next().unwrap_or(instance);
    let shape = aspect.follow("PartOfProductDefinitionShape");
    scope.covers(instance) || shape.is_some_and(|shape| scope.covers(shape))
}

impl Topology {
    /// The instances and solids of the edited and removed parts, and of the parts that rest on those.
    fn edited_instances(&self) -> Vec<Handle> {
        let mut touched = HashSet::default();
        let mut instances = Vec::new();

        // Each part comes after its members.
        for node in self.all_nodes() {
            let is_edited = self.edited.contains(&node) || self.doomed.contains(&node);
            if is_edited || self.members(node).iter().any(|member| touched.contains(member)) {
                touched.insert(node);
                instances.extend(self.instance_of(node));
                if let Node::Shell(id) = node {
                    instances.extend(self.shells[id.index()].solid.handle());
                }
            }
        }
        instances
    }

    /// Ties the parts to the copies of their instances.
    fn rebind(&mut self, copies: &Copies) {
        for &(original, copy) in copies.pairs() {
            if let Some(node) = self.nodes.get_mut(original.index()).and_then(Option::take) {
                self.set_node(copy, node);
            }
            if let Some(solids) = &mut self.solids
                && let Some(built) = solids.remove(&original)
            {
                solids.insert(copy, built);
            }
            if let Some(scope) = &mut self.scope {
                scope.exclude(original);
            }
        }

        let rebind = |slot: &mut Slot| {
            if let Some(copy) = slot.handle().and_then(|original| copies.get(original)) {
                *slot = copy.into();
            }
        };
        for vertex in &mut self.vertices {
            rebind(&mut vertex.instance);
            rebind(&mut vertex.geometry);
        }
        self.edges.iter_mut().for_each(|edge| rebind(&mut edge.instance));
        self.loops.iter_mut().for_each(|ring| rebind(&mut ring.instance));
        self.bounds.iter_mut().for_each(|bound| rebind(&mut bound.instance));
        self.faces.iter_mut().for_each(|face| rebind(&mut face.instance));
        for shell in &mut self.shells {
            rebind(&mut shell.instance);
            rebind(&mut shell.solid);
        }

        let Some(solids) = &mut self.solids else { return };
        for built in solids.values_mut() {
            built.stand_in = built.stand_in.map(|operand| copies.get(operand).unwrap_or(operand));
        }
    }
}
