//! A few characters of the input around a position, however long its line.

use super::{decode::decode, unpack::unpack};
use crate::{Code, Error, Position, ReadOptions, Result};
use std::io::{self, BufRead, BufReader, Read};

const BEFORE: u32 = 30;
const AFTER: u32 = 70;

/// The input around a position, from one line. It may hold control characters: see [`inert`](crate::inert).
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Excerpt {
    /// Up to 30 characters before the position, with `…` first if the line has more.
    pub before: String,
    /// Up to 70 characters from the position on, with `…` last if the line has more.
    pub after: String,
}

impl ReadOptions {
    /// Reads the input again, and returns the text around each position.
    pub fn excerpts(&self, mut reader: impl Read, positions: &[Position]) -> Result<Vec<Excerpt>> {
        let (excerpts, _) = unpack(&mut reader, self.limits, &mut |input| {
            let text = UpToFault(decode(Box::new(input), self.known_encoding())?.text);
            collect(&mut BufReader::with_capacity(1 << 16, text), positions)
        })?;
        Ok(excerpts)
    }
}

/// Ends where decoding fails, so that this error has an excerpt too.
struct UpToFault<R>(R);

impl<R: Read> Read for UpToFault<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).or_else(|error| {
            let own = error.get_ref().and_then(|cause| cause.downcast_ref::<Error>());
            if own.is_some_and(|own| own.code() == Code::Encoding) { Ok(0) } else { Err(error) }
        })
    }
}

fn collect(input: &mut dyn BufRead, positions: &[Position]) -> Result<Vec<Excerpt>> {
    let mut order: Vec<usize> = (0..positions.len()).collect();
    order.sort_by_key(|&index| positions[index]);
    let mut excerpts = vec![Excerpt::default(); positions.len()];
    let mut line = 1;
    for wanted in order.chunk_by(|&a, &b| positions[a].line == positions[b].line) {
        while line < positions[wanted[0]].line && input.skip_until(b'\n')? > 0 {
            line += 1;
        }
        let columns: Vec<_> = wanted.iter().map(|&index| positions[index].column).collect();
        for (&index, excerpt) in wanted.iter().zip(collect_in_line(input, &columns)?) {
            excerpts[index] = excerpt;
        }
    }
    Ok(excerpts)
}

/// Reads no further than the line's end, and leaves that end unread. `columns` is sorted.
fn collect_in_line(input: &mut dyn BufRead, columns: &[u32]) -> Result<Vec<Excerpt>> {
    let mut sides = vec![[Vec::new(), Vec::new()]; columns.len()];
    let (mut column, mut first) = (0u32, 0);
    while first < columns.len() {
        let block = input.fill_buf()?;
        let block = &block[..memchr::memchr(b'\n', block).unwrap_or(block.len())];
        for &byte in block {
            let starts_character = byte & 0xC0 != 0x80;
            column = column.saturating_add(starts_character.into());
            while starts_character
                && columns.get(first).is_some_and(|wanted| column.saturating_sub(*wanted) >= AFTER)
            {
                sides[first][1].extend("…".bytes());
                first += 1;
            }
            let near = columns
                .iter()
                .zip(&mut sides)
                .skip(first)
                .take_while(|(wanted, _)| wanted.saturating_sub(BEFORE) <= column);
            for (&wanted, sides) in near {
                let side = &mut sides[usize::from(column >= wanted)];
                side.extend((side.len() < 4 * AFTER as usize).then_some(byte));
            }
        }
        match block.len() {
            0 => break,
            len => input.consume(len),
        }
    }
    let excerpt = |([before, after], &column): ([Vec<u8>; 2], &u32)| {
        let ellipsis = if column > BEFORE + 1 { "…" } else { "" };
        let before = format!("{ellipsis}{}", String::from_utf8_lossy(&before));
        Excerpt { before, after: String::from_utf8_lossy(&after).trim_end_matches('\r').into() }
    };
    Ok(sides.into_iter().zip(columns).map(excerpt).collect())
}
