//! Elements as dicts, nested or flat.

use crate::{
    arguments::{self, is_file_object},
    errors::{Failure, Result, diagnostics, invalid_argument},
    from_json,
    model::Model,
    target::write_to_object,
    values::data_class,
};
use ifcxml::{
    Diagnostic,
    elements::{self, Cell, ListFormat, Listing, Selection, Table},
};
use pyo3::{
    IntoPyObjectExt,
    prelude::*,
    types::{PyDict, PyList, PyString},
};
use std::{io::Write, path::Path};

pub fn entries<'py>(
    py: Python<'py>,
    model: &Model,
    selection: Option<Selection>,
) -> Result<Bound<'py, PyAny>> {
    let Some(selection) = selection else { return with_warnings(&PyList::empty(py), &[]) };
    let (json, warnings) = model.interruptible(py, move |model| {
        let listing = Listing::new(model, &selection)?;
        let json = serde_json::to_string(&listing.try_entries()?.collect::<Vec<_>>());
        Ok((json, listing.warnings().to_vec()))
    })?;
    with_warnings(&from_json(py, json)?, &warnings)
}

pub fn rows<'py>(py: Python<'py>, model: &Model, selection: Option<Selection>) -> Result<Bound<'py, PyAny>> {
    let Some(selection) = selection else { return with_warnings(&PyList::empty(py), &[]) };
    let (table, warnings) = model.interruptible(py, move |model| {
        let listings = [Listing::new(model, &selection)?];
        Ok((Table::try_new(&listings)?, listings[0].warnings().to_vec()))
    })?;

    let columns: Vec<_> = table.columns().iter().map(|column| PyString::new(py, column)).collect();
    let rows = PyList::empty(py);
    for cells in table.rows() {
        py.check_signals()?;
        let row = PyDict::new(py);
        for (column, cell) in columns.iter().zip(cells) {
            row.set_item(column, to_python(py, cell)?)?;
        }
        rows.append(row)?;
    }
    with_warnings(&rows, &warnings)
}

pub fn save(
    target: &Bound<'_, PyAny>,
    model: &Model,
    selection: Option<Selection>,
    format: Option<&str>,
) -> Result<Vec<Diagnostic>> {
    let py = target.py();
    let is_object = is_file_object(target, "write")?;
    let path = if is_object {
        arguments::file_name(target)
    } else {
        arguments::path(target, "a path or a file object")?
    };
    let format = list_format(format, &path)?;

    let write = |out: &mut dyn Write, model: &ifcxml::Model| {
        let listing = selection.as_ref().map(|selection| Listing::new(model, selection)).transpose()?;
        elements::write(out, listing.as_slice(), format)?;
        Ok(listing.map(|listing| listing.warnings().to_vec()).unwrap_or_default())
    };
    if !is_object {
        let saved = model.detached(py, |model| ifcxml::save_with(&path, |out| write(out, model)));
        return saved.map_err(|error| Failure::at_path(error, &path));
    }

    let mut bytes = Vec::new();
    let warnings = model.detached(py, |model| write(&mut bytes, model))?;
    write_to_object(target, bytes)?;
    Ok(warnings)
}

/// The format of this name, or else that of the file's extension.
fn list_format(name: Option<&str>, file: &Path) -> Result<ListFormat> {
    let format = match name {
        Some("tree") => Some(ListFormat::Tree),
        Some(name) => ListFormat::from_path(format!("list.{name}")),
        None => ListFormat::from_path(file),
    };
    format.ok_or_else(|| invalid_argument("the extension or `format` must be xlsx, csv, json, jsonl or tree"))
}

fn with_warnings<'py>(items: &Bound<'py, PyAny>, warnings: &[Diagnostic]) -> Result<Bound<'py, PyAny>> {
    let py = items.py();
    Ok(data_class(py, "Listing")?.call1((items, diagnostics(py, warnings)?))?)
}

fn to_python<'py>(py: Python<'py>, cell: &Cell) -> PyResult<Bound<'py, PyAny>> {
    match cell {
        Cell::Empty => Ok(py.None().into_bound(py)),
        Cell::Boolean(value) => value.into_bound_py_any(py),
        Cell::Integer(value) => value.into_bound_py_any(py),
        Cell::Real(value) => value.into_bound_py_any(py),
        // Python's years start at 1, so an earlier date stays text.
        Cell::Date(date) if let Ok(date) = date.into_bound_py_any(py) => Ok(date),
        Cell::DateTime(moment) if let Ok(moment) = moment.into_bound_py_any(py) => Ok(moment),
        other => other.to_string().into_bound_py_any(py),
    }
}
