#![doc = include_str!("../../docs/topology.md")]

mod analysis;
mod curve;
mod edit;
pub(crate) mod facets;
mod features;
pub(crate) mod geometry;
mod ids;
mod implied;
mod measure;
mod options;
mod outline;
mod parts;
mod picture;
mod placement;
mod products;
mod read;
mod scene;
pub(crate) mod sections;
mod segment;
#[cfg(feature = "solids")]
mod solids;
mod span;
mod spline;
mod surface;
mod views;
mod watch;
mod write;

pub use analysis::ShellSummary;
pub use features::{EdgeFeature, EdgeProfile, edge_features};
pub use ids::{EdgeId, FaceId, LoopId, OrientedEdgeId, PartId, ShellId, VertexId};
pub use options::TopologyOptions;
pub use products::Product;
pub use views::{Bound, Edge, Face, Item, Loop, OrientedEdge, Shell, Vertex};

use crate::{
    Code, Error, Handle, Instance, Model, Result,
    model::lineage::{Kinship, Origins, Stamp},
};
use foldhash::HashMap;
use std::{
    collections::{BTreeMap, BTreeSet},
    fmt,
    ops::Range,
    sync::OnceLock,
};

/// Cartesian coordinates. A point in a plane has zero as its third.
pub type Point = [f64; 3];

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

/// How a part stands to the model.
#[derive(Clone, Copy, PartialEq)]
enum State {
    /// It is in the model, or will be after the next write.
    Live,
    /// It is part of a solid's shell, which the model lacks until the shell is edited or attached.
    Generated,
    /// It keeps its place, so that other ids stay valid.
    Removed,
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
    state: State,
}

#[derive(Clone)]
struct EdgeData {
    ends: [Slot; 2],
    instance: Slot,
    /// Into `Topology::carriers`.
    carrier: Slot,
    is_implied: bool,
    state: State,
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
    state: State,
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
    /// Into `Topology::surfaces`.
    surface: Slot,
    /// For a face of a mesh: the place in the model's mesh of the face that it is, or was split from.
    mesh_place: u32,
    is_broken: bool,
    /// A triangle of a terrain that is flagged as a void or hole.
    is_void: bool,
    /// Whether it faces the other way than in the model.
    is_flipped: bool,
    state: State,
}

#[derive(Clone)]
struct ShellData {
    faces: Vec<FaceId>,
    instance: Slot,
    /// The solid that it was generated from.
    solid: Slot,
    kind: ShellKind,
    is_mesh: bool,
    is_triangulated: bool,
    is_broken: bool,
    state: State,
}

/// What became of an extrusion, a block or a boolean result.
#[derive(Clone, Default)]
struct SolidData {
    shells: Vec<ShellId>,
    /// A first operand that has faces of its own, and stands for the result.
    stand_in: Option<Handle>,
    /// One for the solid itself, or for each cut, that could not be built.
    faults: Vec<Fault>,
    /// What was built as it must have been meant.
    repairs: Vec<Fault>,
}

/// Why something is left out.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Fault {
    pub code: Code,
    pub instance: Handle,
    pub message: String,
}

impl Fault {
    fn new(code: Code, instance: Instance<'_>, message: impl Into<String>) -> Self {
        Self { code, instance: instance.handle(), message: message.into() }
    }

    fn broken(instance: Instance<'_>, message: impl Into<String>) -> Self {
        Self::new(Code::BrokenSolid, instance, message)
    }

    /// The instance is sound for all we know, but of an entity that is not built.
    fn unsupported(instance: Instance<'_>) -> Self {
        Self::new(Code::LeftOut, instance, format!("an {} is not built; left out", instance.type_name()))
    }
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
    surfaces: Vec<surface::Surface>,
    shells: Vec<ShellData>,
    /// How many vertices, edges, loops, faces and shells are [`State::Removed`].
    removed: [usize; 5],
    /// By the solid's instance, if solids were asked for.
    solids: Option<HashMap<Handle, SolidData>>,
    /// The products that it is confined to.
    scope: Option<options::Scope>,
    watch: watch::Watch,
    /// The model that the handles belong to.
    model: Option<Stamp>,
    /// Makes handles that other models refuse. It is unset while a write adds instances.
    origins: Option<Origins>,
    /// By handle.
    nodes: Vec<Option<Node>>,
    /// What has changed since the model last matched.
    edited: BTreeSet<Node>,
    /// What was removed since then whatever else uses it, unlike what was only left unused.
    doomed: BTreeSet<Node>,
    /// For each edge that was split off since then, the one that was whole.
    split_from: BTreeMap<EdgeId, EdgeId>,
    /// It is filled by the first edit that needs it.
    users: Option<edit::Users>,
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

    /// The handle in a slot, in the form that users get.
    #[inline]
    fn handle(&self, slot: Slot) -> Option<Handle> {
        slot.handle().map(|handle| self.origins.as_ref().map_or(handle, |origins| origins.bind(handle)))
    }

    /// Whether the instance became a part, even one that was removed since.
    pub(crate) fn has_read(&self, handle: Handle) -> bool {
        self.node(handle).is_some()
    }

    fn set_node(&mut self, handle: Handle, node: Node) {
        self.nodes.resize(self.nodes.len().max(handle.index() + 1), None);
        self.nodes[handle.index()] = Some(node);
    }

    #[inline]
    fn push_vertex(&mut self, point: Option<Point>, geometry: Slot, is_planar: bool) -> VertexId {
        self.vertices.push(VertexData {
            point,
            instance: Slot::NONE,
            geometry,
            mesh_index: 0,
            is_planar,
            state: State::Live,
        });
        VertexId(self.vertices.len() as u32 - 1)
    }

    #[inline]
    fn push_edge(&mut self, ends: [Option<VertexId>; 2], is_implied: bool) -> EdgeId {
        let ends = ends.map(|end| end.map_or(Slot::NONE, |vertex| Slot(vertex.0)));
        self.edges.push(EdgeData {
            ends,
            instance: Slot::NONE,
            carrier: Slot::NONE,
            is_implied,
            state: State::Live,
        });
        EdgeId(self.edges.len() as u32 - 1)
    }

    /// Makes a loop of the uses pushed since there were `first_use` of them.
    #[inline]
    fn push_loop(&mut self, kind: LoopKind, first_use: usize, is_broken: bool) -> LoopId {
        let uses = first_use as u32..self.uses.len() as u32;
        self.loops.push(LoopData {
            uses,
            instance: Slot::NONE,
            vertex: Slot::NONE,
            kind,
            is_broken,
            state: State::Live,
        });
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
            surface: Slot::NONE,
            mesh_place: 0,
            is_broken,
            is_void: false,
            is_flipped: false,
            state: State::Live,
        });
        FaceId(self.faces.len() as u32 - 1)
    }

    fn push_shell(&mut self, faces: Vec<FaceId>, kind: ShellKind, is_broken: bool) -> ShellId {
        self.shells.push(ShellData {
            faces,
            instance: Slot::NONE,
            solid: Slot::NONE,
            kind,
            is_mesh: false,
            is_triangulated: false,
            is_broken,
            state: State::Live,
        });
        ShellId(self.shells.len() as u32 - 1)
    }

    /// Ties a part and its instance together.
    fn bind(&mut self, node: Node, handle: Handle) {
        self.set_node(handle, node);
        self.instance_slot(node).into_iter().for_each(|slot| *slot = handle.into());
    }

    fn instance_slot(&mut self, node: Node) -> Option<&mut Slot> {
        Some(match node {
            Node::Vertex(id) => &mut self.vertices[id.index()].instance,
            Node::Edge(id) => &mut self.edges[id.index()].instance,
            Node::Loop(id) => &mut self.loops[id.index()].instance,
            Node::Bound(index) => &mut self.bounds[index as usize].instance,
            Node::Face(id) => &mut self.faces[id.index()].instance,
            Node::Shell(id) => &mut self.shells[id.index()].instance,
            Node::Oriented(_) => return None,
        })
    }

    /// A part's own instance, which an implied vertex lacks.
    fn instance_of(&self, node: Node) -> Option<Handle> {
        match self.item(node) {
            Item::Vertex(vertex) => self.vertices[vertex.id.index()].instance.handle(),
            Item::Edge(edge) => edge.handle(),
            Item::OrientedEdge(_) => None,
            Item::Loop(ring) => ring.handle(),
            Item::Bound(bound) => bound.handle(),
            Item::Face(face) => face.handle(),
            Item::Shell(shell) => shell.handle(),
        }
    }
}

impl fmt::Debug for Topology {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (vertices, edges, faces, shells) =
            (self.vertices().len(), self.edges().len(), self.faces().len(), self.shells().len());
        write!(f, "Topology({vertices} vertices, {edges} edges, {faces} faces, {shells} shells)")
    }
}
