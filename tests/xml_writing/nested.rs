//! Nested output, as ifcXML and as JSON.

use crate::support::{generate::*, *};
use ifcxml::{Code, Format, Model, Release, WriteOptions};
use serde_json::Value;

fn nested(model: &Model, format: Format) -> String {
    WriteOptions::new().format(format).nested(true).write_string(model).unwrap()
}

/// Nesting changes the order of the instances, and nothing else.
#[track_caller]
fn assert_survives(model: &Model) {
    let sorted = |model: &Model| {
        let mut instances = canonical(model);
        instances.sort();
        (model.header().clone(), format!("{:?}", model.extra()), instances)
    };
    for format in [Format::Xml, Format::Json] {
        let again = ifcxml::from_str(&nested(model, format)).unwrap();
        let (found, expected) = (sorted(&again), sorted(&through(model, format)));
        found
            .2
            .iter()
            .zip(&expected.2)
            .for_each(|(found, expected)| assert_eq!(found, expected, "{format:?}"));
        assert_eq!(found, expected);
    }
}

/// The names of the elements around the first line that has `wanted`, the outermost first.
fn path_to<'t>(xml: &'t str, wanted: &str) -> Vec<&'t str> {
    let mut path = Vec::new();
    for line in xml.lines().skip(1) {
        let tag = line.trim_start();
        path.truncate((line.len() - tag.len()) / 2);
        path.extend(tag[1..].split([' ', '>', '/']).next());
        if line.contains(wanted) {
            return path;
        }
    }
    panic!("no {wanted} in {xml}")
}

fn json_depth(value: &Value) -> usize {
    match value {
        Value::Array(items) => 1 + items.iter().map(json_depth).max().unwrap_or(0),
        Value::Object(entries) => 1 + entries.values().map(json_depth).max().unwrap_or(0),
        _ => 0,
    }
}

const TREE: &str = r#"{"id":"note","type":"IfcRelAssociatesDocument","RelatedObjects":[{"ref":"p"}]},
    {"id":"w","type":"IfcWall"},{"id":"s","type":"IfcSite"},{"id":"p","type":"IfcProject"},
    {"id":"c","type":"IfcRelContainedInSpatialStructure","RelatedElements":[{"ref":"w"}],"RelatingStructure":{"ref":"s"}},
    {"id":"a","type":"IfcRelAggregates","RelatingObject":{"ref":"p"},"RelatedObjects":[{"ref":"s"}]}"#;

#[test]
fn the_project_holds_its_spatial_tree_through_the_inverses() {
    let xml = nested(&json_model("IFC4_ADD2", TREE), Format::Xml);
    assert_eq!(
        path_to(&xml, r#"id="w""#).join(" "),
        "ifcXML IfcProject IsDecomposedBy IfcRelAggregates RelatedObjects IfcSite \
         ContainsElements IfcRelContainedInSpatialStructure RelatedElements IfcWall"
    );

    for schema in ["IFC2X3", "IFC4", "IFC4_ADD2", "IFC4X3_ADD2"] {
        let json: Value = serde_json::from_str(&nested(&json_model(schema, TREE), Format::Json)).unwrap();
        let site = &json["data"][0]["IsDecomposedBy"][0]["RelatedObjects"][0];
        assert_eq!(site["ContainsElements"][0]["RelatedElements"][0]["type"], "IfcWall");
        assert_eq!(site["ContainsElements"][0]["RelatingStructure"]["ref"], "s");
        assert_eq!(json["data"].as_array().unwrap().len(), 2);
    }
}

#[test]
fn the_element_layout_nests_without_inverses_since_its_xsd_has_none() {
    let xml = nested(&json_model("IFC2X3", TREE), Format::Xml);
    assert_eq!(
        path_to(&xml, r#"id="w""#)[2..],
        ["IfcRelContainedInSpatialStructure", "RelatedElements", "IfcWall"]
    );
    assert!(!xml.contains("IsDecomposedBy"));
}

#[test]
fn no_reference_comes_before_its_definition() {
    for text in [HOUSE, ELEMENT_LAYOUT] {
        let model = ifcxml::from_str(text).unwrap();
        let xml = nested(&model, Format::Xml);
        for id in model.instances().map(|instance| instance.id()) {
            let definition = xml.find(&format!(" id=\"{id}\"")).unwrap();
            assert!(
                xml.find(&format!(" ref=\"{id}\"")).is_none_or(|reference| reference > definition),
                "{id}"
            );
        }
    }
}

#[test]
fn fixtures_and_every_entity_come_back_the_same() {
    for text in [HOUSE, ELEMENT_LAYOUT, ODDITIES, CURVES] {
        assert_survives(&ifcxml::from_str(text).unwrap());
    }
    for release in [Release::Ifc2x3, Release::Ifc4, Release::Ifc4Add2, Release::Ifc4x3Add2] {
        assert_survives(&every_entity(release));
    }
}

#[test]
fn random_models_come_back_the_same_with_the_warnings_of_the_flat_form() {
    for (seed, &release) in (0..48).zip(Release::ALL.iter().cycle()) {
        let model = random_model(release, seed);
        assert_survives(&model);

        let beyond_xsd = |nested: bool| {
            let warnings =
                WriteOptions::new().format(Format::Xml).nested(nested).write(std::io::sink(), &model);
            let warnings = warnings.unwrap().into_iter().filter(|warning| warning.code == Code::BeyondXsd);
            let mut causes: Vec<_> = warnings.map(|warning| (warning.message, warning.attribute)).collect();
            causes.sort();
            causes
        };
        assert_eq!(beyond_xsd(true), beyond_xsd(false));
    }
}

#[test]
fn a_long_chain_or_ring_is_cut_at_a_depth_that_parsers_accept() {
    for (release, is_ring) in [(Release::Ifc2x3, true), (Release::Ifc4Add2, false)] {
        let mut model = Model::new(release);
        let first = model.add("IfcLocalPlacement", []).unwrap();
        let last = (0..3000).fold(first, |base, _| {
            model.add("IfcLocalPlacement", [("PlacementRelTo", base.into())]).unwrap()
        });
        if is_ring {
            model.set(first, "PlacementRelTo", last).unwrap();
        }
        assert_survives(&model);

        let indents =
            nested(&model, Format::Xml).lines().map(|line| line.len() - line.trim_start().len()).max();
        assert!((120..135).contains(&(indents.unwrap() / 2)));
        let json = serde_json::from_str(&nested(&model, Format::Json)).unwrap();
        assert!((60..=64).contains(&json_depth(&json)));
    }
}

#[test]
fn pretty_json_says_the_same_as_compact_json() {
    let model = every_entity(Release::Ifc4Add2);
    let pretty = WriteOptions::new().nested(true).pretty(true).write_string(&model).unwrap();
    let parse = |text: &str| serde_json::from_str::<Value>(text).unwrap();
    assert_eq!(parse(&pretty), parse(&nested(&model, Format::Json)));
    assert!(pretty.contains("\n    {\n      \"id\": ") && pretty.ends_with("\n    }\n  ]\n}\n"));
}

#[test]
fn a_stream_that_fails_is_an_error() {
    for format in [Format::Xml, Format::Json] {
        let options = WriteOptions::new().format(format).nested(true);
        let error = options.write(&mut [0; 200][..], &ifcxml::from_str(HOUSE).unwrap()).unwrap_err();
        assert_eq!(error.code(), Code::Io);
    }
}
