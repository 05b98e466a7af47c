//! IfcTrimmedCurve: which part of its basis curve lies between the trims.

use super::{Curves, Nesting, WORK, undefined};
use crate::{
    Code, Instance,
    diagnostic::Budget,
    geometry::{Segment, Vector, segment},
    semantics::{
        attributes::{has_text, is_forward},
        axes,
        fault::{Fault, Outcome, required, spend},
    },
};
use std::f64::consts::{PI, TAU};

/// Trims that are nearer than this share of a turn are at one point.
const SAME_POINT: f64 = 1e-9;

/// A sweep that misses a whole turn by less than this share was rounded, as in 0 to 6.283 or 0 to 6.28319.
const ROUNDED_TURN: f64 = 5e-5;

/// A sweep may pass a whole turn by more, as in 0 to 6.29, since nobody states a short arc that way.
const OVERSHOOT: f64 = 2e-3;

/// The two forms that one trim may have.
#[derive(Clone, Copy)]
struct Trim {
    point: Option<Vector>,
    parameter: Option<f64>,
}

/// The form of a trim that counts.
#[derive(Clone, Copy)]
enum Master {
    Point(Vector),
    Parameter(f64),
}

impl Trim {
    fn read(curve: Instance<'_>, attribute: &str) -> Option<Self> {
        let forms = curve.get(attribute)?.as_list()?;
        // The set has at most one of each form.
        let point = forms.iter().take(2).find_map(|form| axes::point(form.as_instance()?));
        let parameter = forms.iter().take(2).find_map(|form| form.as_f64());
        Some(Self { point, parameter })
    }

    /// Where a trim has both forms, the point counts unless the curve prefers parameters.
    fn master(self, curve: Instance<'_>) -> Option<Master> {
        let (point, parameter) = (self.point.map(Master::Point), self.parameter.map(Master::Parameter));
        if has_text(curve, "MasterRepresentation", "PARAMETER") {
            parameter.or(point)
        } else {
            point.or(parameter)
        }
    }
}

impl Curves {
    pub(super) fn trimmed(
        &mut self,
        curve: Instance<'_>,
        nesting: Nesting,
        budget: &Budget,
    ) -> Outcome<Vec<Segment>> {
        let basis = required(curve, "BasisCurve")?;
        let whole =
            self.nested(basis, Nesting { depth: nesting.depth + 1, has_neighbours: false }, budget)?;
        let (Some(first), Some(second)) = (Trim::read(curve, "Trim1"), Trim::read(curve, "Trim2")) else {
            return Err(undefined(curve));
        };

        // Against its basis curve, it is the reverse of the part from the second trim to the first.
        let same_sense = is_forward(curve, "SenseAgreement") || basis.is_a("IfcLine");
        let (start, end) = if same_sense { (first, second) } else { (second, first) };
        let (Some(from), Some(to)) = (start.master(curve), end.master(curve)) else {
            return Err(undefined(curve));
        };

        if basis.is_a("IfcLine") {
            let point = |trim| match trim {
                Master::Point(point) => point,
                Master::Parameter(share) => whole[0].point_at(share),
            };
            return Ok(vec![Segment::line(point(from), point(to))]);
        }

        let by_parameters = matches!((from, to), (Master::Parameter(_), Master::Parameter(_)));
        if !by_parameters {
            spend(budget, whole.iter().map(Segment::search_cost).sum(), WORK, curve)?;
        }
        let radians_per_unit = self.radians_per_unit(curve);
        let station = |trim| station(trim, basis, &whole, radians_per_unit);
        let (Some(from), Some(to)) = (station(from), station(to)) else {
            let message = format!("an {} is not trimmed by parameters", basis.type_name());
            return Err(Fault::new(Code::LeftOut, curve, message));
        };
        if !(from + to).is_finite() {
            return Err(undefined(curve));
        }

        let part = if basis.is_a("IfcConic") {
            let measured = (to - from).rem_euclid(1.0);
            // Points cannot tell a whole turn from none, so there the parameters decide, if there are any.
            let is_undecided = !(SAME_POINT..1.0 - SAME_POINT).contains(&measured);
            let stated = match (start.parameter, end.parameter) {
                (Some(start), Some(end)) if by_parameters || is_undecided => {
                    Some(turns(end - start, radians_per_unit))
                }
                _ => None,
            };
            if !nesting.has_neighbours && stated.is_some_and(|turns| turns.abs() < SAME_POINT) {
                let message = "its trims are equal and it stands alone, so it is taken for a whole turn";
                self.repairs.push(Fault::broken(curve, message));
            }
            let sweep = sweep(measured, stated, nesting.has_neighbours);
            if sweep > 0.0 { vec![whole[0].between(from, from + sweep)] } else { Vec::new() }
        } else {
            open_part(&whole, from, to, nesting.has_neighbours)
        };
        Ok(if same_sense { part } else { segment::reversed(&part) })
    }
}

/// How far along the whole basis curve a trim is: the number of segments before it, plus its share of the next.
fn station(trim: Master, basis: Instance<'_>, whole: &[Segment], radians_per_unit: f64) -> Option<f64> {
    let parameter = match trim {
        Master::Point(point) => return Some(nearest_station(whole, point)),
        Master::Parameter(parameter) => parameter,
    };
    if basis.is_a("IfcConic") {
        Some((parameter * radians_per_unit / TAU).rem_euclid(1.0))
    } else if basis.is_a("IfcBSplineCurve") {
        let knots = whole[0].curve.as_ref()?;
        Some((parameter - knots.from) / (knots.to - knots.from))
    } else {
        basis.is_a("IfcPolyline").then_some(parameter)
    }
}

/// An angle in turns. However roughly the model states its degree, 360 of them are one turn.
fn turns(angle: f64, radians_per_unit: f64) -> f64 {
    let is_degree = (radians_per_unit * 180.0 / PI - 1.0).abs() < 0.005;
    if is_degree { angle / 360.0 } else { angle * radians_per_unit / TAU }
}

/// The share of a turn that an arc covers. `measured` is the share from one trim on to the other, and `stated` the
/// difference of their parameters in turns.
///
/// Where the trims meet, an arc that stands alone can only be meant as a whole turn. Between neighbours it is no
/// arc at all, unless its parameters go once round.
fn sweep(measured: f64, stated: Option<f64>, has_neighbours: bool) -> f64 {
    let is_one_turn = |turns: f64| (1.0 - ROUNDED_TURN..=1.0 + OVERSHOOT).contains(&turns);
    if stated.is_some_and(is_one_turn) {
        return 1.0;
    }

    let trims_meet = !(SAME_POINT..1.0 - SAME_POINT).contains(&measured);
    if !has_neighbours {
        let is_whole = trims_meet || stated.is_some_and(|turns| is_one_turn(-turns));
        return if is_whole { 1.0 } else { measured };
    }

    // From 360 on to 0, rounding may leave nearly a whole turn. From 359.99 on to 0 is a true sliver.
    let is_rounded_nothing = measured > 0.5 && stated.is_some_and(|turns| is_one_turn(-turns));
    if trims_meet || is_rounded_nothing { 0.0 } else { measured }
}

/// The part of a curve other than a conic between two stations.
fn open_part(whole: &[Segment], from: f64, to: f64, has_neighbours: bool) -> Vec<Segment> {
    if from < to {
        between(whole, from, to)
    } else if from == to && has_neighbours {
        Vec::new()
    } else if segment::is_closed(whole) {
        [between(whole, from, whole.len() as f64), between(whole, 0.0, to)].concat()
    } else {
        segment::reversed(&between(whole, to, from))
    }
}

/// The segments between two rising stations.
fn between(segments: &[Segment], from: f64, to: f64) -> Vec<Segment> {
    let mut parts = Vec::new();
    for (index, segment) in segments.iter().enumerate() {
        let start = (from - index as f64).clamp(0.0, 1.0);
        let end = (to - index as f64).clamp(0.0, 1.0);
        if start < end {
            parts.push(segment.between(start, end));
        }
    }
    parts
}

fn nearest_station(segments: &[Segment], point: Vector) -> f64 {
    let (mut nearest, mut station) = (f64::INFINITY, f64::NAN);
    for (index, segment) in segments.iter().enumerate() {
        let share = segment.locate(point).clamp(0.0, 1.0);
        let distance = segment.point_at(share).distance(point);
        if distance < nearest {
            (nearest, station) = (distance, index as f64 + share);
        }
    }
    station
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn trims_that_meet_are_a_whole_turn_or_nothing() {
        // The measured and the stated turns, and the sweep alone and between neighbours.
        for (measured, stated, expected) in [
            (0.25, Some(0.25), [0.25, 0.25]),
            (0.25, Some(-0.75), [0.25, 0.25]),
            (1e-6, Some(1.0 + 1e-6), [1.0, 1.0]),
            (0.999, Some(0.999), [0.999, 0.999]),
            (0.0, Some(0.0), [1.0, 0.0]),
            (0.0, None, [1.0, 0.0]),
            (1.0 - 1e-6, Some(-1.0 - 1e-6), [1.0, 0.0]),
        ] {
            assert_eq!([false, true].map(|has_neighbours| sweep(measured, stated, has_neighbours)), expected);
        }
    }
}
