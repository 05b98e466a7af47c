//! The syntax of a STEP file, below the level of meaning.
//!
//! The [`lexer`] cuts text into tokens, the [`parser`] makes a [`tree`] of one record's tokens, and the
//! [`scanner`] hands out one statement after another, with the help of [`recovery`] where one is broken.
//! [`plain`] is a short cut past all three.

mod lexer;
pub(super) mod numbers;
mod parser;
mod plain;
mod quotes;
mod recovery;
mod scanner;
mod slip;
pub(super) mod strings;
mod tree;

pub(super) use lexer::{Kind, Marker, is_marker};
pub(super) use parser::{leaves_open, with_parameter};
pub(super) use plain::PlainTokens;
pub(super) use recovery::reference_spans;
pub(crate) use recovery::starts_file;
pub(super) use scanner::{Content, Input, Junk, Scanner, Statement, Unparsed};
pub(super) use slip::excerpt;
pub(super) use tree::{Parameter, joined, lossless_text};
