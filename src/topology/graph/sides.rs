//! The straight edges that polygons share.

use crate::topology::{EdgeId, LoopId, LoopKind, Slot, Topology, VertexId};
use foldhash::HashMap;

/// Straight edges by their two ends, the lower first.
#[derive(Clone, Default)]
pub(in crate::topology) struct Sides(pub HashMap<(VertexId, VertexId), EdgeId>);

impl Sides {
    /// Offers an existing edge to the polygons that follow.
    pub fn offer(&mut self, topology: &Topology, id: EdgeId) {
        let edge = topology.edge(id);
        if let (Some(start), Some(end), true) = (edge.start(), edge.end(), edge.is_straight()) {
            self.0.entry((start.id.min(end.id), start.id.max(end.id))).or_insert(id);
        }
    }

    /// Adds a polygon through `corners`, sharing each side that is known already.
    #[inline]
    pub fn polygon(&mut self, topology: &mut Topology, corners: &[VertexId], is_broken: bool) -> LoopId {
        let first = topology.uses.len();
        for (&start, &end) in corners.iter().zip(corners.iter().skip(1).chain(corners.first())) {
            let edge = *self
                .0
                .entry((start.min(end), start.max(end)))
                .or_insert_with(|| topology.push_edge([Some(start), Some(end)], true));
            topology
                .uses
                .push(edge.forward().reversed_if(topology.edges[edge.index()].ends[0] != Slot(start.0)));
        }
        topology.push_loop(LoopKind::Polygon, first, is_broken || corners.is_empty())
    }
}
