//! B-spline curves, rational or not.

use crate::{
    Instance,
    topology::{Point, geometry},
};
use std::{array::from_fn, iter::repeat_n};

/// Far above any modeller's; it bounds the work for one point.
const MAX_DEGREE: usize = 31;

#[derive(Clone)]
pub(in crate::topology) struct Spline {
    pub degree: usize,
    pub points: Vec<Point>,
    pub weights: Vec<f64>,
    /// With repeats, `points.len() + degree + 1` in all.
    pub knots: Vec<f64>,
}

impl Spline {
    /// Gives `None` where the numbers do not define a curve.
    pub fn read(curve: Instance<'_>) -> Option<Self> {
        let points = geometry::points(curve.get("ControlPointsList")?)?;
        let degree = usize::try_from(curve.get("Degree")?.as_i64()?)
            .ok()
            .filter(|degree| (1..=MAX_DEGREE).contains(degree))?;
        let weights = curve.get("WeightsData").map_or(Some(vec![1.0; points.len()]), geometry::reals)?;
        let wanted = points.len() + degree + 1;
        let knots: Vec<f64> = if curve.is_a("IfcBezierCurve") {
            // IFC2X3's piecewise Bézier curve implies its knots.
            let pieces = points.len().saturating_sub(1) / degree;
            (0..=pieces)
                .flat_map(|knot| repeat_n(knot as f64, degree + usize::from(knot == 0 || knot == pieces)))
                .collect()
        } else {
            let (values, counts) =
                (geometry::reals(curve.get("Knots")?)?, geometry::reals(curve.get("KnotMultiplicities")?)?);
            values
                .into_iter()
                .zip(counts)
                .flat_map(|(knot, count)| repeat_n(knot, count as usize))
                .take(wanted + 1)
                .collect()
        };
        let is_sound = points.len() > degree
            && knots.len() == wanted
            && knots.is_sorted()
            && (knots[wanted - 1] - knots[0]).is_finite()
            && knots[degree] < knots[points.len()]
            && weights.len() == points.len()
            && weights.iter().all(|&weight| weight > 0.0);
        is_sound.then_some(Self { degree, points, weights, knots })
    }

    pub fn breaks(&self) -> Vec<f64> {
        let mut breaks = self.knots[self.degree..=self.points.len()].to_vec();
        breaks.dedup();
        breaks
    }

    /// The point and its derivative, by de Boor's algorithm in homogeneous coordinates.
    pub fn at(&self, t: f64) -> [Point; 2] {
        let (degree, knots, end) = (self.degree, &self.knots, self.knots[self.points.len()]);
        let span =
            degree + knots[degree + 1..self.points.len()].partition_point(|&knot| knot <= t && knot < end);
        let mut level = [[0.0; 4]; MAX_DEGREE + 1];
        for (slot, index) in level.iter_mut().zip(span - degree..=span) {
            *slot = from_fn(|axis| self.points[index].get(axis).unwrap_or(&1.0) * self.weights[index]);
        }
        let mut slope = [0.0; 4];
        for round in 1..=degree {
            for place in (round..=degree).rev() {
                let (low, high) = (knots[span - degree + place], knots[span + 1 + place - round]);
                let step: [f64; 4] =
                    from_fn(|axis| (level[place][axis] - level[place - 1][axis]) / (high - low));
                level[place] = from_fn(|axis| level[place - 1][axis] + (t - low) * step[axis]);
                slope = step.map(|change| degree as f64 * change);
            }
        }
        let [.., weight] = level[degree];
        let point: Point = from_fn(|axis| level[degree][axis] / weight);
        [point, from_fn(|axis| (slope[axis] - slope[3] * point[axis]) / weight)]
    }
}
