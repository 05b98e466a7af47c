//! JSON's strings and numbers, appended to a buffer.

use crate::{
    Id, Value,
    model::{Spelling, lexical},
};

/// The bytes that may start a character that needs an escape.
static NEEDS_LOOK: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0;
    while byte < table.len() {
        table[byte] = matches!(byte as u8, ..b' ' | b'"' | b'\\' | 0x7F | 0xC2);
        byte += 1;
    }
    table
};

/// Besides what JSON requires, this escapes DEL and the C1 controls, which a terminal would obey.
#[inline]
pub(super) fn string(out: &mut Vec<u8>, text: &str) {
    out.push(b'"');
    if text.bytes().fold(false, |any, byte| any | NEEDS_LOOK[usize::from(byte)]) {
        escaped(out, text);
    } else {
        out.extend_from_slice(text.as_bytes());
    }
    out.push(b'"');
}

fn escaped(out: &mut Vec<u8>, text: &str) {
    for c in text.chars() {
        match c {
            '"' | '\\' => out.extend([b'\\', c as u8]),
            '\n' => out.extend(b"\\n"),
            '\r' => out.extend(b"\\r"),
            '\t' => out.extend(b"\\t"),
            _ if c.is_control() => out.extend(format!("\\u{:04x}", u32::from(c)).bytes()),
            _ => out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
        }
    }
}

/// A string that is known to need no escape, as the schema's names are.
#[inline]
pub(super) fn name(out: &mut Vec<u8>, name: &str) {
    out.push(b'"');
    out.extend_from_slice(name.as_bytes());
    out.push(b'"');
}

#[inline(always)]
pub(super) fn id(out: &mut Vec<u8>, id: Id<'_>) {
    match id.0 {
        Spelling::Named(text) => string(out, text),
        Spelling::Numbered(number) => {
            out.extend_from_slice(b"\"i");
            lexical::write_integer(out, number);
            out.push(b'"');
        }
    }
}

#[inline]
pub(super) fn real(out: &mut Vec<u8>, value: f64) {
    if value.is_finite() {
        lexical::write_real(out, value)
    } else {
        name(out, lexical::non_finite_word(value))
    }
}

/// Writes a value that holds no other and refers to nothing. Anything else is `null`.
#[inline]
pub(super) fn scalar(out: &mut Vec<u8>, value: Value<'_>) {
    match value {
        Value::Real(value) => real(out, value),
        Value::Integer(value) => lexical::write_integer(out, value),
        Value::Text(text) | Value::Raw(text) => string(out, text),
        Value::Enum(word) | Value::Binary(word) => name(out, word),
        Value::Boolean(value) => out.extend_from_slice(if value { b"true" } else { b"false" }),
        Value::Unknown => name(out, "UNKNOWN"),
        _ => out.extend_from_slice(b"null"),
    }
}

/// Ends an array or object whose items were each followed by a comma.
#[inline]
pub(super) fn close(out: &mut Vec<u8>, bracket: u8) {
    match out.last_mut() {
        Some(last @ b',') => *last = bracket,
        _ => out.push(bracket),
    }
}

/// Passes a whole value through an [`Indenter`].
pub(super) fn indented(out: &mut Vec<u8>, compact: &[u8], depth: usize) {
    Indenter::new(depth).add(out, compact);
}

/// Spreads compact JSON over lines. Small objects such as references, and arrays without objects, stay on
/// one line.
pub(super) struct Indenter {
    depth: usize,
    /// For each open object or array: whether it is spread.
    open: Vec<bool>,
}

impl Indenter {
    /// Starts `depth` levels in.
    pub fn new(depth: usize) -> Self {
        Self { depth, open: Vec::new() }
    }

    /// Adds the next part, which must not end inside a string or just after a bracket that opens.
    pub fn add(&mut self, out: &mut Vec<u8>, compact: &[u8]) {
        let (mut in_string, mut is_escaped) = (false, false);
        for (at, &byte) in compact.iter().enumerate() {
            if in_string {
                in_string = is_escaped || byte != b'"';
                is_escaped = !is_escaped && byte == b'\\';
                out.push(byte);
                continue;
            }

            if matches!(byte, b'}' | b']') && self.open.pop() == Some(true) {
                self.depth -= 1;
                self.new_line(out);
            }
            out.push(byte);

            let is_on_one_line = self.open.last() == Some(&false);
            match byte {
                b'"' => in_string = true,
                b':' => out.push(b' '),
                b',' if is_on_one_line => out.push(b' '),
                b',' => self.new_line(out),
                b'{' | b'[' if !is_on_one_line && is_spread(&compact[at..]) => {
                    self.open.push(true);
                    self.depth += 1;
                    self.new_line(out);
                }
                b'{' | b'[' => self.open.push(false),
                _ => {}
            }
        }
    }

    fn new_line(&self, out: &mut Vec<u8>) {
        out.push(b'\n');
        out.resize(out.len() + 2 * self.depth, b' ');
    }
}

fn is_spread(value: &[u8]) -> bool {
    let after_type =
        value.strip_prefix(b"{\"type\":\"").and_then(|rest| Some(&rest[memchr::memchr(b'"', rest)?..]));
    let is_small = |rest: &[u8], marks: &[&[u8]]| marks.iter().any(|mark| rest.starts_with(mark));
    match value {
        [b'[', rest @ ..] => rest.iter().find(|&&byte| byte != b'[') == Some(&b'{'),
        _ => {
            !is_small(value, &[b"{}", b"{\"ref\":", b"{\"raw\":"])
                && !after_type.is_some_and(|rest| is_small(rest, &[b"\",\"value\":", b"\",\"ref\":"]))
        }
    }
}
