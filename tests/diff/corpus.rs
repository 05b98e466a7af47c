//! The public corpus, the sample pairs and the real revisions.

use crate::{
    compare, lines,
    random::assert_sees_a_change,
    scramble::scrambled,
    support::{corpus, shared},
};
use ifcxml::{Code, Format, Model, WriteOptions, diff::ChangeKind};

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

/// The model after a way through a format, and whether the writer said that it lost something.
fn converted(model: &Model, format: Format, is_nested: bool) -> (Model, bool) {
    let mut bytes = Vec::new();
    let warnings = WriteOptions::new().format(format).nested(is_nested).write(&mut bytes, model).unwrap();
    (
        ifcxml::from_slice(&bytes).unwrap(),
        warnings.iter().any(|warning| warning.code == Code::NotRepresentable),
    )
}

#[test]
#[ignore = "needs the corpus"]
fn every_model_equals_its_other_forms() {
    let forms = [
        (Format::Xml, false),
        (Format::Xml, true),
        (Format::Json, true),
        (Format::JsonLines, false),
        (Format::Step, false),
    ];

    let mut unequal = Vec::new();
    for (seed, (path, model)) in (0..).zip(corpus()) {
        let mut check = |form: &str, other: &Model| {
            let diff = ifcxml::diff(&model, other).unwrap();
            if !diff.is_empty() {
                unequal.push(format!(
                    "{} as {form}: {:?}",
                    path.display(),
                    lines(&diff).iter().take(3).collect::<Vec<_>>()
                ));
            }
        };
        check("scrambled", &scrambled(&model, seed));
        for (format, is_nested) in forms {
            let (other, is_lossy) = converted(&model, format, is_nested);
            check(&format!("{format:?} {is_nested} {is_lossy}"), &other);
        }
    }
    assert!(unequal.is_empty(), "{}", unequal.join("\n"));
}

#[test]
#[ignore = "needs the corpus"]
fn one_changed_value_is_seen_in_every_small_model() {
    for (seed, (path, model)) in (0..).zip(corpus()).filter(|(_, (_, model))| model.len() < 3000) {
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
