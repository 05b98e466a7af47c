//! Reading and writing STEP.

#[path = "../support/mod.rs"]
mod support;

mod round_trip;
