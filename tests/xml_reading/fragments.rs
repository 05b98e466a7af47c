//! Any entity's element may be the root.

use crate::support::*;
use ifcxml::{Code, Layout, ReadOptions, Release};
use serde_json::json;

#[test]
fn the_root_is_the_first_instance_in_either_layout() {
    for (release, layout, content) in [
        (
            Release::Ifc4x3Add2,
            Layout::Attribute,
            "<EdgeStart xsi:type='IfcVertex'/><EdgeEnd xsi:nil='true'/>",
        ),
        (Release::Ifc2x3, Layout::Element, "<EdgeStart><IfcVertex/></EdgeStart><EdgeEnd xsi:nil='true'/>"),
    ] {
        let text = format!("<IfcEdge xmlns='{}' {XSI}>{content}</IfcEdge>", release.namespace());
        let model = ifcxml::from_str(&text).unwrap();

        let edge = json!({"id": "i1", "type": "IfcEdge", "EdgeStart": {"ref": "i2"}, "EdgeEnd": null});
        assert_eq!(json(&model)["data"], json!([edge, {"id": "i2", "type": "IfcVertex"}]));
        assert_eq!((model.release(), model.source().layout), (release, Some(layout)));
        assert_eq!(model.warnings(), []);
    }
}

#[test]
fn without_a_namespace_the_release_is_one_that_has_the_entity() {
    for (text, release) in [
        ("<IfcEdge><EdgeStart xsi:type='IfcVertex'/><EdgeEnd xsi:nil='true'/></IfcEdge>", Release::Ifc4Add2),
        ("<IfcEdge><EdgeStart><IfcVertex/></EdgeStart></IfcEdge>", Release::Ifc4Add2),
        ("<IfcRoad/>", Release::Ifc4x3Add2),
        ("<IfcMove/>", Release::Ifc2x3),
    ] {
        let model = ifcxml::from_str(text).unwrap();
        assert_eq!(model.release(), release);
        assert!(model.instances().all(|instance| instance.entity().is_some() && instance.extra().is_empty()));
        assert!(codes(model.warnings()).contains(&"nearest-release"));
    }

    let named = ReadOptions::new().release(Release::Ifc2x3).strict(true).read_str("<IfcVertex/>").unwrap();
    assert_eq!(named.release(), Release::Ifc2x3);
}

#[test]
fn the_root_may_name_its_entity_with_xsi_type() {
    for root in ["IfcEdge", "edge"] {
        let model = ifcxml::from_str(&format!("<{root} {XSI} xsi:type='IfcSubedge' id='e'/>")).unwrap();
        assert_eq!(instance(&model, "e")["type"], "IfcSubedge");
    }
}

#[test]
fn the_root_may_show_another_layout_than_its_release_has() {
    for (release, rest, layout) in [
        (Release::Ifc2x3, "Name='Oak'>", Layout::Attribute),
        (Release::Ifc4Add2, "xmlns:ex='urn:iso10303-28:ex'><Name>Oak</Name>", Layout::Element),
    ] {
        let text = format!("<IfcMaterial xmlns='{}' id='x' {rest}</IfcMaterial>", release.namespace());
        let model = ifcxml::from_str(&text).unwrap();
        assert_eq!((model.source().layout, &instance(&model, "x")["Name"]), (Some(layout), &json!("Oak")));
    }
}

#[test]
fn other_roots_are_refused() {
    assert_eq!(error_of("<IfcEgde/>").0, Code::UnknownFormat);
    assert_eq!(error_of("<IfcVertex/><IfcVertex/>").0, Code::Syntax);
}
