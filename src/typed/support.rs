//! What the generated code calls. Sharing it keeps that code small and quick to compile.

pub(crate) use super::{
    Binary, Entity, IsA, Logical, Nillable, Ref, entity::Generated, macros::*, nillable::Plain, scalars::Real,
};
pub(crate) use serde::{Deserialize, Deserializer, Serialize, Serializer};
pub(crate) use serde_with::{As, Same};

use super::{SELECT_MARK, de::Fields};
use crate::{
    Error, Instance,
    model::key::{Place, Sealed},
};
use serde::{
    de::{self, DeserializeSeed, MapAccess, Visitor},
    forward_to_deserialize_any,
    ser::SerializeMap,
};
use std::{fmt, marker::PhantomData};

/// The place of the next word among an enumeration's `words`.
pub(crate) fn word_index<'de, D: Deserializer<'de>>(
    deserializer: D,
    words: &'static [&'static str],
) -> Result<usize, D::Error> {
    let word = String::deserialize(deserializer)?;
    words
        .iter()
        .position(|known| known.eq_ignore_ascii_case(&word))
        .ok_or_else(|| de::Error::unknown_variant(&word, words))
}

/// Reads an instance of any of a group's entities, from a format in which `type` may come last.
pub(crate) fn buffered_instance<'de, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<(String, serde_json::Value), D::Error> {
    let instance = serde_json::Value::deserialize(deserializer)?;
    Ok((instance["type"].as_str().ok_or_else(|| de::Error::missing_field("type"))?.into(), instance))
}

pub(crate) fn not_in<E: de::Error>(name: &str, union: &str) -> E {
    E::custom(format!("{} is no alternative of {union}", crate::diagnostic::quoted(name)))
}

pub(crate) trait Select: Sized {
    /// The entities, then the types. The model's deserializer picks the entity that fits a reference.
    const NAMES: &'static [&'static str];
    const ENTITY_COUNT: usize;

    fn from_reference<E: de::Error>(entity: &str, place: Place) -> Result<Self, E>;
    fn from_value<'de, D: Deserializer<'de>>(ty: &str, value: D) -> Result<Self, D::Error>;
}

pub(crate) fn reference<T>(place: Place) -> Ref<T> {
    Ref::new(place)
}

/// Names the entity only where reading back needs it to choose a variant.
pub(crate) fn serialize_reference<T: Select, S: Serializer>(
    entity: &str,
    target: impl Sealed,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    target.place().serialize((T::ENTITY_COUNT > 1).then_some(entity), serializer)
}

pub(crate) fn serialize_typed<S: Serializer>(
    ty: &str,
    value: &impl Serialize,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let mut map = serializer.serialize_map(Some(2))?;
    map.serialize_entry("type", ty)?;
    map.serialize_entry("value", value)?;
    map.end()
}

pub(crate) fn deserialize_select<'de, T: Select, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<T, D::Error> {
    deserializer.deserialize_struct(SELECT_MARK, T::NAMES, SelectReader(None, PhantomData))
}

/// Holds the `type`, once that is known.
struct SelectReader<T>(Option<String>, PhantomData<T>);

impl<'de, T: Select> DeserializeSeed<'de> for &SelectReader<T> {
    type Value = T;

    fn deserialize<D: Deserializer<'de>>(self, value: D) -> Result<T, D::Error> {
        T::from_value(self.0.as_deref().ok_or_else(|| de::Error::custom("a select needs its `type`"))?, value)
    }
}

impl<'de, T: Select> Visitor<'de> for SelectReader<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a reference, or a value with its type")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<T, A::Error> {
        let (mut place, mut value, mut early_value) = (None, None, None);
        while let Some(key) = map.next_key::<String>()? {
            match key.as_str() {
                "type" => self.0 = Some(map.next_value()?),
                "value" if self.0.is_some() => value = Some(map.next_value_seed(&self)?),
                "value" => early_value = Some(map.next_value::<serde_json::Value>()?),
                _ => place = Place::next_in(&key, &mut map)?.or(place),
            }
        }
        match (value, early_value, place, self.0.as_deref().or((T::ENTITY_COUNT == 1).then(|| T::NAMES[0]))) {
            (Some(value), ..) => Ok(value),
            (_, Some(early), ..) => (&self).deserialize(early).map_err(de::Error::custom),
            (_, _, Some(place), Some(entity)) => T::from_reference(entity, place),
            (_, _, Some(_), None) => {
                Err(de::Error::custom("without its model, a reference in a select needs a `type`"))
            }
            _ => Err(de::Error::custom("a select needs `ref` or `value`")),
        }
    }
}

/// An instance that can only be read as a struct's fields. A derived visitor is compiled once for every way
/// in which its deserializer may call it, and a group holds hundreds of them.
pub(crate) struct AsStruct<'a>(pub Instance<'a>);

impl<'a> Deserializer<'a> for AsStruct<'a> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'a>>(self, _: V) -> Result<V::Value, Error> {
        Err(de::Error::custom("an entity must be read as a struct"))
    }

    fn deserialize_struct<V: Visitor<'a>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_map(Fields::new(self.0, fields, 1))
    }

    forward_to_deserialize_any! {
        <V: Visitor<'a>> bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}
