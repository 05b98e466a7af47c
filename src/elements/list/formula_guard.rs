//! The apostrophes that keep a spreadsheet from taking text in CSV for a formula.
//!
//! One stands before text that starts like a formula. A reader that splits at `;` or at tabs takes the quotes of our
//! fields for ordinary characters, so each piece after such a sign, or after a line break, gets one too. What has
//! apostrophes there already gets one more, so that taking one off always gives the text back.

use std::borrow::Cow;

const SEPARATORS: [char; 4] = [';', '\t', '\n', '\r'];
const FORMULA_SIGNS: [char; 4] = ['=', '+', '-', '@'];

pub(super) fn with_guards(text: &str) -> Cow<'_, str> {
    if !text.contains(FORMULA_SIGNS) {
        return text.into();
    }

    let mut guarded = String::with_capacity(text.len() + 1);
    guarded.extend(could_be_formula(text).then_some('\''));
    for (index, piece) in text.split_inclusive(SEPARATORS).enumerate() {
        let (spaces, rest) = split_spaces(piece);
        guarded += spaces;
        guarded.extend((index > 0 && piece_could_be_formula(rest)).then_some('\''));
        guarded += rest;
    }
    guarded.into()
}

/// The inverse of [`with_guards`].
pub(in crate::elements) fn without_guards(text: &str) -> Cow<'_, str> {
    if !text.contains('\'') {
        return text.into();
    }
    let text = text.strip_prefix('\'').filter(|rest| could_be_formula(rest)).unwrap_or(text);

    let mut plain = String::with_capacity(text.len());
    for (index, piece) in text.split_inclusive(SEPARATORS).enumerate() {
        let (spaces, rest) = split_spaces(piece);
        plain += spaces;
        plain +=
            rest.strip_prefix('\'').filter(|rest| index > 0 && piece_could_be_formula(rest)).unwrap_or(rest);
    }
    plain.into()
}

fn split_spaces(piece: &str) -> (&str, &str) {
    piece.split_at(piece.len() - piece.trim_start_matches(' ').len())
}

fn is_passed_over(character: char) -> bool {
    character == '\'' || character.is_whitespace() || character.is_control()
}

fn could_be_formula(text: &str) -> bool {
    text.trim_start_matches(is_passed_over).starts_with(FORMULA_SIGNS)
}

/// A negative number does no harm, and lists are full of them.
fn piece_could_be_formula(piece: &str) -> bool {
    let piece = piece.trim_start_matches(|character| character == '"' || is_passed_over(character));
    piece.starts_with(FORMULA_SIGNS) && piece.trim_end_matches(SEPARATORS).parse::<f64>().is_err()
}
