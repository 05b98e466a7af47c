//! What a topology keeps about each part.

use crate::{
    Handle,
    geometry::Vector,
    semantics::fault::Fault,
    topology::{EdgeId, FaceId, LoopId, LoopKind, OrientedEdgeId, ShellId, ShellKind, VertexId},
};
use std::ops::Range;

/// An optional index in four bytes. Meshes have millions of these.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::topology) struct Slot(pub u32);

impl Slot {
    pub const NONE: Self = Self(u32::MAX);

    #[inline]
    pub fn get(self) -> Option<u32> {
        (self != Self::NONE).then_some(self.0)
    }

    #[inline]
    pub fn handle(self) -> Option<Handle> {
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
pub(in crate::topology) enum State {
    /// It is in the model, or will be after the next write.
    Live,
    /// It is part of a solid's shell, which the model lacks until the shell is edited or attached.
    Generated,
    /// It keeps its record, so that other ids stay valid.
    Removed,
}

/// How many parts of each kind are [`State::Removed`].
#[derive(Clone, Default)]
pub(in crate::topology) struct Removed {
    pub vertices: usize,
    pub edges: usize,
    pub loops: usize,
    pub faces: usize,
    pub shells: usize,
}

#[derive(Clone)]
pub(in crate::topology) struct VertexData {
    pub point: Option<Vector>,
    /// Its IfcVertex.
    pub instance: Slot,
    /// Its IfcPoint, or the mesh that it is a corner of.
    pub geometry: Slot,
    /// The one-based index of a mesh's corner, or zero.
    pub mesh_index: u32,
    pub is_planar: bool,
    pub state: State,
}

#[derive(Clone)]
pub(in crate::topology) struct EdgeData {
    pub ends: [Slot; 2],
    pub instance: Slot,
    /// Into `Topology::edge_geometries`.
    pub geometry: Slot,
    pub is_implied: bool,
    pub state: State,
}

/// What an edge lies on, if it is not simply straight.
#[derive(Clone)]
pub(in crate::topology) struct EdgeGeometry {
    /// Into `Topology::curves`, unless the curve is of an unknown kind.
    pub curve: Option<usize>,
    /// Whether the edge runs as that curve does.
    pub same_sense: bool,
    /// An IfcEdgeCurve's own curve and `SameSense`.
    pub stated: Option<(Handle, bool)>,
    pub parent: Option<EdgeId>,
    /// Whether it is on an IfcLine, or is a subedge of a straight edge.
    pub is_straight: bool,
}

impl EdgeGeometry {
    pub const UNKNOWN: Self =
        Self { curve: None, same_sense: true, stated: None, parent: None, is_straight: false };
}

#[derive(Clone)]
pub(in crate::topology) struct LoopData {
    /// Into `Topology::uses`.
    pub uses: Range<u32>,
    pub instance: Slot,
    pub vertex: Slot,
    pub kind: LoopKind,
    /// Whether the file names a part that is missing, so that this has fewer than it should.
    pub is_broken: bool,
    pub state: State,
}

#[derive(Clone)]
pub(in crate::topology) struct BoundData {
    pub ring: LoopId,
    pub instance: Slot,
    pub orientation: bool,
    pub is_outer: bool,
}

#[derive(Clone)]
pub(in crate::topology) struct FaceData {
    /// Into `Topology::bounds`.
    pub bounds: Range<u32>,
    pub instance: Slot,
    /// Into `Topology::surfaces`.
    pub surface: Slot,
    /// For a face of a mesh: the index in the model's mesh of the face that it is, or was split from.
    pub mesh_face: u32,
    pub is_broken: bool,
    /// A triangle of a terrain that is flagged as a void or hole.
    pub is_void: bool,
    /// Whether it faces the other way than in the model.
    pub is_flipped: bool,
    pub state: State,
}

#[derive(Clone)]
pub(in crate::topology) struct ShellData {
    pub faces: Vec<FaceId>,
    pub instance: Slot,
    /// The solid that it was generated from.
    pub solid: Slot,
    pub kind: ShellKind,
    pub is_mesh: bool,
    pub is_triangulated: bool,
    pub is_broken: bool,
    pub state: State,
}

/// What became of an extrusion, a block or a boolean result.
#[derive(Clone, Default)]
pub(in crate::topology) struct SolidData {
    pub shells: Vec<ShellId>,
    /// A first operand that has faces of its own, and stands for the result.
    pub stand_in: Option<Handle>,
    /// One for the solid itself, or for each cut, that could not be built.
    pub faults: Vec<Fault>,
    /// What was built as it must have been meant.
    pub repairs: Vec<Fault>,
}

/// What an instance became.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::topology) enum Node {
    Vertex(VertexId),
    Edge(EdgeId),
    Oriented(OrientedEdgeId),
    Loop(LoopId),
    Bound(u32),
    Face(FaceId),
    Shell(ShellId),
}
