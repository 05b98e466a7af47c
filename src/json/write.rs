//! Writes JSON and JSON Lines. `serde_impls` gives the same shape through serde, more slowly.

mod nested;

use super::{FORMAT, VERSION, text};
use crate::{
    Extra, Instance, Model, Result, Value, WriteOptions,
    codec::parallel,
    model::Warnings,
    model::{Cell, Tag, lexical},
};
use std::io::Write;

pub(crate) fn write(model: &Model, options: &WriteOptions, out: &mut dyn Write) -> Result<()> {
    let mut start = envelope(model);
    if options.pretty {
        let mut compact = std::mem::take(&mut start);
        text::close(&mut compact, b'}');
        text::indented(&mut start, &compact, 0);
        start.truncate(start.len() - "\n}".len());
    }
    start.extend(if options.pretty { ",\n  \"data\": [" } else { "\"data\":[" }.bytes());
    out.write_all(&start)?;

    if options.nested {
        nested::write(model, options.pretty, out)?;
    } else {
        write_flat(model, options, out)?;
    }
    Ok(out.write_all(if options.pretty { b"\n  ]\n}\n" } else { b"\n]}\n" })?)
}

/// Writes the items of `data`.
fn write_flat(model: &Model, options: &WriteOptions, out: &mut dyn Write) -> Result<()> {
    let first = model.instances().next();
    write_each(model, options, out, |out, each| {
        out.extend_from_slice(if Some(each) == first { b"\n" } else { b",\n" });
        if options.pretty {
            let mut compact = Vec::new();
            instance(&mut compact, each);
            out.extend(b"    ");
            text::indented(out, &compact, 2);
        } else {
            instance(out, each);
        }
    })
}

pub(crate) fn write_lines(model: &Model, options: &WriteOptions, out: &mut dyn Write) -> Result<()> {
    out.write_all(&envelope(model))?;
    // Nothing else would show that lines are missing from the end.
    writeln!(out, "\"instances\":{}}}", model.len())?;
    write_each(model, options, out, |out, each| {
        instance(out, each);
        out.push(b'\n');
    })
}

fn write_each<'a>(
    model: &'a Model,
    options: &WriteOptions,
    out: &mut dyn Write,
    write: impl Fn(&mut Vec<u8>, Instance<'a>) + Sync,
) -> Result<()> {
    parallel::write_batches(model, options.threads, out, &mut Warnings::default(), |batch, out| {
        model.instances_in(batch).for_each(|each| write(out, each));
        Warnings::default()
    })
}

/// The opening of the top-level object, up to and including a comma.
fn envelope(model: &Model) -> Vec<u8> {
    let release = model.release();
    let mut out = format!(r#"{{"format":"{FORMAT}","version":{VERSION},"schema":"{release}","#).into_bytes();
    out.extend(model.kept_namespace().iter().flat_map(|uri| format!(r#""namespace":"{uri}","#).into_bytes()));
    out.extend(b"\"header\":");
    let fields = model.header().fields().into_iter();
    object(&mut out, fields.filter_map(|(name, text)| Some((name, Value::Text(text?)))));
    extra(&mut out, model.extra());
    out.push(b',');
    out
}

#[inline(always)]
fn start_instance(out: &mut Vec<u8>, instance: Instance<'_>) {
    out.extend_from_slice(b"{\"id\":");
    text::id(out, instance.id());
    out.extend_from_slice(b",\"type\":");
    match instance.entity() {
        Some(entity) => text::name(out, entity.name()),
        None => text::string(out, instance.type_name()),
    }
}

#[inline]
fn instance(out: &mut Vec<u8>, instance: Instance<'_>) {
    start_instance(out, instance);
    let cells = instance.slots();
    for attribute in instance.declared() {
        let cell = cells[attribute.index()];
        if cell == Cell::ABSENT {
            continue;
        }
        out.extend_from_slice(b",\"");
        out.extend_from_slice(attribute.name().as_bytes());
        out.extend_from_slice(b"\":");
        stored(out, cell, instance.model());
    }
    extra(out, instance.extra());
    out.push(b'}');
}

#[inline]
fn extra(out: &mut Vec<u8>, extra: Extra<'_>) {
    if !extra.is_empty() {
        out.extend_from_slice(b",\"extra\":");
        object(out, extra.iter());
    }
}

fn object<'a>(out: &mut Vec<u8>, entries: impl Iterator<Item = (&'a str, Value<'a>)>) {
    out.push(b'{');
    for (key, held) in entries {
        text::string(out, key);
        out.push(b':');
        value(out, held);
        out.push(b',');
    }
    text::close(out, b'}');
}

/// Writes the most common values straight from their cell.
#[inline(always)]
fn stored(out: &mut Vec<u8>, cell: Cell, model: &Model) {
    if let Some(target) = cell.as_handle() {
        reference(out, model.at(target).id());
    } else if cell.is(Tag::Text) {
        text::string(out, model.store.text(cell));
    } else if cell.is(Tag::List) {
        row(out, model.store.parts(cell), model);
    } else {
        value(out, model.value(cell));
    }
}

#[inline]
fn value(out: &mut Vec<u8>, held: Value<'_>) {
    match held {
        Value::Ref(target) => reference(out, target.id()),
        Value::Dangling(id) => reference(out, id),
        Value::List(_) | Value::Typed(_) | Value::Markup(_) | Value::Raw(_) => compound(out, held),
        _ => text::scalar(out, held),
    }
}

fn reference(out: &mut Vec<u8>, id: crate::Id<'_>) {
    out.extend_from_slice(b"{\"ref\":");
    text::id(out, id);
    out.push(b'}');
}

fn compound(out: &mut Vec<u8>, held: Value<'_>) {
    match held {
        Value::List(list) => match list.packed() {
            (cells, None) => row(out, cells, list.model()),
            (cells, Some(row_len)) if are_reals(cells) => {
                out.push(b'[');
                rows_of_reals(out, cells, row_len);
                out.push(b']');
            }
            (cells, Some(row_len)) => {
                out.push(b'[');
                for cells in cells.chunks(row_len) {
                    items(out, cells, list.model());
                    out.push(b',');
                }
                text::close(out, b']');
            }
        },
        Value::Typed(typed) => {
            out.extend_from_slice(b"{\"type\":");
            text::string(out, typed.type_name());
            out.extend_from_slice(b",\"value\":");
            value(out, typed.value());
            out.push(b'}');
        }
        Value::Markup(markup) => object(out, markup.iter()),
        raw => object(out, [("raw", Value::Text(&raw.to_string()))].into_iter()),
    }
}

fn row(out: &mut Vec<u8>, cells: &[Cell], model: &Model) {
    if are_reals(cells) { rows_of_reals(out, cells, cells.len()) } else { items(out, cells, model) }
}

#[inline(always)]
fn items(out: &mut Vec<u8>, cells: &[Cell], model: &Model) {
    out.push(b'[');
    for &cell in cells {
        if cell.is(Tag::Integer) {
            lexical::write_integer(out, cell.as_integer());
        } else {
            stored(out, cell, model);
        }
        out.push(b',');
    }
    text::close(out, b']');
}

/// Whether there are cells, and each is a finite real.
#[inline]
fn are_reals(cells: &[Cell]) -> bool {
    !cells.is_empty() && cells.iter().all(|cell| cell.as_real().is_finite())
}

/// Writes arrays of `row_len` finite reals, with commas between them.
fn rows_of_reals(out: &mut Vec<u8>, cells: &[Cell], row_len: usize) {
    // A processor stalls on copying digits that it has only just stored, so several numbers are formatted first.
    const GROUP: usize = 8;
    let mut buffers = [(); GROUP].map(|()| zmij::Buffer::new());
    let mut left_in_row = row_len;

    out.push(b'[');
    for group in cells.chunks(GROUP) {
        let mut numbers = [""; GROUP];
        for (index, buffer) in buffers[..group.len()].iter_mut().enumerate() {
            numbers[index] = buffer.format_finite(group[index].as_real());
        }

        for number in &numbers[..group.len()] {
            if left_in_row == 0 {
                text::close(out, b']');
                out.extend_from_slice(b",[");
                left_in_row = row_len;
            }
            out.extend_from_slice(number.as_bytes());
            out.push(b',');
            left_in_row -= 1;
        }
    }
    text::close(out, b']');
}
