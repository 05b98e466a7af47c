//! EXPRESS's simple types that Rust has no type for.

use super::{formats::serialize_defined, nillable::Plain};
use crate::model::lexical;
use serde::{
    Deserialize, Deserializer, Serialize, Serializer,
    de::{self, Unexpected, Visitor},
};
use serde_with::{DeserializeAs, SerializeAs};
use std::fmt::{self, Write};

/// A LOGICAL.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Logical {
    /// False.
    False,
    /// True.
    True,
    /// Not known.
    Unknown,
}

impl Plain for Logical {}

impl From<bool> for Logical {
    fn from(value: bool) -> Self {
        if value { Self::True } else { Self::False }
    }
}

impl Serialize for Logical {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Unknown => serialize_defined("IfcLogical", &"UNKNOWN", serializer),
            known => serializer.serialize_bool(*known == Self::True),
        }
    }
}

impl<'de> Deserialize<'de> for Logical {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(LogicalVisitor)
    }
}

struct LogicalVisitor;

impl Visitor<'_> for LogicalVisitor {
    type Value = Logical;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("true, false or \"UNKNOWN\"")
    }

    fn visit_bool<E>(self, value: bool) -> Result<Logical, E> {
        Ok(value.into())
    }

    fn visit_str<E: de::Error>(self, word: &str) -> Result<Logical, E> {
        if word == "UNKNOWN" {
            Ok(Logical::Unknown)
        } else {
            Err(E::invalid_value(Unexpected::Str(word), &self))
        }
    }
}

/// A BINARY.
///
/// ```
/// let pixel = ifcxml::typed::Binary::from(&[0xFF, 0x80][..]);
/// assert_eq!((pixel.as_str(), pixel.to_bytes()), ("0FF80", Some(vec![0xFF, 0x80])));
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Binary(String);

impl Plain for Binary {}

impl Binary {
    /// STEP's spelling: the count of unused bits, then hexadecimal digits.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The bytes, if the bits fill whole bytes.
    pub fn to_bytes(&self) -> Option<Vec<u8>> {
        Self::bytes_of(&self.0)
    }

    pub(super) fn bytes_of(spelling: &str) -> Option<Vec<u8>> {
        let digits = spelling.strip_prefix('0')?;
        (0..digits.len()).step_by(2).map(|at| u8::from_str_radix(digits.get(at..at + 2)?, 16).ok()).collect()
    }
}

impl From<&[u8]> for Binary {
    fn from(bytes: &[u8]) -> Self {
        Self(bytes.iter().fold("0".into(), |mut text, byte| {
            // Writing to a String cannot fail.
            let _ = write!(text, "{byte:02X}");
            text
        }))
    }
}

/// A number that is a real in the 2013 edition of IFC4 and an integer in the later ones.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub struct Number(pub f64);

impl Plain for Number {}

impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match lexical::whole(self.0).filter(|&whole| (whole as f64).to_bits() == self.0.to_bits()) {
            Some(whole) => serializer.serialize_i64(whole),
            None => Real::serialize_as(&self.0, serializer),
        }
    }
}

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Real::deserialize_as(deserializer).map(Self)
    }
}

/// Spells an `f64` as the project's JSON does. serde_json alone would turn NaN into `null`.
pub(crate) struct Real;

impl SerializeAs<f64> for Real {
    fn serialize_as<S: Serializer>(value: &f64, serializer: S) -> Result<S::Ok, S::Error> {
        crate::Value::Real(*value).serialize(serializer)
    }
}

impl<'de> DeserializeAs<'de, f64> for Real {
    fn deserialize_as<D: Deserializer<'de>>(deserializer: D) -> Result<f64, D::Error> {
        deserializer.deserialize_any(Real)
    }
}

impl Visitor<'_> for Real {
    type Value = f64;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a real")
    }

    fn visit_f64<E>(self, value: f64) -> Result<f64, E> {
        Ok(value)
    }

    fn visit_i64<E>(self, value: i64) -> Result<f64, E> {
        Ok(value as f64)
    }

    fn visit_u64<E>(self, value: u64) -> Result<f64, E> {
        Ok(value as f64)
    }

    fn visit_str<E: de::Error>(self, word: &str) -> Result<f64, E> {
        lexical::non_finite(word).ok_or_else(|| E::invalid_value(Unexpected::Str(word), &self))
    }
}
