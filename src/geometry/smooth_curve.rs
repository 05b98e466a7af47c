//! Tracing a curve that is given as a function of a parameter.

use super::{
    Vector,
    span::integral,
    trace::{MAX_TURN, PROBES, Station, Tolerance, Trace},
};

/// A smooth curve between two parameters, of which `from` may be the larger.
pub(crate) struct SmoothCurve<'a> {
    /// The point and its derivative.
    pub at: &'a dyn Fn(f64) -> [Vector; 2],
    pub from: f64,
    pub to: f64,
}

impl SmoothCurve<'_> {
    /// How many equal steps of the parameter keep within the tolerance, unless the curve is not finite.
    ///
    /// A chord over a step h strays by at most h² / 8 times the largest second derivative.
    pub fn chord_count(&self, tolerance: Tolerance) -> Option<usize> {
        // Differences give means of the second derivative, which fall a little short of its largest value.
        const MARGIN: f64 = 1.1;

        let (mut bend, mut turn) = (0.0_f64, 0.0);
        let mut previous = self.velocity(0.0);
        for probe in 1..=PROBES {
            let velocity = self.velocity(probe as f64 / PROBES as f64);
            bend = bend.max(MARGIN * velocity.distance(previous) * PROBES as f64);
            turn += previous.cross(velocity).length().atan2(previous.dot(velocity));
            previous = velocity;
        }

        let count = (bend / (8.0 * tolerance.chord)).sqrt().max(turn / MAX_TURN);
        (count + turn).is_finite().then(|| (count.ceil() as usize).max(1))
    }

    /// Its parameter starts at zero. It is `None` where the curve stands still.
    pub fn trace(&self, chords: usize) -> Option<Trace> {
        let parametric_length = (self.to - self.from).abs();
        let step = 1.0 / chords as f64;

        let mut stations = Vec::with_capacity(chords + 1);
        let mut distance = 0.0;
        for index in 0..=chords {
            let share = index as f64 / chords as f64;
            if index > 0 {
                distance += integral(share - step, share, |share| self.velocity(share).length());
            }
            // Where the curve halts for a moment, as at a doubled control point, its direction is that nearby.
            let nearby = share + step * if index == chords { -1e-3 } else { 1e-3 };
            let tangent = self.velocity(share).normalized().filter(|_| !self.halts(share, nearby));
            let tangent = tangent.or_else(|| self.velocity(nearby).normalized())?;

            let [point, _] = (self.at)(self.from + share * (self.to - self.from));
            stations.push(Station { distance, parameter: share * parametric_length, point, tangent });
        }
        Some(Trace { stations, parametric_length: Some(parametric_length) })
    }

    fn halts(&self, share: f64, nearby: f64) -> bool {
        self.velocity(share).length() < 1e-3 * self.velocity(nearby).length()
    }

    /// The derivative by the share of the way. At an end it is taken from within, since a corner may follow.
    fn velocity(&self, share: f64) -> Vector {
        let share = share.clamp(1e-11, 1.0 - 1e-11);
        let [_, derivative] = (self.at)(self.from + share * (self.to - self.from));
        derivative * (self.to - self.from)
    }
}

#[cfg(test)]
mod tests {
    use super::{
        super::trace::{Side, tests::*},
        *,
    };
    use std::f64::consts::PI;

    #[test]
    fn points_between_stations_lie_on_the_curve() {
        let circle = |t: f64| [Vector::xy(t.cos(), t.sin()) * 50.0, Vector::xy(-t.sin(), t.cos()) * 50.0];
        let curve = SmoothCurve { at: &circle, from: 0.0, to: PI };
        let trace = curve.trace(curve.chord_count(MILLIMETRE).unwrap()).unwrap();
        assert!((trace.length() - 50.0 * PI).abs() < 1e-9);

        let station = trace.at(35.0, Side::Before, MILLIMETRE);
        let (sin, cos) = 0.7_f64.sin_cos();
        assert_near(station.point, [50.0 * cos, 50.0 * sin, 0.0]);
        assert_near(station.tangent, [-sin, cos, 0.0]);

        for pair in trace.stations.windows(2) {
            assert!(50.0 - pair[0].point.lerp(pair[1].point, 0.5).length() <= MILLIMETRE.chord);
        }
    }
}
