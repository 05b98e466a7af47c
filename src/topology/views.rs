//! Borrowed views of a topology's parts, for walking from one to the next.

use super::{
    Carrier, EdgeId, FaceId, LoopId, LoopKind, Node, OrientedEdgeId, Point, ShellId, ShellKind, State,
    Topology, VertexId,
    curve::Curve,
    geometry::{distance, lerp},
    span::Span,
};
use crate::Handle;
use std::{fmt, ptr};

macro_rules! views {
    ($($(#[$doc:meta])* $view:ident($id:ty) $one:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub struct $view<'a> {
            pub(super) topology: &'a Topology,
            pub(super) id: $id,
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
    topology: &'a Topology,
    index: u32,
}

/// What an instance is in a topology.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Item<'a> {
    Vertex(Vertex<'a>),
    Edge(Edge<'a>),
    OrientedEdge(OrientedEdge<'a>),
    Loop(Loop<'a>),
    Bound(Bound<'a>),
    Face(Face<'a>),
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
        Remaining::new(&self.vertices, self.removed[0], |data| data.state)
            .map(|index| self.vertex(VertexId(index)))
    }

    /// Every edge. An IfcOrientedEdge is a use of an edge, and not one itself.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = Edge<'_>> + Clone {
        Remaining::new(&self.edges, self.removed[1], |data| data.state).map(|index| self.edge(EdgeId(index)))
    }

    /// Every loop and path.
    pub fn loops(&self) -> impl ExactSizeIterator<Item = Loop<'_>> + Clone {
        Remaining::new(&self.loops, self.removed[2], |data| data.state)
            .map(|index| self.get_loop(LoopId(index)))
    }

    /// Every face.
    pub fn faces(&self) -> impl ExactSizeIterator<Item = Face<'_>> + Clone {
        Remaining::new(&self.faces, self.removed[3], |data| data.state).map(|index| self.face(FaceId(index)))
    }

    /// Every shell: the model's own in its order, then those of its solids.
    pub fn shells(&self) -> impl ExactSizeIterator<Item = Shell<'_>> + Clone {
        Remaining::new(&self.shells, self.removed[4], |data| data.state)
            .map(|index| self.shell(ShellId(index)))
    }

    /// What an instance of the model is here, unless it is no topology or is too broken to have a place.
    pub fn find(&self, instance: Handle) -> Option<Item<'_>> {
        self.node(instance).filter(|&node| self.state(node) != State::Removed).map(|node| self.item(node))
    }

    pub(super) fn item(&self, node: Node) -> Item<'_> {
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

impl<'a> Vertex<'a> {
    /// Its IfcVertex; for an implied vertex, its first IfcCartesianPoint or its mesh.
    pub fn handle(self) -> Option<Handle> {
        let data = &self.topology.vertices[self.id.index()];
        self.topology.handle(data.instance).or(self.topology.handle(data.geometry))
    }

    /// For a corner of a mesh: the first row of the mesh's `CoordList` with its point, counting from one.
    pub fn mesh_index(self) -> Option<usize> {
        Some(self.topology.vertices[self.id.index()].mesh_index as usize).filter(|&index| index > 0)
    }

    /// Where it is, if it has a Cartesian point.
    #[inline]
    pub fn point(self) -> Option<Point> {
        self.topology.vertices[self.id.index()].point
    }

    /// The edges that start or end here. A self loop comes once.
    pub fn edges(self) -> impl Iterator<Item = Edge<'a>> {
        let topology = self.topology;
        topology.adjacency().edges_at.row(self.id.index()).iter().map(|&index| topology.edge(EdgeId(index)))
    }
}

impl<'a> Edge<'a> {
    /// Its instance, unless it is implied or not yet written.
    pub fn handle(self) -> Option<Handle> {
        self.topology.handle(self.topology.edges[self.id.index()].instance)
    }

    /// Its start, unless that is absent, nil or no vertex.
    #[inline]
    pub fn start(self) -> Option<Vertex<'a>> {
        self.topology.oriented_edge(self.id.forward()).start()
    }

    /// Its end, unless that is absent, nil or no vertex.
    #[inline]
    pub fn end(self) -> Option<Vertex<'a>> {
        self.topology.oriented_edge(self.id.forward()).end()
    }

    /// Whether it starts and ends at one vertex.
    #[inline]
    pub fn is_self_loop(self) -> bool {
        self.start().is_some() && self.start() == self.end()
    }

    /// Its graph genus: 1 for a self loop, and otherwise 0.
    pub fn graph_genus(self) -> usize {
        self.is_self_loop().into()
    }

    #[inline]
    pub(super) fn carrier(self) -> Option<&'a Carrier> {
        Some(&self.topology.carriers[self.topology.edges[self.id.index()].carrier.get()? as usize])
    }

    /// An IfcEdgeCurve's curve, and its `SameSense`.
    pub fn curve(self) -> Option<(Handle, bool)> {
        self.carrier()?.geometry
    }

    /// The edge that an IfcSubedge lies within.
    pub fn parent(self) -> Option<Edge<'a>> {
        Some(self.topology.edge(self.carrier()?.parent?))
    }

    /// Whether it has no curve, so that it is the line between its vertices.
    #[inline]
    pub(super) fn is_straight(self) -> bool {
        self.carrier().is_none_or(|carrier| carrier.is_straight)
    }

    /// Whether it is straight, or on a polyline of one step.
    pub(super) fn is_line(self) -> bool {
        let curve =
            self.carrier().and_then(|carrier| carrier.curve).map(|curve| &self.topology.curves[curve]);
        self.is_straight() || matches!(curve, Some(Curve::Polyline(points)) if points.len() == 2)
    }

    #[inline]
    pub(super) fn end_points(self) -> Option<[Point; 2]> {
        Some([self.start()?.point()?, self.end()?.point()?])
    }

    pub(super) fn span(self) -> Option<Span<'a>> {
        let carrier = self.carrier()?;
        self.topology.curves[carrier.curve?].span(self.end_points()?, carrier.agrees)
    }

    /// Its length in the model's units.
    ///
    /// It is unknown where a vertex has no point or lies off the curve, and for any curve but a line,
    /// polyline, circle, ellipse or B-spline, trimmed or not.
    pub fn length(self) -> Option<f64> {
        if self.is_straight() {
            self.end_points().map(|[a, b]| distance(a, b))
        } else {
            Some(self.span()?.length())
        }
    }

    /// Points from its start to its end, known where [`length`](Self::length) is. A curve gets `segments`
    /// equal steps of its parameter, and a polyline also its corners.
    pub fn sample(self, segments: usize) -> Option<Vec<Point>> {
        let ([start, end], segments) = (self.end_points()?, segments.max(1));
        let mut points = match self.is_straight() {
            true => (0..=segments).map(|step| lerp(start, end, step as f64 / segments as f64)).collect(),
            false => self.span()?.sample(segments),
        };
        points[0] = start;
        *points.last_mut()? = end;
        Some(points)
    }

    /// The faces that it bounds, once each.
    pub fn faces(self) -> impl Iterator<Item = Face<'a>> {
        let topology = self.topology;
        topology.adjacency().faces_at.row(self.id.index()).iter().map(|&index| topology.face(FaceId(index)))
    }
}

impl<'a> OrientedEdge<'a> {
    /// The edge that it traverses.
    #[inline]
    pub fn edge(self) -> Edge<'a> {
        self.topology.edge(self.id.edge())
    }

    /// Whether it runs as the edge does.
    pub fn is_forward(self) -> bool {
        self.id.is_forward()
    }

    /// The vertex that traversal starts from.
    #[inline]
    pub fn start(self) -> Option<Vertex<'a>> {
        let ends = &self.topology.edges[self.id.edge().index()].ends;
        ends[usize::from(!self.is_forward())].get().map(|index| self.topology.vertex(VertexId(index)))
    }

    /// The vertex that traversal ends at.
    #[inline]
    pub fn end(self) -> Option<Vertex<'a>> {
        Self { id: self.id.reversed(), ..self }.start()
    }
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
    pub(super) fn uses(self) -> &'a [OrientedEdgeId] {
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
    pub(super) fn lone_vertex(self) -> Option<Vertex<'a>> {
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
}
