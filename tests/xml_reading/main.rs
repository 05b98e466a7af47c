//! Reading ifcXML.

#[path = "../support/mod.rs"]
mod support;

mod dialects;
mod fragments;
mod oddities;
