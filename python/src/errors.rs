//! Errors as exceptions, and diagnostics as data.

use ifcxml::{Code, Diagnostic};
use pyo3::{prelude::*, types::PyDict};
use std::io::ErrorKind;

/// Any reason for a call to fail. It can be made while the GIL is released.
pub enum Failure {
    Library(ifcxml::Error),
    Python(PyErr),
}

pub type Result<T> = std::result::Result<T, Failure>;

impl From<ifcxml::Error> for Failure {
    fn from(error: ifcxml::Error) -> Self {
        Self::Library(error)
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self::Python(error)
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Python(error) => error,
            Failure::Library(error) => {
                Python::attach(|py| exception(py, &error).unwrap_or_else(|other| other))
            }
        }
    }
}

pub fn invalid_argument(message: impl Into<String>) -> Failure {
    ifcxml::Error::new(Code::InvalidArgument, message).into()
}

fn exception(py: Python<'_>, error: &ifcxml::Error) -> PyResult<PyErr> {
    let class = match (error.code(), error.io_error_kind()) {
        (Code::UnknownAttribute, _) => "UnknownAttribute",
        (_, Some(ErrorKind::NotFound)) => "MissingFile",
        (_, Some(_)) => "FileError",
        _ => "Error",
    };
    let class = py.import("ifcxml._errors")?.getattr(class)?;
    Ok(PyErr::from_value(class.call1((diagnostic(py, error.diagnostic())?,))?))
}

pub fn diagnostics<'py>(py: Python<'py>, all: &[Diagnostic]) -> PyResult<Vec<Bound<'py, PyAny>>> {
    all.iter().map(|one| diagnostic(py, one)).collect()
}

fn diagnostic<'py>(py: Python<'py>, diagnostic: &Diagnostic) -> PyResult<Bound<'py, PyAny>> {
    let fields = PyDict::new(py);
    fields.set_item("code", diagnostic.code.as_str())?;
    fields.set_item("severity", diagnostic.severity.to_string())?;
    fields.set_item("message", &diagnostic.message)?;
    fields.set_item("line", diagnostic.position.map(|position| position.line))?;
    fields.set_item("column", diagnostic.position.map(|position| position.column))?;
    fields.set_item("id", &diagnostic.id)?;
    fields.set_item("type", &diagnostic.type_name)?;
    fields.set_item("attribute", &diagnostic.attribute)?;
    fields.set_item("rule", &diagnostic.rule)?;
    fields.set_item("count", diagnostic.count)?;
    fields.set_item("text", diagnostic.to_string())?;
    crate::values::data_class(py, "Diagnostic")?.call((), Some(&fields))
}
