//! STEP physical files (ISO 10303-21), the usual `.ifc`.

mod label;
mod parser;
mod read;
mod strings;
mod write;

pub(crate) use read::read;
pub(crate) use write::write;

use crate::model::markup::PARAMETER_KEY;

/// Under [`PARAMETER_KEY`], each parameter is its STEP text, a reference, or for a list or typed value with
/// references in it, markup with these keys.
const ITEM_KEY: &str = "item";
const LABEL_KEY: &str = "label";

/// Starts the header comment that names the release where `FILE_SCHEMA` does not.
const RELEASE_COMMENT: &str = "/* ifcxml release: ";

/// The header fields in the order of `FILE_NAME`'s parameters.
const FILE_NAME_FIELDS: [&str; 7] = [
    "name",
    "time_stamp",
    "author",
    "organization",
    "preprocessor_version",
    "originating_system",
    "authorization",
];
