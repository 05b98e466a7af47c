//! Between UTF-8 and the encoding of a file.

use super::decode::declared_label;
use crate::{
    Error, Position,
    codec::input::{fill, undecodable},
    diagnostic::Locator,
    model::kept::{KeptSource, Storage},
};
use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};
use std::{
    fmt::Write,
    io::{self, Cursor, Read},
};

const BLOCK_LEN: usize = 32 * 1024;

/// Gives UTF-8 up to the first fault, and then an error with that fault's position.
pub(super) struct Transcoder<'a> {
    input: Option<Box<dyn Read + 'a>>,
    decoder: Decoder,
    ready: Cursor<Vec<u8>>,
    /// Where `ready` ends.
    position: Position,
    fault: Option<Error>,
}

impl<'a> Transcoder<'a> {
    pub fn new(input: Box<dyn Read + 'a>, encoding: &'static Encoding) -> Self {
        let decoder = encoding.new_decoder_without_bom_handling();
        Self { input: Some(input), decoder, ready: Cursor::default(), position: Position::START, fault: None }
    }

    fn decode_block(&mut self, mut input: Box<dyn Read + 'a>) -> io::Result<()> {
        let mut block = [0; BLOCK_LEN];
        let len = fill(&mut input, &mut block)?;
        let is_last = len < BLOCK_LEN;

        let mut text = vec![0; 3 * len + 16];
        let (result, _, written) =
            self.decoder.decode_to_utf8_without_replacement(&block[..len], &mut text, is_last);
        text.truncate(written);
        self.position = Locator::new(0, self.position).locate(&text, written);
        self.ready = Cursor::new(text);

        if result != DecoderResult::InputEmpty {
            self.fault = Some(undecodable(self.decoder.encoding().name()).at(self.position));
        } else if !is_last {
            self.input = Some(input);
        }
        Ok(())
    }
}

impl Read for Transcoder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.ready.position() == self.ready.get_ref().len() as u64 {
            if let Some(fault) = self.fault.take() {
                return Err(io::Error::other(fault));
            }
            let Some(input) = self.input.take() else { break };
            self.decode_block(input)?;
        }
        self.ready.read(buffer)
    }
}

/// The text of a kept document, with a declaration that is true of a string's own bytes.
pub(super) fn as_utf8_document(mut text: String, storage: Storage) -> String {
    let has_same_bytes = text.is_ascii() && storage.encoding.is_ascii_compatible();
    if let Some(label) = declared_label(text.as_bytes())
        && Encoding::for_label(label.as_bytes()) != Some(UTF_8)
        && !has_same_bytes
    {
        let start = label.as_ptr().addr() - text.as_ptr().addr();
        text.replace_range(start..start + label.len(), "UTF-8");
    }

    if storage.has_byte_order_mark {
        text.insert(0, '\u{feff}');
    }
    text
}

/// The bytes of an XML document that was `source` before its edits. A character that the encoding lacks
/// becomes a character reference.
pub(super) fn encode_xml(text: String, source: &KeptSource) -> Vec<u8> {
    let Storage { encoding, has_byte_order_mark, last_character } = source.storage;
    let mark = if has_byte_order_mark { "\u{feff}" } else { "" };
    let units = || mark.encode_utf16().chain(text.encode_utf16());
    if encoding == UTF_16LE {
        return units().flat_map(u16::to_le_bytes).collect();
    }
    if encoding == UTF_16BE {
        return units().flat_map(u16::to_be_bytes).collect();
    }
    if encoding == UTF_8 {
        return if has_byte_order_mark { [mark, &text].concat().into() } else { text.into() };
    }

    // What the file held before stays as it is, since it may stand where a reference cannot.
    let mut fits: foldhash::HashMap<char, bool> =
        source.text.chars().filter(|c| !c.is_ascii()).map(|c| (c, true)).collect();
    let mut encode = |text: &str| {
        let mut spelled = String::with_capacity(text.len());
        for c in text.chars() {
            if c.is_ascii() || *fits.entry(c).or_insert_with(|| c <= last_character && survives(c, encoding))
            {
                spelled.push(c);
            } else {
                // Writing to a String cannot fail.
                let _ = write!(spelled, "&#{};", u32::from(c));
            }
        }
        encoding.encode(&spelled).0.into_owned()
    };

    let mut bytes = Vec::from(mark);
    if !encoding.is_ascii_compatible() {
        return [bytes, encode(&text)].concat();
    }

    let spellings = spellings(source);
    for run in text.split_inclusive(RUN_ENDS) {
        match spellings.get(run) {
            Some(spelling) => bytes.extend(*spelling),
            None if run.is_ascii() => bytes.extend(run.bytes()),
            None => bytes.extend(encode(run)),
        }
    }
    bytes
}

/// No code page uses these bytes inside a longer character.
const RUN_ENDS: [char; 4] = ['<', '>', '"', '\''];

/// The file's own bytes for each run of its text, since some code pages spell one character in two ways.
fn spellings(source: &KeptSource) -> foldhash::HashMap<&str, &[u8]> {
    let bytes = source.bytes.as_deref().unwrap_or_default();
    let bytes = &bytes[Encoding::for_bom(bytes).map_or(0, |(_, len)| len)..];
    let byte_runs = bytes.split_inclusive(|&byte| RUN_ENDS.contains(&byte.into()));
    source.text.split_inclusive(RUN_ENDS).zip(byte_runs).filter(|(text, _)| !text.is_ascii()).collect()
}

/// Some encoders write a look-alike, as Shift_JIS writes a backslash for `¥`.
fn survives(c: char, encoding: &'static Encoding) -> bool {
    let text = c.to_string();
    let (bytes, ..) = encoding.encode(&text);
    encoding.decode_without_bom_handling(&bytes).0 == text
}
