//! Serde for the struct of an entity.
//!
//! A derive would give each struct a visitor, a key type and a serializer of its own. Here a struct only lists its
//! fields, and behaves as `#[serde(tag = "type")]` does with fields that are skipped and default when absent.

use crate::{
    Instance, Release,
    diagnostic::quoted,
    typed::{Entity, Nillable, de::read_attributes, entity::Generated, formats},
};
use serde::{
    Deserializer, Serialize, Serializer,
    de::{self, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor},
    ser::SerializeStruct,
};
use serde_with::{DeserializeAs, Same, SerializeAs, de::DeserializeAsWrap, ser::SerializeAsWrap};
use std::{fmt, marker::PhantomData};

const TYPE_KEY: &str = "type";

/// The struct of an entity.
pub trait Record: Default + Clone + PartialEq + fmt::Debug + 'static {
    const ENTITY: &'static str;
    const EDITIONS: &'static [Release];
    /// The attributes in the order of the fields, and then `type`.
    const KEYS: &'static [&'static str];

    fn fields<'a, V: EachField<'a>>(&'a self, visitor: &mut V);
    fn fields_mut<V: EachFieldMut>(&mut self, visitor: &mut V);
}

pub trait Field: 'static {
    fn is_absent(&self) -> bool;
}

impl<T: 'static> Field for Option<T> {
    fn is_absent(&self) -> bool {
        self.is_none()
    }
}

impl<T: 'static> Field for Nillable<T> {
    fn is_absent(&self) -> bool {
        Nillable::is_absent(self)
    }
}

/// The serde_with adapter of a field, which most fields leave out.
pub(crate) type Adapter<A = Same> = A;

pub trait EachField<'a> {
    fn field<A: SerializeAs<T>, T: Field>(&mut self, field: &'a T);
}

pub trait EachFieldMut {
    fn field<A: for<'de> DeserializeAs<'de, T>, T>(&mut self, field: &mut T);
}

impl<T: Record + Serialize + de::DeserializeOwned> Entity for T {
    const NAME: &'static str = T::ENTITY;
}

impl<T: Record> Generated for T {
    const RELEASES: &'static [Release] = T::EDITIONS;
    const IS_GROUP: bool = false;

    fn read(instance: Instance<'_>) -> crate::Result<Self> {
        read_attributes(instance, RecordReader(PhantomData))
    }
}

pub(crate) fn serialize_record<T: Record, S: Serializer>(
    record: &T,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let mut present = Present(0);
    record.fields(&mut present);

    let mut target = serializer.serialize_struct(T::ENTITY, 1 + present.0)?;
    target.serialize_field(TYPE_KEY, T::ENTITY)?;

    let mut writer = FieldWriter { target, keys: T::KEYS.iter(), outcome: Ok(()) };
    record.fields(&mut writer);
    writer.outcome?;
    writer.target.end()
}

struct Present(usize);

impl EachField<'_> for Present {
    fn field<A, T: Field>(&mut self, field: &T) {
        self.0 += usize::from(!field.is_absent());
    }
}

struct FieldWriter<S: SerializeStruct> {
    target: S,
    keys: std::slice::Iter<'static, &'static str>,
    outcome: Result<(), S::Error>,
}

impl<S: SerializeStruct> EachField<'_> for FieldWriter<S> {
    fn field<A: SerializeAs<T>, T: Field>(&mut self, field: &T) {
        if let (Ok(()), Some(key)) = (&self.outcome, self.keys.next()) {
            self.outcome = if field.is_absent() {
                self.target.skip_field(key)
            } else {
                self.target.serialize_field(key, &SerializeAsWrap::<T, A>::new(field))
            };
        }
    }
}

pub(crate) fn deserialize_record<'de, T: Record, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<T, D::Error> {
    deserializer.deserialize_struct(T::ENTITY, T::KEYS, RecordReader(PhantomData))
}

struct RecordReader<T>(PhantomData<T>);

impl<'de, T: Record> Visitor<'de> for RecordReader<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "struct {}", T::ENTITY)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<T, A::Error> {
        read_record(&mut map)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<T, A::Error> {
        let mut record = T::default();
        let mut reader = ItemReader { items, has_more: Ok(true) };
        record.fields_mut(&mut reader);
        reader.has_more.map(|_| record)
    }
}

pub(super) fn read_record<'de, T: Record, A: MapAccess<'de>>(map: &mut A) -> Result<T, A::Error> {
    let mut record = T::default();
    let mut keys = Keys { entity: T::ENTITY, editions: T::EDITIONS, keys: T::KEYS, seen: 0 };
    while let Some(index) = keys.next_field(map)? {
        let mut reader = ValueReader { map, fields_before: index, outcome: None, lifetime: PhantomData };
        record.fields_mut(&mut reader);
        reader.outcome.transpose()?;
    }
    Ok(record)
}

/// Reads the keys of one struct, and all values that go into no field.
struct Keys {
    entity: &'static str,
    editions: &'static [Release],
    keys: &'static [&'static str],
    /// One bit for each of `keys`.
    seen: u64,
}

impl Keys {
    /// The index of the field whose value is next.
    fn next_field<'de, A: MapAccess<'de>>(&mut self, map: &mut A) -> Result<Option<usize>, A::Error> {
        let is_xml = formats::is_xml::<A::Error>();
        loop {
            let key = map.next_key_seed(KeyReader(self.keys))?;
            let name = key.flatten().map(|index| self.keys[index]);
            // Only what such a format wrote itself starts with `type`, and has no other keys.
            if is_xml && (key == Some(None) || self.seen == 0 && name != Some(TYPE_KEY)) {
                return Err(formats::refuse_xml(self.entity));
            }

            let Some(key) = key else { return Ok(None) };
            let Some(index) = key else {
                map.next_value::<IgnoredAny>()?;
                continue;
            };
            if self.seen & 1 << index != 0 {
                return Err(de::Error::duplicate_field(self.keys[index]));
            }
            self.seen |= 1 << index;

            if name != Some(TYPE_KEY) {
                return Ok(Some(index));
            }
            self.check_type(&map.next_value::<String>()?).map_err(de::Error::custom)?;
        }
    }

    /// As from a model, the struct of a supertype shows the attributes that it has.
    fn check_type(&self, found: &str) -> Result<(), String> {
        let is_subtype = |release: &Release| {
            let entities = release.schema().entity(found).zip(release.schema().entity(self.entity));
            entities.is_some_and(|(found, own)| found.is_a(own))
        };
        if found == self.entity || self.editions.iter().any(is_subtype) {
            return Ok(());
        }
        Err(format!("the `type` {} is not an {}", quoted(found), self.entity))
    }
}

/// Gives the index of a key, if it is known.
struct KeyReader(&'static [&'static str]);

impl<'de> DeserializeSeed<'de> for KeyReader {
    type Value = Option<usize>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_identifier(self)
    }
}

impl Visitor<'_> for KeyReader {
    type Value = Option<usize>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("field identifier")
    }

    fn visit_u64<E>(self, index: u64) -> Result<Self::Value, E> {
        Ok(usize::try_from(index).ok().filter(|&index| index < self.0.len() - 1))
    }

    fn visit_str<E: de::Error>(self, key: &str) -> Result<Self::Value, E> {
        self.visit_bytes(key.as_bytes())
    }

    fn visit_bytes<E>(self, key: &[u8]) -> Result<Self::Value, E> {
        Ok(self.0.iter().position(|known| known.as_bytes() == key))
    }
}

/// Reads a map's next value into one field.
struct ValueReader<'m, 'de, A: MapAccess<'de>> {
    map: &'m mut A,
    fields_before: usize,
    outcome: Option<Result<(), A::Error>>,
    lifetime: PhantomData<&'de ()>,
}

impl<'de, M: MapAccess<'de>> EachFieldMut for ValueReader<'_, 'de, M> {
    fn field<A: for<'any> DeserializeAs<'any, T>, T>(&mut self, field: &mut T) {
        if self.fields_before == 0 {
            let value = self.map.next_value::<DeserializeAsWrap<T, A>>();
            self.outcome = Some(value.map(|value| *field = value.into_inner()));
        }
        self.fields_before = self.fields_before.wrapping_sub(1);
    }
}

/// Reads the items of a sequence into the fields, for as long as it has any.
struct ItemReader<'de, A: SeqAccess<'de>> {
    items: A,
    has_more: Result<bool, A::Error>,
}

impl<'de, S: SeqAccess<'de>> EachFieldMut for ItemReader<'de, S> {
    fn field<A: for<'any> DeserializeAs<'any, T>, T>(&mut self, field: &mut T) {
        if let Ok(true) = self.has_more {
            let item = self.items.next_element::<DeserializeAsWrap<T, A>>();
            self.has_more = item.map(|item| item.map(|item| *field = item.into_inner()).is_some());
        }
    }
}
