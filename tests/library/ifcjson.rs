//! The export to ifcJSON.

use crate::support::*;
use ifcxml::{Format, Model};
use serde_json::{Value, json};

fn export(model: &Model) -> Value {
    serde_json::from_str(&write(model, Format::IfcJson).0).unwrap()
}

#[test]
fn rooted_and_shared_instances_are_in_data_and_the_rest_inline() {
    let model = step(
        "#1=IFCCARTESIANPOINT((0.,0.));#2=IFCAXIS2PLACEMENT2D(#1,$);#3=IFCLOCALPLACEMENT($,#2);
         #4=IFCWALL('3$$$$$$$$$$$$$$$$$$$$$',$,'',$,$,#3,$,$,.SHEAR.);#5=IFCVERTEXPOINT(#1);
         #6=IFCPROPERTYSINGLEVALUE('n',$,IFCINTEGER(0),$);",
    );
    let document = export(&model);
    let uuid = |place: usize| document["data"][place]["globalId"].clone();
    let point = json!({"type": "IfcCartesianPoint", "ref": uuid(0)});
    let expected = json!({"type": "ifcJSON", "version": "0.0.1", "schemaIdentifier": "IFC4", "data": [
        {"type": "IfcCartesianPoint", "globalId": uuid(0), "coordinates": [0.0, 0.0]},
        {"type": "IfcWall", "globalId": "ffffffff-ffff-ffff-ffff-ffffffffffff", "name": "", "predefinedType": "SHEAR",
         "objectPlacement": {"type": "IfcLocalPlacement", "relativePlacement": {"type": "IfcAxis2Placement2D", "location": point}}},
        {"type": "IfcVertexPoint", "globalId": uuid(2), "vertexGeometry": point},
        {"type": "IfcPropertySingleValue", "globalId": uuid(3), "name": "n", "nominalValue": {"type": "IfcInteger", "value": 0}},
    ]});
    assert_eq!(document, expected);
    assert_eq!(export(&model), document);
}

#[test]
fn cycles_and_long_chains_keep_every_instance() {
    for last_link in ["$", "#1"] {
        let chain: String =
            (1..200).map(|number| format!("#{number}=IFCLOCALPLACEMENT(#{},$);", number + 1)).collect();
        let text = export(&step(&format!("{chain}#200=IFCLOCALPLACEMENT({last_link},$);"))).to_string();
        assert_eq!(text.matches("IfcLocalPlacement").count() - text.matches("\"ref\"").count(), 200);
    }
}

#[test]
fn what_it_cannot_hold_is_warned_of() {
    let model = ifc4("<IfcWall GlobalId='x' Colour='red'><OwnerHistory xsi:nil='true'/></IfcWall>");
    let (text, warnings) = write(&model, Format::IfcJson);
    assert_eq!((codes(&warnings), text.contains("null")), (vec!["not-representable"; 2], false));
}
