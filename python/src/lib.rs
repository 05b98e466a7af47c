//! The Python module `ifcxml._native`: a thin layer over the public Rust API.

mod apply;
mod arguments;
mod authoring;
#[expect(dead_code, reason = "Python has its own entry point in place of `main`")]
#[path = "../../src/bin/ifcxml/main.rs"]
mod command;
mod conversion;
mod dates;
mod diff;
mod errors;
mod habits;
mod instance;
mod interrupt;
mod listing;
mod model;
mod shared;
mod source;
mod target;
mod values;

use pyo3::{prelude::*, types::PyDict};

#[pymodule]
mod _native {
    use pyo3::prelude::*;
    use std::ffi::OsString;

    #[pymodule_export]
    use crate::{
        conversion::prepare_conversion,
        diff::{Diff, compare},
        instance::Instance,
        model::Model,
        source::{from_string, open},
        values::is_defined_from,
    };

    #[pymodule_export]
    #[expect(non_upper_case_globals)]
    const __version__: &str = env!("CARGO_PKG_VERSION");

    /// A random GlobalId, for a new instance.
    #[pyfunction]
    fn new_guid() -> String {
        ifcxml::GlobalId::random().to_string()
    }

    /// Runs the command line, and returns its exit status.
    #[pyfunction]
    fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| crate::command::run(arguments))
    }
}

/// Parses JSON with Python's own parser, which is the quickest way to many dicts.
fn from_json<'py>(py: Python<'py>, json: serde_json::Result<String>) -> PyResult<Bound<'py, PyAny>> {
    let json = json.map_err(std::io::Error::from)?;
    py.import("json")?.call_method1("loads", (json,))
}

/// A plain object with these attributes.
fn namespace<'py>(fields: &Bound<'py, PyDict>) -> PyResult<Bound<'py, PyAny>> {
    fields.py().import("types")?.getattr("SimpleNamespace")?.call((), Some(fields))
}

/// A view that refuses changes, which would not reach the model.
fn read_only<'py>(dict: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    dict.py().import("types")?.call_method1("MappingProxyType", (dict,))
}
