//! Topology and its pictures.

#[path = "../support/mod.rs"]
mod support;

mod curves;
mod pictures;
mod reading;
mod writing;
