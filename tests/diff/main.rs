//! Comparing two models.

#[path = "../support/mod.rs"]
mod support;

mod bad_input;
mod corpus;
mod formats;
mod office;
mod pairing;
mod random;
mod releases;
mod scramble;
mod units;

use ifcxml::{
    Model, OwnedValue,
    diff::{ChangeKind, Diff},
};
use std::mem::swap;

const OFFICE: &str = include_str!("../../examples/office.ifc");

fn read(text: &str) -> Model {
    ifcxml::from_str(text).unwrap()
}

/// A text with some parts replaced, each of which it has once.
#[track_caller]
fn edited(text: &str, edits: &[(&str, &str)]) -> String {
    let mut text = text.to_owned();
    for (from, to) in edits {
        assert_eq!(text.matches(from).count(), 1, "{from}");
        text = text.replace(from, to);
    }
    text
}

/// The end of the office's instances, where an edit can add some.
const END: &str = "ENDSEC;\nEND-ISO";

fn appended(instances: &str) -> String {
    format!("{instances}\n{END}")
}

/// The comparison of two models, after a check that the other direction mirrors it.
#[track_caller]
fn compare(old: &Model, new: &Model) -> Diff {
    let diff = ifcxml::diff(old, new).unwrap();
    let back = ifcxml::diff(new, old).unwrap();
    assert_eq!(by_ids(diff.clone()), by_ids(mirrored(back)), "{diff}");
    diff
}

#[track_caller]
fn assert_equal(old: &Model, new: &Model) {
    let diff = compare(old, new);
    assert!(diff.is_empty(), "{diff}");
}

/// What the office's edits change, in the form of [`lines`].
#[track_caller]
fn in_office(edits: &[(&str, &str)]) -> Vec<String> {
    lines(&compare(&read(OFFICE), &read(&edited(OFFICE, edits))))
}

/// What differs between two sets of IFC4 instances, in the form of [`lines`].
#[track_caller]
fn between(old: &str, new: &str) -> Vec<String> {
    lines(&compare(&support::step(old), &support::step(new)))
}

/// A line for each difference, and for each thing that was added or removed.
fn lines(diff: &Diff) -> Vec<String> {
    fn words(value: Option<&OwnedValue>) -> String {
        match value {
            None => "-".into(),
            Some(OwnedValue::Text(text)) => text.clone(),
            Some(OwnedValue::Real(real)) => real.to_string(),
            Some(OwnedValue::Integer(integer)) => integer.to_string(),
            Some(OwnedValue::Boolean(boolean)) => boolean.to_string(),
            Some(OwnedValue::Typed(name, value)) => format!("{name}({})", words(Some(value))),
            Some(OwnedValue::List(items)) => {
                format!("[{}]", items.iter().map(|item| words(Some(item))).collect::<Vec<_>>().join(", "))
            }
            Some(other) => format!("{other:?}"),
        }
    }
    let with_unit = |value: &Option<OwnedValue>, unit: &Option<String>| {
        format!("{} {}", words(value.as_ref()), unit.as_deref().unwrap_or_default()).trim_end().to_owned()
    };

    let mut lines = Vec::new();
    for change in &diff.changes {
        let subject = format!("{} {}", change.type_name, change.name.as_deref().unwrap_or_default());
        let subject = subject.trim_end();
        if change.kind != ChangeKind::Changed {
            lines.push(format!("{:?} {subject}", change.kind));
        }
        for difference in &change.differences {
            let old = with_unit(&difference.old, &difference.old_unit);
            let new = with_unit(&difference.new, &difference.new_unit);
            lines.push(format!("{subject}: {}: {old} > {new}", difference.path.join(".")));
        }
    }
    lines
}

fn mirrored(mut diff: Diff) -> Diff {
    for change in &mut diff.changes {
        swap(&mut change.old_id, &mut change.new_id);
        change.kind = match change.kind {
            ChangeKind::Added => ChangeKind::Removed,
            ChangeKind::Removed => ChangeKind::Added,
            ChangeKind::Changed => ChangeKind::Changed,
        };
        for difference in &mut change.differences {
            swap(&mut difference.old, &mut difference.new);
            swap(&mut difference.old_unit, &mut difference.new_unit);
            swap(&mut difference.old_id, &mut difference.new_id);
        }
    }
    diff
}

/// The entries without their order, and without the names that come from whichever model is the new one.
fn by_ids(diff: Diff) -> Vec<String> {
    let mut entries = Vec::new();
    for change in diff.changes {
        let mut differences: Vec<_> =
            change.differences.iter().map(|difference| format!("{difference:?}")).collect();
        differences.sort();
        entries.push(format!(
            "{:?}",
            (change.kind, change.old_id, change.new_id, change.paired_by, differences)
        ));
    }
    entries.sort();
    entries
}
