//! Turns any encoding that the input marks or declares into UTF-8.

use super::{fill, head};
use crate::{Code, Diagnostic, Error, Position, Result, diagnostic::quoted};
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};
use std::io::{self, Cursor, Read};

/// Enough for an XML declaration, and for any white space before a format's first sign.
const HEAD_LEN: usize = 4096;

pub(super) struct Decoded<'a> {
    /// UTF-8 without a byte-order mark, unless the input is not what it claims: readers check.
    pub text: Box<dyn Read + 'a>,
    /// The start of `text`.
    pub head: Vec<u8>,
    pub encoding: &'static str,
    pub warning: Option<Diagnostic>,
}

/// `is_text` says that the input was a `str`, whose declaration no longer describes its bytes.
pub(super) fn decode<'a>(mut input: Box<dyn Read + 'a>, is_text: bool) -> Result<Decoded<'a>> {
    let mut start = head(&mut input, HEAD_LEN)?;
    let fail = |message: String| Err(Error::new(Code::Encoding, message).at(Position::START));
    let declared = declared_label(&start);
    let mut doubt = None;
    let (encoding, mark_len) = match (&start[..], declared) {
        (
            [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] | [1..=255, 0, 0, 0, ..] | [0, 0, 0, 1..=255, ..],
            _,
        ) if !is_text => {
            return fail("UTF-32 is not supported; save the file as UTF-8".into());
        }
        _ if let Some(marked) = Encoding::for_bom(&start) => marked,
        _ if is_text => (UTF_8, 0),
        ([1..=255, 0, ..], _) => (UTF_16LE, 0),
        ([0, 1..=255, ..], _) => (UTF_16BE, 0),
        (_, None) => (UTF_8, 0),
        (_, Some(label)) => match for_label(label) {
            None => {
                return fail(format!(
                    "the declared encoding {} is not supported; save the file as UTF-8",
                    quoted(label)
                ));
            }
            // .NET declares UTF-16 for XML that it builds as a string, however that is saved.
            Some(encoding) if !encoding.is_ascii_compatible() && encoding.output_encoding() == UTF_8 => {
                doubt = Some(format!("the file declares {label} but has single bytes; read as UTF-8"));
                (UTF_8, 0)
            }
            Some(encoding) => {
                let first = start.utf8_chunks().next().map_or("", |chunk| chunk.valid());
                if encoding.is_single_byte() && !first.is_ascii() && first.len() + 3 >= start.len() {
                    doubt = Some(format!(
                        "the file looks like UTF-8, but is read as the {label} that it declares"
                    ));
                }
                (encoding, 0)
            }
        },
    };
    start.drain(..mark_len);
    if encoding != UTF_8 {
        let decoder = encoding.new_decoder_without_bom_handling();
        input = Box::new(Transcoder {
            input: Some(Box::new(Cursor::new(start).chain(input))),
            decoder,
            ready: Cursor::default(),
        });
        start = head(&mut input, HEAD_LEN)?;
    }
    let warning = doubt.map(|message| Diagnostic {
        position: Some(Position::START),
        ..Diagnostic::warning(Code::Encoding, message)
    });
    Ok(Decoded {
        text: Box::new(Cursor::new(start.clone()).chain(input)),
        head: start,
        encoding: encoding.name(),
        warning,
    })
}

fn declared_label(head: &[u8]) -> Option<&str> {
    let declaration = head.trim_ascii_start().strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    str::from_utf8(declaration).ok()?.split_once("encoding")?.1.split(['"', '\'']).nth(1)
}

/// Also takes the spellings of Python and Java, such as `latin-1` and `utf_8`.
fn for_label(label: &str) -> Option<&'static Encoding> {
    let spellings =
        [label.to_owned(), label.replace('_', "-"), label.replace(['-', '_'], ""), label.replace("-sig", "")];
    spellings.iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()))
}

struct Transcoder<'a> {
    input: Option<Box<dyn Read + 'a>>,
    decoder: encoding_rs::Decoder,
    ready: Cursor<Vec<u8>>,
}

impl Read for Transcoder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        const BLOCK: usize = 32 * 1024;
        while self.ready.position() == self.ready.get_ref().len() as u64
            && let Some(input) = &mut self.input
        {
            let mut block = [0; BLOCK];
            let len = fill(input, &mut block)?;
            let mut text = vec![0; 3 * len + 16];
            let (result, _, written) =
                self.decoder.decode_to_utf8_without_replacement(&block[..len], &mut text, len < BLOCK);
            text.truncate(written);
            if result != DecoderResult::InputEmpty {
                // A byte that is never UTF-8 lets the reader report the fault at its line and column.
                text.push(0xFF);
            }
            if len < BLOCK || result != DecoderResult::InputEmpty {
                self.input = None;
            }
            self.ready = Cursor::new(text);
        }
        self.ready.read(buffer)
    }
}
