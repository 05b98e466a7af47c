//! Topology and its pictures.

#[path = "../support/mod.rs"]
mod support;

mod bad_solids;
mod breps;
mod curves;
mod draft;
mod edits;
mod pictures;
mod profiles;
mod reading;
mod solids;
mod writing;
