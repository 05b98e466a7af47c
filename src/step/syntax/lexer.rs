//! Text to tokens. A line may end anywhere, also inside a token, and that means nothing.

use super::{
    quotes::{self, Quotes},
    tree::joined,
};
use crate::model::lexical;

/// What a token is. The last three are made by the parser.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// `$`.
    Unset,
    /// `*`.
    Derived,
    /// Whatever starts like a number, and the words for NaN and infinity.
    Number,
    Text,
    /// An enumerator, between its dots.
    Word,
    /// A word that lacks one or both dots.
    BareWord,
    Binary,
    /// `#` and digits.
    Ref,
    Keyword,
    Open,
    Close,
    Comma,
    Equals,
    Semicolon,
    UnclosedText,
    UnclosedComment,
    /// A byte that starts no token.
    Stray,
    End,

    List,
    /// A keyword and a list.
    Typed,
    /// Nothing, before a comma or after the last one.
    Empty,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Token {
    pub kind: Kind,
    pub start: usize,
    pub end: usize,
}

/// A word that opens or closes the file or one of its sections.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Marker {
    Start,
    Header,
    Anchor,
    Reference,
    Data,
    EndSection,
    End,
}

impl Marker {
    const ALL: [Self; 7] =
        [Self::Start, Self::Header, Self::Anchor, Self::Reference, Self::Data, Self::EndSection, Self::End];

    pub fn word(self) -> &'static str {
        match self {
            Self::Start => "ISO-10303-21",
            Self::Header => "HEADER",
            Self::Anchor => "ANCHOR",
            Self::Reference => "REFERENCE",
            Self::Data => "DATA",
            Self::EndSection => "ENDSEC",
            Self::End => "END-ISO-10303-21",
        }
    }
}

/// Whether `word` opens or closes a section.
pub(crate) fn is_marker(word: &str) -> bool {
    Marker::ALL.iter().any(|marker| marker.word() == word)
}

#[derive(Clone)]
pub(super) struct Lexer<'a> {
    pub text: &'a [u8],
    pub at: usize,
    pub quotes: Quotes,
    /// Whether anything looked past the end of `text`, so that more text could change the result.
    pub saw_end: bool,
    /// False if no `*/` is known to follow, which spares a search for each `/*`.
    pub may_close_comments: bool,
}

#[inline]
pub(super) fn is_line_end(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

const KEYWORD: u8 = 1;
const NUMBER: u8 = 2;

static CLASSES: [u8; 256] = {
    let mut classes = [0; 256];
    let mut byte = 0;
    while byte < 128u8 {
        classes[byte as usize] = match byte {
            b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' | b'-' => KEYWORD | NUMBER,
            b'_' | b'!' => KEYWORD,
            b'+' | b'.' => NUMBER,
            _ => 0,
        };
        byte += 1;
    }
    classes
};

#[inline]
pub(super) fn is_keyword_byte(byte: u8) -> bool {
    CLASSES[usize::from(byte)] & KEYWORD != 0
}

#[inline]
pub(super) fn is_number_byte(byte: u8) -> bool {
    CLASSES[usize::from(byte)] & NUMBER != 0
}

impl<'a> Lexer<'a> {
    #[inline]
    pub fn new(text: &'a [u8]) -> Self {
        Self { text, at: 0, quotes: Quotes::Strict, saw_end: false, may_close_comments: true }
    }

    #[inline]
    pub fn peek(&mut self) -> Option<u8> {
        let byte = self.text.get(self.at).copied();
        if byte.is_none() {
            self.saw_end = true;
        }
        byte
    }

    /// Runs `step`, and goes back unless it succeeds.
    #[inline]
    pub fn attempt(&mut self, step: impl FnOnce(&mut Self) -> bool) -> bool {
        let start = self.at;
        let succeeded = step(self);
        if !succeeded {
            self.at = start;
        }
        succeeded
    }

    /// Runs `test`, and goes back.
    pub fn looks_at(&mut self, test: impl FnOnce(&mut Self) -> bool) -> bool {
        let start = self.at;
        let found = test(self);
        self.at = start;
        found
    }

    #[inline]
    pub fn skip_while(&mut self, belongs: impl Fn(u8) -> bool) {
        let mut at = self.at;
        while self.text.get(at).is_some_and(|&byte| belongs(byte)) {
            at += 1;
        }
        self.at = at;
        self.peek();
    }

    /// Takes the next byte that is no line end, if it `belongs`.
    #[inline]
    pub fn eat_if(&mut self, belongs: impl Fn(u8) -> bool) -> bool {
        self.attempt(|lexer| {
            lexer.skip_while(is_line_end);
            let found = lexer.peek().is_some_and(belongs);
            lexer.at += 1;
            found
        })
    }

    #[inline]
    pub fn eat(&mut self, byte: u8) -> bool {
        self.eat_if(|found| found == byte)
    }

    /// Takes a run of bytes that belong, across line ends, and tells whether there was one.
    #[inline]
    pub fn run(&mut self, belongs: impl Fn(u8) -> bool + Copy) -> bool {
        let start = self.at;
        loop {
            self.skip_while(belongs);
            if !(self.peek().is_some_and(is_line_end) && self.eat_if(belongs)) {
                return self.at > start;
            }
        }
    }

    /// Takes `word` in any letter case, unless a longer keyword stands on this line.
    pub fn eat_word(&mut self, word: &str) -> bool {
        self.attempt(|lexer| {
            word.bytes().all(|letter| lexer.eat_if(|found| found.eq_ignore_ascii_case(&letter)))
                && !lexer.peek().is_some_and(is_keyword_byte)
        })
    }

    pub fn marker(&mut self) -> Option<Marker> {
        Marker::ALL.into_iter().find(|marker| self.eat_word(marker.word()))
    }

    /// Takes a whole comment, or one of the print directives `\N\` and `\F\`.
    pub fn separator(&mut self) -> bool {
        self.attempt(|lexer| lexer.comment_start() && lexer.comment_rest())
            || self.attempt(|lexer| {
                lexer.eat(b'\\') && lexer.eat_if(|letter| matches!(letter, b'N' | b'F')) && lexer.eat(b'\\')
            })
    }

    pub fn comment_start(&mut self) -> bool {
        self.attempt(|lexer| lexer.eat(b'/') && lexer.eat(b'*'))
    }

    fn comment_rest(&mut self) -> bool {
        if !self.may_close_comments {
            return false;
        }
        while let Some(star) = memchr::memchr(b'*', &self.text[self.at..]) {
            self.at += star + 1;
            if self.eat(b'/') {
                return true;
            }
        }
        self.saw_end = true;
        false
    }

    /// Skips white space and comments, and returns the next byte.
    #[inline]
    pub fn skip_space(&mut self) -> Option<u8> {
        loop {
            match self.peek()? {
                byte if lexical::is_space(byte) => self.at += 1,
                b'/' | b'\\' if self.separator() => {}
                byte => return Some(byte),
            }
        }
    }

    #[inline(always)]
    pub fn token(&mut self) -> Token {
        let first = self.skip_space();
        let start = self.at;
        self.at += usize::from(first.is_some());

        let kind = match first {
            None => Kind::End,
            Some(b',') => Kind::Comma,
            Some(b'(') => Kind::Open,
            Some(b')') => Kind::Close,
            Some(b'$') => Kind::Unset,
            Some(b'*') => Kind::Derived,
            Some(b'=') => Kind::Equals,
            Some(b';') => Kind::Semicolon,
            Some(b'#') if self.run(|byte| byte.is_ascii_digit()) => Kind::Ref,
            Some(b'0'..=b'9' | b'+' | b'-') => self.number(),
            Some(b'A'..=b'Z' | b'a'..=b'z' | b'_' | b'!') => self.keyword(start),
            Some(b'\'') => quotes::string(self),
            Some(b'.') => self.word(),
            Some(_) => self.rare_token(start),
        };
        Token { kind, start, end: self.at }
    }

    #[inline]
    fn number(&mut self) -> Kind {
        self.run(is_number_byte);
        if !matches!(self.peek(), Some(b',' | b')')) {
            self.non_finite_rest();
        }
        Kind::Number
    }

    /// Takes the rest of what C libraries print for NaN and infinity, as in `1.#INF` and `-nan(ind).`.
    #[cold]
    fn non_finite_rest(&mut self) {
        let follows_nan = self.text[..self.at].last().is_some_and(|last| last.eq_ignore_ascii_case(&b'n'));
        let is_letter = |byte: u8| byte.is_ascii_alphabetic();
        let payload = |lexer: &mut Self| {
            let is_open = lexer.eat(b'(');
            lexer.run(is_keyword_byte);
            is_open && lexer.eat(b')')
        };

        if self.attempt(|lexer| lexer.eat(b'#') && lexer.eat_if(is_letter))
            || follows_nan && self.attempt(payload)
            || self.infinity_sign()
        {
            self.run(is_number_byte);
        }
    }

    fn infinity_sign(&mut self) -> bool {
        self.attempt(|lexer| "∞".bytes().all(|byte| lexer.eat(byte)))
    }

    #[inline]
    fn keyword(&mut self, start: usize) -> Kind {
        self.run(is_keyword_byte);
        if self.text[start..self.at].starts_with(b"IF") { Kind::Keyword } else { self.other_keyword(start) }
    }

    #[cold]
    fn other_keyword(&mut self, start: usize) -> Kind {
        let is_non_finite = |lexer: &Self| lexical::spelled_non_finite(&joined(&lexer.text[start..lexer.at]));
        if is_non_finite(self).is_some() {
            self.number()
        } else if self.eat(b'.') {
            Kind::BareWord
        } else {
            Kind::Keyword
        }
    }

    /// What follows a dot.
    #[inline]
    fn word(&mut self) -> Kind {
        if !self.eat_if(|byte| byte.is_ascii_alphabetic() || byte == b'_') {
            return self.number();
        }
        self.run(is_keyword_byte);
        if self.eat(b'.') { Kind::Word } else { Kind::BareWord }
    }

    #[cold]
    fn rare_token(&mut self, start: usize) -> Kind {
        self.at = start;
        let binary = |lexer: &mut Self| {
            let is_open = lexer.eat(b'"');
            is_open && {
                lexer.run(|byte| byte.is_ascii_hexdigit());
                lexer.eat(b'"')
            }
        };

        if self.attempt(binary) {
            Kind::Binary
        } else if self.infinity_sign() {
            self.number()
        } else if self.comment_start() {
            self.at = self.text.len();
            Kind::UnclosedComment
        } else {
            // The whole of a UTF-8 character.
            self.at += 1;
            self.skip_while(|byte| byte & 0xC0 == 0x80);
            Kind::Stray
        }
    }
}
