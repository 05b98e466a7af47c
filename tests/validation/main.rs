//! Validation.

#[path = "../support/mod.rs"]
mod support;

mod findings;
