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

#[test]
fn empty_text_in_an_aggregate_of_the_element_layout_has_an_end_tag() {
    let data = r#"{"type":"IfcPostalAddress","AddressLines":["","Mill Lane"]},
        {"type":"IfcPropertyListValue","Name":"n","ListValues":[{"type":"IfcText","value":""}]},
        {"type":"IfcDocumentInformation","DocumentId":"d","Name":""}"#;
    let model = json_model("IFC2X3", data);

    for nested in [false, true] {
        let text = unindented(&model, nested);
        assert!(text.contains(r#"<IfcLabel pos="0"></IfcLabel><IfcLabel pos="1">Mill Lane<"#), "{text}");
        assert!(text.contains(r#"<IfcText pos="0"></IfcText>"#), "{text}");
        assert!(text.contains("<Name/>"), "{text}");
    }
    assert_same(&model, &through(&model, Format::Xml));
}

#[test]
fn an_unknown_logical_of_the_element_layout_is_a_cdata_section() {
    let data = r#"{"type":"IfcCompositeCurve","SelfIntersect":"UNKNOWN"},
        {"type":"IfcPropertySingleValue","Name":"n","NominalValue":{"type":"IfcLogical","value":"UNKNOWN"}}"#;
    let model = json_model("IFC2X3", data);

    let text = unindented(&model, false);
    assert!(text.contains("<SelfIntersect><![CDATA[unknown]]></SelfIntersect>"), "{text}");
    assert!(text.contains("<IfcLogical><![CDATA[unknown]]></IfcLogical>"), "{text}");
    assert_same(&model, &through(&model, Format::Xml));
    assert!(unindented(&json_model("IFC4_ADD2", data), false).contains(r#"SelfIntersect="unknown""#));
}

fn step_model(release: Release, data: &str) -> Model {
    ifcxml::ReadOptions::new().release(release).read(step_text("IFC4", data).as_bytes()).unwrap()
}

#[test]
fn a_raster_code_names_its_type_where_the_xsd_has_one() {
    for (release, expected) in [
        (Release::Ifc4, "<RasterCode>A1B2<"),
        (Release::Ifc4Add1, r#" RasterCode="A1B2""#),
        (Release::Ifc4Add2, r#"<RasterCode xsi:type="IfcBinary">A1B2<"#),
        (Release::Ifc4x3Add2, r#"<RasterCode xsi:type="IfcBinary">A1B2<"#),
    ] {
        let model = step_model(release, r#"#1=IFCBLOBTEXTURE(.T.,.T.,$,$,$,'PNG',"0A1B2");"#);
        let text = unindented(&model, false);
        assert!(text.contains(expected), "{text}");

        let again = through(&model, Format::Xml);
        assert_eq!(again.warnings(), []);
        assert_same(&model, &again);
    }
}

#[test]
fn a_whole_priority_of_the_2013_edition_has_no_fraction() {
    for (priority, expected) in [("0.", "0"), ("1.", "1"), ("0.5", "0.5"), ("-0.", "-0.0")] {
        let model = step_model(Release::Ifc4, &format!("#1=IFCMATERIALLAYER($,1.,$,$,$,$,{priority});"));
        let text = unindented(&model, false);
        assert!(text.contains(&format!(r#"LayerThickness="1.0" Priority="{expected}""#)), "{text}");
        assert_same(&model, &through(&model, Format::Xml));
    }
}

#[test]
fn a_blank_header_field_is_absent_for_others_and_kept_by_its_mark() {
    for (release, absent) in [(Release::Ifc2x3, "<?ifcxml absent?><ex:author/>"), (Release::Ifc4Add2, "")] {
        let mut model = Model::new(release);
        model.header_mut().time_stamp = Some("2026-01-02T03:04:05".into());
        model.header_mut().author = Some(" \n".into());

        let text = unindented(&model, false);
        assert!(text.contains(&format!("<?ifcxml blank author 20 A?>{absent}")), "{text}");
        assert!(!text.contains("author>"), "{text}");
        assert_eq!(through(&model, Format::Xml).header(), model.header());
    }
}

#[test]
fn a_step_header_list_of_empty_strings_is_absent() {
    let text =
        "ISO-10303-21;HEADER;FILE_DESCRIPTION(('','',''),'2;1');FILE_NAME('','',('','Ada'),('',''),'','','');
        FILE_SCHEMA(('IFC4'));ENDSEC;DATA;ENDSEC;END-ISO-10303-21;";
    let model = ifcxml::from_str(text).unwrap();
    let header = model.header();
    assert_eq!((header.documentation.as_deref(), header.organization.as_deref()), (None, None));
    assert_eq!(header.author.as_deref(), Some("\nAda"));
}
