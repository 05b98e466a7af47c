//! Reads a profile of any kind as areas.

use super::{
    Context,
    area::{self, Area},
    centre_line, position, shapes,
};
use crate::{
    Code, Instance,
    geometry::{Segment, Transform, Vector, segment},
    semantics::{
        attributes::members,
        axes,
        curves::MAX_DEPTH,
        fault::{Fault, Outcome, required},
    },
};

const MIRROR: Transform =
    Transform { axes: [Vector::xy(-1.0, 0.0), Vector::Y, Vector::Z], origin: Vector::ZERO };

pub(super) fn read(profile: Instance<'_>, context: &mut Context<'_>) -> Outcome<Vec<Area>> {
    nested(profile, context, 0)
}

fn nested(profile: Instance<'_>, context: &mut Context<'_>, depth: usize) -> Outcome<Vec<Area>> {
    if depth == MAX_DEPTH {
        return Err(Fault::new(
            Code::Cycle,
            profile,
            "the profile is part of itself, or nests more than 16 deep",
        ));
    }
    context.spend(1, profile)?;

    let rings = match profile.type_name() {
        "IfcCompositeProfileDef" => return composite(profile, context, depth),
        "IfcDerivedProfileDef" | "IfcMirroredProfileDef" => {
            let parent = nested(required(profile, "ParentProfile")?, context, depth + 1)?;
            let map = operator(profile)?;
            context.spend(parent.iter().map(Area::point_count).sum(), profile)?;
            return Ok(parent.iter().map(|area| area.mapped(&map)).collect());
        }
        "IfcArbitraryClosedProfileDef" => vec![boundary(required(profile, "OuterCurve")?, profile, context)?],
        "IfcArbitraryProfileDefWithVoids" => {
            let mut rings = vec![boundary(required(profile, "OuterCurve")?, profile, context)?];
            for void in members(profile, "InnerCurves") {
                let void = void.ok_or_else(|| Fault::broken(profile, "one of its InnerCurves is missing"))?;
                rings.push(boundary(void, profile, context)?);
            }
            rings
        }
        "IfcCenterLineProfileDef" => centre_line::outlines(profile, context)?,
        "IfcArbitraryOpenProfileDef" => return Err(Fault::broken(profile, "the profile is open")),
        _ => {
            let area = Area::checked(
                shapes::outlines(profile, context.curves.radians_per_unit(profile))?,
                profile,
                context,
            )?;
            return Ok(vec![area.mapped(&position(profile)?)]);
        }
    };
    Ok(vec![Area::checked(rings, profile, context)?])
}

/// An outer or inner curve. Exporters leave out the last side of a polygon, which is added with a finding.
fn boundary(curve: Instance<'_>, profile: Instance<'_>, context: &mut Context<'_>) -> Outcome<Vec<Segment>> {
    let mut segments = context.segments(curve)?;
    let [start, end] = segment::ends(&segments);
    let is_polygon =
        !curve.is_a("IfcCompositeCurve") && segments.iter().all(|segment| segment.curve.is_none());

    if is_polygon && start.distance(end) > area::MAX_GAP * area::size(&segments) {
        segments.push(Segment::line(end, start));
        context
            .curves
            .repairs
            .push(Fault::broken(profile, "the outline is open, and was closed with a straight side"));
    }
    Ok(segments)
}

fn composite(profile: Instance<'_>, context: &mut Context<'_>, depth: usize) -> Outcome<Vec<Area>> {
    let missing = || Fault::broken(profile, "one of its Profiles is missing");
    let mut areas = Vec::new();
    for member in members(profile, "Profiles") {
        areas.extend(nested(member.ok_or_else(missing)?, context, depth + 1)?);
    }
    if areas.is_empty() { Err(missing()) } else { Ok(areas) }
}

/// The map of a derived profile, which stays in the plane.
fn operator(profile: Instance<'_>) -> Outcome<Transform> {
    if profile.type_name() == "IfcMirroredProfileDef" {
        return Ok(MIRROR);
    }
    let in_plane = |map: Transform| {
        let [x, y, origin] = [map.axes[0], map.axes[1], map.origin].map(|vector| Vector { z: 0.0, ..vector });
        Transform { axes: [x, y, Vector::Z], origin }
    };
    let map = axes::operator(required(profile, "Operator")?).map(in_plane);
    map.filter(|map| map.determinant().is_normal())
        .ok_or_else(|| Fault::broken(profile, "its Operator lacks a part, or leaves no area"))
}
