//! A curve as stations that lie close enough to be joined by chords.

use super::{Transform, Vector};

/// No chord spans more than this many radians of turn, which keeps interpolation exact on small curves too.
pub(super) const MAX_TURN: f64 = 0.1;

/// At how many places a curve is probed for its sharpest bend.
pub(crate) const PROBES: usize = 32;

/// How exactly curves are traced.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Tolerance {
    /// How far a chord may stray from its curve.
    pub chord: f64,
}

impl Tolerance {
    /// Distances that differ by no more than this name one station.
    pub fn precision(self) -> f64 {
        self.chord / 100.0
    }

    /// How far rounded design values may miss an end, or each other, on a curve of this length.
    pub fn slack(self, length: f64) -> f64 {
        (length / 1000.0).max(self.chord).min(100.0 * self.chord)
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Station {
    pub distance: f64,
    pub parameter: f64,
    pub point: Vector,
    /// The derivative of the point by the distance.
    pub tangent: Vector,
}

/// Which of the two segments at a joint is meant.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Side {
    Before,
    After,
}

/// Stations in order of distance. A joint has two, one for each segment, so a trace may have corners and gaps.
#[derive(Debug, Clone)]
pub(crate) struct Trace {
    pub(super) stations: Vec<Station>,
    /// The parameter runs from zero to this. It is `None` if a part of the curve has no parameter.
    pub(super) parametric_length: Option<f64>,
}

impl Trace {
    pub const EMPTY: Self = Self { stations: Vec::new(), parametric_length: Some(0.0) };

    /// Its parameter runs from 0 to 1, also where it has no length.
    pub fn line(start: Vector, end: Vector) -> Self {
        let mut stations = Vec::new();
        if start != end {
            let length = start.distance(end);
            let tangent = (end - start) / length;
            stations.push(Station { distance: 0.0, parameter: 0.0, point: start, tangent });
            stations.push(Station { distance: length, parameter: 1.0, point: end, tangent });
        }
        Self { stations, parametric_length: Some(1.0) }
    }

    pub fn station_count(&self) -> usize {
        self.stations.len()
    }

    pub fn length(&self) -> f64 {
        self.stations.last().map_or(0.0, |last| last.distance)
    }

    pub fn is_finite(&self) -> bool {
        let is_finite = |station: &Station| {
            station.distance.is_finite() && station.point.is_finite() && station.tangent.is_finite()
        };
        self.stations.iter().all(is_finite)
    }

    /// The height of all its points, if they have only one.
    pub fn level(&self, tolerance: Tolerance) -> Option<f64> {
        let height = self.stations.first()?.point.z;
        let is_level = |station: &Station| (station.point.z - height).abs() <= tolerance.precision();
        self.stations.iter().all(is_level).then_some(height)
    }

    /// Continues it with another, whose distances and parameters count on from its own.
    pub fn append(&mut self, next: &Self) {
        let (distance, parameter) = (self.length(), self.parametric_length.unwrap_or(0.0));
        for station in &next.stations {
            let (distance, parameter) = (distance + station.distance, parameter + station.parameter);
            self.stations.push(Station { distance, parameter, ..*station });
        }
        self.parametric_length = self.parametric_length.zip(next.parametric_length).map(|(a, b)| a + b);
    }

    /// The same curve, with its parameter scaled to run from zero to `length`, or without one.
    pub fn with_parametric_length(mut self, length: Option<f64>) -> Self {
        let lengths = self.parametric_length.zip(length);
        if let Some((old, new)) = lengths {
            self.stations.iter_mut().for_each(|station| station.parameter *= new / old);
        }
        Self { parametric_length: lengths.and(length), ..self }
    }

    /// The same curve, with the distance as its parameter.
    pub fn parametrised_by_length(mut self) -> Self {
        self.stations.iter_mut().for_each(|station| station.parameter = station.distance);
        Self { parametric_length: Some(self.length()), ..self }
    }

    pub fn reversed(mut self) -> Self {
        let (length, parametric_length) = (self.length(), self.parametric_length.unwrap_or(0.0));
        self.stations.reverse();
        for station in &mut self.stations {
            station.distance = length - station.distance;
            station.parameter = parametric_length - station.parameter;
            station.tangent = -station.tangent;
        }
        self
    }

    /// A curve of the xy plane, moved so that it leaves the origin of `frame` along its x axis.
    pub fn starting_at(mut self, frame: Transform) -> Option<Self> {
        let Some(first) = self.stations.first() else { return Some(self) };
        let origin = first.point;
        let turn = frame * Transform::frame(Vector::ZERO, None, Some(first.tangent)).inverse()?;

        for station in &mut self.stations {
            station.point = turn.apply(station.point - origin);
            station.tangent = turn.apply_to_direction(station.tangent);
        }
        Some(self)
    }

    /// The part from one distance to another, which may be the smaller. The trace must not be empty.
    pub fn between(&self, from: f64, to: f64, tolerance: Tolerance) -> Self {
        let (low, high) = (from.min(to), from.max(to));
        let start = self.at(low, Side::After, tolerance);

        let mut stations = vec![start];
        stations.extend(self.stations_between(low, high, tolerance));
        stations.push(self.at(high, Side::Before, tolerance));
        for station in &mut stations {
            station.distance -= start.distance;
            station.parameter -= start.parameter;
        }

        let parametric_length = self.parametric_length.and(stations.last().map(|last| last.parameter));
        let part = Self { stations, parametric_length };
        if from <= to { part } else { part.reversed() }
    }

    /// The stations that lie clear of both distances.
    pub(super) fn stations_between(&self, low: f64, high: f64, tolerance: Tolerance) -> &[Station] {
        let start = self.stations.partition_point(|station| station.distance <= low + tolerance.precision());
        let end = self.stations.partition_point(|station| station.distance < high - tolerance.precision());
        &self.stations[start..end.max(start)]
    }

    /// The station at a distance. Beyond its ends the curve runs straight on. The trace must not be empty.
    pub fn at(&self, distance: f64, side: Side, tolerance: Tolerance) -> Station {
        let next = self.stations.partition_point(|station| match side {
            Side::Before => station.distance < distance - tolerance.precision(),
            Side::After => station.distance <= distance + tolerance.precision(),
        });
        let start = self.stations[next.saturating_sub(1)];
        let end = self.stations[next.min(self.stations.len() - 1)];

        if distance <= start.distance {
            start.straight_on(distance)
        } else if distance >= end.distance {
            end.straight_on(distance)
        } else {
            start.towards(end, distance)
        }
    }

    /// The distance at a parameter. Beyond its ends, the parameter keeps its mean pace.
    pub fn distance_at(&self, parameter: f64) -> Option<f64> {
        let parametric_length = self.parametric_length?;
        if !(0.0..=parametric_length).contains(&parameter) {
            return Some(parameter / parametric_length * self.length());
        }
        let parameter = parameter.max(self.stations.first()?.parameter).min(self.stations.last()?.parameter);
        Some(look_up(&self.stations, parameter, |station| [station.parameter, station.distance]))
    }

    /// The inverse of [`Self::distance_at`]. The trace must not be empty.
    pub fn parameter_at(&self, distance: f64) -> Option<f64> {
        self.parametric_length?;
        Some(look_up(&self.stations, distance, |station| [station.distance, station.parameter]))
    }
}

impl Station {
    fn straight_on(self, distance: f64) -> Self {
        Self { distance, point: self.point + self.tangent * (distance - self.distance), ..self }
    }

    /// The station on the cubic Hermite curve from this one to `end`.
    fn towards(self, end: Self, distance: f64) -> Self {
        let length = end.distance - self.distance;
        let t = (distance - self.distance) / length;
        let parameter = self.parameter + t * (end.parameter - self.parameter);
        if self.tangent == end.tangent {
            return Self { distance, parameter, point: self.point.lerp(end.point, t), ..self };
        }

        // The curve is the chord, plus a bulge from how the tangents differ from it.
        let chord = (end.point - self.point) / length;
        let (first, last) = (self.tangent - chord, end.tangent - chord);
        let bulge = (first * (1.0 - t) - last * t) * (t * (1.0 - t));

        let point = self.point + (chord * t + bulge) * length;
        let tangent = chord + first * ((1.0 - t) * (1.0 - 3.0 * t)) + last * (t * (3.0 * t - 2.0));
        Self { distance, parameter, point, tangent }
    }
}

/// The value at `key` of the piecewise linear function through two or more rows, whose keys rise.
pub(super) fn look_up<Row>(rows: &[Row], key: f64, key_and_value: fn(&Row) -> [f64; 2]) -> f64 {
    let next = rows.partition_point(|row| key_and_value(row)[0] < key).clamp(1, rows.len() - 1);
    let ([x0, y0], [x1, y1]) = (key_and_value(&rows[next - 1]), key_and_value(&rows[next]));
    if key == x0 { y0 } else { y0 + (y1 - y0) * ((key - x0) / (x1 - x0)) }
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;

    pub const MILLIMETRE: Tolerance = Tolerance { chord: 0.001 };

    pub fn polyline(corners: &[[f64; 3]]) -> Trace {
        let mut trace = Trace::EMPTY;
        for side in corners.windows(2) {
            trace.append(&Trace::line(side[0].into(), side[1].into()));
        }
        trace
    }

    #[track_caller]
    pub fn assert_near(found: Vector, expected: [f64; 3]) {
        assert!(found.distance(expected.into()) < 1e-6, "{found:?} is not {expected:?}");
    }

    #[test]
    fn a_corner_has_a_tangent_on_each_side() {
        let trace = polyline(&[[0.0, 0.0, 0.0], [4.0, 0.0, 0.0], [4.0, 3.0, 0.0]]);
        for distance in [4.0 - 1e-9, 4.0, 4.0 + 1e-9] {
            assert_eq!(trace.at(distance, Side::Before, MILLIMETRE).tangent, Vector::X);
            assert_eq!(trace.at(distance, Side::After, MILLIMETRE).tangent, Vector::Y);
        }
    }

    #[test]
    fn a_side_without_length_counts_in_the_parameter() {
        let trace = polyline(&[[0.0, 0.0, 0.0], [4.0, 0.0, 0.0], [4.0, 0.0, 0.0], [4.0, 2.0, 0.0]]);
        let distances = [0.0, 0.5, 1.5, 2.5, 3.0].map(|parameter| trace.distance_at(parameter));
        assert_eq!(distances, [0.0, 2.0, 4.0, 5.0, 6.0].map(Some));
        assert_eq!(trace.parameter_at(5.0), Some(2.5));
    }

    #[test]
    fn a_part_may_run_backwards() {
        let trace = polyline(&[[0.0, 0.0, 0.0], [4.0, 0.0, 0.0], [4.0, 3.0, 0.0]]);
        let part = trace.between(6.0, 1.0, MILLIMETRE).starting_at(Transform::IDENTITY).unwrap();
        assert_eq!(part.length(), 5.0);
        assert_near(part.at(5.0, Side::Before, MILLIMETRE).point, [2.0, -3.0, 0.0]);
    }
}
