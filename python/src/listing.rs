//! Elements as dicts, nested or flat.

use crate::{
    arguments::{self, OneOrMany, is_file_object},
    errors::{Failure, Result, diagnostics, invalid_argument},
    from_json,
    model::Model,
    target::write_to_object,
    values::data_class,
};
use ifcxml::{
    Diagnostic,
    elements::{self, Cell, LengthUnit, ListFormat, Listing, Selection, Table},
};
use pyo3::{
    IntoPyObjectExt,
    prelude::*,
    types::{PyDict, PyList, PyString},
};
use std::{borrow::Cow, io::Write, path::Path};

/// What to list, and how.
pub struct Request {
    /// `None` chooses nothing.
    selection: Option<Selection>,
    length_unit: Option<LengthUnit>,
    patterns: Vec<String>,
    drop_empty: bool,
}

impl Request {
    pub fn new(
        model: &Model,
        types: OneOrMany<'_, '_>,
        within: OneOrMany<'_, '_>,
        length_unit: Option<&str>,
    ) -> Result<Self> {
        Ok(Self {
            selection: arguments::selection(model, types, within)?,
            length_unit: length_unit.map(str::parse).transpose()?,
            patterns: Vec::new(),
            drop_empty: false,
        })
    }

    pub fn columns(self, patterns: OneOrMany<'_, '_>, drop_empty: bool) -> Result<Self> {
        Ok(Self { patterns: arguments::names(patterns)?, drop_empty, ..self })
    }

    /// Hands `job` the listing, or none if nothing is chosen, and gives its result with the warnings.
    fn run<T>(
        &self,
        model: &ifcxml::Model,
        job: impl FnOnce(&[Listing<'_>]) -> ifcxml::Result<T>,
    ) -> ifcxml::Result<(T, Vec<Diagnostic>)> {
        let Some(selection) = &self.selection else { return Ok((job(&[])?, Vec::new())) };

        let mut model = Cow::Borrowed(model);
        let mut warnings = Vec::new();
        if let Some(unit) = self.length_unit {
            model.to_mut().rescale(unit)?;
            warnings = model.to_mut().take_edit_warnings();
        }

        let listings = [Listing::new(&model, selection)?.columns(&self.patterns).drop_empty(self.drop_empty)];
        let result = job(&listings)?;
        warnings.extend_from_slice(listings[0].warnings());
        Ok((result, warnings))
    }
}

pub fn entries<'py>(py: Python<'py>, model: &Model, request: Request) -> Result<Bound<'py, PyAny>> {
    let to_json = |listings: &[Listing<'_>]| match listings.first() {
        Some(listing) => Ok(serde_json::to_string(&listing.try_entries()?.collect::<Vec<_>>())),
        None => Ok(Ok("[]".into())),
    };
    let (json, warnings) = model.interruptible(py, move |model| request.run(model, to_json))?;
    with_warnings(&from_json(py, json)?, &warnings)
}

pub fn rows<'py>(py: Python<'py>, model: &Model, request: Request) -> Result<Bound<'py, PyAny>> {
    let (table, warnings) = model.interruptible(py, move |model| request.run(model, Table::try_new))?;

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
    request: &Request,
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
        let ((), warnings) = request.run(model, |listings| elements::write(out, listings, format))?;
        Ok(warnings)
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
