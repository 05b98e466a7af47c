//! Only IFC's own namespaces count as IFC's.

use crate::support::*;
use ifcxml::{Format, Release};
use serde_json::json;

#[test]
fn names_in_a_look_alike_namespace_go_to_the_extra() {
    for uri in [
        "https://identifier.buildingsmart.org/uri/x",
        "http://standards.buildingsmart.org/IDS",
        "http://example.org/ifc4/extensions",
        "urn:example:10303",
    ] {
        let model = ifc4(&format!(
            "<IfcMaterial xmlns:o='{uri}' o:id='4711' o:Name='Holz' id='x' Name='Wood'><o:Category>C</o:Category></IfcMaterial>"
        ));

        let key = |local: &str| format!("{{{uri}}}{local}");
        let extra = json!({key("id"): "4711", key("Name"): "Holz", key("Category"): ["C"]});
        assert_eq!(
            instance(&model, "x"),
            json!({"id": "x", "type": "IfcMaterial", "Name": "Wood", "extra": extra})
        );
        assert_eq!(codes(model.warnings()), ["unknown-attribute"; 3]);
        assert_same(&model, &through(&model, Format::Xml));
    }
}

#[test]
fn a_type_from_another_vocabulary_is_kept() {
    let model = ifc4("<IfcWall id='x' xmlns:o='urn:example' xsi:type='o:IfcWall'/>");
    assert_eq!(instance(&model, "x")["extra"], json!({"xsi:type": "o:IfcWall"}));
}

#[test]
fn a_foreign_namespace_names_no_release() {
    let model =
        ifcxml::from_str("<ifcXML xmlns:o='http://example.org/ifc2x3/extensions'><IfcWall/></ifcXML>")
            .unwrap();
    assert_eq!((model.release(), codes(model.warnings())), (Release::Ifc4Add2, vec!["nearest-release"]));
}

#[test]
fn the_instances_may_be_in_a_copy_of_the_schema() {
    let text = "<iso_10303_28 xmlns:c='http://example.org/IFC2x3'><uos>
        <c:IfcMaterial id='x'><c:Name>Oak</c:Name></c:IfcMaterial><c:IfcWall/></uos></iso_10303_28>";
    let model = ifcxml::from_str(text).unwrap();
    assert_eq!((model.len(), &instance(&model, "x")["Name"], model.warnings()), (2, &json!("Oak"), &[][..]));
}

#[test]
fn the_warning_about_the_release_shows_the_namespace_to_its_end() {
    let long =
        format!("https://standards.buildingsmart.org/IFC/RELEASE/IFC4/3/DEV/{}abc1234", "0".repeat(200));
    for (uri, expected) in [("urn:example:building", "`urn:example:building`"), (&long, "0abc1234`")] {
        let model = ifcxml::from_str(&format!("<ifcXML xmlns='{uri}'><IfcProject/></ifcXML>")).unwrap();
        let message = &model.warnings()[0].message;
        assert!(message.contains(expected) && message.len() < 200, "{message}");
    }
}
