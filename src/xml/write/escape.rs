//! Text as XML holds it.

use super::Writer;
use crate::{Code, xml::is_xml_char};

/// What is written for a character that XML 1.0 cannot hold.
pub(super) const STAND_IN: char = char::REPLACEMENT_CHARACTER;

impl Writer<'_> {
    /// Writes text for an element or a double-quoted attribute.
    #[inline]
    pub fn text(&mut self, text: &str) {
        // The C1 controls start with 0xC2, and U+FFFE and U+FFFF with 0xEF.
        let needs_look = |byte: u8| {
            (byte < b' ')
                | (byte == b'&')
                | (byte == b'<')
                | (byte == b'>')
                | (byte == b'"')
                | (byte == 0x7F)
                | (byte == 0xC2)
                | (byte == 0xEF)
        };
        if text.bytes().fold(false, |any, byte| any | needs_look(byte)) {
            self.escaped(text);
        } else {
            self.push(text);
        }
    }

    /// Like [`Self::text`], where a reader would take a leading space for indentation.
    pub fn padded_text(&mut self, text: &str) {
        match text.strip_prefix(' ') {
            Some(rest) => {
                self.push("&#32;");
                self.text(rest);
            }
            None => self.text(text),
        }
    }

    fn escaped(&mut self, text: &str) {
        for c in text.chars() {
            match c {
                '&' => self.push("&amp;"),
                '<' => self.push("&lt;"),
                '>' => self.push("&gt;"),
                '"' => self.push("&quot;"),
                _ if !is_xml_char(c) => self.replace_character(c),
                // No parser normalises a tab or a line end that is written as a reference.
                _ if c.is_control() => self.push(&format!("&#{};", u32::from(c))),
                _ => self.push(c.encode_utf8(&mut [0; 4])),
            }
        }
    }

    #[cold]
    fn replace_character(&mut self, c: char) {
        let message = format!("XML 1.0 cannot hold the character U+{:04X}", u32::from(c));
        self.warnings.add(Code::IllegalCharacter, self.instance, self.attribute, &message);
        self.push(STAND_IN.encode_utf8(&mut [0; 4]));
    }
}
