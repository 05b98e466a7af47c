//! Learns how the serde of this program works inside.
//!
//! Serde promises no way to tell a missing field from a null one, or a buffer from a type's own visitor. So small
//! derived types are run once, which show the types that serde uses for these. If they do not behave as the bridge
//! needs, every call that depends on them fails, instead of giving a wrong value.

use serde::{
    Deserialize, Deserializer,
    de::{self, IntoDeserializer, Visitor, value::MapDeserializer},
};
use serde_json::json;
use serde_with::{DefaultOnError, DeserializeAs};
use std::{any::type_name, cell::Cell, sync::LazyLock};

type ProbeError = de::value::Error;

/// The name of the deserializer that stands in for a field which the input lacks.
static MISSING_FIELD: LazyLock<Option<&str>> = LazyLock::new(probe_missing_field);

/// The names of the visitors that store a value before its type is known.
static BUFFERS: LazyLock<Option<Vec<&str>>> = LazyLock::new(probe_buffers);

/// Whether a derived `Deserialize` stands in for a field that the input lacks.
pub(super) fn is_missing_field<'de, D: Deserializer<'de>>() -> Result<bool, D::Error> {
    let name = MISSING_FIELD.ok_or_else(|| unsupported("tell an absent field from a nil one"))?;
    Ok(type_name::<D>().contains(name))
}

/// Whether the visitor stores the value before it knows its type, as for an untagged enum or a flattened field.
/// Call [`check_buffers`] before trusting what was read with it.
pub(super) fn is_buffer<V>() -> bool {
    is_buffer_name(type_name::<V>())
}

fn is_buffer_name(visitor: &str) -> bool {
    BUFFERS.as_ref().is_some_and(|names| names.iter().any(|name| visitor.contains(name)))
}

/// Fails unless serde buffers values in the way that reading flattened structs and untagged enums relies on.
pub(super) fn check_buffers() -> crate::Result<()> {
    match *BUFFERS {
        Some(_) => Ok(()),
        None => Err(unsupported("read flattened structs, maps, and tagged or untagged enums")),
    }
}

#[cold]
fn unsupported<E: de::Error>(ability: &str) -> E {
    let version = env!("CARGO_PKG_VERSION");
    E::custom(format!(
        "with this version of serde, ifcxml {version} cannot {ability}; update ifcxml, or use an earlier serde"
    ))
}

/// A type's path without its parameters.
fn path_of(name: &'static str) -> &'static str {
    name.split('<').next().unwrap_or(name)
}

/// Reads as the name of the deserializer that it was given.
struct DeserializerName(&'static str);

impl<'de> Deserialize<'de> for DeserializerName {
    fn deserialize<D: Deserializer<'de>>(_: D) -> Result<Self, D::Error> {
        Ok(Self(type_name::<D>()))
    }
}

fn probe_missing_field() -> Option<&'static str> {
    #[derive(Deserialize)]
    struct Plain {
        missing: DeserializerName,
        null: DeserializerName,
    }
    #[derive(Deserialize)]
    struct Flattened {
        #[serde(flatten)]
        inner: Plain,
    }

    let input = || MapDeserializer::<_, ProbeError>::new([("null", ())].into_iter());
    let plain = Plain::deserialize(input()).ok()?;
    let flattened = Flattened::deserialize(input()).ok()?.inner;

    let name = path_of(plain.missing.0);
    let tells_apart = |fields: &Plain| fields.missing.0.contains(name) && !fields.null.0.contains(name);
    (tells_apart(&plain) && tells_apart(&flattened)).then_some(name)
}

/// A null value that notes the name of the visitor that it is given.
#[derive(Clone, Copy)]
struct VisitorName<'a>(&'a Cell<Option<&'static str>>);

impl<'de> Deserializer<'de> for VisitorName<'_> {
    type Error = ProbeError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ProbeError> {
        self.0.set(Some(path_of(type_name::<V>())));
        visitor.visit_unit()
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit unit_struct
        newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

impl<'de> IntoDeserializer<'de, ProbeError> for VisitorName<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

fn probe_buffers() -> Option<Vec<&'static str>> {
    #[derive(Deserialize)]
    #[serde(untagged)]
    enum Untagged {
        Null,
    }
    #[derive(Deserialize)]
    struct Flattened {
        #[serde(flatten)]
        inner: Inner,
    }
    #[derive(Deserialize)]
    struct Inner {
        name: Option<String>,
    }

    let seen = Cell::new(None);
    let spy = VisitorName(&seen);

    Untagged::deserialize(spy).ok()?;
    let mut names = vec![seen.take()?];
    Flattened::deserialize(MapDeserializer::new([("name", spy)].into_iter())).ok()?;
    names.push(seen.take()?);
    <DefaultOnError as DeserializeAs<'_, ()>>::deserialize_as(spy).ok()?;
    names.push(seen.take()?);

    // An ordinary visitor must not pass for a buffer.
    <()>::deserialize(spy).ok()?;
    let ordinary = seen.take()?;
    let tells_apart = names.iter().all(|name| !ordinary.contains(name));

    // A decoy must fail the field that it stands in, and no other.
    let read = |input| Flattened::deserialize(&input).ok().map(|read| read.inner.name);
    let decoys_work = read(json!({"name": [true]})).is_none()
        && read(json!({"name": "Oak", "other": [true]})) == Some(Some("Oak".into()));

    (tells_apart && decoys_work).then_some(names)
}
