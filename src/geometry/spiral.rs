//! Plane curves that are given by their curvature: arcs, clothoids and the other transition curves.

use super::{
    Vector,
    span::integral,
    trace::{MAX_TURN, PROBES, Station, Tolerance, Trace},
};
use std::f64::consts::{PI, TAU};

/// A curve that leaves the origin along the x axis.
pub(crate) struct Spiral<'a> {
    pub length: f64,
    /// The curvature at each distance from the start, positive to the left.
    pub curvature: &'a dyn Fn(f64) -> f64,
}

impl Spiral<'_> {
    /// How many equal chords keep within the tolerance, unless the curve is not finite.
    ///
    /// A chord of length h strays from a curve of curvature κ by κ h² / 8.
    pub fn chord_count(&self, tolerance: Tolerance) -> Option<usize> {
        let mut sharpest = 0.0_f64;
        for probe in 0..=PROBES {
            let curvature = (self.curvature)(self.length * probe as f64 / PROBES as f64);
            if !(curvature * self.length).is_finite() {
                return None;
            }
            sharpest = sharpest.max(curvature.abs());
        }

        let per_length = (sharpest / (8.0 * tolerance.chord)).sqrt().max(sharpest / MAX_TURN);
        Some(((self.length * per_length).ceil() as usize).max(1))
    }

    /// Its parameter is the distance.
    pub fn trace(&self, chords: usize) -> Trace {
        let direction = |heading: f64| Vector::xy(heading.cos(), heading.sin());
        let mut last = Station { distance: 0.0, parameter: 0.0, point: Vector::ZERO, tangent: Vector::X };
        let mut heading = 0.0;

        let mut stations = Vec::with_capacity(chords + 1);
        stations.push(last);
        for index in 1..=chords {
            let distance = self.length * (index as f64 / chords as f64);
            let halfway = heading + integral(last.distance, last.distance.midpoint(distance), self.curvature);
            heading += integral(last.distance, distance, self.curvature);

            // Simpson's rule.
            let tangent = direction(heading);
            let mean = (last.tangent + direction(halfway) * 4.0 + tangent) / 6.0;
            let point = last.point + mean * (distance - last.distance);

            last = Station { distance, parameter: distance, point, tangent };
            stations.push(last);
        }
        Trace { stations, parametric_length: Some(self.length) }
    }
}

/// How a transition curve passes from one curvature to another.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Transition {
    Clothoid,
    Helmert,
    Bloss,
    Cosine,
    Sine,
}

impl Transition {
    /// How much of the change in curvature lies behind, at a share `t` of the length.
    pub fn progress(self, t: f64) -> f64 {
        match self {
            Self::Clothoid => t,
            Self::Helmert if t < 0.5 => 2.0 * t * t,
            Self::Helmert => 1.0 - 2.0 * (1.0 - t) * (1.0 - t),
            Self::Bloss => t * t * (3.0 - 2.0 * t),
            Self::Cosine => (1.0 - (PI * t).cos()) / 2.0,
            Self::Sine => t - (TAU * t).sin() / TAU,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{
        super::trace::{Side, tests::*},
        *,
    };

    fn end_of(length: f64, curvature: &dyn Fn(f64) -> f64) -> Station {
        let spiral = Spiral { length, curvature };
        spiral.trace(spiral.chord_count(MILLIMETRE).unwrap()).at(length, Side::Before, MILLIMETRE)
    }

    #[test]
    fn a_clothoid_follows_the_fresnel_integrals() {
        let end = end_of(100.0, &|distance| PI * distance / 10_000.0);
        assert_near(end.point, [77.989_340_038, 43.825_914_739, 0.0]);
        assert_near(end.tangent, [0.0, 1.0, 0.0]);
    }

    #[test]
    fn every_transition_turns_half_as_far_as_its_arc() {
        use Transition::*;
        for transition in [Clothoid, Helmert, Bloss, Cosine, Sine] {
            let end = end_of(100.0, &|distance| transition.progress(distance / 100.0) / -200.0);
            assert_near(end.tangent, [0.25_f64.cos(), -0.25_f64.sin(), 0.0]);
        }
    }

    #[test]
    fn a_radius_of_zero_has_no_chords() {
        assert_eq!(Spiral { length: 1.0, curvature: &|_| f64::INFINITY }.chord_count(MILLIMETRE), None);
    }
}
