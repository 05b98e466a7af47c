//! The same document as people save it.

use crate::support::*;
use ifcxml::{Code, Format};

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|c| u8::try_from(c).unwrap()).collect()
}

#[test]
fn every_format_reads_in_utf8_and_utf16_with_any_line_ends() {
    let model = ifcxml::from_str(ELEMENT_LAYOUT).unwrap();
    for format in [Format::Xml, Format::Json, Format::JsonLines, Format::Step] {
        let (text, expected) = (write(&model, format).0, through(&model, format));
        let marked = format!("\u{feff}{text}");
        let variants = [
            marked.clone().into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(&text, u16::to_le_bytes),
            utf16(&text, u16::to_be_bytes),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            format!("\n \n{text}\n\n").into(),
        ];
        variants.iter().for_each(|bytes| assert_same(&expected, &ifcxml::from_slice(bytes).unwrap()));
    }
}

#[test]
fn a_declared_code_page_is_followed() {
    let expected = ifcxml::from_str(ELEMENT_LAYOUT).unwrap();
    for label in ["ISO-8859-1", "windows-1252", "latin-1", "iso-8859-15"] {
        let declared = ELEMENT_LAYOUT.replace("UTF-8", label);
        assert_same(&expected, &ifcxml::from_slice(&latin1(&declared)).unwrap());
        assert_same(&expected, &ifcxml::from_str(&declared).unwrap());
    }
    let japanese = ifcxml::from_slice(
        b"<?xml version='1.0' encoding='Shift_JIS'?><ifcXML><IfcWall Name='\x95\xC7'/></ifcXML>",
    )
    .unwrap();
    assert_eq!(instance(&japanese, "i1")["Name"], "壁");
}

#[test]
fn a_false_declaration_is_named() {
    let error = ifcxml::from_slice(&latin1(ELEMENT_LAYOUT)).unwrap_err();
    assert_eq!((error.code(), error.position().unwrap().to_string()), (Code::Encoding, "7:23".into()));
    for label in ["utf-16", "windows-1252"] {
        assert_eq!(
            codes(ifcxml::from_slice(ELEMENT_LAYOUT.replace("UTF-8", label).as_bytes()).unwrap().warnings()),
            ["encoding"]
        );
    }
    let mut broken = utf16("\u{feff}<ifcXML>\n<a>", u16::to_le_bytes);
    broken.extend([0x00, 0xD8, b'<', 0]);
    let error = ifcxml::from_slice(&broken).unwrap_err();
    assert!(error.to_string().contains("UTF-16LE") && error.position().unwrap().line == 2, "{error}");
    assert_eq!(
        ifcxml::from_slice(b"<?xml version='1.0' encoding='EBCDIC'?><ifcXML/>").unwrap_err().code(),
        Code::Encoding
    );
}
