//! Topology and its pictures.

#[path = "../support/mod.rs"]
mod support;

mod bad_solids;
mod bodies;
mod breps;
mod curves;
mod draft;
mod edits;
mod growth;
mod pictures;
mod pieces;
mod profiles;
mod reading;
mod sharing;
mod solids;
mod trims;
mod writing;
