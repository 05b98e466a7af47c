//! Polylines, conics and B-splines: their points, and where on one a point is.

use super::{Span, Spline, Transform, Vector};
use std::f64::consts::TAU;

/// A point further from a curve than this share of the curve's size is not on it.
pub(crate) const ON_CURVE: f64 = 1e-2;

/// Ends nearer than this share of the curve's size are one point.
pub(super) const COINCIDENT: f64 = 1e-7;

/// The chords that draw a whole conic. None strays from a circle by more than 0.12% of its radius.
const CHORDS_PER_TURN: usize = 64;

/// The chords that draw one polynomial piece of a B-spline.
const CHORDS_PER_PIECE: usize = 8;

#[derive(Clone)]
pub(crate) enum Curve {
    /// The parameter counts corners, of which there are at least two.
    Polyline(Vec<Vector>),
    /// A circle or ellipse. The parameter is the angle. The axes of a [mapped](Self::mapped) one may be skew.
    Conic {
        frame: Transform,
        radii: [f64; 2],
    },
    Spline(Spline),
}

impl Curve {
    /// How many points define it.
    pub fn point_count(&self) -> usize {
        match self {
            Self::Polyline(points) | Self::Spline(Spline { points, .. }) => points.len(),
            Self::Conic { .. } => 1,
        }
    }

    /// The work to [locate](Self::locate) a point on it, where making one point and keeping it counts as one.
    pub fn search_cost(&self) -> usize {
        match self {
            Self::Polyline(corners) => corners.len().div_ceil(4),
            Self::Conic { .. } => 1,
            // The work for one point of a B-spline grows with the square of its degree.
            Self::Spline(spline) => spline.points.len() * (spline.degree.pow(2) / 2).max(4),
        }
    }

    /// The work to find an edge's ends on it, and then its length and its points.
    pub fn measuring_cost(&self) -> usize {
        6 * self.search_cost()
    }

    /// How many chords draw the stretch between two parameters.
    pub fn chord_count(&self, from: f64, to: f64) -> usize {
        let (low, high) = (from.min(to), from.max(to));
        if let Self::Conic { .. } = self {
            let chords = (high - low) / TAU * CHORDS_PER_TURN as f64;
            return ((chords - 1e-6).ceil() as usize).clamp(2, CHORDS_PER_TURN);
        }
        let inner_breaks = self.breaks().iter().filter(|&&t| low < t && t < high).count();
        CHORDS_PER_PIECE * (2 + inner_breaks)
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
    pub fn at(&self, t: f64) -> [Vector; 2] {
        match self {
            Self::Polyline(corners) => {
                let side = (t as usize).min(corners.len() - 2);
                let (start, end) = (corners[side], corners[side + 1]);
                [start.lerp(end, t - side as f64), end - start]
            }
            Self::Conic { frame, radii: [a, b] } => {
                let (sin, cos) = t.sin_cos();
                let (point, tangent) = (Vector::xy(a * cos, b * sin), Vector::xy(-a * sin, b * cos));
                [frame.apply(point), frame.apply_to_direction(tangent)]
            }
            Self::Spline(spline) => spline.at(t),
        }
    }

    pub fn point_at(&self, t: f64) -> Vector {
        self.at(t)[0]
    }

    /// The length that tolerances are a share of.
    pub fn size(&self) -> f64 {
        match self {
            Self::Polyline(points) | Self::Spline(Spline { points, .. }) => {
                let distances = points.iter().map(|point| point.distance(points[0]).abs());
                // Unlike `f64::max`, this order lets a NaN through.
                distances.max_by(f64::total_cmp).unwrap_or(0.0)
            }
            Self::Conic { radii, .. } => radii[0].max(radii[1]),
        }
    }

    pub fn is_finite(&self) -> bool {
        self.size().is_finite()
    }

    /// Its image under an affine map, with the same parameter.
    pub fn mapped(&self, map: &Transform) -> Self {
        let mut image = self.clone();
        match &mut image {
            Self::Conic { frame, .. } => *frame = *map * *frame,
            Self::Polyline(points) | Self::Spline(Spline { points, .. }) => {
                for point in points {
                    *point = map.apply(*point);
                }
            }
        }
        image
    }

    /// The same points in the same direction, and for a conic with axes at right angles.
    pub fn on_principal_axes(&self) -> Self {
        let Self::Conic { frame, radii } = self else { return self.clone() };
        let (a, b) = (frame.axes[0] * radii[0], frame.axes[1] * radii[1]);
        let is_square = a.dot(b).abs() <= 1e-12 * a.length() * b.length();
        let angle = if is_square { 0.0 } else { (2.0 * a.dot(b)).atan2(a.dot(a) - b.dot(b)) / 2.0 };

        let (sin, cos) = angle.sin_cos();
        let (first, second) = (a * cos + b * sin, b * cos - a * sin);
        let mut radii = [first.length(), second.length()];
        let (x, y) = (first * (1.0 / radii[0]), second * (1.0 / radii[1]));
        // Rounding must not make an ellipse of a circle.
        if (radii[0] - radii[1]).abs() <= 1e-12 * radii[0] {
            radii[1] = radii[0];
        }
        Self::Conic { frame: Transform { axes: [x, y, x.cross(y)], origin: frame.origin }, radii }
    }

    /// How far the parameter goes in one round, if the curve is closed.
    pub fn period(&self, breaks: &[f64]) -> Option<f64> {
        let (first, last) = (breaks[0], breaks[breaks.len() - 1]);
        let gap = self.point_at(first).distance(self.point_at(last));
        (gap <= COINCIDENT * self.size()).then_some(last - first)
    }

    /// Whether a point is within `tolerance` of the curve.
    pub fn passes(&self, point: Vector, tolerance: f64) -> bool {
        let breaks = self.breaks();
        let is_near = |t: f64| self.point_at(t).distance(point) <= tolerance;
        // Most vertices are at an end, and spare the search.
        is_near(breaks[0]) || is_near(breaks[breaks.len() - 1]) || is_near(self.locate(point, &breaks))
    }

    /// The parameter of the curve's nearest point to `point`.
    pub fn locate(&self, point: Vector, breaks: &[f64]) -> f64 {
        if let Self::Conic { frame, radii } = self {
            let ([a, b, _], offset) = (frame.axes, point - frame.origin);
            let x = offset.cross(b).dot(a.cross(b)) * radii[1];
            let y = a.cross(offset).dot(a.cross(b)) * radii[0];
            return y.atan2(x).rem_euclid(TAU);
        }

        let mut nearest = (self.point_at(breaks[0]).distance(point), breaks[0]);
        let mut consider = |t: f64| {
            let distance = self.point_at(t).distance(point);
            if distance.total_cmp(&nearest.0).is_lt() {
                nearest = (distance, t);
            }
        };
        consider(breaks[breaks.len() - 1]);

        let (intervals, iterations) = if let Self::Polyline(_) = self { (1, 1) } else { (8, 20) };
        for piece in breaks.windows(2) {
            let width = (piece[1] - piece[0]) / f64::from(intervals);
            for interval in 0..intervals {
                let low = piece[0] + width * f64::from(interval);
                consider(self.foot_of_perpendicular(point, low, width, iterations));
            }
        }
        nearest.1
    }

    /// Steps along the tangent from the middle of an interval. On a straight side, one step is enough.
    fn foot_of_perpendicular(&self, point: Vector, low: f64, width: f64, iterations: usize) -> f64 {
        let mut t = low + width / 2.0;
        for _ in 0..iterations {
            let [here, tangent] = self.at(t);
            let next = (t + (point - here).dot(tangent) / tangent.dot(tangent)).clamp(low, low + width);
            if next.is_nan() || next == t {
                break;
            }
            t = next;
        }
        t
    }

    /// The stretch from one point to the other, if both are on the curve. On a closed curve, `same_sense` picks
    /// the way round.
    pub fn span(&self, [start, end]: [Vector; 2], same_sense: bool) -> Option<Span<'_>> {
        let (breaks, size) = (self.breaks(), self.size());
        let (from, mut to) = (self.locate(start, &breaks), self.locate(end, &breaks));
        let is_off = |t: f64, point: Vector| self.point_at(t).distance(point) > ON_CURVE * size;
        if is_off(from, start) || is_off(to, end) {
            return None;
        }

        if let Some(period) = self.period(&breaks) {
            let sense = if same_sense { 1.0 } else { -1.0 };
            let is_whole = start.distance(end) <= COINCIDENT * size;
            let onward = if is_whole { period } else { (sense * (to - from)).rem_euclid(period) };
            to = from + sense * onward;
        }
        Some(Span { curve: self, breaks, from, to })
    }
}
