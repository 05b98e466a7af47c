//! STEP's strings and their escapes (ISO 10303-21, 6.4.3).

use encoding_rs::Encoding;
use std::{borrow::Cow, io::Write};

/// What a string got wrong, though it could be read.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Oddity {
    LoneBackslash,
    Latin1,
}

/// The length of a string's content, given the bytes after its opening quote.
pub(super) fn content_len(bytes: &[u8]) -> Option<usize> {
    let mut at = 0;
    loop {
        at += memchr::memchr2(b'\'', b'\\', bytes.get(at..)?)?;
        at += match bytes[at..] {
            [b'\'', b'\'', ..] | [b'\\', b'\\', ..] => 2,
            [b'\'', ..] => return Some(at),
            // After `\S\` the standard has a lone quote for `§`, and some exporters double it.
            [b'\\', b'S', b'\\', b'\'', b'\'', b',' | b')', ..] => 4,
            [b'\\', b'S', b'\\', b'\'', b'\'', ..] => 5,
            [b'\\', b'S', b'\\', b'\'', b',' | b')', ..] => 3,
            [b'\\', b'S', b'\\', _, ..] => 4,
            [b'\\', b'X', b'0' | b'2' | b'4', b'\\', ..] | [b'\\', b'P', b'A'..=b'I', b'\\', ..] => 4,
            _ => 1,
        };
    }
}

pub(super) fn decode(content: &[u8]) -> (Cow<'_, str>, Option<Oddity>) {
    let (text, mut oddity) = match str::from_utf8(content) {
        Ok(text) => (Cow::Borrowed(text), None),
        Err(_) => (encoding_rs::WINDOWS_1252.decode_without_bom_handling(content).0, Some(Oddity::Latin1)),
    };
    if !text.bytes().any(|byte| matches!(byte, b'\'' | b'\\' | b'\n' | b'\r')) {
        return (text, oddity);
    }
    // Line ends may fall anywhere in the file, and mean nothing.
    let text = text.replace(['\n', '\r'], "");
    let (mut plain, mut rest, mut page) = (String::new(), text.as_str(), b'A');
    while let Some(first) = rest.chars().next() {
        let len = match rest.as_bytes() {
            [b'\'', b'\'', ..] | [b'\\', b'\\', ..] => Some(2).inspect(|_| plain.push(first)),
            [b'\\', b'P', letter @ b'A'..=b'I', b'\\', ..] => Some(4).inspect(|_| page = *letter),
            [b'\\', b'S', b'\\', low @ b' '..=b'~', after @ ..] => {
                plain.push(upper_half(page, low + 0x80));
                Some(4 + usize::from(*low == b'\'' && after.first() == Some(&b'\'')))
            }
            [b'\\', b'X', b'\\', ..] => {
                rest.get(3..5).and_then(hex).and_then(char::from_u32).map(|c| plain.push(c)).map(|()| 5)
            }
            [b'\\', b'X', width @ (b'2' | b'4'), b'\\', ..] => {
                wide_run(&rest[4..], 2 * usize::from(width - b'0'), &mut plain).map(|len| 4 + len)
            }
            _ => None,
        };
        rest = &rest[len.unwrap_or_else(|| {
            oddity = oddity.or((first == '\\').then_some(Oddity::LoneBackslash));
            plain.push(first);
            first.len_utf8()
        })..];
    }
    (plain.into(), oddity)
}

fn hex(digits: &str) -> Option<u32> {
    digits.chars().try_fold(0, |value, digit| Some(value << 4 | digit.to_digit(16)?))
}

/// A character of ISO 8859-1 to 8859-9, which the letters A to I select.
fn upper_half(page: u8, byte: u8) -> char {
    let encoding = Encoding::for_label(format!("iso-8859-{}", page - b'A' + 1).as_bytes());
    encoding
        .and_then(|encoding| encoding.decode_without_bom_handling(&[byte]).0.chars().next())
        .unwrap_or(byte.into())
}

/// Decodes code units of `width` digits up to `\X0\`, and returns the length of it all.
fn wide_run(text: &str, width: usize, plain: &mut String) -> Option<usize> {
    let len = text.bytes().take_while(u8::is_ascii_hexdigit).count();
    if !len.is_multiple_of(width) || !text[len..].starts_with(r"\X0\") {
        return None;
    }
    let units = (0..len).step_by(width).filter_map(|start| hex(&text[start..start + width]));
    let run: Option<String> = match width {
        4 => char::decode_utf16(units.map(|unit| unit as u16)).map(Result::ok).collect(),
        _ => units.map(char::from_u32).collect(),
    };
    plain.push_str(&run?);
    Some(len + 4)
}

/// Appends a quoted string in printable ASCII, which every edition of the standard allows.
pub(super) fn encode(out: &mut Vec<u8>, text: &str) {
    let mut open_width = 0;
    out.push(b'\'');
    for c in text.chars().map(Some).chain([None]) {
        let width = match c {
            None | Some(' '..='~') => 0,
            Some(..='\u{ffff}') => 4,
            _ => 8,
        };
        if width != open_width {
            out.extend(if open_width > 0 { &br"\X0\"[..] } else { b"" });
            out.extend([&b""[..], br"\X2\", br"\X4\"][width / 4]);
            open_width = width;
        }
        match c {
            Some(c @ ('\'' | '\\')) => out.extend([c as u8; 2]),
            // Writing to a Vec cannot fail.
            Some(c) if width > 0 => drop(write!(out, "{:01$X}", u32::from(c), width)),
            Some(c) => out.push(c as u8),
            None => out.push(b'\''),
        }
    }
}
