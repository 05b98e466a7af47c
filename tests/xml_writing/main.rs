//! Writing ifcXML.

#[path = "../support/mod.rs"]
mod support;

mod flat;
