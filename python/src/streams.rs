//! Reading from and writing to paths, bytes and file objects.
//!
//! A file object is read or written whole, while the model is not locked, since its methods may run any code.

use crate::{errors::Result, model::Model};
use ifcxml::{Diagnostic, Format, ReadOptions, WriteOptions};
use pyo3::{
    exceptions::PyTypeError,
    prelude::*,
    types::{PyByteArray, PyBytes, PyMemoryView, PyString},
};
use std::path::PathBuf;

/// Reads ifcXML, JSON, JSON Lines or STEP, packed or not, from a path, bytes or a file object.
///
/// `schema` and `encoding` overrule what the file says. `embedded` looks for ifcXML inside another document.
/// With `keep_source`, saving ifcXML as ifcXML changes only what was edited. `strict` makes the first warning an
/// error. `threads=0` is one for each core.
#[pyfunction]
#[pyo3(signature = (source, *, schema=None, encoding=None, embedded=false, keep_source=false, strict=false, threads=0))]
pub fn open(
    source: &Bound<'_, PyAny>,
    schema: Option<&str>,
    encoding: Option<&str>,
    embedded: bool,
    keep_source: bool,
    strict: bool,
    threads: usize,
) -> Result<Model> {
    let mut options = read_options(schema, embedded, keep_source, strict)?.threads(threads);
    if let Some(label) = encoding {
        options = options.encoding(label);
    }

    let is_buffer = source.is_instance_of::<PyByteArray>() || source.is_instance_of::<PyMemoryView>();
    let py = source.py();
    if source.is_instance_of::<PyBytes>() {
        read_content(source, &options)
    } else if is_buffer {
        read_content(&py.get_type::<PyBytes>().call1((source,))?, &options)
    } else if source.hasattr("read")? {
        read_content(&source.call_method0("read")?, &options)
    } else {
        let path = path(source, "a path, bytes or a file object")?;
        Ok(py.detach(|| options.open(path))?.into())
    }
}

/// Like `open`, from the text of a document.
#[pyfunction]
#[pyo3(signature = (text, *, schema=None, embedded=false, keep_source=false, strict=false))]
pub fn from_string(
    text: &Bound<'_, PyString>,
    schema: Option<&str>,
    embedded: bool,
    keep_source: bool,
    strict: bool,
) -> Result<Model> {
    read_content(text, &read_options(schema, embedded, keep_source, strict)?)
}

fn read_options(
    schema: Option<&str>,
    embedded: bool,
    keep_source: bool,
    strict: bool,
) -> Result<ReadOptions> {
    let options = ReadOptions::new().embedded(embedded).keep_source(keep_source).strict(strict);
    Ok(match schema {
        Some(name) => options.release(crate::arguments::release(name)?),
        None => options,
    })
}

fn read_content(content: &Bound<'_, PyAny>, options: &ReadOptions) -> Result<Model> {
    let model = if let Ok(bytes) = content.cast::<PyBytes>() {
        let bytes = bytes.as_bytes();
        content.py().detach(|| options.read(bytes))
    } else {
        let text: &str = content.extract()?;
        content.py().detach(|| options.read_str(text))
    };
    Ok(model?.into())
}

fn path(object: &Bound<'_, PyAny>, expected: &str) -> PyResult<PathBuf> {
    object
        .extract()
        .map_err(|_| PyTypeError::new_err(format!("expected {expected}, not {}", object.get_type())))
}

pub fn save(
    model: &Model,
    target: &Bound<'_, PyAny>,
    format: Option<Format>,
    options: WriteOptions,
) -> Result<Vec<Diagnostic>> {
    let py = target.py();
    if !target.hasattr("write")? {
        let path = path(target, "a path or a file object")?;
        let options = format.into_iter().fold(options, WriteOptions::format);
        return model.detached(py, |model| options.save(path, model));
    }

    let by_name = || Format::from_path(target.getattr("name").ok()?.extract::<PathBuf>().ok()?);
    let options = options.format(format.or_else(by_name).unwrap_or(Format::Json));
    let mut bytes = Vec::new();
    let warnings = model.detached(py, |model| options.write(&mut bytes, model))?;

    // Only a text file has an encoding, even where that is None.
    if target.hasattr("encoding")? {
        write_text(target, bytes)?;
    } else {
        write_bytes(target, &bytes)?;
    }
    Ok(warnings)
}

fn write_text(target: &Bound<'_, PyAny>, bytes: Vec<u8>) -> Result<()> {
    let encoding: Option<String> = target.getattr("encoding")?.extract()?;
    let is_utf8 = encoding.is_none_or(|name| name.to_lowercase().replace(['-', '_'], "").starts_with("utf8"));
    match String::from_utf8(bytes) {
        Ok(text) if is_utf8 || text.is_ascii() => target.call_method1("write", (text,))?,
        _ => {
            return Err(crate::errors::invalid_argument(
                "a text file would change the encoding; open it with \"wb\"",
            ));
        }
    };
    Ok(())
}

fn write_bytes(target: &Bound<'_, PyAny>, mut bytes: &[u8]) -> PyResult<()> {
    const BLOCK: usize = 1 << 20;
    while !bytes.is_empty() {
        let block = &bytes[..bytes.len().min(BLOCK)];
        // A raw file may take less than it is given, and a home-made one may not say.
        let taken: Option<usize> = target.call_method1("write", (block,))?.extract()?;
        if taken == Some(0) {
            return Err(std::io::Error::from(std::io::ErrorKind::WriteZero).into());
        }
        bytes = &bytes[taken.unwrap_or(block.len()).min(block.len())..];
    }
    Ok(())
}
