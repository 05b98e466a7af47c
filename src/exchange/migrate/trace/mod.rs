//! Follows the curves of alignments, for releases that cannot state them.

mod design;
mod position;
mod segments;

pub(super) use design::{Grade, Turn};
pub(super) use position::{OFFSETS, Position};

use crate::{
    Handle, Instance,
    elements::Units,
    topology::{
        Point,
        geometry::{Transform, add, cartesian, distance, lerp, scale, sub, unit},
    },
};
use std::rc::Rc;

/// A curve turns by at most this many radians from one station to the next.
const MAX_TURN: f64 = 0.004;
/// Enough for a full circle.
const MAX_STEPS: f64 = 1600.0;

/// A place on a plane curve.
#[derive(Clone, Copy)]
struct Station {
    /// The distance from the curve's start. In a profile of heights, that is the first coordinate.
    along: f64,
    point: Point,
    tangent: Point,
}

/// A curve as stations that lie close enough to be joined by straight lines.
pub(super) struct Track {
    plan: Rc<[Station]>,
    heights: Option<Vec<Station>>,
    /// The distances of the stations of both, from its start to its end.
    bends: Vec<f64>,
    is_flat: bool,
}

impl Track {
    pub fn dimension(&self) -> usize {
        if self.is_flat { 2 } else { 3 }
    }

    fn new(plan: Rc<[Station]>, heights: Option<Vec<Station>>, is_flat: bool) -> Self {
        let length = plan[plan.len() - 1].along;
        let stations = plan.iter().chain(heights.iter().flatten());

        let mut bends: Vec<_> = stations.map(|station| station.along.clamp(0.0, length)).collect();
        bends.sort_by(f64::total_cmp);
        bends.dedup_by(|later, earlier| *later - *earlier <= 1e-7 * length);
        Self { plan, heights, bends, is_flat }
    }

    pub fn corners(&self) -> Vec<Point> {
        self.bends.iter().map(|along| self.at(*along).0).collect()
    }

    /// The distances at which it bends, clear of both of these.
    pub fn bends_between(&self, start: f64, end: f64) -> impl Iterator<Item = f64> {
        let margin = 1e-5 * (end - start);
        let first = self.bends.partition_point(|along| *along <= start + margin);
        self.bends[first..].iter().copied().take_while(move |along| *along < end - margin)
    }

    /// The axes at a distance in plan: x along the curve, y level and to the left.
    pub fn frame_at(&self, along: f64) -> Option<Transform> {
        let (origin, tangent) = self.at(along);
        let x = unit(tangent).filter(|_| origin.iter().all(|coordinate| coordinate.is_finite()))?;
        let up = unit(sub([0.0, 0.0, 1.0], scale(x, x[2])));
        Some(Transform::frame(origin, up, Some(x)))
    }

    fn at(&self, along: f64) -> (Point, Point) {
        let (mut point, mut tangent) = interpolate(&self.plan, along);
        if let Some(heights) = &self.heights {
            let (profile, slope) = interpolate(heights, along);
            point[2] = profile[1];
            tangent[2] = slope[1];
        }
        (point, tangent)
    }
}

/// The point and its derivative, on the cubic between two stations. Beyond the ends, the curve runs straight on.
fn interpolate(stations: &[Station], along: f64) -> (Point, Point) {
    let next = stations.partition_point(|station| station.along <= along);
    let start = stations[next.saturating_sub(1)];
    let Some(end) = stations.get(next).filter(|_| next > 0) else {
        return (add(start.point, scale(start.tangent, along - start.along)), start.tangent);
    };

    let length = end.along - start.along;
    let t = (along - start.along) / length;
    let bulge = sub(scale(start.tangent, 1.0 - t), scale(end.tangent, t));

    let chord = lerp(start.point, end.point, t * t * (3.0 - 2.0 * t));
    (add(chord, scale(bulge, length * t * (1.0 - t))), lerp(start.tangent, end.tangent, t))
}

/// Traces each curve once.
#[derive(Default)]
pub(super) struct Tracks {
    known: foldhash::HashMap<Handle, Option<Rc<Track>>>,
    radians_per_unit: Option<f64>,
}

impl Tracks {
    pub fn of(&mut self, curve: Instance<'_>) -> Option<Rc<Track>> {
        // Cant tilts the rails, and leaves the axis in its place.
        let curve = if curve.is_a("IfcSegmentedReferenceCurve") { curve.follow("BaseCurve")? } else { curve };
        if let Some(known) = self.known.get(&curve.handle()) {
            return known.clone();
        }

        let track = self.trace(curve).map(Rc::new);
        self.known.insert(curve.handle(), track.clone());
        track
    }

    fn trace(&mut self, curve: Instance<'_>) -> Option<Track> {
        let angle_unit = || Units::of(curve.model()).get("PLANEANGLEUNIT").and_then(|unit| unit.factor());
        let radians = *self.radians_per_unit.get_or_insert_with(|| angle_unit().unwrap_or(1.0));

        let (plan, heights) = match curve.type_name() {
            "IfcPolyline" => return polyline(curve),
            "IfcCompositeCurve" => (sound(segments::stations(curve, radians)?)?.into(), None),
            "IfcGradientCurve" => {
                let is_plan =
                    |base: &Instance<'_>| matches!(base.type_name(), "IfcCompositeCurve" | "IfcPolyline");
                let base = self.of(curve.follow("BaseCurve").filter(is_plan)?)?;
                (base.plan.clone(), Some(by_first_coordinate(segments::stations(curve, radians)?)))
            }
            "IfcAlignmentCurve" => {
                let plan = sound(design::plan(curve.follow("Horizontal")?, radians)?)?;
                let heights = curve.follow("Vertical").map(design::heights);
                (plan.into(), if let Some(heights) = heights { Some(heights?) } else { None })
            }
            _ => return None,
        };

        let heights = if let Some(heights) = heights { Some(sound(heights)?) } else { None };
        let is_flat = heights.is_none();
        Some(Track::new(plan, heights, is_flat))
    }
}

/// `None` unless the stations are finite and cover some distance.
fn sound(stations: Vec<Station>) -> Option<Vec<Station>> {
    let is_finite = |station: &Station| {
        station.point.iter().chain(&station.tangent).chain([&station.along]).all(|number| number.is_finite())
    };
    (stations.iter().all(is_finite) && stations.first()?.along < stations.last()?.along).then_some(stations)
}

fn polyline(curve: Instance<'_>) -> Option<Track> {
    let corners: Vec<_> = curve.follow_all("Points").map(cartesian).collect::<Option<_>>()?;
    let mut plan: Vec<Station> = Vec::new();

    for side in corners.windows(2) {
        let (start, end) = (side[0].0, side[1].0);
        let Some(tangent) = unit(sub(end, start)) else { continue };
        let along = plan.last().map_or(0.0, |last| last.along);
        plan.push(Station { along, point: start, tangent });
        plan.push(Station { along: along + distance(start, end), point: end, tangent });
    }
    Some(Track::new(sound(plan)?.into(), None, corners[0].1))
}

/// Measures a profile of heights by the distance in plan. Where segments overlap, the later one counts.
fn by_first_coordinate(stations: Vec<Station>) -> Vec<Station> {
    let mut heights: Vec<Station> = Vec::new();

    for Station { point, tangent, .. } in stations {
        while heights.last().is_some_and(|last| last.along > point[0] + 1e-3 * point[0].abs()) {
            heights.pop();
        }
        let along = heights.last().map_or(point[0], |last| last.along.max(point[0]));
        heights.push(Station { along, point, tangent: scale(tangent, 1.0 / tangent[0]) });
    }
    heights
}

/// How many steps a curve needs that turns by at most this many radians.
fn steps_for(turn: f64) -> usize {
    (turn.abs() / MAX_TURN).ceil().clamp(1.0, MAX_STEPS) as usize
}

/// Adds the stations of a curve that starts along the x axis of `frame`. `curvature` takes the distance from there.
fn follow(stations: &mut Vec<Station>, frame: &Transform, length: f64, curvature: impl Fn(f64) -> f64) {
    let sharpest =
        (0..=8).map(|eighth| curvature(length * f64::from(eighth) / 8.0).abs()).fold(0.0, f64::max);
    let steps = if length > 0.0 { steps_for(sharpest * length) } else { return };
    let step = length / steps as f64;

    // Simpson's rule, for the heading and then for the point.
    let turn = |from: f64, to: f64| {
        (to - from) * (curvature(from) + 4.0 * curvature(from.midpoint(to)) + curvature(to)) / 6.0
    };
    let towards =
        |heading: f64| add(scale(frame.axes[0], heading.cos()), scale(frame.axes[1], heading.sin()));

    let start = stations.last().map_or(0.0, |last| last.along);
    let (mut point, mut heading) = (frame.origin, 0.0);
    stations.push(Station { along: start, point, tangent: towards(heading) });

    for from in (0..steps).map(|index| index as f64 * step) {
        let (middle, end) = (heading + turn(from, from + step / 2.0), heading + turn(from, from + step));
        let mean = add(add(towards(heading), scale(towards(middle), 4.0)), towards(end));

        point = add(point, scale(mean, step / 6.0));
        heading = end;
        stations.push(Station { along: start + from + step, point, tangent: towards(heading) });
    }
}

fn number(instance: Instance<'_>, attribute: &str) -> Option<f64> {
    instance.get(attribute)?.as_f64()
}
