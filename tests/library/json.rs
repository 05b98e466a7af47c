//! The project's JSON and JSON Lines.

use crate::support::*;
use ifcxml::{Code, Format, Model, WriteOptions};
use serde_json::{Value, json};

const VERSION_1: &str = r#"{"format":"ifcxml-json","version":1,"schema":"IFC4_ADD2","header":{"name":"beam","time_stamp":"2024-05-01T10:00:00"},"data":[
{"id":"i1","type":"IfcCartesianPoint","Coordinates":[0.0,1e-7,"NaN"]},
{"id":"i2","type":"IfcVertexPoint","VertexGeometry":{"ref":"i1"}},
{"id":"i3","type":"IfcEdge","EdgeStart":{"ref":"i2"},"EdgeEnd":null},
{"id":"i4","type":"IfcPropertySingleValue","Name":"1","NominalValue":{"type":"IfcLengthMeasure","value":2.5}}
]}
"#;

#[test]
fn version_1_reads_and_writes_to_the_byte() {
    let model = ifcxml::from_str(VERSION_1).unwrap();
    assert_eq!((write(&model, Format::Json).0.as_str(), model.warnings()), (VERSION_1, &[][..]));
}

#[test]
fn keys_may_come_in_any_order() {
    let sorted = serde_json::from_str::<Value>(VERSION_1).unwrap();
    assert!(sorted.to_string().starts_with(r#"{"data":[{"Coordinates""#));
    assert_eq!(write(&ifcxml::from_str(&sorted.to_string()).unwrap(), Format::Json).0, VERSION_1);
    assert_eq!(write(&serde_json::from_value::<Model>(sorted).unwrap(), Format::Json).0, VERSION_1);
}

#[test]
fn json_lines_has_the_envelope_and_then_an_instance_a_line() {
    let text = write(&ifcxml::from_str(VERSION_1).unwrap(), Format::JsonLines).0;
    let lines: Vec<Value> = text.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(
        (&lines[0]["schema"], &lines[0]["instances"], lines.len()),
        (&json!("IFC4_ADD2"), &json!(4), 5)
    );
    assert_eq!(lines[1..], serde_json::from_str::<Value>(VERSION_1).unwrap()["data"].as_array().unwrap()[..]);
}

#[test]
fn pretty_json_is_the_same_document() {
    for model in [ODDITIES, HOUSE, "<ifcXML/>"].map(|text| ifcxml::from_str(text).unwrap()) {
        let mut pretty = Vec::new();
        WriteOptions::new().pretty(true).write(&mut pretty, &model).unwrap();
        assert_eq!(serde_json::from_slice::<Value>(&pretty).unwrap(), json(&model));
        assert!(pretty.starts_with(b"{\n  \"format\": \"ifcxml-json\",\n"));
    }
}

#[test]
fn generated_json_is_read_as_meant() {
    for (given, expected, warnings) in [
        (json!({"Name": 7}), json!({"Name": "7"}), &["misshapen-value"][..]),
        (json!({"name": "a"}), json!({"Name": "a"}), &["letter-case"]),
        (json!({"Elevation": 3}), json!({"Elevation": 3.0}), &[]),
        (json!({"Elevation": "2.5"}), json!({"Elevation": 2.5}), &["spelling"]),
        (json!({"Elevation": true}), json!({"Elevation": {"raw": "true"}}), &["wrong-type"]),
        (json!({"CompositionType": " element "}), json!({"CompositionType": "ELEMENT"}), &[]),
        (
            json!({"ObjectPlacement": {"type": "IfcLocalPlacement"}}),
            json!({"ObjectPlacement": {"ref": "i1"}}),
            &[],
        ),
        (
            json!({"Floors": 2, "Rooms": {"a": 1}}),
            json!({"extra": {"Floors": "2", "Rooms": [{"a": "1"}]}}),
            &["unknown-attribute"; 2],
        ),
    ] {
        let with_identity = |mut object: Value| {
            (object["id"], object["type"]) = (json!("s"), json!("IfcBuildingStorey"));
            object
        };
        let model = json_model("IFC4", &with_identity(given).to_string());
        assert_eq!(
            (instance(&model, "s"), &codes(model.warnings())[..]),
            (with_identity(expected), warnings)
        );
    }
}

#[test]
fn raw_text_in_place_of_a_whole_list_comes_back_as_it_was() {
    let model = ifcxml::from_str(&step_text("IFC4", "#1=IFCCARTESIANPOINT(XY(1.,2.));")).unwrap();
    assert_eq!(instance(&model, "i1")["Coordinates"], json!({"raw": "XY(1.,2.)"}));
    assert_same(&through(&model, Format::Json), &model);
}

#[test]
fn other_json_is_refused_by_name() {
    for (text, code, message) in [
        (r#"{"type":"ifcJSON","data":[]}"#, Code::UnknownFormat, "this is ifcJSON"),
        (r#"{"name":"x"}"#, Code::UnknownFormat, "not a model"),
        (
            r#"{"format":"ifcxml-json","version":2,"data":[]}"#,
            Code::UnknownFormat,
            "the format's version is `2`",
        ),
        (r#"{"format":"ifcxml-json","data":[]}"#, Code::UnknownFormat, "`schema` must name a release"),
        (
            "{\"schema\":\"IFC4\",\"data\":[\n {\"id\":\"a\"}]}",
            Code::Syntax,
            "an instance needs a `type`, as a string at line 2, column 2",
        ),
        ("{\"schema\":\"IFC4\",\"data\":[\n{\"ü\":1,}]}", Code::Syntax, "at line 2, column 8"),
        (r#"{"schema":"IFC4","data":[{"Radius":NaN}]}"#, Code::Syntax, "no bare NaN"),
        (r#"{"schema":"IFC4","data":[]} {}"#, Code::Syntax, "more follows"),
    ] {
        let found = error_of(text);
        assert!(found.0 == code && found.1.contains(message), "{found:?}");
    }
}

#[test]
fn top_level_keys_may_follow_the_instances() {
    let text = r#"{"schema":"IFC4","data":[{"type":"IfcMaterial"}],"header":{"name":"late"},"data":[{"type":"IfcWall"}]}"#;
    let model = ifcxml::from_str(text).unwrap();
    assert_eq!((model.header().name.as_deref(), model.len()), (Some("late"), 2));

    assert_eq!(error_of(r#"{"schema":"IFC4","data":[],"version":2}"#).0, Code::UnknownFormat);
    let (code, message) = error_of("{\"schema\":\"IFC4\",\"data\":[\n],\"a\":x}");
    assert!(code == Code::Syntax && message.ends_with("at line 2, column 7"), "{message}");
}

#[test]
fn a_relationship_may_stand_under_an_inverse() {
    let model = json_model(
        "IFC4",
        r#"{"id":"site","type":"IfcSite","IsDecomposedBy":[
             {"id":"rel","type":"IfcRelAggregates","RelatedObjects":[{"id":"house","type":"IfcBuilding"}]}]}"#,
    );
    assert_eq!(model.warnings(), []);
    assert_eq!(instance(&model, "rel")["RelatingObject"], json!({"ref": "site"}));
}

#[test]
fn instances_nest_deeper_than_values() {
    let placements = |levels: usize| {
        let opening = r#"{"type":"IfcLocalPlacement","PlacementRelTo":"#.repeat(levels);
        format!(r#"{{"schema":"IFC4","data":[{opening}null{}]}}"#, "}".repeat(levels))
    };
    assert_eq!(ifcxml::from_str(&placements(100)).unwrap().len(), 100);
    assert_eq!(error_of(&placements(1000)).0, Code::Limit);

    for key in ["Name", "Unknown"] {
        let lists = "[".repeat(60) + &"]".repeat(60);
        let text = format!(r#"{{"schema":"IFC4","data":[{{"type":"IfcWall","{key}":{lists}}}]}}"#);
        assert_eq!(error_of(&text).0, Code::Limit);
    }
}

#[test]
fn an_unclosed_string_is_reported_on_its_own_line() {
    let (_, message) = error_of("{\"schema\":\"IFC4\",\"data\":[\n{\"type\":\"IfcWall},\n{}]}");
    assert!(message.ends_with("at line 2, column 19"), "{message}");
}
