//! The formats of a [`Diff`].

mod json;
mod table;
mod text;

use super::Diff;
use crate::{Result, model::format::extension};
use std::{fmt, io::Write, path::Path};

/// How a [`Diff`] is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum DiffFormat {
    /// The report for people, with a summary first.
    Text,
    /// The same with a terminal's colours.
    ColouredText,
    /// One document, with the entries under `changes`.
    Json,
    /// A row for each difference, and for each thing that was added or removed.
    Csv,
    /// The same rows as an Excel workbook. It needs the feature `xlsx`.
    Xlsx,
}

impl DiffFormat {
    /// The format that a path's extension names: `.txt`, `.json`, `.csv` or `.xlsx`.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        match extension(path.as_ref())?.as_str() {
            "txt" => Some(Self::Text),
            "json" => Some(Self::Json),
            "csv" => Some(Self::Csv),
            "xlsx" => Some(Self::Xlsx),
            _ => None,
        }
    }
}

impl Diff {
    /// Writes the report. Only the stream itself can fail after the first byte; a table past Excel's limits fails
    /// before it. [`save_with`](crate::save_with) makes a file of it.
    pub fn write(&self, mut out: impl Write, format: DiffFormat) -> Result<()> {
        self.write_to(&mut out, format)
    }

    fn write_to(&self, out: &mut dyn Write, format: DiffFormat) -> Result<()> {
        match format {
            DiffFormat::Text => out.write_all(text::report(self, false).as_bytes())?,
            DiffFormat::ColouredText => out.write_all(text::report(self, true).as_bytes())?,
            DiffFormat::Json => out.write_all(&json::document(self))?,
            DiffFormat::Csv => table::of(self).write_csv(out)?,
            DiffFormat::Xlsx => table::of(self).write_xlsx("Differences", out)?,
        }
        Ok(out.flush()?)
    }
}

impl fmt::Display for Diff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&text::report(self, false))
    }
}
