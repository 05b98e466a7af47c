//! Tells who is at the other end of a serde call.
//!
//! Serde has no way to ask, and `TypeId` needs types that borrow nothing, so these go by the names of types. None
//! spells out a private name: this crate's types are compared with what the compiler calls them, a format is known
//! by the name of its crate, and a user's struct by its own. For serde's types, see [`serde_probe`](super::serde_probe).

use super::{de::Reader, ser::Written};
use crate::Instance;
use serde::{Deserializer, Serialize, Serializer, de};
use std::any::type_name;

/// Whether the value is going into a model, which takes more than a format's shape can carry.
pub(super) fn writes_model<S: Serializer>() -> bool {
    type_name::<S::Ok>() == type_name::<Written>()
}

/// Whether the value is coming straight out of a model.
pub(super) fn reads_model<'de, D: Deserializer<'de>>() -> bool {
    [type_name::<Reader<'_, '_>>(), type_name::<Instance<'_>>()].contains(&type_name::<D>())
}

/// Whether `E` is the error of a general serde format for XML, such as quick-xml's.
pub(super) fn is_xml<E>() -> bool {
    let package = type_name::<E>().split("::").next().unwrap_or_default();
    package.contains("xml") && package != env!("CARGO_CRATE_NAME")
}

/// Those formats drop prefixes and know nothing of `xsi:type`, `ref` or inverses.
pub(super) fn refuse_xml<E: de::Error>(entity: &str) -> E {
    E::custom(format!(
        "a general XML deserializer cannot read ifcXML; parse the text as `ifcxml::typed::Fragment<{entity}>`"
    ))
}

/// The name of a Rust type, or of what it wraps, if that looks like an entity's.
pub(super) fn entity_name(rust_type: &'static str) -> Option<&'static str> {
    let path = rust_type.trim_end_matches('>');
    // The last parameter of a map is the type of its values.
    path.rsplit("::").next().filter(|name| name.starts_with("Ifc") && !path.contains(','))
}

/// Writes a value of a defined type. A model also learns the type, in case the attribute is a select.
pub(crate) fn serialize_defined<S: Serializer>(
    ty: &'static str,
    value: &impl Serialize,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    if writes_model::<S>() {
        serializer.serialize_newtype_struct(ty, value)
    } else {
        value.serialize(serializer)
    }
}
