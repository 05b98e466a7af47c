//! What the generated code calls. All that can be written once is here, which keeps that code quick to compile.

mod group;
mod macros;
mod record;
mod select;

pub(crate) use super::{
    Binary, Entity, InSelect, IsA, Logical, Nillable, Ref,
    entity::{Generated, IsSelect},
    formats::serialize_defined,
    nillable::Plain,
    scalars::Real,
};
pub(crate) use group::*;
pub(crate) use macros::*;
pub(crate) use record::*;
pub(crate) use select::*;
pub(crate) use serde::{Deserialize, Deserializer, Serialize, Serializer};
pub(crate) use serde_with::{As, Same, ser::SerializeAsWrap};

use serde::de;

/// The place of the next word among an enumeration's `words`.
pub(crate) fn word_index<'de, D: Deserializer<'de>>(
    deserializer: D,
    words: &'static [&'static str],
) -> Result<usize, D::Error> {
    let word = String::deserialize(deserializer)?;
    words
        .iter()
        .position(|known| known.eq_ignore_ascii_case(&word))
        .ok_or_else(|| de::Error::unknown_variant(&word, words))
}

pub(crate) fn not_in<E: de::Error>(name: &str, union: &str) -> E {
    E::custom(format!("{} is no alternative of {union}", crate::diagnostic::quoted(name)))
}
