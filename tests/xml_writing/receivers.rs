//! Forms that the XSD leaves open, and that other programs depend on.

use crate::support::*;
use ifcxml::{Format, Model, Release, WriteOptions};

fn unindented(model: &Model, nested: bool) -> String {
    let text = WriteOptions::new().format(Format::Xml).nested(nested).write_string(model).unwrap();
    text.lines().map(str::trim).collect()
}

#[test]
fn an_inverses_own_element_names_its_type() {
    let data = r#"{"id":"w","type":"IfcWall"},{"id":"o","type":"IfcOpeningElement"},
        {"id":"v","type":"IfcRelVoidsElement","RelatingBuildingElement":{"ref":"w"}},
        {"id":"p","type":"IfcRelProjectsElement","RelatingElement":{"ref":"w"}},
        {"id":"f","type":"IfcRelFillsElement","RelatingOpeningElement":{"ref":"o"}},
        {"id":"t","type":"IfcRelDefinesByType","RelatedObjects":[{"ref":"w"}]},
        {"id":"c","type":"IfcCircle"},{"id":"s","type":"IfcStyledItem","Item":{"ref":"c"}}"#;
    for schema in ["IFC4_ADD2", "IFC4X3_ADD2"] {
        let model = json_model(schema, data);
        for (nested, link) in [(false, "ref"), (true, "id")] {
            let text = unindented(&model, nested);
            for (inverse, entity, id) in [
                ("HasOpenings", "IfcRelVoidsElement", "v"),
                ("HasProjections", "IfcRelProjectsElement", "p"),
                ("HasFillings", "IfcRelFillsElement", "f"),
                ("IsTypedBy", "IfcRelDefinesByType", "t"),
                ("StyledByItem", "IfcStyledItem", "s"),
            ] {
                assert!(text.contains(&format!(r#"<{inverse} xsi:type="{entity}" {link}="{id}""#)), "{text}");
            }
        }
    }
}

#[test]
fn each_item_of_a_row_has_its_position_beside_the_array_size() {
    let model =
        json_model("IFC4_ADD2", r#"{"type":"IfcStructuralLoadConfiguration","Locations":[[1,2],[3,4]]}"#);
    let items = [("0 0", 1), ("0 1", 2), ("1 0", 3), ("1 1", 4)].map(|(pos, value)| {
        format!(r#"<IfcLengthMeasure-wrapper pos="{pos}">{value}.0</IfcLengthMeasure-wrapper>"#)
    });
    let expected = format!(r#"<Locations ifc:arraySize="2 2">{}</Locations>"#, items.concat());
    assert!(unindented(&model, false).contains(&expected));
    assert_same(&model, &through(&model, Format::Xml));
}

#[test]
fn empty_text_is_an_empty_element() {
    let data = r#"{"type":"IfcPropertySingleValue","Name":"","NominalValue":{"type":"IfcLabel","value":""}}"#;
    for (schema, expected) in [
        ("IFC2X3", "<Name/><NominalValue><IfcLabel/></NominalValue>"),
        ("IFC4_ADD2", "<NominalValue><IfcLabel-wrapper/></NominalValue>"),
    ] {
        let model = json_model(schema, data);
        assert!(unindented(&model, false).contains(expected));
        assert_same(&model, &through(&model, Format::Xml));
    }
}

#[test]
fn an_absent_header_field_is_an_empty_element_with_the_mark_outside() {
    let mut model = Model::new(Release::Ifc2x3);
    model.header_mut().time_stamp = Some("2026-01-02T03:04:05".into());
    model.header_mut().organization = Some(String::new());

    let text = unindented(&model, false);
    assert!(text.contains("</ex:time_stamp><?ifcxml absent?><ex:author/><ex:organization/>"), "{text}");
    assert_same(&model, &through(&model, Format::Xml));

    let released = text.replace("<?ifcxml absent?><ex:author/>", "<ex:author><?ifcxml absent?></ex:author>");
    assert_same(&model, &ifcxml::from_str(&released).unwrap());
}

#[test]
fn tc1_can_go_under_the_namespace_of_add2() {
    let model = json_model("IFC4_ADD2_TC1", r#"{"type":"IfcWall","Name":"South"}"#);
    let mut out = Vec::new();
    let options = WriteOptions::new().format(Format::Xml).namespace(Release::Ifc4Add2.namespace());
    assert_eq!(codes(&options.write(&mut out, &model).unwrap()), [""; 0]);
    let again = ifcxml::from_slice(&out).unwrap();
    assert_eq!((again.release(), canonical(&again)), (Release::Ifc4Add2, canonical(&model)));
}
