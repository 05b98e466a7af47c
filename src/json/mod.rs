//! This crate's JSON and JSON Lines, and the export to ifcJSON.

mod ifcjson;
mod lower;
mod node;
mod read;
mod serde_impls;
mod tape;
mod text;
mod write;

pub(crate) use ifcjson::write as write_ifcjson;
pub(crate) use read::read;
pub(crate) use write::{write, write_lines};

const FORMAT: &str = "ifcxml-json";
const VERSION: i64 = 1;
