//! The serde `Serializer` that takes a value down as [`Written`].
//!
//! Its generic methods are compiled for each type in a program's structs, which may be thousands. So they only
//! pass their value on as a [`Part`].

use super::{Fields, Written};
use crate::{
    Code, Error, OwnedValue, Result,
    model::key::Address,
    typed::{ADDRESS_MARK, Binary, NILLABLE_MARK, de::MAX_NESTING, formats},
};
use serde::{
    Serialize,
    ser::{self, Error as _},
};
use std::{any::type_name, cell::RefCell};

/// An instance inside another may be a list, a variant and a struct deeper.
const MAX_DEPTH: usize = 3 * MAX_NESTING;

pub(super) fn take_down<T: Serialize + ?Sized>(value: &T) -> Result<Written> {
    Writer(&RefCell::default()).inner(None, &value)
}

/// A value of any type.
trait Part {
    /// Also gives the name of the value's Rust type.
    fn write(&self, writer: Writer<'_>) -> (Result<Written>, &'static str);
}

impl<T: Serialize + ?Sized> Part for &T {
    fn write(&self, writer: Writer<'_>) -> (Result<Written>, &'static str) {
        let rust_type = type_name::<T>();
        (T::serialize(self, writer), rust_type)
    }
}

/// Holds the way to the value: for each level, the struct and field if it is one.
#[derive(Clone, Copy)]
struct Writer<'p>(&'p RefCell<Vec<Option<(&'static str, &'static str)>>>);

impl<'p> Writer<'p> {
    fn inner(self, field: Option<(&'static str, &'static str)>, value: &dyn Part) -> Result<Written> {
        if self.0.borrow().len() >= MAX_DEPTH {
            return Err(self.endless());
        }
        self.0.borrow_mut().push(field);
        let (written, rust_type) = value.write(self);
        self.0.borrow_mut().pop();

        // Serde writes a struct with a flattened field as a map, which has no name.
        Ok(match written? {
            Written::Fields(fields) if fields.names.is_empty() => Written::Fields(Fields {
                names: formats::entity_name(rust_type).into_iter().collect(),
                ..fields
            }),
            other => other,
        })
    }

    fn some(self, value: &dyn Part) -> Result<Written> {
        let mut written = value.write(self).0?;
        let content = match &mut written {
            Written::Named(_, content) => content,
            other => other,
        };
        match content {
            Written::List { is_wrapped, .. } => *is_wrapped = true,
            Written::None => *content = Written::Value(OwnedValue::Nil),
            _ => {}
        }
        Ok(written)
    }

    fn newtype(self, name: &'static str, value: &dyn Part) -> Result<Written> {
        Ok(match self.inner(None, value)? {
            Written::None if name == NILLABLE_MARK => Written::Value(OwnedValue::Nil),
            written if name.starts_with("Ifc") => written.named(name),
            written => written,
        })
    }

    /// Serde shows no identities, so a cycle through `Rc` is known only by its depth.
    #[cold]
    fn endless(self) -> Error {
        let fields: Vec<_> = self.0.borrow().iter().flatten().copied().collect();
        let is_repeat = |&start: &usize| fields[start + 1..].contains(&fields[start]);
        let Some(start) = (0..fields.len()).find(is_repeat) else {
            return Error::new(Code::Limit, format!("the value is nested more than {MAX_DEPTH} levels deep"));
        };

        let (first, rest) = (&fields[start], &fields[start + 1..]);
        let cycle = [first].into_iter().chain(rest.iter().take_while(|field| *field != first));
        let cycle: String = cycle.map(|(owner, field)| format!("{owner}.{field} → ")).collect();
        Error::new(
            Code::Limit,
            format!("the cycle {cycle}{} does not end within {MAX_DEPTH} levels", first.0),
        )
    }

    fn items(self, variant: Option<&'static str>) -> Result<Items<'p>> {
        Ok(Items { writer: self, items: Vec::new(), variant })
    }

    fn entries(self, name: Option<&'static str>, len: usize) -> Result<Entries<'p>> {
        let fields = Fields { names: name.into_iter().collect(), entries: Vec::with_capacity(len) };
        Ok(Entries { writer: self, fields })
    }
}

macro_rules! values {
    ($($method:ident($ty:ty) => $convert:expr,)*) => {$(
        fn $method(self, value: $ty) -> Result<Written> {
            Ok(Written::Value($convert(value).into()))
        }
    )*};
}

impl<'p> ser::Serializer for Writer<'p> {
    type Ok = Written;
    type Error = Error;
    type SerializeSeq = Items<'p>;
    type SerializeTuple = Items<'p>;
    type SerializeTupleStruct = Items<'p>;
    type SerializeTupleVariant = Items<'p>;
    type SerializeMap = Entries<'p>;
    type SerializeStruct = Entries<'p>;
    type SerializeStructVariant = Entries<'p>;

    values! {
        serialize_bool(bool) => OwnedValue::Boolean,
        serialize_i8(i8) => i64::from,
        serialize_i16(i16) => i64::from,
        serialize_i32(i32) => i64::from,
        serialize_i64(i64) => OwnedValue::Integer,
        serialize_u8(u8) => i64::from,
        serialize_u16(u16) => i64::from,
        serialize_u32(u32) => i64::from,
        serialize_f64(f64) => OwnedValue::Real,
        serialize_char(char) => String::from,
        serialize_str(&str) => String::from,
    }

    /// By way of its digits, so that 0.1 stays 0.1.
    fn serialize_f32(self, value: f32) -> Result<Written> {
        self.serialize_f64(value.to_string().parse().map_err(Error::custom)?)
    }

    fn serialize_u64(self, value: u64) -> Result<Written> {
        self.serialize_i128(value.into())
    }

    fn serialize_i128(self, value: i128) -> Result<Written> {
        self.serialize_i64(value.try_into().map_err(Error::custom)?)
    }

    fn serialize_u128(self, value: u128) -> Result<Written> {
        self.serialize_i64(value.try_into().map_err(Error::custom)?)
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result<Written> {
        Ok(Written::Value(OwnedValue::Binary(Binary::from(bytes).as_str().into())))
    }

    fn serialize_none(self) -> Result<Written> {
        Ok(Written::None)
    }

    fn serialize_some<T: ?Sized + Serialize>(self, value: &T) -> Result<Written> {
        self.some(&value)
    }

    fn serialize_unit(self) -> Result<Written> {
        Ok(Written::Absent)
    }

    fn serialize_unit_struct(self, name: &'static str) -> Result<Written> {
        Ok(if name.starts_with("Ifc") { Written::Word(name) } else { Written::Absent })
    }

    fn serialize_unit_variant(self, _: &'static str, _: u32, variant: &'static str) -> Result<Written> {
        Ok(Written::Word(variant))
    }

    fn serialize_newtype_struct<T: ?Sized + Serialize>(
        self,
        name: &'static str,
        value: &T,
    ) -> Result<Written> {
        self.newtype(name, &value)
    }

    fn serialize_newtype_variant<T: ?Sized + Serialize>(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<Written> {
        Ok(self.inner(None, &value)?.named(variant))
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Items<'p>> {
        self.items(None)
    }

    fn serialize_tuple(self, _: usize) -> Result<Items<'p>> {
        self.items(None)
    }

    fn serialize_tuple_struct(self, name: &'static str, _: usize) -> Result<Items<'p>> {
        self.items(Some(name).filter(|name| name.starts_with("Ifc") || *name == ADDRESS_MARK))
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Items<'p>> {
        self.items(Some(variant))
    }

    fn serialize_map(self, len: Option<usize>) -> Result<Entries<'p>> {
        self.entries(None, len.unwrap_or_default())
    }

    fn serialize_struct(self, name: &'static str, len: usize) -> Result<Entries<'p>> {
        self.entries(Some(name), len)
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        len: usize,
    ) -> Result<Entries<'p>> {
        self.entries(Some(variant), len)
    }
}

struct Items<'p> {
    writer: Writer<'p>,
    items: Vec<Written>,
    variant: Option<&'static str>,
}

impl Items<'_> {
    fn push(&mut self, item: &dyn Part) -> Result<()> {
        self.items.push(self.writer.inner(None, item)?);
        Ok(())
    }

    fn finish(self) -> Written {
        use {OwnedValue::Integer, Written::Value};
        if self.variant == Some(ADDRESS_MARK)
            && let [Value(Integer(first)), Value(Integer(second)), Value(Integer(third))] = self.items[..]
        {
            return Written::Reference(Address::from_words([first, second, third]));
        }

        let list = Written::List { items: self.items, is_wrapped: false };
        self.variant.into_iter().fold(list, Written::named)
    }
}

macro_rules! collects_items {
    ($($kind:ident $method:ident,)*) => {$(
        impl ser::$kind for Items<'_> {
            type Ok = Written;
            type Error = Error;

            fn $method<T: ?Sized + Serialize>(&mut self, item: &T) -> Result<()> {
                self.push(&item)
            }

            fn end(self) -> Result<Written> {
                Ok(self.finish())
            }
        }
    )*};
}

collects_items! {
    SerializeSeq serialize_element,
    SerializeTuple serialize_element,
    SerializeTupleStruct serialize_field,
    SerializeTupleVariant serialize_field,
}

struct Entries<'p> {
    writer: Writer<'p>,
    fields: Fields,
}

impl Entries<'_> {
    fn push_field(&mut self, key: &'static str, value: &dyn Part) -> Result<()> {
        let written = self.writer.inner(Some((self.fields.names[0], key)), value)?;
        self.fields.entries.push((key.into(), written));
        Ok(())
    }

    fn push_value(&mut self, value: &dyn Part) -> Result<()> {
        let entry =
            self.fields.entries.last_mut().ok_or_else(|| Error::custom("a value came before its key"))?;
        entry.1 = self.writer.inner(None, value)?;
        Ok(())
    }
}

macro_rules! collects_fields {
    ($($kind:ident)*) => {$(
        impl ser::$kind for Entries<'_> {
            type Ok = Written;
            type Error = Error;

            fn serialize_field<T: ?Sized + Serialize>(&mut self, key: &'static str, value: &T) -> Result<()> {
                self.push_field(key, &value)
            }

            fn skip_field(&mut self, key: &'static str) -> Result<()> {
                self.fields.entries.push((key.into(), Written::Absent));
                Ok(())
            }

            fn end(self) -> Result<Written> {
                Ok(Written::Fields(self.fields))
            }
        }
    )*};
}

collects_fields!(SerializeStruct SerializeStructVariant);

impl ser::SerializeMap for Entries<'_> {
    type Ok = Written;
    type Error = Error;

    fn serialize_key<T: ?Sized + Serialize>(&mut self, key: &T) -> Result<()> {
        let key = self.writer.inner(None, &key)?;
        let key = key.text().ok_or_else(|| Error::custom("no attribute can hold a key that is not text"))?;
        self.fields.entries.push((key.to_owned().into(), Written::Absent));
        Ok(())
    }

    fn serialize_value<T: ?Sized + Serialize>(&mut self, value: &T) -> Result<()> {
        self.push_value(&value)
    }

    fn end(self) -> Result<Written> {
        Ok(Written::Fields(self.fields))
    }
}
