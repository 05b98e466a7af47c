//! IFC's 22-character form of a UUID.

use crate::{Code, Error, Instance, Model, diagnostic::quoted};
use serde::{Deserialize, Serialize};
use std::{fmt, str::FromStr};
use uuid::Uuid;

const DIGITS: &[u8; 64] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$";

/// The `GlobalId` of a rooted instance: a UUID in 22 characters.
///
/// One read from a file keeps its text even where that is malformed; [`to_uuid`](Self::to_uuid) tells.
///
/// ```
/// use ifcxml::GlobalId;
///
/// let id: GlobalId = "3$$$$$$$$$$$$$$$$$$$$$".parse()?;
/// assert_eq!(id.to_uuid().unwrap().to_string(), "ffffffff-ffff-ffff-ffff-ffffffffffff");
/// assert_ne!(GlobalId::random(), GlobalId::random());
/// # Ok::<(), ifcxml::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct GlobalId(String);

impl GlobalId {
    /// A new id, from a version 4 UUID.
    pub fn random() -> Self {
        Uuid::new_v4().into()
    }

    /// An id for an instance that has to be made up. The same seed gives the same id, and so the same output.
    pub(crate) fn derived(seed: &str) -> Self {
        Uuid::new_v5(&Uuid::NAMESPACE_OID, seed.as_bytes()).into()
    }

    /// The text.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The UUID, unless the text is malformed.
    pub fn to_uuid(&self) -> Option<Uuid> {
        decode(&self.0)
    }
}

impl Model {
    /// A GlobalId that the model lacks, for an instance that an edit adds for the sake of `origin`. `purpose` tells
    /// apart the instances that one origin gives rise to.
    pub(crate) fn derive_global_id(&self, origin: Instance<'_>, purpose: &str) -> GlobalId {
        // The id keeps apart the origins that share a GlobalId, and the name those of models without GlobalIds.
        let name = origin.global_id().or_else(|| origin.get("Name")?.as_str()).unwrap_or_default();
        let mut global_id = GlobalId::derived(&format!("{name} {} {purpose}", origin.id()));

        while self.by_global_id(global_id.as_str()).is_some() {
            global_id = GlobalId::derived(global_id.as_str());
        }
        global_id
    }
}

pub(crate) fn decode(text: &str) -> Option<Uuid> {
    let digit = |byte: u8| match byte {
        b'0'..=b'9' => Some(byte - b'0'),
        b'A'..=b'Z' => Some(byte - b'A' + 10),
        b'a'..=b'z' => Some(byte - b'a' + 36),
        b'_' => Some(62),
        b'$' => Some(63),
        _ => None,
    };
    // The first digit holds two bits.
    if text.len() != 22 || !text.starts_with(['0', '1', '2', '3']) {
        return None;
    }
    text.bytes()
        .try_fold(0, |bits: u128, byte| Some(bits << 6 | u128::from(digit(byte)?)))
        .map(Uuid::from_u128)
}

impl From<Uuid> for GlobalId {
    fn from(uuid: Uuid) -> Self {
        Self(
            (0..22)
                .rev()
                .map(|place| char::from(DIGITS[(uuid.as_u128() >> (6 * place)) as usize & 63]))
                .collect(),
        )
    }
}

/// Reads the 22-character form, or a UUID in any usual form.
impl FromStr for GlobalId {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let uuid = decode(text).or_else(|| text.parse().ok());
        uuid.map(Self::from)
            .ok_or_else(|| Error::new(Code::GlobalId, format!("{} is not a GlobalId", quoted(text))))
    }
}

impl fmt::Display for GlobalId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

impl From<GlobalId> for crate::OwnedValue {
    fn from(id: GlobalId) -> Self {
        Self::Text(id.0)
    }
}
