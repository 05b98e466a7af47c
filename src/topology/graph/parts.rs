//! What an item consists of, and which items are part of no other.

use crate::{
    Handle,
    topology::{EdgeId, Face, Item, Node, Topology, Vertex},
};
use foldhash::HashSet;

/// The faces and edges that one item shows.
pub(in crate::topology) struct Parts<'a> {
    pub faces: Vec<Face<'a>>,
    /// Sorted.
    pub edges: Vec<EdgeId>,
    pub lone_vertex: Option<Vertex<'a>>,
}

impl Topology {
    /// The faces of a shell without its voids, or the face itself.
    pub(in crate::topology) fn faces_of(&self, node: Node) -> impl Iterator<Item = Face<'_>> {
        let (members, itself) = match node {
            Node::Shell(id) => (&self.shells[id.index()].faces[..], None),
            Node::Face(id) => (&[][..], Some(id)),
            _ => (&[][..], None),
        };
        let ids = members.iter().copied().chain(itself);
        ids.filter(|id| !self.faces[id.index()].is_void).map(|id| self.face(id))
    }

    pub(in crate::topology) fn parts(&self, node: Node) -> Parts<'_> {
        let (mut edges, mut lone_vertex) = (Vec::new(), None);
        match self.item(node) {
            Item::Shell(_) | Item::Face(_) => {}
            Item::Bound(bound) => edges.extend(bound.edges().map(|edge| edge.id.edge())),
            Item::Loop(ring) => edges.extend(ring.edges().map(|edge| edge.id.edge())),
            Item::OrientedEdge(edge) => edges.push(edge.id.edge()),
            Item::Edge(edge) => edges.push(edge.id),
            Item::Vertex(vertex) => lone_vertex = Some(vertex),
        }
        let faces: Vec<_> = self.faces_of(node).collect();
        edges.extend(faces.iter().flat_map(|face| face.edges()).map(|edge| edge.id.edge()));
        edges.sort_unstable();
        edges.dedup();
        Parts { faces, edges, lone_vertex }
    }

    /// The items that are neither `shown` nor part of another, each with its instance or solid.
    pub(in crate::topology) fn outermost(&self, shown: &HashSet<Node>) -> Vec<(Node, Option<Handle>)> {
        let mut in_shell = vec![false; self.faces.len()];
        self.shells().flat_map(|shell| shell.faces()).for_each(|face| in_shell[face.id.index()] = true);

        let mut in_face = vec![false; self.loops.len()];
        self.faces().flat_map(Face::bounds).for_each(|bound| in_face[bound.get_loop().id.index()] = true);

        let mut in_loop = vec![false; self.edges.len()];
        let shown_uses =
            shown.iter().filter_map(|node| if let Node::Oriented(used) = node { Some(used) } else { None });
        let uses = self.loops().flat_map(|ring| ring.uses()).chain(shown_uses);
        uses.for_each(|used| in_loop[used.edge().index()] = true);

        let mut in_edge = vec![false; self.vertices.len()];
        let whole_edges = self.edges().filter_map(|edge| Some([edge.start()?, edge.end()?]));
        whole_edges.flatten().for_each(|vertex| in_edge[vertex.id.index()] = true);

        let mut items: Vec<_> =
            self.shells().map(|shell| (Node::Shell(shell.id), shell.handle().or(shell.solid()))).collect();
        let faces = self.faces().filter(|face| !in_shell[face.id.index()]);
        items.extend(faces.map(|face| (Node::Face(face.id), face.handle())));
        let loops = self.loops().filter(|ring| !in_face[ring.id.index()]);
        items.extend(loops.map(|ring| (Node::Loop(ring.id), ring.handle())));
        let edges = self.edges().filter(|edge| !in_loop[edge.id.index()]);
        items.extend(edges.map(|edge| (Node::Edge(edge.id), edge.handle())));
        let vertices = self.vertices().filter(|vertex| !in_edge[vertex.id.index()]);
        items.extend(vertices.map(|vertex| (Node::Vertex(vertex.id), vertex.handle())));

        items.retain(|(node, _)| !shown.contains(node));
        items
    }
}
