//! A face on an extruded surface, laid flat.

use super::{BoundingBox, Extrusion, Facet, Vector, polygon::signed_area, triangulation::triangulate};

/// A point of an extruded surface, and where it lies once that is unrolled.
#[derive(Clone, Copy)]
struct Corner {
    point: Vector,
    flat: [f64; 2],
}

impl Corner {
    /// Moved by whole periods to lie nearest to `target`.
    fn near(mut self, target: f64, period: f64) -> Self {
        self.flat[0] += ((target - self.flat[0]) / period).round() * period;
        self
    }
}

/// A face on an extruded surface as a flat polygon, with the outer ring first.
pub(crate) struct Unrolled(Vec<Vec<Corner>>);

impl Unrolled {
    pub fn new(surface: &Extrusion, outlines: Facet) -> Option<Self> {
        let breaks = surface.section.breaks();
        let corner = |point| Corner { point, flat: surface.unrolled(point, &breaks) };
        let mut rings: Vec<Vec<_>> =
            outlines.into_iter().map(|ring| ring.into_iter().map(corner).collect()).collect();
        if let Some(period) = surface.section.period(&breaks) {
            rings = Self::cut_open(rings, period)?;
        }

        let area = |ring: &Vec<Corner>| signed_area(&flats(ring)).abs();
        rings.sort_by(|a, b| area(b).total_cmp(&area(a)));
        let is_sound = rings.iter().flatten().all(|corner| corner.flat.iter().all(|each| each.is_finite()));
        (is_sound && area(rings.first()?) > 0.0).then_some(Self(rings))
    }

    /// Lays out the rings on a closed section without jumps. Two that go all round are joined into one.
    fn cut_open(rings: Vec<Vec<Corner>>, period: f64) -> Option<Vec<Vec<Corner>>> {
        let continuous = |ring: &mut Vec<Corner>| {
            for index in 1..ring.len() {
                ring[index] = ring[index].near(ring[index - 1].flat[0], period);
            }
        };
        let (mut rims, mut holes) = (Vec::new(), Vec::new());
        for mut ring in rings {
            continuous(&mut ring);
            let goes_round = (ring[ring.len() - 1].flat[0] - ring[0].flat[0]).abs() > period / 2.0;
            if goes_round { rims.push(ring) } else { holes.push(ring) }
        }

        match &mut rims[..] {
            [] => {}
            [lower, upper] => {
                let spans: Vec<_> = holes.iter().map(|hole| span(hole)).collect();
                let is_clear = |corner: &Corner| {
                    spans.iter().all(|&[low, high]| (corner.flat[0] - low).rem_euclid(period) > high - low)
                };
                let start = lower.iter().position(is_clear)?;
                let seam = lower[start].flat[0];
                let gap = |index: &usize| (upper[*index].near(seam, period).flat[0] - seam).abs();
                let opposite = (0..upper.len()).min_by(|a, b| gap(a).total_cmp(&gap(b)))?;

                let round = [&lower[start..], &lower[..=start], &upper[opposite..], &upper[..=opposite]];
                let mut joined = round.concat();
                continuous(&mut joined);
                holes.push(joined);
            }
            _ => return None,
        }

        let middle = |ring: &[Corner]| span(ring).iter().sum::<f64>() / 2.0;
        let width = |ring: &[Corner]| span(ring)[1] - span(ring)[0];
        let centre = middle(holes.iter().max_by(|a, b| width(a).total_cmp(&width(b)))?);
        for ring in &mut holes {
            let shift = ((centre - middle(ring)) / period).round() * period;
            ring.iter_mut().for_each(|corner| corner.flat[0] += shift);
        }
        Some(holes)
    }

    /// Whether the face looks to the right of the section, seen against the direction.
    pub fn agrees(&self) -> bool {
        signed_area(&flats(&self.0[0])) > 0.0
    }

    pub fn triangles(self) -> Vec<[Vector; 3]> {
        let flat_corners = self.0[0].iter().map(|corner| Vector::xy(corner.flat[0], corner.flat[1]));
        let BoundingBox { min: low, max: high } = BoundingBox::of(flat_corners);
        // Bent a little, no three points are in line, so that none is passed over. Squashed, the best
        // triangles are those that are narrow across the bend.
        let warp = |corner: &Corner| {
            let [u, v] = [0, 1].map(|axis| (corner.flat[axis] - low[axis]) / (high[axis] - low[axis]));
            [u + 1e-7 * v * v, 1e-3 * (v + 0.01 * u * u)]
        };
        let rings: Vec<Vec<_>> = self.0.iter().map(|ring| ring.iter().map(warp).collect()).collect();
        let mut triangles = triangulate(&rings);
        earcut::refine(triangles.as_flattened_mut(), &rings.concat());

        let corners = self.0.concat();
        triangles.into_iter().map(|triangle| triangle.map(|at| corners[at as usize].point)).collect()
    }
}

fn flats(ring: &[Corner]) -> Vec<[f64; 2]> {
    ring.iter().map(|corner| corner.flat).collect()
}

/// The lowest and highest parameter of the section.
fn span(ring: &[Corner]) -> [f64; 2] {
    let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
    for corner in ring {
        (low, high) = (low.min(corner.flat[0]), high.max(corner.flat[0]));
    }
    [low, high]
}
