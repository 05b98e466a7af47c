#![doc = include_str!("../../docs/topology.md")]

mod edit;

mod features;

mod graph;
mod picture;
mod read;
mod scene;
#[cfg(feature = "solids")]
mod solids;
mod write;

pub use features::{EdgeFeature, EdgeProfile, edge_features};
pub use graph::{
    faces::{LoopKind, ShellKind},
    ids::{EdgeId, FaceId, LoopId, OrientedEdgeId, PartId, ShellId, VertexId},
    summary::ShellSummary,
    views::{Bound, Edge, Face, Item, Loop, OrientedEdge, Shell, Vertex},
};
pub use read::options::TopologyOptions;
pub use scene::Product;

use crate::{
    Handle,
    geometry::{Curve, Surface},
    model::provenance::{Origins, Stamp},
    semantics::fault::Fault,
};
use foldhash::HashMap;

use graph::{
    connectivity::Adjacency,
    records::{
        BoundData, EdgeData, EdgeGeometry, FaceData, LoopData, Node, Removed, ShellData, Slot, SolidData,
        State, VertexData,
    },
    sides::Sides,
};
use read::{options::Scope, watch::Watch};
use std::{
    collections::{BTreeMap, BTreeSet},
    fmt,
    sync::OnceLock,
};

/// Cartesian coordinates. A point in a plane has zero as its third.
pub type Point = [f64; 3];

/// A graph of vertices, edges, loops, faces and shells. It borrows nothing from its model.
///
/// Like indexing a slice, passing it an id of another topology may panic.
#[derive(Clone, Default)]
pub struct Topology {
    vertices: Vec<VertexData>,
    edges: Vec<EdgeData>,
    edge_geometries: Vec<EdgeGeometry>,
    curves: Vec<Curve>,
    uses: Vec<OrientedEdgeId>,
    loops: Vec<LoopData>,
    bounds: Vec<BoundData>,
    faces: Vec<FaceData>,
    surfaces: Vec<Surface>,
    shells: Vec<ShellData>,
    removed: Removed,
    /// What the budget cut short while it was read.
    refusal: Option<Fault>,
    /// By the solid's instance, if solids were asked for.
    solids: Option<HashMap<Handle, SolidData>>,
    /// The products that it is confined to.
    scope: Option<Scope>,
    watch: Watch,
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
    sides: Option<Sides>,
    adjacency: OnceLock<Adjacency>,
}

impl Topology {
    /// An empty topology.
    pub fn new() -> Self {
        Self::default()
    }
}

impl fmt::Debug for Topology {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (vertices, edges, faces, shells) =
            (self.vertices().len(), self.edges().len(), self.faces().len(), self.shells().len());
        write!(f, "Topology({vertices} vertices, {edges} edges, {faces} faces, {shells} shells)")
    }
}
