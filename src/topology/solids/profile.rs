//! Reads a profile of any kind as areas.

use super::{
    area::{self, Area},
    centre_line, position, shapes,
};
use crate::{
    Code, Instance,
    topology::{
        attributes::members,
        fault::{Fault, Outcome, part},
        geometry::{Outlines, Segment, Transform, distance, outline::MAX_DEPTH, segment},
    },
};

const MIRROR: Transform =
    Transform { axes: [[-1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]], origin: [0.0; 3] };

pub(super) fn read(profile: Instance<'_>, outlines: &mut Outlines) -> Outcome<Vec<Area>> {
    nested(profile, outlines, 0)
}

fn nested(profile: Instance<'_>, outlines: &mut Outlines, depth: usize) -> Outcome<Vec<Area>> {
    if depth == MAX_DEPTH {
        return Err(Fault::new(
            Code::Cycle,
            profile,
            "the profile is part of itself, or nests more than 16 deep",
        ));
    }
    outlines.spend(1, profile)?;

    let rings = match profile.type_name() {
        "IfcCompositeProfileDef" => return composite(profile, outlines, depth),
        "IfcDerivedProfileDef" | "IfcMirroredProfileDef" => {
            let (parent, map) =
                (nested(part(profile, "ParentProfile")?, outlines, depth + 1)?, operator(profile)?);
            return Ok(parent.iter().map(|area| area.mapped(&map)).collect());
        }
        "IfcArbitraryClosedProfileDef" => vec![boundary(part(profile, "OuterCurve")?, profile, outlines)?],
        "IfcArbitraryProfileDefWithVoids" => {
            let mut rings = vec![boundary(part(profile, "OuterCurve")?, profile, outlines)?];
            for void in members(profile, "InnerCurves") {
                let void = void.ok_or_else(|| Fault::broken(profile, "one of its InnerCurves is missing"))?;
                rings.push(boundary(void, profile, outlines)?);
            }
            rings
        }
        "IfcCenterLineProfileDef" => centre_line::outlines(profile, outlines)?,
        "IfcArbitraryOpenProfileDef" => return Err(Fault::broken(profile, "the profile is open")),
        _ => {
            let area = Area::checked(shapes::outlines(profile, outlines.angle_unit)?, profile, outlines)?;
            return Ok(vec![area.mapped(&position(profile)?)]);
        }
    };
    Ok(vec![Area::checked(rings, profile, outlines)?])
}

/// An outer or inner curve. Exporters leave out the last side of a polygon, which is added with a finding.
fn boundary(curve: Instance<'_>, profile: Instance<'_>, outlines: &mut Outlines) -> Outcome<Vec<Segment>> {
    let mut segments = outlines.curve(curve, 0)?;
    let [start, end] = segment::ends(&segments);
    let is_polygon =
        !curve.is_a("IfcCompositeCurve") && segments.iter().all(|segment| segment.bend.is_none());

    if is_polygon && distance(start, end) > area::GAP * area::size(&segments) {
        segments.push(Segment::line(end, start));
        outlines
            .repairs
            .push(Fault::broken(profile, "the outline is open, and was closed with a straight side"));
    }
    Ok(segments)
}

fn composite(profile: Instance<'_>, outlines: &mut Outlines, depth: usize) -> Outcome<Vec<Area>> {
    let missing = || Fault::broken(profile, "one of its Profiles is missing");
    let mut areas = Vec::new();
    for member in members(profile, "Profiles") {
        areas.extend(nested(member.ok_or_else(missing)?, outlines, depth + 1)?);
    }
    if areas.is_empty() { Err(missing()) } else { Ok(areas) }
}

/// The map of a derived profile, which stays in the plane.
fn operator(profile: Instance<'_>) -> Outcome<Transform> {
    if profile.type_name() == "IfcMirroredProfileDef" {
        return Ok(MIRROR);
    }
    let in_plane = |map: Transform| {
        let [x, y, origin] = [map.axes[0], map.axes[1], map.origin].map(|[x, y, _]| [x, y, 0.0]);
        Transform { axes: [x, y, MIRROR.axes[2]], origin }
    };
    let map = Transform::from_operator(part(profile, "Operator")?).map(in_plane);
    map.filter(|map| map.determinant().is_normal())
        .ok_or_else(|| Fault::broken(profile, "its Operator lacks a part, or leaves no area"))
}
