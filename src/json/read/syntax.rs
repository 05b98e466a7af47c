//! Parses a piece of JSON text, with errors at their line and column in that piece.

use crate::{
    Code, Error, Position, Result,
    codec::input::undecodable,
    diagnostic::Locator,
    json::tape::{TOO_DEEP, Tape},
};
use serde::de::IgnoredAny;

pub(super) fn as_text<'a>(bytes: &'a [u8], encoding: &str) -> Result<&'a str> {
    str::from_utf8(bytes).map_err(|error| undecodable(encoding).at(position_of(bytes, error.valid_up_to())))
}

pub(super) fn position_of(text: &[u8], offset: usize) -> Position {
    Locator::new(0, Position::START).locate(text, offset)
}

/// The offset of the first sign from `offset` on that is not white space.
pub(super) fn skip_space(text: &str, offset: usize) -> usize {
    let is_space = |byte: &&u8| matches!(byte, b' ' | b'\n' | b'\r' | b'\t');
    offset + text.as_bytes()[offset..].iter().take_while(is_space).count()
}

/// Puts the value at `offset` on the tape, and returns the offset of its end.
pub(super) fn record_at<'a>(tape: &mut Tape<'a>, text: &'a str, offset: usize) -> Result<usize> {
    let mut deserializer = serde_json::Deserializer::from_str(&text[offset..]);
    tape.record(&mut deserializer).map_err(|error| positioned(&error, text, offset))?;
    Ok(offset + deserializer.into_iter::<IgnoredAny>().byte_offset())
}

pub(super) fn cut_short(cause: &str, text: &str) -> Error {
    Error::syntax(format!("the file is cut short: {cause}")).at(position_of(text.as_bytes(), text.len()))
}

pub(super) fn invalid(cause: &str, text: &str, offset: usize) -> Error {
    Error::syntax(format!("not valid JSON for a model: {cause}")).at(position_of(text.as_bytes(), offset))
}

/// Converts an error whose line and byte column count from `offset` in `text`.
fn positioned(error: &serde_json::Error, text: &str, offset: usize) -> Error {
    let earlier_lines = text[offset..].split_inclusive('\n').take(error.line().saturating_sub(1));
    let line_start = offset + earlier_lines.map(str::len).sum::<usize>();
    // The column is one past the fault, so it is zero where that is a line's end.
    let at = text.floor_char_boundary((line_start + error.column()).saturating_sub(1));
    let position = position_of(text.as_bytes(), at);

    let full = error.to_string();
    let cause = full.rsplit_once(" at line ").map_or(&*full, |(cause, _)| cause);
    if error.is_eof() {
        cut_short(cause, text)
    } else if cause.starts_with(TOO_DEEP) {
        Error::new(Code::Limit, cause).at(position)
    } else if ["NaN", "Infinity"].iter().any(|word| text[at..].starts_with(word)) {
        let message = r#"JSON has no bare NaN or Infinity; write "NaN", "INF" or "-INF" as a string"#;
        Error::syntax(message).at(position)
    } else {
        invalid(cause, text, at)
    }
}
