//! A region of the xy plane, and the checks that make its outline sound.

use super::Context;
use crate::{
    Instance,
    geometry::{
        BoundingBox, Segment, Transform, Vector,
        overlap::coverage,
        polygon::{is_convex, signed_area},
        segment,
    },
    semantics::fault::{Fault, Outcome},
};

/// Points nearer than this share of an outline's size are one.
const COINCIDENT: f64 = 1e-7;
/// Exporters round the ends of arcs. A gap up to this share of the outline's size is closed.
pub(super) const MAX_GAP: f64 = 1e-3;

/// Segments of which each starts exactly where the one before it ends.
pub(super) type Ring = Vec<Segment>;
type Polygon = Vec<[f64; 2]>;

/// An outer ring that runs anticlockwise, then holes that run clockwise.
pub(super) struct Area {
    pub rings: Vec<Ring>,
}

impl Area {
    /// Closes and turns the outlines, of which the first is the outer one. Faults are those of `owner`.
    pub fn checked(
        outlines: Vec<Vec<Segment>>,
        owner: Instance<'_>,
        context: &mut Context<'_>,
    ) -> Outcome<Self> {
        let broken = |message| Fault::broken(owner, message);
        let (mut rings, mut polygons) = (Vec::new(), Vec::new());
        for outline in outlines {
            let mut ring = closed(outline).map_err(broken)?;
            context.spend(ring.iter().map(Segment::chord_count).sum(), owner)?;
            let mut polygon = flat(&ring);
            if (signed_area(&polygon) > 0.0) != rings.is_empty() {
                ring = segment::reversed(&ring);
                polygon.reverse();
            }
            rings.push(ring);
            polygons.push(polygon);
        }

        // The chords of two curves that nearly touch may cross though the curves do not.
        let is_curved = rings.iter().flatten().any(|segment| segment.curve.is_some());
        let slack = if is_curved { 1e-3 } else { 1e-5 };
        let is_convex = matches!(&polygons[..], [only] if is_convex(only));
        if !is_convex && overlaps(&polygons, slack, owner, context)? {
            return Err(broken(if rings.len() == 1 {
                "the outline crosses itself"
            } else {
                "the outlines cross, or a void lies outside"
            }));
        }

        let areas = polygons.iter().map(|polygon| signed_area(polygon));
        let is_empty =
            |(area, ring): (f64, &Ring)| !area.is_normal() || area.abs() <= 1e-9 * size(ring).powi(2);
        if areas.clone().zip(&rings).any(is_empty) || areas.sum::<f64>() <= 1e-9 * signed_area(&polygons[0]) {
            return Err(broken("the outline encloses no area"));
        }
        Ok(Self { rings })
    }

    /// How many points define its lines and curves.
    pub fn point_count(&self) -> usize {
        self.rings.iter().flatten().map(Segment::point_count).sum()
    }

    /// Its image under a map of the plane, which may mirror.
    pub fn mapped(&self, map: &Transform) -> Self {
        let image = |ring: &Ring| {
            let image: Ring = ring.iter().map(|segment| segment.mapped(map)).collect();
            if map.mirrors() { segment::reversed(&image) } else { image }
        };
        Self { rings: self.rings.iter().map(image).collect() }
    }

    /// Whether the sections on the way to an area with as many segments keep their sense and some area.
    pub fn blends_into(&self, other: &Self) -> bool {
        let keeps_sense = |(near, far): (&Ring, &Ring)| {
            let area = |share: f64| {
                let corners = near.iter().zip(far).flat_map(|(a, b)| {
                    [0.0, 0.25, 0.5, 0.75].map(|along| a.point_at(along).lerp(b.point_at(along), share))
                });
                signed_area(&corners.map(|point| [point.x, point.y]).collect::<Vec<_>>())
            };
            // The area is a quadratic function of the share, so its least value is at an end or its vertex.
            let [start, middle, end] = [0.0, 0.5, 1.0].map(area);
            let vertex = (3.0 * start - 4.0 * middle + end) / (4.0 * (start - 2.0 * middle + end));
            !(0.0..1.0).contains(&vertex) || area(vertex) / start > 1e-6 * (end / start).min(1.0)
        };
        self.rings.iter().zip(&other.rings).all(keeps_sense)
    }
}

pub(super) fn size(segments: &[Segment]) -> f64 {
    BoundingBox::of(segments.iter().flat_map(|segment| [segment.ends[0], segment.middle(), segment.ends[1]]))
        .diagonal()
}

pub(super) fn flat(ring: &[Segment]) -> Polygon {
    ring.iter().flat_map(Segment::points).map(|point| [point.x, point.y]).collect()
}

/// The segments in the xy plane, without those of no length.
pub(super) fn cleaned(mut segments: Vec<Segment>) -> Result<Vec<Segment>, &'static str> {
    let size = size(&segments);
    let is_sound = |segment: &Segment| {
        [segment.ends[0], segment.middle(), segment.ends[1]].into_iter().all(Vector::is_finite)
    };
    if !segments.iter().all(is_sound) || !(size * size).is_finite() {
        return Err("the outline has no finite size");
    }

    let heights = segments.iter().flat_map(|segment| [segment.ends[0].z, segment.middle().z]);
    let height = heights.map(f64::abs).fold(0.0, f64::max);
    if height > MAX_GAP * size {
        return Err("the outline leaves its plane");
    } else if height > 0.0 {
        let down = Transform::projection(Vector::Z, Vector::ZERO, Vector::Z);
        segments = segments.iter().map(|segment| segment.mapped(&down)).collect();
    }

    segments.retain(|segment| !segment.is_point(COINCIDENT * size));
    if segments.is_empty() { Err("the outline encloses no area") } else { Ok(segments) }
}

fn closed(segments: Vec<Segment>) -> Result<Ring, &'static str> {
    let segments = cleaned(segments)?;
    let size = size(&segments);

    // An edge that ends where it starts would be a seam, which few tools read.
    let mut ring = Vec::with_capacity(segments.len() + 1);
    for segment in segments {
        let [start, end] = segment.ends;
        if segment.curve.is_some() && start.distance(end) <= MAX_GAP * start.distance(segment.middle()) {
            ring.extend(segment.divided(&[(0.5, segment.middle())]));
        } else {
            ring.push(segment);
        }
    }

    // For each segment, the line that leads on to the next, where one is needed.
    let mut bridges = Vec::with_capacity(ring.len());
    for index in 0..ring.len() {
        let next = (index + 1) % ring.len();
        let (end, start) = (ring[index].ends[1], ring[next].ends[0]);
        let gap = end.distance(start);
        if gap > MAX_GAP * size {
            return Err("the outline is open");
        }

        // A straight neighbour gives way, so that each curve keeps its ends on it.
        let mut bridge = None;
        if ring[next].curve.is_none() || gap <= COINCIDENT * size {
            ring[next].ends[0] = end;
        } else if ring[index].curve.is_none() {
            ring[index].ends[1] = start;
        } else {
            bridge = Some(Segment::line(end, start));
        }
        bridges.push(bridge);
    }

    let bridged = ring.into_iter().zip(bridges).flat_map(|(segment, bridge)| [Some(segment), bridge]);
    let mut ring: Ring = bridged.flatten().collect();
    ring.retain(|segment| segment.ends[0] != segment.ends[1]);
    if ring.len() < 2 { Err("the outline encloses no area") } else { Ok(ring) }
}

/// Whether any part is enclosed twice or the wrong way round. Outlines that only touch do not count.
fn overlaps(polygons: &[Polygon], slack: f64, owner: Instance<'_>, context: &Context<'_>) -> Outcome<bool> {
    let Some(covered) = coverage(polygons, &mut |amount| context.spend(amount, owner))? else {
        return Ok(true);
    };
    let signed: f64 = polygons.iter().map(|polygon| signed_area(polygon)).sum();

    let size = BoundingBox::of(polygons.iter().flatten().map(|&[x, y]| Vector::xy(x, y))).diagonal();
    let tolerance = slack * covered.non_zero + 1e-8 * size * size;
    Ok((covered.non_zero - signed).abs() > tolerance || covered.non_zero - covered.odd > tolerance)
}
