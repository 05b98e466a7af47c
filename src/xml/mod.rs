//! ifcXML, in both layouts.

mod blank_field;
mod escaped_names;
mod namespaces;
mod read;
mod write;

use namespaces::is_foreign;
pub(crate) use read::{Document, read, read_document};
pub(crate) use write::*;

/// A processing instruction that marks a header field as absent, where the XSD requires its element.
const ABSENT_FIELD: &str = "ifcxml absent";
/// The XML attributes that describe the element around the instances.
const CONTAINER_ATTRIBUTES: [&str; 6] =
    ["express", "configuration", "schemaLocation", "schema", "edo", "description"];
const NIL_KEY: &str = "xsi:nil";
const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";

/// Whether XML 1.0 can hold this character.
fn is_xml_char(c: char) -> bool {
    matches!(c, '\t' | '\n' | '\r' | ' '..='\u{fffd}' | '\u{10000}'..)
}

fn is_name_start(c: char) -> bool {
    matches!(c, 'A'..='Z' | 'a'..='z' | '_' | '\u{c0}'..='\u{d6}' | '\u{d8}'..='\u{f6}' | '\u{f8}'..='\u{2ff}'
        | '\u{370}'..='\u{37d}' | '\u{37f}'..='\u{1fff}' | '\u{200c}' | '\u{200d}' | '\u{2070}'..='\u{218f}'
        | '\u{2c00}'..='\u{2fef}' | '\u{3001}'..='\u{d7ff}' | '\u{f900}'..='\u{fdcf}' | '\u{fdf0}'..='\u{fffd}'
        | '\u{10000}'..='\u{effff}')
}

fn is_name_char(c: char) -> bool {
    is_name_start(c)
        || matches!(c, '0'..='9' | '-' | '.' | '\u{b7}' | '\u{300}'..='\u{36f}' | '\u{203f}' | '\u{2040}')
}

/// Whether `text` is an XML name without a colon, as local names and ids must be.
fn is_name(text: &str) -> bool {
    text.starts_with(is_name_start) && text.chars().all(is_name_char)
}

fn is_header(name: &str) -> bool {
    ["header", "iso_10303_28_header"].iter().any(|header| name.eq_ignore_ascii_case(header))
}

/// Whether a name that the release lacks is likely an entity's.
#[inline]
fn looks_like_entity(name: &str) -> bool {
    name.get(..3).is_some_and(|start| start.eq_ignore_ascii_case("ifc")) && !name.contains('-')
}

/// Whether an element that the schema lacks may have this attribute and still be a mere reference.
fn belongs_to_reference(key: &str) -> bool {
    matches!(key, "ref" | "href" | "pos" | "xsi:type" | NIL_KEY)
}
