//! The curve segments of IFC4X3. Each is a stretch of a parent curve, moved so that it starts at its placement.

use super::{Alignments, Measure, WORK, undefined, unsupported};
use crate::{
    Instance,
    diagnostic::Budget,
    geometry::{
        Transform, Vector, polynomial::Polynomial, smooth_curve::SmoothCurve, spiral::Spiral, trace::Trace,
    },
    semantics::{
        attributes::{list, number},
        axes,
        fault::{Fault, Outcome, required, spend},
    },
};
use std::f64::consts::{PI, TAU};

/// The terms of a spiral, by the power of the distance that each adds to the curvature.
const TERMS: [&str; 8] = [
    "ConstantTerm",
    "LinearTerm",
    "QuadraticTerm",
    "CubicTerm",
    "QuarticTerm",
    "QuinticTerm",
    "SexticTerm",
    "SepticTerm",
];

/// The most coefficients of a polynomial curve. Alignments need four.
const MAX_COEFFICIENTS: usize = 16;

/// The stretch of its parent curve that a segment takes. A negative length runs against the parent.
#[derive(Clone, Copy)]
struct Stretch {
    start: Measure,
    length: Measure,
}

impl Alignments {
    pub(super) fn curve_segment(
        &mut self,
        segment: Instance<'_>,
        depth: usize,
        budget: &Budget,
    ) -> Outcome<Trace> {
        let measure = |name| segment.get(name).and_then(Measure::read).ok_or_else(|| undefined(segment));
        let stretch = Stretch { start: measure("SegmentStart")?, length: measure("SegmentLength")? };
        if stretch.length.value() == 0.0 {
            return Ok(Trace::EMPTY);
        }
        let frame = axes::frame(required(segment, "Placement")?).ok_or_else(|| undefined(segment))?;
        let parent = required(segment, "ParentCurve")?;

        let trace = if parent.is_a("IfcPolynomialCurve") {
            self.polynomial(parent, stretch, budget)?
        } else if let Some(pace) = self.length_per_parameter(parent) {
            self.spiral(parent, stretch, pace, budget)?
        } else {
            self.part_of(parent, stretch, depth, budget)?
        };
        let trace = match stretch.length {
            Measure::Length(_) => trace.parametrised_by_length(),
            Measure::Parameter(length) => trace.with_parametric_length(Some(length.abs())),
        };
        trace.starting_at(frame).filter(Trace::is_finite).ok_or_else(|| undefined(segment))
    }

    /// The length that one unit of the parameter covers, on the curves that are given by their curvature.
    fn length_per_parameter(&self, curve: Instance<'_>) -> Option<f64> {
        match curve.type_name() {
            "IfcLine" => number(curve.follow("Dir")?, "Magnitude"),
            // Exporters use a polyline of one side for a line, whatever the length of the segment.
            "IfcPolyline" if list(curve, "Points")?.len() == 2 => {
                let ends = axes::points(curve.get("Points")?)?;
                Some(ends[0].distance(ends[1]))
            }
            "IfcCircle" => Some(number(curve, "Radius")? * self.curves.radians_per_unit(curve)),
            "IfcClothoid" => Some(number(curve, "ClothoidConstant")?.abs() * PI.sqrt()),
            _ => curve.is_a("IfcSpiral").then_some(1.0),
        }
    }

    /// A stretch of a line, a circle or a spiral.
    fn spiral(&self, parent: Instance<'_>, stretch: Stretch, pace: f64, budget: &Budget) -> Outcome<Trace> {
        let [start, length] = [stretch.start, stretch.length].map(|measure| match measure {
            Measure::Length(length) => length,
            Measure::Parameter(parameter) => parameter * pace,
        });
        let (sense, length) = (length.signum(), length.abs());

        let parent_curvature = curvature(parent, length);
        let curvature = |distance: f64| sense * parent_curvature(start + sense * distance);
        self.trace_spiral(&Spiral { length, curvature: &curvature }, parent, budget)
    }

    fn polynomial(&self, parent: Instance<'_>, stretch: Stretch, budget: &Budget) -> Outcome<Trace> {
        let polynomial = plane_polynomial(parent).ok_or_else(|| unsupported(parent))?;
        let after = |from: f64, measure| match measure {
            Measure::Length(length) => {
                polynomial.parameter_after(from, length).ok_or_else(|| undefined(parent))
            }
            Measure::Parameter(parameter) => Ok(from + parameter),
        };

        let from = after(0.0, stretch.start)?;
        let curve = SmoothCurve { at: &|t| polynomial.at(t), from, to: after(from, stretch.length)? };
        self.trace_smooth(&curve, parent, budget)
    }

    /// A stretch of any other curve in plan.
    fn part_of(
        &mut self,
        parent: Instance<'_>,
        stretch: Stretch,
        depth: usize,
        budget: &Budget,
    ) -> Outcome<Trace> {
        let whole = self.trace(parent, depth + 1, budget)?;
        spend(budget, whole.station_count(), WORK, parent)?;
        if whole.level(self.tolerance).is_none() {
            return Err(unsupported(parent));
        }

        let first_parameter = super::first_parameter(parent);
        let from = match stretch.start {
            Measure::Length(length) => Some(length),
            Measure::Parameter(parameter) => whole.distance_at(parameter - first_parameter),
        };
        let to = from.and_then(|from| match (stretch.start, stretch.length) {
            (_, Measure::Length(length)) => Some(from + length),
            (Measure::Parameter(start), Measure::Parameter(length)) => {
                whole.distance_at(start + length - first_parameter)
            }
            (Measure::Length(_), Measure::Parameter(length)) => {
                whole.distance_at(whole.parameter_at(from)? + length)
            }
        });

        let slack = self.tolerance.slack(whole.length());
        let on_parent = |distance: &f64| (-slack..=whole.length() + slack).contains(distance);
        match (from.filter(on_parent), to.filter(on_parent)) {
            (Some(from), Some(to)) => Ok(whole.between(from, to, self.tolerance)),
            _ => Err(Fault::broken(parent, "a segment lies beyond the ends of its parent curve")),
        }
    }
}

/// The curvature at each distance from a curve's origin. Sine and cosine terms span the segment's `length`.
fn curvature(curve: Instance<'_>, length: f64) -> impl Fn(f64) -> f64 + use<> {
    let term = |name| number(curve, name).filter(|term| *term != 0.0);
    let mut terms = TERMS.map(term);
    terms[0] = terms[0].or(number(curve, "Radius"));
    terms[1] = terms[1].or(term("ClothoidConstant"));
    let (sine, cosine) = (term("SineTerm"), term("CosineTerm"));

    move |distance| {
        let mut sum = 0.0;
        for (power, term) in (0..).zip(terms) {
            sum += term.map_or(0.0, |term| (distance / term.abs()).powi(power) / term);
        }
        sum += sine.map_or(0.0, |term| (TAU * distance / length).sin() / term);
        sum + cosine.map_or(0.0, |term| (PI * distance / length).cos() / term)
    }
}

fn plane_polynomial(curve: Instance<'_>) -> Option<Polynomial> {
    let mut coefficients = Vec::new();
    for (name, axis) in
        [("CoefficientsX", Vector::X), ("CoefficientsY", Vector::Y), ("CoefficientsZ", Vector::Z)]
    {
        let Some(stated) = list(curve, name) else { continue };
        if stated.len() > MAX_COEFFICIENTS {
            return None;
        }
        coefficients.resize(coefficients.len().max(stated.len()), Vector::ZERO);
        for (coefficient, value) in coefficients.iter_mut().zip(stated) {
            *coefficient += axis * value.as_f64()?;
        }
    }
    let is_plane = coefficients.iter().skip(1).all(|coefficient| coefficient.z == 0.0);
    is_plane.then_some(Polynomial { coefficients })
}

/// Whether a segment of an IfcSegmentedReferenceCurve neither lifts nor tilts the base curve.
pub(super) fn is_level_cant(segment: Instance<'_>) -> bool {
    let is_constant = segment.follow("ParentCurve").is_some_and(|parent| parent.is_a("IfcLine"));
    let is_level = |frame: Transform| {
        frame.axes == Transform::IDENTITY.axes && frame.origin.perpendicular_to(Vector::X) == Vector::ZERO
    };
    is_constant && segment.follow("Placement").and_then(axes::frame).is_some_and(is_level)
}

/// Whether the parent of a segment is stated with three coordinates.
pub(super) fn has_3d_parent(segment: Instance<'_>) -> bool {
    let Some(parent) = segment.follow("ParentCurve") else { return false };
    let location = parent.follow("Position").and_then(|position| position.follow("Location"));
    let point = location.or(parent.follow("Pnt")).or(parent.follow_all("Points").next());
    point.is_some_and(|point| point.is_a("IfcCartesianPoint") && !axes::is_2d(point))
}
