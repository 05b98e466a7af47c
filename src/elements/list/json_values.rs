//! The shape of values and of their units, through serde.

use super::{
    Entry, Listing,
    json::{identity, list, optional},
};
use crate::{
    Instance, Value,
    elements::{Property, PropertySet, PropertyValue, summary::summary},
    model::lexical,
    semantics::{attributes::text, dates::DateText},
};
use foldhash::{HashMap, HashSet};
use serde::{Serialize, Serializer, ser::SerializeMap};

pub(super) struct SetsByName<'s>(pub &'s [PropertySet<'s>]);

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
pub(super) struct Plain<'a>(pub Value<'a>);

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
    if let Some(date) = DateText::of(target) {
        return serializer.serialize_str(&date.text);
    }

    let mut map = serializer.serialize_map(None)?;
    identity(&mut map, target)?;
    map.serialize_entry("text", &summary(target))?;
    map.end()
}

/// The symbols of the values that have a unit, in the shape of the values.
pub(super) enum UnitTree<'u> {
    Symbol(&'u str),
    Map(Vec<(&'u str, UnitTree<'u>)>),
}

impl<'u> UnitTree<'u> {
    fn map(members: impl Iterator<Item = (&'u str, Option<Self>)>) -> Option<Self> {
        let members: Vec<_> = members.filter_map(|(name, tree)| Some((name, tree?))).collect();
        (!members.is_empty()).then_some(Self::Map(members))
    }

    pub fn of_entry(entry: &'u Entry<'_>) -> Option<Self> {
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
