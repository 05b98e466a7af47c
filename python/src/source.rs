//! Reading from paths, bytes and file objects.

use crate::{
    arguments::{self, path},
    errors::{Failure, Result, invalid_argument},
    interrupt,
    model::Model,
};
use ifcxml::ReadOptions;
use pyo3::{
    prelude::*,
    pybacked::{PyBackedBytes, PyBackedStr},
    types::{PyByteArray, PyBytes, PyDict, PyMemoryView, PyString},
};
use std::path::Path;

/// Fewer bytes are read before anyone has pressed Ctrl-C.
const LARGE_INPUT: usize = 1 << 20;

/// Reads ifcXML, JSON, JSON Lines or STEP, packed or not, from a path, bytes or a file object.
///
/// `schema` and `encoding` overrule what the file says. `embedded` looks for ifcXML inside another document.
/// With `keep_source`, saving ifcXML as ifcXML changes only what was edited. `strict` makes the first warning an
/// error. `threads=0` is one for each core. `limits` is a dict such as `{"max_depth": 100}`.
#[pyfunction]
#[pyo3(signature = (source, *, schema=None, encoding=None, embedded=false, keep_source=false, strict=false, threads=0, limits=None))]
#[expect(clippy::too_many_arguments, reason = "they are Python's keywords")]
pub fn open(
    source: &Bound<'_, PyAny>,
    schema: Option<&str>,
    encoding: Option<&str>,
    embedded: bool,
    keep_source: bool,
    strict: bool,
    threads: usize,
    limits: Option<&Bound<'_, PyDict>>,
) -> Result<Model> {
    let mut options = read_options(schema, embedded, keep_source, strict, threads, limits)?;
    if let Some(label) = encoding {
        options = options.encoding(label);
    }

    let py = source.py();
    let is_buffer = source.is_instance_of::<PyByteArray>() || source.is_instance_of::<PyMemoryView>();
    if source.is_instance_of::<PyBytes>() {
        read_content(source, &options)
    } else if is_buffer {
        read_content(&py.get_type::<PyBytes>().call1((source,))?, &options)
    } else if arguments::is_file_object(source, "read")? {
        read_content(&source.call_method0("read")?, &options)
    } else {
        read_file(py, &path(source, "a path, bytes or a file object")?, &options)
    }
}

/// Like `open`, from the text of a document.
#[pyfunction]
#[pyo3(signature = (text, *, schema=None, embedded=false, keep_source=false, strict=false, threads=0, limits=None))]
pub fn from_string(
    text: &Bound<'_, PyString>,
    schema: Option<&str>,
    embedded: bool,
    keep_source: bool,
    strict: bool,
    threads: usize,
    limits: Option<&Bound<'_, PyDict>>,
) -> Result<Model> {
    read_content(text, &read_options(schema, embedded, keep_source, strict, threads, limits)?)
}

fn read_options(
    schema: Option<&str>,
    embedded: bool,
    keep_source: bool,
    strict: bool,
    threads: usize,
    limits: Option<&Bound<'_, PyDict>>,
) -> Result<ReadOptions> {
    let mut options =
        ReadOptions::new().embedded(embedded).keep_source(keep_source).strict(strict).threads(threads);
    if let Some(name) = schema {
        options = options.release(name.parse()?);
    }
    if let Some(limits) = limits {
        options = options.limits(arguments::limits(limits)?);
    }
    Ok(options)
}

fn read_content(content: &Bound<'_, PyAny>, options: &ReadOptions) -> Result<Model> {
    let (py, options) = (content.py(), options.clone());
    let model = if let Ok(bytes) = content.cast::<PyBytes>() {
        let bytes = PyBackedBytes::from(bytes.clone());
        interrupt::run(py, bytes.len() >= LARGE_INPUT, move || options.read(&bytes[..]))?
    } else {
        let text = PyBackedStr::try_from(content.cast::<PyString>().map_err(PyErr::from)?.clone())?;
        interrupt::run(py, text.len() >= LARGE_INPUT, move || options.read_str(&text))?
    };
    Ok(model?.into())
}

fn read_file(py: Python<'_>, path: &Path, options: &ReadOptions) -> Result<Model> {
    // A pipe has no size, and may keep its reader waiting.
    let is_long = path.metadata().is_ok_and(|file| !file.is_file() || file.len() >= LARGE_INPUT as u64);
    let (own_path, options) = (path.to_owned(), options.clone());

    match interrupt::run(py, is_long, move || options.open(own_path))? {
        Ok(model) => Ok(model.into()),
        Err(error) if error.io_error_kind().is_some() && looks_like_document(path) => {
            Err(invalid_argument("a str is a path here; `from_string` reads the text of a document"))
        }
        Err(error) => Err(Failure::at_path(error, path)),
    }
}

fn looks_like_document(path: &Path) -> bool {
    let text = path.to_string_lossy();
    ["<", "{", "ISO-10303-21;"].iter().any(|start| text.trim_start().starts_with(start))
}
