//! The public corpus, the sample pairs and the real revisions.

use crate::{
    compare, lines,
    random::assert_sees_a_change,
    scramble::scrambled,
    support::{corpus_paths, shared},
};
use ifcxml::{Format, Model, WriteOptions, diff::ChangeKind};
use std::path::PathBuf;

#[test]
#[ignore = "needs the shared files"]
fn every_sample_pair_has_its_status() {
    let folder = shared().join("cases/diff");
    let base = ifcxml::open(folder.join("base.ifc")).unwrap();

    let mut count = 0;
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_str().unwrap();
        let diff = compare(&base, &ifcxml::open(&path).unwrap());

        // A change is one of a single value, which two elements may share.
        let expected = if name.starts_with("change-") { 1..=2 } else { 0..=0 };
        assert!(expected.contains(&lines(&diff).len()), "{name}: {diff}");
        count += usize::from(name != "base.ifc");
    }
    assert_eq!(count, 26);
}

/// The models that a debug build compares quickly. The checks in `.ci` take the large ones too.
fn small_models() -> Vec<(PathBuf, Model)> {
    let paths = corpus_paths().into_iter().filter(|path| path.metadata().unwrap().len() < 100_000);
    let models: Vec<_> = paths.map(|path| (path.clone(), ifcxml::open(path).unwrap())).collect();
    assert!(models.len() > 140, "{}", models.len());
    models
}

/// Whether it has what only ifcXML and JSON can hold: an extra, or text that is not of its declared type.
fn exceeds_step(model: &Model) -> bool {
    let text = ifcxml::to_string(model, Format::Json).unwrap();
    model.source().format != Some(Format::Step)
        && (text.contains(r#""extra":"#) || text.contains(r#"{"raw":"#))
}

#[test]
#[ignore = "needs the corpus"]
fn a_model_equals_its_other_forms() {
    let forms = [(Format::Xml, false), (Format::Xml, true), (Format::Json, true), (Format::Step, false)];

    let mut unequal = Vec::new();
    for (seed, (path, model)) in (0..).zip(small_models()) {
        let mut check = |form: &str, other: &Model| {
            let diff = ifcxml::diff(&model, other).unwrap();
            unequal.extend(lines(&diff).first().map(|line| format!("{} as {form}: {line}", path.display())));
        };
        check("scrambled", &scrambled(&model, seed));

        for (format, is_nested) in forms {
            if format != Format::Step || !exceeds_step(&model) {
                let mut bytes = Vec::new();
                WriteOptions::new().format(format).nested(is_nested).write(&mut bytes, &model).unwrap();
                check(&format!("{format:?}"), &ifcxml::from_slice(&bytes).unwrap());
            }
        }
    }
    assert!(unequal.is_empty(), "{}", unequal.join("\n"));
}

#[test]
#[ignore = "needs the corpus"]
fn one_changed_value_is_seen() {
    for (seed, (path, model)) in (0..).zip(small_models()) {
        println!("{}", path.display());
        assert_sees_a_change(&model, seed);
    }
}

#[test]
#[ignore = "needs the shared files"]
fn real_revisions_give_short_reports() {
    let expected = [
        ("cibse", [1, 0, 0]),
        ("costs", [5, 4, 0]),
        ("din276", [1, 0, 0]),
        ("doors", [7, 5, 1]),
        ("equipment", [2, 0, 0]),
    ];

    for (name, counts) in expected {
        let [old, new] = ["old", "new"]
            .map(|side| ifcxml::open(shared().join(format!("pairs/{name}-{side}.ifcxml"))).unwrap());
        let diff = compare(&old, &new);

        let count = |kind| diff.changes.iter().filter(|change| change.kind == kind).count();
        assert_eq!(
            [ChangeKind::Changed, ChangeKind::Added, ChangeKind::Removed].map(count),
            counts,
            "{name}: {diff}"
        );
    }
}
