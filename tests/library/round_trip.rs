//! Generated models through each format and back.

use crate::support::{generate::*, *};
use ifcxml::{Code, Format, Model, ReadOptions, Release, WriteOptions};
use proptest::prelude::*;
use serde_json::{Value, json};

#[test]
fn every_entity_of_every_release_survives_every_format() {
    for &release in Release::ALL {
        let model = every_entity(release);
        for format in [Format::Xml, Format::Json, Format::JsonLines, Format::Step] {
            let again = through(&model, format);
            assert_same(&model, &again);
            assert_eq!(again.warnings(), [], "{release} through {format}");
        }
        // The corpus checks hold this model's XML against the published XSD.
        if let Some(folder) = std::env::var_os("IFCXML_EVERY_ENTITY") {
            ifcxml::save(std::path::Path::new(&folder).join(format!("{release}.json")), &model).unwrap();
        }
    }
}

/// An extra whose keys and values are words that mean something in ifcXML.
fn extra_of_reserved_words() -> impl Strategy<Value = Value> {
    let words = |list: &'static str| prop::sample::select(list.split_whitespace().collect::<Vec<_>>());
    let attribute = words(
        "id ID ref Ref href pos nil type arraySize xmlns schema express description {urn:example}description
         xsi:type xsi:TYPE xsi:nil xsi:NIL xsi:schemaLocation xsi:noNamespaceSchemaLocation",
    );
    let text = words("true w fresh IfcSlab ifc:IfcSlab IfcHoverboard IfcLabel").prop_map(Value::from);
    let element = words(
        "IfcSlab ifcslab IfcHoverboard IfcLabel IfcLabel-wrapper IsDefinedBy isdefinedby header
         iso_10303_28_header uos note {urn:example}note",
    );
    let object = |entries: Vec<(&str, Value)>| Value::from_iter(entries);
    let attributes = prop::collection::vec((attribute, text.clone()), 1..4);
    let leaf = prop_oneof![text, Just(json!({"ref": "r"})), attributes.clone().prop_map(object)];
    let with_children = move |child: BoxedStrategy<Value>| {
        let children = prop::collection::vec((element.clone(), child.prop_map(|node| json!([node]))), 1..3);
        (attributes.clone(), children).prop_map(move |(own, children)| object([own, children].concat()))
    };
    with_children(leaf.prop_recursive(2, 8, 2, with_children.clone()).boxed())
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn an_extra_never_passes_for_ifcxml(
        extra in extra_of_reserved_words(),
        schema in prop::sample::select(&["IFC2X3", "IFC4_ADD2"]),
        owner in prop::sample::select(&["IfcWall", "IfcHoverboard", "header"]),
    ) {
        let data = json!([{"id": "w", "type": owner, "extra": extra}, {"id": "r", "type": "IfcRelDefinesByProperties"}]);
        let model = ifcxml::from_str(&json!({"schema": schema, "extra": extra, "data": data}).to_string()).unwrap();
        assert_same(&model, &through(&model, Format::Xml));
    }
}

#[test]
fn a_value_of_any_shape_survives_in_an_attribute_of_any_kind() {
    let label = json!({"type": "IfcLabel", "value": "x"});
    let scalars = [json!(1.5), json!("x"), json!(true), json!(null), json!({"ref": "p"}), label];
    let values = scalars.iter().flat_map(|each| [each.clone(), json!([each, each]), json!([[each], [each]])]);
    let values: Vec<_> = values.chain([json!([]), json!([[]])]).collect();
    let mut changed = Vec::new();
    for schema in ["IFC2X3", "IFC4_ADD2"] {
        for (entity, attribute) in [
            ("IfcAxis2Placement3D", "Axis"),
            ("IfcLocalPlacement", "RelativePlacement"),
            ("IfcPropertySingleValue", "NominalValue"),
            ("IfcPropertySingleValue", "Name"),
            ("IfcPolyline", "Points"),
            ("IfcCartesianPoint", "Coordinates"),
            ("IfcSIUnit", "Name"),
        ] {
            for value in &values {
                let instance = json!({"type": entity, attribute: value});
                let model =
                    json_model(schema, &format!(r#"{instance},{{"id":"p","type":"IfcCartesianPoint"}}"#));
                let [before, after] = [&model, &through(&model, Format::Xml)].map(canonical);
                changed.extend(
                    (before != after).then(|| format!("{schema}: {} became {}", before[0], after[0])),
                );
            }
        }
    }
    assert!(changed.is_empty(), "{}", changed.join("\n"));
}

#[test]
fn a_numbered_key_in_an_extra_keeps_its_number() {
    for extra in [
        json!({"Lot#7": "a", "Phone#1": ["b"], "Phone#2": [{"Line#3": ["c"]}], "Name#2": "d", "#text#2": "e"}),
        json!({"a": "first", "a#2": "second", "a#3": ["third"]}),
        json!({"a": ["first"], "a#": ["between"], "a#2": ["second"]}),
    ] {
        let model = json_model("IFC4", &json!({"id": "w", "type": "IfcWall", "extra": extra}).to_string());
        for format in [Format::Json, Format::Xml] {
            assert_eq!(instance(&through(&model, format), "w")["extra"], extra, "{format}");
        }
    }
}

#[test]
fn markup_that_cannot_mislead_keeps_its_spelling() {
    let markup = r#"<link href="a.pdf"></link><part id="p" ref="q"></part>"#;
    let (text, _) = write(&ifc4(&format!("<IfcWall><note>{markup}</note></IfcWall>")), Format::Xml);
    assert!(text.contains(markup), "{text}");
}

#[test]
fn an_id_in_the_models_extra_makes_no_instance() {
    let from_json = r#"{"schema":"IFC4","extra":{"IfcSlab":[{"id":"body","type":"IfcBeam"}]},"data":[]}"#;
    for model in
        [ifc4("<header><revision id='r1'>B</revision></header>"), ifcxml::from_str(from_json).unwrap()]
    {
        let again = through(&model, Format::Xml);
        assert_eq!((again.len(), again.extra().len()), (0, 1));
        assert_same(&model, &again);
    }
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn random_models_survive_xml_and_json(release in prop::sample::select(Release::ALL), seed: u64) {
        let model = random_model(release, seed);
        let again = through(&model, Format::Xml);
        assert_same(&model, &again);
        assert_eq!(write(&model, Format::Xml).0, write(&again, Format::Xml).0);
        assert_same(&model, &through(&model, Format::Json));
        assert_eq!(serde_json::to_value(&model).unwrap(), json(&model));
    }

    #[test]
    fn any_text_survives_json_and_step_and_is_whole_or_refused_in_xml(text in any::<String>(), control in "[\\x00-\\x20]?") {
        let text = text + &control;
        let mut model = Model::new(Release::Ifc4Add2);
        model.add("IfcWall", [("Name", text.as_str().into())]).unwrap();
        for format in [Format::Json, Format::Step, Format::Xml] {
            match ifcxml::to_string(&model, format) {
                Ok(written) => assert_same(&model, &ifcxml::from_str(&written).unwrap()),
                Err(error) => assert_eq!((format, error.code()), (Format::Xml, Code::IllegalCharacter)),
            }
        }
    }
}

#[test]
fn awkward_names_survive_everywhere_that_text_can_stand() {
    for text in AWKWARD_TEXTS {
        let text = serde_json::to_string(text).unwrap();
        let model = json_model(
            "IFC4_ADD2",
            &format!(
                r#"{{"type":"IfcWall","Name":{text},"extra":{{{text}:{text},"e":[{text},{{{text}:[{text}]}}]}}}}"#
            ),
        );
        assert_same(&model, &through(&model, Format::Xml));
        assert_eq!(json(&through(&model, Format::Step))["data"][0]["Name"].to_string(), text);
    }
}

#[test]
fn a_large_model_gives_the_same_bytes_at_any_thread_count() {
    let mut model = Model::new(Release::Ifc4Add2);
    for number in 0..12_000 {
        model
            .add("IfcWall", [("Name", format!("wall {number}").into()), ("Tag", ifcxml::OwnedValue::Nil)])
            .unwrap();
    }
    for format in [Format::Xml, Format::Json, Format::Step, Format::IfcJson] {
        let [one, four] = [1, 4].map(|threads| {
            let mut out = Vec::new();
            (WriteOptions::new().format(format).threads(threads).write(&mut out, &model).unwrap(), out)
        });
        assert!(one == four, "{format}");
    }
    let xml = write(&model, Format::Xml).0;
    assert_same(&model, &ReadOptions::new().threads(4).read_str(&xml).unwrap());
}
