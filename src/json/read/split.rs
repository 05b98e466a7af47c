//! Cuts a stream of JSON into the start of its envelope, runs of whole instances, and the rest. It follows
//! only strings and brackets; whether the pieces are valid JSON shows when they are parsed.

use crate::Result;
use std::io::Read;

/// How the instances follow the head.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    /// The head ends with `"data":[`.
    Array,
    /// The head is a whole object.
    Lines,
}

/// Text that starts where the head or an instance ends.
pub(super) struct Run {
    pub bytes: Vec<u8>,
    /// No instance comes before it.
    pub is_first: bool,
    pub end: RunEnd,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum RunEnd {
    Instance,
    /// It includes the bracket that closes the array.
    Array,
    Input,
    /// It was broken off inside an instance that is past the size limit.
    Limit,
}

pub(super) struct Splitter<'a> {
    input: &'a mut dyn Read,
    run_size: usize,
    max_value_size: usize,
    /// What was read and not yet handed out.
    buffer: Vec<u8>,
    has_given_run: bool,
}

impl<'a> Splitter<'a> {
    pub fn new(input: &'a mut dyn Read, run_size: usize, max_value_size: usize) -> Self {
        Self { input, run_size, max_value_size, buffer: Vec::new(), has_given_run: false }
    }

    pub fn head(&mut self) -> Result<(Vec<u8>, Shape)> {
        let mut nesting = Nesting::default();
        let mut len = 0;
        while len < self.buffer.len() || self.read_more()? {
            let byte = self.buffer[len];
            nesting.pass(byte);
            len += 1;
            match (byte, nesting.depth) {
                _ if nesting.in_string => {}
                (b'[', 2) if ends_with_data_key(&self.buffer[..len - 1]) => {
                    return Ok((self.take(len), Shape::Array));
                }
                (b'}' | b']', ..=0) => break,
                _ => {}
            }
        }
        Ok((self.take(len), Shape::Lines))
    }

    /// Every run up to one that does not end with an instance.
    pub fn runs(&mut self, shape: Shape) -> impl Iterator<Item = Result<Run>> {
        let mut has_more = true;
        std::iter::from_fn(move || {
            let run = has_more.then(|| self.run(shape))?;
            has_more = matches!(run, Ok(Run { end: RunEnd::Instance, .. }));
            Some(run)
        })
    }

    /// All that follows the last run.
    pub fn tail(mut self) -> Result<Vec<u8>> {
        self.input.read_to_end(&mut self.buffer)?;
        Ok(self.buffer)
    }

    fn run(&mut self, shape: Shape) -> Result<Run> {
        let mut nesting = Nesting::default();
        let mut scanned = 0;
        let mut last_cut = 0;
        let (len, end) = loop {
            if scanned == self.buffer.len() && !self.read_more()? {
                break (scanned, RunEnd::Input);
            }
            let found = nesting.scan(&self.buffer[scanned..]);
            match found {
                Found::Surplus(at) if shape == Shape::Array => break (scanned + at + 1, RunEnd::Array),
                // Lines have no bracket to close, so parsing this run will fail.
                Found::Surplus(at) => break (scanned + at + 1, RunEnd::Input),
                Found::InstanceEnd(at) => last_cut = scanned + at + 1,
                Found::Nothing => {}
            }
            scanned = self.buffer.len();

            if last_cut > 0 && scanned >= self.run_size {
                break (last_cut, RunEnd::Instance);
            }
            if scanned.saturating_sub(2 * self.run_size) > self.max_value_size {
                break (scanned, RunEnd::Limit);
            }
        };
        let is_first = !std::mem::replace(&mut self.has_given_run, true);
        Ok(Run { bytes: self.take(len), is_first, end })
    }

    fn read_more(&mut self) -> Result<bool> {
        self.buffer.try_reserve(self.run_size).map_err(std::io::Error::from)?;
        Ok(self.input.take(self.run_size as u64).read_to_end(&mut self.buffer)? > 0)
    }

    fn take(&mut self, len: usize) -> Vec<u8> {
        let rest = self.buffer.split_off(len);
        std::mem::replace(&mut self.buffer, rest)
    }
}

fn ends_with_data_key(text: &[u8]) -> bool {
    let before_colon = text.trim_ascii_end().strip_suffix(b":");
    let before_key = before_colon.and_then(|text| text.trim_ascii_end().strip_suffix(b"\"data\""));
    before_key.is_some_and(|text| matches!(text.trim_ascii_end().last(), Some(b'{' | b',')))
}

#[derive(Clone, Copy, Default)]
struct Nesting {
    depth: i64,
    in_string: bool,
    is_escaped: bool,
}

enum Found {
    /// The first bracket that closes more than was opened.
    Surplus(usize),
    /// The last bracket that leads back to depth zero.
    InstanceEnd(usize),
    Nothing,
}

impl Nesting {
    fn pass(&mut self, byte: u8) {
        match byte {
            _ if self.is_escaped => self.is_escaped = false,
            b'\\' => self.is_escaped = self.in_string,
            b'"' => self.in_string = !self.in_string,
            _ if self.in_string => {}
            b'{' | b'[' => self.depth += 1,
            b'}' | b']' => self.depth -= 1,
            _ => {}
        }
    }

    fn scan(&mut self, text: &[u8]) -> Found {
        let mut found = Found::Nothing;
        for (number, block) in text.chunks(64).enumerate() {
            let (opening, closing) = self.brackets(block);
            let mut brackets = opening | closing;
            while brackets != 0 {
                let bit = brackets.trailing_zeros();
                brackets &= brackets - 1;
                self.depth += 2 * (opening >> bit & 1) as i64 - 1;
                let at = 64 * number + bit as usize;
                if self.depth < 0 {
                    return Found::Surplus(at);
                }
                found = if self.depth == 0 { Found::InstanceEnd(at) } else { found };
            }
        }
        found
    }

    /// A bit for each opening and each closing bracket outside strings, in up to 64 bytes. Every byte of the
    /// input passes here on one thread, so the usual block takes no branch for each.
    fn brackets(&mut self, block: &[u8]) -> (u64, u64) {
        if let Ok(block) = <&[u8; 64]>::try_from(block)
            && !self.is_escaped
            && bits(block, |byte| byte == b'\\') == 0
        {
            // Each quote flips all the bits above it.
            let mut inside = bits(block, |byte| byte == b'"') ^ u64::from(self.in_string);
            for shift in [1, 2, 4, 8, 16, 32] {
                inside ^= inside << shift;
            }
            self.in_string = inside >> 63 == 1;
            // Square and curly brackets differ in one bit.
            let opening = bits(block, |byte| byte | 0x20 == b'{');
            let closing = bits(block, |byte| byte | 0x20 == b'}');
            return (opening & !inside, closing & !inside);
        }

        let (mut opening, mut closing) = (0, 0);
        let depth = self.depth;
        for (bit, &byte) in block.iter().enumerate() {
            self.pass(byte);
            opening |= u64::from(self.depth > depth) << bit;
            closing |= u64::from(self.depth < depth) << bit;
            self.depth = depth;
        }
        (opening, closing)
    }
}

/// A bit for each byte that passes `test`, lowest first.
#[inline]
fn bits(block: &[u8; 64], test: impl Fn(u8) -> bool) -> u64 {
    /// Multiplying by this gathers the lowest bit of each of eight bytes in the top byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let mut flags = [0u8; 64];
    for (flag, &byte) in flags.iter_mut().zip(block) {
        *flag = test(byte).into();
    }
    let mut bits = 0;
    for (number, word) in flags.as_chunks::<8>().0.iter().enumerate() {
        bits |= u64::from_le_bytes(*word).wrapping_mul(GATHER) >> 56 << (8 * number);
    }
    bits
}
