//! The shape of an entry, through serde.

use super::{
    Entry, Listing,
    json_values::{Plain, SetsByName, UnitTree},
    templates::{self, Template},
};
use crate::{
    Id, Instance, Value,
    elements::{Classification, Document, Element, MaterialPart, summary::simple_attributes},
    semantics::attributes::text,
};
use serde::{Serialize, Serializer, ser::SerializeMap};

impl Serialize for Entry<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { listing, facts, location, .. } = self;
        let mut map = serializer.serialize_map(None)?;

        optional(&mut map, "file", listing.file.as_ref())?;
        identity(&mut map, self.element.0)?;

        optional(&mut map, "parent", location.parent.map(|parent| parent.id()))?;
        optional(&mut map, "storey", location.storey.and_then(Element::name))?;
        optional(&mut map, "type_object", self.type_object.map(Mention))?;
        optional(&mut map, "predefined_type", self.predefined_type)?;
        optional(&mut map, "library", self.library.and_then(Element::name))?;

        list(&mut map, "materials", &self.material_names(), |name| name)?;
        list(&mut map, "material_parts", self.material_parts(), |part| PartFields::of(part, self))?;
        list(&mut map, "classifications", &facts.classifications, ClassFields::of)?;
        list(&mut map, "documents", &facts.documents, DocumentFields::of)?;
        list(&mut map, "groups", &self.groups, |group| Mention(*group))?;

        optional(&mut map, "property_set", self.set_template.and_then(Element::name))?;
        template_fields(&mut map, self.element.0, &self.templates, listing)?;
        unit_fields(&mut map, self)?;

        for (key, sets) in [("properties", &facts.sets.properties), ("quantities", &facts.sets.quantities)] {
            optional(&mut map, key, (!sets.is_empty()).then_some(SetsByName(sets)))?;
        }
        optional(&mut map, "units", UnitTree::of_entry(self))?;
        map.end()
    }
}

pub(super) fn optional<M: SerializeMap>(
    map: &mut M,
    key: &str,
    value: Option<impl Serialize>,
) -> Result<(), M::Error> {
    value.map_or(Ok(()), |value| map.serialize_entry(key, &value))
}

/// An array, unless it would be empty.
pub(super) fn list<'t, M: SerializeMap, T, F: Serialize>(
    map: &mut M,
    key: &str,
    items: &'t [T],
    fields: impl Fn(&'t T) -> F,
) -> Result<(), M::Error> {
    optional(map, key, (!items.is_empty()).then(|| items.iter().map(fields).collect::<Vec<_>>()))
}

/// The id, the type and the simple attributes.
pub(super) fn identity<M: SerializeMap>(map: &mut M, instance: Instance<'_>) -> Result<(), M::Error> {
    map.serialize_entry("id", &instance.id())?;
    map.serialize_entry("type", instance.type_name())?;
    simple_attributes(instance).try_for_each(|(name, value)| map.serialize_entry(name, &Plain(value)))
}

fn template_fields<M: SerializeMap>(
    map: &mut M,
    template: Instance<'_>,
    members: &[Template<'_>],
    listing: &Listing<'_>,
) -> Result<(), M::Error> {
    optional(map, "unit", templates::unit(template).and_then(|unit| listing.defined_symbol(unit)))?;
    list(map, "values", &templates::values(template), |value| Plain(*value))?;
    list(map, "templates", members, |member| Member(member, listing))
}

/// What a unit defines, or the units that a project or a library assigns.
fn unit_fields<M: SerializeMap>(map: &mut M, entry: &Entry<'_>) -> Result<(), M::Error> {
    if let Some(unit) = &entry.own_unit {
        map.serialize_entry("unit", unit.symbol())?;
        return optional(map, "si_factor", unit.factor());
    }

    let Some(units) = entry.listing.units.of_context(entry.element.0) else { return Ok(()) };
    let assigned: Vec<_> = units.iter().collect();
    list(map, "assigned_units", &assigned, |&(kind, unit)| AssignedUnit {
        kind,
        unit: unit.symbol(),
        si_factor: unit.factor(),
    })
}

#[derive(Serialize)]
struct AssignedUnit<'a> {
    kind: &'a str,
    unit: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    si_factor: Option<f64>,
}

struct Member<'m>(&'m Template<'m>, &'m Listing<'m>);

impl Serialize for Member<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(template, listing) = self;
        let mut map = serializer.serialize_map(None)?;
        identity(&mut map, template.instance)?;
        template_fields(&mut map, template.instance, &template.members, listing)?;
        map.end()
    }
}

/// Another element, in brief.
struct Mention<'a>(Element<'a>);

impl Serialize for Mention<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("id", &self.0.id())?;
        map.serialize_entry("type", self.0.type_name())?;
        optional(&mut map, "Name", self.0.name().or_else(|| text(self.0.0, "ProfileName")))?;
        map.end()
    }
}

#[derive(Serialize)]
struct PartFields<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    material: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    thickness: Option<Plain<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unit: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fraction: Option<Plain<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    profile: Option<Mention<'a>>,
}

impl<'a> PartFields<'a> {
    fn of(part: &MaterialPart<'a>, entry: &Entry<'a>) -> Self {
        Self {
            material: part.material.and_then(Element::name),
            name: part.name,
            thickness: part.thickness.map(Value::Real).map(Plain),
            unit: entry.listing.symbol(part.unit_clues()),
            fraction: part.fraction.map(Value::Real).map(Plain),
            profile: part.profile.map(Mention),
        }
    }
}

#[derive(Serialize)]
struct ClassFields<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    system: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    code: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
}

impl<'a> ClassFields<'a> {
    fn of(class: &Classification<'a>) -> Self {
        Self { system: class.system, code: class.code, name: class.name }
    }
}

#[derive(Serialize)]
struct DocumentFields<'a> {
    id: Id<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    code: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    description: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    location: Option<&'a str>,
}

impl<'a> DocumentFields<'a> {
    fn of(document: &Document<'a>) -> Self {
        let Document { code, name, description, location, instance } = *document;
        Self { id: instance.id(), code, name, description, location }
    }
}
