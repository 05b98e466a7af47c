//! The serde bridge with types of one's own.

use crate::support::*;
use ifcxml::{Code, typed::Nillable};
use serde::{Deserialize, Serialize};
use serde_json::json;

#[test]
fn a_struct_takes_only_what_it_names_and_follows_references() {
    #[derive(Deserialize, Debug, PartialEq)]
    enum Reading {
        Boolean(bool),
        IfcLabel(String),
        ThermalTransmittanceMeasure(f64),
    }
    #[derive(Deserialize)]
    struct Property<'a> {
        name: &'a str,
        nominal_value: Reading,
    }
    #[derive(Deserialize)]
    #[serde(rename_all = "PascalCase")]
    struct Set<'a> {
        id: String,
        #[serde(borrow)]
        has_properties: Vec<Property<'a>>,
        description: Option<String>,
        defines_occurrence: Vec<serde_json::Value>,
    }
    let model = ifcxml::from_str(HOUSE).unwrap();
    let instance = model.by_type("IfcPropertySet").next().unwrap();
    let set: Set = instance.deserialize().unwrap();
    let properties: Vec<_> =
        set.has_properties.into_iter().map(|property| (property.name, property.nominal_value)).collect();
    assert_eq!(
        properties[..2],
        [("IsExternal", Reading::Boolean(true)), ("FireRating", Reading::IfcLabel("REI 30".into()))]
    );
    assert_eq!(properties[2].1, Reading::ThermalTransmittanceMeasure(0.24));
    assert_eq!(
        (set.id, set.description, set.defines_occurrence),
        (instance.id().to_string(), None, vec![json!({"ref": "long-walls"})])
    );
    assert_eq!(instance.deserialize::<serde_json::Value>().unwrap(), serde_json::to_value(instance).unwrap());
}

#[test]
fn a_value_that_does_not_fit_names_its_instance_and_attribute() {
    #[derive(Deserialize, Debug, PartialEq)]
    struct Placement {
        placement_rel_to: Option<Box<Placement>>,
    }
    #[derive(Deserialize, Debug, PartialEq)]
    struct Storey {
        name: String,
        elevation: Option<f64>,
        object_placement: Option<Placement>,
    }
    for (attributes, code, subject) in [
        (">", Code::MissingAttribute, "name in IfcBuildingStorey s"),
        ("Name='a' Elevation='high'>", Code::WrongType, "Elevation in IfcBuildingStorey s"),
        (
            "Name='a'><ObjectPlacement ref='gone'/>",
            Code::DanglingReference,
            "ObjectPlacement in IfcBuildingStorey s",
        ),
        (
            "Name='a'><ObjectPlacement xsi:type='IfcLocalPlacement' id='p'><PlacementRelTo ref='p'/></ObjectPlacement>",
            Code::Limit,
            "PlacementRelTo in IfcLocalPlacement p",
        ),
    ] {
        let model = ifc4(&format!("<IfcBuildingStorey id='s' {attributes}</IfcBuildingStorey>"));
        let error = model.by_id("s").unwrap().deserialize::<Storey>().unwrap_err();
        assert_eq!((error.code(), error.diagnostic().subject().unwrap().as_str()), (code, subject));
    }
}

#[test]
fn a_struct_adds_and_changes_instances() {
    #[derive(Serialize, Deserialize)]
    enum Kind {
        Shear,
        SolidWall,
    }
    #[derive(Serialize, Deserialize)]
    struct Wall {
        id: String,
        name: Option<String>,
        predefined_type: Kind,
        #[serde(default)]
        representation: Nillable<String>,
    }
    let mut model = ifc4("<IfcWall id='w' Name='old' Tag='kept' PredefinedType='shear' Colour='red'/>");
    let handle = model.by_id("w").unwrap().handle();
    let mut wall: Wall = model.by_id("w").unwrap().deserialize().unwrap();
    (wall.name, wall.predefined_type, wall.representation) = (None, Kind::SolidWall, Nillable::Nil);
    model.update_from(handle, &wall).unwrap();
    model.insert_from("IfcWall", &wall).unwrap();
    let expected = json!([
        {"id": "w", "type": "IfcWall", "Representation": null, "Tag": "kept", "PredefinedType": "SOLIDWALL", "extra": {"Colour": "red"}},
        {"id": "i1", "type": "IfcWall", "Representation": null, "PredefinedType": "SOLIDWALL"},
    ]);
    assert_eq!(json(&model)["data"], expected);
    assert_eq!(model.update_from(handle, &json!({"height": 3})).unwrap_err().code(), Code::UnknownAttribute);
}

#[test]
fn absent_and_nil_are_told_apart_without_a_default() {
    #[derive(Deserialize, Debug, PartialEq)]
    struct Ends {
        edge_start: Nillable<String>,
        edge_end: Nillable<String>,
    }
    #[derive(Deserialize)]
    struct Flattened {
        #[serde(flatten)]
        ends: Ends,
    }

    let expected = Ends { edge_start: Nillable::Absent, edge_end: Nillable::Nil };
    let model = ifc4("<IfcEdge id='e'><EdgeEnd xsi:nil='true'/></IfcEdge>");
    let edge = model.by_id("e").unwrap();
    assert_eq!(edge.deserialize::<Ends>().unwrap(), expected);
    assert_eq!(edge.deserialize::<Flattened>().unwrap().ends, expected);
    assert_eq!(serde_json::from_str::<Ends>(r#"{"edge_end":null}"#).unwrap(), expected);
}
