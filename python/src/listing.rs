//! Elements as dicts, nested or flat.

use crate::{
    errors::{Result, diagnostics},
    from_json,
    model::Model,
    values::data_class,
};
use ifcxml::{
    Diagnostic,
    elements::{Cell, Listing, Selection, Table},
};
use pyo3::{
    IntoPyObjectExt,
    prelude::*,
    types::{PyDict, PyList, PyString},
};

pub fn entries<'py>(py: Python<'py>, model: &Model, selection: &Selection) -> Result<Bound<'py, PyAny>> {
    let (json, warnings) = model.detached(py, |model| -> ifcxml::Result<_> {
        let listing = Listing::new(model, selection)?;
        let json = serde_json::to_string(&listing.try_entries()?.collect::<Vec<_>>());
        Ok((json, listing.warnings().to_vec()))
    })?;
    with_warnings(&from_json(py, json)?, &warnings)
}

pub fn rows<'py>(py: Python<'py>, model: &Model, selection: &Selection) -> Result<Bound<'py, PyAny>> {
    let (table, warnings) = model.detached(py, |model| -> ifcxml::Result<_> {
        let listings = [Listing::new(model, selection)?];
        Ok((Table::try_new(&listings)?, listings[0].warnings().to_vec()))
    })?;

    let columns: Vec<_> = table.columns().iter().map(|column| PyString::new(py, column)).collect();
    let rows = PyList::empty(py);
    for cells in table.rows() {
        let row = PyDict::new(py);
        for (column, cell) in columns.iter().zip(cells) {
            row.set_item(column, to_python(py, cell)?)?;
        }
        rows.append(row)?;
    }
    with_warnings(&rows, &warnings)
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
