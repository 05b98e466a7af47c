//! The report as JSON, with each entry on one line.

use crate::{
    OwnedValue,
    diff::{Change, Diff, Difference},
    elements::without_controls,
    model::lexical,
};

pub(super) fn document(diff: &Diff) -> Vec<u8> {
    let mut out = Vec::from(r#"{"format":"ifcxml-diff","version":1,"#);
    if diff.left_out > 0 {
        out.extend(format!(r#""left_out":{},"#, diff.left_out).bytes());
    }

    out.extend(br#""changes":["#);
    for (index, change) in diff.changes.iter().enumerate() {
        out.extend(if index == 0 { "\n" } else { ",\n" }.bytes());
        write_change(&mut out, change);
    }
    out.extend(if diff.is_empty() { "]}\n" } else { "\n]}\n" }.bytes());
    without_controls(out)
}

fn write_change(out: &mut Vec<u8>, change: &Change) {
    out.extend(br#"{"change":"#);
    write_text(out, change.kind.as_str());
    write_fields(
        out,
        &[
            ("type", Some(&change.type_name)),
            ("GlobalId", change.global_id.as_deref()),
            ("Name", change.name.as_deref()),
            ("code", change.code.as_deref()),
            ("old_id", change.old_id.as_deref()),
            ("new_id", change.new_id.as_deref()),
            ("parent_name", change.parent_name.as_deref()),
            ("paired_by", change.paired_by.map(|method| method.as_str())),
        ],
    );
    if let Some(count) = change.occurrences {
        out.extend(format!(r#","occurrences":{count}"#).bytes());
    }

    if !change.differences.is_empty() {
        out.extend(br#","differences":"#);
        write_list(out, &change.differences, write_difference);
    }
    out.push(b'}');
}

fn write_difference(out: &mut Vec<u8>, difference: &Difference) {
    out.extend(br#"{"path":"#);
    write_list(out, &difference.path, |out, step| write_text(out, step));

    for (key, value) in [(r#","old":"#, &difference.old), (r#","new":"#, &difference.new)] {
        out.extend(key.bytes());
        write_value(out, value.as_ref().unwrap_or(&OwnedValue::Nil));
    }
    write_fields(
        out,
        &[
            ("old_unit", difference.old_unit.as_deref()),
            ("new_unit", difference.new_unit.as_deref()),
            ("old_id", difference.old_id.as_deref()),
            ("new_id", difference.new_id.as_deref()),
            ("note", difference.note.as_deref()),
        ],
    );
    out.push(b'}');
}

fn write_fields(out: &mut Vec<u8>, fields: &[(&str, Option<&str>)]) {
    for (key, text) in fields {
        if let Some(text) = text {
            out.extend(format!(r#","{key}":"#).bytes());
            write_text(out, text);
        }
    }
}

fn write_value(out: &mut Vec<u8>, value: &OwnedValue) {
    match value {
        OwnedValue::Boolean(boolean) => out.extend(boolean.to_string().bytes()),
        OwnedValue::Unknown => write_text(out, "UNKNOWN"),
        OwnedValue::Integer(integer) => lexical::write_integer(out, *integer),
        OwnedValue::Real(real) if real.is_finite() => {
            out.extend(serde_json::Value::from(*real).to_string().bytes())
        }
        OwnedValue::Real(real) => write_text(out, lexical::non_finite_word(*real)),
        OwnedValue::Text(text) => write_text(out, text),
        OwnedValue::List(items) => write_list(out, items, write_value),
        OwnedValue::Typed(name, value) => {
            out.extend(br#"{"type":"#);
            write_text(out, name);
            out.extend(br#","value":"#);
            write_value(out, value);
            out.push(b'}');
        }
        _ => out.extend(b"null"),
    }
}

fn write_list<T>(out: &mut Vec<u8>, items: &[T], write_item: impl Fn(&mut Vec<u8>, &T)) {
    out.push(b'[');
    for (index, item) in items.iter().enumerate() {
        out.extend((index > 0).then_some(b','));
        write_item(out, item);
    }
    out.push(b']');
}

fn write_text(out: &mut Vec<u8>, text: &str) {
    // Writing to a vector cannot fail.
    let _ = serde_json::to_writer(out, text);
}
