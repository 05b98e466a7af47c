//! What curve an instance is: the one that an edge lies on, or a bounded one as a run of segments.

mod basis;
mod indexed;
mod profile;
mod trim;

pub(crate) use basis::{line, untrimmed, whole};
pub(crate) use indexed::{IndexedCurve, IndexedSegment};

use super::{
    attributes::{is_forward, list, members, number},
    axes,
    fault::{Fault, Outcome, required, spend},
    units::{PLANE_ANGLE, Units},
};
use crate::{
    Code, Instance, Model,
    diagnostic::Budget,
    geometry::{
        Curve, Segment, Vector,
        segment::{self, ends, polyline},
    },
};
use std::rc::Rc;

/// How deep curves and profiles may be made of others. The bound also ends a cycle.
pub(crate) const MAX_DEPTH: usize = 16;

/// The subject of a refusal.
const WORK: &str = "following the curves";

/// Reads bounded curves as segments. Curves may use others many times over, so each call takes a budget.
pub(crate) struct Curves {
    units: Units,
    /// What was made good since the caller last emptied this.
    pub repairs: Vec<Fault>,
}

/// How a curve is used by those that are made of it.
#[derive(Clone, Copy, Default)]
struct Nesting {
    depth: usize,
    /// Whether it is one of several segments of a composite curve.
    has_neighbours: bool,
}

impl Curves {
    pub fn new(model: &Model) -> Self {
        Self { units: Units::of(model), repairs: Vec::new() }
    }

    /// The unit of the plane angles of a curve or a profile. One whose definition is broken counts as the radian.
    pub fn radians_per_unit(&self, instance: Instance<'_>) -> f64 {
        self.units.si_factor(instance, PLANE_ANGLE).unwrap_or(1.0)
    }

    /// The segments of a curve, of which there is at least one. They need not join.
    pub fn segments(&mut self, curve: Instance<'_>, budget: &Budget) -> Outcome<Vec<Segment>> {
        self.nested(curve, Nesting::default(), budget)
    }

    /// How far the parameter of a curve runs on one of its segments. `None` where IFC does not say, as for the
    /// arc of an indexed curve.
    pub fn parametric_length(&self, curve: Instance<'_>, segment: &Segment) -> Option<f64> {
        let (basis, _) = untrimmed(curve);
        match &segment.curve {
            None if matches!(curve.type_name(), "IfcPolyline" | "IfcIndexedPolyCurve") => Some(1.0),
            None => {
                Some(segment.ends[0].distance(segment.ends[1]) / number(basis.follow("Dir")?, "Magnitude")?)
            }
            Some(arc) if basis.is_a("IfcConic") => {
                Some((arc.to - arc.from).abs() / self.radians_per_unit(basis))
            }
            Some(spline) => basis.is_a("IfcBSplineCurve").then(|| (spline.to - spline.from).abs()),
        }
    }

    /// Only a curve with neighbours may come to nothing.
    fn nested(&mut self, curve: Instance<'_>, nesting: Nesting, budget: &Budget) -> Outcome<Vec<Segment>> {
        if nesting.depth == MAX_DEPTH {
            let message = "the curve is part of itself, or nests more than 16 deep";
            return Err(Fault::new(Code::Cycle, curve, message));
        }
        spend(budget, 1, WORK, curve)?;

        let segments = if curve.is_a("IfcTrimmedCurve") {
            self.trimmed(curve, nesting, budget)?
        } else if curve.is_a("IfcCompositeCurve") {
            self.composite(curve, nesting, budget)?
        } else {
            elementary(curve, budget)?
        };
        if segments.is_empty() && !nesting.has_neighbours {
            return Err(undefined(curve));
        }
        Ok(segments)
    }

    fn composite(&mut self, curve: Instance<'_>, nesting: Nesting, budget: &Budget) -> Outcome<Vec<Segment>> {
        let has_several = members(curve, "Segments").nth(1).is_some();
        let inner =
            Nesting { depth: nesting.depth + 1, has_neighbours: nesting.has_neighbours || has_several };

        let mut joined = Vec::new();
        let mut joined_count = 0;
        for member in members(curve, "Segments") {
            let member = member.ok_or_else(|| undefined(curve))?;
            if !member.is_a("IfcCompositeCurveSegment") {
                return Err(Fault::unsupported(member));
            }
            let mut next = self.nested(required(member, "ParentCurve")?, inner, budget)?;
            if next.is_empty() {
                continue;
            }
            spend(budget, next.len(), WORK, curve)?;
            if !is_forward(member, "SameSense") {
                next = segment::reversed(&next);
            }

            // Exporters get `SameSense` wrong, and the ends tell.
            if joined_count == 1 && is_backward_before(ends(&joined), ends(&next)) {
                joined = segment::reversed(&joined);
            }
            if joined_count > 0 && is_backward_after(ends(&joined)[1], ends(&next)) {
                next = segment::reversed(&next);
            }
            joined.extend(next);
            joined_count += 1;
        }
        Ok(joined)
    }
}

/// An end meets a neighbour if it is this much nearer to it than the other end is.
const MUCH_NEARER: f64 = 1e-3;

/// Whether the first segment meets the second with its start.
fn is_backward_before([start, end]: [Vector; 2], second: [Vector; 2]) -> bool {
    let gap = |point: Vector| point.distance(second[0]).min(point.distance(second[1]));
    gap(start) < MUCH_NEARER * gap(end)
}

/// Whether a segment meets the end of the one before with its own end.
fn is_backward_after(joint: Vector, [start, end]: [Vector; 2]) -> bool {
    joint.distance(end) < MUCH_NEARER * joint.distance(start)
}

/// The segments of a curve that is not made of other curves.
fn elementary(curve: Instance<'_>, budget: &Budget) -> Outcome<Vec<Segment>> {
    // Paying first, by the lists that it states, also charges for a curve that turns out to be broken.
    spend(budget, stated_size(curve), WORK, curve)?;

    let segments = match curve.type_name() {
        "IfcPolyline" => curve.get("Points").and_then(axes::points).map(|points| polyline(&points)),
        "IfcLine" => line(curve).map(into_segments),
        "IfcIndexedPolyCurve" => IndexedCurve::read(curve).and_then(|indexed| indexed.to_segments()),
        _ if curve.is_a("IfcConic") || curve.is_a("IfcBSplineCurve") => whole(curve).map(into_segments),
        _ => return Err(Fault::unsupported(curve)),
    };
    segments.filter(|segments| !segments.is_empty()).ok_or_else(|| undefined(curve))
}

/// About how many points it takes to read a curve that is not made of others.
pub(crate) fn stated_size(curve: Instance<'_>) -> usize {
    let len = |owner: Instance<'_>, attribute| list(owner, attribute).map(|list| list.len());
    if !curve.is_a("IfcIndexedPolyCurve") {
        let control_points = len(curve, "ControlPointsList").max(len(curve, "Knots"));
        return len(curve, "Points").or(control_points).unwrap_or(0);
    }
    match list(curve, "Segments") {
        Some(segments) => segments.iter().map(|each| each.as_list().map_or(1, |list| list.len())).sum(),
        None => curve.follow("Points").and_then(|list| len(list, "CoordList")).unwrap_or(0),
    }
}

fn into_segments(curve: Curve) -> Vec<Segment> {
    let breaks = curve.breaks();
    match curve {
        Curve::Polyline(points) => polyline(&points),
        Curve::Spline(ref spline) if spline.degree == 1 => {
            let corners: Vec<_> = breaks.iter().map(|&knot| curve.point_at(knot)).collect();
            polyline(&corners)
        }
        _ => vec![Segment::on(Rc::new(curve), breaks[0], breaks[breaks.len() - 1])],
    }
}

fn undefined(curve: Instance<'_>) -> Fault {
    Fault::broken(curve, "its points and numbers define no curve")
}
