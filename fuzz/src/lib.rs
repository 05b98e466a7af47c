//! What the fuzz targets check.

use ifcxml::{
    Code, Format, Model, ReadOptions, Release, ValidateOptions, WriteOptions,
    elements::{ListFormat, Listing, Selection},
    topology::{Topology, TopologyOptions},
};
use std::io::sink;

/// Nothing panics on input of the format that starts with `first`, and every error has a position. XML reads the same
/// with and without the fast path.
pub fn read_and_use(bytes: &[u8], first: u8) {
    if bytes.iter().find(|byte| byte.is_ascii_graphic()) != Some(&first) {
        return;
    }
    if first == b'<' {
        let _ = ReadOptions::new().embedded(true).read(bytes);
        // Only a build for the fuzzer has this check.
        #[cfg(fuzzing)]
        ReadOptions::new().embedded(bytes.len() % 2 == 1).assert_fast_path_agrees(bytes);
    }
    let model = match ifcxml::from_slice(bytes) {
        Ok(model) => model,
        // An archive's mark may come before `first`, and this build reads no archives.
        Err(error) if error.code() == Code::Archive => return,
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

/// Nothing panics in the jobs that people do with a model.
pub fn do_jobs(bytes: &[u8]) {
    let Ok(model) = ifcxml::from_slice(bytes) else { return };
    ValidateOptions::new().rules(true).validate(&model).unwrap();

    let listings = [Listing::new(&model, &Selection::new()).unwrap()];
    for format in [ListFormat::Json, ListFormat::Csv, ListFormat::Tree] {
        if let Err(error) = ifcxml::elements::write(sink(), &listings, format) {
            assert_eq!(error.code(), Code::Limit, "{error}");
        }
    }

    if let Ok(topology) = TopologyOptions::new().solids(true).read(&model) {
        let _ = topology.products(&model);
        let _ = topology.write_svg(&model, sink());
    }

    let products = || model.by_type("IfcProduct").map(|product| product.handle());
    let _ = model.extract(products().take(1));

    let mut fewer = model.clone();
    let _ = fewer.remove_elements(products().skip(1));
    if let Ok(diff) = ifcxml::diff(&model, &fewer) {
        let _ = diff.to_string();
    }
    if let Ok(diff) = ifcxml::diff(&model, &model.clone()) {
        assert!(diff.is_empty(), "{diff}");
    }

    for release in [Release::Ifc4Add2, Release::Ifc4x3Add2] {
        let _ = model.migrate(release);
    }
}

/// Whatever is read can be written and read again with all its instances, and JSON comes back to the byte.
pub fn round_trip(bytes: &[u8]) {
    let Ok(model) = ifcxml::from_slice(bytes) else { return };
    let flat = [Format::Json, Format::Xml, Format::Step].map(|format| (format, false));
    let nested = [Format::Json, Format::Xml].map(|format| (format, true));

    for (format, nested) in flat.into_iter().chain(nested) {
        let text = write(&model, WriteOptions::new().format(format).nested(nested));
        let text = String::from_utf8(text).unwrap();
        let again = ifcxml::from_str(&text).unwrap_or_else(|error| panic!("{error} in {text}"));

        assert_eq!(again.len(), model.len(), "{text}");
        if format == Format::Json && !nested {
            assert_eq!(ifcxml::to_string(&again, format).unwrap(), text);
        } else if format != Format::Step {
            assert_eq!(census(&again), census(&model), "{text}");
        }
    }

    if model.source().format == Some(Format::Xml) {
        let kept = ReadOptions::new().keep_source(true).read(bytes).unwrap();
        assert_eq!(write(&kept, WriteOptions::new().format(Format::Xml)), bytes);
    }
}

fn write(model: &Model, options: WriteOptions) -> Vec<u8> {
    let mut bytes = Vec::new();
    options.write(&mut bytes, model).unwrap();
    bytes
}

/// Each instance's type and which attributes it has, in no order of the file's.
fn census(model: &Model) -> Vec<(&str, Vec<&str>)> {
    let mut census: Vec<_> = model
        .instances()
        .map(|each| (each.type_name(), each.attributes().map(|(attribute, _)| attribute.name()).collect()))
        .collect();
    census.sort();
    census
}
