//! Writing to paths and file objects.
//!
//! A file object is written whole, while the model is not locked, since its methods may run any code.

use crate::{
    arguments::{self, path},
    errors::{Failure, Result, invalid_argument},
    model::Model,
};
use ifcxml::{Diagnostic, Format, WriteOptions};
use pyo3::prelude::*;
use std::path::{Path, PathBuf};

pub enum Target<'py> {
    /// Without a format, the extension decides.
    Path(PathBuf, Option<Format>),
    Object(Bound<'py, PyAny>, Format),
}

impl<'py> Target<'py> {
    pub fn new(object: &Bound<'py, PyAny>, format: Option<&str>) -> Result<Self> {
        let format = format.map(arguments::format).transpose()?;
        if !object.hasattr("write")? {
            return Ok(Self::Path(path(object, "a path or a file object")?, format));
        }

        let format = format.map_or_else(|| format_by_name(object), Ok)?;
        Ok(Self::Object(object.clone(), format))
    }

    pub fn path(&self) -> Option<&Path> {
        if let Self::Path(path, _) = self { Some(path) } else { None }
    }

    pub fn format(&self, model: &ifcxml::Model) -> Option<Format> {
        match self {
            Self::Path(path, format) => format.or_else(|| WriteOptions::new().format_for(path, model)),
            Self::Object(_, format) => Some(*format),
        }
    }

    pub fn write(&self, py: Python<'_>, model: &Model, mut options: WriteOptions) -> Result<Vec<Diagnostic>> {
        if let Some(format) = self.format(&model.read(py)) {
            options = options.format(format);
        }

        match self {
            Self::Path(path, _) => {
                let saved = model.detached(py, |model| options.save(path, model));
                saved.map_err(|error| Failure::at_path(error, path))
            }
            Self::Object(object, _) => {
                let mut bytes = Vec::new();
                let warnings = model.detached(py, |model| options.write(&mut bytes, model))?;
                write_to_object(object, bytes)?;
                Ok(warnings)
            }
        }
    }
}

/// The format that the extension of a file object's name stands for. Without an extension it is ifcXML.
fn format_by_name(object: &Bound<'_, PyAny>) -> Result<Format> {
    let name = object.getattr("name").and_then(|name| name.extract::<PathBuf>()).unwrap_or_default();
    if name.extension().is_none() {
        return Ok(Format::Xml);
    }

    let advice = if Format::is_archive(&name) { "an archive needs its path" } else { "give `format`" };
    Format::from_path(&name).ok_or_else(|| {
        invalid_argument(format!("the name `{}` tells no format for a file object; {advice}", name.display()))
    })
}

pub fn write_to_object(target: &Bound<'_, PyAny>, bytes: Vec<u8>) -> Result<()> {
    // Only a text file has an encoding, even where that is None.
    if target.hasattr("encoding")? { write_text(target, bytes) } else { Ok(write_bytes(target, &bytes)?) }
}

fn write_text(target: &Bound<'_, PyAny>, bytes: Vec<u8>) -> Result<()> {
    let encoding: Option<String> = target.getattr("encoding")?.extract()?;
    let is_utf8 = encoding.is_none_or(|name| name.to_lowercase().replace(['-', '_'], "").starts_with("utf8"));
    match String::from_utf8(bytes) {
        Ok(text) if is_utf8 || text.is_ascii() => target.call_method1("write", (text,))?,
        _ => return Err(invalid_argument("a text file would change the encoding; open it with \"wb\"")),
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
