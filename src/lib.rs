//! Reads, writes, converts and validates ifcXML, the XML form of the IFC building standard.

mod code;
mod diagnostic;
mod error;
mod io;
mod json;
mod limits;
mod locator;
mod model;
mod parallel;
pub mod schema;
mod step;
pub mod topology;
pub mod typed;
mod validate;
mod xml;

// The unit tests use none of these, and each takes most of a minute to compile.
#[cfg(all(feature = "ifc2x3", not(test)))]
#[path = "typed/ifc2x3/mod.rs"]
#[rustfmt::skip]
pub mod ifc2x3;
#[cfg(all(feature = "ifc4", not(test)))]
#[path = "typed/ifc4/mod.rs"]
#[rustfmt::skip]
pub mod ifc4;
#[cfg(all(feature = "ifc4x3", not(test)))]
#[path = "typed/ifc4x3/mod.rs"]
#[rustfmt::skip]
pub mod ifc4x3;

pub use chrono;
pub use uuid;

pub use code::Code;
pub use diagnostic::{Diagnostic, Position, Severity, inert};
pub use error::{Error, Result};
pub use io::{
    Excerpt, Format, ReadOptions, WriteOptions, from_reader, from_slice, from_str, open, save, save_with,
    to_string, to_writer,
};
pub use limits::Limits;
pub use model::{
    Extra, GlobalId, Handle, Header, Id, Instance, Key, Layout, List, ListIter, Model, OwnedValue, Source,
    Typed, Value,
};
pub use schema::Release;
pub use validate::validate;
