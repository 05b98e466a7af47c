//! What objects, types and relationships need to be valid: a GlobalId, an owner history, and required attributes.

use super::Values;
use crate::{
    Code, Error, GlobalId, Handle, Instance, Model, OwnedValue, Release, Result, Value,
    diagnostic::quoted,
    schema::{Attribute, Type},
    semantics::{attributes::is_missing, relationships::holders},
};

/// A relationship's entity, its attribute for the related instances, and that for the relating one.
pub(super) type Link = (&'static str, &'static str, &'static str);

pub(super) const AGGREGATION: Link = ("IfcRelAggregates", "RelatedObjects", "RelatingObject");
pub(super) const CONTAINMENT: Link =
    ("IfcRelContainedInSpatialStructure", "RelatedElements", "RelatingStructure");
pub(super) const TYPING: Link = ("IfcRelDefinesByType", "RelatedObjects", "RelatingType");
pub(super) const MATERIAL: Link = ("IfcRelAssociatesMaterial", "RelatedObjects", "RelatingMaterial");

/// Adds an object or a type. Unless `values` has a GlobalId, it gets one from `seed`.
pub(super) fn add_object(
    model: &mut Model,
    entity: &str,
    seed: &str,
    mut values: Values<'_>,
) -> Result<Handle> {
    match values.iter_mut().rfind(|(name, _)| *name == "GlobalId") {
        Some((_, OwnedValue::Text(given))) => *given = unused_global_id(model, given)?.to_string(),
        Some(_) => return Err(Error::new(Code::WrongType, "a GlobalId is text")),
        None => values.push(("GlobalId", derived_global_id(model, seed).into())),
    }
    add_complete(model, entity, values)
}

fn unused_global_id(model: &Model, text: &str) -> Result<GlobalId> {
    let global_id: GlobalId = text.parse()?;
    match model.by_global_id(global_id.as_str()) {
        Some(holder) => {
            let message = format!("the GlobalId {} is in use", quoted(text));
            Err(Error::new(Code::UniqueRule, message).about(holder, None))
        }
        None => Ok(global_id),
    }
}

/// The seed alone decides where it can, so that an element keeps its GlobalId when a program adds others before it.
fn derived_global_id(model: &Model, seed: &str) -> GlobalId {
    let mut global_id = GlobalId::derived(seed);
    while model.by_global_id(global_id.as_str()).is_some() {
        global_id = GlobalId::derived(&format!("{global_id} {}", model.handle_count()));
    }
    global_id
}

/// Adds an instance. A required attribute without a value gets one that says nothing, or else is an error.
pub(super) fn add_complete(model: &mut Model, entity: &str, values: Values<'_>) -> Result<Handle> {
    let handle = model.add(entity, values)?;

    for attribute in model.at(handle).declared() {
        let value = model.at(handle).at(attribute.index()).filter(|value| !is_missing(*value));
        match value {
            Some(value) => check_width(attribute, value)
                .map_err(|error| error.in_entity(entity, Some(attribute.name())))?,
            None if attribute.is_optional() || attribute.is_derived() => {}
            None => {
                let Some(neutral) = neutral_value(model, attribute)? else {
                    let message = format!("{} is required in {}", attribute.name(), model.release());
                    return Err(
                        Error::new(Code::MissingAttribute, message).in_entity(entity, Some(attribute.name()))
                    );
                };
                model.set(handle, attribute.name(), neutral)?;
            }
        }
    }
    Ok(handle)
}

fn check_width(attribute: &Attribute, value: Value<'_>) -> Result<()> {
    match (attribute.base(), value.as_str()) {
        (Type::String(Some(width)), Some(text)) if !width.admits(text.chars().count()) => {
            let message = format!("{} takes at most {} characters", attribute.name(), width.max);
            Err(Error::new(Code::StringWidth, message))
        }
        _ => Ok(()),
    }
}

fn neutral_value(model: &mut Model, attribute: &Attribute) -> Result<Option<OwnedValue>> {
    Ok(match (attribute.name(), attribute.base()) {
        ("OwnerHistory", _) => Some(any_owner_history(model)?.into()),
        ("CompositionType", _) => Some("ELEMENT".into()),
        // IFC2X3 requires these of a classification system.
        ("Source" | "Edition", _) => Some("".into()),
        (_, Type::Boolean) => Some(false.into()),
        (_, Type::Named(named)) if named.enumerators().contains(&"NOTDEFINED") => Some("NOTDEFINED".into()),
        _ => None,
    })
}

/// Whether a project is invalid without an owner history.
pub(super) fn project_needs_history(release: Release) -> bool {
    matches!(release, Release::Ifc2x3 | Release::Ifc4)
}

/// The model's first owner history, or a new one. That has no date, so that each run gives the same file.
pub(super) fn any_owner_history(model: &mut Model) -> Result<Handle> {
    if let Some(known) = model.by_type("IfcOwnerHistory").next() {
        return Ok(known.handle());
    }

    let person = model.add("IfcPerson", vec![("FamilyName", "Unknown".into())])?;
    let organization = model.add("IfcOrganization", vec![("Name", "Unknown".into())])?;
    let user = vec![("ThePerson", person.into()), ("TheOrganization", organization.into())];
    let user = model.add("IfcPersonAndOrganization", user)?;

    let known = model.by_type("IfcApplication").next().map(Instance::handle);
    let application = match known {
        Some(known) => known,
        None => {
            let values = vec![
                ("ApplicationDeveloper", organization.into()),
                ("Version", env!("CARGO_PKG_VERSION").into()),
                ("ApplicationFullName", "ifcxml".into()),
                ("ApplicationIdentifier", "ifcxml".into()),
            ];
            model.add("IfcApplication", values)?
        }
    };

    let values = vec![
        ("OwningUser", user.into()),
        ("OwningApplication", application.into()),
        ("ChangeAction", "NOCHANGE".into()),
        ("CreationDate", 0.into()),
    ];
    model.add("IfcOwnerHistory", values)
}

pub(super) fn owner_history_of(instance: Instance<'_>) -> Option<Handle> {
    instance.follow("OwnerHistory").filter(|history| history.is_a("IfcOwnerHistory")).map(Instance::handle)
}

/// Ties a new object to `relating`, through the relationship that ties other objects to it if there is one.
pub(super) fn relate(model: &mut Model, object: Handle, link: Link, relating: Handle) -> Result<()> {
    let (entity, related_attribute, relating_attribute) = link;
    let known = holders(model.at(relating), entity, relating_attribute).next();
    if let Some(relationship) = known.map(Instance::handle) {
        return model.append(relationship, related_attribute, object);
    }

    let mut values = vec![(related_attribute, [object].into()), (relating_attribute, relating.into())];
    if let Some(history) = owner_history_of(model.at(object)) {
        values.push(("OwnerHistory", history.into()));
    }
    let seed = format!("{} {entity}", model.at(object).global_id().unwrap_or_default());
    add_object(model, entity, &seed, values).map(drop)
}
