//! The members of an instance, as the entries of a serde map.

use super::{
    Pass,
    reader::{Reader, Source},
};
use crate::{Error, Instance, Result, Value, typed::names::Member};
use serde::de::{self, DeserializeSeed, Visitor, value::BorrowedStrDeserializer};

/// A key, the name in IFC for errors, and the value.
type Entry<'a> = (&'static str, &'static str, Source<'a>);

struct Fields<'a, 'p> {
    instance: Instance<'a>,
    pass: &'p Pass,
    entries: std::vec::IntoIter<Entry<'a>>,
    pending: Option<Entry<'a>>,
}

impl<'a> Source<'a> {
    /// The value of a member, unless it is an absent attribute.
    pub(super) fn of(instance: Instance<'a>, member: Member) -> Option<Self> {
        Some(match member {
            Member::Id => Self::Id(instance.id()),
            Member::Type => Self::Value(Value::Text(instance.type_name())),
            Member::Extra => Self::Value(Value::Markup(instance.extra())),
            Member::Attribute(attribute) => Self::Value(instance.at(attribute.index())?),
            Member::Inverse(inverse) => Self::Inverse(instance, inverse),
        })
    }
}

impl Pass {
    /// Gives the members that a struct's fields name.
    pub(super) fn named_fields<'a, V: Visitor<'a>>(
        &self,
        instance: Instance<'a>,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.visit(instance, named_entries(instance, fields), visitor)
    }

    /// Gives `type`, and then every attribute that has a value.
    pub(super) fn all_attributes<'a, V: Visitor<'a>>(
        &self,
        instance: Instance<'a>,
        visitor: V,
    ) -> Result<V::Value> {
        self.visit(instance, attribute_entries(instance), visitor)
    }

    fn visit<'a, V: Visitor<'a>>(
        &self,
        instance: Instance<'a>,
        entries: Vec<Entry<'a>>,
        visitor: V,
    ) -> Result<V::Value> {
        let fields = Fields { instance, pass: self, entries: entries.into_iter(), pending: None };
        self.inside(instance, || visitor.visit_map(fields))
    }
}

fn named_entries<'a>(instance: Instance<'a>, fields: &'static [&'static str]) -> Vec<Entry<'a>> {
    let mut entries: Vec<Entry<'a>> = Vec::new();
    for &field in fields {
        let Some(member) = Member::of(instance.entity(), field) else { continue };
        // A field's aliases are among the names too.
        if entries.iter().all(|(_, name, _)| *name != member.name()) {
            entries.extend(Source::of(instance, member).map(|source| (field, member.name(), source)));
        }
    }
    entries
}

fn attribute_entries(instance: Instance<'_>) -> Vec<Entry<'_>> {
    let attributes = instance.attributes().map(|(attribute, value)| (attribute.name(), value));
    let entries = [("type", Value::Text(instance.type_name()))].into_iter().chain(attributes);
    entries.map(|(name, value)| (name, name, Source::Value(value))).collect()
}

/// Reads a generated struct or group. This way compiles its visitor once, and not for each kind of value.
#[cfg(all(any(feature = "ifc2x3", feature = "ifc4", feature = "ifc4x3"), not(test)))]
pub(in crate::typed) fn read_attributes<'a, V: Visitor<'a>>(
    instance: Instance<'a>,
    visitor: V,
) -> Result<V::Value> {
    Pass::new(instance, super::Input::Model, super::View::PLAIN).all_attributes(instance, visitor)
}

impl<'a> de::MapAccess<'a> for Fields<'a, '_> {
    type Error = Error;

    fn next_key_seed<K: DeserializeSeed<'a>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        self.pending = self.entries.next();
        self.pending.map(|(key, ..)| seed.deserialize(BorrowedStrDeserializer::new(key))).transpose()
    }

    fn next_value_seed<V: DeserializeSeed<'a>>(&mut self, seed: V) -> Result<V::Value> {
        // This is compiled for every type of field, so it does little.
        let outcome = seed.deserialize(self.pending_value()?);
        self.close_entry(outcome)
    }
}

impl<'a, 'p> Fields<'a, 'p> {
    fn pending_value(&self) -> Result<Reader<'a, 'p>> {
        let early = || <Error as de::Error>::custom("a value was asked for before its key");
        let (.., source) = self.pending.ok_or_else(early)?;
        Ok(Reader::new(source, self.pass))
    }

    fn close_entry<T>(&mut self, outcome: Result<T>) -> Result<T> {
        let name = self.pending.take().map(|(_, name, _)| name);
        outcome.map_err(|error| error.about(self.instance, name))
    }
}
