//! From paths and streams to the reader of a format, and back.

#[cfg(feature = "archive")]
mod archive;
mod decode;
mod excerpt;
mod file;
mod format;
mod read;
mod write;

pub(crate) use decode::undecodable;
pub use excerpt::Excerpt;
pub use file::save_with;
pub use format::Format;
pub use read::{ReadOptions, from_reader, from_slice, from_str, open};
pub use write::{WriteOptions, save, to_string, to_writer};

use std::io::{self, Read};

/// Reads until `buffer` is full or the input ends, and returns how much was read.
pub(crate) fn fill(input: &mut dyn Read, buffer: &mut [u8]) -> io::Result<usize> {
    let mut len = 0;
    while len < buffer.len() {
        match input.read(&mut buffer[len..]) {
            Ok(0) => break,
            Ok(count) => len += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(len)
}

/// Reads up to `len` bytes from the start.
fn head(input: &mut dyn Read, len: usize) -> io::Result<Vec<u8>> {
    let mut head = vec![0; len];
    let len = fill(input, &mut head)?;
    head.truncate(len);
    Ok(head)
}
