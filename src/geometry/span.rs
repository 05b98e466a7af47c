//! A stretch of a curve: its length, points and extremes.

use super::{Curve, Vector};
use std::f64::consts::{PI, TAU};

/// Five-point Gauss–Legendre quadrature.
pub(crate) fn integral(low: f64, high: f64, integrand: impl Fn(f64) -> f64) -> f64 {
    const RULE: [(f64, f64); 5] = [
        (0.0, 0.568_888_888_888_888_9),
        (-0.538_469_310_105_683_1, 0.478_628_670_499_366_5),
        (0.538_469_310_105_683_1, 0.478_628_670_499_366_5),
        (-0.906_179_845_938_664, 0.236_926_885_056_189_1),
        (0.906_179_845_938_664, 0.236_926_885_056_189_1),
    ];
    let (middle, half) = ((low + high) / 2.0, (high - low) / 2.0);
    half * RULE.iter().map(|(node, weight)| weight * integrand(middle + half * node)).sum::<f64>()
}

/// A stretch of a curve. On a closed curve, `to` may lie a period outside the breaks.
pub(crate) struct Span<'a> {
    pub curve: &'a Curve,
    pub breaks: Vec<f64>,
    pub from: f64,
    pub to: f64,
}

impl Span<'_> {
    /// The point and its derivative.
    fn at(&self, t: f64) -> [Vector; 2] {
        let (first, last) = (self.breaks[0], self.breaks[self.breaks.len() - 1]);
        let is_within = (first..=last).contains(&t);
        self.curve.at(if is_within { t } else { first + (t - first).rem_euclid(last - first) })
    }

    /// The two ends and the breaks between them, rising.
    fn stops(&self) -> Vec<f64> {
        let (low, high) = (self.from.min(self.to), self.from.max(self.to));
        let period = self.breaks[self.breaks.len() - 1] - self.breaks[0];

        let mut stops = vec![low];
        for shift in [-period, 0.0, period] {
            let shifted = self.breaks[1..].iter().map(|t| t + shift);
            stops.extend(shifted.filter(|&t| low < t && t < high));
        }
        stops.push(high);
        stops
    }

    pub fn length(&self) -> f64 {
        if !self.curve.is_finite() {
            return f64::INFINITY;
        }
        if let Curve::Conic { radii: [a, b], .. } = self.curve
            && a == b
        {
            return a * (self.to - self.from).abs();
        }
        self.stops().windows(2).map(|piece| self.smooth_length(piece[0], piece[1])).sum()
    }

    /// The length between two neighbouring stops.
    fn smooth_length(&self, low: f64, high: f64) -> f64 {
        match self.curve {
            Curve::Polyline(_) => self.at(low)[0].distance(self.at(high)[0]),
            _ => self.refined(low, high, self.quadrature(low, high), 12),
        }
    }

    fn quadrature(&self, low: f64, high: f64) -> f64 {
        integral(low, high, |t| self.at(t)[1].length())
    }

    /// Halves the interval until the length agrees with its estimate.
    fn refined(&self, low: f64, high: f64, estimate: f64, depth: u32) -> f64 {
        let middle = (low + high) / 2.0;
        let (left, right) = (self.quadrature(low, middle), self.quadrature(middle, high));
        if depth > 0 && (left + right - estimate).abs() > 1e-11 * estimate {
            self.refined(low, middle, left, depth - 1) + self.refined(middle, high, right, depth - 1)
        } else {
            left + right
        }
    }

    /// The point at a share of the way, and its derivative by that share.
    pub fn at_share(&self, share: f64) -> [Vector; 2] {
        let [point, tangent] = self.at(self.from + share * (self.to - self.from));
        [point, tangent * (self.to - self.from)]
    }

    /// The shares of the way between which it is smooth, rising from 0 to 1.
    pub fn smooth_shares(&self) -> Vec<f64> {
        let inner = self.stops().into_iter().map(|t| (t - self.from) / (self.to - self.from));
        let mut shares: Vec<_> =
            inner.filter(|share| 0.0 < *share && *share < 1.0).chain([0.0, 1.0]).collect();
        shares.sort_by(f64::total_cmp);
        shares
    }

    /// Points that include the two farthest along `direction`, apart from the ends. For a B-spline they come near.
    pub fn extremes(&self, direction: Vector) -> Vec<Vector> {
        let Curve::Conic { frame, radii } = self.curve else {
            let steps = if let Curve::Polyline(_) = self.curve { 1 } else { 64 };
            return self.sample(steps * (self.stops().len() - 1));
        };
        let [x, y] = [0, 1].map(|axis| frame.axes[axis].dot(direction) * radii[axis]);
        let (low, sweep) = (self.from.min(self.to), (self.to - self.from).abs());
        let angles = [y.atan2(x), y.atan2(x) + PI].into_iter();
        angles
            .filter(|angle| (angle - low).rem_euclid(TAU) <= sweep)
            .map(|angle| self.curve.point_at(angle))
            .collect()
    }

    /// The fewest equal steps, of `least` or that doubled, whose chords keep within `tolerance` of the curve. It stops
    /// at the curve's own [`chord_count`](Curve::chord_count).
    pub fn steps_within(&self, tolerance: f64, least: usize) -> usize {
        let most = self.curve.chord_count(self.from, self.to);
        let mut steps = least;
        while steps < most && !self.chords_keep_within(tolerance, steps) {
            steps *= 2;
        }
        steps
    }

    fn chords_keep_within(&self, tolerance: f64, steps: usize) -> bool {
        let point = |step: f64| self.at_share(step / steps as f64)[0];
        (0..steps).all(|step| {
            let (start, end) = (point(step as f64), point(step as f64 + 1.0));
            let along = (end - start).normalized().unwrap_or_default();
            // A chord may cross an S-shaped piece at its middle.
            let strays = [0.3, 0.7].map(|share| (point(step as f64 + share) - start).perpendicular_to(along));
            strays.iter().all(|stray| stray.length() <= tolerance)
        })
    }

    /// The ends of equal steps of the parameter, and the corners of a polyline.
    pub fn sample(&self, segments: usize) -> Vec<Vector> {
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
