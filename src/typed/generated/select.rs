//! Serde for selects, and their conversion from references.

use crate::{
    model::key::{Address, Sealed},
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

    fn from_reference(entity: &str, address: Address) -> Option<Self>;
    fn from_value<'de, D: Deserializer<'de>>(ty: &str, value: D) -> Result<Self, D::Error>;
}

pub(crate) fn reference<T>(address: Address) -> Ref<T> {
    Ref::new(address)
}

/// The variant for the nearest supertype of `E` that the select names.
pub(crate) fn select_for<T: Select, E: Entity>(target: Ref<E>) -> T {
    let entity = E::RELEASES[0].schema().entity(E::NAME);
    let mut lineage = entity.into_iter().flat_map(Declared::lineage).map(Declared::name);
    lineage
        .find_map(|name| T::from_reference(name, target.address()))
        .expect("`InSelect` holds only for members")
}

/// Names the entity only where reading back needs it to choose a variant.
pub(crate) fn serialize_reference<T: Select, S: Serializer>(
    entity: &str,
    target: impl Sealed,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    target.address().serialize((T::ENTITY_COUNT > 1).then_some(entity), serializer)
}

pub(crate) fn serialize_typed<S: Serializer>(
    ty: &str,
    value: &impl Serialize,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let mut map = start_typed(ty, serializer)?;
    map.serialize_entry("value", value)?;
    map.end()
}

fn start_typed<S: Serializer>(ty: &str, serializer: S) -> Result<S::SerializeMap, S::Error> {
    let mut map = serializer.serialize_map(Some(2))?;
    map.serialize_entry("type", ty)?;
    Ok(map)
}

pub(crate) fn deserialize_select<'de, T: Select, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<T, D::Error> {
    deserializer.deserialize_struct(SELECT_MARK, T::NAMES, SelectReader(PhantomData))
}

struct SelectReader<T>(PhantomData<T>);

impl<'de, T: Select> Visitor<'de> for SelectReader<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a reference, or a value with its type")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<T, A::Error> {
        let mut entries = Entries::default();
        let mut value = None;
        while let Some(ty) = entries.read_up_to_value(&mut map)? {
            value = Some(map.next_value_seed(ValueOf(ty, PhantomData))?);
        }
        match value {
            Some(value) => Ok(value),
            None => entries.into_select().map_err(de::Error::custom),
        }
    }
}

/// Reads the value of the alternative with this name.
struct ValueOf<'t, T>(&'t str, PhantomData<T>);

impl<'de, T: Select> DeserializeSeed<'de> for ValueOf<'_, T> {
    type Value = T;

    fn deserialize<D: Deserializer<'de>>(self, value: D) -> Result<T, D::Error> {
        T::from_value(self.0, value)
    }
}

/// The entries of a select that can be read without knowing which select it is.
#[derive(Default)]
struct Entries {
    ty: Option<String>,
    address: Option<Address>,
    /// A `value` that came before its `type`.
    early_value: Option<serde_json::Value>,
}

impl Entries {
    /// Reads on to a `value` whose type is known, and gives that type.
    fn read_up_to_value<'de, A: MapAccess<'de>>(&mut self, map: &mut A) -> Result<Option<&str>, A::Error> {
        while let Some(key) = map.next_key::<String>()? {
            match key.as_str() {
                "type" => self.ty = Some(map.next_value()?),
                "value" if self.ty.is_some() => return Ok(self.ty.as_deref()),
                "value" => self.early_value = Some(map.next_value()?),
                _ => self.address = Address::next_in(&key, map)?.or(self.address),
            }
        }
        Ok(None)
    }

    fn into_select<T: Select>(self) -> serde_json::Result<T> {
        let only_entity = if T::ENTITY_COUNT == 1 { Some(T::NAMES[0]) } else { None };
        let message = match (self.early_value, self.address, self.ty.as_deref()) {
            (Some(value), _, Some(ty)) => return T::from_value(ty, value),
            (Some(_), _, None) => "a select needs its `type`",
            (None, Some(address), ty) if let Some(entity) = ty.or(only_entity) => {
                return T::from_reference(entity, address).ok_or_else(|| super::not_in(entity, T::SELECT));
            }
            (None, Some(_), _) => "without its model, a reference in a select needs a `type`",
            (None, None, _) => "a select needs `ref` or `value`",
        };
        Err(de::Error::custom(message))
    }
}
