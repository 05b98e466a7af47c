//! Edges as runs of points, and faces as flat polygons.

use crate::topology::{
    Bound, Edge, Face, OrientedEdge, Point, Vertex,
    geometry::{self, Facet, Surface, Unrolled, is_finite, triangles::strip},
};

/// The straight steps that an edge on a curve of the model is drawn with.
const CURVE_SEGMENTS: usize = 32;

impl Edge<'_> {
    /// Whether it has two points, and is straight or on a curve that is known.
    pub(in crate::topology) fn has_known_course(self) -> bool {
        if self.is_straight() {
            return self.end_points().is_some_and(|ends| ends.iter().all(is_finite));
        }
        self.outline().is_some_and(|(_, is_exact)| is_exact)
    }

    /// The points to draw it through, and whether they follow its curve: an unknown curve gets its chord.
    pub(in crate::topology) fn outline(self) -> Option<(Vec<Point>, bool)> {
        let ends = self.end_points().filter(|ends| ends.iter().all(is_finite))?;
        if self.is_straight() {
            return Some((ends.into(), true));
        }
        let is_generated = self.curve().is_none() && self.parent().is_none();
        let own_steps =
            is_generated.then(|| self.span()).flatten().map(|span| span.curve.steps(span.from, span.to));
        let curved =
            self.sample(own_steps.unwrap_or(CURVE_SEGMENTS)).filter(|points| points.iter().all(is_finite));
        Some(curved.map_or((ends.into(), false), |points| (points, true)))
    }
}

impl OrientedEdge<'_> {
    fn outline(self) -> Option<Vec<Point>> {
        let (mut points, _) = self.edge().outline()?;
        if !self.is_forward() {
            points.reverse();
        }
        Some(points)
    }
}

impl Bound<'_> {
    /// The points around it, in the face's direction.
    fn outline(self) -> Vec<Point> {
        let mut ring = Vec::with_capacity(self.edges().len());
        for used in self.edges() {
            if used.edge().is_straight() {
                ring.extend(used.start().and_then(Vertex::point).filter(is_finite));
            } else if let Some(points) = used.outline() {
                ring.extend(&points[..points.len() - 1]);
            }
        }
        ring
    }
}

impl Face<'_> {
    /// The outline of each bound, the outer one first. Where none is marked so, the largest is outer.
    pub(in crate::topology) fn outlines(self) -> Facet {
        let rings = self.bounds().map(|bound| (bound.is_outer(), bound.outline()));
        let mut rings: Vec<_> = rings.filter(|(_, ring)| ring.len() > 2).collect();
        let area = |ring: &[Point]| geometry::norm(geometry::normal(ring));
        let outer = (0..rings.len()).max_by(|&a, &b| {
            rings[a].0.cmp(&rings[b].0).then_with(|| area(&rings[a].1).total_cmp(&area(&rings[b].1)))
        });
        outer.into_iter().for_each(|outer| rings.swap(0, outer));
        rings.into_iter().map(|(_, ring)| ring).collect()
    }

    /// Polygons between the points of its edges that follow its surface, unless that is unknown or it has no outline.
    pub(in crate::topology) fn facets(self) -> Option<Vec<Facet>> {
        let is_strip = !self.is_flat() && self.handle().is_none() && self.rails().is_some();

        let triangles = match self.surface() {
            Surface::Flat => return Some(vec![self.outlines()]).filter(|facets| !facets[0].is_empty()),
            Surface::Swept(sweep) if !is_strip => Unrolled::new(sweep, self.outlines())?.triangles(),
            Surface::Swept(_) | Surface::Ruled => {
                let [near, far] = self.rails()?;
                strip(&near.outline()?, &far.outline()?)
            }
            Surface::Unknown => return None,
        };
        let facets: Vec<_> = triangles.into_iter().map(|triangle| vec![triangle.to_vec()]).collect();
        (!facets.is_empty()).then_some(facets)
    }
}
