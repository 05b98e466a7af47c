//! B-spline curves, rational or not.

use super::Vector;
use std::array::from_fn;

#[derive(Clone)]
pub(crate) struct Spline {
    pub degree: usize,
    pub points: Vec<Vector>,
    pub weights: Vec<f64>,
    /// With repeats, `points.len() + degree + 1` in all.
    pub knots: Vec<f64>,
}

impl Spline {
    /// Far above any modeller's. It bounds the work for one point.
    pub const MAX_DEGREE: usize = 31;

    /// Gives `None` where the numbers do not define a curve.
    pub fn new(degree: usize, points: Vec<Vector>, weights: Vec<f64>, knots: Vec<f64>) -> Option<Self> {
        let is_sound = (1..=Self::MAX_DEGREE).contains(&degree)
            && points.len() > degree
            && knots.len() == points.len() + degree + 1
            && knots.is_sorted()
            && (knots[knots.len() - 1] - knots[0]).is_finite()
            && knots[degree] < knots[points.len()]
            && weights.len() == points.len()
            && weights.iter().all(|&weight| weight > 0.0);
        is_sound.then_some(Self { degree, points, weights, knots })
    }

    /// The distinct knots, from the start of the curve to its end.
    pub fn breaks(&self) -> Vec<f64> {
        let mut breaks = self.knots[self.degree..=self.points.len()].to_vec();
        breaks.dedup();
        breaks
    }

    /// The point and its derivative, by de Boor's algorithm in homogeneous coordinates.
    pub fn at(&self, t: f64) -> [Vector; 2] {
        let (degree, knots) = (self.degree, &self.knots);
        let end = knots[self.points.len()];
        let inner_knots = &knots[degree + 1..self.points.len()];
        let first = inner_knots.partition_point(|&knot| knot <= t && knot < end);

        let mut level = [[0.0; 4]; Self::MAX_DEGREE + 1];
        for (slot, index) in level.iter_mut().zip(first..=first + degree) {
            let weight = self.weights[index];
            let Vector { x, y, z } = self.points[index] * weight;
            *slot = [x, y, z, weight];
        }

        let mut slope = [0.0; 4];
        for round in 1..=degree {
            for i in (round..=degree).rev() {
                let (low, high) = (knots[first + i], knots[first + degree + 1 + i - round]);
                let step: [f64; 4] = from_fn(|axis| (level[i][axis] - level[i - 1][axis]) / (high - low));
                level[i] = from_fn(|axis| level[i - 1][axis] + (t - low) * step[axis]);
                slope = step.map(|change| degree as f64 * change);
            }
        }

        let ([x, y, z, weight], [dx, dy, dz, weight_slope]) = (level[degree], slope);
        let point = Vector::new(x, y, z) / weight;
        [point, (Vector::new(dx, dy, dz) - point * weight_slope) / weight]
    }
}
