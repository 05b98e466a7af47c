//! Finds the end of a string.

use super::lexer::{Kind, Lexer, is_keyword_byte, is_number_byte};
use crate::model::lexical;

/// Which apostrophe ends a string.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Quotes {
    /// The first that is not doubled or part of an escape, as the standard has it.
    Strict,
    /// The first after which the parameters could go on.
    Loose,
}

/// Takes what follows an opening apostrophe.
#[inline]
pub(super) fn string(lexer: &mut Lexer<'_>) -> Kind {
    while let Some(skipped) = memchr::memchr2(b'\'', b'\\', &lexer.text[lexer.at..]) {
        let is_quote = lexer.text[lexer.at + skipped] == b'\'';
        lexer.at += skipped + 1;

        let closes = match lexer.quotes {
            Quotes::Strict if is_quote => !lexer.eat(b'\''),
            Quotes::Strict => escape_closes_string(lexer),
            Quotes::Loose => is_quote && lexer.looks_at(parameters_go_on),
        };
        if closes {
            return Kind::Text;
        }
    }
    lexer.at = lexer.text.len();
    lexer.saw_end = true;
    Kind::UnclosedText
}

/// Takes what follows a backslash. Only `\S\` can hold an apostrophe, but the others must be passed whole
/// so that their last backslash starts nothing.
fn escape_closes_string(lexer: &mut Lexer<'_>) -> bool {
    if lexer.attempt(|lexer| lexer.eat(b'S') && lexer.eat(b'\\')) {
        return shifted_character_closes_string(lexer);
    }
    lexer.attempt(|lexer| {
        if lexer.eat(b'X') {
            lexer.eat_if(|width| matches!(width, b'0' | b'2' | b'4'));
        } else if lexer.eat(b'P') {
            lexer.eat_if(|page| matches!(page, b'A'..=b'I'));
        } else {
            lexer.eat_if(|letter| matches!(letter, b'N' | b'F'));
        }
        lexer.eat(b'\\')
    });
    false
}

/// The standard spells `§` as `\S\'`, and some exporters double that apostrophe. So the number of
/// apostrophes there does not tell whether the string ends, and what follows them must.
fn shifted_character_closes_string(lexer: &mut Lexer<'_>) -> bool {
    let mut apostrophes = 0;
    while lexer.eat(b'\'') {
        apostrophes += 1;
    }
    if apostrophes == 0 {
        lexer.eat_if(|_| true);
    }
    apostrophes > 1
        && lexer.looks_at(|lexer| {
            lexer.skip_while(lexical::is_space);
            lexer.eat_if(|next| matches!(next, b',' | b')')) || lexer.comment_start()
        })
}

/// Whether what follows could be the rest of a list of parameters.
fn parameters_go_on(lexer: &mut Lexer<'_>) -> bool {
    let next = |lexer: &mut Lexer<'_>| {
        lexer.skip_while(lexical::is_space);
        lexer.peek().inspect(|_| lexer.at += 1)
    };

    match (next(lexer), next(lexer)) {
        (Some(b')'), after) => matches!(after, None | Some(b',' | b')' | b';')),
        (Some(b','), Some(b'$' | b'*' | b'#' | b'\'' | b'"' | b'(' | b'.' | b'/')) => true,
        (Some(b','), Some(b'0'..=b'9' | b'+' | b'-')) => {
            lexer.run(is_number_byte);
            matches!(next(lexer), Some(b',' | b')'))
        }
        (Some(b','), Some(b'A'..=b'Z')) => {
            lexer.run(is_keyword_byte);
            next(lexer) == Some(b'(')
        }
        _ => false,
    }
}
