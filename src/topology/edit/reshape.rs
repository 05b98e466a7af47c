//! Splitting edges and flipping faces.

use super::refuse;
use crate::{
    Result,
    topology::{
        EdgeId, FaceData, FaceId, LoopId, LoopKind, Node, OrientedEdgeId, Point, ShellId, Slot, Topology,
        VertexId,
    },
};
use std::collections::BTreeMap;

impl Topology {
    /// Puts a vertex at `point` into an edge and every loop through it, and returns that vertex.
    ///
    /// The edge then ends there, and another on the same curve leads on to its former end. In a triangulated face
    /// set, each triangle at the edge becomes two. An edge with subedges, or in a broken loop, is refused.
    pub fn split_edge(&mut self, edge: EdgeId, point: Point) -> Result<VertexId> {
        self.require_present(Node::Edge(edge))?;
        let Some(end) = self.edge(edge).start().and(self.edge(edge).end()).map(|end| end.id) else {
            return refuse("the edge lacks an end");
        };
        let (mut loops, mut faces) = (Vec::new(), Vec::new());
        for user in self.users(Node::Edge(edge)) {
            let Node::Loop(ring) = user else {
                return refuse("the edge has subedges, which might not lie within it");
            };
            if self.get_loop(ring).is_broken() {
                return refuse("a loop through the edge lacks a part, and cannot be written again");
            }
            loops.push(ring);
            for face in self.users(user) {
                let Node::Face(face) = face else { continue };
                faces.push((face, ring, self.editable_meshes(face)?));
            }
        }

        let (middle, rest) = self.divide_edge(edge, end, point);
        for ring in loops {
            let halves = |&used: &OrientedEdgeId| match used {
                _ if used == edge.forward() => vec![used, rest.forward()],
                _ if used == edge.backward() => vec![rest.backward(), used],
                _ => vec![used],
            };
            self.replace_uses(ring, self.get_loop(ring).uses().iter().flat_map(halves).collect());
            self.note_use(Node::Edge(rest), Node::Loop(ring));
        }

        let mut spokes = BTreeMap::new();
        for (face, ring, meshes) in faces {
            if meshes.iter().any(|mesh| self.shells[mesh.index()].is_triangulated) {
                self.triangulate(face, ring, middle, &mut spokes);
            }
            self.edited.extend(meshes.into_iter().map(Node::Shell));
        }
        Ok(middle)
    }

    /// Turns a face over in every shell that has it, with the normals that a mesh gives it.
    pub fn flip_face(&mut self, face: FaceId) -> Result<()> {
        self.require_present(Node::Face(face))?;
        let meshes = self.editable_meshes(face)?;
        self.edited.extend(meshes.into_iter().map(Node::Shell));
        self.turn(face);
        Ok(())
    }

    /// Turns each face of a shell over.
    pub fn flip_shell(&mut self, shell: ShellId) -> Result<()> {
        self.require_present(Node::Shell(shell))?;
        self.require_editable(shell)?;
        let mut faces = self.shells[shell.index()].faces.clone();
        faces.sort_unstable();
        faces.dedup();

        faces.into_iter().for_each(|face| self.turn(face));
        self.edited.extend(self.shells[shell.index()].is_mesh.then_some(Node::Shell(shell)));
        Ok(())
    }

    fn turn(&mut self, face: FaceId) {
        let data = &mut self.faces[face.index()];
        data.is_flipped ^= true;
        data.bounds.clone().for_each(|bound| self.bounds[bound as usize].orientation ^= true);
        self.edited.insert(Node::Face(face));
    }

    /// The meshes that have a face, unless one of them cannot be edited.
    fn editable_meshes(&mut self, face: FaceId) -> Result<Vec<ShellId>> {
        let mut meshes = Vec::new();
        for user in self.users(Node::Face(face)) {
            if let Node::Shell(shell) = user
                && self.shells[shell.index()].is_mesh
            {
                self.require_editable(shell)?;
                meshes.push(shell);
            }
        }
        Ok(meshes)
    }

    /// Returns the vertex between the two halves, and the second half.
    fn divide_edge(&mut self, edge: EdgeId, end: VertexId, point: Point) -> (VertexId, EdgeId) {
        self.adjacency.take();
        self.sides = None;
        let old = self.edges[edge.index()].clone();

        let middle = self.push_vertex(Some(point.into()), Slot::NONE, self.vertices[end.index()].is_planar);
        self.vertices[middle.index()].state = old.state;
        self.edges[edge.index()].ends[1] = Slot(middle.0);
        self.note_use(Node::Vertex(middle), Node::Edge(edge));
        self.edited.insert(Node::Edge(edge));

        let rest = self.push_edge([Some(middle), Some(end)], old.is_implied);
        self.edges[rest.index()].state = old.state;
        if let Some(geometry) = self.edge(edge).geometry().cloned() {
            self.set_edge_geometry(rest, geometry);
        }
        let whole = self.split_from.get(&edge).copied().unwrap_or(edge);
        self.split_from.insert(rest, whole);
        (middle, rest)
    }

    fn replace_uses(&mut self, ring: LoopId, uses: Vec<OrientedEdgeId>) {
        let first = self.uses.len() as u32;
        self.uses.extend(uses);
        self.loops[ring.index()].uses = first..self.uses.len() as u32;
        self.edited.insert(Node::Loop(ring));
    }

    /// Makes triangles again of one that has gained the corner `middle`. The edges from there are in `spokes`.
    fn triangulate(
        &mut self,
        face: FaceId,
        ring: LoopId,
        middle: VertexId,
        spokes: &mut BTreeMap<VertexId, EdgeId>,
    ) {
        let mut uses = self.get_loop(ring).uses().to_vec();
        let start = self.get_loop(ring).vertices().position(|corner| corner.id == middle);
        uses.rotate_left(start.unwrap_or(0));

        while uses.len() > 3 {
            let Some(corner) = self.oriented_edge(uses[2]).start().map(|corner| corner.id) else { break };
            let spoke =
                *spokes.entry(corner).or_insert_with(|| self.push_edge([Some(middle), Some(corner)], true));
            let first_use = self.uses.len();
            self.uses.extend([uses[0], uses[1], spoke.backward()]);
            let triangle = self.push_loop(LoopKind::Polygon, first_use, false);
            self.add_twin(face, triangle);

            uses.splice(..2, [spoke.forward()]);
            self.note_use(Node::Edge(spoke), Node::Loop(ring));
        }
        self.replace_uses(ring, uses);
    }

    /// Adds a face that is like `face` but for its loop, and follows it in each of its shells.
    fn add_twin(&mut self, face: FaceId, ring: LoopId) {
        let (data, bound) = (self.faces[face.index()].clone(), self.bounds.len());
        self.push_bound(ring, true);
        self.bounds[bound].orientation = self.bounds[data.bounds.start as usize].orientation;
        let twin = FaceId(self.faces.len() as u32);
        self.faces.push(FaceData { bounds: bound as u32..bound as u32 + 1, instance: Slot::NONE, ..data });

        for user in self.users(Node::Face(face)) {
            let Node::Shell(shell) = user else { continue };
            let faces = &mut self.shells[shell.index()].faces;
            faces.insert(faces.iter().position(|&each| each == face).map_or(0, |index| index + 1), twin);
            self.note_use(Node::Face(twin), user);
            self.edited.insert(user);
        }
    }
}
