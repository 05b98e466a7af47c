//! The generated structs in other serde formats.

use crate::fragments::EDGE;
use ifcxml::{
    Release,
    ifc4::*,
    typed::{self, Fragment},
};

#[test]
fn a_struct_checks_the_type_in_json() {
    let edge = |json: &str| serde_json::from_str::<IfcEdge>(json).map_err(|error| error.to_string());
    for fitting in ["{}", r#"{"type":"IfcEdge"}"#, r#"{"type":"IfcSubedge","id":"i1"}"#, "[]"] {
        assert_eq!(edge(fitting), Ok(IfcEdge::default()), "{fitting}");
    }
    for (json, message) in [
        (r#"{"type":"IfcWall"}"#, "the `type` `IfcWall` is not an IfcEdge"),
        (r#"{"EdgeEnd":null,"type":"IfcEdeg"}"#, "the `type` `IfcEdeg` is not an IfcEdge"),
        (r#"{"type":7}"#, "invalid type: integer"),
        (r#"{"EdgeEnd":null,"EdgeEnd":null}"#, "duplicate field `EdgeEnd`"),
    ] {
        assert!(edge(json).unwrap_err().starts_with(message), "{json}: {:?}", edge(json));
    }
    assert!(serde_json::from_str::<AnyEdge>(r#"{"type":"IfcWall"}"#).is_err());
    assert!(serde_json::from_str::<IfcSubedge>(r#"{"type":"IfcEdge"}"#).is_err());
}

#[test]
fn a_general_xml_deserializer_points_to_fragment() {
    use quick_xml::de::from_str;

    let walls = ["<IfcWall Name='South'/>", "<IfcWall><Name>South</Name></IfcWall>", "<IfcWall/>"];
    let errors = walls.map(|xml| from_str::<IfcWall>(xml).unwrap_err()).into_iter().chain([
        from_str::<AnyWall>(walls[0]).unwrap_err(),
        from_str::<IfcEdge>(EDGE).unwrap_err(),
        from_str::<Fragment<IfcEdge>>(EDGE).unwrap_err(),
        quick_xml::de::from_reader::<_, IfcWall>(walls[0].as_bytes()).unwrap_err(),
    ]);
    for error in errors {
        assert!(error.to_string().contains("`ifcxml::typed::Fragment<"), "{error}");
    }
}

#[test]
fn a_flattened_struct_is_not_left_empty_by_xml() {
    #[derive(serde::Deserialize, Debug)]
    struct Message {
        #[serde(flatten)]
        _wall: IfcWall,
    }
    let error = quick_xml::de::from_str::<Message>("<IfcWall Name='South'/>").unwrap_err();
    assert!(error.to_string().contains("Fragment<IfcWall>"), "{error}");
}

#[test]
fn generated_types_serve_as_fields_of_ones_own() -> ifcxml::Result<()> {
    #[derive(serde::Serialize, serde::Deserialize, Debug, PartialEq)]
    #[serde(rename = "IfcPolyline")]
    struct Line {
        points: Vec<AnyPoint>,
    }

    let point = IfcCartesianPoint { coordinates: Some(typed::list([1.0, 2.0])) };
    let line = Line { points: vec![AnyPoint::IfcCartesianPoint(point); 2] };
    assert_eq!(typed::from_xml::<Line>(&typed::to_xml(&line, Release::Ifc4Add2)?)?, line);

    let error = typed::from_xml::<Fragment<IfcEdge>>(EDGE).unwrap_err();
    assert!(error.to_string().contains("comes from `str::parse`"), "{error}");
    Ok(())
}
