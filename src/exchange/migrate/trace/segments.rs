//! The curve segments of IFC4X3. Each is a stretch of a parent curve, moved so that it starts at its placement.

use super::{Station, follow, number, steps_for};
use crate::{
    Instance, Value,
    topology::geometry::{Transform, add, distance, dot, reals, scale, sub, unit},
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

pub(super) fn stations(curve: Instance<'_>, radians_per_unit: f64) -> Option<Vec<Station>> {
    let mut stations = Vec::new();
    for segment in curve.follow_all("Segments") {
        add_segment(&mut stations, segment, radians_per_unit)?;
    }
    Some(stations)
}

fn add_segment(stations: &mut Vec<Station>, segment: Instance<'_>, radians_per_unit: f64) -> Option<()> {
    let (frame, parent) =
        (Transform::from_axes(segment.follow("Placement")?)?, segment.follow("ParentCurve")?);
    let (start, length) = (number(segment, "SegmentStart")?, number(segment, "SegmentLength")?);
    let is_parameter = match segment.get("SegmentLength") {
        Some(Value::Typed(typed)) => typed.type_name() == "IfcParameterValue",
        _ => false,
    };

    match parent.type_name() {
        _ if length == 0.0 => {}
        "IfcLine" => {
            let pace = if is_parameter { number(parent.follow("Dir")?, "Magnitude")? } else { 1.0 };
            follow(stations, &frame, (length * pace).abs(), |_| 0.0);
        }
        "IfcPolyline" if !is_parameter && parent.follow_all("Points").count() == 2 => {
            follow(stations, &frame, length.abs(), |_| 0.0);
        }
        "IfcCircle" => {
            let radius = number(parent, "Radius")?;
            let pace = if is_parameter { radius * radians_per_unit } else { 1.0 };
            follow(stations, &frame, (length * pace).abs(), |_| length.signum() / radius);
        }
        "IfcPolynomialCurve" => polynomial(stations, &frame, parent, start, length)?,
        _ if parent.is_a("IfcSpiral") => {
            // A clothoid's parameter counts multiples of its constant times the root of pi.
            let constant = number(parent, "ClothoidConstant").filter(|_| is_parameter);
            let pace = constant.map_or(1.0, |constant| constant.abs() * PI.sqrt());
            let (start, sense, length) = (start * pace, length.signum(), (length * pace).abs());

            let curvature = spiral(parent, length);
            follow(stations, &frame, length, |along| sense * curvature(start + sense * along));
        }
        _ => return None,
    }
    Some(())
}

/// The curvature at each distance from a spiral's origin. Sine and cosine terms span the segment's `length`.
fn spiral(spiral: Instance<'_>, length: f64) -> impl Fn(f64) -> f64 {
    let term = |name| number(spiral, name).filter(|term| *term != 0.0);
    let mut terms = TERMS.map(term);
    terms[1] = terms[1].or(term("ClothoidConstant"));
    let (sine, cosine) = (term("SineTerm"), term("CosineTerm"));

    move |along| {
        let powers =
            (0..).zip(terms).filter_map(|(power, term)| Some((along / term?.abs()).powi(power) / term?));
        let waves = sine.map_or(0.0, |term| (TAU * along / length).sin() / term)
            + cosine.map_or(0.0, |term| (PI * along / length).cos() / term);
        powers.sum::<f64>() + waves
    }
}

/// Follows a plane polynomial curve from the parameter `start`, until it has covered `length`.
fn polynomial(
    stations: &mut Vec<Station>,
    frame: &Transform,
    curve: Instance<'_>,
    start: f64,
    length: f64,
) -> Option<()> {
    let coefficients = [reals(curve.get("CoefficientsX")?)?, reals(curve.get("CoefficientsY")?)?];
    let at = |parameter: f64| {
        let horner =
            |(value, slope), coefficient: &f64| (value * parameter + coefficient, slope * parameter + value);
        let [x, y] = coefficients.each_ref().map(|all| all.iter().rev().fold((0.0, 0.0), horner));
        ([x.0, y.0, 0.0], scale([x.1, y.1, 0.0], length.signum()))
    };
    let pace = |parameter| length.signum() / distance(at(parameter).1, [0.0; 3]);

    let (origin, first_tangent) = (at(start).0, unit(at(start).1)?);
    let left = [-first_tangent[1], first_tangent[0], 0.0];
    let turned = |vector| {
        add(scale(frame.axes[0], dot(vector, first_tangent)), scale(frame.axes[1], dot(vector, left)))
    };

    // A parabola turns most at its vertex, so it gets more steps than an arc would.
    let last_tangent = unit(at(start + length.abs() * pace(start)).1)?;
    let steps = steps_for(3.0 * distance(first_tangent, last_tangent)).max(8);
    let step = length.abs() / steps as f64;

    let first = stations.last().map_or(0.0, |last| last.along);
    let mut parameter = start;
    for index in 0..=steps {
        let (point, tangent) = at(parameter);
        let point = add(frame.origin, turned(sub(point, origin)));
        stations.push(Station { along: first + index as f64 * step, point, tangent: turned(unit(tangent)?) });

        parameter += step * pace(parameter + step / 2.0 * pace(parameter));
    }
    Some(())
}
