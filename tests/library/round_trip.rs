//! Generated models through each format and back.

use crate::support::{generate::*, *};
use ifcxml::{Code, Format, Model, ReadOptions, Release, WriteOptions};
use proptest::prelude::*;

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
