//! Holds a JSON value as one flat list of tokens, which takes no allocation for each array or object.

use super::node::{Items, Node};
use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use std::fmt;

/// The nesting of instances and values together. It is below serde_json's own bound, and above what is written.
pub(super) const MAX_DEPTH: usize = 120;

/// How the message starts for a value that nests too deeply.
pub(super) const TOO_DEEP: &str = "one value's nesting is deeper than the limit";

pub(super) enum Token<'a> {
    Null,
    Bool(bool),
    Integer(i64),
    Real(f64),
    Text(&'a str),
    OwnedText(Box<str>),
    /// With the number of tokens inside it.
    Array(usize),
    Object(usize),
}

#[derive(Default)]
pub(super) struct Tape<'a> {
    tokens: Vec<Token<'a>>,
    depth: usize,
}

impl<'a> Tape<'a> {
    /// Replaces what the tape holds with one value.
    pub fn record<D: Deserializer<'a>>(&mut self, deserializer: D) -> Result<(), D::Error> {
        self.tokens.clear();
        self.depth = 0;
        self.deserialize(deserializer)
    }

    pub fn root(&self) -> Node<'_> {
        Items(&self.tokens).next().unwrap_or(Node::Null)
    }

    /// Returns the place of the token that [`Self::close`] will fill in.
    fn open<E: de::Error>(&mut self) -> Result<usize, E> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(E::custom(format_args!("{TOO_DEEP} of {MAX_DEPTH}")));
        }
        self.tokens.push(Token::Null);
        Ok(self.tokens.len() - 1)
    }

    fn close(&mut self, start: usize, token: fn(usize) -> Token<'a>) {
        self.depth -= 1;
        self.tokens[start] = token(self.tokens.len() - start - 1);
    }
}

impl<'de> DeserializeSeed<'de> for &mut Tape<'de> {
    type Value = ();

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

macro_rules! visit {
    ($($method:ident($($value:ident: $ty:ty)?) => $token:expr,)*) => {$(
        #[inline]
        fn $method<E>(self, $($value: $ty)?) -> Result<(), E> {
            self.tokens.push($token);
            Ok(())
        }
    )*};
}

impl<'de> Visitor<'de> for &mut Tape<'de> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a JSON value")
    }

    visit! {
        visit_unit() => Token::Null,
        visit_none() => Token::Null,
        visit_bool(value: bool) => Token::Bool(value),
        visit_i64(value: i64) => Token::Integer(value),
        visit_u64(value: u64) => value.try_into().map_or_else(|_| Token::OwnedText(value.to_string().into()), Token::Integer),
        visit_f64(value: f64) => Token::Real(value),
        visit_borrowed_str(text: &'de str) => Token::Text(text),
        visit_str(text: &str) => Token::OwnedText(text.into()),
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<(), A::Error> {
        let start = self.open()?;
        while access.next_element_seed(&mut *self)?.is_some() {}
        self.close(start, Token::Array);
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<(), A::Error> {
        let start = self.open()?;
        loop {
            let key = self.tokens.len();
            if access.next_key_seed(&mut *self)?.is_none() {
                break;
            }
            if !matches!(self.tokens[key], Token::Text(_) | Token::OwnedText(_)) {
                return Err(de::Error::custom("a key must be a string"));
            }
            access.next_value_seed(&mut *self)?;
        }
        self.close(start, Token::Object);
        Ok(())
    }
}
