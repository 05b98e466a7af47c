//! What the fuzz targets check.

use ifcxml::{Code, Format, Model, topology::Topology};
use std::io::sink;

/// Nothing panics on input of the format that starts with `first`, and every error has a position.
pub fn read_and_use(bytes: &[u8], first: u8) {
    if bytes.iter().find(|byte| byte.is_ascii_graphic()) != Some(&first) {
        return;
    }
    let model = match ifcxml::from_slice(bytes) {
        Ok(model) => model,
        Err(error) => return assert!(error.position().is_some(), "{error}"),
    };
    for format in [Format::Xml, Format::Json, Format::Step, Format::IfcJson] {
        let _ = ifcxml::to_writer(sink(), &model, format);
    }
    ifcxml::validate(&model);
    let mut topology = Topology::from_model(&model);
    let _ = topology.write_svg(&model, sink());
    let _ = topology.write_obj(&model, sink());
    let _ = topology.copy_to(&model, &mut Model::new(model.release()));
}

/// Whatever is read can be written and read again with all its instances, and JSON comes back to the byte.
pub fn round_trip(bytes: &[u8]) {
    let Ok(model) = ifcxml::from_slice(bytes) else { return };
    for format in [Format::Json, Format::Xml, Format::Step] {
        let mut text = Vec::new();
        if let Err(error) = ifcxml::to_writer(&mut text, &model, format) {
            assert_eq!(error.code(), Code::IllegalCharacter);
            continue;
        }
        let text = String::from_utf8(text).unwrap();
        let again = ifcxml::from_str(&text).unwrap_or_else(|error| panic!("{error} in {text}"));
        assert_eq!(again.len(), model.len(), "{text}");
        if format == Format::Json {
            assert_eq!(ifcxml::to_string(&again, format).unwrap(), text);
        } else if format == Format::Xml {
            assert_eq!(census(&again), census(&model), "{text}");
        }
    }
}

/// Each instance's type and which attributes it has.
fn census(model: &Model) -> Vec<(&str, Vec<&str>)> {
    model
        .instances()
        .map(|each| (each.type_name(), each.attributes().map(|(attribute, _)| attribute.name()).collect()))
        .collect()
}
