//! Extracting, importing, merging, removing, rescaling and migrating.

#[path = "../support/mod.rs"]
mod support;

mod alignments;
mod corpus;
mod dependencies;
mod editions;
mod every_entity;
mod extracting;
mod georeference;
mod holders;
mod importing;
mod importing_exactly;
mod merging;
mod migrating;
mod migrating_corpus;
mod migrating_departures;
mod migrating_growth;
mod migrating_rules;
mod migration_checks;
mod removing;
mod rescaling;

use ifcxml::{Format, Handle, Instance, Model, Release, ValidateOptions, exchange::Migration};
use migration_checks::{announced_faults, errors, unannounced_faults, unnamed_departures};

fn office() -> Model {
    ifcxml::from_str(include_str!("../../examples/office.ifc")).unwrap()
}

/// IFC2X3, with an element of each kind that changes.
fn workshop() -> Model {
    ifcxml::from_str(include_str!("../fixtures/workshop.ifc")).unwrap()
}

fn read(release: Release, data: &str) -> Model {
    let model = ifcxml::ReadOptions::new().release(release).read(support::step_text("IFC4", data).as_bytes());
    let model = model.unwrap();
    assert_eq!(model.warnings(), []);
    model
}

/// STEP in which each `(G,` has become a GlobalId of its own.
fn with_global_ids(data: &str) -> String {
    let mut pieces = data.split("(G,");
    let mut text = pieces.next().unwrap().to_owned();
    for (number, piece) in pieces.enumerate() {
        text += &format!("('{number:022}',{piece}");
    }
    text
}

#[track_caller]
fn handle(model: &Model, id: &str) -> Handle {
    model.by_id(id).unwrap().handle()
}

/// IFC2X3, in which `ROOT` stands for a GlobalId and the owner history #94.
fn ifc2x3_text(data: &str) -> String {
    let mut text = String::from(
        "#90=IFCPERSON($,'Doe',$,$,$,$,$,$);#91=IFCORGANIZATION($,'Works',$,$,$);
         #92=IFCPERSONANDORGANIZATION(#90,#91,$);#93=IFCAPPLICATION(#91,'1','App','App');
         #94=IFCOWNERHISTORY(#92,#93,$,.NOCHANGE.,$,$,$,0);",
    );
    for instance in data.split_inclusive(';') {
        let number = instance.trim_start().trim_start_matches('#').split('=').next().unwrap();
        text += &instance.replace("(ROOT,", &format!("('{number:0>22}',#94,"));
    }
    support::step_text("IFC2X3", &text)
}

fn ifc2x3(data: &str) -> Model {
    let model = ifcxml::from_str(&ifc2x3_text(data)).unwrap();
    assert_eq!(model.warnings(), []);
    model
}

/// One of the files in `tests/fixtures/import`.
fn import_case(name: &str) -> Model {
    ifcxml::open(format!("{}/tests/fixtures/import/{name}.ifc", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// The warnings of the edits since the last call, each as its code and its message.
fn edit_warnings(model: &mut Model) -> Vec<String> {
    model
        .take_edit_warnings()
        .iter()
        .map(|warning| format!("{}: {}", warning.code, warning.message))
        .collect()
}

#[track_caller]
fn assert_warns(model: &mut Model, expected: &[&str]) {
    let warnings = edit_warnings(model);
    let is_met = warnings.len() == expected.len()
        && expected.iter().all(|part| warnings.iter().any(|warning| warning.contains(part)));
    assert!(is_met, "expected {expected:#?}, not {warnings:#?}");
}

#[track_caller]
fn assert_equal(old: &Model, new: &Model) {
    let diff = ifcxml::diff(old, new).unwrap();
    assert!(diff.changes.is_empty(), "{diff}");
}

/// The origin and the x axis of a product in the world, in metres. It follows local placements that turn about z.
fn world_position(product: Instance<'_>) -> [f64; 5] {
    let numbers = |owner: Option<Instance<'_>>, attribute| -> Option<Vec<f64>> {
        owner?.get(attribute)?.as_list()?.iter().map(|number| number.as_f64()).collect()
    };
    let [mut x, mut y, mut z, mut along_x, mut along_y] = [0.0, 0.0, 0.0, 1.0, 0.0];

    for link in std::iter::successors(product.follow("ObjectPlacement"), |link| link.follow("PlacementRelTo"))
    {
        let axes = link.follow("RelativePlacement").unwrap();
        let origin = numbers(axes.follow("Location"), "Coordinates").unwrap();
        let direction = numbers(axes.follow("RefDirection"), "DirectionRatios").unwrap_or(vec![1.0, 0.0]);
        let (sin, cos) = direction[1].atan2(direction[0]).sin_cos();

        [x, y, z] = [origin[0] + x * cos - y * sin, origin[1] + x * sin + y * cos, origin[2] + z];
        [along_x, along_y] = [along_x * cos - along_y * sin, along_x * sin + along_y * cos];
    }
    let units = ifcxml::elements::Units::of(product.model());
    let metres = units.get("LENGTHUNIT").map_or(1.0, |unit| unit.factor().unwrap());
    [x * metres, y * metres, z * metres, along_x, along_y]
}

#[track_caller]
fn assert_near<const N: usize>(found: [f64; N], expected: [f64; N]) {
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-7), "{found:?}, not {expected:?}");
}

fn name_of(instance: Instance<'_>) -> &str {
    instance.get("Name").and_then(|name| name.as_str()).unwrap_or_default()
}

fn names<'a>(model: &'a Model, entity: &str) -> Vec<&'a str> {
    model.by_type(entity).map(name_of).collect()
}

#[track_caller]
fn named<'a>(model: &'a Model, entity: &str, name: &str) -> Instance<'a> {
    model.by_type(entity).find(|found| name_of(*found) == name).unwrap()
}

fn handles(model: &Model, entity: &str) -> Vec<Handle> {
    model.by_type(entity).map(Instance::handle).collect()
}

/// An instance as STEP writes it, without its id.
#[track_caller]
fn line(model: &Model, id: &str) -> String {
    let (text, _) = support::write(model, Format::Step);
    let start = format!("#{}=", &id[1..]);
    text.lines().find_map(|line| line.strip_prefix(&start)).unwrap().trim_end_matches(';').into()
}

fn ids(model: &Model) -> Vec<String> {
    model.instances().map(|found| found.id().to_string()).collect()
}

fn findings(model: &Model) -> Vec<String> {
    ValidateOptions::new()
        .rules(true)
        .ignore(["header"])
        .validate(model)
        .unwrap()
        .iter()
        .map(ToString::to_string)
        .collect()
}

#[track_caller]
fn assert_valid(model: &Model) {
    assert_eq!(findings(model), [""; 0]);
}

/// Migrates a valid model, and checks that it stays so, and that all that goes is named.
#[track_caller]
fn migrated(model: &Model, release: Release) -> Migration {
    assert_valid(model);
    let migration = model.migrate(release).unwrap();
    assert_valid(&migration.model);
    assert_eq!(announced_faults(&migration).next(), None);
    assert_eq!(unnamed_departures(model, &migration), [""; 0]);
    migration
}
