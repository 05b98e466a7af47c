//! An instance as a serde `Deserializer`.

use super::{ANY_ENTITY, REF_MARK, SELECT_MARK};
use crate::{
    Code, Error, Id, Instance, Result, Value,
    diagnostic::quoted,
    model::{key::Place, lexical},
    schema::Entity,
};
use serde::{
    Deserializer,
    de::{
        self, IntoDeserializer, Visitor,
        value::{MapAccessDeserializer, MapDeserializer, SeqDeserializer},
    },
    forward_to_deserialize_any,
};

/// How many references a struct may follow, one inside the other. A recursive type could follow a cycle.
const MAX_FOLLOWED: usize = 64;

/// Whether a Rust name and an IFC name are the same but for letter case and underscores.
pub(super) fn is_same_name(rust: &str, ifc: &str) -> bool {
    fn letters(name: &str) -> impl Iterator<Item = u8> {
        name.bytes().filter(|&byte| byte != b'_').map(|byte| byte.to_ascii_lowercase())
    }
    rust == ifc || letters(rust).eq(letters(ifc))
}

/// The names of the instance's entity and supertypes, the nearest first.
fn lineage(instance: Instance<'_>) -> impl Iterator<Item = &'static str> {
    std::iter::successors(instance.entity(), |entity| entity.supertype())
        .map(Entity::name)
        .chain([ANY_ENTITY])
}

#[derive(Clone, Copy)]
enum Source<'a> {
    Value(Value<'a>),
    /// The instance itself, and not a reference to it.
    Whole(Instance<'a>),
    Inverse(Instance<'a>, &'static crate::schema::Inverse),
    Id(Id<'a>),
}

#[derive(Clone, Copy)]
struct Reader<'a> {
    source: Source<'a>,
    followed: usize,
}

impl<'a> IntoDeserializer<'a, Error> for Reader<'a> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl<'a> Reader<'a> {
    fn with(self, value: Value<'a>) -> Self {
        Self { source: Source::Value(value), ..self }
    }

    fn map<V: Visitor<'a>>(
        self,
        entries: impl IntoIterator<Item = (&'a str, Source<'a>)>,
        visitor: V,
    ) -> Result<V::Value> {
        let entries =
            entries.into_iter().map(|(key, source)| (self.with(Value::Text(key)), Self { source, ..self }));
        visitor.visit_map(MapDeserializer::new(entries))
    }

    fn seq<V: Visitor<'a>>(self, items: impl Iterator<Item = Value<'a>>, visitor: V) -> Result<V::Value> {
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

    /// Reads a reference for a [`Ref`](super::Ref) or a select, whose alternatives are `entities`.
    fn reference<V: Visitor<'a>>(self, entities: &'static [&'static str], visitor: V) -> Result<V::Value> {
        let (name, place) = match (self.instance(), self.source) {
            (Some(target), _) => {
                let expected =
                    if entities.len() == 1 { format!("an {}", entities[0]) } else { "in this select".into() };
                let wrong = || {
                    Error::new(
                        Code::WrongReference,
                        format!("{} {} is not {expected}", target.type_name(), target.id()),
                    )
                };
                (lineage(target).find(|name| entities.contains(name)).ok_or_else(wrong)?, Place::of(target))
            }
            (_, Source::Value(Value::Dangling(id))) => match (id.number(), entities) {
                (Some(number), [only]) => (*only, Place::Number(number)),
                _ => return Err(dangling(id)),
            },

            _ => return self.plain(visitor),
        };
        let place = match place {
            Place::Handle(handle) => ("handle", Source::Value(Value::Integer(handle.0.into()))),
            Place::Number(number) => ("ref", Source::Id(Id(crate::model::Spelling::Numbered(number)))),
        };
        self.map([("type", Source::Value(Value::Text(name))), place], visitor)
    }

    fn fields<V: Visitor<'a>>(
        self,
        instance: Instance<'a>,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        if self.followed > MAX_FOLLOWED {
            return Err(Error::new(
                Code::Limit,
                format!("the struct follows more than {MAX_FOLLOWED} references in a row"),
            ));
        }
        visitor
            .visit_map(Fields::new(instance, names, self.followed + 1))
            .map_err(|error| error.about(instance, None))
    }
}

fn dangling(id: Id<'_>) -> Error {
    Error::new(Code::DanglingReference, format!("no instance has the id {}", quoted(&id.to_string())))
}

/// What a field's name stands for on an instance, with its name in IFC.
fn member<'a>(instance: Instance<'a>, field: &str) -> Option<(&'static str, Source<'a>)> {
    match field {
        "id" => return Some(("id", Source::Id(instance.id()))),
        "type" => return Some(("type", Source::Value(Value::Text(instance.type_name())))),
        "extra" => return Some(("extra", Source::Value(Value::Markup(instance.extra())))),
        _ => {}
    }
    if let Some(attribute) =
        instance.declared().iter().find(|attribute| is_same_name(field, attribute.name()))
    {
        return Some((attribute.name(), Source::Value(instance.at(attribute.index())?)));
    }
    match instance
        .entity()
        .and_then(|entity| entity.inverses().iter().find(|inverse| is_same_name(field, inverse.name())))
    {
        Some(inverse) => Some((inverse.name(), Source::Inverse(instance, inverse))),
        // These are what `rename_all` makes of the two.
        None if matches!(field, "Id" | "Type") => member(instance, &field.to_lowercase()),
        None => None,
    }
}

pub(super) struct Fields<'a> {
    instance: Instance<'a>,
    names: std::slice::Iter<'static, &'static str>,
    /// A field's aliases are among the names too.
    seen: Vec<&'static str>,
    pending: Option<(&'static str, Source<'a>)>,
    followed: usize,
}

impl<'a> Fields<'a> {
    pub fn new(instance: Instance<'a>, names: &'static [&'static str], followed: usize) -> Self {
        Self { instance, names: names.iter(), seen: Vec::new(), pending: None, followed }
    }

    fn next_field(&mut self) -> Option<&'static str> {
        for &field in self.names.by_ref() {
            self.pending = member(self.instance, field).filter(|(name, _)| !self.seen.contains(name));
            if let Some((name, _)) = self.pending {
                self.seen.push(name);
                return Some(field);
            }
        }
        None
    }
}

impl<'a> de::MapAccess<'a> for Fields<'a> {
    type Error = Error;

    fn next_key_seed<K: de::DeserializeSeed<'a>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        match self.next_field() {
            Some(field) => seed.deserialize(de::value::BorrowedStrDeserializer::new(field)).map(Some),
            None => Ok(None),
        }
    }

    fn next_value_seed<V: de::DeserializeSeed<'a>>(&mut self, seed: V) -> Result<V::Value> {
        let (name, source) = self
            .pending
            .take()
            .ok_or_else(|| <Error as de::Error>::custom("a value was asked for before its key"))?;
        seed.deserialize(Reader { source, followed: self.followed })
            .map_err(|error| error.about(self.instance, Some(name)))
    }
}

macro_rules! forward_to_plain {
    ($($method:ident)*) => {$(
        fn $method<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
            self.plain(visitor)
        }
    )*};
}

impl<'a> Deserializer<'a> for Reader<'a> {
    type Error = Error;

    /// Gives the shape of the project's JSON, but refuses raw text, which fits no type.
    fn deserialize_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
        let value = match self.source {
            Source::Value(value) => value,
            Source::Id(id) => return visitor.visit_string(id.to_string()),
            Source::Inverse(instance, inverse) => {
                return self.seq(instance.inverse_of(inverse).map(Value::Ref), visitor);
            }
            Source::Whole(instance) => {
                let attributes =
                    instance.attributes().map(|(attribute, value)| (attribute.name(), Source::Value(value)));
                let own = |name| member(instance, name);
                let extra = own("extra").filter(|_| !instance.extra().is_empty());
                return self
                    .map(own("id").into_iter().chain(own("type")).chain(attributes).chain(extra), visitor);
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
            Value::Ref(target) => self.map([("ref", Source::Id(target.id()))], visitor),
            Value::Dangling(id) => self.map([("ref", Source::Id(id))], visitor),
            Value::Typed(typed) => self.map(
                [
                    ("type", Source::Value(Value::Text(typed.type_name()))),
                    ("value", Source::Value(typed.value())),
                ],
                visitor,
            ),
            Value::List(list) => self.seq(list.iter(), visitor),
            Value::Markup(markup) => {
                self.map(markup.iter().map(|(key, value)| (key, Source::Value(value))), visitor)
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
            (_, Source::Value(Value::Typed(_))) if name == SELECT_MARK => self.deserialize_any(visitor),
            _ if name == REF_MARK || name == SELECT_MARK => self.reference(fields, visitor),
            _ if fields == ["ref"] => self.deserialize_any(visitor),
            (Some(instance), _) => self.fields(instance, fields, visitor),
            (_, Source::Value(Value::Dangling(id))) => Err(dangling(id)),
            _ => self.deserialize_any(visitor),
        }
    }

    /// A variant is named after an enumerator, a value's type, or an entity with or without its `Ifc`.
    fn deserialize_enum<V: Visitor<'a>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let named = |ifc: &str| {
            let is_it = |name: &&str| {
                is_same_name(name, ifc)
                    || ifc.strip_prefix("Ifc").is_some_and(|stem| is_same_name(name, stem))
            };
            variants.iter().copied().find(is_it)
        };
        let (variant, content) = match (self.instance(), self.source) {
            (Some(instance), _) => (lineage(instance).find_map(named).unwrap_or(instance.type_name()), self),
            (_, Source::Value(Value::Typed(typed))) => {
                let name = typed.type_name();
                (named(name).unwrap_or(name), self.with(typed.value()))
            }
            (_, Source::Value(Value::Enum(word) | Value::Text(word))) => (named(word).unwrap_or(word), self),
            _ => return self.deserialize_any(visitor),
        };
        MapAccessDeserializer::new(MapDeserializer::new([(variant, content)].into_iter()))
            .deserialize_enum("", variants, visitor)
    }

    /// A variant without content ignores the value.
    fn deserialize_unit<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_ignored_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_tuple<V: Visitor<'a>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.plain(visitor)
    }

    forward_to_plain! {
        deserialize_bool deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_u8 deserialize_u16
        deserialize_u32 deserialize_u64 deserialize_f32 deserialize_f64 deserialize_char deserialize_str
        deserialize_string deserialize_seq
    }

    forward_to_deserialize_any! { <V: Visitor<'a>> bytes byte_buf unit_struct tuple_struct map identifier }
}

impl<'a> Instance<'a> {
    fn reader(self) -> Reader<'a> {
        Reader { source: Source::Whole(self), followed: 0 }
    }
}

/// See [`Instance::deserialize`].
impl<'a> Deserializer<'a> for Instance<'a> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
        self.reader().deserialize_any(visitor)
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
        self.reader().deserialize_struct(name, fields, visitor)
    }

    fn deserialize_enum<V: Visitor<'a>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.reader().deserialize_enum(name, variants, visitor)
    }

    forward_to_deserialize_any! {
        <V: Visitor<'a>> bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
        unit_struct seq tuple tuple_struct map identifier ignored_any
    }
}
