//! Text as XML holds it.

use crate::{Code, Error, Model, Result, Value, model::Spelling, xml::is_xml_char};

/// Escapes text for an element or a double-quoted attribute. Tabs and line ends become references, which
/// no parser normalises.
#[inline]
pub(super) fn text(out: &mut Vec<u8>, text: &str) {
    let is_special = |byte: u8| {
        (byte < b' ')
            | (byte == b'&')
            | (byte == b'<')
            | (byte == b'>')
            | (byte == b'"')
            | (byte == 0x7F)
            | (byte == 0xC2)
    };
    if !text.bytes().fold(false, |any, byte| any | is_special(byte)) {
        return out.extend_from_slice(text.as_bytes());
    }
    for c in text.chars() {
        match c {
            '&' => out.extend(b"&amp;"),
            '<' => out.extend(b"&lt;"),
            '>' => out.extend(b"&gt;"),
            '"' => out.extend(b"&quot;"),
            _ if c.is_control() => out.extend(format!("&#{};", u32::from(c)).bytes()),
            _ => out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
        }
    }
}

/// Like [`text`], where a reader would take a leading space for indentation.
pub(super) fn padded_text(out: &mut Vec<u8>, padded: &str) {
    let rest = padded.strip_prefix(' ').inspect(|_| out.extend(b"&#32;"));
    text(out, rest.unwrap_or(padded));
}

/// Fails on the first character that XML 1.0 cannot hold, before anything is written.
pub(super) fn check_characters(model: &Model) -> Result<()> {
    for (name, field) in model.header().fields() {
        check(field.unwrap_or_default()).map_err(|error| error.in_entity("the header", Some(name)))?;
    }
    // U+FFFE and U+FFFF start with this byte, like little else.
    let is_suspect =
        |byte: u8| (byte < b' ') & (byte != b'\n') & (byte != b'\t') & (byte != b'\r') | (byte == 0xEF);
    if !model.store.text.bytes().fold(false, |any, byte| any | is_suspect(byte)) {
        return Ok(());
    }
    for instance in model.instances() {
        for (attribute, value) in instance.attributes() {
            check_value(value).map_err(|error| error.about(instance, Some(attribute.name())))?;
        }
        check_value(Value::Markup(instance.extra())).map_err(|error| error.about(instance, Some("extra")))?;
    }
    check_value(Value::Markup(model.extra()))
}

fn check_value(value: Value<'_>) -> Result<()> {
    match value.untyped() {
        Value::Text(text) | Value::Raw(text) | Value::Dangling(crate::Id(Spelling::Named(text))) => {
            check(text)
        }
        Value::List(list) => list.iter().try_for_each(check_value),
        Value::Markup(markup) => markup.iter().try_for_each(|(_, value)| check_value(value)),
        _ => Ok(()),
    }
}

fn check(text: &str) -> Result<()> {
    match text.chars().find(|&c| !is_xml_char(c)) {
        Some(c) => Err(Error::new(
            Code::IllegalCharacter,
            format!("XML 1.0 cannot hold the character U+{:04X}", u32::from(c)),
        )),
        None => Ok(()),
    }
}
