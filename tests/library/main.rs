//! The library without the typed models, through its public API.

#[path = "../support/mod.rs"]
mod support;

#[cfg(feature = "archive")]
mod archives;
mod bad_input;
mod curves;
mod editing;
mod encodings;
mod ifcjson;
mod json;
mod own_structs;
mod pictures;
mod round_trip;
mod step;
mod topology;
mod topology_writing;
mod validation;
mod xml_dialects;
mod xml_oddities;
mod xml_writing;
