//! Serde for selects, and their conversion from references.

use crate::{
    model::key::{Place, Sealed},
    schema::Entity as Declared,
    typed::{Entity, Ref, SELECT_MARK},
};
use serde::{
    Deserializer, Serialize, Serializer,
    de::{self, DeserializeSeed, MapAccess, Visitor},
    ser::SerializeMap,
};
use std::{fmt, marker::PhantomData};

pub(crate) trait Select: Sized {
    /// The entities, then the types. The model's deserializer picks the entity that fits a reference.
    const NAMES: &'static [&'static str];
    const ENTITY_COUNT: usize;
    const SELECT: &'static str;

    fn from_reference(entity: &str, place: Place) -> Option<Self>;
    fn from_value<'de, D: Deserializer<'de>>(ty: &str, value: D) -> Result<Self, D::Error>;
}

pub(crate) fn reference<T>(place: Place) -> Ref<T> {
    Ref::new(place)
}

/// The variant for the nearest supertype of `E` that the select names.
pub(crate) fn select_for<T: Select, E: Entity>(target: Ref<E>) -> T {
    let entity = E::RELEASES[0].schema().entity(E::NAME);
    let mut lineage = std::iter::successors(entity, |entity| entity.supertype()).map(Declared::name);
    lineage
        .find_map(|name| T::from_reference(name, target.place()))
        .expect("`InSelect` holds only for members")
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
            (_, _, Some(place), Some(entity)) => {
                T::from_reference(entity, place).ok_or_else(|| super::not_in(entity, T::SELECT))
            }
            (_, _, Some(_), None) => {
                Err(de::Error::custom("without its model, a reference in a select needs a `type`"))
            }
            _ => Err(de::Error::custom("a select needs `ref` or `value`")),
        }
    }
}
