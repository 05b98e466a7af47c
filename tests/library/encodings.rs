//! The same document as people save it.

use crate::support::*;
use ifcxml::{Code, Format, ReadOptions};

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

/// One material in each format, with a name in these bytes.
fn materials(name: &[u8]) -> [Vec<u8>; 3] {
    let documents = [
        "<?xml version='1.0' encoding='UTF-8'?>".to_owned()
            + &attribute_layout(ifcxml::Release::Ifc4Add2, "<IfcMaterial id='i1' Name='NAME'/>"),
        step_text("IFC4", "#1=IFCMATERIAL('NAME',$,$);"),
        "{\"schema\":\"IFC4\",\"data\":[\n{\"type\":\"IfcMaterial\",\"Name\":\"NAME\"}]}".to_owned(),
    ];
    documents.map(|text| {
        let (before, after) = text.split_once("NAME").unwrap();
        [before.as_bytes(), name, after.as_bytes()].concat()
    })
}

#[test]
fn a_named_code_page_is_followed_in_every_format() {
    for (label, bytes, name) in [
        ("gbk", &b"\xD7\xA9\xC7\xBD"[..], "砖墙"),
        ("CP936", b"\xD7\xA9\xC7\xBD", "砖墙"),
        // Its second byte is a backslash.
        ("Shift_JIS", b"\x95\x5C", "表"),
        ("1251", b"\xC4\xF3\xE1", "Дуб"),
        ("latin-1", b"T\xFCr", "Tür"),
    ] {
        for document in materials(bytes) {
            let model = ReadOptions::new().encoding(label).read(&document[..]).unwrap();
            assert_eq!((instance(&model, "i1")["Name"].as_str(), model.warnings()), (Some(name), &[][..]));
        }
    }
}

#[test]
fn what_is_said_about_encoding_names_the_option() {
    for document in materials(b"T\xFCr") {
        let said = match ifcxml::from_slice(&document) {
            Ok(model) => model.warnings()[0].clone(),
            Err(error) => error.diagnostic().clone(),
        };
        assert!(said.code == Code::Encoding && said.message.contains("--encoding"), "{said}");

        let error = ReadOptions::new().encoding("utf-8").read(&document[..]).unwrap_err();
        assert_eq!((error.code(), error.position().unwrap().line), (Code::Encoding, 2));
    }
    let error = ReadOptions::new().encoding("klingon").read(HOUSE.as_bytes()).unwrap_err();
    assert!(error.code() == Code::InvalidArgument && error.to_string().contains("`klingon`"), "{error}");
}

#[test]
fn a_named_encoding_outranks_a_declaration_but_not_utf16() {
    let expected = ifcxml::from_str(ELEMENT_LAYOUT).unwrap();
    for label in ["windows-1252", "EBCDIC"] {
        let declared = ELEMENT_LAYOUT.replace("UTF-8", label);
        assert_same(&expected, &ReadOptions::new().encoding("utf-8").read(declared.as_bytes()).unwrap());
    }

    let marked_in_vain = [&b"\xEF\xBB\xBF"[..], &latin1(ELEMENT_LAYOUT)].concat();
    for bytes in [utf16(ELEMENT_LAYOUT, u16::to_le_bytes), marked_in_vain] {
        let model = ReadOptions::new().encoding("latin1").read(&bytes[..]).unwrap();
        assert_same(&expected, &model);
        assert_eq!(codes(model.warnings()), ["encoding"]);
    }
}

#[test]
fn a_kept_source_is_saved_in_its_own_encoding() {
    let document = |label: &str, name: &str| {
        let body = format!("<!-- Größe -->\r\n<IfcMaterial id='i1' Name='{name}'/>");
        format!(
            "<?xml version='1.0' encoding='{label}'?>{}",
            attribute_layout(ifcxml::Release::Ifc4Add2, &body)
        )
    };
    type Encode = fn(&str) -> Vec<u8>;
    let cases: [(&str, Encode, &str); 4] = [
        ("UTF-8", |text| format!("\u{feff}{text}").into(), "Tür € 壁"),
        ("UTF-16", |text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes), "Tür € 壁"),
        ("ISO-8859-1", latin1, "Tür &#8364; &#22721;"),
        ("windows-1252", latin1, "Tür \u{80} &#22721;"),
    ];
    for (label, encode, spelled) in cases {
        let bytes = encode(&document(label, "Oak"));
        let mut model = ReadOptions::new().keep_source(true).read(&bytes[..]).unwrap();
        let saved = |model: &ifcxml::Model| {
            let mut bytes = Vec::new();
            ifcxml::to_writer(&mut bytes, model, Format::Xml).unwrap();
            bytes
        };
        assert_eq!(saved(&model), bytes, "{label}");

        model.set(model.by_id("i1").unwrap().handle(), "Name", "Tür € 壁").unwrap();
        assert_eq!(saved(&model), encode(&document(label, spelled)), "{label}");
    }
}
