//! Cuts a stream into chunks that are likely to start with an instance. Any cut is correct: a poor one only
//! wastes the work of a thread.

use crate::{Result, codec::input::fill};
use std::io::Read;

/// A chunk with no likely place to cut is handed on when it has grown this many times its usual length.
const MAX_GROWTH: usize = 64;

pub(super) struct Chunks<'a> {
    /// `None` once it has ended.
    input: Option<&'a mut dyn Read>,
    len: usize,
    /// What was read past the last cut.
    carried: Vec<u8>,
}

impl<'a> Chunks<'a> {
    pub fn new(input: &'a mut dyn Read, len: usize) -> Self {
        Self { input: Some(input), len, carried: Vec::new() }
    }

    /// The next chunk, in the memory of `chunk`.
    pub fn next_into(&mut self, mut chunk: Vec<u8>) -> Option<Result<Vec<u8>>> {
        let input = self.input.take()?;
        chunk.clear();
        chunk.append(&mut self.carried);

        for _ in 0..MAX_GROWTH {
            let start = chunk.len();
            chunk.resize(start + self.len, 0);
            match fill(input, &mut chunk[start..]) {
                Err(error) => return Some(Err(error.into())),
                Ok(len) if len < self.len => {
                    chunk.truncate(start + len);
                    return Some(Ok(chunk));
                }
                Ok(_) => {}
            }

            if let Some(cut) = last_instance_start(&chunk[start..]) {
                self.carried.extend(chunk.drain(start + cut..));
                break;
            }
        }
        self.input = Some(input);
        Some(Ok(chunk))
    }
}

fn last_instance_start(text: &[u8]) -> Option<usize> {
    let follows_statement = |&at: &usize| text[..at].trim_ascii_end().ends_with(b");");
    memchr::memrchr_iter(b'#', text).find(follows_statement)
}
