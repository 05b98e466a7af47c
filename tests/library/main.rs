//! What all formats share, and JSON.

#[path = "../support/mod.rs"]
mod support;

#[cfg(feature = "archive")]
mod archives;
mod bad_input;
mod encodings;
mod ifcjson;
mod json;
mod round_trip;
