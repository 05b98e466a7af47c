//! A straight or curved piece of an outline, with all its geometry.

use super::{Curve, Transform, add, cross, dot, lerp, norm, scale, sub};
use crate::topology::Point;
use std::{f64::consts::TAU, rc::Rc};

#[derive(Clone)]
pub(in crate::topology) struct Segment {
    /// Neighbours share these to the last bit, which their curves cannot promise.
    pub ends: [Point; 2],
    pub bend: Option<Bend>,
}

/// A stretch of a conic or a B-spline.
#[derive(Clone)]
pub(in crate::topology) struct Bend {
    pub curve: Rc<Curve>,
    pub from: f64,
    pub to: f64,
}

impl Bend {
    pub fn parameter(&self, share: f64) -> f64 {
        self.from + share * (self.to - self.from)
    }

    /// Of the parameters that name one point of a closed curve, the nearest to this stretch.
    pub fn nearest_turn(&self, parameter: f64) -> f64 {
        let period = match *self.curve {
            Curve::Conic { .. } => Some(TAU),
            _ => self.curve.period(&self.curve.breaks()),
        };
        period.map_or(parameter, |period| {
            parameter + ((self.parameter(0.5) - parameter) / period).round() * period
        })
    }
}

impl Segment {
    pub fn line(start: Point, end: Point) -> Self {
        Self { ends: [start, end], bend: None }
    }

    pub fn on(curve: Rc<Curve>, from: f64, to: f64) -> Self {
        Self { ends: [from, to].map(|t| curve.at(t)[0]), bend: Some(Bend { curve, from, to }) }
    }

    /// The arc about `centre` in the xy plane, turning anticlockwise if `sweep` is positive.
    pub fn arc(ends: [Point; 2], centre: Point, sweep: f64) -> Self {
        let [x, y, _] = sub(ends[0], centre);
        let curve = Rc::new(Curve::Conic { frame: Transform::shift(centre), radii: [x.hypot(y); 2] });
        Self { ends, bend: Some(Bend { curve, from: y.atan2(x), to: y.atan2(x) + sweep }) }
    }

    /// The arc through three points of the xy plane, or a line where they are in one.
    pub fn through(start: Point, middle: Point, end: Point) -> Self {
        let (a, b) = (sub(middle, start), sub(end, start));
        let turn = cross(a, b)[2];
        if start == end {
            return Self::arc([start, end], lerp(start, middle, 0.5), TAU);
        } else if turn.abs() <= 1e-7 * norm(a) * norm(b) {
            return Self::line(start, end);
        }
        let [x, y, _] = sub(scale(b, dot(a, a)), scale(a, dot(b, b)));
        let centre = add(start, scale([y, -x, 0.0], 0.5 / turn));
        let (from, to) = (sub(start, centre), sub(end, centre));
        let onward = (turn.signum() * cross(from, to)[2].atan2(dot(from, to))).rem_euclid(TAU);
        Self::arc([start, end], centre, turn.signum() * onward)
    }

    /// The point at a share of the way, and its derivative. The share may lie beyond either end.
    pub fn at(&self, share: f64) -> [Point; 2] {
        let Some(bend) = &self.bend else {
            return [lerp(self.ends[0], self.ends[1], share), sub(self.ends[1], self.ends[0])];
        };
        let [point, tangent] = bend.curve.at(bend.parameter(share));
        [point, scale(tangent, bend.to - bend.from)]
    }

    pub fn middle(&self) -> Point {
        self.at(0.5)[0]
    }

    /// The share of the way at which its line or curve comes nearest to a point.
    pub fn locate(&self, point: Point) -> f64 {
        let Some(bend) = &self.bend else {
            let step = sub(self.ends[1], self.ends[0]);
            return dot(sub(point, self.ends[0]), step) / dot(step, step);
        };
        let parameter = bend.nearest_turn(bend.curve.locate(point, &bend.curve.breaks()));
        (parameter - bend.from) / (bend.to - bend.from)
    }

    /// The part between two shares of the way, which are at `ends`.
    pub fn part(&self, [from, to]: [f64; 2], ends: [Point; 2]) -> Self {
        let part = |bend: &Bend| Bend {
            curve: bend.curve.clone(),
            from: bend.parameter(from),
            to: bend.parameter(to),
        };
        Self { ends, bend: self.bend.as_ref().map(part) }
    }

    pub fn reversed(&self) -> Self {
        let reversed = |bend: &Bend| Bend { curve: bend.curve.clone(), from: bend.to, to: bend.from };
        Self { ends: [self.ends[1], self.ends[0]], bend: self.bend.as_ref().map(reversed) }
    }

    /// Points that draw it, without its end.
    pub fn points(&self) -> impl Iterator<Item = Point> {
        let steps = self.bend.as_ref().map_or(1, |bend| bend.curve.steps(bend.from, bend.to));
        let inner = (1..steps).map(move |step| self.at(step as f64 / steps as f64)[0]);
        std::iter::once(self.ends[0]).chain(inner)
    }

    /// The point that is `offset` to its left in the xy plane.
    pub fn beside(&self, share: f64, offset: f64) -> Point {
        let [point, [x, y, _]] = self.at(share);
        add(point, scale([-y, x, 0.0], offset / x.hypot(y)))
    }
}

/// The start and the end of one or more segments.
pub(in crate::topology) fn ends(segments: &[Segment]) -> [Point; 2] {
    [segments[0].ends[0], segments[segments.len() - 1].ends[1]]
}

pub(in crate::topology) fn reversed(segments: &[Segment]) -> Vec<Segment> {
    segments.iter().rev().map(Segment::reversed).collect()
}

/// The shares at which the parallels to two segments of the xy plane cross, by Newton's method from `shares`.
pub(in crate::topology) fn crossing(pair: [(&Segment, f64); 2], mut shares: [f64; 2]) -> Option<[f64; 2]> {
    const STEP: f64 = 1e-4;
    let at = |which: usize, share: f64| pair[which].0.beside(share, pair[which].1);
    for _ in 0..40 {
        let [first, second] =
            [0, 1].map(|which| sub(at(which, shares[which] + STEP), at(which, shares[which] - STEP)));
        let gap = sub(at(1, shares[1]), at(0, shares[0]));
        let turn = cross(first, second)[2] / (2.0 * STEP);
        let steps = [cross(gap, second)[2] / turn, cross(gap, first)[2] / turn];

        shares = [0, 1].map(|which| shares[which] + steps[which]);
        if steps.iter().all(|step| step.abs() < 1e-9) {
            return Some(shares);
        }
    }
    None
}
