//! Cuts a stream into pieces that each end just before a start tag, so that none ends inside text.

use crate::{Limits, Result};
use memchr::memmem;
use std::{cell::RefCell, io::Read};

pub(super) struct Chunk {
    pub bytes: Vec<u8>,
    pub is_last: bool,
}

pub(super) struct Chunks<'a> {
    input: Option<&'a mut dyn Read>,
    size: usize,
    limits: Limits,
    /// What was read past the last cut.
    rest: Vec<u8>,
    /// Buffers to use again. They keep their length, which saves zeroing them.
    spare: &'a RefCell<Vec<Vec<u8>>>,
}

impl<'a> Chunks<'a> {
    pub fn new(
        input: &'a mut dyn Read,
        size: usize,
        limits: Limits,
        spare: &'a RefCell<Vec<Vec<u8>>>,
    ) -> Self {
        Self { input: Some(input), size, limits, rest: Vec::new(), spare }
    }

    fn read_chunk(&mut self, input: &mut dyn Read) -> Result<Chunk> {
        let reusable = self.spare.borrow_mut().pop().filter(|buffer| buffer.capacity() <= 64 * self.size);
        let mut bytes = reusable.unwrap_or_default();
        let mut len = self.rest.len();
        bytes.resize(bytes.len().max(len), 0);
        bytes[..len].copy_from_slice(&self.rest);
        loop {
            let searched = len.saturating_sub(1).max(1);
            let growth = (len + self.size).saturating_sub(bytes.len());
            bytes.try_reserve(growth).map_err(std::io::Error::from)?;
            bytes.resize(len + self.size, 0);
            len += crate::codec::input::fill(input, &mut bytes[len..])?;
            if len < bytes.len() {
                bytes.truncate(len);
                return Ok(Chunk { bytes, is_last: true });
            }
            if let Some(cut) = last_start_tag(&bytes[searched..]) {
                self.rest.clear();
                self.rest.extend_from_slice(&bytes[searched + cut..]);
                bytes.truncate(searched + cut);
                return Ok(Chunk { bytes, is_last: false });
            }
            self.limits.check_value_size(len.saturating_sub(2 * self.size))?;
        }
    }
}

impl Iterator for Chunks<'_> {
    type Item = Result<Chunk>;

    fn next(&mut self) -> Option<Result<Chunk>> {
        let input = self.input.take()?;
        let chunk = self.read_chunk(input);
        self.input = matches!(chunk, Ok(Chunk { is_last: false, .. })).then_some(input);
        Some(chunk)
    }
}

/// Prefers an entity's tag: a cut there most likely lies between instances.
fn last_start_tag(bytes: &[u8]) -> Option<usize> {
    let last = memchr::memrchr_iter(b'<', bytes)
        .find(|at| bytes.get(at + 1).is_some_and(u8::is_ascii_alphabetic))?;
    Some(memmem::rfind(&bytes[..bytes.len().min(last + 4)], b"<Ifc").unwrap_or(last))
}
