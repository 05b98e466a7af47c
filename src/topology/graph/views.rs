//! Borrowed views of a topology's parts, for walking from one to the next.

use crate::{
    Handle,
    topology::{EdgeId, FaceId, LoopId, Node, OrientedEdgeId, ShellId, State, Topology, VertexId},
};
use std::{fmt, ptr};

macro_rules! views {
    ($($(#[$doc:meta])* $view:ident($id:ty) $one:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub struct $view<'a> {
            pub(in crate::topology) topology: &'a Topology,
            pub(in crate::topology) id: $id,
        }

        impl $view<'_> {
            /// Its id, which outlives the borrow.
            pub fn id(self) -> $id {
                self.id
            }
        }

        impl Topology {
            #[doc = concat!("The view of one [`", stringify!($id), "`].")]
            #[inline]
            pub fn $one(&self, id: $id) -> $view<'_> {
                $view { topology: self, id }
            }
        }

        impl PartialEq for $view<'_> {
            fn eq(&self, other: &Self) -> bool {
                self.id == other.id && ptr::eq(self.topology, other.topology)
            }
        }

        impl Eq for $view<'_> {}

        impl fmt::Debug for $view<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.id.fmt(f)
            }
        }
    )*};
}

views! {
    /// An IfcVertex, or a corner that a poly loop or mesh implies.
    Vertex(VertexId) vertex,
    /// An IfcEdge, IfcEdgeCurve or IfcSubedge, or a side that a poly loop or mesh implies.
    Edge(EdgeId) edge,
    /// An edge, traversed in one direction.
    OrientedEdge(OrientedEdgeId) oriented_edge,
    /// An IfcLoop or IfcPath, or the outline of a mesh's face.
    Loop(LoopId) get_loop,
    /// An IfcFace, or a face of a mesh.
    Face(FaceId) face,
    /// An IfcConnectedFaceSet, or a triangulated or polygonal face set.
    Shell(ShellId) shell,
}

/// A loop as one face uses it.
#[derive(Clone, Copy)]
pub struct Bound<'a> {
    pub(super) topology: &'a Topology,
    pub(super) index: u32,
}

/// What an instance is in a topology.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Item<'a> {
    /// An IfcVertex.
    Vertex(Vertex<'a>),
    /// An IfcEdge that is not oriented.
    Edge(Edge<'a>),
    /// An IfcOrientedEdge.
    OrientedEdge(OrientedEdge<'a>),
    /// An IfcLoop or IfcPath.
    Loop(Loop<'a>),
    /// An IfcFaceBound.
    Bound(Bound<'a>),
    /// An IfcFace or IfcIndexedPolygonalFace.
    Face(Face<'a>),
    /// An IfcConnectedFaceSet or a mesh.
    Shell(Shell<'a>),
}

/// The indices of the parts that are not removed.
#[derive(Clone)]
struct Remaining<'a, T, F> {
    parts: &'a [T],
    state_of: F,
    next: usize,
    len: usize,
}

impl<'a, T, F: Fn(&T) -> State> Remaining<'a, T, F> {
    fn new(parts: &'a [T], removed: usize, state_of: F) -> Self {
        Self { parts, state_of, next: 0, len: parts.len() - removed }
    }
}

impl<T, F: Fn(&T) -> State> Iterator for Remaining<'_, T, F> {
    type Item = u32;

    #[inline]
    fn next(&mut self) -> Option<u32> {
        self.nth(0)
    }

    #[inline]
    fn nth(&mut self, skipped: usize) -> Option<u32> {
        let mut indices = self.next..self.parts.len();
        let found = match indices.len() == self.len {
            true => indices.nth(skipped),
            false => {
                indices.filter(|&index| (self.state_of)(&self.parts[index]) != State::Removed).nth(skipped)
            }
        };
        self.next = found.map_or(self.parts.len(), |index| index + 1);
        self.len = self.len.saturating_sub(skipped.saturating_add(1));
        found.map(|index| index as u32)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.len, Some(self.len))
    }
}

impl<T, F: Fn(&T) -> State> ExactSizeIterator for Remaining<'_, T, F> {}

impl Topology {
    /// Every vertex.
    pub fn vertices(&self) -> impl ExactSizeIterator<Item = Vertex<'_>> + Clone {
        Remaining::new(&self.vertices, self.removed.vertices, |data| data.state)
            .map(|index| self.vertex(VertexId(index)))
    }

    /// Every edge. An IfcOrientedEdge is a use of an edge, and not one itself.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = Edge<'_>> + Clone {
        Remaining::new(&self.edges, self.removed.edges, |data| data.state)
            .map(|index| self.edge(EdgeId(index)))
    }

    /// Every loop and path.
    pub fn loops(&self) -> impl ExactSizeIterator<Item = Loop<'_>> + Clone {
        Remaining::new(&self.loops, self.removed.loops, |data| data.state)
            .map(|index| self.get_loop(LoopId(index)))
    }

    /// Every face.
    pub fn faces(&self) -> impl ExactSizeIterator<Item = Face<'_>> + Clone {
        Remaining::new(&self.faces, self.removed.faces, |data| data.state)
            .map(|index| self.face(FaceId(index)))
    }

    /// Every shell: the model's own in its order, then those of its solids.
    pub fn shells(&self) -> impl ExactSizeIterator<Item = Shell<'_>> + Clone {
        Remaining::new(&self.shells, self.removed.shells, |data| data.state)
            .map(|index| self.shell(ShellId(index)))
    }

    /// What an instance of the model is here, unless it is no topology or is too broken to have a place.
    /// A handle of another model finds nothing.
    pub fn find(&self, instance: Handle) -> Option<Item<'_>> {
        if self.origins.as_ref().is_some_and(|origins| !origins.admits(instance)) {
            return None;
        }
        self.node(instance).filter(|&node| self.state(node) != State::Removed).map(|node| self.item(node))
    }

    pub(in crate::topology) fn item(&self, node: Node) -> Item<'_> {
        match node {
            Node::Vertex(id) => Item::Vertex(self.vertex(id)),
            Node::Edge(id) => Item::Edge(self.edge(id)),
            Node::Oriented(id) => Item::OrientedEdge(self.oriented_edge(id)),
            Node::Loop(id) => Item::Loop(self.get_loop(id)),
            Node::Bound(index) => Item::Bound(Bound { topology: self, index }),
            Node::Face(id) => Item::Face(self.face(id)),
            Node::Shell(id) => Item::Shell(self.shell(id)),
        }
    }
}
