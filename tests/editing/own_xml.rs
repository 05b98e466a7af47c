//! `from_xml` and `to_xml` with types of one's own.

use crate::support::*;
use ifcxml::{
    Code, Release,
    typed::{Nillable, from_xml, to_xml},
};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use std::{fmt::Debug, rc::Rc, sync::OnceLock};

#[derive(Serialize, Deserialize, Debug, Clone, PartialEq)]
#[serde(rename = "IfcCartesianPoint")]
struct Point {
    coordinates: Vec<f64>,
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
#[serde(rename = "IfcPolyline")]
struct Polyline {
    points: Vec<Point>,
}

#[derive(Serialize, Deserialize, Debug, Clone, PartialEq)]
enum Vertex {
    IfcVertex,
    IfcVertexPoint { vertex_geometry: Point },
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
#[serde(rename = "IfcEdge", rename_all = "PascalCase")]
struct Edge {
    edge_start: Option<Vertex>,
    edge_end: Nillable<Vertex>,
}

fn point(x: f64) -> Point {
    Point { coordinates: vec![x, 0.5] }
}

/// Checks that the value comes back in every release, and returns its XML in IFC4.
#[track_caller]
fn round_trip<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: &T) -> String {
    for release in Release::ALL {
        let xml = to_xml(value, *release).unwrap();
        assert_eq!(&from_xml::<T>(&xml).unwrap(), value, "{xml}");
    }
    to_xml(value, Release::Ifc4Add2).unwrap()
}

#[test]
fn nested_structs_are_nested_instances() {
    let xml = round_trip(&Polyline { points: vec![point(1.0), point(1.0), point(-0.1)] });
    assert!(xml.starts_with("<IfcPolyline xmlns="), "{xml}");
    assert_eq!(xml.matches("<IfcCartesianPoint Coordinates=").count(), 3);
}

#[test]
fn option_and_nillable_are_absent_and_nil() {
    let start = Some(Vertex::IfcVertexPoint { vertex_geometry: point(1.0) });
    for (edge_end, spelling) in [
        (Nillable::Absent, None),
        (Nillable::Nil, Some(r#"<EdgeEnd xsi:nil="true"/>"#)),
        (Nillable::Present(Vertex::IfcVertex), Some(r#"<EdgeEnd xsi:type="IfcVertex"/>"#)),
    ] {
        let xml = round_trip(&Edge { edge_start: start.clone(), edge_end });
        assert_eq!(xml.lines().map(str::trim).find(|line| line.starts_with("<EdgeEnd")), spelling);
    }
    assert!(!round_trip(&Edge { edge_start: None, edge_end: Nillable::Nil }).contains("EdgeStart"));
}

#[test]
fn an_enum_is_a_substitution_group() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    enum Curve {
        Polyline(Polyline),
        #[serde(rename = "IfcTrimmedCurve")]
        Trimmed {
            basis_curve: Box<Curve>,
            trim1: Vec<Trim>,
        },
    }
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    enum Trim {
        IfcCartesianPoint(Point),
        IfcParameterValue(f64),
    }

    let basis_curve = Box::new(Curve::Polyline(Polyline { points: vec![point(0.0), point(2.0)] }));
    let trim1 = vec![Trim::IfcParameterValue(0.25), Trim::IfcCartesianPoint(point(1.0))];
    let xml = round_trip(&Curve::Trimmed { basis_curve, trim1 });
    assert!(xml.starts_with("<IfcTrimmedCurve ") && xml.contains(r#"<BasisCurve xsi:type="IfcPolyline">"#));

    let error = from_xml::<Curve>("<IfcCircle/>").unwrap_err();
    assert!(error.to_string().contains("unknown variant `IfcCircle`"), "{error}");
}

#[test]
fn tagged_enums_and_flattened_structs_work() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Naming {
        name: String,
    }
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    #[serde(tag = "type")]
    enum Property {
        IfcPropertySingleValue {
            #[serde(flatten)]
            naming: Naming,
        },
        IfcComplexProperty {
            usage_name: String,
            has_properties: Vec<Property>,
        },
    }

    let naming = Naming { name: "Width".into() };
    let has_properties = vec![Property::IfcPropertySingleValue { naming }];
    round_trip(&Property::IfcComplexProperty { usage_name: "Sizes".into(), has_properties });
}

#[test]
fn a_struct_with_a_flattened_field_goes_by_its_rust_name() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Axes {
        location: Point,
    }
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct IfcAxis2Placement2D {
        #[serde(flatten)]
        axes: Axes,
    }
    round_trip(&IfcAxis2Placement2D { axes: Axes { location: point(1.0) } });
}

#[test]
fn quick_xmls_spelling_of_attributes_works() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct IfcCartesianPoint {
        #[serde(rename = "@id")]
        id: String,
        #[serde(rename = "@Coordinates")]
        coordinates: String,
    }
    let xml = round_trip(&IfcCartesianPoint { id: "origin".into(), coordinates: "0.5 1.5".into() });
    assert!(xml.contains(r#"id="origin" Coordinates="0.5 1.5""#), "{xml}");
}

#[test]
fn a_capitalised_id_is_the_id_unless_the_entity_has_such_an_attribute() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    #[serde(rename_all = "PascalCase")]
    struct IfcVertex {
        id: String,
    }
    #[derive(Serialize)]
    #[serde(rename_all = "PascalCase")]
    struct IfcPerson {
        id: &'static str,
    }

    round_trip(&IfcVertex { id: "start".into() });
    let xml = to_xml(&IfcPerson { id: "ann" }, Release::Ifc2x3).unwrap();
    assert!(xml.contains("<Id>ann</Id>") && !xml.contains("id="), "{xml}");
}

#[test]
fn a_plain_value_in_a_select_may_be_untagged_or_flattened() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    #[serde(untagged)]
    enum Reading {
        Flag(bool),
        Real(f64),
        Text(String),
    }
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    #[serde(rename = "IfcPropertySingleValue")]
    struct Property<T> {
        nominal_value: T,
    }
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct IfcPropertySingleValue {
        #[serde(flatten)]
        property: Property<f64>,
    }

    for nominal_value in [Reading::Flag(true), Reading::Real(0.5), Reading::Text("Oak".into())] {
        round_trip(&Property { nominal_value });
    }
    round_trip(&IfcPropertySingleValue { property: Property { nominal_value: 0.5 } });
}

#[test]
fn structs_with_one_id_are_one_instance() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    #[serde(rename = "IfcPolyline")]
    struct Ring {
        points: Vec<Corner>,
    }
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Corner {
        id: String,
        coordinates: [f64; 2],
    }

    let corner = |id: &str, x| Corner { id: id.into(), coordinates: [x, 0.0] };
    let xml = round_trip(&Ring { points: vec![corner("a", 0.0), corner("b", 1.0), corner("a", 0.0)] });
    assert_eq!(ifcxml::from_str(&xml).unwrap().len(), 3);

    let clash = Ring { points: vec![corner("a", 0.0), corner("a", 1.0)] };
    assert_eq!(to_xml(&clash, Release::Ifc4Add2).unwrap_err().code(), Code::DuplicateId);
}

#[test]
fn an_inverse_is_written_whether_or_not_the_xsd_has_it() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct IfcWall {
        name: String,
        has_openings: Vec<Voids>,
    }
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Voids {
        related_opening_element: IfcOpeningElement,
    }
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct IfcOpeningElement {
        name: String,
    }

    let voids = Voids { related_opening_element: IfcOpeningElement { name: "Door".into() } };
    let wall = IfcWall { name: "South".into(), has_openings: vec![voids] };
    assert!(round_trip(&wall).contains("<HasOpenings "));
}

#[test]
fn a_whole_document_gives_the_instance_that_the_struct_names() {
    let body = "<IfcCartesianPoint id='p' Coordinates='1 0.5'/>\
                <IfcPolyline><Points><IfcCartesianPoint ref='p' xsi:nil='true'/></Points></IfcPolyline>";
    let line: Polyline = from_xml(&attribute_layout(Release::Ifc4Add2, body)).unwrap();
    assert_eq!(line.points, [point(1.0)]);
}

#[test]
fn what_does_not_fit_is_an_error() {
    #[derive(Serialize)]
    struct Line {
        points: Vec<Point>,
    }
    #[derive(Serialize)]
    struct IfcWall {
        nmae: &'static str,
    }

    #[derive(Deserialize, Debug)]
    #[serde(untagged)]
    enum Untagged {
        Vertex {},
    }

    for (error, expected) in [
        (from_xml::<Untagged>("<IfcVertex/>").unwrap_err(), "an untagged enum cannot choose"),
        (from_xml::<Edge>("<IfcWall/>").unwrap_err(), "is not an IfcEdge"),
        (from_xml::<Edge>("<IfcEdeg/>").unwrap_err(), "`IfcEdeg`"),
        (from_xml::<Point>("<IfcCartesianPoint Coordinates='a b'/>").unwrap_err(), "Coordinates"),
        (from_xml::<Point>("<IfcCartesianPoint/>").unwrap_err(), "coordinates"),
        (to_xml(&Line { points: Vec::new() }, Release::Ifc4Add2).unwrap_err(), "has no entity `Line`"),
        (to_xml(&IfcWall { nmae: "South" }, Release::Ifc4Add2).unwrap_err(), "did you mean `Name`?"),
        (to_xml(&5, Release::Ifc4Add2).unwrap_err(), "must be a struct"),
    ] {
        assert!(error.to_string().contains(expected), "{error}");
    }
}

#[test]
fn a_cycle_is_an_error_that_names_it() {
    #[derive(Deserialize, Debug, PartialEq)]
    struct Placement {
        placement_rel_to: Option<Box<Placement>>,
    }
    let xml = "<IfcLocalPlacement id='a'><PlacementRelTo xsi:type='IfcLocalPlacement' id='b'>\
               <PlacementRelTo ref='a'/></PlacementRelTo></IfcLocalPlacement>";
    let error = from_xml::<Placement>(xml).unwrap_err().to_string();
    assert!(
        error.contains("cycle IfcLocalPlacement a → IfcLocalPlacement b → IfcLocalPlacement a"),
        "{error}"
    );

    #[derive(Serialize, Default)]
    struct IfcLocalPlacement {
        #[serde(serialize_with = "parent")]
        placement_rel_to: OnceLock<Rc<IfcLocalPlacement>>,
    }
    fn parent<S: serde::Serializer>(
        link: &OnceLock<Rc<IfcLocalPlacement>>,
        to: S,
    ) -> Result<S::Ok, S::Error> {
        link.get().map(|parent| &**parent).serialize(to)
    }
    let endless = Rc::new(IfcLocalPlacement::default());
    endless.placement_rel_to.get_or_init(|| endless.clone());
    let error = to_xml(&*endless, Release::Ifc4Add2).unwrap_err().to_string();
    assert!(error.contains("cycle IfcLocalPlacement.placement_rel_to → IfcLocalPlacement"), "{error}");
}
