//! Errors as exceptions, and diagnostics as data.

use ifcxml::{Code, Diagnostic};
use pyo3::{prelude::*, types::PyDict};
use std::{
    io::ErrorKind,
    path::{Path, PathBuf},
};

/// Any reason for a call to fail. It can be made while the GIL is released.
pub enum Failure {
    Library(ifcxml::Error),
    /// The operating system refused this file.
    File(ifcxml::Error, PathBuf),
    /// A look-up found nothing.
    NotFound(String),
    Python(PyErr),
}

impl Failure {
    pub fn at_path(error: ifcxml::Error, path: &Path) -> Self {
        if error.io_error_kind().is_some() { Self::File(error, path.into()) } else { Self::Library(error) }
    }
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
        Python::attach(|py| exception(py, failure).unwrap_or_else(|other| other))
    }
}

pub fn invalid_argument(message: impl Into<String>) -> Failure {
    ifcxml::Error::new(Code::InvalidArgument, message).into()
}

pub fn refuse_if_strict(strict: bool, warning: Option<&Diagnostic>) -> Result<()> {
    match warning {
        Some(warning) if strict => Err(ifcxml::Error::strict(warning).into()),
        _ => Ok(()),
    }
}

fn exception(py: Python<'_>, failure: Failure) -> PyResult<PyErr> {
    let class = |name: &str| py.import("ifcxml._errors")?.getattr(name);
    let value = match failure {
        Failure::Python(error) => return Ok(error),
        Failure::Library(error) => {
            let name = if error.code() == Code::UnknownAttribute { "UnknownAttribute" } else { "Error" };
            class(name)?.call1((diagnostic(py, error.diagnostic())?,))?
        }
        Failure::File(error, path) => {
            let is_missing = error.io_error_kind() == Some(ErrorKind::NotFound);
            let name = if is_missing { "MissingFile" } else { "FileError" };
            class(name)?.call1((diagnostic(py, error.diagnostic())?, path.as_os_str()))?
        }
        Failure::NotFound(message) => {
            let error = ifcxml::Error::new(Code::InvalidArgument, message);
            class("NotFound")?.call1((diagnostic(py, error.diagnostic())?,))?
        }
    };
    Ok(PyErr::from_value(value))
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
    fields.set_item("_text", diagnostic.to_string())?;
    crate::values::data_class(py, "Diagnostic")?.call((), Some(&fields))
}
