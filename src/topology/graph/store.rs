//! Adding records, and tying them to their instances.

use crate::{
    Handle,
    geometry::{Surface, Vector},
    topology::{
        BoundData, EdgeData, EdgeGeometry, EdgeId, FaceData, FaceId, Item, LoopData, LoopId, LoopKind, Node,
        ShellData, ShellId, ShellKind, Slot, State, Topology, VertexData, VertexId,
    },
};

impl Topology {
    #[inline]
    pub(in crate::topology) fn node(&self, handle: Handle) -> Option<Node> {
        *self.nodes.get(handle.index())?
    }

    /// The handle in a slot, in the form that users get.
    #[inline]
    pub(in crate::topology) fn handle(&self, slot: Slot) -> Option<Handle> {
        slot.handle().map(|handle| self.origins.as_ref().map_or(handle, |origins| origins.bind(handle)))
    }

    /// Whether the instance became a part, even one that was removed since.
    pub(crate) fn has_read(&self, handle: Handle) -> bool {
        self.node(handle).is_some()
    }

    pub(in crate::topology) fn set_node(&mut self, handle: Handle, node: Node) {
        self.nodes.resize(self.nodes.len().max(handle.index() + 1), None);
        self.nodes[handle.index()] = Some(node);
    }

    #[inline]
    pub(in crate::topology) fn push_vertex(
        &mut self,
        point: Option<Vector>,
        geometry: Slot,
        is_planar: bool,
    ) -> VertexId {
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
    pub(in crate::topology) fn push_edge(&mut self, ends: [Option<VertexId>; 2], is_implied: bool) -> EdgeId {
        let ends = ends.map(|end| end.map_or(Slot::NONE, |vertex| Slot(vertex.0)));
        self.edges.push(EdgeData {
            ends,
            instance: Slot::NONE,
            geometry: Slot::NONE,
            is_implied,
            state: State::Live,
        });
        EdgeId(self.edges.len() as u32 - 1)
    }

    /// Makes a loop of the uses pushed since there were `first_use` of them.
    #[inline]
    pub(in crate::topology) fn push_loop(
        &mut self,
        kind: LoopKind,
        first_use: usize,
        is_broken: bool,
    ) -> LoopId {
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
    pub(in crate::topology) fn push_bound(&mut self, ring: LoopId, is_outer: bool) {
        self.bounds.push(BoundData { ring, instance: Slot::NONE, orientation: true, is_outer });
    }

    /// Makes a face of the bounds pushed since there were `first_bound` of them.
    #[inline]
    pub(in crate::topology) fn push_face(&mut self, first_bound: usize, is_broken: bool) -> FaceId {
        self.faces.push(FaceData {
            bounds: first_bound as u32..self.bounds.len() as u32,
            instance: Slot::NONE,
            surface: Slot::NONE,
            mesh_face: 0,
            is_broken,
            is_void: false,
            is_flipped: false,
            state: State::Live,
        });
        FaceId(self.faces.len() as u32 - 1)
    }

    pub(in crate::topology) fn push_shell(
        &mut self,
        faces: Vec<FaceId>,
        kind: ShellKind,
        is_broken: bool,
    ) -> ShellId {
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
    pub(in crate::topology) fn bind(&mut self, node: Node, handle: Handle) {
        self.set_node(handle, node);
        self.instance_slot(node).into_iter().for_each(|slot| *slot = handle.into());
    }

    pub(in crate::topology) fn instance_slot(&mut self, node: Node) -> Option<&mut Slot> {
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
    pub(in crate::topology) fn instance_of(&self, node: Node) -> Option<Handle> {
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

    pub(in crate::topology) fn set_edge_geometry(&mut self, edge: EdgeId, geometry: EdgeGeometry) {
        self.edges[edge.index()].geometry = Slot(self.edge_geometries.len() as u32);
        self.edge_geometries.push(geometry);
    }

    pub(in crate::topology) fn set_surface(&mut self, face: FaceId, surface: Surface) {
        self.faces[face.index()].surface = Slot(self.surfaces.len() as u32);
        self.surfaces.push(surface);
    }
}
