//! The curves that edges lie on: where on one a vertex is, and how long the stretch between two.

use super::{
    Point,
    geometry::{self, Transform, distance, dot, lerp, sub},
    spline::Spline,
};
use crate::Instance;
use std::f64::consts::TAU;

/// A vertex further from its curve than this share of the curve's size is not on it.
const ON_CURVE: f64 = 1e-2;
/// Ends nearer than this share of the curve's size are one point.
const COINCIDENT: f64 = 1e-7;

#[derive(Clone)]
pub(super) enum Curve {
    /// The parameter counts corners.
    Polyline(Vec<Point>),
    /// A circle or ellipse. The parameter is the angle.
    Conic {
        frame: Transform,
        radii: [f64; 2],
    },
    Spline(Spline),
}

/// The curve under any trimming, and whether it runs the same way. An edge's vertices trim it anyway.
pub(super) fn basis(mut curve: Instance<'_>) -> (Instance<'_>, bool) {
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

    /// The parameters between which the curve is smooth, from its start to its end.
    fn breaks(&self) -> Vec<f64> {
        match self {
            Self::Polyline(corners) => (0..corners.len()).map(|corner| corner as f64).collect(),
            Self::Conic { .. } => (0..=4).map(|quarter| f64::from(quarter) * TAU / 4.0).collect(),
            Self::Spline(spline) => spline.breaks(),
        }
    }

    /// The point and its derivative.
    fn at(&self, t: f64) -> [Point; 2] {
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
                [
                    frame.apply([a * cos, b * sin, 0.0]),
                    Transform { origin: [0.0; 3], ..*frame }.apply([-a * sin, b * cos, 0.0]),
                ]
            }
            Self::Spline(spline) => spline.at(t),
        }
    }

    fn size(&self) -> f64 {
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

    /// The parameter of the curve's nearest point to `point`.
    fn locate(&self, point: Point, breaks: &[f64]) -> f64 {
        let gap = |t: f64| distance(self.at(t)[0], point);
        if let Self::Conic { frame, radii } = self {
            let [x, y] = [0, 1].map(|axis| dot(sub(point, frame.origin), frame.axes[axis]) * radii[1 - axis]);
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
        let (first, last) = (breaks[0], breaks[breaks.len() - 1]);
        let [from, mut to] = ends.map(|end| self.locate(end, &breaks));
        if [(from, ends[0]), (to, ends[1])]
            .iter()
            .any(|&(t, end)| distance(self.at(t)[0], end) > ON_CURVE * size)
        {
            return None;
        }
        if distance(self.at(first)[0], self.at(last)[0]) <= COINCIDENT * size {
            let period = last - first;
            let onward = if agrees { to - from } else { from - to }.rem_euclid(period);
            let onward = if distance(ends[0], ends[1]) <= COINCIDENT * size { period } else { onward };
            to = if agrees { from + onward } else { from - onward };
        }
        Some(Span { curve: self, breaks, from, to })
    }
}

/// A stretch of a curve. On a closed curve, `to` may lie a period outside the breaks.
pub(super) struct Span<'a> {
    curve: &'a Curve,
    breaks: Vec<f64>,
    from: f64,
    to: f64,
}

impl Span<'_> {
    fn at(&self, t: f64) -> [Point; 2] {
        let (first, last) = (self.breaks[0], self.breaks[self.breaks.len() - 1]);
        self.curve.at(if (first..=last).contains(&t) {
            t
        } else {
            first + (t - first).rem_euclid(last - first)
        })
    }

    /// The two ends and the breaks between them, rising.
    fn stops(&self) -> Vec<f64> {
        let (low, high) = (self.from.min(self.to), self.from.max(self.to));
        let period = self.breaks[self.breaks.len() - 1] - self.breaks[0];
        let all = [-period, 0.0, period]
            .into_iter()
            .flat_map(|shift| self.breaks[1..].iter().map(move |t| t + shift));
        [low].into_iter().chain(all.filter(|&t| low < t && t < high)).chain([high]).collect()
    }

    pub fn length(&self) -> f64 {
        match self.curve {
            _ if !self.curve.is_finite() => f64::INFINITY,
            Curve::Conic { radii: [a, b], .. } if a == b => a * (self.to - self.from).abs(),
            Curve::Polyline(_) => {
                self.stops().windows(2).map(|side| distance(self.at(side[0])[0], self.at(side[1])[0])).sum()
            }
            _ => self
                .stops()
                .windows(2)
                .map(|piece| self.refined(piece[0], piece[1], self.quadrature(piece[0], piece[1]), 12))
                .sum(),
        }
    }

    /// Five-point Gauss–Legendre quadrature of the speed.
    fn quadrature(&self, low: f64, high: f64) -> f64 {
        const RULE: [(f64, f64); 5] = [
            (0.0, 0.568_888_888_888_888_9),
            (-0.538_469_310_105_683_1, 0.478_628_670_499_366_5),
            (0.538_469_310_105_683_1, 0.478_628_670_499_366_5),
            (-0.906_179_845_938_664, 0.236_926_885_056_189_1),
            (0.906_179_845_938_664, 0.236_926_885_056_189_1),
        ];
        let (middle, half) = ((low + high) / 2.0, (high - low) / 2.0);
        half * RULE
            .iter()
            .map(|(node, weight)| weight * geometry::norm(self.at(middle + half * node)[1]))
            .sum::<f64>()
    }

    fn refined(&self, low: f64, high: f64, estimate: f64, depth: u32) -> f64 {
        let middle = (low + high) / 2.0;
        let (left, right) = (self.quadrature(low, middle), self.quadrature(middle, high));
        if depth > 0 && (left + right - estimate).abs() > 1e-11 * estimate {
            self.refined(low, middle, left, depth - 1) + self.refined(middle, high, right, depth - 1)
        } else {
            left + right
        }
    }

    pub fn sample(&self, segments: usize) -> Vec<Point> {
        let mut steps: Vec<_> = (0..=segments)
            .map(|step| self.from + (self.to - self.from) * step as f64 / segments as f64)
            .collect();
        if let Curve::Polyline(_) = self.curve {
            steps.extend(self.stops());
            steps.sort_by(|a, b| if self.from <= self.to { a.total_cmp(b) } else { b.total_cmp(a) });
            steps.dedup_by(|a, b| self.from != self.to && (*a - *b).abs() < 1e-12);
        }
        steps.into_iter().map(|t| self.at(t)[0]).collect()
    }
}
