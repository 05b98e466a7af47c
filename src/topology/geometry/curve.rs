//! The curves that edges lie on: their points, and where on one a vertex is.

use super::{Span, Transform, add, cross, distance, dot, lerp, norm, scale, spline::Spline, sub};
use crate::{
    Instance,
    topology::{Point, geometry},
};
use std::f64::consts::TAU;

/// A vertex further from its curve than this share of the curve's size is not on it.
pub(in crate::topology) const ON_CURVE: f64 = 1e-2;

/// Ends nearer than this share of the curve's size are one point.
const COINCIDENT: f64 = 1e-7;

#[derive(Clone)]
pub(in crate::topology) enum Curve {
    /// The parameter counts corners.
    Polyline(Vec<Point>),
    /// A circle or ellipse. The parameter is the angle. Until it is [`upright`](Self::upright), the axes may be skew.
    Conic {
        frame: Transform,
        radii: [f64; 2],
    },
    Spline(Spline),
}

/// The curve under any trimming, and whether it runs the same way. An edge's vertices trim it anyway.
pub(in crate::topology) fn basis(mut curve: Instance<'_>) -> (Instance<'_>, bool) {
    let mut agrees = true;
    // The bound ends a cycle.
    for _ in 0..16 {
        let trimmed = curve.is_a("IfcTrimmedCurve").then(|| curve.follow("BasisCurve")).flatten();
        let Some(under) = trimmed.or_else(|| curve.follow("Curve3D")) else { break };
        agrees ^= curve.get("SenseAgreement").and_then(|sense| sense.as_bool()) == Some(false);
        curve = under;
    }
    (curve, agrees)
}

impl Curve {
    pub fn read(curve: Instance<'_>) -> Option<Self> {
        let number = |name| curve.get(name)?.as_f64();
        if curve.is_a("IfcPolyline") {
            geometry::points(curve.get("Points")?).filter(|corners| corners.len() > 1).map(Self::Polyline)
        } else if curve.is_a("IfcConic") {
            let radii =
                [number("Radius").or(number("SemiAxis1"))?, number("Radius").or(number("SemiAxis2"))?];
            radii
                .iter()
                .all(|&radius| radius >= 0.0)
                .then_some(Self::Conic { frame: Transform::from_axes(curve.follow("Position")?)?, radii })
        } else {
            curve.is_a("IfcBSplineCurve").then(|| Spline::read(curve))?.map(Self::Spline)
        }
    }

    /// The first step of an IfcLine. It tells where the line runs, and no edge is measured by it.
    pub fn read_line(line: Instance<'_>) -> Option<Self> {
        let (start, vector) = (geometry::cartesian(line.follow("Pnt")?)?.0, line.follow("Dir")?);
        let step = scale(geometry::direction(vector, "Orientation")?, vector.get("Magnitude")?.as_f64()?);
        Some(Self::Polyline(vec![start, add(start, step)]))
    }

    /// The straight steps that draw the stretch between two parameters: 64 to a turn, and 8 to a B-spline's piece.
    pub fn steps(&self, from: f64, to: f64) -> usize {
        let (low, high) = (from.min(to), from.max(to));
        match self {
            Self::Conic { .. } => (((high - low) / TAU * 64.0 - 1e-6).ceil() as usize).clamp(2, 64),
            _ => 8 * (2 + self.breaks().iter().filter(|&&t| low < t && t < high).count()),
        }
    }

    /// The parameters between which the curve is smooth, from its start to its end.
    pub fn breaks(&self) -> Vec<f64> {
        match self {
            Self::Polyline(corners) => (0..corners.len()).map(|corner| corner as f64).collect(),
            Self::Conic { .. } => (0..=4).map(|quarter| f64::from(quarter) * TAU / 4.0).collect(),
            Self::Spline(spline) => spline.breaks(),
        }
    }

    /// The point and its derivative.
    pub fn at(&self, t: f64) -> [Point; 2] {
        match self {
            Self::Polyline(corners) => {
                let side = (t as usize).min(corners.len() - 2);
                [
                    lerp(corners[side], corners[side + 1], t - side as f64),
                    sub(corners[side + 1], corners[side]),
                ]
            }
            Self::Conic { frame, radii: [a, b] } => {
                let (sin, cos) = t.sin_cos();
                [frame.apply([a * cos, b * sin, 0.0]), frame.turn([-a * sin, b * cos, 0.0])]
            }
            Self::Spline(spline) => spline.at(t),
        }
    }

    pub fn size(&self) -> f64 {
        let reach = |points: &[Point]| {
            points
                .iter()
                .map(|&point| distance(point, points[0]))
                .map(f64::abs)
                .max_by(f64::total_cmp)
                .unwrap_or(0.0)
        };
        match self {
            Self::Polyline(corners) => reach(corners),
            Self::Conic { radii, .. } => radii[0].max(radii[1]),
            Self::Spline(spline) => reach(&spline.points),
        }
    }

    pub fn is_finite(&self) -> bool {
        self.size().is_finite()
    }

    /// Its image under an affine map, with the same parameter.
    pub fn mapped(&self, map: &Transform) -> Self {
        let mut image = self.clone();
        match &mut image {
            Self::Conic { frame, .. } => *frame = map.after(frame),
            Self::Polyline(points) | Self::Spline(Spline { points, .. }) => {
                points.iter_mut().for_each(|point| *point = map.apply(*point));
            }
        }
        image
    }

    /// The same points in the same direction, and for a conic on its principal axes.
    pub fn upright(&self) -> Self {
        let Self::Conic { frame, radii } = self else { return self.clone() };
        let [a, b] = [0, 1].map(|axis| scale(frame.axes[axis], radii[axis]));
        let is_square = dot(a, b).abs() <= 1e-12 * norm(a) * norm(b);
        let angle = if is_square { 0.0 } else { (2.0 * dot(a, b)).atan2(dot(a, a) - dot(b, b)) / 2.0 };

        let (sin, cos) = angle.sin_cos();
        let (first, second) = (add(scale(a, cos), scale(b, sin)), sub(scale(b, cos), scale(a, sin)));
        let mut radii = [norm(first), norm(second)];
        let (x, y) = (scale(first, 1.0 / radii[0]), scale(second, 1.0 / radii[1]));
        // Rounding must not make an ellipse of a circle.
        if (radii[0] - radii[1]).abs() <= 1e-12 * radii[0] {
            radii[1] = radii[0];
        }
        Self::Conic { frame: Transform { axes: [x, y, cross(x, y)], origin: frame.origin }, radii }
    }

    /// How far the parameter goes in one round, if the curve is closed.
    pub fn period(&self, breaks: &[f64]) -> Option<f64> {
        let (first, last) = (breaks[0], breaks[breaks.len() - 1]);
        (distance(self.at(first)[0], self.at(last)[0]) <= COINCIDENT * self.size()).then_some(last - first)
    }

    /// Whether a point is within `tolerance` of the curve.
    pub fn passes(&self, point: Point, tolerance: f64) -> bool {
        let breaks = self.breaks();
        let is_near = |t: f64| distance(self.at(t)[0], point) <= tolerance;
        // Most vertices are at an end, and spare the search.
        is_near(breaks[0]) || is_near(breaks[breaks.len() - 1]) || is_near(self.locate(point, &breaks))
    }

    /// The parameter of the curve's nearest point to `point`.
    pub fn locate(&self, point: Point, breaks: &[f64]) -> f64 {
        let gap = |t: f64| distance(self.at(t)[0], point);
        if let Self::Conic { frame, radii } = self {
            let ([a, b, _], offset) = (frame.axes, sub(point, frame.origin));
            let x = dot(cross(offset, b), cross(a, b)) * radii[1];
            let y = dot(cross(a, offset), cross(a, b)) * radii[0];
            return y.atan2(x).rem_euclid(TAU);
        }
        let steps = if let Self::Polyline(_) = self { 1 } else { 8 };
        let starts = breaks.windows(2).flat_map(|piece| {
            (0..steps).map(move |step| {
                let width = (piece[1] - piece[0]) / f64::from(steps);
                (piece[0] + width * f64::from(step), width)
            })
        });
        // Steps along the tangent reach the foot of the perpendicular, on a straight side at once.
        let refined = starts.map(|(low, width)| {
            let mut t = low + width / 2.0;
            for _ in 0..if steps == 1 { 1 } else { 20 } {
                let [here, tangent] = self.at(t);
                let next =
                    (t + dot(sub(point, here), tangent) / dot(tangent, tangent)).clamp(low, low + width);
                if next.is_nan() || std::mem::replace(&mut t, next) == next {
                    break;
                }
            }
            t
        });
        let ends = [breaks[0], breaks[breaks.len() - 1]];
        ends.into_iter()
            .chain(refined)
            .map(|t| (gap(t), t))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(ends[0], |(_, t)| t)
    }

    /// The stretch from one point to the other. On a closed curve `agrees` picks the way round.
    pub fn span(&self, ends: [Point; 2], agrees: bool) -> Option<Span<'_>> {
        let (breaks, size) = (self.breaks(), self.size());
        let [from, mut to] = ends.map(|end| self.locate(end, &breaks));
        if [(from, ends[0]), (to, ends[1])]
            .iter()
            .any(|&(t, end)| distance(self.at(t)[0], end) > ON_CURVE * size)
        {
            return None;
        }
        if let Some(period) = self.period(&breaks) {
            let onward = if agrees { to - from } else { from - to }.rem_euclid(period);
            let onward = if distance(ends[0], ends[1]) <= COINCIDENT * size { period } else { onward };
            to = if agrees { from + onward } else { from - onward };
        }
        Some(Span { curve: self, breaks, from, to })
    }
}
