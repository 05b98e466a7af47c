//! One instance as the root element, and ifcXML inside a caller's document.

use crate::support::{generate::every_entity, *};
use ifcxml::{Code, Format, Instance, Model, Release, WriteOptions};

fn fragment(root: Instance<'_>) -> String {
    let mut out = Vec::new();
    WriteOptions::new().write_fragment(&mut out, root).unwrap();
    String::from_utf8(out).unwrap()
}

/// Without indentation and namespace declarations.
fn bare_fragment(model: &Model, id: &str) -> String {
    let text: String = fragment(model.by_id(id).unwrap()).lines().map(str::trim).collect();
    let start = text.find(" xmlns").unwrap();
    let end = text.find(XSI).unwrap() + XSI.len();
    format!("{}{}", &text[..start], &text[end..])
}

fn type_names(model: &Model) -> Vec<&str> {
    model.instances().map(Instance::type_name).collect()
}

#[test]
fn only_given_and_shared_ids_are_written() {
    for (schema, ends, expected) in [
        (
            "IFC4_ADD2",
            r#""EdgeStart":{"type":"IfcVertex"},"EdgeEnd":null"#,
            r#"<EdgeStart xsi:type="IfcVertex"/><EdgeEnd xsi:nil="true"/>"#,
        ),
        (
            "IFC4X3_ADD2",
            r#""EdgeStart":{"id":"v","type":"IfcVertexPoint"},"EdgeEnd":{"ref":"v"}"#,
            r#"<EdgeStart xsi:type="IfcVertexPoint" id="v"/><EdgeEnd xsi:type="IfcVertexPoint" ref="v" xsi:nil="true"/>"#,
        ),
        (
            "IFC2X3",
            r#""EdgeStart":{"type":"IfcVertex"},"EdgeEnd":{"id":"i7","type":"IfcVertex"}"#,
            r#"<EdgeStart><IfcVertex/></EdgeStart><EdgeEnd><IfcVertex id="i7"/></EdgeEnd>"#,
        ),
    ] {
        let model =
            json_model(schema, &format!(r#"{{"type":"IfcWall"}},{{"id":"e","type":"IfcEdge",{ends}}}"#));
        assert_eq!(bare_fragment(&model, "e"), format!(r#"<IfcEdge id="e">{expected}</IfcEdge>"#));
    }
}

#[test]
fn a_cycle_leads_back_to_the_root_by_its_id() {
    let mut model = Model::new(Release::Ifc4Add2);
    let root = model.add("IfcLocalPlacement", []).unwrap();
    let base = model.add("IfcLocalPlacement", [("PlacementRelTo", root.into())]).unwrap();
    model.set(root, "PlacementRelTo", base).unwrap();
    assert_eq!(
        bare_fragment(&model, "i1"),
        r#"<IfcLocalPlacement id="i1"><PlacementRelTo xsi:type="IfcLocalPlacement">"#.to_owned()
            + r#"<PlacementRelTo xsi:type="IfcLocalPlacement" ref="i1" xsi:nil="true"/>"#
            + "</PlacementRelTo></IfcLocalPlacement>"
    );
}

#[test]
fn inverses_bring_their_relationships_but_no_other_owner() {
    let model = json_model(
        "IFC4_ADD2",
        r#"{"id":"w","type":"IfcWall"},{"id":"other","type":"IfcSlab"},
        {"id":"r","type":"IfcRelDefinesByProperties","RelatedObjects":[{"ref":"other"},{"ref":"w"}],
         "RelatingPropertyDefinition":{"type":"IfcPropertySet"}}"#,
    );
    let wall = ifcxml::from_str(&fragment(model.by_id("w").unwrap())).unwrap();
    assert_eq!(type_names(&wall), ["IfcWall", "IfcRelDefinesByProperties", "IfcPropertySet"]);

    let text = fragment(model.by_id("r").unwrap());
    let relationship = ifcxml::from_str(&text).unwrap();
    assert!(text.starts_with("<ifcXML "));
    assert_eq!(
        type_names(&relationship),
        ["IfcRelDefinesByProperties", "IfcPropertySet", "IfcSlab", "IfcWall"]
    );
    assert_eq!(relationship.by_id("r").unwrap().follow_all("RelatedObjects").count(), 2);
}

#[test]
fn a_chain_too_deep_for_one_element_goes_on_beside_it() {
    let mut model = Model::new(Release::Ifc4Add2);
    let mut last = model.add("IfcLocalPlacement", []).unwrap();
    for _ in 0..500 {
        last = model.add("IfcLocalPlacement", [("PlacementRelTo", last.into())]).unwrap();
    }
    let again = ifcxml::from_str(&fragment(model.instance(last).unwrap())).unwrap();
    let chain =
        std::iter::successors(again.instances().next(), |placement| placement.follow("PlacementRelTo"));
    assert_eq!((chain.count(), again.len()), (501, 501));
}

#[test]
fn any_entity_can_be_the_root() {
    for release in [Release::Ifc2x3, Release::Ifc4x3Add2] {
        let mut model = every_entity(release);
        let handles: Vec<_> = model.instances().map(Instance::handle).collect();
        for &handle in &handles {
            model.set_id(handle, &format!("n{}", model.instance(handle).unwrap().id())).unwrap();
        }
        for root in model.instances().step_by(11) {
            let again = ifcxml::from_str(&fragment(root)).unwrap();
            assert_eq!((again.release(), codes(again.warnings())), (release, vec![]));
            assert_eq!(
                serde_json::to_value(again.instances().next()).unwrap(),
                serde_json::to_value(root).unwrap()
            );
        }
    }
}

#[test]
fn a_fragment_is_refused_before_its_first_byte() {
    let model = json_model("IFC4_ADD2", r#"{"id":"w","type":"IfcWall","Name":null}"#);
    for (options, code) in [
        (WriteOptions::new().strict(true), Code::Strict),
        (WriteOptions::new().format(Format::Step), Code::InvalidArgument),
    ] {
        let mut out = Vec::new();
        let error = options.write_fragment(&mut out, model.by_id("w").unwrap()).unwrap_err();
        assert_eq!((error.code(), out.len()), (code, 0));
    }
}

#[test]
fn embedded_output_lacks_only_the_declaration() {
    for (text, nested) in [(HOUSE, false), (HOUSE, true), (ELEMENT_LAYOUT, false)] {
        let model = ifcxml::from_str(text).unwrap();
        let options = WriteOptions::new().format(Format::Xml).nested(nested);
        let whole = options.write_string(&model).unwrap();
        let embedded = options.embedded(true).write_string(&model).unwrap();
        assert_eq!(whole.split_once("?>\n").unwrap().1, embedded);
    }
}

#[test]
fn what_the_xsd_has_no_inverse_for_is_left_out_with_a_warning() {
    for (release, left_out) in [(Release::Ifc4Add2, 0), (Release::Ifc2x3, 1)] {
        let mut model = Model::new(release);
        let wall = model.add("IfcWall", [("GlobalId", "0000000000000000000001".into())]).unwrap();
        ifcxml::elements::set_property(&mut model, wall, "Data", "FireRating", "REI 90").unwrap();

        let written = |model: &Model| {
            let mut xml = Vec::new();
            let warnings =
                WriteOptions::new().write_fragment(&mut xml, model.instance(wall).unwrap()).unwrap();
            let losses = warnings.iter().filter(|warning| warning.code == Code::NotRepresentable).count();
            (String::from_utf8(xml).unwrap().contains("REI 90"), losses)
        };
        assert_eq!(written(&model), (left_out == 0, left_out));

        let brick = model.add("IfcMaterial", [("Name", "Brick".into())]).unwrap();
        let values = [("RelatedObjects", [wall].into()), ("RelatingMaterial", brick.into())];
        model.add("IfcRelAssociatesMaterial", values).unwrap();
        assert_eq!(written(&model).1, left_out + 1);
    }
}
