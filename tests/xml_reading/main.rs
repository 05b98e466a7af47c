//! Reading ifcXML.

#[path = "../support/mod.rs"]
mod support;

mod dialects;
mod embedded;
mod fragments;
mod markup;
mod namespaces;
mod oddities;
mod references;
