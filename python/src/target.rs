//! Writing to paths and file objects.
//!
//! A file object is written whole, while the model is not locked, since its methods may run any code.

use crate::{
    arguments::{self, path},
    errors::{Failure, Result, invalid_argument},
    model::Model,
};
use ifcxml::{Diagnostic, Format, WriteOptions};
use pyo3::{exceptions::PyBlockingIOError, prelude::*, types::PyString};
use std::path::{Path, PathBuf};

pub enum Target<'py> {
    /// Without a format, the extension decides.
    Path(PathBuf, Option<Format>),
    Object(Bound<'py, PyAny>, Format),
}

impl<'py> Target<'py> {
    pub fn new(object: &Bound<'py, PyAny>, format: Option<&str>) -> Result<Self> {
        let format = format.map(arguments::format).transpose()?;
        if !arguments::is_file_object(object, "write")? {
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
                let (warnings, bytes) = model.interruptible(py, move |model| {
                    let mut bytes = Vec::new();
                    Ok((options.write(&mut bytes, model)?, bytes))
                })?;
                write_to_object(object, bytes)?;
                Ok(warnings)
            }
        }
    }
}

/// The format that the extension of a file object's name stands for. Without an extension it is ifcXML.
fn format_by_name(object: &Bound<'_, PyAny>) -> Result<Format> {
    let name = arguments::file_name(object);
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
    let would_change =
        |what: &str| invalid_argument(format!("a text file would change the {what}; open it with \"wb\""));

    let encoding: Option<String> = target.getattr("encoding")?.extract()?;
    let text = String::from_utf8(bytes).map_err(|_| would_change("encoding"))?;
    if let Some(encoding) = encoding
        && !encodes_as_utf8(target.py(), &encoding, &text)
    {
        return Err(would_change("encoding"));
    }

    // A file that translates line ends would make `\r\r\n` of those that the text has in full.
    if text.contains("\r\n") {
        if let Some(buffer) = target.getattr_opt("buffer")? {
            target.call_method1("write", ("",))?;
            target.call_method0("flush")?;
            return Ok(write_bytes(&buffer, text.as_bytes())?);
        }
        if lengthens_line_ends(target)? {
            return Err(would_change("line ends"));
        }
    }
    target.call_method1("write", (text,))?;
    Ok(())
}

/// Whether the text has the same bytes in this encoding, apart from a byte order mark.
fn encodes_as_utf8(py: Python<'_>, encoding: &str, text: &str) -> bool {
    const SAMPLE: &str = "<a b='~+\\'/>\n";

    if encoding.to_lowercase().replace(['-', '_'], "").starts_with("utf8") {
        return true;
    }
    let sample = PyString::new(py, SAMPLE).call_method1("encode", (encoding,));
    text.is_ascii()
        && sample.and_then(|bytes| bytes.extract::<Vec<u8>>()).is_ok_and(|bytes| bytes == SAMPLE.as_bytes())
}

/// Whether it is a `StringIO` that writes `\r\n` for `\n`. It does not tell, but a copy of it can be tried.
fn lengthens_line_ends(target: &Bound<'_, PyAny>) -> PyResult<bool> {
    let py = target.py();
    if !target.is_exact_instance(&py.import("io")?.getattr("StringIO")?) {
        return Ok(false);
    }

    let trial = py.import("copy")?.call_method1("copy", (target,))?;
    let start: usize = trial.call_method0("tell")?.extract()?;
    trial.call_method1("write", ("\n",))?;
    Ok(trial.call_method0("tell")?.extract::<usize>()? > start + 1)
}

fn write_bytes(target: &Bound<'_, PyAny>, mut bytes: &[u8]) -> PyResult<()> {
    const BLOCK: usize = 1 << 20;
    let py = target.py();
    let is_raw = target.is_instance(&py.import("io")?.getattr("RawIOBase")?)?;

    while !bytes.is_empty() {
        let block = &bytes[..bytes.len().min(BLOCK)];
        // A raw file may take less than it is given, and a home-made one may not say.
        let taken: Option<usize> = target.call_method1("write", (block,))?.extract()?;
        if taken.is_none() && is_raw {
            let code: i32 = py.import("errno")?.getattr("EAGAIN")?.extract()?;
            return Err(PyBlockingIOError::new_err((
                code,
                "the stream takes no more for now, so the output is cut short",
            )));
        }
        if taken == Some(0) {
            return Err(std::io::Error::from(std::io::ErrorKind::WriteZero).into());
        }
        bytes = &bytes[taken.unwrap_or(block.len()).min(block.len())..];
    }
    Ok(())
}
