//! Reads ifcXML of either layout as a stream, in three layers.
//!
//! | layer | its job | knows nothing of |
//! | --- | --- | --- |
//! | [`syntax`] | Text to well-formed, namespace-resolved elements | IFC, threads |
//! | [`meaning`] | Elements to instances, by the schema tables | How XML is spelt, threads |
//! | [`schedule`] | Cuts the input into chunks, and has workers read ahead | The schema |
//!
//! [`reader`] joins the first two, and is all that the third sees of them.

#[cfg(any(test, fuzzing))]
mod comparison;
mod meaning;
mod reader;
mod schedule;
mod syntax;

use crate::{Model, ReadOptions, Release, Result};
use reader::Reader;
use std::io::Read;

/// A model, and what kind of document held it.
pub(crate) struct Document {
    pub model: Model,
    /// Whether the root is an entity's element. Unless that is nil or a reference, it is the first instance.
    pub is_fragment: bool,
}

/// Reads UTF-8. `encoding` names what that was decoded from, for messages.
pub(crate) fn read(input: &mut dyn Read, encoding: &'static str, options: &ReadOptions) -> Result<Model> {
    let reader = Reader::new(options, encoding, None);
    Ok(schedule::read(input, reader, options, schedule::CHUNK_SIZE)?.model)
}

/// Reads text. If it names no release it is of `default`, without a warning.
pub(crate) fn read_document(text: &str, default: Release, options: &ReadOptions) -> Result<Document> {
    let mut input = text.strip_prefix('\u{feff}').unwrap_or(text).as_bytes();
    let reader = Reader::new(options, "UTF-8", Some(default));

    // A small fragment should not pay for a whole chunk's buffer.
    let chunk_size = schedule::CHUNK_SIZE.min(input.len() + 1);
    schedule::read(&mut input, reader, options, chunk_size)
}
