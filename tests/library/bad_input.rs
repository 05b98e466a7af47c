//! Broken and hostile input gets an error with a position, and never a partial model.

use crate::support::*;
use ifcxml::{Code, Format, Limits, ReadOptions, Release};

#[test]
fn ill_formed_xml_is_refused_with_its_place() {
    for (body, message) in [
        ("<IfcWall></IfcSlab>", "the end tag `IfcSlab` does not close `IfcWall` at line 2, column 10"),
        ("<IfcWall Name='a' Name='b'/>", "the attribute `Name` is given twice at line 2, column 19"),
        ("<IfcWall Name=a/>", "the attribute `Name` needs `=` and a value in quotes at line 2, column 10"),
        ("<IfcWall Name='a'Tag='b'/>", "expected a space here at line 2, column 18"),
        (
            "<IfcWall Name='a<b'/>",
            "an attribute's value holds `<`: write it as `&lt;`, or close the quote at line 2, column 10",
        ),
        ("<IfcWall Name='R&D'/>", "`&` starts no reference; write it as `&amp;` at line 2, column 10"),
        (
            "<a>&nbsp;</a>",
            "`&nbsp;` is not one of XML's five entities, and no others are expanded at line 2, column 4",
        ),
        ("<a>&#1;</a>", "XML 1.0 does not allow the character U+0001 at line 2, column 4"),
        ("<a>é\u{1b}</a>", "XML 1.0 does not allow the character U+001B at line 2, column 5"),
        ("<1a/>", "`1a` is not an XML name at line 2, column 1"),
        ("<a>]]></a>", "text may not hold `]]>`; write it as `]]&gt;` at line 2, column 4"),
        ("</ifcXML><ifcXML>", "`ifcXML` follows the root element at line 2, column 10"),
        (
            "</ifcXML>x<!--",
            "the file is cut short: comment not closed: `-->` not found before end of input at line 2, column 11",
        ),
    ] {
        assert_eq!(error_of(&attribute_layout(Release::Ifc4, body)), (Code::Syntax, message.into()));
    }
}

#[test]
fn look_alikes_are_named() {
    for (text, message) in
        [("", "empty"), ("<ifc/>", "IfcConvert"), ("<html/>", "`html`"), ("%PDF-1.7", "`%PDF-1.7`")]
    {
        let found = error_of(text);
        assert!(found.0 == Code::UnknownFormat && found.1.contains(message), "{found:?}");
    }
}

#[test]
fn every_truncation_is_an_error() {
    let model =
        ifc4("<header><name>é</name></header><IfcWall Name='a&amp;ü'/><IfcEdge><EdgeStart/></IfcEdge>");
    let written =
        [Format::Xml, Format::Json, Format::JsonLines, Format::Step].map(|format| write(&model, format).0);
    for text in written.iter().map(String::as_str).chain([ODDITIES]).map(str::trim_end) {
        // In STEP, the end of the data section shows that nothing is cut off.
        let whole_len = text.rfind("ENDSEC").map_or(text.len(), |at| at + "ENDSEC".len());
        for len in 0..whole_len {
            let error = ifcxml::from_slice(&text.as_bytes()[..len])
                .expect_err(&text[..text.floor_char_boundary(len)]);
            assert!(error.position().is_some(), "{error}");
        }
    }
}

#[test]
fn entities_are_never_expanded_but_a_doctype_is_fine() {
    let doctype =
        r#"<!DOCTYPE ifcXML SYSTEM "missing.dtd" [<!ENTITY big "aaaa"><!ENTITY file SYSTEM "secret.txt">]>"#;
    let with = |name: &str| {
        format!(
            "{doctype}{}",
            attribute_layout(Release::Ifc4, &format!("<IfcWall><Name>{name}</Name></IfcWall>"))
        )
    };
    assert_eq!(instance(&ifcxml::from_str(&with("a")).unwrap(), "i1")["Name"], "a");
    assert!(
        ["&big;", "&file;"].iter().all(|name| error_of(&with(name)).1.contains("no others are expanded"))
    );
}

#[test]
fn deep_nesting_meets_a_named_limit() {
    let deep = |open: &str| open.repeat(100_000);
    for text in [
        format!("<ifcXML>{}", deep("<a>")),
        format!("<ifcXML><IfcLocalPlacement>{}", deep("<PlacementRelTo xsi:type='IfcLocalPlacement'>")),
        format!("<ifcXML><IfcWall><Name>{}", deep("<IfcLabel-wrapper>")),
        format!("<ifcXML><IfcWall><Name>{}", deep("<Seq-a>")),
        format!(r#"{{"schema":"IFC4","data":[{{"type":"IfcWall","Name":{}{}}}]}}"#, deep("["), deep("]")),
        format!(r#"{{"header":{}"#, deep("{\"a\":")),
        step_text("IFC4", &format!("#1=IFCWALL({}", deep("("))),
        step_text("IFC4", &format!("#1=IFCWALL({}", deep("A("))),
    ] {
        let found = error_of(&text);
        assert!(found.0 == Code::Limit && found.1.contains("nesting"), "{found:?}");
    }
}

#[test]
fn the_limits_can_be_adjusted() {
    let read = |text: &str, adjust: fn(&mut Limits)| {
        let mut limits = Limits::default();
        adjust(&mut limits);
        ReadOptions::new().limits(limits).read_str(text)
    };
    assert!(
        read(HOUSE, |limits| limits.max_depth = 5).unwrap_err().to_string().contains("max-depth, which is 5")
    );
    let chain = format!(
        "<ifcXML><IfcSubedge>{}{}</IfcSubedge></ifcXML>",
        "<ParentEdge xsi:type='IfcSubedge'>".repeat(20_000),
        "</ParentEdge>".repeat(20_000)
    );
    assert_eq!(read(&chain, |limits| limits.max_depth = 30_000).unwrap().len(), 20_001);
    let model = ifc4(&format!("<IfcWall Name='{}'/>", "x".repeat(500)));
    for format in [Format::Xml, Format::Json, Format::Step] {
        assert!(
            read(&write(&model, format).0, |limits| limits.max_value_size = 400)
                .unwrap_err()
                .to_string()
                .contains("max-value-size")
        );
    }
    let capped = read(ODDITIES, |limits| limits.max_warnings = 2).unwrap();
    assert_eq!(codes(capped.warnings()), ["letter-case", "unknown-attribute", "too-many-warnings"]);
}

#[test]
fn no_number_in_a_file_sizes_an_allocation() {
    let model = ifc4(
        "<IfcStructuralLoadConfiguration id='i4000000000000'><Locations arraySize='4000000000 4000000000'>
         <IfcLengthMeasure-wrapper pos='4000000000'>1</IfcLengthMeasure-wrapper><IfcLengthMeasure-wrapper pos='7'>2</IfcLengthMeasure-wrapper>
         </Locations></IfcStructuralLoadConfiguration><IfcWall/>",
    );
    assert_eq!(instance(&model, "i4000000000000")["Locations"], serde_json::json!([[2.0, 1.0]]));
    assert_eq!(codes(model.warnings()), ["list-shape"]);
    let long_id = step("#12345678901234567890123=IFCVERTEX();#2=IFCEDGE(#12345678901234567890123,$);");
    assert_eq!(through(&long_id, Format::Step).by_id("i2").unwrap().follow("EdgeStart").unwrap().id(), "i3");
}
