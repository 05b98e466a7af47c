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
mod xml;

pub use code::Code;
pub use diagnostic::{Diagnostic, Position, Severity, inert};
pub use error::{Error, Result};
pub use io::{
    Excerpt, Format, ReadOptions, WriteOptions, from_reader, from_slice, from_str, open, save, save_with,
    to_string, to_writer,
};
pub use limits::Limits;
pub use model::{
    Extra, GlobalId, Handle, Header, Id, Instance, Layout, List, ListIter, Model, OwnedValue, Source, Typed,
    Value,
};
pub use schema::Release;
