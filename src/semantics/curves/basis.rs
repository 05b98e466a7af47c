//! Curves that are not made of other curves.

use super::MAX_DEPTH;
use crate::{
    Instance,
    geometry::{Curve, Spline},
    semantics::{
        attributes::{integer, is_forward, number},
        axes::{self, reals},
    },
};
use std::iter::repeat_n;

/// The curve under any IfcTrimmedCurve and IfcSurfaceCurve, and whether it runs the same way.
pub(crate) fn untrimmed(mut curve: Instance<'_>) -> (Instance<'_>, bool) {
    let mut same_sense = true;
    for _ in 0..MAX_DEPTH {
        let attribute = if curve.is_a("IfcTrimmedCurve") { "BasisCurve" } else { "Curve3D" };
        let Some(basis) = curve.follow(attribute) else { break };
        same_sense ^= !is_forward(curve, "SenseAgreement");
        curve = basis;
    }
    (curve, same_sense)
}

/// A whole polyline, conic or B-spline. Any other curve, and one whose numbers define none, is `None`.
pub(crate) fn whole(curve: Instance<'_>) -> Option<Curve> {
    if curve.is_a("IfcPolyline") {
        let corners = axes::points(curve.get("Points")?)?;
        (corners.len() > 1).then_some(Curve::Polyline(corners))
    } else if curve.is_a("IfcConic") {
        conic(curve)
    } else if curve.is_a("IfcBSplineCurve") {
        spline(curve).map(Curve::Spline)
    } else {
        None
    }
}

/// An IfcLine from its parameter 0 to its parameter 1.
pub(crate) fn line(line: Instance<'_>) -> Option<Curve> {
    let (start, vector) = (axes::point(line.follow("Pnt")?)?, line.follow("Dir")?);
    let step = axes::direction(vector, "Orientation")? * number(vector, "Magnitude")?;
    Some(Curve::Polyline(vec![start, start + step]))
}

fn conic(conic: Instance<'_>) -> Option<Curve> {
    let radii = match number(conic, "Radius") {
        Some(radius) => [radius; 2],
        None => [number(conic, "SemiAxis1")?, number(conic, "SemiAxis2")?],
    };
    let frame = axes::frame(conic.follow("Position")?)?;
    (radii[0] >= 0.0 && radii[1] >= 0.0).then_some(Curve::Conic { frame, radii })
}

fn spline(curve: Instance<'_>) -> Option<Spline> {
    let points = axes::points(curve.get("ControlPointsList")?)?;
    let degree = usize::try_from(integer(curve, "Degree")?).ok()?;
    if !(1..=Spline::MAX_DEGREE).contains(&degree) {
        return None;
    }
    let weights = match curve.get("WeightsData") {
        Some(weights) => reals(weights)?,
        None => vec![1.0; points.len()],
    };

    let mut knots = Vec::new();
    if curve.is_a("IfcBezierCurve") {
        // IFC2X3's piecewise Bézier curve implies its knots.
        let pieces = points.len().saturating_sub(1) / degree;
        for knot in 0..=pieces {
            let is_end = knot == 0 || knot == pieces;
            knots.extend(repeat_n(knot as f64, degree + usize::from(is_end)));
        }
    } else {
        let (values, multiplicities) =
            (reals(curve.get("Knots")?)?, reals(curve.get("KnotMultiplicities")?)?);
        for (knot, multiplicity) in values.into_iter().zip(multiplicities) {
            if multiplicity as usize > points.len() + degree + 1 - knots.len() {
                return None;
            }
            knots.extend(repeat_n(knot, multiplicity as usize));
        }
    }
    Spline::new(degree, points, weights, knots)
}
