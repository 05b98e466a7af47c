//! STEP's strings and their directives (ISO 10303-21, 6.4.3).

use super::{lexer::is_line_end, tree::lossless_text};
use encoding_rs::Encoding;
use std::{borrow::Cow, io::Write};

const RUN_END: &str = r"\X0\";

/// What a string got wrong, though it could be read.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Oddities {
    pub is_latin1: bool,
    pub has_lone_backslash: bool,
    /// A run of `\X2\` or `\X4\` has digits left over, no end, or a number that is no character.
    pub has_broken_run: bool,
}

/// The text that stands between a string's apostrophes.
#[inline]
pub(crate) fn decode(content: &[u8]) -> (Cow<'_, str>, Oddities) {
    let is_plain = !content.iter().any(|byte| matches!(byte, b'\'' | b'\\' | b'\n' | b'\r'));
    match str::from_utf8(content) {
        Ok(text) if is_plain => (text.into(), Oddities::default()),
        _ => {
            let (text, oddities) = decode_directives(content);
            (text.into(), oddities)
        }
    }
}

fn decode_directives(content: &[u8]) -> (String, Oddities) {
    // A line may end even inside a character.
    let bytes: Vec<u8> = content.iter().copied().filter(|&byte| !is_line_end(byte)).collect();
    let text = lossless_text(&bytes);

    let mut decoder = Decoder::run(&text, true);
    if decoder.oddities.has_lone_backslash {
        // This is a Windows path or the like, in which `\F\` is a folder.
        decoder = Decoder::run(&text, false);
    }
    (decoder.plain, Oddities { is_latin1: str::from_utf8(&bytes).is_err(), ..decoder.oddities })
}

struct Decoder {
    plain: String,
    oddities: Oddities,
    /// The letter that selects a part of ISO 8859 for `\S\`.
    page: u8,
    takes_print_directives: bool,
}

impl Decoder {
    fn run(text: &str, takes_print_directives: bool) -> Self {
        let plain = String::with_capacity(text.len());
        let mut decoder = Self { plain, oddities: Oddities::default(), page: b'A', takes_print_directives };

        let mut rest = text;
        while let Some(first) = rest.chars().next() {
            rest = decoder.directive(rest).unwrap_or_else(|| {
                decoder.oddities.has_lone_backslash |= first == '\\';
                decoder.plain.push(first);
                &rest[first.len_utf8()..]
            });
        }
        decoder
    }

    /// Decodes the directive or doubled sign that `text` starts with, and returns the rest.
    fn directive<'t>(&mut self, text: &'t str) -> Option<&'t str> {
        let len = match *text.as_bytes() {
            [sign @ b'\'', b'\'', ..] | [sign @ b'\\', b'\\', ..] => {
                self.plain.push(sign.into());
                2
            }
            [b'\\', b'N' | b'F', b'\\', ..] if self.takes_print_directives => 3,
            [b'\\', b'P', page @ b'A'..=b'I', b'\\', ..] => {
                self.page = page;
                4
            }
            [b'\\', b'S', b'\\', low @ b' '..=b'~', ..] => {
                self.plain.push(upper_half(self.page, low + 0x80));
                let apostrophes = text[3..].bytes().take_while(|&byte| byte == b'\'').count();
                let is_doubled = apostrophes > 0 && apostrophes.is_multiple_of(2);
                4 + usize::from(is_doubled)
            }
            [b'\\', b'X', b'\\', ..] => {
                self.plain.push(char::from_u32(hex(text.get(3..5)?)?)?);
                5
            }
            [b'\\', b'X', b'2', b'\\', ..] => return self.wide_runs(text, r"\X2\", 4),
            [b'\\', b'X', b'4', b'\\', ..] => return self.wide_runs(text, r"\X4\", 8),
            _ => return None,
        };
        Some(&text[len..])
    }

    /// Adjacent runs are decoded together, since some exporters give each half of a surrogate pair its own.
    fn wide_runs<'t>(&mut self, text: &'t str, opening: &str, width: usize) -> Option<&'t str> {
        let mut units = Vec::new();
        let mut rest = text;
        while let Some(run) = rest.strip_prefix(opening) {
            let (digits, after) = run.split_at(run.bytes().take_while(u8::is_ascii_hexdigit).count());
            let is_cut_off = digits.len() >= width && RUN_END.starts_with(after) && after != RUN_END;
            let Some(after) = after.strip_prefix(RUN_END).or(is_cut_off.then_some("")) else { break };

            self.oddities.has_broken_run |= is_cut_off || !digits.len().is_multiple_of(width);
            units.extend((0..digits.len() / width).filter_map(|unit| hex(&digits[unit * width..][..width])));
            rest = after;
        }

        let characters: Vec<Option<char>> = match width {
            4 => char::decode_utf16(units.iter().map(|&unit| unit as u16)).map(Result::ok).collect(),
            _ => units.into_iter().map(char::from_u32).collect(),
        };
        self.oddities.has_broken_run |= characters.contains(&None);
        self.plain.extend(characters.into_iter().map(|found| found.unwrap_or(char::REPLACEMENT_CHARACTER)));
        (rest.len() < text.len()).then_some(rest)
    }
}

fn hex(digits: &str) -> Option<u32> {
    digits.chars().try_fold(0, |value, digit| Some(value << 4 | digit.to_digit(16)?))
}

/// A character of ISO 8859-1 to 8859-9, which the letters A to I select.
fn upper_half(page: u8, byte: u8) -> char {
    if page == b'A' {
        return byte.into();
    }
    let encoding = Encoding::for_label(format!("iso-8859-{}", page - b'A' + 1).as_bytes());
    encoding
        .and_then(|encoding| encoding.decode_without_bom_handling(&[byte]).0.chars().next())
        .unwrap_or(byte.into())
}

/// Appends a quoted string in printable ASCII, which every edition of the standard allows.
pub(crate) fn encode(out: &mut Vec<u8>, text: &str) {
    out.push(b'\'');
    escape(out, text, |out, byte| {
        out.push(byte);
        if matches!(byte, b'\'' | b'\\') {
            out.push(byte);
        }
    });
    out.push(b'\'');
}

/// Text that is in STEP's syntax already, in printable ASCII and line ends.
pub(crate) fn to_ascii(text: &str) -> String {
    let mut out = Vec::new();
    for (index, line) in text.lines().enumerate() {
        out.extend((index > 0).then_some(b'\n'));
        escape(&mut out, &line.replace('\r', ""), Vec::push);
    }
    lossless_text(&out).into_owned()
}

/// Passes printable ASCII to `push`, and appends all else as runs of hexadecimal digits.
#[inline]
fn escape(out: &mut Vec<u8>, text: &str, push: impl Fn(&mut Vec<u8>, u8)) {
    let mut open_width = 0;
    for character in text.chars() {
        let (width, opening) = match character {
            ' '..='~' => (0, ""),
            ..='\u{ffff}' => (4, r"\X2\"),
            _ => (8, r"\X4\"),
        };
        if width != open_width {
            if open_width > 0 {
                out.extend(RUN_END.bytes());
            }
            out.extend(opening.bytes());
            open_width = width;
        }

        if width == 0 {
            push(out, character as u8);
        } else {
            // Writing to a Vec cannot fail.
            let _ = write!(out, "{:0width$X}", u32::from(character));
        }
    }

    if open_width > 0 {
        out.extend(RUN_END.bytes());
    }
}
