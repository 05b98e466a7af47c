//! Building and changing a topology in code.

mod remove;
mod reshape;
mod users;

pub(super) use users::Users;

use super::{
    EdgeId, FaceId, LoopId, LoopKind, Node, OrientedEdgeId, Point, ShellId, ShellKind, Slot, State, Topology,
    VertexId, graph::sides::Sides,
};
use crate::{Code, Error, Instance, Result};

fn refuse<T>(message: &str) -> Result<T> {
    Err(Error::new(Code::InvalidArgument, message))
}

/// Edits change no model until [`write_to`](Self::write_to). They do not check the rules of topology;
/// [`validate`](crate::validate) does, on the model.
impl Topology {
    /// Adds a vertex at a point.
    pub fn add_vertex(&mut self, point: Point) -> VertexId {
        self.adjacency.take();
        self.push_vertex(Some(point.into()), Slot::NONE, false)
    }

    /// Adds a straight edge. Its ends may be one vertex, and other edges may have the same ends.
    pub fn add_edge(&mut self, start: VertexId, end: VertexId) -> EdgeId {
        self.adjacency.take();
        let id = self.push_edge([Some(start), Some(end)], false);
        self.claim_members(Node::Edge(id));
        if let Some(mut sides) = self.sides.take() {
            sides.offer(self, id);
            self.sides = Some(sides);
        }
        id
    }

    /// Adds an edge on a curve of the model that this topology was read from or will be written to.
    pub fn add_edge_on(
        &mut self,
        start: VertexId,
        end: VertexId,
        curve: Instance<'_>,
        same_sense: bool,
    ) -> Result<EdgeId> {
        if !curve.is_a("IfcCurve") {
            return Err(
                Error::new(Code::WrongReference, "the instance is not an IfcCurve").about(curve, None)
            );
        }
        self.check_model(curve.model())?;
        self.model = Some(curve.model().provenance.stamp());
        self.adjacency.take();
        let id = self.push_edge([Some(start), Some(end)], false);
        self.lay_on_curve(id, curve, same_sense, &mut Default::default());
        self.claim_members(Node::Edge(id));
        Ok(id)
    }

    /// Adds a loop of edges.
    pub fn add_loop(&mut self, edges: impl IntoIterator<Item = OrientedEdgeId>) -> LoopId {
        let first = self.uses.len();
        self.uses.extend(edges);
        let id = self.push_loop(LoopKind::Edges, first, false);
        self.claim_members(Node::Loop(id));
        id
    }

    /// Adds a path, which need not end where it starts.
    pub fn add_path(&mut self, edges: impl IntoIterator<Item = OrientedEdgeId>) -> LoopId {
        let id = self.add_loop(edges);
        self.loops[id.index()].kind = LoopKind::Path;
        id
    }

    /// Adds a loop through vertices, which is written as an IfcPolyLoop. Each side is the straight edge that
    /// joins its two vertices already, or else a new implied one.
    pub fn add_polygon(&mut self, corners: impl IntoIterator<Item = VertexId>) -> LoopId {
        self.adjacency.take();
        let mut sides = self.sides.take().unwrap_or_else(|| {
            let mut sides = Sides::default();
            self.edges().for_each(|edge| sides.offer(self, edge.id));
            sides
        });
        let id = sides.polygon(self, &corners.into_iter().collect::<Vec<_>>(), false);
        self.sides = Some(sides);
        self.claim_members(Node::Loop(id));
        id
    }

    /// Adds a face with an outer loop, and a loop for each hole.
    pub fn add_face(&mut self, outer: LoopId, holes: impl IntoIterator<Item = LoopId>) -> FaceId {
        self.adjacency.take();
        let first = self.bounds.len();
        self.push_bound(outer, true);
        holes.into_iter().for_each(|hole| self.push_bound(hole, false));
        let id = self.push_face(first, false);
        self.claim_members(Node::Face(id));
        id
    }

    /// Adds a shell.
    pub fn add_shell(&mut self, kind: ShellKind, faces: impl IntoIterator<Item = FaceId>) -> ShellId {
        self.adjacency.take();
        let id = self.push_shell(faces.into_iter().collect(), kind, false);
        self.claim_members(Node::Shell(id));
        id
    }

    /// Moves a vertex, of any kind. Anything else that shares its IfcCartesianPoint stays where it is.
    pub fn move_vertex(&mut self, vertex: VertexId, point: Point) {
        self.vertices[vertex.index()].point = Some(point.into());
        self.edited.insert(Node::Vertex(vertex));
    }

    /// Gives an edge other ends. An edge that a polygon uses cannot change.
    pub fn set_edge_ends(&mut self, edge: EdgeId, start: VertexId, end: VertexId) -> Result<()> {
        self.require_present(Node::Edge(edge))?;
        let users = self.users(Node::Edge(edge));
        let is_polygon = |user: &Node| matches!(user, Node::Loop(ring) if self.get_loop(*ring).kind() == LoopKind::Polygon);
        if self.edges[edge.index()].is_implied || users.iter().any(is_polygon) {
            return refuse("the edge is a side of a polygon: move its vertices, or replace the face");
        }
        self.sides = None;
        self.edges[edge.index()].ends = [Slot(start.0), Slot(end.0)];
        self.note_members(Node::Edge(edge));
        Ok(())
    }

    /// Gives an edge loop or a path other edges.
    pub fn set_loop_edges(
        &mut self,
        ring: LoopId,
        edges: impl IntoIterator<Item = OrientedEdgeId>,
    ) -> Result<()> {
        if !matches!(self.get_loop(ring).kind(), LoopKind::Edges | LoopKind::Path) {
            return refuse("only an edge loop or a path has edges of its own: replace the face");
        }
        self.require_present(Node::Loop(ring))?;
        let first = self.uses.len() as u32;
        self.uses.extend(edges);
        let data = &mut self.loops[ring.index()];
        (data.uses, data.is_broken) = (first..self.uses.len() as u32, false);
        self.note_members(Node::Loop(ring));
        Ok(())
    }

    /// Gives a shell other faces. Those that it loses are removed by the next write, unless something else uses them.
    pub fn set_shell_faces(&mut self, shell: ShellId, faces: impl IntoIterator<Item = FaceId>) -> Result<()> {
        self.require_present(Node::Shell(shell))?;
        let data = &mut self.shells[shell.index()];
        if data.is_mesh {
            return refuse("a mesh takes no other faces: split, flip or remove its own, or add a shell");
        }
        (data.faces, data.is_broken) = (faces.into_iter().collect(), false);
        self.note_members(Node::Shell(shell));
        Ok(())
    }

    pub(super) fn require_present(&self, node: Node) -> Result<()> {
        if self.state(node) == State::Removed {
            refuse("the part was removed from the topology")
        } else {
            Ok(())
        }
    }

    /// Writing a broken shell again would drop what it names in vain.
    fn require_editable(&self, shell: ShellId) -> Result<()> {
        match self.shell(shell).is_broken() {
            true => refuse("the shell lacks a face or point that it names, and cannot be written again"),
            false => Ok(()),
        }
    }
}
