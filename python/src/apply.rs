//! Tables for `Model.apply`: files, rows and data frames.

use crate::{
    arguments::{self, is_file_object, wrong_type},
    dates::Date,
    diff::Diff,
    errors::{Failure, Result},
    interrupt,
    model::Model,
};
use ifcxml::{
    Limits,
    elements::{ApplyError, ApplyOptions, Cell, Spreadsheet},
};
use pyo3::{
    prelude::*,
    types::{PyBool, PyBytes, PyList, PyMapping, PyString, PyTuple},
};
use std::{fs::File, path::Path};

const EXPECTED: &str = "a path, bytes, a file object, a data frame or rows that are mappings";

pub fn apply(
    model: &Model,
    table: &Bound<'_, PyAny>,
    options: &ApplyOptions,
    limits: Limits,
) -> Result<Diff> {
    let py = table.py();
    let spreadsheet = spreadsheet(table, limits)?;

    match model.edit_detached(py, |model| Ok(options.apply(model, &spreadsheet)))? {
        Ok(applied) => Ok(Diff::new(applied.diff(), applied.warnings)),
        Err(refusal) => Err(exception(py, refusal)?.into()),
    }
}

/// The error, with a `(cell, code, message)` for each cell that is refused.
fn exception(py: Python<'_>, refusal: ApplyError) -> PyResult<PyErr> {
    let cells =
        refusal.cells().iter().map(|refused| (&refused.cell, refused.code.as_str(), &refused.message));
    let cells = PyTuple::new(py, cells)?;

    let error = PyErr::from(Failure::Library(refusal.into()));
    error.value(py).setattr("cells", cells)?;
    Ok(error)
}

fn spreadsheet(table: &Bound<'_, PyAny>, limits: Limits) -> Result<Spreadsheet> {
    let py = table.py();
    if table.is_instance_of::<PyString>() || table.hasattr("__fspath__")? {
        let path = arguments::path(table, EXPECTED)?;
        let own_path = path.clone();
        let read = move || Spreadsheet::read(File::open(&own_path)?, &sheet_name(&own_path), limits);
        return interrupt::run(py, true, read)?.map_err(|error| Failure::at_path(error, &path));
    }

    // A data frame has each of its columns as an attribute, and one may be named `read`.
    let content = if let Some(rows) = rows_of_frame(table)? {
        return from_rows(&rows);
    } else if is_file_object(table, "read")? {
        table.call_method0("read")?
    } else if table.is_instance_of::<PyBytes>() {
        table.clone()
    } else {
        return from_rows(table);
    };

    let bytes = match content.extract::<String>() {
        Ok(text) => text.into_bytes(),
        Err(_) => content.extract::<Vec<u8>>()?,
    };
    let name = sheet_name(&arguments::file_name(table));
    Ok(interrupt::run(py, true, move || Spreadsheet::read(&bytes[..], &name, limits))??)
}

/// What messages call the one sheet of a CSV file.
fn sheet_name(file: &Path) -> String {
    file.file_stem().map_or("table".into(), |stem| stem.to_string_lossy().into_owned())
}

/// The rows of a frame of polars, Arrow or pandas.
fn rows_of_frame<'py>(table: &Bound<'py, PyAny>) -> PyResult<Option<Bound<'py, PyAny>>> {
    let class = table.get_type();
    for method in ["to_dicts", "to_pylist"] {
        if class.hasattr(method)? {
            return table.call_method0(method).map(Some);
        }
    }
    if !class.hasattr("reset_index")? {
        return Ok(None);
    }

    // An index with a name was a column, and is likely to be the key.
    let mut frame = table.clone();
    let columns = table.getattr("columns")?;
    for name in table.getattr("index")?.getattr("names")?.try_iter()? {
        let name = name?;
        if !name.is_none() && !columns.contains(&name)? {
            frame = frame.call_method1("reset_index", (name,))?;
        }
    }
    frame.call_method1("to_dict", ("records",)).map(Some)
}

fn from_rows(rows: &Bound<'_, PyAny>) -> Result<Spreadsheet> {
    let mut all = Vec::new();
    for row in rows.try_iter().map_err(|_| wrong_type(rows, EXPECTED))? {
        let row = row?;
        let row = row.cast::<PyMapping>().map_err(|_| wrong_type(&row, "a row that is a mapping"))?;

        let mut cells = Vec::new();
        for item in row.items()? {
            let (heading, value): (String, Bound<'_, PyAny>) = item.extract()?;
            cells.push((heading, cell(&value)?));
        }
        all.push(cells);
        rows.py().check_signals()?;
    }
    Ok(Spreadsheet::from_rows(all))
}

/// Several values are joined as `rows` shows them.
fn cell(value: &Bound<'_, PyAny>) -> PyResult<Cell> {
    // NumPy's scalars and arrays turn into plain values.
    let value = if value.hasattr("tolist")? { value.call_method0("tolist")? } else { value.clone() };
    if !value.is_instance_of::<PyList>() && !value.is_instance_of::<PyTuple>() {
        return single_cell(&value);
    }

    let mut texts = Vec::new();
    for item in value.try_iter()? {
        texts.push(single_cell(&item?)?.to_string());
    }
    Ok(if texts.is_empty() { Cell::Empty } else { Cell::Text(texts.join("; ")) })
}

fn single_cell(value: &Bound<'_, PyAny>) -> PyResult<Cell> {
    Ok(if value.is_none() || value.get_type().name()? == "NAType" {
        Cell::Empty
    } else if let Ok(flag) = value.cast::<PyBool>() {
        Cell::Boolean(flag.is_true())
    } else if value.is_instance_of::<PyString>() {
        Cell::Text(value.extract()?)
    } else if let Some(date) = Date::of(value)? {
        date.into_cell()
    } else if value.hasattr("__index__")? {
        Cell::Integer(value.extract()?)
    } else if value.hasattr("__float__")? {
        Cell::Real(value.extract()?)
    } else {
        return Err(wrong_type(value, "text, a number, a flag or a date in a cell"));
    })
}
