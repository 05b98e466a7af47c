//! The straight and curved pieces of an outline.

use super::{Circle, Curve, Transform, Vector, curve::COINCIDENT};
use std::{f64::consts::TAU, rc::Rc};

#[derive(Clone)]
pub(crate) struct Segment {
    /// Neighbours share these to the last bit, which their curves cannot promise.
    pub ends: [Vector; 2],
    /// A straight segment has none.
    pub curve: Option<TrimmedCurve>,
}

/// A conic or a B-spline between two parameters.
#[derive(Clone)]
pub(crate) struct TrimmedCurve {
    pub basis: Rc<Curve>,
    pub from: f64,
    pub to: f64,
}

impl TrimmedCurve {
    pub fn parameter(&self, share: f64) -> f64 {
        self.from + share * (self.to - self.from)
    }

    /// Of the parameters that name one point of a closed curve, the nearest to this stretch.
    pub fn nearest_turn(&self, parameter: f64) -> f64 {
        let period = match *self.basis {
            Curve::Conic { .. } => Some(TAU),
            _ => self.basis.period(&self.basis.breaks()),
        };
        let Some(period) = period else { return parameter };
        let turns = ((self.parameter(0.5) - parameter) / period).round();
        parameter + turns * period
    }
}

impl Segment {
    pub fn line(start: Vector, end: Vector) -> Self {
        Self { ends: [start, end], curve: None }
    }

    pub fn on(basis: Rc<Curve>, from: f64, to: f64) -> Self {
        let ends = [basis.point_at(from), basis.point_at(to)];
        Self { ends, curve: Some(TrimmedCurve { basis, from, to }) }
    }

    /// The level arc about `centre`, turning anticlockwise if `sweep` is positive.
    pub fn arc(ends: [Vector; 2], centre: Vector, sweep: f64) -> Self {
        let Vector { x, y, .. } = ends[0] - centre;
        let basis = Rc::new(Curve::Conic { frame: Transform::translation(centre), radii: [x.hypot(y); 2] });
        let from = y.atan2(x);
        Self { ends, curve: Some(TrimmedCurve { basis, from, to: from + sweep }) }
    }

    /// The arc through three points, or a line where [`Circle::through`] finds none.
    pub fn through(start: Vector, middle: Vector, end: Vector) -> Self {
        let Some(Circle { centre, normal }) = Circle::through(start, middle, end) else {
            return Self::line(start, end);
        };
        let is_level = start.z == middle.z && start.z == end.z;
        let centre = if is_level && start != end { level_centre(start, middle, end) } else { centre };

        let (from, to) = (start - centre, end - centre);
        if is_level {
            let sense = normal.z.signum();
            let angle = (sense * from.cross(to).z.atan2(from.dot(to))).rem_euclid(TAU);
            return Self::arc([start, end], centre, if start == end { TAU } else { sense * angle });
        }

        let angle = from.cross(to).dot(normal).atan2(from.dot(to)).rem_euclid(TAU);
        let frame = Transform::frame(centre, Some(normal), Some(from));
        let basis = Rc::new(Curve::Conic { frame, radii: [from.length(); 2] });
        let curve = TrimmedCurve { basis, from: 0.0, to: if start == end { TAU } else { angle } };
        Self { ends: [start, end], curve: Some(curve) }
    }

    /// The point at a share of the way, and its derivative. The share may lie beyond either end.
    pub fn at(&self, share: f64) -> [Vector; 2] {
        let [start, end] = self.ends;
        let Some(curve) = &self.curve else { return [start.lerp(end, share), end - start] };
        let [point, tangent] = curve.basis.at(curve.parameter(share));
        [point, tangent * (curve.to - curve.from)]
    }

    pub fn point_at(&self, share: f64) -> Vector {
        self.at(share)[0]
    }

    pub fn middle(&self) -> Vector {
        self.point_at(0.5)
    }

    /// The share of the way at which its line or curve comes nearest to a point.
    pub fn locate(&self, point: Vector) -> f64 {
        let Some(curve) = &self.curve else {
            let step = self.ends[1] - self.ends[0];
            return (point - self.ends[0]).dot(step) / step.dot(step);
        };
        let parameter = curve.nearest_turn(curve.basis.locate(point, &curve.basis.breaks()));
        (parameter - curve.from) / (curve.to - curve.from)
    }

    /// The part between two shares of the way.
    pub fn between(&self, from: f64, to: f64) -> Self {
        self.part([from, to], [self.point_at(from), self.point_at(to)])
    }

    /// Like [`Self::between`], for ends that are known already.
    pub fn part(&self, [from, to]: [f64; 2], ends: [Vector; 2]) -> Self {
        let curve = self.curve.as_ref().map(|curve| TrimmedCurve {
            basis: Rc::clone(&curve.basis),
            from: curve.parameter(from),
            to: curve.parameter(to),
        });
        Self { ends, curve }
    }

    /// The parts between its ends and some points on it, each with its rising share of the way.
    pub fn divided(&self, stops: &[(f64, Vector)]) -> Vec<Self> {
        let stops = [&[(0.0, self.ends[0])], stops, &[(1.0, self.ends[1])]].concat();
        stops.windows(2).map(|pair| self.part([pair[0].0, pair[1].0], [pair[0].1, pair[1].1])).collect()
    }

    /// Its image under an affine map.
    pub fn mapped(&self, map: &Transform) -> Self {
        let image = |curve: &TrimmedCurve| TrimmedCurve { basis: Rc::new(curve.basis.mapped(map)), ..*curve };
        Self { ends: self.ends.map(|end| map.apply(end)), curve: self.curve.as_ref().map(image) }
    }

    /// How many points define its line or curve.
    pub fn point_count(&self) -> usize {
        self.curve.as_ref().map_or(1, |curve| curve.basis.point_count())
    }

    /// The work to [locate](Self::locate) a point on it, as in [`Curve::search_cost`].
    pub fn search_cost(&self) -> usize {
        self.curve.as_ref().map_or(1, |curve| curve.basis.search_cost())
    }

    /// Whether all of it is within `tolerance` of its start.
    pub fn is_point(&self, tolerance: f64) -> bool {
        let [start, end] = self.ends;
        end.distance(start) <= tolerance && self.middle().distance(start) <= tolerance
    }

    pub fn reversed(&self) -> Self {
        let curve = self.curve.clone().map(|curve| TrimmedCurve { from: curve.to, to: curve.from, ..curve });
        Self { ends: [self.ends[1], self.ends[0]], curve }
    }

    /// How many chords draw it.
    pub fn chord_count(&self) -> usize {
        self.curve.as_ref().map_or(1, |curve| curve.basis.chord_count(curve.from, curve.to))
    }

    /// The start of each chord that draws it.
    pub fn points(&self) -> impl Iterator<Item = Vector> {
        let chords = self.chord_count();
        let inner = (1..chords).map(move |chord| self.point_at(chord as f64 / chords as f64));
        std::iter::once(self.ends[0]).chain(inner)
    }

    /// The point that is `offset` to its left in the xy plane.
    pub fn beside(&self, share: f64, offset: f64) -> Vector {
        let [point, tangent] = self.at(share);
        point + tangent.turned_left() * (offset / tangent.x.hypot(tangent.y))
    }
}

/// The centre of the circle through three level points, with less rounding than the formula for space has.
fn level_centre(start: Vector, middle: Vector, end: Vector) -> Vector {
    let (a, b) = (middle - start, end - start);
    start + (b * a.dot(a) - a * b.dot(b)).turned_right() * (0.5 / a.cross(b).z)
}

/// The sides of a polyline.
pub(crate) fn polyline(corners: &[Vector]) -> Vec<Segment> {
    corners.windows(2).map(|side| Segment::line(side[0], side[1])).collect()
}

/// The start and the end of one or more segments.
pub(crate) fn ends(segments: &[Segment]) -> [Vector; 2] {
    [segments[0].ends[0], segments[segments.len() - 1].ends[1]]
}

/// Whether one or more segments end where they start.
pub(crate) fn is_closed(segments: &[Segment]) -> bool {
    let [start, end] = ends(segments);
    start.distance(end) <= COINCIDENT * start.distance(segments[0].middle())
}

pub(crate) fn reversed(segments: &[Segment]) -> Vec<Segment> {
    segments.iter().rev().map(Segment::reversed).collect()
}

/// The shares at which the parallels to two segments of the xy plane cross, by Newton's method from `shares`.
/// Each segment comes with the offset of its parallel.
pub(crate) fn crossing(pair: [(&Segment, f64); 2], mut shares: [f64; 2]) -> Option<[f64; 2]> {
    const STEP: f64 = 1e-4;
    let [(first, first_offset), (second, second_offset)] = pair;
    let on_first = |share: f64| first.beside(share, first_offset);
    let on_second = |share: f64| second.beside(share, second_offset);

    for _ in 0..40 {
        let [s, t] = shares;
        let along_first = on_first(s + STEP) - on_first(s - STEP);
        let along_second = on_second(t + STEP) - on_second(t - STEP);
        let gap = on_second(t) - on_first(s);

        let determinant = along_first.cross(along_second).z / (2.0 * STEP);
        let (ds, dt) = (gap.cross(along_second).z / determinant, gap.cross(along_first).z / determinant);
        shares = [s + ds, t + dt];
        if ds.abs() < 1e-9 && dt.abs() < 1e-9 {
            return Some(shares);
        }
    }
    None
}
