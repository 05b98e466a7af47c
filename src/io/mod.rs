//! From paths and streams to the reader of a format, and back.

#[cfg(feature = "archive")]
mod archive;
mod decode;
#[cfg(unix)]
mod descriptor;
mod excerpt;
mod file;
mod fragment;
mod read;
mod sniff;
mod transcode;
mod unpack;
mod write;

pub use excerpt::Excerpt;
pub use file::save_with;
pub use read::{from_reader, from_slice, from_str, open};
pub use write::{save, to_string, to_writer};

use crate::codec::input::fill;
use std::io::{self, Read};

/// Reads up to `len` bytes from the start.
fn head(input: &mut dyn Read, len: usize) -> io::Result<Vec<u8>> {
    let mut head = vec![0; len];
    let len = fill(input, &mut head)?;
    head.truncate(len);
    Ok(head)
}
