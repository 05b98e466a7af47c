//! Reads, writes, converts and validates ifcXML, the XML form of the IFC building standard, and with it STEP
//! and JSON. One [`Model`] holds a file of any release and any exporter.
//!
//! ```
//! use ifcxml::{Format, OwnedValue};
//!
//! // The content tells the format and the release. Repairs come back as warnings.
//! let mut model = ifcxml::open("examples/house.ifcxml")?;
//! model.warnings().iter().for_each(|warning| eprintln!("{warning}"));
//!
//! // Look up by type, id or GlobalId, and follow references both ways.
//! let wall = model.by_type("IfcWall").next().unwrap();
//! assert_eq!(wall.get("Name").unwrap().as_str(), Some("South wall"));
//! let set = wall.inverse("IsDefinedBy").find_map(|rel| rel.follow("RelatingPropertyDefinition")).unwrap();
//! let rating = set.follow_all("HasProperties").nth(1).unwrap().handle();
//!
//! // Edit through handles, check, and write. `ifcxml::save` takes a path.
//! model.set(rating, "NominalValue", OwnedValue::typed("IfcLabel", "REI 90"))?;
//! assert!(ifcxml::validate(&model).is_empty());
//! assert!(ifcxml::to_string(&model, Format::Step)?.contains("IFCLABEL('REI 90')"));
//! # Ok::<(), ifcxml::Error>(())
//! ```
//!
//! | to | see |
//! | --- | --- |
//! | Read and write | [`open`], [`from_str`], [`save`], [`to_writer`]; [`ReadOptions`] and [`WriteOptions`] |
//! | Walk and edit by name | [`Model`], [`Instance`], [`Value`] |
//! | Use serde structs, generated or your own | [`typed`], and the features `ifc2x3`, `ifc4` and `ifc4x3` |
//! | List elements with their properties, and change those | [`elements`] |
//! | Compare two models | [`diff()`], and the module [`diff`](mod@diff) |
//! | Extract, import and migrate | [`exchange`] |
//! | Work with vertices, edges, faces and shells | [`topology`] |
//! | Check a model | [`validate`], [`ValidateOptions`] |
//! | Ask what a release declares | [`schema`] |
//!
//! A library wants `default-features = false`, which leaves out the command line. The feature `archive` adds
//! ifcZIP and gzip, `solids` the shells of extrusions, `xlsx` the spreadsheet of elements, and `spreadsheet` reads
//! one back.

mod codec;
mod diagnostic;
pub mod diff;
pub mod elements;
pub mod exchange;
mod geometry;
mod io;
mod json;
mod model;
pub mod schema;
mod semantics;
mod step;
pub mod topology;
pub mod typed;
mod validate;
mod xml;

// The unit tests use none of these, and they are most of the time to compile.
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

pub use codec::WriteOptions;
pub use diagnostic::{Code, Diagnostic, Error, Limits, Position, Result, Severity, inert};
pub use diff::diff;
pub use io::{Excerpt, from_reader, from_slice, from_str, open, save, save_with, to_string, to_writer};
pub use model::{
    Extra, Format, GlobalId, Handle, Header, Id, Instance, Key, Layout, List, ListIter, Model, OwnedValue,
    ReadOptions, Source, Typed, Value,
};
pub use schema::Release;
pub use validate::{Derived, ValidateOptions, validate};

#[cfg(all(doctest, feature = "ifc4"))]
#[doc = include_str!("../README.md")]
struct ReadmeExamples;
