//! A mesh through cross sections along a centreline, mitred at its corners.

use super::{
    Facet, Transform, Vector, centreline::Centreline, trace::Side, triangulation::triangulate_facet,
};

/// Directions that differ by less than this many radians make no corner.
const SMOOTH: f64 = 1e-7;

/// A mitre is at most this many times as wide as its section.
const MITRE_LIMIT: f64 = 100.0;

pub(crate) struct CrossSection {
    pub distance: f64,
    /// The corners of all its rings, in the axes of the centreline.
    pub corners: Vec<Vector>,
}

pub(crate) struct Loft<'a> {
    pub centreline: &'a Centreline,
    /// Two or more, by rising distance, with corners that correspond.
    pub sections: &'a [CrossSection],
    /// Whether the sections stand upright, rather than square to the slope.
    pub is_upright: bool,
}

/// The plane that halves a corner, and the ribs in it that end one leg and start the next.
struct Mitre {
    origin: Vector,
    normal: Vector,
    ribs: [usize; 2],
}

impl Loft<'_> {
    /// The distances that need a rib: those of the sections, and where the centreline bends between them.
    pub fn stations(&self) -> Vec<f64> {
        let mut stations = vec![self.sections[0].distance];
        for pair in self.sections.windows(2) {
            stations.extend(self.centreline.bends_between(pair[0].distance, pair[1].distance));
            stations.push(pair[1].distance);
        }
        stations
    }

    /// The section in space at each station. A corner has two if its legs are twisted against each other. It is
    /// `None` if the centreline turns back on itself.
    pub fn ribs(&self, stations: &[f64]) -> Option<Vec<Vec<Vector>>> {
        let (mut ribs, mut mitres) = (Vec::new(), Vec::new());

        for (index, &distance) in stations.iter().enumerate() {
            let corners = self.corners_at(distance);
            let rib =
                |map: Transform| -> Vec<_> { corners.iter().map(|&corner| map.apply(corner)).collect() };
            let [(before, incoming), (after, outgoing)] =
                [self.axes(distance, Side::Before)?, self.axes(distance, Side::After)?];

            let is_smooth = incoming.distance(outgoing) < SMOOTH
                && before.origin.distance(after.origin) <= self.centreline.tolerance.chord;
            if index == 0 {
                ribs.push(rib(after));
            } else if index == stations.len() - 1 || is_smooth {
                ribs.push(rib(before));
            } else {
                let normal = (before.axes[0] + after.axes[0]).normalized()?;
                if normal.dot(before.axes[0]) * MITRE_LIMIT < 1.0 {
                    return None;
                }
                let end = rib(Transform::projection(incoming, before.origin, normal) * before);
                let start = rib(Transform::projection(outgoing, after.origin, normal) * after);
                let is_apart = |(a, b): (&Vector, &Vector)| a.distance(*b) > self.centreline.tolerance.chord;
                let needs_both = end.iter().zip(&start).any(is_apart);

                let first = ribs.len();
                ribs.push(end);
                ribs.extend(needs_both.then_some(start));
                mitres.push(Mitre { origin: before.origin, normal, ribs: [first, ribs.len() - 1] });
            }
        }

        trim_to_mitres(&mut ribs, &mitres);
        Some(ribs)
    }

    fn corners_at(&self, distance: f64) -> Vec<Vector> {
        let next = self.sections.partition_point(|section| section.distance < distance).max(1);
        let (start, end) = (&self.sections[next - 1], &self.sections[next]);
        let share = (distance - start.distance) / (end.distance - start.distance);
        start.corners.iter().zip(&end.corners).map(|(from, to)| from.lerp(*to, share)).collect()
    }

    /// The axes that a section has at a distance, and the direction in which it is swept.
    fn axes(&self, distance: f64, side: Side) -> Option<(Transform, Vector)> {
        let frame = self.centreline.frame(distance, side)?;
        let tangent = frame.axes[0];
        if !self.is_upright {
            return Some((frame, tangent));
        }
        let ahead = tangent.perpendicular_to(Vector::Z).normalized()?;
        Some((Transform::frame(frame.origin, None, Some(ahead)), tangent))
    }
}

/// On the inside of a corner, ribs near it reach through the mitre. Their corners are drawn back to it.
fn trim_to_mitres(ribs: &mut [Vec<Vector>], mitres: &[Mitre]) {
    for (index, mitre) in mitres.iter().enumerate() {
        let [end, start] = mitre.ribs;
        let previous = index.checked_sub(1).map_or(0, |previous| mitres[previous].ribs[1]);
        let next = mitres.get(index + 1).map_or(ribs.len() - 1, |next| next.ribs[0]);
        let ahead = |point: Vector| (point - mitre.origin).dot(mitre.normal);

        for corner in 0..ribs[end].len() {
            let mut rib = end - 1;
            while rib > previous && ahead(ribs[rib][corner]) > 0.0 {
                ribs[rib][corner] = ribs[end][corner];
                rib -= 1;
            }
            let mut rib = start + 1;
            while rib < next && ahead(ribs[rib][corner]) < 0.0 {
                ribs[rib][corner] = ribs[start][corner];
                rib += 1;
            }
        }
    }
}

/// The triangles that join ribs and close both ends, as indices into all their corners. `first` and `last` are the
/// outlines of the end ribs, which run anticlockwise about the direction of the sweep.
pub(crate) fn skin(first: &Facet, last: &Facet, rib_count: usize) -> Vec<[usize; 3]> {
    let width: usize = first.iter().map(Vec::len).sum();
    let mut triangles = Vec::new();
    for [a, b, c] in triangulate_facet(first) {
        triangles.push([c, b, a].map(|corner| corner as usize));
    }

    let mut start = 0;
    for _ in 1..rib_count {
        for ring in first {
            for side in 0..ring.len() {
                let (from, to) = (start + side, start + (side + 1) % ring.len());
                triangles.extend([[from, to, to + width], [from, to + width, from + width]]);
            }
            start += ring.len();
        }
    }

    for triangle in triangulate_facet(last) {
        triangles.push(triangle.map(|corner| start + corner as usize));
    }
    triangles
}

#[cfg(test)]
mod tests {
    use super::{super::trace::tests::*, *};
    use std::rc::Rc;

    /// The ribs of a section that is one point, 1 to the left and 1 up.
    fn ribs(corners: &[[f64; 3]], distances: &[f64]) -> Option<Vec<Vector>> {
        let centreline = Centreline::new(Rc::new(polyline(corners)), MILLIMETRE)?;
        let section = |&distance| CrossSection { distance, corners: vec![Vector::new(0.0, 1.0, 1.0)] };
        let sections: Vec<_> = distances.iter().map(section).collect();

        let loft = Loft { centreline: &centreline, sections: &sections, is_upright: false };
        Some(loft.ribs(&loft.stations())?.concat())
    }

    #[test]
    fn a_corner_in_plan_has_one_rib_on_its_bisector() {
        let ribs = ribs(&[[0.0; 3], [10.0, 0.0, 0.0], [10.0, 10.0, 0.0]], &[0.0, 9.5, 20.0]).unwrap();
        let expected = [[0.0, 1.0, 1.0], [9.0, 1.0, 1.0], [9.0, 1.0, 1.0], [9.0, 10.0, 1.0]];
        assert_eq!(ribs.len(), expected.len());
        ribs.into_iter().zip(expected).for_each(|(found, expected)| assert_near(found, expected));
    }

    #[test]
    fn legs_that_are_twisted_each_end_in_the_mitre() {
        let ribs = ribs(&[[0.0; 3], [10.0, 0.0, 0.0], [10.0, 8.0, 6.0]], &[0.0, 20.0]).unwrap();
        assert_near(ribs[1], [8.6, 1.0, 1.0]);
        assert_near(ribs[2], [9.0, 0.2, 1.4]);
    }

    #[test]
    fn a_hairpin_has_no_mitre() {
        assert!(ribs(&[[0.0; 3], [10.0, 0.0, 0.0], [0.0, 0.01, 0.0]], &[0.0, 15.0]).is_none());
    }
}
