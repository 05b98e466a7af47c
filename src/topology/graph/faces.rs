//! What the views of loops, bounds, faces and shells tell.

use crate::{
    Handle,
    geometry::Surface,
    topology::{Bound, Face, Loop, OrientedEdge, OrientedEdgeId, Shell, ShellId, Vertex, VertexId},
};
use std::fmt;

/// What a [`Loop`] is made of.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LoopKind {
    /// Oriented edges: an IfcEdgeLoop.
    Edges,
    /// Points, which imply its edges: an IfcPolyLoop, or a face of a mesh.
    Polygon,
    /// One vertex and no edge: an IfcVertexLoop.
    Vertex,
    /// Nothing: a plain IfcLoop.
    Empty,
    /// Oriented edges that need not close: an IfcPath.
    Path,
}

/// What a [`Shell`] claims to be.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ShellKind {
    /// An IfcClosedShell, or a mesh whose `Closed` is true.
    Closed,
    /// An IfcOpenShell, or a mesh whose `Closed` is false.
    Open,
    /// A plain IfcConnectedFaceSet, or a mesh that does not say.
    Unstated,
}

impl<'a> Loop<'a> {
    /// Its instance, unless it is part of a mesh or not yet written.
    pub fn handle(self) -> Option<Handle> {
        self.topology.handle(self.topology.loops[self.id.index()].instance)
    }

    /// What it is made of.
    pub fn kind(self) -> LoopKind {
        self.topology.loops[self.id.index()].kind
    }

    #[inline]
    pub(in crate::topology) fn uses(self) -> &'a [OrientedEdgeId] {
        let range = &self.topology.loops[self.id.index()].uses;
        &self.topology.uses[range.start as usize..range.end as usize]
    }

    /// Its edges, in order and direction of traversal.
    #[inline]
    pub fn edges(self) -> impl DoubleEndedIterator<Item = OrientedEdge<'a>> + ExactSizeIterator + Clone {
        self.uses().iter().map(move |&id| self.topology.oriented_edge(id))
    }

    /// The vertex of a vertex loop.
    #[inline]
    pub(in crate::topology) fn lone_vertex(self) -> Option<Vertex<'a>> {
        self.topology.loops[self.id.index()].vertex.get().map(|index| self.topology.vertex(VertexId(index)))
    }

    /// The start of each edge, then the end of a path; or the one vertex of a vertex loop.
    pub fn vertices(self) -> impl Iterator<Item = Vertex<'a>> {
        let last =
            self.edges().next_back().filter(|_| self.kind() == LoopKind::Path).and_then(OrientedEdge::end);
        self.edges().filter_map(OrientedEdge::start).chain(last).chain(self.lone_vertex())
    }

    pub(crate) fn is_broken(self) -> bool {
        self.topology.loops[self.id.index()].is_broken
    }
}

impl<'a> Bound<'a> {
    /// Its IfcFaceBound, unless it is part of a mesh or not yet written.
    pub fn handle(self) -> Option<Handle> {
        self.topology.handle(self.topology.bounds[self.index as usize].instance)
    }

    /// Its loop.
    #[inline]
    pub fn get_loop(self) -> Loop<'a> {
        self.topology.get_loop(self.topology.bounds[self.index as usize].ring)
    }

    /// Whether it is marked as the face's outer bound.
    pub fn is_outer(self) -> bool {
        self.topology.bounds[self.index as usize].is_outer
    }

    /// Whether the face runs along the loop, and not against it.
    #[inline]
    pub fn orientation(self) -> bool {
        self.topology.bounds[self.index as usize].orientation
    }

    /// The loop's edges as the face traverses them, following [`orientation`](Self::orientation).
    #[inline]
    pub fn edges(self) -> impl ExactSizeIterator<Item = OrientedEdge<'a>> + Clone {
        let (uses, is_against) = (self.get_loop().uses(), !self.orientation());
        (0..uses.len()).map(move |step| {
            self.topology.oriented_edge(
                uses[if is_against { uses.len() - 1 - step } else { step }].reversed_if(is_against),
            )
        })
    }
}

impl fmt::Debug for Bound<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Bound").field(&self.get_loop()).finish()
    }
}

impl<'a> Face<'a> {
    /// Its IfcFace or IfcIndexedPolygonalFace, unless it is a triangle of a mesh or not yet written.
    pub fn handle(self) -> Option<Handle> {
        self.topology.handle(self.topology.faces[self.id.index()].instance)
    }

    /// Its bounds.
    #[inline]
    pub fn bounds(self) -> impl ExactSizeIterator<Item = Bound<'a>> + Clone {
        self.topology.faces[self.id.index()]
            .bounds
            .clone()
            .map(move |index| Bound { topology: self.topology, index })
    }

    /// The edges of all its bounds, as it traverses them.
    #[inline]
    pub fn edges(self) -> impl Iterator<Item = OrientedEdge<'a>> + Clone {
        self.bounds().flat_map(Bound::edges)
    }

    /// How many edges its bounds use.
    pub(in crate::topology) fn use_count(self) -> usize {
        self.bounds().map(|bound| bound.get_loop().uses().len()).sum()
    }

    /// The shells that it is part of.
    pub fn shells(self) -> impl Iterator<Item = Shell<'a>> {
        let topology = self.topology;
        topology
            .adjacency()
            .shells_at
            .row(self.id.index())
            .iter()
            .map(|&index| topology.shell(ShellId(index)))
    }

    pub(crate) fn is_broken(self) -> bool {
        self.topology.faces[self.id.index()].is_broken
    }

    /// A face that names no surface is flat.
    pub(in crate::topology) fn surface(self) -> &'a Surface {
        let index = self.topology.faces[self.id.index()].surface.get();
        index.map_or(&Surface::Flat, |index| &self.topology.surfaces[index as usize])
    }

    pub(in crate::topology) fn is_flat(self) -> bool {
        matches!(self.surface(), Surface::Flat)
    }

    /// The two edges of a ruled face that its lines join. The first runs with the face, and the second beside it.
    pub(in crate::topology) fn rails(self) -> Option<[OrientedEdge<'a>; 2]> {
        let edges: [_; 4] = self.edges().take(5).collect::<Vec<_>>().try_into().ok()?;
        let is_line = |index: usize| edges[index].edge().is_line();
        let first = (0..2).find(|&first| is_line(1 - first) && is_line(3 - first))?;
        let rails = [edges[first].id, edges[first + 2].id.reversed()];
        (self.bounds().len() == 1).then(|| rails.map(|id| self.topology.oriented_edge(id)))
    }
}

impl<'a> Shell<'a> {
    /// Its instance, unless it is not yet written.
    pub fn handle(self) -> Option<Handle> {
        self.topology.handle(self.topology.shells[self.id.index()].instance)
    }

    /// The extrusion, block or boolean result that it was built from, while the model has that.
    pub fn solid(self) -> Option<Handle> {
        self.topology.handle(self.topology.shells[self.id.index()].solid)
    }

    /// What it claims to be. [`summary`](Self::summary) tells what it is.
    pub fn kind(self) -> ShellKind {
        self.topology.shells[self.id.index()].kind
    }

    /// Its faces.
    pub fn faces(self) -> impl ExactSizeIterator<Item = Face<'a>> + Clone {
        self.topology.shells[self.id.index()].faces.iter().map(move |&id| self.topology.face(id))
    }

    pub(crate) fn is_broken(self) -> bool {
        self.topology.shells[self.id.index()].is_broken
    }

    /// Whether it has only flat faces and straight edges.
    pub(in crate::topology) fn is_polyhedral(self) -> bool {
        self.faces().all(|face| face.is_flat() && face.edges().all(|used| used.edge().is_line()))
    }
}
