//! The report as a table, with a row for each difference.

use super::text::plain;
use crate::{
    OwnedValue,
    diff::{Change, Diff, Difference},
    elements::{Cell, Table},
};

const COLUMNS: [&str; 17] = [
    "change",
    "type",
    "GlobalId",
    "Name",
    "code",
    "path",
    "old",
    "old_unit",
    "new",
    "new_unit",
    "note",
    "parent_name",
    "paired_by",
    "old_id",
    "new_id",
    "old_holder_id",
    "new_holder_id",
];

pub(super) fn of(diff: &Diff) -> Table {
    let mut rows = Vec::new();
    for change in &diff.changes {
        if change.differences.is_empty() {
            rows.push(row(change, &Difference::default()));
        }
        rows.extend(change.differences.iter().map(|difference| row(change, difference)));
    }
    Table::from_rows(COLUMNS.map(str::to_owned).into(), rows)
}

fn row(change: &Change, difference: &Difference) -> Vec<(usize, Cell)> {
    let text = |text: Option<&str>| text.map_or(Cell::Empty, |text| Cell::Text(text.to_owned()));
    let path = difference.path.join(".");

    let cells: [Cell; COLUMNS.len()] = [
        text(Some(change.kind.as_str())),
        text(Some(&change.type_name)),
        text(change.global_id.as_deref()),
        text(change.name.as_deref()),
        text(change.code.as_deref()),
        text(Some(path.as_str()).filter(|path| !path.is_empty())),
        cell(difference.old.as_ref()),
        text(difference.old_unit.as_deref()),
        cell(difference.new.as_ref()),
        text(difference.new_unit.as_deref()),
        text(difference.note.as_deref()),
        text(change.parent_name.as_deref()),
        text(change.paired_by.map(|method| method.as_str())),
        text(change.old_id.as_deref()),
        text(change.new_id.as_deref()),
        text(difference.old_id.as_deref()),
        text(difference.new_id.as_deref()),
    ];
    cells.into_iter().enumerate().filter(|(_, cell)| *cell != Cell::Empty).collect()
}

fn cell(value: Option<&OwnedValue>) -> Cell {
    match value {
        None => Cell::Empty,
        Some(OwnedValue::Boolean(boolean)) => Cell::Boolean(*boolean),
        Some(OwnedValue::Integer(integer)) => Cell::Integer(*integer),
        Some(OwnedValue::Real(real)) => Cell::Real(*real),
        Some(OwnedValue::List(items)) => Cell::Text(items.iter().map(plain).collect::<Vec<_>>().join("; ")),
        Some(other) => Cell::Text(plain(other)),
    }
}
