//! Pictures of a topology, with each part where the model's products place it.

mod obj;
mod scene;
mod svg;

use super::{Bound, Edge, EdgeId, Face, Item, Node, Point, Topology, Vertex};

/// The straight steps that a curved edge is drawn with.
const CURVE_SEGMENTS: usize = 32;

/// The faces and edges that one item consists of.
struct Parts<'a> {
    faces: Vec<Face<'a>>,
    /// Sorted.
    edges: Vec<EdgeId>,
    lone_vertex: Option<Vertex<'a>>,
}

impl Topology {
    fn parts(&self, node: Node) -> Parts<'_> {
        let (mut faces, mut edges, mut lone_vertex) = (Vec::new(), Vec::new(), None);
        match self.item(node) {
            Item::Shell(shell) => faces.extend(shell.faces()),
            Item::Face(face) => faces.push(face),
            Item::Bound(bound) => edges.extend(bound.edges().map(|edge| edge.id.edge())),
            Item::Loop(ring) => edges.extend(ring.edges().map(|edge| edge.id.edge())),
            Item::OrientedEdge(edge) => edges.push(edge.id.edge()),
            Item::Edge(edge) => edges.push(edge.id),
            Item::Vertex(vertex) => lone_vertex = Some(vertex),
        }
        edges.extend(faces.iter().flat_map(|face| face.edges()).map(|edge| edge.id.edge()));
        edges.sort_unstable();
        edges.dedup();
        Parts { faces, edges, lone_vertex }
    }
}

fn is_finite(point: &Point) -> bool {
    point.iter().all(|coordinate| coordinate.is_finite())
}

impl Edge<'_> {
    /// The points to draw it through, and whether they follow its curve: an unknown curve gets its chord.
    fn outline(self) -> Option<(Vec<Point>, bool)> {
        let ends = self.end_points().filter(|ends| ends.iter().all(is_finite))?;
        let curved = || self.sample(CURVE_SEGMENTS).filter(|points| points.iter().all(is_finite));
        Some(if self.is_straight() {
            (ends.into(), true)
        } else {
            curved().map_or((ends.into(), false), |points| (points, true))
        })
    }
}

impl Bound<'_> {
    /// The points around it, in the face's direction.
    fn outline(self) -> Vec<Point> {
        let mut ring = Vec::with_capacity(self.edges().len());
        for used in self.edges() {
            if used.edge().is_straight() {
                ring.extend(used.start().and_then(Vertex::point).filter(is_finite));
            } else if let Some((mut points, _)) = used.edge().outline() {
                if !used.is_forward() {
                    points.reverse();
                }
                points.pop();
                ring.extend(points);
            }
        }
        ring
    }
}

impl Face<'_> {
    /// The outline of each bound, the outer one first. Where none is marked so, the largest is outer.
    fn outlines(self) -> Vec<Vec<Point>> {
        let mut rings: Vec<_> = self
            .bounds()
            .map(|bound| (bound.is_outer(), bound.outline()))
            .filter(|(_, ring)| ring.len() > 2)
            .collect();
        let area = |ring: &[Point]| super::geometry::norm(super::geometry::normal(ring));
        let outer = (0..rings.len()).max_by(|&a, &b| {
            rings[a].0.cmp(&rings[b].0).then_with(|| area(&rings[a].1).total_cmp(&area(&rings[b].1)))
        });
        outer.into_iter().for_each(|outer| rings.swap(0, outer));
        rings.into_iter().map(|(_, ring)| ring).collect()
    }
}
