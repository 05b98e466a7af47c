//! One value of a model as a serde `Deserializer`.

use super::{Input, Pass};
use crate::{
    Code, Error, Id, Instance, Result, Typed, Value,
    diagnostic::quoted,
    model::{key::Address, lexical},
    schema::{Entity, Inverse, NamedType},
    typed::{
        ADDRESS_MARK, ANY_ENTITY, Binary, GROUP_MARK, REF_MARK, SELECT_MARK, names::is_variant_for,
        serde_probe,
    },
};
use serde::{
    Deserializer,
    de::{
        DeserializeSeed, EnumAccess, IntoDeserializer, VariantAccess, Visitor,
        value::{BorrowedStrDeserializer, MapDeserializer, SeqDeserializer},
    },
    forward_to_deserialize_any,
};

#[derive(Clone, Copy)]
pub(super) enum Source<'a> {
    Value(Value<'a>),
    /// The instance itself, and not a reference to it.
    Whole(Instance<'a>),
    Inverse(Instance<'a>, &'static Inverse),
    Id(Id<'a>),
    Address(Address),
    Decoy,
}

#[derive(Clone, Copy)]
pub(in crate::typed) struct Reader<'a, 'p> {
    pub(super) source: Source<'a>,
    pub(super) pass: &'p Pass,
    /// How many instances around the value were shown to a visitor that did not name its fields.
    pub(super) shown: usize,
}

impl<'a> IntoDeserializer<'a, Error> for Reader<'a, '_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

/// The names of the instance's entity and supertypes, the nearest first.
fn lineage(instance: Instance<'_>) -> impl Iterator<Item = &'static str> {
    instance.entity().into_iter().flat_map(Entity::lineage).map(Entity::name).chain([ANY_ENTITY])
}

/// The value's type, or the nearest that it is defined from where a select lists only that.
fn alternative_among<'a>(alternatives: &[&str], value: Typed<'a>) -> &'a str {
    let mut names = value.named_type().into_iter().flat_map(NamedType::lineage).map(NamedType::name);
    names.find(|name| alternatives.contains(name)).unwrap_or(value.type_name())
}

/// The entries of a value in a select.
fn labelled<'a>(ty: &'a str, value: Value<'a>) -> impl Iterator<Item = (&'a str, Source<'a>)> {
    [("type", Source::Value(Value::Text(ty))), ("value", Source::Value(value))].into_iter()
}

fn is_not(target: Instance<'_>, expected: &str) -> Error {
    Error::new(Code::WrongReference, format!("{target:?} is not {expected}"))
}

/// A number, a boolean or a flat list of numbers as XML spells it.
fn xml_text(value: Value<'_>) -> Option<String> {
    match value.untyped() {
        Value::Real(real) if !real.is_finite() => None,
        simple @ (Value::Boolean(_) | Value::Integer(_) | Value::Real(_)) => Some(simple.to_string()),
        Value::List(list) => {
            let numbers = list.iter().map(|item| item.as_f64().map(|_| item.to_string()));
            Some(numbers.collect::<Option<Vec<_>>>()?.join(" "))
        }
        _ => None,
    }
}

impl<'a, 'p> Reader<'a, 'p> {
    pub(super) fn new(source: Source<'a>, pass: &'p Pass) -> Self {
        Self { source, pass, shown: 0 }
    }

    pub(super) fn whole(instance: Instance<'a>, pass: &'p Pass) -> Self {
        Self::new(Source::Whole(instance), pass)
    }

    fn with(self, value: Value<'a>) -> Self {
        Self { source: Source::Value(value), ..self }
    }

    // These two take `dyn`, so that a visitor is compiled once for maps and once for sequences.
    fn map<V: Visitor<'a>>(
        self,
        entries: &mut dyn Iterator<Item = (&'a str, Source<'a>)>,
        visitor: V,
    ) -> Result<V::Value> {
        let entries = entries.map(|(key, source)| (self.with(Value::Text(key)), Self { source, ..self }));
        visitor.visit_map(MapDeserializer::new(entries))
    }

    pub(super) fn seq<V: Visitor<'a>>(
        self,
        items: &mut dyn Iterator<Item = Value<'a>>,
        visitor: V,
    ) -> Result<V::Value> {
        SeqDeserializer::new(items.map(|item| self.with(item))).deserialize_any(visitor)
    }

    /// Reads a value that is wanted as a plain type: without its label, and never as raw text.
    fn plain<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
        match self.source {
            Source::Value(value) if let Value::Real(real) = value.untyped() => visitor.visit_f64(real),
            Source::Value(value) => self.with(value.untyped()).deserialize_any(visitor),
            _ => self.deserialize_any(visitor),
        }
    }

    fn instance(self) -> Option<Instance<'a>> {
        match self.source {
            Source::Whole(instance) | Source::Value(Value::Ref(instance)) => Some(instance),
            _ => None,
        }
    }

    /// The address of a reference for a [`Ref`](crate::typed::Ref) or a select, and which of `entities` it leads to.
    fn address(self, entities: &'static [&'static str]) -> Result<Option<(&'static str, Address)>> {
        match (self.instance(), self.source, entities) {
            (Some(target), ..) => match (lineage(target).find(|name| entities.contains(name)), entities) {
                (Some(entity), _) => Ok(Some((entity, Address::of(target)))),
                (None, [only]) => Err(is_not(target, &format!("an {only}"))),
                (None, _) => Err(is_not(target, "in this select")),
            },
            (_, Source::Value(Value::Dangling(id)), [only]) if let Some(number) = id.number() => {
                Ok(Some((only, Address::numbered(number, self.pass.origin))))
            }
            (_, Source::Value(Value::Dangling(id)), _) => Err(Error::dangling(id)),
            _ => Ok(None),
        }
    }

    /// In a document, a struct that is named after an entity asks for it.
    fn check_struct_name(self, instance: Instance<'_>, name: &str) -> Result<()> {
        let is_asking = self.pass.input == Input::Document && name.starts_with("Ifc");
        let is_entity = || crate::Release::ALL.iter().any(|release| release.schema().entity(name).is_some());
        if is_asking && !instance.is_a(name) && is_entity() {
            return Err(is_not(instance, &format!("an {name}")));
        }
        Ok(())
    }
}

macro_rules! forward_to_plain {
    ($($method:ident)*) => {$(
        fn $method<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
            self.plain(visitor)
        }
    )*};
}

impl<'a> Deserializer<'a> for Reader<'a, '_> {
    type Error = Error;

    /// Gives the shape of the project's JSON, but refuses raw text, which fits no type.
    fn deserialize_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
        let value = match self.source {
            Source::Value(value) => value,
            Source::Whole(instance) => Value::Ref(instance),
            Source::Id(id) => return visitor.visit_string(id.to_string()),
            Source::Address(address) => {
                return self.seq(&mut address.to_words().map(Value::Integer).into_iter(), visitor);
            }
            Source::Decoy => return self.decoy(visitor),
            Source::Inverse(instance, inverse) => {
                return self.seq(&mut instance.inverse_of(inverse).map(Value::Ref), visitor);
            }
        };
        match value {
            Value::Nil => visitor.visit_unit(),
            Value::Boolean(value) => visitor.visit_bool(value),
            Value::Unknown => visitor.visit_borrowed_str("UNKNOWN"),
            Value::Integer(value) => visitor.visit_i64(value),
            Value::Real(value) if value.is_finite() => visitor.visit_f64(value),
            Value::Real(value) => visitor.visit_borrowed_str(lexical::non_finite_word(value)),
            Value::Text(text) | Value::Enum(text) | Value::Binary(text) => visitor.visit_borrowed_str(text),
            Value::Ref(target) => self.show(target, visitor),
            Value::Dangling(id) => self.map(&mut [("ref", Source::Id(id))].into_iter(), visitor),
            Value::Typed(typed) if self.pass.view.hides_labels && serde_probe::is_buffer::<V>() => {
                self.with(typed.value()).deserialize_any(visitor)
            }
            Value::Typed(typed) => self.map(&mut labelled(typed.type_name(), typed.value()), visitor),
            Value::List(list) => self.seq(&mut list.iter(), visitor),
            Value::Markup(markup) => {
                self.map(&mut markup.iter().map(|(key, value)| (key, Source::Value(value))), visitor)
            }
            // A fault in an instance that is only shown in case it is wanted must not fail the whole.
            Value::Raw(text) if self.shown > 1 => {
                self.map(&mut [("raw", Source::Value(Value::Text(text)))].into_iter(), visitor)
            }
            Value::Raw(text) => {
                Err(Error::new(Code::WrongType, format!("{} is not of the attribute's type", quoted(text))))
            }
        }
    }

    fn deserialize_option<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
        if let Source::Value(Value::Nil) = self.source {
            visitor.visit_none()
        } else {
            visitor.visit_some(self)
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'a>>(self, _: &'static str, visitor: V) -> Result<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_struct<V: Visitor<'a>>(
        self,
        name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        match (self.instance(), self.source) {
            (_, Source::Value(Value::Typed(typed))) if name == SELECT_MARK => {
                self.map(&mut labelled(alternative_among(fields, typed), typed.value()), visitor)
            }
            _ if name == REF_MARK || name == SELECT_MARK => match self.address(fields)? {
                Some((entity, address)) => {
                    let entries = [
                        ("type", Source::Value(Value::Text(entity))),
                        (ADDRESS_MARK, Source::Address(address)),
                    ];
                    self.map(&mut entries.into_iter(), visitor)
                }
                None => self.plain(visitor),
            },
            (_, Source::Value(Value::Ref(target))) if fields == ["ref"] => {
                self.map(&mut [("ref", Source::Id(target.id()))].into_iter(), visitor)
            }
            _ if fields == ["ref"] => self.deserialize_any(visitor),
            (Some(instance), _) => {
                self.check_struct_name(instance, name)?;
                self.pass.named_fields(instance, fields, visitor)
            }
            (_, Source::Value(Value::Dangling(id))) => Err(Error::dangling(id)),
            (_, Source::Inverse(..)) => Err(Error::new(Code::WrongType, "an inverse is read as a `Vec`")),
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_unit_struct<V: Visitor<'a>>(self, name: &'static str, visitor: V) -> Result<V::Value> {
        match (self.instance(), self.source) {
            (Some(instance), _) if name == GROUP_MARK => self.pass.all_attributes(instance, visitor),
            (Some(instance), _) => self.check_struct_name(instance, name).and_then(|()| visitor.visit_unit()),
            (_, Source::Value(Value::Nil)) => visitor.visit_unit(),
            (_, Source::Value(Value::Dangling(id))) => Err(Error::dangling(id)),
            _ => Err(Error::new(Code::WrongType, "the value is not a reference")),
        }
    }

    /// A variant is named after an enumerator, a value's type, or an entity with or without its `Ifc`.
    fn deserialize_enum<V: Visitor<'a>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let named = |ifc: &str| variants.iter().copied().find(|variant| is_variant_for(variant, ifc));
        let (name, content) = match (self.instance(), self.source) {
            (Some(instance), _) => (lineage(instance).find_map(named).unwrap_or(instance.type_name()), self),
            (_, Source::Value(Value::Typed(typed))) => {
                let name = typed.type_name();
                (named(name).unwrap_or(name), self.with(typed.value()))
            }
            (_, Source::Value(Value::Enum(word) | Value::Text(word))) => (named(word).unwrap_or(word), self),
            (_, Source::Value(Value::Dangling(id))) => return Err(Error::dangling(id)),
            _ => return self.deserialize_any(visitor),
        };
        visitor.visit_enum(Variant { name, content })
    }

    fn deserialize_str<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
        match (self.source, self.pass.input) {
            (Source::Value(value), Input::Document) if let Some(text) = xml_text(value) => {
                visitor.visit_string(text)
            }
            _ => self.plain(visitor),
        }
    }

    fn deserialize_string<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    fn deserialize_bytes<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
        match self.source {
            Source::Value(value) if let Value::Binary(digits) = value.untyped() => {
                let ragged = || Error::new(Code::WrongType, format!("{} is not whole bytes", quoted(digits)));
                visitor.visit_byte_buf(Binary::bytes_of(digits).ok_or_else(ragged)?)
            }
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_byte_buf<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_bytes(visitor)
    }

    fn deserialize_unit<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_ignored_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_tuple<V: Visitor<'a>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.plain(visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'a>>(
        self,
        _: &'static str,
        _: usize,
        visitor: V,
    ) -> Result<V::Value> {
        self.plain(visitor)
    }

    forward_to_plain! {
        deserialize_bool deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128 deserialize_u8
        deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128 deserialize_f32 deserialize_f64
        deserialize_char deserialize_seq
    }

    forward_to_deserialize_any! { <V: Visitor<'a>> map identifier }
}

struct Variant<'a, 'p> {
    name: &'a str,
    content: Reader<'a, 'p>,
}

impl<'a, 'p> EnumAccess<'a> for Variant<'a, 'p> {
    type Error = Error;
    type Variant = Reader<'a, 'p>;

    fn variant_seed<S: DeserializeSeed<'a>>(self, seed: S) -> Result<(S::Value, Self::Variant)> {
        Ok((seed.deserialize(BorrowedStrDeserializer::<Error>::new(self.name))?, self.content))
    }
}

impl<'a> VariantAccess<'a> for Reader<'a, '_> {
    type Error = Error;

    /// A variant without content ignores the value.
    fn unit_variant(self) -> Result<()> {
        Ok(())
    }

    fn newtype_variant_seed<S: DeserializeSeed<'a>>(self, seed: S) -> Result<S::Value> {
        seed.deserialize(self)
    }

    fn tuple_variant<V: Visitor<'a>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.plain(visitor)
    }

    fn struct_variant<V: Visitor<'a>>(self, fields: &'static [&'static str], visitor: V) -> Result<V::Value> {
        self.deserialize_struct("", fields, visitor)
    }
}
