//! A serde `Serializer` that turns a struct into attribute values.

use super::{NILLABLE_MARK, de::is_same_name};
use crate::{
    Code, Error, Handle, Instance, OwnedValue, Result, Value,
    diagnostic::quoted,
    schema::{Entity, Type},
};
use serde::{
    Serialize,
    ser::{self, Error as _, Impossible},
};
use std::borrow::Cow;

/// The fields of a struct, or the entries of a map.
#[derive(Default)]
pub(super) struct Fields {
    /// The struct's own name.
    pub name: &'static str,
    entries: Vec<(Cow<'static, str>, Written)>,
}

pub(super) enum Written {
    /// A skipped field, or an absent `Nillable`.
    Absent,
    /// `None`, which may stand for absent or for nil.
    None,
    Value(OwnedValue),
    Fields(Fields),
}

impl Fields {
    pub fn of(value: &impl Serialize) -> Result<Self> {
        match value.serialize(Writer)? {
            Written::Fields(fields) => Ok(fields),
            _ => Err(Error::custom("an instance must be a struct or a map")),
        }
    }

    /// The attributes to set or unset, on a new instance of `entity` or on `existing`.
    pub fn for_entity(
        self,
        entity: &'static Entity,
        existing: Option<Instance<'_>>,
    ) -> Result<Vec<(&'static str, Option<OwnedValue>)>> {
        let mut values = Vec::new();
        for (field, written) in self.entries {
            let attribute = entity
                .attributes()
                .iter()
                .find(|attribute| field != "id" && is_same_name(&field, attribute.name()));
            let is_read_only = || {
                ["id", "type", "extra"]
                    .into_iter()
                    .chain(entity.inverses().iter().map(|i| i.name()))
                    .any(|name| is_same_name(&field, name))
            };
            match (attribute, written) {
                (Some(attribute), Written::None)
                    if existing.and_then(|i| i.at(attribute.index())) == Some(Value::Nil) => {}
                (Some(attribute), Written::Absent | Written::None) => {
                    values.extend((!attribute.is_derived()).then_some((attribute.name(), None)))
                }
                (Some(attribute), written) => {
                    values.push((attribute.name(), Some(spelled_for(written.into_value(), attribute.ty()))))
                }
                (None, Written::Absent | Written::None) => {}
                (None, _) if is_read_only() => {}
                (None, _) => {
                    return Err(Error::new(
                        Code::UnknownAttribute,
                        format!("{} has no attribute {}", entity.name(), quoted(&field)),
                    ));
                }
            }
        }
        Ok(values)
    }

    fn into_value(mut self) -> OwnedValue {
        let mut take = |key: &str| {
            let place = self.entries.iter().position(|(found, _)| found == key)?;
            Some(self.entries.swap_remove(place).1.into_value())
        };
        match [take("ref"), take("handle"), take("raw"), take("type"), take("value")] {
            [Some(OwnedValue::Text(id)), None, None, _, None] => OwnedValue::Dangling(id),
            [None, Some(OwnedValue::Integer(index)), None, _, None] => {
                OwnedValue::Ref(Handle(index.try_into().unwrap_or(u32::MAX)))
            }
            [None, None, Some(OwnedValue::Text(text)), None, None] => OwnedValue::Raw(text),
            [None, None, None, Some(OwnedValue::Text(name)), Some(value)] => OwnedValue::typed(name, value),
            _ => OwnedValue::Markup(Vec::new()),
        }
    }
}

/// Gives a Rust variant's name the spelling of the enumerator that it stands for.
fn spelled_for(value: OwnedValue, ty: Type) -> OwnedValue {
    match (&value, ty.base()) {
        (OwnedValue::Enum(variant), Type::Named(named)) => named
            .enumerators()
            .iter()
            .find(|word| is_same_name(variant, word))
            .map_or(value, |word| OwnedValue::Enum((*word).into())),
        _ => value,
    }
}

impl Written {
    fn into_value(self) -> OwnedValue {
        match self {
            Self::Absent | Self::None => OwnedValue::Nil,
            Self::Value(value) => value,
            Self::Fields(fields) => fields.into_value(),
        }
    }
}

struct Writer;

macro_rules! values {
    ($($method:ident($ty:ty) => $convert:expr,)*) => {$(
        fn $method(self, value: $ty) -> Result<Written> {
            Ok(Written::Value($convert(value).into()))
        }
    )*};
}

fn unsupported<T>(what: &str) -> Result<T> {
    Err(Error::custom(format!("no attribute can hold {what}")))
}

impl ser::Serializer for Writer {
    type Ok = Written;
    type Error = Error;
    type SerializeSeq = Items;
    type SerializeTuple = Items;
    type SerializeTupleStruct = Impossible<Written, Error>;
    type SerializeTupleVariant = Impossible<Written, Error>;
    type SerializeMap = Fields;
    type SerializeStruct = Fields;
    type SerializeStructVariant = Impossible<Written, Error>;

    values! {
        serialize_bool(bool) => OwnedValue::Boolean,
        serialize_i8(i8) => i64::from,
        serialize_i16(i16) => i64::from,
        serialize_i32(i32) => i64::from,
        serialize_i64(i64) => OwnedValue::Integer,
        serialize_u8(u8) => i64::from,
        serialize_u16(u16) => i64::from,
        serialize_u32(u32) => i64::from,
        serialize_f32(f32) => f64::from,
        serialize_f64(f64) => OwnedValue::Real,
        serialize_char(char) => String::from,
        serialize_str(&str) => String::from,
    }

    fn serialize_u64(self, value: u64) -> Result<Written> {
        self.serialize_i64(value.try_into().map_err(Error::custom)?)
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result<Written> {
        self.serialize_str(super::Binary::from(bytes).as_str())
    }

    fn serialize_none(self) -> Result<Written> {
        Ok(Written::None)
    }

    fn serialize_some<T: ?Sized + Serialize>(self, value: &T) -> Result<Written> {
        value.serialize(self)
    }

    fn serialize_unit(self) -> Result<Written> {
        Ok(Written::Absent)
    }

    fn serialize_unit_struct(self, _: &'static str) -> Result<Written> {
        self.serialize_unit()
    }

    fn serialize_unit_variant(self, _: &'static str, _: u32, variant: &'static str) -> Result<Written> {
        Ok(Written::Value(OwnedValue::Enum(variant.into())))
    }

    fn serialize_newtype_struct<T: ?Sized + Serialize>(
        self,
        name: &'static str,
        value: &T,
    ) -> Result<Written> {
        Ok(match value.serialize(self)? {
            Written::None if name == NILLABLE_MARK => Written::Value(OwnedValue::Nil),
            written => written,
        })
    }

    /// A variant with content is a value in a select, named after its type.
    fn serialize_newtype_variant<T: ?Sized + Serialize>(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<Written> {
        Ok(Written::Value(match value.serialize(self)?.into_value() {
            reference @ (OwnedValue::Ref(_) | OwnedValue::Dangling(_)) => reference,
            value => {
                OwnedValue::typed(format!("Ifc{}", variant.strip_prefix("Ifc").unwrap_or(variant)), value)
            }
        }))
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Items> {
        Ok(Items(Vec::new()))
    }

    fn serialize_tuple(self, _: usize) -> Result<Items> {
        Ok(Items(Vec::new()))
    }

    fn serialize_tuple_struct(self, _: &'static str, _: usize) -> Result<Self::SerializeTupleStruct> {
        unsupported("a tuple struct")
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        _: &'static str,
        _: usize,
    ) -> Result<Self::SerializeTupleVariant> {
        unsupported("a tuple variant")
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Fields> {
        Ok(Fields::default())
    }

    fn serialize_struct(self, name: &'static str, len: usize) -> Result<Fields> {
        Ok(Fields { name, entries: Vec::with_capacity(len) })
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        _: &'static str,
        _: usize,
    ) -> Result<Self::SerializeStructVariant> {
        unsupported("a struct variant")
    }
}

struct Items(Vec<OwnedValue>);

macro_rules! collects_items {
    ($($kind:ident)*) => {$(
        impl ser::$kind for Items {
            type Ok = Written;
            type Error = Error;

            fn serialize_element<T: ?Sized + Serialize>(&mut self, item: &T) -> Result<()> {
                self.0.push(item.serialize(Writer)?.into_value());
                Ok(())
            }

            fn end(self) -> Result<Written> {
                Ok(Written::Value(OwnedValue::List(self.0)))
            }
        }
    )*};
}

collects_items!(SerializeSeq SerializeTuple);

impl ser::SerializeStruct for Fields {
    type Ok = Written;
    type Error = Error;

    fn serialize_field<T: ?Sized + Serialize>(&mut self, key: &'static str, value: &T) -> Result<()> {
        self.entries.push((key.into(), value.serialize(Writer)?));
        Ok(())
    }

    fn skip_field(&mut self, key: &'static str) -> Result<()> {
        self.entries.push((key.into(), Written::Absent));
        Ok(())
    }

    fn end(self) -> Result<Written> {
        Ok(Written::Fields(self))
    }
}

impl ser::SerializeMap for Fields {
    type Ok = Written;
    type Error = Error;

    fn serialize_key<T: ?Sized + Serialize>(&mut self, key: &T) -> Result<()> {
        let OwnedValue::Text(key) = key.serialize(Writer)?.into_value() else {
            return unsupported("a key that is not text");
        };
        self.entries.push((key.into(), Written::Absent));
        Ok(())
    }

    fn serialize_value<T: ?Sized + Serialize>(&mut self, value: &T) -> Result<()> {
        self.entries.last_mut().ok_or_else(|| Error::custom("a value came before its key"))?.1 =
            value.serialize(Writer)?;
        Ok(())
    }

    fn end(self) -> Result<Written> {
        Ok(Written::Fields(self))
    }
}
