#![cfg_attr(feature = "ifc4", doc = include_str!("../../docs/typed.md"))]
#![cfg_attr(
    not(feature = "ifc4"),
    doc = "The serde bridge, and what the typed models of all releases share."
)]

mod bridge;
mod de;
mod entity;
mod formats;
mod fragment;
#[cfg(all(any(feature = "ifc2x3", feature = "ifc4", feature = "ifc4x3"), not(test)))]
pub(crate) mod generated;
mod names;
mod nillable;
mod reference;
mod scalars;
mod ser;
mod serde_probe;
mod time;
mod xml;

pub use entity::{Entity, InSelect, IsA};
pub use fragment::Fragment;
pub use nillable::Nillable;
pub use reference::Ref;
pub use scalars::{Binary, Logical, Number};
pub use time::{IfcDate, IfcDateTime, IfcTime, IfcTimeStamp};
pub use xml::{from_xml, to_xml};

/// The names by which these types tell the model's serializer and deserializer what they are. Other serde
/// formats see an ordinary struct.
const REF_MARK: &str = "$ifcxml::Ref";
const SELECT_MARK: &str = "$ifcxml::Select";
const GROUP_MARK: &str = "$ifcxml::Group";
const ADDRESS_MARK: &str = "$ifcxml::Place";
const NILLABLE_MARK: &str = "$ifcxml::Nillable";

/// The name of the group `AnyEntity`, which no schema declares.
const ANY_ENTITY: &str = "Entity";

/// Makes an aggregate from plain values: `coordinates: Some(list([0.0, 0.0, 2.5]))`.
pub fn list<T>(items: impl IntoIterator<Item = impl Into<T>>) -> Vec<T> {
    items.into_iter().map(Into::into).collect()
}
