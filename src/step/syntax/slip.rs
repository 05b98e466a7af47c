//! What can be wrong with a statement, in words.

use crate::diagnostic::quoted;

/// A mistake after which the meaning is still plain.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Slip {
    EmptyParameter,
    TrailingComma,
    BareWord,
    MissingSemicolon,
    MissingComma,
    MissingParenthesis,
    SurplusParenthesis,
    Apostrophe,
    InvisibleCharacter,
    LineComment,
    MalformedId,
}

/// A slip, and where it is in its statement.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Repair {
    pub slip: Slip,
    pub offset: usize,
}

impl Slip {
    pub fn message(self) -> &'static str {
        match self {
            Self::EmptyParameter => "nothing stands before a comma; the empty parameter holds no value",
            Self::TrailingComma => "a comma stands before `)`, with no value after it",
            Self::BareWord => "a word has no parentheses, dots or apostrophes to tell what it is",
            Self::MissingSemicolon => "a semicolon is missing; the statement ends here",
            Self::MissingComma => "a comma is missing between two parameters",
            Self::MissingParenthesis => "a closing parenthesis is missing",
            Self::SurplusParenthesis => "a closing parenthesis closes nothing; passed over",
            Self::Apostrophe => "an apostrophe or backslash in a string is not doubled; read as text",
            Self::InvisibleCharacter => "an invisible character stands between two tokens; passed over",
            Self::LineComment => "a comment needs `/*` and `*/`; the rest of the line is passed over",
            Self::MalformedId => "an instance does not start with `#`, a number and `=`",
        }
    }
}

/// Why a statement cannot be parsed.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Cause {
    Expected(&'static str),
    Apostrophe,
    UnclosedComment,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Fault {
    pub(super) cause: Cause,
    pub offset: usize,
}

impl Fault {
    pub(super) fn expected(wanted: &'static str, offset: usize) -> Self {
        Self { cause: Cause::Expected(wanted), offset }
    }

    pub fn message(self, statement: &[u8]) -> String {
        match self.cause {
            Cause::Apostrophe => "an apostrophe is missing, or is not doubled inside a string".into(),
            Cause::UnclosedComment => "a comment is not closed".into(),
            Cause::Expected(wanted) => match statement.get(self.offset..) {
                None | Some([]) => format!("expected {wanted}, but the statement ends"),
                Some(rest) => format!("expected {wanted}, found {}", excerpt(rest)),
            },
        }
    }
}

/// The start of the first line of `text`, quoted for a message.
pub(crate) fn excerpt(text: &[u8]) -> String {
    let start = String::from_utf8_lossy(&text[..text.len().min(256)]);
    quoted(start.lines().next().unwrap_or_default())
}
