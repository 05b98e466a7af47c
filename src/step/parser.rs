//! The syntax of a STEP file, below the level of meaning.

use super::strings;
use crate::{Error, Limits, Result, diagnostic::quoted};
use std::ops::Range;

pub(super) struct Parameter<'a> {
    pub kind: Kind<'a>,
    /// Where its text lies.
    pub span: Range<usize>,
}

pub(super) enum Kind<'a> {
    /// `$`.
    Unset,
    /// `*`.
    Derived,
    Number(&'a str),
    /// The content between the quotes, not yet decoded.
    Text(&'a [u8]),
    Word(&'a str),
    Binary(&'a str),
    /// The digits after `#`.
    Ref(&'a str),
    Typed(&'a str, Box<Parameter<'a>>),
    List(Vec<Parameter<'a>>),
}

impl Parameter<'_> {
    pub fn has_references(&self) -> bool {
        match &self.kind {
            Kind::Ref(_) => true,
            Kind::Typed(_, inner) => inner.has_references(),
            Kind::List(items) => items.iter().any(Parameter::has_references),
            _ => false,
        }
    }
}

/// Its errors carry no position: `at` is where they happened.
pub(super) struct Parser<'a> {
    pub bytes: &'a [u8],
    pub at: usize,
    limits: Limits,
    /// Where the current instance starts, for the limit on its size.
    pub statement_start: usize,
}

impl<'a> Parser<'a> {
    pub fn new(bytes: &'a [u8], limits: Limits) -> Self {
        Self { bytes, at: 0, limits, statement_start: 0 }
    }

    /// Skips white space and comments, and returns the next byte.
    #[inline]
    pub fn peek(&mut self) -> Result<Option<u8>> {
        loop {
            match self.bytes[self.at..] {
                [b' ' | b'\t' | b'\n' | b'\r', ..] => self.at += 1,
                [b'/', b'*', ..] => {
                    let len = memchr::memmem::find(&self.bytes[self.at + 2..], b"*/");
                    self.at += 4 + len
                        .ok_or_else(|| Error::syntax("the file is cut short: a comment is not closed"))?;
                }
                _ => return Ok(self.bytes.get(self.at).copied()),
            }
        }
    }

    #[inline]
    pub fn eat(&mut self, byte: u8) -> Result<bool> {
        let found = self.peek()? == Some(byte);
        self.at += usize::from(found);
        Ok(found)
    }

    #[inline]
    pub fn expect(&mut self, byte: u8) -> Result<()> {
        if self.eat(byte)? { Ok(()) } else { Err(self.unexpected(&format!("`{}`", char::from(byte)))) }
    }

    #[cold]
    pub fn unexpected(&self, wanted: &str) -> Error {
        let rest = String::from_utf8_lossy(&self.bytes[self.at..self.bytes.len().min(self.at + 20)]);
        Error::syntax(match rest.lines().next() {
            Some(found) => format!("expected {wanted}, found {}", quoted(found)),
            None => format!("the file is cut short: expected {wanted}"),
        })
    }

    /// A run of one or more ASCII bytes that `belongs` accepts.
    #[inline]
    fn run(&mut self, wanted: &str, belongs: impl Fn(u8) -> bool) -> Result<&'a str> {
        let rest = &self.bytes[self.at..];
        let run = str::from_utf8(&rest[..rest.iter().take_while(|&&byte| belongs(byte)).count()])
            .unwrap_or_default();
        self.at += run.len();
        if run.is_empty() { Err(self.unexpected(wanted)) } else { Ok(run) }
    }

    #[inline]
    pub fn keyword(&mut self, wanted: &str) -> Result<&'a str> {
        self.peek()?;
        self.run(wanted, |byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'!'))
    }

    #[inline]
    pub fn digits(&mut self) -> Result<&'a str> {
        self.run("a number after `#`", |byte| byte.is_ascii_digit())
    }

    /// Parameters in parentheses.
    pub fn parameters(&mut self, depth: usize) -> Result<Vec<Parameter<'a>>> {
        self.limits.check_value_depth(depth)?;
        self.expect(b'(')?;
        let mut items = Vec::new();
        while !self.eat(b')')? {
            if !items.is_empty() && !self.eat(b',')? {
                return Err(self.unexpected("`,` or `)`"));
            }
            items.push(self.parameter(depth)?);
            self.limits.check_value_size(self.at - self.statement_start)?;
        }
        Ok(items)
    }

    #[inline]
    pub fn parameter(&mut self, depth: usize) -> Result<Parameter<'a>> {
        let (first, start) = (self.peek()?, self.at);
        self.at += usize::from(matches!(first, Some(b'$' | b'*' | b'#' | b'\'' | b'"')));
        let is_word = first == Some(b'.') && !self.bytes.get(start + 1).is_some_and(u8::is_ascii_digit);
        let kind = match first {
            Some(b'$') => Kind::Unset,
            Some(b'*') => Kind::Derived,
            Some(b'#') => Kind::Ref(self.digits()?),
            Some(b'(') => Kind::List(self.parameters(depth + 1)?),
            Some(b'\'') => {
                let rest = &self.bytes[self.at..];
                let len = strings::content_len(rest)
                    .ok_or_else(|| Error::syntax("the file is cut short: a string is not closed"))?;
                self.at += len + 1;
                Kind::Text(&rest[..len])
            }
            Some(b'"') => {
                let digits = self.run("hexadecimal digits", |byte| byte.is_ascii_hexdigit())?;
                self.expect(b'"')?;
                Kind::Binary(digits)
            }
            Some(b'.') if is_word => {
                self.at += 1;
                let word = self.keyword("an enumerator")?;
                self.expect(b'.')?;
                Kind::Word(word)
            }
            // Letters and `#` take in what C libraries print for NaN and infinity.
            Some(b'0'..=b'9' | b'+' | b'-' | b'.') => Kind::Number(self.run("a number", |byte| {
                byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'-' | b'.' | b'#')
            })?),
            _ => self.typed(depth)?,
        };
        Ok(Parameter { kind, span: start..self.at })
    }

    fn typed(&mut self, depth: usize) -> Result<Kind<'a>> {
        let name = self.keyword("a parameter")?;
        if ["NAN", "INF", "INFINITY"].iter().any(|word| word.eq_ignore_ascii_case(name))
            && self.peek()? != Some(b'(')
        {
            return Ok(Kind::Number(name));
        }
        self.limits.check_value_depth(depth + 1)?;
        self.expect(b'(')?;
        let inner = self.parameter(depth + 1)?;
        self.expect(b')')?;
        Ok(Kind::Typed(name, Box::new(inner)))
    }
}
