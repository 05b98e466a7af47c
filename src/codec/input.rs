//! What every reader needs of its input.

use crate::{Code, Error};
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

/// The error for bytes that are not in `encoding`.
pub(crate) fn undecodable(encoding: &str) -> Error {
    let advice = "name its code page with --encoding, such as --encoding windows-1252";
    Error::new(Code::Encoding, format!("the file is not valid {encoding} here; {advice}"))
}
