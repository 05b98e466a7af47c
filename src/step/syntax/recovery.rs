//! Finds the bounds and the parts of a statement that cannot be parsed.
//!
//! Nothing here trusts an apostrophe or a comment sign, since either may be the slip. Each search looks at a
//! byte a bounded number of times.

use super::lexer::{Kind, Lexer, Marker, is_keyword_byte, is_line_end};
use crate::{model::lexical::is_space, step::HEADER_ENTRIES};
use std::ops::Range;

/// Takes `#12=`.
fn instance_start(lexer: &mut Lexer<'_>) -> bool {
    lexer.eat(b'#') && lexer.run(|byte| byte.is_ascii_digit()) && {
        lexer.skip_while(is_space);
        lexer.eat(b'=')
    }
}

/// Takes a marker or the name of a header entry, in a form that is unlikely inside a string.
fn landmark(lexer: &mut Lexer<'_>) -> bool {
    let next = match lexer.marker() {
        Some(Marker::EndSection | Marker::End) => return true,
        Some(_) => b';',
        None if HEADER_ENTRIES.iter().any(|name| lexer.eat_word(name)) => b'(',
        None => return false,
    };
    lexer.skip_while(is_space);
    lexer.eat(next)
}

pub(super) fn line_comment_start(lexer: &mut Lexer<'_>) -> bool {
    lexer.attempt(|lexer| lexer.eat(b'/') && lexer.eat(b'/'))
}

/// Whether all that follows is the end of the text or something that can follow a whole statement.
pub(super) fn is_between_statements(lexer: &mut Lexer<'_>) -> bool {
    lexer.skip_space().is_none()
        || lexer.attempt(instance_start)
        || lexer.attempt(landmark)
        || line_comment_start(lexer)
}

/// Whether text that does not start as the standard has it is a STEP file all the same.
pub(crate) fn starts_file(head: &[u8]) -> bool {
    head.split(|&byte| byte == b';').any(|statement| {
        let mut lexer = Lexer::new(statement);
        let last_line = statement.trim_ascii_end().rsplit(|&byte| is_line_end(byte)).next();
        let is_opening = |lexer: &mut Lexer<'_>| {
            lexer.skip_space();
            matches!(lexer.marker(), Some(Marker::Start | Marker::Header)) && lexer.skip_space().is_none()
        };
        is_opening(&mut lexer) || is_opening(&mut Lexer::new(last_line.unwrap_or_default()))
    })
}

/// The length of the broken statement that the lexer's text starts with.
pub(super) fn extent(lexer: &mut Lexer<'_>) -> usize {
    let mut end = 1;
    let mut last_two = [b' ', lexer.text[0]];
    let mut starts_line = false;
    // Whether a string or comment may be open, in which `#12=` could be mere text.
    let mut is_in_doubt = false;

    lexer.at = 1;
    while let Some(byte) = lexer.peek() {
        if is_space(byte) {
            if is_line_end(byte) && last_two == *b");" {
                break;
            }
            starts_line |= is_line_end(byte);
            lexer.at += 1;
            continue;
        }

        let previous = last_two[1];
        let ends_before = match byte {
            b'#' => {
                let is_likely = starts_line || matches!(previous, b';' | b')') || !is_in_doubt;
                is_likely && lexer.looks_at(instance_start)
            }
            b'/' => {
                let is_likely = previous == b';' || is_line_end(lexer.text[lexer.at - 1]);
                is_likely && lexer.looks_at(|lexer| lexer.comment_start() || line_comment_start(lexer))
            }
            _ => (starts_line || previous == b';') && lexer.looks_at(landmark),
        };
        if ends_before {
            break;
        }

        lexer.at += 1;
        match byte {
            b'\'' if matches!(previous, b'(' | b',') && lexer.attempt(sound_string) => {}
            b'\'' | b'/' => is_in_doubt = true,
            _ => {}
        }
        end = lexer.at;
        last_two = [previous, byte];
        starts_line = false;
    }
    end
}

/// Takes the rest of a string that ends on its line, before a comma or parenthesis.
fn sound_string(lexer: &mut Lexer<'_>) -> bool {
    loop {
        lexer.skip_while(|byte| byte != b'\'' && !is_line_end(byte));
        if lexer.peek() != Some(b'\'') {
            return false;
        }

        lexer.at += 1;
        if lexer.peek() != Some(b'\'') {
            return lexer.looks_at(|lexer| {
                lexer.skip_while(is_space);
                lexer.eat_if(|next| matches!(next, b',' | b')'))
            });
        }
        lexer.at += 1;
    }
}

/// What stands before the name and parameters of a record.
#[derive(Clone, Default)]
pub(super) struct Head {
    /// The digits of the id, among which may be line ends.
    pub id: Option<Range<usize>>,
    /// Zero where the statement starts with its keyword, as a header entry does.
    pub len: usize,
    pub is_malformed: bool,
}

/// Takes `#12=`, with anything that the standard allows between its tokens.
#[inline]
pub(super) fn sound_head(lexer: &mut Lexer<'_>) -> Option<Head> {
    if lexer.peek() != Some(b'#') {
        return Some(Head::default());
    }
    let id = lexer.token();
    let is_sound = id.kind == Kind::Ref && lexer.token().kind == Kind::Equals;
    is_sound.then_some(Head { id: Some(id.start + 1..id.end), len: lexer.at, is_malformed: false })
}

/// The head of a broken statement, or `None` if that is not meant as a record.
pub(super) fn head(statement: &[u8]) -> Option<Head> {
    if let Some(head) = sound_head(&mut Lexer::new(statement)).filter(|head| head.id.is_some()) {
        return Some(head);
    }

    let before_list = statement[..memchr::memchr(b'(', statement)?].trim_ascii_end();
    let word_len = before_list.iter().rev().take_while(|&&byte| is_keyword_byte(byte)).count();
    let word_start = before_list.len() - word_len;
    let len = word_start + before_list[word_start..].iter().position(u8::is_ascii_alphabetic)?;
    if len == 0 {
        return Some(Head::default());
    }

    let text = &statement[..len];
    let start = text.iter().position(u8::is_ascii_digit);
    let end = text.iter().rposition(u8::is_ascii_digit);
    let digits = start.zip(end).map(|(start, last)| start..last + 1);
    // With a minus, or anything between the digits, the number could be another instance's.
    let is_plain = |digits: &Range<usize>| text[digits.clone()].iter().all(u8::is_ascii_digit);
    let id = digits.clone().filter(|digits| is_plain(digits) && !text.contains(&b'-'));

    let is_instance = text.contains(&b'=') || digits.is_some_and(|digits| text[..digits.start] == *b"#");
    is_instance.then_some(Head { id, len, is_malformed: true })
}

/// The first keyword of a broken record.
pub(super) fn name(record: &[u8]) -> Option<Range<usize>> {
    let mut lexer = Lexer::new(record);
    let mut first_tokens = std::iter::repeat_with(|| lexer.token()).take(2);
    first_tokens.find(|token| token.kind == Kind::Keyword).map(|token| token.start..token.end)
}

/// Where the digits of each reference lie in a broken record.
pub(crate) fn reference_spans(record: &[u8]) -> Vec<Range<usize>> {
    let mut lexer = Lexer::new(record);
    let tokens = std::iter::repeat_with(|| lexer.token()).take_while(|token| token.kind != Kind::End);
    tokens.filter(|token| token.kind == Kind::Ref).map(|token| token.start + 1..token.end).collect()
}
