#![doc = include_str!("../../docs/topology.md")]

mod analysis;
mod curve;
mod edit;
mod features;
pub(crate) mod geometry;
mod implied;
mod picture;
mod read;
mod spline;
mod views;
mod write;
mod write_points;

pub use analysis::ShellSummary;
pub use features::{EdgeFeature, EdgeProfile, edge_features};
pub use views::{Bound, Edge, Face, Item, Loop, OrientedEdge, Shell, Vertex};

use crate::{
    Code, Error, Handle, Model, Result,
    model::lineage::{Kinship, Stamp},
};
use std::{collections::BTreeSet, fmt, ops::Range, sync::OnceLock};

/// Cartesian coordinates. A point in a plane has zero as its third.
pub type Point = [f64; 3];

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            /// Its place among those of its kind, from zero, for tables of your own.
            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids! {
    /// A vertex of one [`Topology`].
    VertexId,
    /// An edge of one [`Topology`].
    EdgeId,
    /// A loop or path of one [`Topology`].
    LoopId,
    /// A face of one [`Topology`].
    FaceId,
    /// A shell of one [`Topology`].
    ShellId,
}

/// An edge and a direction along it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct OrientedEdgeId(u32);

impl EdgeId {
    /// This edge, from its start to its end.
    #[inline]
    pub fn forward(self) -> OrientedEdgeId {
        OrientedEdgeId(self.0 << 1)
    }

    /// This edge, from its end to its start.
    #[inline]
    pub fn backward(self) -> OrientedEdgeId {
        self.forward().reversed()
    }
}

impl OrientedEdgeId {
    /// The edge.
    #[inline]
    pub fn edge(self) -> EdgeId {
        EdgeId(self.0 >> 1)
    }

    /// Whether it runs as the edge does.
    #[inline]
    pub fn is_forward(self) -> bool {
        self.0 & 1 == 0
    }

    /// The other direction.
    #[inline]
    pub fn reversed(self) -> Self {
        Self(self.0 ^ 1)
    }

    #[inline]
    fn reversed_if(self, condition: bool) -> Self {
        Self(self.0 ^ u32::from(condition))
    }
}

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

/// An optional index in four bytes. Meshes have millions of these.
#[derive(Clone, Copy, PartialEq)]
struct Slot(u32);

impl Slot {
    const NONE: Self = Self(u32::MAX);

    #[inline]
    fn get(self) -> Option<u32> {
        (self != Self::NONE).then_some(self.0)
    }

    #[inline]
    fn handle(self) -> Option<Handle> {
        self.get().map(|index| Handle::from_index(index as usize))
    }
}

impl From<Handle> for Slot {
    fn from(handle: Handle) -> Self {
        Self(handle.index() as u32)
    }
}

#[derive(Clone)]
struct VertexData {
    point: Option<Point>,
    /// Its IfcVertex.
    instance: Slot,
    /// Its IfcPoint, or the mesh that it is a corner of.
    geometry: Slot,
    /// The one-based index of a mesh's corner, or zero.
    mesh_index: u32,
    is_planar: bool,
}

#[derive(Clone)]
struct EdgeData {
    ends: [Slot; 2],
    instance: Slot,
    /// Into `Topology::carriers`.
    carrier: Slot,
    is_implied: bool,
}

/// What an edge lies on, if it is not simply straight.
#[derive(Clone)]
struct Carrier {
    /// Into `Topology::curves`, unless the curve is of an unknown kind.
    curve: Option<usize>,
    /// Whether the edge runs as that curve does.
    agrees: bool,
    /// An IfcEdgeCurve's own curve and `SameSense`.
    geometry: Option<(Handle, bool)>,
    parent: Option<EdgeId>,
    /// A subedge of a straight edge.
    is_straight: bool,
}

#[derive(Clone)]
struct LoopData {
    /// Into `Topology::uses`.
    uses: Range<u32>,
    instance: Slot,
    vertex: Slot,
    kind: LoopKind,
    /// Whether the file names a part that is missing, so that this has fewer than it should.
    is_broken: bool,
}

#[derive(Clone)]
struct BoundData {
    ring: LoopId,
    instance: Slot,
    orientation: bool,
    is_outer: bool,
}

#[derive(Clone)]
struct FaceData {
    /// Into `Topology::bounds`.
    bounds: Range<u32>,
    instance: Slot,
    has_surface: bool,
    is_broken: bool,
}

#[derive(Clone)]
struct ShellData {
    faces: Vec<FaceId>,
    instance: Slot,
    kind: ShellKind,
    is_mesh: bool,
    is_broken: bool,
}

/// What an instance became.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Node {
    Vertex(VertexId),
    Edge(EdgeId),
    Oriented(OrientedEdgeId),
    Loop(LoopId),
    Bound(u32),
    Face(FaceId),
    Shell(ShellId),
}

/// A graph of vertices, edges, loops, faces and shells. It borrows nothing from its model.
///
/// Like indexing a slice, passing it an id of another topology may panic.
#[derive(Clone, Default)]
pub struct Topology {
    vertices: Vec<VertexData>,
    edges: Vec<EdgeData>,
    carriers: Vec<Carrier>,
    curves: Vec<curve::Curve>,
    uses: Vec<OrientedEdgeId>,
    loops: Vec<LoopData>,
    bounds: Vec<BoundData>,
    faces: Vec<FaceData>,
    shells: Vec<ShellData>,
    /// The model that the handles belong to.
    model: Option<Stamp>,
    /// By handle.
    nodes: Vec<Option<Node>>,
    /// What has changed since the model last matched.
    edited: BTreeSet<Node>,
    /// Straight edges by their ends, for polygons added in code. It is filled on first use.
    sides: Option<implied::Sides>,
    adjacency: OnceLock<analysis::Adjacency>,
}

impl Topology {
    /// An empty topology.
    pub fn new() -> Self {
        Self::default()
    }

    /// Fails unless the handles in this topology are those of `model`.
    pub(crate) fn check_model(&self, model: &Model) -> Result<()> {
        let message = match self.model.map(|stamp| model.lineage.kinship(stamp)) {
            None | Some(Kinship::Continues) => return Ok(()),
            Some(Kinship::Diverged) => {
                "this topology was read from or written to a clone of the model; read it again"
            }
            Some(Kinship::Unrelated) => "this topology belongs to another model",
        };
        Err(Error::new(Code::InvalidArgument, message))
    }

    #[inline]
    fn node(&self, handle: Handle) -> Option<Node> {
        *self.nodes.get(handle.index())?
    }

    fn set_node(&mut self, handle: Handle, node: Node) {
        self.nodes.resize(self.nodes.len().max(handle.index() + 1), None);
        self.nodes[handle.index()] = Some(node);
    }

    #[inline]
    fn push_vertex(&mut self, point: Option<Point>, geometry: Slot, is_planar: bool) -> VertexId {
        self.vertices.push(VertexData { point, instance: Slot::NONE, geometry, mesh_index: 0, is_planar });
        VertexId(self.vertices.len() as u32 - 1)
    }

    #[inline]
    fn push_edge(&mut self, ends: [Option<VertexId>; 2], is_implied: bool) -> EdgeId {
        let ends = ends.map(|end| end.map_or(Slot::NONE, |vertex| Slot(vertex.0)));
        self.edges.push(EdgeData { ends, instance: Slot::NONE, carrier: Slot::NONE, is_implied });
        EdgeId(self.edges.len() as u32 - 1)
    }

    /// Makes a loop of the uses pushed since there were `first_use` of them.
    #[inline]
    fn push_loop(&mut self, kind: LoopKind, first_use: usize, is_broken: bool) -> LoopId {
        let uses = first_use as u32..self.uses.len() as u32;
        self.loops.push(LoopData { uses, instance: Slot::NONE, vertex: Slot::NONE, kind, is_broken });
        LoopId(self.loops.len() as u32 - 1)
    }

    #[inline]
    fn push_bound(&mut self, ring: LoopId, is_outer: bool) {
        self.bounds.push(BoundData { ring, instance: Slot::NONE, orientation: true, is_outer });
    }

    /// Makes a face of the bounds pushed since there were `first_bound` of them.
    #[inline]
    fn push_face(&mut self, first_bound: usize, is_broken: bool) -> FaceId {
        self.faces.push(FaceData {
            bounds: first_bound as u32..self.bounds.len() as u32,
            instance: Slot::NONE,
            has_surface: false,
            is_broken,
        });
        FaceId(self.faces.len() as u32 - 1)
    }

    fn push_shell(&mut self, faces: Vec<FaceId>, kind: ShellKind, is_broken: bool) -> ShellId {
        self.shells.push(ShellData { faces, instance: Slot::NONE, kind, is_mesh: false, is_broken });
        ShellId(self.shells.len() as u32 - 1)
    }

    /// Ties a part and its instance together.
    fn bind(&mut self, node: Node, handle: Handle) {
        self.set_node(handle, node);
        *match node {
            Node::Vertex(id) => &mut self.vertices[id.index()].instance,
            Node::Edge(id) => &mut self.edges[id.index()].instance,
            Node::Loop(id) => &mut self.loops[id.index()].instance,
            Node::Bound(index) => &mut self.bounds[index as usize].instance,
            Node::Face(id) => &mut self.faces[id.index()].instance,
            Node::Shell(id) => &mut self.shells[id.index()].instance,
            Node::Oriented(_) => return,
        } = handle.into();
    }
}

impl fmt::Debug for Topology {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (vertices, edges, faces, shells) =
            (self.vertices.len(), self.edges.len(), self.faces.len(), self.shells.len());
        write!(f, "Topology({vertices} vertices, {edges} edges, {faces} faces, {shells} shells)")
    }
}
