//! Lines and columns.

use std::fmt;

/// A place in the input. Lines and columns count from 1, and columns count characters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Position {
    /// The line.
    pub line: u32,
    /// The character within the line.
    pub column: u32,
}

impl Position {
    pub(crate) const START: Self = Self { line: 1, column: 1 };
    /// Stands in for a position where no file was read. It is never shown.
    pub(crate) const NOWHERE: Self = Self { line: 0, column: 0 };

    /// Where this position lies when the text that it was counted in starts at `origin`.
    pub(crate) fn counted_from(self, origin: Self) -> Self {
        match self.line {
            1 => Self { line: origin.line, column: origin.column.saturating_add(self.column - 1) },
            line => Self { line: origin.line.saturating_add(line - 1), column: self.column },
        }
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}
