//! `Serialize` and `Deserialize` for a model, in the shape of its JSON.

use super::{FORMAT, VERSION, lower::Lowering, node::Node, tape::Tape};
use crate::{Extra, Format, Header, Instance, Model, Position, ReadOptions, Value, model::lexical};
use serde::{
    Deserialize, Deserializer, Serialize, Serializer, de,
    ser::{SerializeMap, SerializeSeq},
};

/// The shape is that of [`Format::Json`].
impl Serialize for Model {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (namespace, extra) =
            (self.kept_namespace(), Some(self.extra()).filter(|extra| !extra.is_empty()));
        let mut map = serializer.serialize_map(Some(5 + namespace.iter().len() + extra.iter().len()))?;
        map.serialize_entry("format", FORMAT)?;
        map.serialize_entry("version", &VERSION)?;
        map.serialize_entry("schema", self.release().name())?;
        namespace.iter().try_for_each(|uri| map.serialize_entry("namespace", uri))?;
        map.serialize_entry("header", self.header())?;
        extra.iter().try_for_each(|extra| map.serialize_entry("extra", extra))?;
        map.serialize_entry("data", &Data(self))?;
        map.end()
    }
}

struct Data<'a>(&'a Model);

impl Serialize for Data<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut data = serializer.serialize_seq(Some(self.0.len()))?;
        self.0.instances().try_for_each(|instance| data.serialize_element(&instance))?;
        data.end()
    }
}

/// The fields that are present.
impl Serialize for Header {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let present: Vec<_> =
            self.fields().into_iter().filter_map(|(name, text)| Some((name, text?))).collect();
        serializer.collect_map(present)
    }
}

/// The shape is that of one item of the JSON's `data`.
impl Serialize for Instance<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let extra = Some(self.extra()).filter(|extra| !extra.is_empty());
        let mut map = serializer.serialize_map(Some(2 + self.attributes().count() + extra.iter().len()))?;
        map.serialize_entry("id", &self.id())?;
        map.serialize_entry("type", self.type_name())?;
        self.attributes().try_for_each(|(attribute, value)| map.serialize_entry(attribute.name(), &value))?;
        extra.iter().try_for_each(|extra| map.serialize_entry("extra", extra))?;
        map.end()
    }
}

impl Serialize for Extra<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.iter())
    }
}

impl Serialize for Value<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Value::Nil => serializer.serialize_none(),
            Value::Boolean(value) => serializer.serialize_bool(value),
            Value::Unknown => serializer.serialize_str("UNKNOWN"),
            Value::Integer(value) => serializer.serialize_i64(value),
            Value::Real(value) if value.is_finite() => serializer.serialize_f64(value),
            Value::Real(value) => serializer.serialize_str(lexical::non_finite_word(value)),
            Value::Text(text) | Value::Enum(text) | Value::Binary(text) => serializer.serialize_str(text),
            Value::Ref(target) => serializer.collect_map([("ref", target.id())]),
            Value::Dangling(id) => serializer.collect_map([("ref", id)]),
            Value::Typed(typed) => {
                serializer.collect_map([("type", Value::Text(typed.type_name())), ("value", typed.value())])
            }
            Value::List(list) => serializer.collect_seq(list),
            Value::Raw(text) => serializer.collect_map([("raw", text)]),
            Value::Markup(markup) => markup.serialize(serializer),
        }
    }
}

/// Reads the shape of [`Format::Json`] from any self-describing format. [`from_str`](crate::from_str) is
/// quicker for JSON text, and gives positions.
impl<'de> Deserialize<'de> for Model {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut tape = Tape::default();
        tape.record(deserializer)?;
        let (data, envelope): (Vec<_>, Vec<_>) = match tape.root() {
            Node::Object(members) => members.partition(|(key, _)| *key == "data"),
            _ => Default::default(),
        };
        let [(_, Node::Array(mut data))] = data[..] else {
            return Err(de::Error::custom("a model needs one `data` array"));
        };
        let mut lower = || {
            let mut lowering = Lowering::new(&envelope, Format::Json, &ReadOptions::new())?;
            data.try_for_each(|node| lowering.top_level(node, Position::NOWHERE))?;
            lowering.finish()
        };
        lower().map_err(de::Error::custom)
    }
}
