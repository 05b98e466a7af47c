//! Serde for the struct of an entity.
//!
//! A derive would give each struct a visitor, a key type and a serializer of its own. Here a struct only lists its
//! fields, and behaves as `#[serde(tag = "type")]` does with fields that are skipped and default when absent.
//!
//! What is generic over the struct or a field is compiled thousands of times, and so is each combinator and `?` in
//! it. Those functions therefore leave all that they can to ones that are generic over the format alone.

use super::Make;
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
use serde_with::{DeserializeAs, Same, SerializeAs, ser::SerializeAsWrap};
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

    let mut writer = FieldWriter::new(serializer, T::ENTITY, T::KEYS, present.0);
    record.fields(&mut writer);
    writer.end()
}

struct Present(usize);

impl EachField<'_> for Present {
    fn field<A, T: Field>(&mut self, field: &T) {
        self.0 += usize::from(!field.is_absent());
    }
}

struct FieldWriter<S: SerializeStruct> {
    /// The first error takes its place.
    target: Result<S, S::Error>,
    keys: std::slice::Iter<'static, &'static str>,
}

impl<S: SerializeStruct> FieldWriter<S> {
    fn new<F>(format: F, entity: &'static str, keys: &'static [&'static str], present: usize) -> Self
    where
        F: Serializer<SerializeStruct = S, Error = S::Error>,
    {
        let target = format.serialize_struct(entity, 1 + present).and_then(|mut target| {
            target.serialize_field(TYPE_KEY, entity)?;
            Ok(target)
        });
        Self { target, keys: keys.iter() }
    }

    /// Steps to the next field. Gives its key and the target, if there is a value to write.
    fn next(&mut self, is_absent: bool) -> Option<(&'static str, &mut S)> {
        let key = *self.keys.next()?;
        if is_absent {
            let outcome = self.target.as_mut().ok()?.skip_field(key);
            self.note(outcome);
            return None;
        }
        Some((key, self.target.as_mut().ok()?))
    }

    fn note(&mut self, outcome: Result<(), S::Error>) {
        if let Err(error) = outcome {
            self.target = Err(error);
        }
    }

    fn end(self) -> Result<S::Ok, S::Error> {
        self.target?.end()
    }
}

impl<S: SerializeStruct> EachField<'_> for FieldWriter<S> {
    fn field<A: SerializeAs<T>, T: Field>(&mut self, field: &T) {
        if let Some((key, target)) = self.next(field.is_absent()) {
            let outcome = target.serialize_field(key, &SerializeAsWrap::<T, A>::new(field));
            self.note(outcome);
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

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<T, A::Error> {
        let mut reader = MapReader::new(map);
        let record = reader.record();
        reader.outcome.map(|()| record)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<T, A::Error> {
        let mut record = T::default();
        let mut reader = ItemReader { items, has_more: Ok(true) };
        record.fields_mut(&mut reader);
        reader.has_more.map(|_| record)
    }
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

/// Reads the entries of a map into the fields.
pub(super) struct MapReader<'de, A: MapAccess<'de>> {
    map: A,
    /// How many fields are to be passed before the one whose value is next.
    fields_before: usize,
    pub outcome: Result<(), A::Error>,
}

impl<'de, A: MapAccess<'de>> MapReader<'de, A> {
    pub fn new(map: A) -> Self {
        Self { map, fields_before: 0, outcome: Ok(()) }
    }

    /// Reads on to the value of a field. Returns false at the end, and after an error.
    fn advance(&mut self, keys: &mut Keys) -> bool {
        if self.outcome.is_err() {
            return false;
        }
        match keys.next_field(&mut self.map) {
            Ok(Some(index)) => self.fields_before = index,
            Ok(None) => return false,
            Err(error) => self.fail(error),
        }
        self.outcome.is_ok()
    }

    fn fail(&mut self, error: A::Error) {
        self.outcome = Err(error);
    }
}

impl<'de, A: MapAccess<'de>> Make for MapReader<'de, A> {
    fn record<T: Record>(&mut self) -> T {
        let mut record = T::default();
        let mut keys = Keys { entity: T::ENTITY, editions: T::EDITIONS, keys: T::KEYS, seen: 0 };
        while self.advance(&mut keys) {
            record.fields_mut(self);
        }
        record
    }
}

impl<'de, M: MapAccess<'de>> EachFieldMut for MapReader<'de, M> {
    fn field<A: for<'any> DeserializeAs<'any, T>, T>(&mut self, field: &mut T) {
        if self.fields_before == 0 {
            match self.map.next_value_seed(FieldSeed::<A, T>(field, PhantomData)) {
                Ok(()) => {}
                Err(error) => self.fail(error),
            }
        }
        self.fields_before = self.fields_before.wrapping_sub(1);
    }
}

/// Reads a value into a field through the adapter `A`. Since it gives `()`, all fields share the code around it.
struct FieldSeed<'f, A, T>(&'f mut T, PhantomData<A>);

impl<'de, A: DeserializeAs<'de, T>, T> DeserializeSeed<'de> for FieldSeed<'_, A, T> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        match A::deserialize_as(deserializer) {
            Ok(value) => *self.0 = value,
            Err(error) => return Err(error),
        }
        Ok(())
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
            let item = self.items.next_element_seed(FieldSeed::<A, T>(field, PhantomData));
            self.has_more = item.map(|item| item.is_some());
        }
    }
}
