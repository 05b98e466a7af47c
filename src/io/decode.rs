//! Turns any encoding that the input marks or declares, or that the caller names, into UTF-8.

use super::{head, transcode::Transcoder};
use crate::{Code, Diagnostic, Error, Position, Result, diagnostic::quoted, model::kept::Storage};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use std::io::{Cursor, Read};

/// Enough for an XML declaration, and for any white space before a format's first sign.
const HEAD_LEN: usize = 4096;

pub(super) struct Decoded<'a> {
    /// UTF-8 without a byte-order mark, unless the input is not what it claims: readers check.
    pub text: Box<dyn Read + 'a>,
    /// The start of `text`.
    pub head: Vec<u8>,
    pub storage: Storage,
    pub warning: Option<Diagnostic>,
}

/// What the caller knows of the input's encoding.
#[derive(Clone, Copy)]
pub(super) enum Known<'a> {
    Nothing,
    /// The input is a `str`, whose declaration no longer describes its bytes.
    Text,
    Label(&'a str),
}

struct Choice {
    storage: Storage,
    doubt: Option<String>,
}

pub(super) fn decode<'a>(mut input: Box<dyn Read + 'a>, known: Known<'_>) -> Result<Decoded<'a>> {
    let mut start = head(&mut input, HEAD_LEN)?;
    let mark = Encoding::for_bom(&start);
    let Choice { mut storage, doubt } = choose(&start, known)?;
    storage.has_byte_order_mark = mark.is_some();
    start.drain(..mark.map_or(0, |(_, len)| len));

    let needs_transcoding = match known {
        Known::Nothing => storage.encoding != UTF_8,
        Known::Text => false,
        // Named UTF-8 is checked too, or the STEP reader would guess at a stray byte.
        Known::Label(_) => true,
    };
    if needs_transcoding {
        input = Box::new(Transcoder::new(Box::new(Cursor::new(start).chain(input)), storage.encoding));
        // A single read, so that a fault further on is met in its turn.
        start = vec![0; HEAD_LEN];
        let len = input.read(&mut start)?;
        start.truncate(len);
    }

    let warning = doubt.map(|message| Diagnostic {
        position: Some(Position::START),
        ..Diagnostic::warning(Code::Encoding, message)
    });
    Ok(Decoded { text: Box::new(Cursor::new(start.clone()).chain(input)), head: start, storage, warning })
}

fn choose(start: &[u8], known: Known<'_>) -> Result<Choice> {
    if let Known::Text = known {
        // The text is UTF-8 already, but saving it under its declaration must make that true.
        let declared = declared_label(start).and_then(storage_for_label);
        let declared = declared.filter(|storage| !is_utf16(storage.encoding));
        return Ok(Choice { storage: declared.unwrap_or(plain(UTF_8)), doubt: None });
    }
    if is_utf32(start) {
        return Err(refusal("UTF-32 is not supported; save the file as UTF-8".into()));
    }

    let mark = Encoding::for_bom(start).map(|(encoding, _)| encoding);
    let evident = mark.or(match start {
        [1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    });
    match (known, evident, declared_label(start)) {
        (Known::Label(label), ..) => as_named(label, evident),
        (_, Some(encoding), _) => Ok(Choice { storage: plain(encoding), doubt: None }),
        (_, None, Some(label)) => as_declared(label, start),
        (_, None, None) => Ok(Choice { storage: plain(UTF_8), doubt: None }),
    }
}

fn as_named(label: &str, evident: Option<&'static Encoding>) -> Result<Choice> {
    let named = storage_for_label(label).ok_or_else(|| {
        let examples = "utf-8, windows-1252, windows-1251, gbk, big5, shift_jis or euc-kr";
        let message = format!("--encoding {} is not known; use a label such as {examples}", quoted(label));
        Error::new(Code::InvalidArgument, message)
    })?;

    Ok(match evident {
        Some(encoding) if is_utf16(encoding) => {
            let doubt = format!("the file is {}, so --encoding {label} is not used", encoding.name());
            Choice { storage: plain(encoding), doubt: (!is_utf16(named.encoding)).then_some(doubt) }
        }
        // Some exporters put that mark before text in their own code page.
        Some(_) if named.encoding != UTF_8 => {
            let doubt = format!("the file is marked as UTF-8, but is read as --encoding {label} says");
            Choice { storage: named, doubt: Some(doubt) }
        }
        _ => Choice { storage: named, doubt: None },
    })
}

fn as_declared(label: &str, start: &[u8]) -> Result<Choice> {
    let declared = storage_for_label(label).ok_or_else(|| {
        let advice = "name the right one with --encoding, or save the file as UTF-8";
        refusal(format!("the declared encoding {} is not supported; {advice}", quoted(label)))
    })?;

    // .NET declares UTF-16 for XML that it builds as a string, however that is saved.
    if is_utf16(declared.encoding) {
        let doubt =
            format!("the file declares {label} but has single bytes; read as UTF-8, unless --encoding says");
        return Ok(Choice { storage: plain(UTF_8), doubt: Some(doubt) });
    }

    let valid = start.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    // The head may end inside a character.
    let looks_like_utf8 = !valid.is_ascii() && valid.len() + 3 >= start.len();
    let doubt = (declared.encoding.is_single_byte() && looks_like_utf8).then(|| {
        format!(
            "the file looks like UTF-8, but is read as the {label} that it declares; try --encoding utf-8"
        )
    });
    Ok(Choice { storage: declared, doubt })
}

fn refusal(message: String) -> Error {
    Error::new(Code::Encoding, message).at(Position::START)
}

fn is_utf16(encoding: &Encoding) -> bool {
    encoding == UTF_16LE || encoding == UTF_16BE
}

fn is_utf32(start: &[u8]) -> bool {
    matches!(
        start,
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] | [1..=255, 0, 0, 0, ..] | [0, 0, 0, 1..=255, ..]
    )
}

fn plain(encoding: &'static Encoding) -> Storage {
    Storage { encoding, has_byte_order_mark: false, last_character: char::MAX }
}

pub(super) fn declared_label(head: &[u8]) -> Option<&str> {
    let declaration = head.trim_ascii_start().strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    str::from_utf8(declaration).ok()?.split_once("encoding")?.1.split(['"', '\'']).nth(1)
}

/// Also takes the spellings of Python, Java and Windows, such as `latin-1`, `utf_8` and `cp936`.
fn storage_for_label(label: &str) -> Option<Storage> {
    let label = label.trim().to_ascii_lowercase();
    let compact = label.replace(['-', '_'], "");
    let number = compact.trim_start_matches("windows").trim_start_matches("cp").trim_start_matches("ms");
    let by_number = match number {
        "932" => "shift_jis".into(),
        "936" => "gbk".into(),
        "949" => "euc-kr".into(),
        "950" => "big5".into(),
        "65001" => "utf-8".into(),
        _ => format!("windows-{number}"),
    };
    let spellings = [&label, &label.replace('_', "-"), &compact, &label.replace("-sig", ""), &by_number];
    let encoding = spellings.iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()))?;

    let is_read_as_wider = encoding.name().starts_with("windows-") && !encoding.name().ends_with(number);
    let last_character = match is_read_as_wider {
        false => char::MAX,
        true if encoding == encoding_rs::WINDOWS_1252 && !label.contains("ascii") => '\u{ff}',
        true => '\u{7f}',
    };
    Some(Storage { last_character, ..plain(encoding) })
}
