//! Reading and editing a model, by name and through structs of one's own.

#[path = "../support/mod.rs"]
mod support;

mod by_name;
mod lists;
mod more_edits;
mod own_structs;
mod own_xml;
#[cfg(feature = "solids")]
mod rule;
mod sharing;
mod writing_back;
