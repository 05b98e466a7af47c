//! The generated structs of the three typed releases.

#[path = "../support/mod.rs"]
mod support;

mod formats;
mod fragments;
mod references;
mod round_trips;
mod structs;
