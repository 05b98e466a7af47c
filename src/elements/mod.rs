//! The building's view of a model: hierarchy, types, properties and units.

mod element;
mod hierarchy;
mod relations;
mod selection;
mod symbols;
mod units;

pub use element::Element;
pub use selection::Selection;
pub use units::{Unit, Units};
