//! The box around an item, wherever it is placed.

use crate::{
    geometry::{BoundingBox, Curve, Span, Transform, Vector},
    topology::{Face, Node, Topology},
};

/// The points and arcs of an item that may lie on the box around it.
pub(in crate::topology) struct Hull<'a> {
    points: Vec<Vector>,
    /// Which points of a conic reach furthest depends on how it is placed.
    arcs: Vec<Span<'a>>,
    /// Whether a part is missing, or a curve or surface is unknown, so that the item may reach further.
    pub is_partial: bool,
}

impl<'a> Hull<'a> {
    pub fn of(topology: &'a Topology, node: Node) -> Self {
        let parts = topology.parts(node);
        let is_broken = matches!(node, Node::Shell(shell) if topology.shell(shell).is_broken());
        let is_partial = is_broken || !parts.faces.iter().all(is_whole);
        let mut hull = Self { points: Vec::new(), arcs: Vec::new(), is_partial };

        let mut vertices = Vec::from_iter(parts.lone_vertex.map(|vertex| vertex.id));
        for edge in parts.edges.iter().map(|&edge| topology.edge(edge)) {
            vertices.extend([edge.start(), edge.end()].into_iter().flatten().map(|vertex| vertex.id));
            if edge.is_straight() {
                continue;
            }
            match edge.span() {
                Some(arc @ Span { curve: Curve::Conic { .. }, .. }) => hull.arcs.push(arc),
                Some(span) => hull.points.extend(span.extremes(Vector::ZERO)),
                None => hull.is_partial = true,
            }
        }

        vertices.sort_unstable();
        vertices.dedup();
        for vertex in vertices {
            match topology.vertex(vertex).position() {
                Some(point) if point.is_finite() => hull.points.push(point),
                _ => hull.is_partial = true,
            }
        }
        hull
    }

    pub fn bounds(&self, transform: &Transform) -> BoundingBox {
        let mut bounds = BoundingBox::of(self.points.iter().map(|&point| transform.apply(point)));
        for axis in 0..3 {
            // The direction in the item's own coordinates along which this coordinate of the world grows.
            let gradient = Vector::from(transform.axes.map(|image| image[axis]));
            for point in self.arcs.iter().flat_map(|arc| arc.extremes(gradient)) {
                bounds.include(transform.apply(point));
            }
        }
        bounds
    }

    /// The work of one call of [`Self::bounds`] for an item, where making one point and keeping it counts as one.
    pub fn cost(topology: &Topology, node: Node) -> usize {
        // A point that is not kept takes about this many times less, and a B-spline has this many in each piece.
        const FLEETING: usize = 64;

        let mut points = 0;
        for edge in topology.parts(node).edges {
            let edge = topology.edge(edge);
            points += match edge.basis_curve() {
                Some(Curve::Polyline(corners)) => corners.len(),
                Some(curve) => FLEETING * curve.point_count(),
                None => 1,
            };
        }
        points / FLEETING
    }
}

fn is_whole(face: &Face<'_>) -> bool {
    face.is_measurable() && !face.is_broken() && !face.bounds().any(|bound| bound.get_loop().is_broken())
}
