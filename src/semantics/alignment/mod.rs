//! What a distance along a curve means, and where the curves of alignments run.

mod design;
mod ordinary;
mod position;
mod segments;
#[cfg(test)]
mod tests;

pub(crate) use design::{HorizontalSegment, VerticalSegment};
pub(crate) use position::{Measure, OFFSETS, section_axes};

use super::{
    attributes::{members, number},
    curves::{self, Curves, MAX_DEPTH},
    fault::{Fault, Outcome, required, spend},
    units::{LENGTH, Units},
};
use crate::{
    Code, Handle, Instance, Model,
    diagnostic::Budget,
    geometry::{
        Curve,
        centreline::{Absent, Centreline},
        smooth_curve::SmoothCurve,
        spiral::Spiral,
        trace::{PROBES, Tolerance, Trace},
    },
};
use foldhash::HashMap;
use std::rc::Rc;

/// How far a chord may stray from its curve, in metres.
const CHORD_TOLERANCE: f64 = 0.001;

/// The subject of a refusal.
pub(crate) const WORK: &str = "tracing the curves";

/// Traces each curve and each segment of one model once.
pub(crate) struct Alignments {
    pub curves: Curves,
    tolerance: Tolerance,
    basis_curves: HashMap<Handle, Outcome<Rc<BasisCurve>>>,
    traces: HashMap<Handle, Outcome<Rc<Trace>>>,
    canted: HashMap<Handle, bool>,
}

/// A curve that things are measured along.
pub(crate) struct BasisCurve {
    pub centreline: Centreline,
    /// The length that the model states for the distance zero.
    first_length: f64,
    /// Likewise, the parameter.
    first_parameter: f64,
}

impl BasisCurve {
    /// Checks that it exists all the way between two rising distances. `user` is blamed if not.
    pub fn covers(&self, start: f64, end: f64, user: Instance<'_>) -> Outcome<()> {
        self.centreline.covers(start, end).map_err(|absent| match absent {
            Absent::BeyondEnds => Fault::broken(user, "a distance lies beyond the ends of its curve"),
            Absent::InGap => Fault::broken(user, "there is a gap between the segments of the curve"),
        })
    }

    /// The curve's own parameter at a distance, if it has one.
    pub fn parameter_at(&self, distance: f64) -> Option<f64> {
        Some(self.first_parameter + self.centreline.plan().parameter_at(distance)?)
    }
}

/// Whether it is a curve that only the releases with alignments have.
pub(crate) fn is_alignment_curve(curve: Instance<'_>) -> bool {
    has_heights_or_cant(curve) || has_curve_segments(curve)
}

fn has_heights_or_cant(curve: Instance<'_>) -> bool {
    matches!(curve.type_name(), "IfcAlignmentCurve" | "IfcGradientCurve" | "IfcSegmentedReferenceCurve")
}

fn has_curve_segments(curve: Instance<'_>) -> bool {
    curve.is_a("IfcCompositeCurve")
        && curve.follow_all("Segments").any(|member| member.is_a("IfcCurveSegment"))
}

/// The curve that cant is laid on, or else the curve itself.
fn without_cant(curve: Instance<'_>) -> Outcome<Instance<'_>> {
    if curve.is_a("IfcSegmentedReferenceCurve") { required(curve, "BaseCurve") } else { Ok(curve) }
}

impl Alignments {
    pub fn new(model: &Model) -> Self {
        let metres_per_unit = Units::of(model).get(LENGTH).and_then(|unit| unit.factor());
        Self {
            curves: Curves::new(model),
            tolerance: Tolerance { chord: CHORD_TOLERANCE / metres_per_unit.unwrap_or(1.0).abs() },
            basis_curves: HashMap::default(),
            traces: HashMap::default(),
            canted: HashMap::default(),
        }
    }

    /// Where a curve runs, without any [cant](Self::has_cant).
    pub fn basis_curve(&mut self, curve: Instance<'_>, budget: &Budget) -> Outcome<Rc<BasisCurve>> {
        let curve = without_cant(curve)?;
        if let Some(known) = self.basis_curves.get(&curve.handle()) {
            return known.clone();
        }
        let outcome = self.read_basis_curve(curve, budget).map(Rc::new);
        self.basis_curves.insert(curve.handle(), outcome.clone());
        outcome
    }

    /// Whether cant lifts or tilts any part of a curve.
    pub fn has_cant(&mut self, curve: Instance<'_>) -> bool {
        let is_canted = || curve.follow_all("Segments").any(|segment| !segments::is_level_cant(segment));
        curve.is_a("IfcSegmentedReferenceCurve")
            && *self.canted.entry(curve.handle()).or_insert_with(is_canted)
    }

    /// How many coordinates the points of an [alignment curve](is_alignment_curve) have.
    pub fn dimension(&self, curve: Instance<'_>, basis: &BasisCurve) -> usize {
        let curve = without_cant(curve).unwrap_or(curve);
        let is_2d = match curve.type_name() {
            "IfcAlignmentCurve" => curve.follow("Vertical").is_none(),
            "IfcGradientCurve" => false,
            _ => {
                let height = basis.centreline.plan().level(self.tolerance);
                height == Some(0.0) && !curve.follow_all("Segments").take(1).any(segments::has_3d_parent)
            }
        };
        if is_2d { 2 } else { 3 }
    }

    fn read_basis_curve(&mut self, curve: Instance<'_>, budget: &Budget) -> Outcome<BasisCurve> {
        let (plan, profile) = match curve.type_name() {
            "IfcGradientCurve" => {
                let plan = self.trace(required(curve, "BaseCurve")?, 0, budget)?;
                (plan, Some(self.segments(curve, 0, budget)?))
            }
            "IfcAlignmentCurve" => {
                let plan = self.trace(required(curve, "Horizontal")?, 0, budget)?;
                let profile = curve.follow("Vertical").map(|vertical| self.segments(vertical, 0, budget));
                (plan, profile.transpose()?)
            }
            _ => (self.trace(curve, 0, budget)?, None),
        };
        let heights: usize = profile.iter().flatten().map(|segment| segment.station_count()).sum();
        spend(budget, plan.station_count() + heights, WORK, curve)?;

        let mut centreline =
            Centreline::new(Rc::clone(&plan), self.tolerance).ok_or_else(|| undefined(curve))?;
        let mut first_length = 0.0;
        if let Some(profile) = profile {
            let is_line = curve.follow("BaseCurve").is_some_and(|base| base.is_a("IfcLine"));
            if is_line || plan.level(self.tolerance).is_none() {
                return Err(Fault::broken(curve, "its base is no bounded curve in plan"));
            }
            first_length = first_station(curve, plan.length());
            centreline = centreline.with_profile(&profile, first_length).ok_or_else(|| undefined(curve))?;
        } else if curve.is_a("IfcLine") {
            centreline = centreline.unbounded();
        }

        let first_parameter = first_length + first_parameter(curve);
        Ok(BasisCurve { centreline, first_length, first_parameter })
    }

    /// Traces a curve without heights of its own, a horizontal layout, or a segment of any kind.
    fn trace(&mut self, item: Instance<'_>, depth: usize, budget: &Budget) -> Outcome<Rc<Trace>> {
        if let Some(known) = self.traces.get(&item.handle()) {
            return known.clone();
        }
        if depth >= MAX_DEPTH {
            return Err(Fault::new(Code::Cycle, item, "the curve is part of itself, or nests too deeply"));
        }

        let outcome = if has_heights_or_cant(item) {
            Err(unsupported(item))
        } else if item.is_a("IfcAlignment2DHorizontal") || has_curve_segments(item) {
            self.joined(item, depth, budget)
        } else if item.is_a("IfcCurveSegment") {
            self.curve_segment(item, depth, budget)
        } else if item.is_a("IfcCompositeCurveSegment") {
            self.composite_curve_segment(item, depth, budget)
        } else if item.is_a("IfcAlignment2DHorizontalSegment") {
            self.horizontal_segment(item, budget)
        } else if item.is_a("IfcAlignment2DVerticalSegment") {
            self.vertical_segment(item, budget)
        } else {
            self.ordinary(item, budget)
        };
        let outcome = outcome.map(Rc::new);
        self.traces.insert(item.handle(), outcome.clone());
        outcome
    }

    fn segments(&mut self, curve: Instance<'_>, depth: usize, budget: &Budget) -> Outcome<Vec<Rc<Trace>>> {
        let mut traces = Vec::new();
        for segment in members(curve, "Segments") {
            spend(budget, 1, WORK, curve)?;
            traces.push(self.trace(segment.ok_or_else(|| undefined(curve))?, depth + 1, budget)?);
        }
        Ok(traces)
    }

    fn joined(&mut self, curve: Instance<'_>, depth: usize, budget: &Budget) -> Outcome<Trace> {
        let segments = self.segments(curve, depth, budget)?;
        spend(budget, segments.iter().map(|segment| segment.station_count()).sum(), WORK, curve)?;

        let mut joined = Trace::EMPTY;
        for segment in &segments {
            joined.append(segment);
        }
        Ok(joined)
    }

    fn trace_spiral(&self, spiral: &Spiral<'_>, owner: Instance<'_>, budget: &Budget) -> Outcome<Trace> {
        let chords = spiral.chord_count(self.tolerance).ok_or_else(|| undefined(owner))?;
        spend(budget, chords, WORK, owner)?;
        Ok(spiral.trace(chords))
    }

    fn trace_smooth(&self, curve: &SmoothCurve<'_>, owner: Instance<'_>, budget: &Budget) -> Outcome<Trace> {
        let chords = curve.chord_count(self.tolerance).ok_or_else(|| undefined(owner))?;
        spend(budget, chords.max(PROBES), WORK, owner)?;
        curve.trace(chords).ok_or_else(|| undefined(owner))
    }
}

/// The length that an IfcAlignmentCurve starts with. Some exporters count from the `StartDistAlong` of the plan and
/// others from zero, so the count that puts more of the profile over the plan is taken.
fn first_station(curve: Instance<'_>, length: f64) -> f64 {
    let stated = curve.follow("Horizontal").and_then(|plan| number(plan, "StartDistAlong"));
    let (Some(stated), Some(vertical)) = (stated, curve.follow("Vertical")) else { return 0.0 };

    let overlap = |origin: f64| -> f64 {
        let segments = vertical.follow_all("Segments").filter_map(VerticalSegment::read);
        let shared = |segment: VerticalSegment| {
            (segment.start + segment.length).min(origin + length) - segment.start.max(origin)
        };
        segments.map(|segment| shared(segment).max(0.0)).sum()
    };
    if overlap(stated) > overlap(0.0) { stated } else { 0.0 }
}

/// The parameter at a curve's start, which is zero but for a B-spline.
fn first_parameter(curve: Instance<'_>) -> f64 {
    match curve.is_a("IfcBSplineCurve").then(|| curves::whole(curve)) {
        Some(Some(Curve::Spline(spline))) => spline.knots[spline.degree],
        _ => 0.0,
    }
}

fn undefined(curve: Instance<'_>) -> Fault {
    Fault::broken(curve, "its points and numbers define no curve")
}

fn unsupported(curve: Instance<'_>) -> Fault {
    let message = format!("an {} is a kind of curve that is not followed here", curve.type_name());
    Fault::new(Code::LeftOut, curve, message)
}
