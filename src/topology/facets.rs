//! Edges as runs of points, and faces as flat polygons.

use super::{
    Bound, Edge, Face, OrientedEdge, Point, Vertex,
    geometry::{self, flattened, is_finite, lerp, signed_area},
    surface::{Surface, Sweep},
};

/// The straight steps that an edge on a curve of the model is drawn with.
const CURVE_SEGMENTS: usize = 32;

/// A flat polygon: its outer ring, then its holes.
pub(crate) type Facet = Vec<Vec<Point>>;

impl Edge<'_> {
    /// Whether it has two points, and is straight or on a curve that is known.
    pub(super) fn has_known_course(self) -> bool {
        if self.is_straight() {
            return self.end_points().is_some_and(|ends| ends.iter().all(is_finite));
        }
        self.outline().is_some_and(|(_, is_exact)| is_exact)
    }

    /// The points to draw it through, and whether they follow its curve: an unknown curve gets its chord.
    pub(super) fn outline(self) -> Option<(Vec<Point>, bool)> {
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
    pub(super) fn outlines(self) -> Facet {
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
    pub(super) fn facets(self) -> Option<Vec<Facet>> {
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

/// Triangles between two runs of points, facing as the first run does.
fn strip(near: &[Point], far: &[Point]) -> Vec<[Point; 3]> {
    if let (&[a, b], &[d, c]) = (near, far) {
        // A fan about the middle encloses the same volume as the twisted face.
        let middle = lerp(lerp(a, b, 0.5), lerp(c, d, 0.5), 0.5);
        return vec![[a, b, middle], [b, c, middle], [c, d, middle], [d, a, middle]];
    }
    let (near_steps, far_steps) = (near.len() - 1, far.len() - 1);
    let (mut triangles, mut here, mut there) = (Vec::new(), 0, 0);
    while here < near_steps || there < far_steps {
        if (here + 1) * far_steps <= (there + 1) * near_steps {
            triangles.push([near[here], near[here + 1], far[there]]);
            here += 1;
        } else {
            triangles.push([near[here], far[there + 1], far[there]]);
            there += 1;
        }
    }
    triangles
}

/// Triangles of a flat polygon with holes, as places among all its points, running as the outer ring does.
pub(super) fn triangulate(rings: &[Vec<[f64; 2]>]) -> Vec<[u32; 3]> {
    let points = rings.concat();
    let mut hole_starts = Vec::new();
    for ring in &rings[..rings.len() - 1] {
        hole_starts.push(hole_starts.last().unwrap_or(&0) + ring.len() as u32);
    }
    let mut corners: Vec<u32> = Vec::new();
    earcut::Earcut::new().earcut(points.iter().copied(), &hole_starts, &mut corners);

    let mut triangles = corners.as_chunks::<3>().0.to_vec();
    let area: f64 =
        triangles.iter().map(|triangle| signed_area(&triangle.map(|at| points[at as usize]))).sum();
    if area * signed_area(&rings[0]) < 0.0 {
        triangles.iter_mut().for_each(|triangle| triangle.reverse());
    }
    triangles
}

/// Like [`triangulate`], in space.
pub(crate) fn triangulate_facet(facet: &Facet) -> Vec<[u32; 3]> {
    if let [ring] = &facet[..]
        && ring.len() == 3
    {
        return vec![[0, 1, 2]];
    }
    let normal = geometry::normal(&facet[0]);
    let flat = |ring: &Vec<Point>| ring.iter().map(|&point| flattened(point, normal)).collect();
    triangulate(&facet.iter().map(flat).collect::<Vec<_>>())
}

/// A point of a swept surface, and where it lies once that is unrolled.
#[derive(Clone, Copy)]
struct Corner {
    point: Point,
    flat: [f64; 2],
}

impl Corner {
    /// Moved by whole periods to lie nearest to `target`.
    fn near(mut self, target: f64, period: f64) -> Self {
        self.flat[0] += ((target - self.flat[0]) / period).round() * period;
        self
    }
}

/// A face on a swept surface as a flat polygon, with the outer ring first.
pub(super) struct Unrolled(Vec<Vec<Corner>>);

impl Unrolled {
    pub fn new(sweep: &Sweep, outlines: Facet) -> Option<Self> {
        let breaks = sweep.section.breaks();
        let corner = |point| Corner { point, flat: sweep.unrolled(point, &breaks) };
        let mut rings: Vec<Vec<_>> =
            outlines.into_iter().map(|ring| ring.into_iter().map(corner).collect()).collect();
        if let Some(period) = sweep.section.period(&breaks) {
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
            (1..ring.len()).for_each(|place| ring[place] = ring[place].near(ring[place - 1].flat[0], period));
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
                let gap = |place: &usize| (upper[*place].near(seam, period).flat[0] - seam).abs();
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

    fn triangles(self) -> Vec<[Point; 3]> {
        let extent =
            geometry::Extent::of(self.0[0].iter().map(|corner| [corner.flat[0], corner.flat[1], 0.0]));
        let [low, high] = extent.0;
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
    let widen = |[low, high]: [f64; 2], corner: &Corner| [low.min(corner.flat[0]), high.max(corner.flat[0])];
    ring.iter().fold([f64::INFINITY, f64::NEG_INFINITY], widen)
}
