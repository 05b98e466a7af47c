//! Writing ifcXML.

#[path = "../support/mod.rs"]
mod support;

mod flat;
mod fragments;
mod kept;
mod nested;
mod receivers;
