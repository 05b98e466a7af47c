//! Edges as runs of points, and faces as flat polygons.

use crate::{
    geometry::{Curve, Facet, Surface, Unrolled, Vector, polygon, triangulation::strip},
    topology::{Bound, Edge, Face, OrientedEdge, Vertex},
};

/// The fewest straight steps that an edge on a curve of the model is drawn with.
const CURVE_SEGMENTS: usize = 32;

/// The share of a curve's size by which its chords may stray from it. A whole conic keeps to it with the fewest steps.
const CHORD_TOLERANCE: f64 = 0.005;

fn all_finite(points: &[Vector]) -> bool {
    points.iter().all(|point| point.is_finite())
}

impl Edge<'_> {
    /// Whether it has two points, and is straight or on a curve that is known.
    pub(in crate::topology) fn has_known_course(self) -> bool {
        if self.is_straight() {
            return self.end_points().is_some_and(|ends| all_finite(ends.as_slice()));
        }
        self.outline().is_some_and(|(_, is_exact)| is_exact)
    }

    /// The points to draw it through, and whether they follow its curve: an unknown curve gets its chord.
    pub(in crate::topology) fn outline(self) -> Option<(Vec<Vector>, bool)> {
        let ends = self.end_points().filter(|ends| all_finite(ends.as_slice()))?;
        if self.is_straight() {
            return Some((ends.into(), true));
        }
        match self.positions(self.step_count()) {
            Some(points) if all_finite(&points) => Some((points, true)),
            _ => Some((ends.into(), false)),
        }
    }

    /// The equal steps of its curve's parameter that draw it.
    fn step_count(self) -> usize {
        let is_generated = self.curve().is_none() && self.parent().is_none();
        if is_generated && let Some(span) = self.span() {
            return span.curve.chord_count(span.from, span.to);
        }
        if let Some(spline @ Curve::Spline(_)) = self.basis_curve()
            && let Some(span) = self.span()
        {
            return span.steps_within(CHORD_TOLERANCE * spline.size(), CURVE_SEGMENTS);
        }
        CURVE_SEGMENTS
    }

    /// How many chords its [outline](Self::outline) has at most.
    pub(in crate::topology) fn chord_count(self) -> usize {
        match self.basis_curve().filter(|_| !self.is_straight()) {
            None => 1,
            Some(Curve::Polyline(corners)) => self.step_count() + corners.len(),
            Some(_) => self.step_count(),
        }
    }
}

impl OrientedEdge<'_> {
    fn outline(self) -> Option<Vec<Vector>> {
        let (mut points, _) = self.edge().outline()?;
        if !self.is_forward() {
            points.reverse();
        }
        Some(points)
    }
}

impl Bound<'_> {
    /// The points around it, in the face's direction.
    fn outline(self) -> Vec<Vector> {
        let mut ring = Vec::with_capacity(self.edges().len());
        for used in self.edges() {
            if used.edge().is_straight() {
                ring.extend(used.start().and_then(Vertex::position).filter(|point| point.is_finite()));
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
        let area = |ring: &[Vector]| polygon::normal(ring).length();
        let outer = (0..rings.len()).max_by(|&a, &b| {
            rings[a].0.cmp(&rings[b].0).then_with(|| area(&rings[a].1).total_cmp(&area(&rings[b].1)))
        });
        if let Some(outer) = outer {
            rings.swap(0, outer);
        }
        rings.into_iter().map(|(_, ring)| ring).collect()
    }

    /// Whether it is the uncut side of a solid, whose triangles can run straight from one rail to the other.
    fn is_strip(self) -> bool {
        self.handle().is_none() && self.rails().is_some()
    }

    /// The work to find its [facets](Self::facets) and cut them into triangles, beyond that for its edges.
    pub(in crate::topology) fn triangulation_cost(self) -> usize {
        let rail_cost = match self.surface() {
            Surface::Extruded(surface) if !self.is_strip() => surface.section.search_cost() / 2,
            _ => 0,
        };
        // Each hole is joined to the outline by a search through all the points.
        let cost_per_point = rail_cost + self.bounds().len() / 256;
        if cost_per_point == 0 {
            return 0;
        }
        cost_per_point.saturating_mul(self.edges().map(|used| used.edge().chord_count()).sum())
    }

    /// Polygons between the points of its edges that follow its surface, unless that is unknown or it has no outline.
    pub(in crate::topology) fn facets(self) -> Option<Vec<Facet>> {
        let triangles = match self.surface() {
            Surface::Flat => return Some(vec![self.outlines()]).filter(|facets| !facets[0].is_empty()),
            Surface::Extruded(surface) if !self.is_strip() => {
                Unrolled::new(surface, self.outlines())?.triangles()
            }
            Surface::Extruded(_) | Surface::Ruled => {
                let [near, far] = self.rails()?;
                strip(&near.outline()?, &far.outline()?)
            }
            Surface::Unknown => return None,
        };
        let facets: Vec<_> = triangles.into_iter().map(|triangle| vec![triangle.to_vec()]).collect();
        (!facets.is_empty()).then_some(facets)
    }
}
