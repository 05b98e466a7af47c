//! The shape of an entry, through serde.

use super::{
    Entry, Listing,
    templates::{self, Template},
};
use crate::{
    Id, Instance, Value,
    elements::{
        Classification, Document, Element, MaterialPart, Property, PropertySet, PropertyValue,
        element::{simple_attributes, text},
        summary::{moment, summary},
    },
    model::lexical,
};
use foldhash::{HashMap, HashSet};
use serde::{Serialize, Serializer, ser::SerializeMap};

impl Serialize for Entry<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { listing, facts, place, .. } = self;
        let mut map = serializer.serialize_map(None)?;

        optional(&mut map, "file", listing.file.as_ref())?;
        identity(&mut map, self.element.0)?;

        optional(&mut map, "parent", place.parent.map(|parent| parent.id()))?;
        optional(&mut map, "storey", place.storey.and_then(Element::name))?;
        optional(&mut map, "type_object", self.type_object.map(Mention))?;
        optional(&mut map, "library", self.library.and_then(Element::name))?;

        list(&mut map, "materials", &self.material_names(), |name| name)?;
        list(&mut map, "material_parts", self.material_parts(), |part| PartFields::of(part, self))?;
        list(&mut map, "classifications", &facts.classifications, ClassFields::of)?;
        list(&mut map, "documents", &facts.documents, DocumentFields::of)?;
        list(&mut map, "groups", &self.groups, |group| Mention(*group))?;

        optional(&mut map, "property_set", self.set_template.and_then(Element::name))?;
        template_fields(&mut map, self.element.0, &self.templates, listing)?;

        for (key, sets) in [("properties", &facts.sets.properties), ("quantities", &facts.sets.quantities)] {
            optional(&mut map, key, (!sets.is_empty()).then_some(SetsByName(sets)))?;
        }
        optional(&mut map, "units", UnitTree::of_entry(self))?;
        map.end()
    }
}

fn optional<M: SerializeMap>(map: &mut M, key: &str, value: Option<impl Serialize>) -> Result<(), M::Error> {
    value.map_or(Ok(()), |value| map.serialize_entry(key, &value))
}

/// An array, unless it would be empty.
fn list<'t, M: SerializeMap, T, F: Serialize>(
    map: &mut M,
    key: &str,
    items: &'t [T],
    fields: impl Fn(&'t T) -> F,
) -> Result<(), M::Error> {
    optional(map, key, (!items.is_empty()).then(|| items.iter().map(fields).collect::<Vec<_>>()))
}

/// The id, the type and the simple attributes.
fn identity<M: SerializeMap>(map: &mut M, instance: Instance<'_>) -> Result<(), M::Error> {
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
            unit: part.thickness.and_then(|_| entry.length_symbol()),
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

struct SetsByName<'s>(&'s [PropertySet<'s>]);

impl Serialize for SetsByName<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|set| (&set.name, set)))
    }
}

impl Serialize for PropertySet<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        by_name(&self.properties, serializer)
    }
}

fn by_name<S: Serializer>(properties: &[Property<'_>], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(properties.iter().map(|property| (&property.name, ValueOf(property))))
}

struct ValueOf<'p>(&'p Property<'p>);

impl Serialize for ValueOf<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.0.value {
            PropertyValue::Empty => serializer.serialize_none(),
            PropertyValue::Single(value) => Plain(*value).serialize(serializer),
            PropertyValue::Enumerated(values) | PropertyValue::List(values) => {
                serializer.collect_seq(values.iter().copied().map(Plain))
            }
            PropertyValue::Bounded(bounds) => {
                serializer.collect_map(bounds.named().map(|(name, value)| (name, Plain(value))))
            }
            PropertyValue::Table { defining, defined } => {
                let mut map = serializer.serialize_map(None)?;
                list(&mut map, "defining", defining, |value| Plain(*value))?;
                list(&mut map, "defined", defined, |value| Plain(*value))?;
                optional(&mut map, "expression", text(self.0.instance, "Expression"))?;
                optional(&mut map, "interpolation", text(self.0.instance, "CurveInterpolation"))?;
                map.end()
            }
            PropertyValue::Complex(members) => by_name(members, serializer),
        }
    }
}

/// A value without its label.
struct Plain<'a>(Value<'a>);

impl Serialize for Plain<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Value::Typed(typed) => Plain(typed.value()).serialize(serializer),
            Value::Text(text) | Value::Enum(text) | Value::Binary(text) | Value::Raw(text) => {
                serializer.serialize_str(text)
            }
            Value::Real(real) if real.is_finite() => serializer.serialize_f64(real),
            Value::Real(real) => serializer.serialize_str(lexical::non_finite_word(real)),
            Value::Integer(integer) => serializer.serialize_i64(integer),
            Value::Boolean(boolean) => serializer.serialize_bool(boolean),
            Value::Unknown => serializer.serialize_str("UNKNOWN"),
            Value::List(list) => serializer.collect_seq(list.iter().map(Plain)),
            Value::Ref(target) => reference(target, serializer),
            Value::Dangling(id) => serializer.collect_map([("id", id)]),
            Value::Nil | Value::Markup(_) => serializer.serialize_none(),
        }
    }
}

fn reference<S: Serializer>(target: Instance<'_>, serializer: S) -> Result<S::Ok, S::Error> {
    if let Some(moment) = moment(target) {
        return serializer.serialize_str(&moment);
    }

    let mut map = serializer.serialize_map(None)?;
    identity(&mut map, target)?;
    map.serialize_entry("text", &summary(target))?;
    map.end()
}

/// The symbols of the values that have a unit, in the shape of the values.
enum UnitTree<'u> {
    Symbol(&'u str),
    Map(Vec<(&'u str, UnitTree<'u>)>),
}

impl<'u> UnitTree<'u> {
    fn map(members: impl Iterator<Item = (&'u str, Option<Self>)>) -> Option<Self> {
        let members: Vec<_> = members.filter_map(|(name, tree)| Some((name, tree?))).collect();
        (!members.is_empty()).then_some(Self::Map(members))
    }

    fn of_entry(entry: &'u Entry<'_>) -> Option<Self> {
        let (sets, listing) = (&entry.facts.sets, entry.listing);

        // A property set and a quantity set with one name share a key here.
        let mut quantities: HashMap<&str, _> = sets.quantities.iter().map(|set| (&*set.name, set)).collect();
        let mut trees = Vec::new();
        for set in &sets.properties {
            let tree = match quantities.remove(&*set.name) {
                Some(namesake) => {
                    let taken: HashSet<_> =
                        namesake.properties.iter().map(|quantity| &quantity.name).collect();
                    let rest = set.properties.iter().filter(|property| !taken.contains(&property.name));
                    Self::of_all(rest.chain(&namesake.properties), listing)
                }
                None => Self::of_all(set.properties.iter(), listing),
            };
            trees.push((&*set.name, tree));
        }

        let rest = sets.quantities.iter().filter(|set| quantities.contains_key(&*set.name));
        let rest = rest.map(|set| (&*set.name, Self::of_all(set.properties.iter(), listing)));
        Self::map(trees.into_iter().chain(rest))
    }

    fn of_all(properties: impl Iterator<Item = &'u Property<'u>>, listing: &'u Listing<'_>) -> Option<Self> {
        Self::map(properties.map(|property| (&*property.name, Self::of_one(property, listing))))
    }

    fn of_one(property: &'u Property<'u>, listing: &'u Listing<'_>) -> Option<Self> {
        let symbol = |clues| listing.symbol(clues).map(Self::Symbol);

        match &property.value {
            PropertyValue::Complex(members) => Self::of_all(members.iter(), listing),
            PropertyValue::Table { defining, .. } => {
                let defining = ("defining", symbol(property.defining_unit_clues(defining)));
                let defined = ("defined", symbol(property.unit_clues()));
                Self::map([defining, defined].into_iter())
            }
            _ => symbol(property.unit_clues()),
        }
    }
}

impl Serialize for UnitTree<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Symbol(symbol) => serializer.serialize_str(symbol),
            Self::Map(members) => serializer.collect_map(members.iter().map(|(name, tree)| (name, tree))),
        }
    }
}
