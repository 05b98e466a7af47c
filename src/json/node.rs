//! Any JSON value, with its keys in order and its repeats kept, which `serde_json::Value` would lose.

use serde::{
    Serialize, Serializer,
    de::{self, Deserialize, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor},
};
use std::{borrow::Cow, fmt};

pub(super) type Member<'a> = (Cow<'a, str>, Node<'a>);
pub(super) type Entries<'a> = Vec<Member<'a>>;

#[derive(Debug)]
pub(super) enum Node<'a> {
    Null,
    Bool(bool),
    Integer(i64),
    Real(f64),
    Text(Cow<'a, str>),
    Array(Vec<Node<'a>>),
    Object(Entries<'a>),
}

pub(super) fn find<'n, 'a>(entries: &'n [Member<'a>], key: &str) -> Option<&'n Node<'a>> {
    entries.iter().find(|(found, _)| found == key).map(|(_, node)| node)
}

impl Node<'_> {
    pub fn as_str(&self) -> Option<&str> {
        if let Node::Text(text) = self { Some(text) } else { None }
    }

    /// A string's text, or the JSON of anything else.
    pub fn to_text(&self) -> Cow<'_, str> {
        self.as_str().map_or_else(|| serde_json::to_string(self).unwrap_or_default().into(), Cow::Borrowed)
    }

    pub fn depth(&self) -> usize {
        match self {
            Node::Array(items) => 1 + items.iter().map(Node::depth).max().unwrap_or(0),
            Node::Object(entries) => 1 + entries.iter().map(|(_, node)| node.depth()).max().unwrap_or(0),
            _ => 0,
        }
    }
}

impl Serialize for Node<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Node::Null => serializer.serialize_unit(),
            Node::Bool(value) => value.serialize(serializer),
            Node::Integer(value) => value.serialize(serializer),
            Node::Real(value) => value.serialize(serializer),
            Node::Text(text) => text.serialize(serializer),
            Node::Array(items) => items.serialize(serializer),
            Node::Object(entries) => serializer.collect_map(entries.iter().map(|(key, node)| (key, node))),
        }
    }
}

impl<'de> Deserialize<'de> for Node<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        AtDepth(0).deserialize(deserializer)
    }
}

/// The nesting of instances and values together. It is below serde_json's own bound, and above what is written.
pub(super) const MAX_DEPTH: usize = 120;

/// How the message starts for a value that nests too deeply.
pub(super) const TOO_DEEP: &str = "one value's nesting is deeper than the limit";

#[derive(Clone, Copy)]
struct AtDepth(usize);

impl<'de> DeserializeSeed<'de> for AtDepth {
    type Value = Node<'de>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Node<'de>, D::Error> {
        if self.0 > MAX_DEPTH {
            return Err(de::Error::custom(format_args!("{TOO_DEEP} of {MAX_DEPTH}")));
        }
        deserializer.deserialize_any(self)
    }
}

macro_rules! visit {
    ($($method:ident($value:ident: $ty:ty) => $node:expr,)*) => {$(
        fn $method<E>(self, $value: $ty) -> Result<Node<'de>, E> {
            Ok($node)
        }
    )*};
}

impl<'de> Visitor<'de> for AtDepth {
    type Value = Node<'de>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a JSON value")
    }

    visit! {
        visit_bool(value: bool) => Node::Bool(value),
        visit_i64(value: i64) => Node::Integer(value),
        visit_u64(value: u64) => value.try_into().map_or_else(|_| Node::Text(value.to_string().into()), Node::Integer),
        visit_f64(value: f64) => Node::Real(value),
        visit_borrowed_str(text: &'de str) => Node::Text(text.into()),
        visit_str(text: &str) => Node::Text(text.to_owned().into()),
    }

    fn visit_unit<E>(self) -> Result<Node<'de>, E> {
        Ok(Node::Null)
    }

    fn visit_none<E>(self) -> Result<Node<'de>, E> {
        Ok(Node::Null)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Node<'de>, A::Error> {
        let items = std::iter::from_fn(|| access.next_element_seed(AtDepth(self.0 + 1)).transpose());
        items.collect::<Result<_, _>>().map(Node::Array)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Node<'de>, A::Error> {
        let mut entries = Vec::new();
        while let Some((key, node)) = access.next_entry_seed(AtDepth(self.0 + 1), AtDepth(self.0 + 1))? {
            let Node::Text(key) = key else { return Err(de::Error::custom("a key must be a string")) };
            entries.push((key, node));
        }
        Ok(Node::Object(entries))
    }
}
