//! `ifcxml.Diff`.

use crate::{
    arguments::{OneOrMany, file_name, is_file_object, keys, names, path},
    errors::{Failure, Result, diagnostics, invalid_argument},
    from_json,
    model::Model,
    target::write_to_object,
};
use ifcxml::{
    Diagnostic,
    diff::{DiffFormat, DiffOptions},
};
use pyo3::{
    prelude::*,
    sync::PyOnceLock,
    types::{PyIterator, PyList},
};
use std::path::PathBuf;

/// What differs between two models: a sequence with a dict for each change. It prints as the report for a person.
#[pyclass(frozen, module = "ifcxml")]
pub struct Diff {
    inner: ifcxml::diff::Diff,
    warnings: Vec<Diagnostic>,
    /// The changes for Python, made on first use.
    change_list: PyOnceLock<Py<PyList>>,
}

/// `ifcxml.diff`, for models that are open.
#[pyfunction]
pub fn compare(
    py: Python<'_>,
    old: &Model,
    new: &Model,
    types: OneOrMany<'_, '_>,
    within: OneOrMany<'_, '_>,
) -> Result<Diff> {
    let places = keys(new, within).or_else(|_| keys(old, within))?;
    let entities = names(types)?;
    let is_nothing_chosen =
        (types.is_some() && entities.is_empty()) || (within.is_some() && places.is_empty());
    let options = entities.into_iter().fold(DiffOptions::new(), DiffOptions::entity);
    let options = places.into_iter().fold(options, DiffOptions::within);

    let inner = if is_nothing_chosen {
        let empty = ifcxml::Model::new(old.read(py).release());
        ifcxml::diff(&empty, &empty)?
    } else {
        old.interruptible_with(new, py, move |old, new| options.compare(old, new))?
    };
    let warnings = [old.first_warnings(), new.first_warnings()].concat();
    Ok(Diff::new(inner, warnings))
}

#[pymethods]
impl Diff {
    /// A dict for each change, with the keys of `ifcxml diff --format json`.
    #[getter]
    fn changes(&self, py: Python<'_>) -> Result<&Py<PyList>> {
        self.change_list.get_or_try_init(py, || {
            let json = String::from_utf8_lossy(&self.bytes(py, DiffFormat::Json)?).into_owned();
            let changes = from_json(py, Ok(json))?.get_item("changes")?;
            Ok(changes.cast_into::<PyList>().map_err(PyErr::from)?.unbind())
        })
    }

    /// The warnings of reading the old model, and then the new one; or those of `Model.apply`.
    #[getter]
    fn warnings<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        diagnostics(py, &self.warnings)
    }

    fn __len__(&self) -> usize {
        self.inner.changes.len()
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyIterator>> {
        Ok(self.changes(py)?.bind(py).try_iter()?)
    }

    fn __getitem__<'py>(&self, key: &Bound<'py, PyAny>) -> Result<Bound<'py, PyAny>> {
        Ok(self.changes(key.py())?.bind(key.py()).as_any().get_item(key)?)
    }

    fn __str__(&self) -> String {
        self.inner.to_string()
    }

    fn __repr__(&self) -> String {
        format!("<ifcxml.Diff: {}>", self.inner.to_string().lines().next().unwrap_or_default())
    }

    /// Writes the report to a path, whole or not at all, or to a file object.
    ///
    /// `format` is text, json, csv or xlsx. Without it the extension decides, and a file object without one gets text.
    #[pyo3(signature = (target, *, format=None))]
    fn save(&self, target: &Bound<'_, PyAny>, format: Option<&str>) -> Result<()> {
        let py = target.py();
        if is_file_object(target, "write")? {
            let name = file_name(target);
            let name = if name.extension().is_some() { name } else { "report.txt".into() };
            return write_to_object(target, self.bytes(py, choose_format(format, name)?)?);
        }

        let path = path(target, "a path or a file object")?;
        let format = choose_format(format, path.clone())?;
        let saved = py.detach(|| ifcxml::save_with(&path, |out| self.inner.write(out, format)));
        saved.map_err(|error| Failure::at_path(error, &path))
    }
}

impl Diff {
    pub fn new(inner: ifcxml::diff::Diff, warnings: Vec<Diagnostic>) -> Self {
        Self { inner, warnings, change_list: PyOnceLock::new() }
    }

    fn bytes(&self, py: Python<'_>, format: DiffFormat) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        py.detach(|| self.inner.write(&mut bytes, format))?;
        Ok(bytes)
    }
}

/// The format of this name, or else that of the file's extension.
fn choose_format(name: Option<&str>, file: PathBuf) -> Result<DiffFormat> {
    let file = match name {
        Some("text") => return Ok(DiffFormat::Text),
        Some(name) => format!("report.{name}").into(),
        None => file,
    };
    DiffFormat::from_path(file)
        .ok_or_else(|| invalid_argument("a report's format is text, json, csv or xlsx"))
}
