//! Routines for structural analysis.

use super::{super::twin, Migrator};
use crate::{
    Handle, Instance, OwnedValue, Value,
    geometry::Vector,
    semantics::{attributes::text, axes},
};
use foldhash::HashMap;
use std::collections::BTreeMap;

/// IFC2X3 writes a rigid support as a stiffness of -1.
pub fn rigid_supports<'a>(migrator: &mut Migrator<'a>, condition: Instance<'a>) -> Option<()> {
    let attributes = migrator.target.at(twin(condition)).attributes();
    let rigid =
        attributes.filter(|(_, value)| matches!(value, Value::Typed(_)) && value.as_f64() == Some(-1.0));
    let names: Vec<_> = rigid.map(|(attribute, _)| attribute.name()).collect();

    for name in names {
        if migrator.put(twin(condition), name, OwnedValue::typed("IfcBoolean", true)).is_some() {
            migrator.report.changed(condition, Some(name), "a stiffness of -1 becomes TRUE, for rigid");
        }
    }
    Some(())
}

/// From IFC4 on, a curve says where its local z axis points: upwards, or along x if the curve is upright.
pub fn member_axis<'a>(migrator: &mut Migrator<'a>, member: Instance<'a>) -> Option<()> {
    let name = ["Axis", "AxisDirection"].into_iter().find(|name| migrator.is_vacant(twin(member), name))?;

    let known = &mut migrator.memory.edge_directions;
    let along = member.follow("Representation").and_then(|shapes| edge_direction(shapes, known));
    let is_upright = along.is_some_and(|along| along.z.abs() > 1.0 - 1e-9);

    let ratios = if is_upright { [1.0, 0.0, 0.0] } else { [0.0, 0.0, 1.0] };
    let axis = migrator.add("IfcDirection", [("DirectionRatios", ratios.into())])?;
    migrator.put(twin(member), name, axis)?;

    migrator.report.changed(
        member,
        Some(name),
        "a local z axis is required, and is taken as global z, or x if upright",
    );
    Some(())
}

/// The direction of the first edge in a product's shapes, or in one of them. Members may share either.
fn edge_direction(shape: Instance<'_>, known: &mut HashMap<Handle, Option<Vector>>) -> Option<Vector> {
    if let Some(direction) = known.get(&shape.handle()) {
        return *direction;
    }

    let direction = if shape.is_a("IfcRepresentation") {
        shape.follow_all("Items").find_map(|item| {
            let edge = item.follow("EdgeElement").unwrap_or(item);
            let end = |name| axes::point(edge.follow(name)?.follow("VertexGeometry")?);
            (end("EdgeEnd")? - end("EdgeStart")?).normalized()
        })
    } else {
        let mut shapes = shape.follow_all("Representations").filter(|each| each.is_a("IfcRepresentation"));
        shapes.find_map(|each| edge_direction(each, known))
    };
    known.insert(shape.handle(), direction);
    direction
}

/// From IFC4 on, properties need a profile, which may have only a name.
pub fn named_profile<'a>(migrator: &mut Migrator<'a>, properties: Instance<'a>) -> Option<()> {
    if !migrator.is_vacant(twin(properties), "ProfileDefinition") {
        return None;
    }

    let name = text(properties, "ProfileName").map(|name| ("ProfileName", name.into()));
    let profile = migrator.add("IfcProfileDef", name.into_iter().chain([("ProfileType", "AREA".into())]))?;
    migrator.put(twin(properties), "ProfileDefinition", profile)?;

    let message = "a profile is required, and is made from ProfileName";
    migrator.report.changed(properties, Some("ProfileDefinition"), message);
    Some(())
}

/// The profile of a member joins its material in an IfcMaterialProfileSet.
pub fn material_profile<'a>(migrator: &mut Migrator<'a>, relationship: Instance<'a>) -> Option<()> {
    let profile = match relationship.follow("RelatingProfileProperties") {
        Some(properties) => {
            named_profile(migrator, properties);
            migrator.target.at(twin(properties)).follow("ProfileDefinition")?.handle()
        }
        None => twin(relationship.follow("RelatingProfileDef")?),
    };
    migrator.target.at(profile).entity()?;

    // By material, and whether they are types.
    let mut groups = BTreeMap::<(Option<Handle>, bool), Vec<Handle>>::new();
    let mut is_placed = true;
    for object in relationship.follow_all("RelatedObjects") {
        // An object has room for one profile, so its associations are searched only once.
        let can_have_one =
            ["IfcElement", "IfcElementType", "IfcStructuralMember"].iter().any(|entity| object.is_a(entity));
        if !can_have_one || !migrator.memory.profiled.insert(twin(object)) {
            is_placed = false;
            continue;
        }
        let association =
            object.inverse("HasAssociations").find(|found| found.is_a("IfcRelAssociatesMaterial"));
        let material = association.and_then(|association| association.follow("RelatingMaterial"));
        if material.is_some_and(|material| !material.is_a("IfcMaterial")) {
            is_placed = false;
            continue;
        }

        if let Some(association) = association {
            migrator.withdraw(association, "RelatedObjects", object);
        }
        groups.entry((material.map(twin), object.is_a("IfcTypeObject"))).or_default().push(twin(object));
        migrator.report.changed(
            object,
            None,
            "its material and its profile are joined in an IfcMaterialProfileSet",
        );
    }

    for ((material, are_types), objects) in groups {
        let material = material.map(|material| ("Material", material.into()));
        let part =
            migrator.add("IfcMaterialProfile", material.into_iter().chain([("Profile", profile.into())]))?;

        let mut relating = migrator.add("IfcMaterialProfileSet", [("MaterialProfiles", [part].into())])?;
        if !are_types {
            relating = migrator.add("IfcMaterialProfileSetUsage", [("ForProfileSet", relating.into())])?;
        }
        let ends = [("RelatedObjects", objects.into()), ("RelatingMaterial", relating.into())];
        migrator.add_rooted("IfcRelAssociatesMaterial", relationship, ends)?;
    }
    is_placed.then_some(())
}

pub fn profile_orientation<'a>(migrator: &mut Migrator<'a>, relationship: Instance<'a>) -> Option<()> {
    migrator.keep_on_related(relationship, "ProfileOrientation", "ProfileOrientation")
}
