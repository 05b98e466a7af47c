//! What is kept of the input beside the model, so that saving can give it back.

use super::{Model, ReadOptions};
use crate::{Code, Diagnostic};
use encoding_rs::Encoding;
use std::sync::Arc;

#[derive(Clone, Default)]
pub(crate) struct Kept {
    /// Only for ifcXML that was read with `keep_source`.
    pub source: Option<Arc<KeptSource>>,
    /// Whether `keep_source` was asked of a format whose text is not kept.
    pub was_refused: bool,
    /// Only for a ZIP archive that holds more than the model.
    pub archive: Option<Arc<KeptArchive>>,
}

impl Kept {
    /// For a model that is made from this one: the old text no longer describes it.
    pub fn without_text(&self) -> Self {
        Self { source: None, was_refused: false, archive: self.archive.clone() }
    }

    /// The warning for a text that is not kept, at reading and again at saving.
    pub fn refusal() -> Diagnostic {
        let message =
            "only the text of ifcXML can be kept; this file is saved anew, without its layout and comments";
        Diagnostic::warning(Code::SourceNotKept, message)
    }
}

pub(crate) struct KeptSource {
    /// The whole document as the reader saw it: decoded, and without a byte-order mark.
    pub text: String,
    /// The model as it was read, with the same handles.
    pub original: Model,
    /// What it was read with, and is read with again after edits.
    pub options: ReadOptions,
    pub storage: Storage,
    /// The file itself, unless it is UTF-8: some code pages spell one character in two ways.
    pub bytes: Option<Vec<u8>>,
}

/// How text stands as bytes in a file.
#[derive(Clone, Copy)]
pub(crate) struct Storage {
    pub encoding: &'static Encoding,
    pub has_byte_order_mark: bool,
    /// The last character that the file's label covers. `ISO-8859-1` and `US-ASCII` are read as the wider
    /// windows-1252, which other programs do not do.
    pub last_character: char,
}

#[cfg_attr(not(feature = "archive"), expect(dead_code))]
pub(crate) struct KeptArchive {
    pub bytes: Vec<u8>,
    /// The index of the entry that the model came from.
    pub model_entry: usize,
}
