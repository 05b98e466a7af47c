//! Nothing on an XML element is dropped in silence.

use crate::support::*;
use ifcxml::{Format, Position};
use serde_json::json;

#[test]
fn markup_that_is_of_no_use_is_kept_and_written_back() {
    let link = "https://example.org/oak";
    for (body, expected) in [
        (
            format!("<IfcMaterialLayer id='x'><Material ref='m' href='{link}' xsi:nil='true'/></IfcMaterialLayer>"),
            json!({"Material.href": link}),
        ),
        (
            format!("<IfcMaterialLayer id='x'><Material ref='m' href='{link}'></Material></IfcMaterialLayer>"),
            json!({"Material.href": link}),
        ),
        (
            format!("<IfcMaterialList id='x'><Materials><IfcMaterial href='{link}' ref='m'/></Materials></IfcMaterialList>"),
            json!({"Materials.href": link}),
        ),
        (
            "<IfcMaterialList id='x'><Materials><IfcMaterial ref='m' pos='last'/></Materials></IfcMaterialList>".into(),
            json!({"Materials.pos": "last"}),
        ),
        ("<IfcWall id='x' arraySize='2' cType='list'/>".into(), json!({"arraySize": "2", "cType": "list"})),
        ("<IfcWall id='x' xsi:nil='maybe'/>".into(), json!({"xsi:nil": "maybe"})),
        ("<IfcWall id='x' ex:id='y' xmlns:ex='urn:iso10303-28:ex'/>".into(), json!({"id": "y"})),
        (
            "<IfcWall id='x'><Name pos='1' extraBits='2' itemType='t' arraySize='3'>W</Name></IfcWall>".into(),
            json!({"Name.pos": "1", "Name.extraBits": "2", "Name.itemType": "t", "Name.arraySize": "3"}),
        ),
        ("<IfcWall id='x'><Name xsi:type='IfcText'>W</Name></IfcWall>".into(), json!({"xsi:Name.type": "IfcText"})),
        (
            "<IfcDirection id='x'><DirectionRatios cType='ring' arraySize='two'>0 1</DirectionRatios></IfcDirection>".into(),
            json!({"DirectionRatios.cType": "ring", "DirectionRatios.arraySize": "two"}),
        ),
        (
            format!("<IfcWall id='x'><Source ref='m' href='{link}'/></IfcWall>"),
            json!({"Source": [{"ref": "m", "href": link}]}),
        ),
    ] {
        let model = ifc4(&format!("{body}<IfcMaterial id='m'/>"));
        assert_eq!(instance(&model, "x")["extra"], expected, "{body}");
        assert!(model.warnings().iter().all(|warning| warning.code.as_str() == "unknown-attribute"), "{body}");
        assert_eq!((model.len(), model.warnings().len()), (2, expected.as_object().unwrap().len()), "{body}");
        assert_same(&model, &through(&model, Format::Xml));
    }
}

#[test]
fn a_reference_with_a_link_beside_it_is_still_a_reference() {
    let model = ifc4(
        "<IfcMaterialLayer id='x'><Material ref='m' href='oak.xml'/></IfcMaterialLayer><IfcMaterial id='m'/>",
    );
    assert_eq!(instance(&model, "x")["Material"], json!({"ref": "m"}));
}

#[test]
fn markup_that_repeats_what_is_known_passes() {
    for body in [
        "<IfcMaterialLayer><Material ref='m' href='#m'/></IfcMaterialLayer><IfcMaterial id='m'/>",
        "<IfcWall xsi:nil='false'><Name xsi:type='IfcLabel'>W</Name></IfcWall>",
        "<IfcProduct xsi:type='IfcWall'/>",
        "<IfcDirection><DirectionRatios cType='list' itemType='double' arraySize='2'>0 1</DirectionRatios></IfcDirection>",
        "<IfcCircle><Radius><IfcLengthMeasure>1</IfcLengthMeasure></Radius></IfcCircle>",
    ] {
        assert_eq!(ifc4(body).warnings(), [], "{body}");
    }
}

#[test]
fn markup_that_the_content_contradicts_is_warned_of() {
    let point = |attributes: &str, items: &[&str]| {
        let items = items
            .iter()
            .enumerate()
            .map(|(value, pos)| format!("<IfcLengthMeasure {pos}>{value}</IfcLengthMeasure>"));
        let items: String = items.collect();
        format!(
            "<IfcCartesianPoint id='x'><Coordinates {attributes}>{items}</Coordinates></IfcCartesianPoint>"
        )
    };
    for (body, code, key, expected) in [
        (point("", &["pos='2'", "pos='0'", ""]), "list-shape", "Coordinates", json!([0.0, 1.0, 2.0])),
        (point("", &["", "pos='0'"]), "list-shape", "Coordinates", json!([0.0, 1.0])),
        (point("arraySize='3'", &["", ""]), "list-shape", "Coordinates", json!([0.0, 1.0])),
        (
            "<IfcCartesianPointList2D id='x'><CoordList arraySize='3 2'>0 1 2 3</CoordList></IfcCartesianPointList2D>".into(),
            "list-shape",
            "CoordList",
            json!([[0.0, 1.0], [2.0, 3.0]]),
        ),
        ("<IfcWall id='x' pos='4'/>".into(), "list-shape", "extra", json!(null)),
        ("<IfcWall id='x' xsi:type='IfcDoor'/>".into(), "misshapen-value", "type", json!("IfcDoor")),
        (
            "<IfcCircle id='x'><Radius><IfcAreaMeasure>1</IfcAreaMeasure></Radius></IfcCircle>".into(),
            "misshapen-value",
            "Radius",
            json!(1.0),
        ),
    ] {
        let model = ifc4(&body);
        assert_eq!((codes(model.warnings()), &instance(&model, "x")[key]), (vec![code], &expected), "{body}");
    }
}

#[test]
fn the_envelope_keeps_what_does_not_describe_it() {
    let text = format!(
        "<iso_10303_28 {XSI}><iso_10303_28_header><name href='a.ifc'>A</name><author xsi:nil='true'/></iso_10303_28_header>
        <express id='e' schema_name='IFC2X3'>SCHEMA IFC2X3;</express>
        <uos id='u1' description='first'/><uos id='u2' description='second'/></iso_10303_28>"
    );
    let model = ifcxml::from_str(&text).unwrap();

    let expected = json!({"name.href": "a.ifc", "#text": "SCHEMA IFC2X3;", "description": "second"});
    assert_eq!(serde_json::to_value(model.extra()).unwrap(), expected);
    assert_eq!((model.warnings().len(), &model.header().author), (3, &None));
}

#[test]
fn u_ffff_and_u_fffe_are_read_with_a_warning() {
    let model =
        ifc4("<IfcMaterial id='x' Name='&amp;\u{ffff}'><Description>\u{fffe}</Description></IfcMaterial>");
    let material = instance(&model, "x");
    assert_eq!((&material["Name"], &material["Description"]), (&json!("&\u{ffff}"), &json!("\u{fffe}")));

    let [warning] = model.warnings() else { panic!("{:?}", model.warnings()) };
    assert_eq!((warning.code.as_str(), warning.count), ("illegal-character", 2));
    assert_eq!(warning.position.map(|Position { line, column, .. }| (line, column)), Some((2, 32)));
}
