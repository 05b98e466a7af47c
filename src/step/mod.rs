//! STEP physical files (ISO 10303-21), the usual `.ifc`.
//!
//! [`syntax`] turns text into statements and knows no IFC. [`read`] turns statements into a model, and
//! [`write`] a model into text. [`raw`] is how those two agree on values that are not of their type.

mod raw;
mod read;
mod syntax;
mod write;

pub(crate) use read::read;
pub(crate) use syntax::starts_file;
pub(crate) use write::write;

use crate::model::markup::{PARAMETER_KEY, UNPARSED_KEY, UNPARSED_REFERENCES_KEY};

/// Under [`PARAMETER_KEY`], each parameter is its STEP text, a reference, or for a list or typed value with
/// references in it, markup with these keys.
const ITEM_KEY: &str = "item";
const LABEL_KEY: &str = "label";

/// The model's extra has a draft's own `FILE_SCHEMA` under that name, and under this key the number of
/// parameters of each entity that differs from the tables, as `IfcWall=8 IfcSlab=10`.
const DRAFT_COUNTS_KEY: &str = "step-parameter-counts";

/// Starts the header comment that names the release where `FILE_SCHEMA` does not.
const RELEASE_COMMENT: &str = "/* ifcxml release: ";

/// Stands for an entity whose name is missing, or is not one that STEP can hold.
const NAMELESS: &str = "UNKNOWN";

const FILE_DESCRIPTION: &str = "FILE_DESCRIPTION";
const FILE_NAME: &str = "FILE_NAME";
const FILE_SCHEMA: &str = "FILE_SCHEMA";

/// The entries that every header has, in their order.
const HEADER_ENTRIES: [&str; 3] = [FILE_DESCRIPTION, FILE_NAME, FILE_SCHEMA];
