//! Writing serde values into a model.
//!
//! A value is first taken down as it is (`serializer`, `written`). The declared types then say what each part of it
//! stands for (`shape`, `plain`) and which entity each struct is (`entities`). What differs from the model
//! (`compare`, `pairing`) is stored (`store`), and the instances around it follow (`consequences`).

mod compare;
mod consequences;
mod entities;
mod pairing;
mod plain;
mod serializer;
mod shape;
mod store;
mod written;

pub(super) use store::Store;
pub(super) use written::{Fields, Written};
