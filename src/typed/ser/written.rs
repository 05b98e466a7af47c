//! A serde value as it is, before any schema has a say.

use super::serializer::take_down;
use crate::{Error, OwnedValue, Result, model::key::Address};
use serde::{Serialize, ser::Error as _};
use std::borrow::Cow;

#[derive(PartialEq)]
pub(in crate::typed) enum Written {
    /// A skipped field, or an absent `Nillable`.
    Absent,
    /// `None`, which may stand for absent or for nil.
    None,
    /// A simple value, or nil.
    Value(OwnedValue),
    Reference(Address),
    /// A variant without content.
    Word(&'static str),
    /// A variant or newtype that may be named after the type of its content.
    Named(&'static str, Box<Written>),
    List {
        items: Vec<Written>,
        /// Whether it stands in an `Option` or `Nillable`, so that empty does not have to stand for absent.
        is_wrapped: bool,
    },
    Fields(Fields),
}

/// The fields of a struct, or the entries of a map.
#[derive(Default, PartialEq)]
pub(in crate::typed) struct Fields {
    /// The struct's own name, then those of the variants around it.
    pub names: Vec<&'static str>,
    pub entries: Vec<(Cow<'static, str>, Written)>,
}

impl Fields {
    pub fn of<T: Serialize + ?Sized>(value: &T) -> Result<Self> {
        match take_down(value)? {
            Written::Fields(fields) => Ok(fields),
            Written::Word(name) => Ok(Self { names: vec![name], entries: Vec::new() }),
            _ => Err(Error::custom("an instance must be a struct or a map")),
        }
    }
}

impl Written {
    pub fn text(&self) -> Option<&str> {
        match self {
            Self::Value(OwnedValue::Text(text)) => Some(text),
            Self::Word(word) => Some(word),
            Self::Named(_, content) => content.text(),
            _ => None,
        }
    }

    pub(super) fn named(self, name: &'static str) -> Self {
        match self {
            Self::Fields(mut fields) => {
                fields.names.push(name);
                Self::Fields(fields)
            }
            Self::Reference(_) | Self::Absent | Self::None => self,
            content => Self::Named(name, Box::new(content)),
        }
    }
}
