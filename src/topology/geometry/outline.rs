//! Reads a bounded curve of the plane as a run of segments.

use super::{
    Curve, Segment, cartesian, coordinates, distance,
    segment::{self, ends},
};
use crate::{
    Code, Instance, Model, Value,
    topology::{
        Point,
        attributes::{has_text, holds, item, list, members},
        fault::{Fault, Outcome, part},
        geometry,
    },
};
use std::{f64::consts::TAU, rc::Rc};

/// How deep curves and profiles may be made of others. The bound also ends a cycle.
pub(in crate::topology) const MAX_DEPTH: usize = 16;

/// The most segments in one curve.
const MAX_SEGMENTS: usize = 100_000;

pub(in crate::topology) struct Outlines {
    /// The model's unit of plane angles, in radians.
    pub angle_unit: f64,
    /// Curves and profiles may use others many times over, so a small file could describe endless work.
    budget: usize,
    /// What was made good in the current solid.
    #[cfg(feature = "solids")]
    pub repairs: Vec<Fault>,
}

/// The number of radians in the project's unit of plane angles.
fn angle_unit(model: &Model) -> Option<f64> {
    let assignment = model
        .by_type("IfcContext")
        .chain(model.by_type("IfcProject"))
        .find_map(|project| project.follow("UnitsInContext"))?;
    let mut unit =
        assignment.follow_all("Units").find(|&unit| has_text(unit, "UnitType", "PLANEANGLEUNIT"))?;

    let mut factor = 1.0;
    for _ in 0..MAX_DEPTH {
        let Some(conversion) = unit.follow("ConversionFactor") else { break };
        factor *= conversion.get("ValueComponent")?.as_f64()?;
        let Some(base) = conversion.follow("UnitComponent") else { break };
        unit = base;
    }
    let prefix = unit.get("Prefix").and_then(Value::as_str).map(str::to_ascii_uppercase);
    let exponent = match prefix.as_deref() {
        Some("DECI") => -1,
        Some("CENTI") => -2,
        Some("MILLI") => -3,
        Some("MICRO") => -6,
        _ => 0,
    };
    Some(factor * 10f64.powi(exponent))
}

impl Outlines {
    pub fn new(model: &Model) -> Self {
        Self {
            angle_unit: angle_unit(model).unwrap_or(1.0),
            budget: 2_000_000 + 200 * model.len(),
            #[cfg(feature = "solids")]
            repairs: Vec::new(),
        }
    }

    pub fn spend(&mut self, steps: usize, on: Instance<'_>) -> Outcome<()> {
        let message = "the model's solids take more than two million steps plus 200 for each instance";
        self.budget = self.budget.checked_sub(steps).ok_or_else(|| Fault::new(Code::Limit, on, message))?;
        Ok(())
    }

    /// The segments of the curve in an attribute. They need not join.
    pub fn read(&mut self, owner: Instance<'_>, attribute: &str) -> Outcome<Vec<Segment>> {
        self.curve(part(owner, attribute)?, 0)
    }

    pub fn curve(&mut self, curve: Instance<'_>, depth: usize) -> Outcome<Vec<Segment>> {
        if depth == MAX_DEPTH {
            return Err(Fault::new(
                Code::Cycle,
                curve,
                "the curve is part of itself, or nests more than 16 deep",
            ));
        }
        let segments = match curve.type_name() {
            "IfcPolyline" => curve.get("Points").and_then(geometry::points).map(|points| polyline(&points)),
            "IfcLine" => Curve::read_line(curve).map(whole),
            "IfcIndexedPolyCurve" => indexed(curve),
            "IfcTrimmedCurve" => Some(self.trimmed(curve, depth)?),
            _ if curve.is_a("IfcCompositeCurve") => Some(self.composite(curve, depth)?),
            _ if curve.is_a("IfcConic") || curve.is_a("IfcBSplineCurve") => Curve::read(curve).map(whole),
            _ => return Err(Fault::unsupported(curve)),
        };
        let segments = segments.filter(|segments| !segments.is_empty()).ok_or_else(|| undefined(curve))?;

        let weight = |segment: &Segment| match segment.bend.as_ref().map(|bend| &*bend.curve) {
            Some(Curve::Spline(spline)) => 8 * spline.points.len(),
            _ => 1,
        };
        let steps = segments.iter().map(weight).sum();
        self.spend(steps, curve)?;
        if steps > MAX_SEGMENTS {
            return Err(Fault::new(Code::Limit, curve, "the curve has more than 100,000 segments"));
        }
        Ok(segments)
    }

    fn composite(&mut self, curve: Instance<'_>, depth: usize) -> Outcome<Vec<Segment>> {
        let mut all = Vec::new();
        for (place, piece) in members(curve, "Segments").enumerate() {
            let piece = piece.ok_or_else(|| undefined(curve))?;
            if !piece.is_a("IfcCompositeCurveSegment") {
                return Err(Fault::unsupported(piece));
            }
            let own = self.curve(part(piece, "ParentCurve")?, depth + 1)?;
            let own = if holds(piece, "SameSense") { own } else { segment::reversed(&own) };
            if all.len() > MAX_SEGMENTS {
                break;
            }

            // Exporters get `SameSense` wrong, and the ends tell.
            let gap = |point: Point| ends(&own).map(|end| distance(point, end));
            let nearest = |point: Point| gap(point)[0].min(gap(point)[1]);
            if place == 1 && nearest(ends(&all)[0]) < 1e-3 * nearest(ends(&all)[1]) {
                all = segment::reversed(&all);
            }
            let is_backward = place > 0 && gap(ends(&all)[1])[1] < 1e-3 * gap(ends(&all)[1])[0];
            all.extend(if is_backward { segment::reversed(&own) } else { own });
        }
        Ok(all)
    }

    fn trimmed(&mut self, curve: Instance<'_>, depth: usize) -> Outcome<Vec<Segment>> {
        let basis = part(curve, "BasisCurve")?;
        let whole = self.curve(basis, depth + 1)?;
        let [Some(first), Some(second)] = ["Trim1", "Trim2"].map(|name| trim(curve, name)) else {
            return Err(undefined(curve));
        };
        let is_forward = holds(curve, "SenseAgreement");

        if basis.is_a("IfcLine") {
            let point = |trim| match trim {
                Trim::Point(point) => point,
                Trim::Parameter(share) => whole[0].at(share)[0],
            };
            return Ok(vec![Segment::line(point(first), point(second))]);
        }

        // The place along the whole curve counts its segments, and the share of the one that it is in.
        let place = |trim| match (trim, &whole[0].bend) {
            (Trim::Point(point), _) => Ok(nearest_place(&whole, point)),
            (Trim::Parameter(angle), _) if basis.is_a("IfcConic") => {
                Ok((angle * self.angle_unit / TAU).rem_euclid(1.0))
            }
            (Trim::Parameter(knot), Some(bend)) if basis.is_a("IfcBSplineCurve") => {
                Ok((knot - bend.from) / (bend.to - bend.from))
            }
            (Trim::Parameter(corner), _) if basis.is_a("IfcPolyline") => Ok(corner),
            _ => Err(Fault::new(
                Code::LeftOut,
                curve,
                format!("an {} is not trimmed by parameters", basis.type_name()),
            )),
        };
        let [from, to] =
            if is_forward { [place(first)?, place(second)?] } else { [place(second)?, place(first)?] };
        if !(from + to).is_finite() {
            return Err(undefined(curve));
        }

        let onward = if basis.is_a("IfcConic") {
            let sweep = Some((to - from).rem_euclid(1.0)).filter(|sweep| (1e-9..1.0 - 1e-9).contains(sweep));
            let shares = [from, from + sweep.unwrap_or(1.0)];
            vec![whole[0].part(shares, shares.map(|share| whole[0].at(share)[0]))]
        } else if from < to {
            stretch(&whole, from, to)
        } else if is_closed(&whole) {
            [stretch(&whole, from, whole.len() as f64), stretch(&whole, 0.0, to)].concat()
        } else {
            segment::reversed(&stretch(&whole, to, from))
        };
        Ok(if is_forward { onward } else { segment::reversed(&onward) })
    }
}

fn undefined(curve: Instance<'_>) -> Fault {
    Fault::broken(curve, "its points and numbers define no curve")
}

fn polyline(points: &[Point]) -> Vec<Segment> {
    points.windows(2).map(|side| Segment::line(side[0], side[1])).collect()
}

fn whole(curve: Curve) -> Vec<Segment> {
    let breaks = curve.breaks();
    match curve {
        Curve::Polyline(points) => polyline(&points),
        Curve::Spline(spline) if spline.degree == 1 => {
            polyline(&breaks.iter().map(|&knot| spline.at(knot)[0]).collect::<Vec<_>>())
        }
        _ => vec![Segment::on(Rc::new(curve), breaks[0], breaks[breaks.len() - 1])],
    }
}

fn indexed(curve: Instance<'_>) -> Option<Vec<Segment>> {
    let rows = curve.follow("Points")?.get("CoordList")?.as_list()?;
    let point = |row: Value<'_>| coordinates(row.as_list()?);
    let Some(pieces) = list(curve, "Segments") else {
        return Some(polyline(&rows.iter().map(point).collect::<Option<Vec<_>>>()?));
    };

    let mut segments = Vec::new();
    for piece in pieces {
        let corner = |index: Value<'_>| point(item(rows, index)?);
        let corners: Vec<_> = piece.as_list()?.iter().map(corner).collect::<Option<_>>()?;
        let is_arc =
            matches!(piece, Value::Typed(typed) if typed.type_name().eq_ignore_ascii_case("IfcArcIndex"));
        match corners[..] {
            [start, middle, end] if is_arc => segments.push(Segment::through(start, middle, end)),
            _ if is_arc => return None,
            _ => segments.extend(polyline(&corners)),
        }
    }
    Some(segments)
}

#[derive(Clone, Copy)]
enum Trim {
    Point(Point),
    Parameter(f64),
}

/// Where a trim has both forms, the point counts unless the curve prefers parameters.
fn trim(curve: Instance<'_>, attribute: &str) -> Option<Trim> {
    let forms = curve.get(attribute)?.as_list()?;
    let point = forms.iter().find_map(|form| Some(Trim::Point(cartesian(form.as_instance()?)?.0)));
    let parameter = forms.iter().find_map(|form| Some(Trim::Parameter(form.as_f64()?)));
    if has_text(curve, "MasterRepresentation", "PARAMETER") {
        parameter.or(point)
    } else {
        point.or(parameter)
    }
}

fn nearest_place(segments: &[Segment], point: Point) -> f64 {
    let nearest = segments.iter().enumerate().map(|(index, segment)| {
        let share = segment.locate(point).clamp(0.0, 1.0);
        (distance(segment.at(share)[0], point), index as f64 + share)
    });
    nearest
        .filter(|(gap, _)| !gap.is_nan())
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .map_or(f64::NAN, |(_, place)| place)
}

fn is_closed(segments: &[Segment]) -> bool {
    let [start, end] = ends(segments);
    distance(start, end) <= 1e-7 * distance(start, segments[0].middle())
}

/// The segments between two rising places.
fn stretch(segments: &[Segment], from: f64, to: f64) -> Vec<Segment> {
    let parts = segments.iter().enumerate().filter_map(|(index, segment)| {
        let shares = [from, to].map(|place| (place - index as f64).clamp(0.0, 1.0));
        (shares[0] < shares[1]).then(|| segment.part(shares, shares.map(|share| segment.at(share)[0])))
    });
    parts.collect()
}
