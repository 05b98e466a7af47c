//! What there is to say about the cells of a spreadsheet.

use super::{Spreadsheet, damage::Damage, sheet::cell_name};
use crate::{Code, Diagnostic, Error, diagnostic::quoted, inert};
use std::fmt;

/// How many cells a warning, or an [`Error`] that is made of an [`ApplyError`], names.
const MAX_NAMED: usize = 200;

/// A cell that cannot be applied. It displays as `Sheet1!D7: ` and the message.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct RefusedCell {
    /// Its sheet and its name, such as `Sheet1!D7`.
    pub cell: String,
    /// The kind of reason.
    pub code: Code,
    /// The reason, for a person.
    pub message: String,
}

impl fmt::Display for RefusedCell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", inert(&self.cell), inert(&self.message))
    }
}

/// Why a spreadsheet was not applied. The model is as it was. `?` makes an [`Error`] of it.
#[derive(Debug)]
pub struct ApplyError {
    error: Error,
    cells: Vec<RefusedCell>,
}

impl ApplyError {
    /// Every cell that cannot be applied, in the order of the sheets. There is none if the trouble lies elsewhere,
    /// as when no sheet has a key column.
    pub fn cells(&self) -> &[RefusedCell] {
        &self.cells
    }
}

impl From<Error> for ApplyError {
    fn from(error: Error) -> Self {
        Self { error, cells: Vec::new() }
    }
}

impl From<ApplyError> for Error {
    fn from(refusal: ApplyError) -> Self {
        refusal.error
    }
}

impl fmt::Display for ApplyError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.error.fmt(f)
    }
}

impl std::error::Error for ApplyError {}

/// The indexes of a cell.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct At {
    pub sheet: usize,
    pub row: usize,
    pub column: usize,
}

pub(super) struct Findings<'s> {
    spreadsheet: &'s Spreadsheet,
    refused: Vec<(At, Error)>,
    damaged: Vec<(Damage, Vec<At>)>,
    warnings: Vec<Diagnostic>,
}

impl<'s> Findings<'s> {
    pub fn new(spreadsheet: &'s Spreadsheet) -> Self {
        Self { spreadsheet, refused: Vec::new(), damaged: Vec::new(), warnings: Vec::new() }
    }

    pub fn name(&self, at: At) -> String {
        format!("{}!{}", self.spreadsheet.sheets[at.sheet].name, cell_name(at.row, at.column))
    }

    pub fn refuse(&mut self, at: At, reason: Error) {
        self.refused.push((at, reason));
    }

    pub fn note_damage(&mut self, at: At, damage: Damage) {
        match self.damaged.iter_mut().find(|(known, _)| *known == damage) {
            Some((_, cells)) => cells.push(at),
            None => self.damaged.push((damage, vec![at])),
        }
    }

    pub fn warn(&mut self, code: Code, message: String) {
        self.warnings.push(Diagnostic::warning(code, message));
    }

    pub fn has_refusals(&self) -> bool {
        !self.refused.is_empty()
    }

    /// The warnings, unless a cell is refused.
    pub fn finish(mut self) -> Result<Vec<Diagnostic>, ApplyError> {
        if self.has_refusals() {
            return Err(self.refusal());
        }
        for (damage, cells) in std::mem::take(&mut self.damaged) {
            let names = abridged(cells.iter().map(|at| self.name(*at)), ", ");
            self.warn(
                Code::Spelling,
                format!("{}; the model keeps its values for {names}", damage.describe()),
            );
        }
        Ok(self.warnings)
    }

    fn refusal(mut self) -> ApplyError {
        self.refused.sort_by_key(|(at, _)| *at);

        let mut cells = Vec::new();
        for (at, reason) in &self.refused {
            let message = reason.diagnostic().message.clone();
            cells.push(RefusedCell { cell: self.name(*at), code: reason.code(), message });
        }
        let reasons = abridged(cells.iter().map(|cell| format!("{}: {}", cell.cell, cell.message)), ". ");
        ApplyError { error: Error::new(cells[0].code, reasons), cells }
    }
}

fn abridged(items: impl ExactSizeIterator<Item = String>, separator: &str) -> String {
    let more = items.len().saturating_sub(MAX_NAMED);
    let text = items.take(MAX_NAMED).collect::<Vec<_>>().join(separator);
    if more > 0 { format!("{text} and {more} more") } else { text }
}

/// A reason for which no other code is more telling.
pub(super) fn refusal(message: impl Into<String>) -> Error {
    Error::new(Code::InvalidArgument, message)
}

/// The reason for text that differs from the model's `present` text as another code page would make it.
pub(super) fn misread(present: &str) -> Error {
    let message = format!(
        "the file is not Unicode, and read as Windows-1252 this differs from {} only in its special characters; \
         save it as CSV UTF-8 or as xlsx",
        quoted(present)
    );
    Error::new(Code::Encoding, message)
}
