//! Cuts a stream into chunks that each end just before a start tag, so that none ends inside text.

use super::starts_name;
use crate::{
    Limits, Result,
    codec::{input::fill, parallel::Spares},
};
use std::io::{self, Read};

/// A chunk grows to this many times its size in search of a good place to end.
const MAX_GROWTH: usize = 64;

pub(super) struct Chunk {
    /// It keeps its length from one use to the next, which saves zeroing it.
    buffer: Vec<u8>,
    len: usize,
    pub is_last: bool,
}

impl Chunk {
    pub fn bytes(&self) -> &[u8] {
        &self.buffer[..self.len]
    }
}

pub(super) struct Chunks<'a> {
    input: Option<&'a mut dyn Read>,
    size: usize,
    limits: Limits,
    /// What was read past the last cut.
    rest: Vec<u8>,
    spares: &'a Spares<Chunk>,
}

impl<'a> Chunks<'a> {
    pub fn new(input: &'a mut dyn Read, size: usize, limits: Limits, spares: &'a Spares<Chunk>) -> Self {
        Self { input: Some(input), size, limits, rest: Vec::new(), spares }
    }

    fn read_chunk(&mut self, input: &mut dyn Read) -> Result<Chunk> {
        let patience = (MAX_GROWTH * self.size).min(self.limits.max_value_size);
        let spare = self.spares.take().map(|chunk| chunk.buffer);
        let mut buffer = spare.filter(|buffer| buffer.len() <= MAX_GROWTH * self.size).unwrap_or_default();

        let mut len = self.rest.len();
        grow(&mut buffer, len)?;
        buffer[..len].copy_from_slice(&self.rest);

        let mut last_tag = None;
        let cut = loop {
            // A tag may have started in the last byte, and a cut before the first would make no progress.
            let searched = len.saturating_sub(1).max(1);
            let wanted = len + self.size;
            grow(&mut buffer, wanted)?;
            len += fill(input, &mut buffer[len..wanted])?;
            if len < wanted {
                return Ok(Chunk { buffer, len, is_last: true });
            }

            // A cut before an entity's tag leaves the fewest elements in two chunks.
            let tags = || start_tags_from_the_end(&buffer[..len], searched);
            if let Some(cut) = tags().find(|&tag| is_entity_tag(&buffer[tag..len])) {
                break cut;
            }

            last_tag = tags().next().or(last_tag);
            match last_tag {
                Some(cut) if len >= patience => break cut,
                Some(_) => {}
                None => self.limits.check_value_size(len.saturating_sub(2 * self.size))?,
            }
        };

        self.rest.clear();
        self.rest.extend_from_slice(&buffer[cut..len]);
        Ok(Chunk { buffer, len: cut, is_last: false })
    }
}

impl Iterator for Chunks<'_> {
    type Item = Result<Chunk>;

    fn next(&mut self) -> Option<Result<Chunk>> {
        let input = self.input.take()?;
        let chunk = self.read_chunk(input);
        if matches!(chunk, Ok(Chunk { is_last: false, .. })) {
            self.input = Some(input);
        }
        Some(chunk)
    }
}

/// Running out of memory over one huge tag is an error, not an abort.
fn grow(buffer: &mut Vec<u8>, len: usize) -> io::Result<()> {
    if buffer.len() < len {
        buffer.try_reserve(len - buffer.len())?;
        buffer.resize(len, 0);
    }
    Ok(())
}

fn start_tags_from_the_end(bytes: &[u8], from: usize) -> impl Iterator<Item = usize> {
    let brackets = memchr::memrchr_iter(b'<', &bytes[from..]).map(move |at| from + at);
    brackets.filter(|at| starts_name(bytes.get(at + 1)))
}

/// Whether the tag's local name starts as an entity's does. It is a guess, and only speed depends on it.
fn is_entity_tag(tag: &[u8]) -> bool {
    let name = &tag[1..];
    let letters = name.iter().take_while(|byte| byte.is_ascii_alphanumeric()).count();
    name.starts_with(b"Ifc") || name[letters..].starts_with(b":Ifc")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cut(text: &str, size: usize) -> Vec<String> {
        let (mut input, spares) = (text.as_bytes(), Spares::default());
        let chunks = Chunks::new(&mut input, size, Limits::default(), &spares);
        chunks.map(|chunk| String::from_utf8_lossy(chunk.unwrap().bytes()).into()).collect()
    }

    #[test]
    fn chunks_end_before_an_entity_where_one_is_near() {
        let expected = ["<IfcA x='0123456789'><B/></IfcA>", "<p:IfcC>0123456789012345</p:IfcC>"];
        assert_eq!(cut(&expected.concat(), 20), expected);
    }

    #[test]
    fn without_entities_chunks_end_before_any_start_tag() {
        let text = "<a>text</a>".repeat(100);
        let chunks = cut(&text, 4);
        assert!(chunks.len() > 3 && chunks.iter().all(|chunk| chunk.starts_with("<a>")));
        assert_eq!(chunks.concat(), text);
    }
}
