//! What the test crates share.
#![allow(dead_code)]

pub mod generate;

use ifcxml::{Code, Diagnostic, Format, Model, Release, schema::AggregateKind};
use serde_json::Value;
use std::path::{Path, PathBuf};

pub const HOUSE: &str = include_str!("../../examples/house.ifcxml");
pub const ELEMENT_LAYOUT: &str = include_str!("../fixtures/element-layout.ifcxml");
pub const ODDITIES: &str = include_str!("../fixtures/oddities.ifcxml");
pub const CURVES: &str = include_str!("../fixtures/curves.ifc");

pub const XSI: &str = r#"xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance""#;

/// A document in the attribute layout, with its instances from line 2 on.
pub fn attribute_layout(release: Release, body: &str) -> String {
    format!("<ifcXML xmlns=\"{}\" {XSI}>\n{body}\n</ifcXML>", release.namespace())
}

pub fn ifc4(body: &str) -> Model {
    ifcxml::from_str(&attribute_layout(Release::Ifc4Add2, body)).unwrap()
}

pub fn ifc2x3(body: &str) -> Model {
    let (envelope, unit) =
        ("urn:iso.org:standard:10303:part(28):version(2):xmlschema:common", Release::Ifc2x3.namespace());
    let text = format!(
        "<ex:iso_10303_28 xmlns:ex=\"{envelope}\" {XSI}><uos xmlns=\"{unit}\">\n{body}\n</uos></ex:iso_10303_28>"
    );
    ifcxml::from_str(&text).unwrap()
}

/// A STEP file, with its instances from line 2 on.
pub fn step_text(schema: &str, data: &str) -> String {
    format!("ISO-10303-21;HEADER;FILE_SCHEMA(('{schema}'));ENDSEC;DATA;\n{data}\nENDSEC;END-ISO-10303-21;")
}

pub fn step(data: &str) -> Model {
    ifcxml::from_str(&step_text("IFC4", data)).unwrap()
}

pub fn json_model(schema: &str, data: &str) -> Model {
    ifcxml::from_str(&format!("{{\"schema\":\"{schema}\",\"data\":[\n{data}\n]}}")).unwrap()
}

pub fn json(model: &Model) -> Value {
    serde_json::from_str(&ifcxml::to_string(model, Format::Json).unwrap()).unwrap()
}

/// The JSON of the instance with this id.
pub fn instance(model: &Model, id: &str) -> Value {
    serde_json::to_value(model.by_id(id).unwrap_or_else(|| panic!("no instance {id}"))).unwrap()
}

pub fn codes(diagnostics: &[Diagnostic]) -> Vec<&'static str> {
    diagnostics.iter().map(|diagnostic| diagnostic.code.as_str()).collect()
}

pub fn write(model: &Model, format: Format) -> (String, Vec<Diagnostic>) {
    let mut bytes = Vec::new();
    let warnings = ifcxml::to_writer(&mut bytes, model, format).unwrap();
    (String::from_utf8(bytes).unwrap(), warnings)
}

pub fn through(model: &Model, format: Format) -> Model {
    let (text, _) = write(model, format);
    ifcxml::from_str(&text).unwrap_or_else(|error| panic!("{error} in\n{text}"))
}

pub fn error_of(text: &str) -> (Code, String) {
    let error = ifcxml::from_str(text).unwrap_err();
    (error.code(), error.to_string())
}

/// The instances as JSON text, with sets sorted: XML does not store the order of a set that inverses carry.
pub fn canonical(model: &Model) -> Vec<String> {
    let canonical = model.instances().map(|instance| {
        let mut json = serde_json::to_value(instance).unwrap();
        for (attribute, _) in instance.attributes() {
            let is_set =
                attribute.ty().as_aggregate().is_some_and(|aggregate| aggregate.kind == AggregateKind::Set);
            if let Some(items) = json[attribute.name()].as_array_mut().filter(|_| is_set) {
                items.sort_by_key(Value::to_string);
            }
        }
        json.to_string()
    });
    canonical.collect()
}

#[track_caller]
pub fn assert_same(a: &Model, b: &Model) {
    assert_eq!((a.release(), a.header(), a.len()), (b.release(), b.header(), b.len()));
    assert_eq!(serde_json::to_value(a.extra()).unwrap(), serde_json::to_value(b.extra()).unwrap());
    canonical(a).iter().zip(canonical(b)).for_each(|(a, b)| assert_eq!(*a, b));
}

/// Every readable model of the public corpus.
pub fn corpus() -> impl Iterator<Item = (PathBuf, Model)> {
    corpus_paths().into_iter().map(|path| (path.clone(), ifcxml::open(path).unwrap()))
}

/// The public schemas and corpus, which lie in `../shared` or where `IFCXML_SHARED` says.
pub fn shared() -> PathBuf {
    std::env::var_os("IFCXML_SHARED")
        .map_or(Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared"), PathBuf::from)
}

pub fn corpus_paths() -> Vec<PathBuf> {
    fn files(path: &Path) -> Vec<PathBuf> {
        let Ok(entries) = path.read_dir() else { return vec![path.into()] };
        entries.flat_map(|entry| files(&entry.unwrap().path())).collect()
    }
    let shared = shared();
    let mut paths = files(&shared.join("corpus"));
    paths.retain(|path| path.extension().is_none_or(|extension| extension != "tsv"));
    // The files for WHERE rules are broken on purpose, in many other ways too.
    paths.retain(|path| !path.starts_with(shared.join("corpus/rules")));
    paths.retain(|path| !path.ends_with("IfcDoc/templates.ifcxml"));
    paths.sort();
    assert!(paths.len() > 200, "the corpus is not in {}", shared.display());
    paths
}
