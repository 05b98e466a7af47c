//! Reading and editing a model, by name and through structs of one's own.

#[path = "../support/mod.rs"]
mod support;

mod by_name;
mod own_structs;
