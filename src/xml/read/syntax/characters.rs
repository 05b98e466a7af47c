//! Which characters XML allows, what references stand for, and the errors about both.

use crate::{Error, Result, diagnostic::quoted, xml::is_xml_char};
use quick_xml::{
    XmlVersion,
    errors::{IllFormedError, SyntaxError},
    escape::{EscapeError, resolve_xml_entity},
    events::{BytesRef, attributes::Attribute},
    name::QName,
};
use std::borrow::Cow;

/// The text before the first byte that is not UTF-8 or is a control character that XML forbids.
pub(super) fn legal_prefix(bytes: &[u8]) -> &str {
    const BLOCK: usize = 1024;
    // A tab differs from a carriage return only in one bit.
    let is_illegal = |byte: u8| (byte < b' ') & (byte != b'\n') & (byte | 4 != b'\r');

    // Without an early exit inside a block, the compiler checks many bytes at once.
    let is_clean = |block: &&[u8]| !block.iter().fold(false, |any, &byte| any | is_illegal(byte));
    let clean_blocks = bytes.chunks(BLOCK).take_while(is_clean).count();
    let clean_len = (clean_blocks * BLOCK).min(bytes.len());
    let rest_len = bytes[clean_len..].iter().take_while(|&&byte| !is_illegal(byte)).count();

    let bytes = &bytes[..clean_len + rest_len];

    // This check is several times as fast as that of the standard library.
    match encoding_rs::UTF_8.decode_without_bom_handling_and_without_replacement(bytes) {
        Some(Cow::Borrowed(text)) => text,
        _ => bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid()),
    }
}

/// Where U+FFFE and U+FFFF stand. XML forbids them, but unlike a control character they show no damage.
pub(super) fn noncharacters(text: &str) -> impl Iterator<Item = usize> {
    let bytes = text.as_bytes();
    memchr::memchr_iter(0xEF, bytes).filter(|&at| matches!(bytes[at + 1..], [0xBF, 0xBE | 0xBF, ..]))
}

/// The error for the byte that ends a [`legal_prefix`].
pub(super) fn bad_byte(byte: u8, encoding: &str) -> Error {
    if byte < b' ' { illegal_character(byte.into()) } else { crate::codec::input::undecodable(encoding) }
}

/// The character that a reference in text stands for.
pub(super) fn resolve(reference: &BytesRef<'_>) -> Result<char> {
    match reference.resolve_char_ref().map_err(describe)? {
        Some(c) if is_xml_char(c) => Ok(c),
        Some(c) => Err(illegal_character(c)),
        None => {
            let replacement = resolve_xml_entity(reference).and_then(|text| text.chars().next());
            replacement.ok_or_else(|| unknown_entity(reference))
        }
    }
}

/// Resolves the references in an attribute's value, and turns line ends and tabs into spaces (XML 1.0, 3.3.3).
pub(super) fn normalized(raw: &str) -> Result<Cow<'_, str>> {
    if raw.contains('<') {
        return Err(Error::syntax("an attribute's value holds `<`: write it as `&lt;`, or close the quote"));
    }

    let attribute = Attribute { key: QName(""), value: raw.into() };
    let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(describe)?;

    // Those that stand there as themselves are noticed with the rest of the text.
    let illegal = || value.chars().filter(|&c| !is_xml_char(c));
    match illegal().min() {
        Some(c) if illegal().count() > noncharacters(raw).count() => Err(illegal_character(c)),
        _ => Ok(value),
    }
}

fn unknown_entity(name: &str) -> Error {
    let reference = quoted(&format!("&{name};"));
    Error::syntax(format!("{reference} is not one of XML's five entities, and no others are expanded"))
}

fn illegal_character(c: char) -> Error {
    Error::syntax(format!("XML 1.0 does not allow the character U+{:04X}", u32::from(c)))
}

/// Whether quick-xml only ran out of text inside a token.
pub(super) fn is_cut_short(error: &quick_xml::Error) -> bool {
    matches!(error, quick_xml::Error::Syntax(kind) if *kind != SyntaxError::InvalidBangMarkup)
}

pub(super) fn describe(error: quick_xml::Error) -> Error {
    use quick_xml::Error::{Escape, IllFormed, Syntax};
    match error {
        Escape(EscapeError::UnrecognizedEntity(_, name)) => unknown_entity(&name),
        Escape(EscapeError::UnterminatedEntity(_)) | IllFormed(IllFormedError::UnclosedReference) => {
            Error::syntax("`&` starts no reference; write it as `&amp;`")
        }
        Syntax(SyntaxError::InvalidBangMarkup) => {
            Error::syntax("`<!` starts no comment, CDATA section or DOCTYPE")
        }
        Syntax(cause) => Error::syntax(format!("the file is cut short: {cause}")),
        other => Error::syntax(other.to_string()),
    }
}
