//! Brings a topology into line with its model after instances were removed.

use crate::{
    Handle, Model,
    topology::{LoopKind, Node, Slot, State, Topology},
};
use std::collections::BTreeSet;

impl Topology {
    pub(super) fn settle(&mut self, model: &Model, removed: &BTreeSet<Handle>) {
        self.faces.iter_mut().for_each(|face| face.is_flipped = false);

        let mut lost = Vec::new();
        for &instance in removed {
            let node = self.nodes.get_mut(instance.index()).and_then(Option::take);
            if let Some(node) = node.filter(|&node| self.instance_of(node) == Some(instance)) {
                self.instance_slot(node).into_iter().for_each(|slot| *slot = Slot::NONE);
                lost.push(node);
            }

            let built = self.solids.as_mut().and_then(|solids| solids.remove(&instance));
            for shell in built.into_iter().flat_map(|built| built.shells) {
                self.shells[shell.index()].solid = Slot::NONE;
                lost.extend(
                    (self.state(Node::Shell(shell)) == State::Generated).then_some(Node::Shell(shell)),
                );
            }
        }

        // From shells down to vertices. What a polygon still uses lives on without an instance.
        lost.sort_unstable();
        for node in lost.into_iter().rev().filter(|node| node.level_and_index().is_some()) {
            if self.state(node) != State::Removed && self.users(node).is_empty() {
                self.discard(vec![node]);
            } else if let (Node::Edge(edge), State::Live) = (node, self.state(node)) {
                self.edges[edge.index()].is_implied = true;
            }
        }

        self.restore_survivors(model);
        if !removed.is_empty() {
            self.forget_removed_geometry(model);
        }
    }

    /// Something outside the topology, such as a representation, may still use what no part uses.
    fn restore_survivors(&mut self, model: &Model) {
        for node in self.all_nodes() {
            if self.state(node) == State::Removed
                && self.instance_of(node).is_some_and(|own| model.instance(own).is_some())
            {
                self.set_state(node, State::Live);
                self.claim_members(node);
            }
        }
    }

    fn forget_removed_geometry(&mut self, model: &Model) {
        let is_gone = |handle: Option<Handle>| handle.is_some_and(|handle| model.instance(handle).is_none());
        for geometry in &mut self.edge_geometries {
            if is_gone(geometry.stated.map(|(curve, _)| curve)) {
                geometry.stated = None;
            }
        }
        for vertex in self.vertices.iter_mut().filter(|vertex| is_gone(vertex.geometry.handle())) {
            (vertex.geometry, vertex.mesh_index) = (Slot::NONE, 0);
        }

        // Equal points are one vertex, which may outlive the first of them.
        let mut found = Vec::new();
        for ring in self.loops().filter(|ring| ring.kind() == LoopKind::Polygon && !ring.is_broken()) {
            let points =
                ring.handle().and_then(|ring| model.instance(ring)).map(|ring| ring.follow_all("Polygon"));
            let corners = ring.vertices().zip(points.into_iter().flatten());
            found.extend(
                corners
                    .filter(|(vertex, _)| vertex.handle().is_none())
                    .map(|(vertex, point)| (vertex.id, point)),
            );
        }
        found
            .into_iter()
            .for_each(|(vertex, point)| self.vertices[vertex.index()].geometry = point.handle().into());
    }
}
