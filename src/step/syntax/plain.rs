//! The tokens of a statement in its plainest spelling, for a reader that knows what must come next.
//!
//! Each method gives `None` for anything else, legal or not, and the [`Scanner`](super::Scanner) then reads the
//! statement from its start. Punctuation must follow every token, so none can go on after a line end.

use super::{
    lexer::is_number_byte,
    numbers::{self, Number},
};
use crate::model::lexical::is_space;

/// No entity or type has a longer name.
const MAX_NAME_LEN: usize = 64;

/// A real holds a number of this many digits exactly, and also the power of ten that scales it.
const EXACT_DIGITS: usize = 15;

const POWERS_OF_TEN: [f64; EXACT_DIGITS + 1] =
    [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

pub(crate) struct PlainTokens<'a> {
    /// The text that is not yet taken.
    pub rest: &'a [u8],
    /// How many line feeds were taken.
    pub lines: u32,
}

impl<'a> PlainTokens<'a> {
    #[inline]
    pub fn new(text: &'a [u8]) -> Self {
        Self { rest: text, lines: 0 }
    }

    /// Skips white space, and returns the next byte.
    #[inline(always)]
    pub fn peek(&mut self) -> Option<u8> {
        loop {
            let (&byte, after) = self.rest.split_first()?;
            if byte > b' ' || !is_space(byte) {
                return Some(byte);
            }
            self.lines = self.lines.saturating_add(u32::from(byte == b'\n'));
            self.rest = after;
        }
    }

    /// Takes the next byte that is no white space.
    #[inline(always)]
    pub fn sign(&mut self) -> Option<u8> {
        let sign = self.peek()?;
        self.rest = &self.rest[1..];
        Some(sign)
    }

    #[inline(always)]
    pub fn expect(&mut self, sign: u8) -> Option<()> {
        (self.sign()? == sign).then_some(())
    }

    /// The number after `#`, if it has at most 14 digits.
    #[inline(always)]
    pub fn id(&mut self) -> Option<u64> {
        self.expect(b'#')?;
        let (number, count) = self.digits(0);
        (1..=14).contains(&count).then_some(number)
    }

    /// Takes digits as if they followed those of `number`, and tells how many they are.
    #[inline(always)]
    fn digits(&mut self, mut number: u64) -> (u64, usize) {
        let start_len = self.rest.len();
        while let [digit @ b'0'..=b'9', after @ ..] = self.rest {
            number = number.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
            self.rest = after;
        }
        (number, start_len - self.rest.len())
    }

    #[inline(always)]
    pub fn number(&mut self) -> Option<Number> {
        let text = self.rest;
        let is_negative = self.eat(b'-');
        let (whole, whole_len) = self.digits(0);
        let has_point = self.eat(b'.');
        let (mantissa, decimals) = self.digits(whole);

        if whole_len == 0 || whole_len + decimals > EXACT_DIGITS || self.rest.first() == Some(&b'E') {
            let (token, after) = text.split_at(text.iter().position(|&byte| !is_number_byte(byte))?);
            self.rest = after;
            return numbers::parse(token);
        }

        let sign = if is_negative { -1 } else { 1 };
        Some(match has_point {
            true => Number::Real((mantissa as i64 as f64 / POWERS_OF_TEN[decimals]).copysign(sign as f64)),
            false => Number::Integer(sign * whole as i64),
        })
    }

    #[inline(always)]
    fn eat(&mut self, byte: u8) -> bool {
        let is_there = self.rest.first() == Some(&byte);
        self.rest = &self.rest[usize::from(is_there)..];
        is_there
    }

    /// All before the next `end`, which is taken too. The caller must know these bytes for a name.
    #[inline]
    pub fn name_before(&mut self, end: u8) -> Option<&'a [u8]> {
        let len = memchr::memchr(end, &self.rest[..self.rest.len().min(MAX_NAME_LEN)])?;
        let name = &self.rest[..len];
        self.rest = &self.rest[len + 1..];
        Some(name)
    }

    /// The content of a string that stands on one line and holds no apostrophe.
    #[inline]
    pub fn string(&mut self) -> Option<&'a [u8]> {
        self.expect(b'\'')?;
        let (content, after) = self.rest.split_at(memchr::memchr3(b'\'', b'\n', b'\r', self.rest)?);
        self.rest = after.strip_prefix(b"'")?;
        (!content.ends_with(br"\S\")).then_some(content)
    }
}
