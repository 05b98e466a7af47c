//! The entry points for writing.

use super::{Format, format::extension, save_with};
use crate::{Code, Diagnostic, Error, Model, Result, diagnostic::Warnings};
use std::{
    io::{self, Write},
    path::Path,
};

/// Writes a file in the format that its extension names, and returns the warnings.
///
/// The file appears whole or not at all. An `.ifczip` holds STEP if the model was read from STEP, and
/// ifcXML otherwise.
pub fn save(path: impl AsRef<Path>, model: &Model) -> Result<Vec<Diagnostic>> {
    WriteOptions::new().save(path, model)
}

/// Writes to a stream, which needs no buffering, and returns the warnings.
pub fn to_writer(writer: impl Write, model: &Model, format: Format) -> Result<Vec<Diagnostic>> {
    WriteOptions::new().format(format).write(writer, model)
}

/// Writes to a string. Since it cannot return warnings, it fails where the format would leave data out.
pub fn to_string(model: &Model, format: Format) -> Result<String> {
    let mut bytes = Vec::new();
    let warnings = to_writer(&mut bytes, model, format)?;
    match warnings.iter().find(|warning| warning.code == Code::NotRepresentable) {
        Some(loss) => Err(Error::strict(loss)),
        None => Ok(String::from_utf8(bytes).map_err(io::Error::other)?),
    }
}

/// How to write. The same model and options always give the same bytes.
///
/// ```
/// use ifcxml::{Format, WriteOptions};
///
/// let model = ifcxml::open("examples/house.ifcxml")?;
/// let mut step = Vec::new();
/// WriteOptions::new().format(Format::Step).threads(1).write(&mut step, &model)?;
/// assert!(step.starts_with(b"ISO-10303-21;"));
/// # Ok::<(), ifcxml::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct WriteOptions {
    format: Option<Format>,
    strict: bool,
    pub(crate) pretty: bool,
    pub(crate) namespace: Option<String>,
    pub(crate) threads: usize,
}

impl WriteOptions {
    /// The defaults, which [`save`] uses.
    pub fn new() -> Self {
        Self::default()
    }

    /// Writes this format. Without it, a path's extension decides, and a stream gets JSON.
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Puts each attribute of JSON and ifcJSON on a line of its own. ifcXML is always indented.
    pub fn pretty(self, pretty: bool) -> Self {
        Self { pretty, ..self }
    }

    /// Fails before writing anything if there would be a warning, with the code [`Code::Strict`].
    pub fn strict(self, strict: bool) -> Self {
        Self { strict, ..self }
    }

    /// Labels ifcXML with this namespace in place of the release's own.
    pub fn namespace(self, uri: impl Into<String>) -> Self {
        Self { namespace: Some(uri.into()), ..self }
    }

    /// How many threads format a large model; see [`ReadOptions::threads`](crate::ReadOptions::threads).
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Writes to a stream, and returns the warnings. Only the stream itself can fail after the first byte.
    pub fn write(&self, mut writer: impl Write, model: &Model) -> Result<Vec<Diagnostic>> {
        self.write_as(self.format.unwrap_or(Format::Json), &mut writer, model)
    }

    /// Writes a file, whole or not at all, and returns the warnings. The extensions `.ifczip`, `.ifcxmlzip`
    /// and `.zip` make it an archive.
    pub fn save(&self, path: impl AsRef<Path>, model: &Model) -> Result<Vec<Diagnostic>> {
        let path = path.as_ref();
        if let Some(kind @ ("ifczip" | "ifcxmlzip" | "zip")) = extension(path).as_deref() {
            let keeps_step = kind != "ifcxmlzip" && model.source().format == Some(Format::Step);
            return self.save_zip(
                path,
                self.format.unwrap_or(if keeps_step { Format::Step } else { Format::Xml }),
                model,
            );
        }
        let unclear = || {
            Error::new(
                Code::UnknownFormat,
                "the extension names no format: use .ifcxml, .json, .jsonl, .ifc or .ifczip",
            )
        };
        let format = self.format.or(Format::from_path(path)).ok_or_else(unclear)?;
        save_with(path, |out| self.write_as(format, out, model))
    }

    #[cfg(feature = "archive")]
    fn save_zip(&self, path: &Path, format: Format, model: &Model) -> Result<Vec<Diagnostic>> {
        let name =
            format!("{}.{}", path.file_stem().unwrap_or_default().to_string_lossy(), format.extension());
        // No format takes 128 bytes of text for each byte of the store.
        let may_be_huge = model.store.bytes() + 8 * model.len() > u32::MAX as usize / 128;
        save_with(path, |out| {
            super::archive::zip(out, &name, may_be_huge, |out| self.write_as(format, out, model))
        })
    }

    #[cfg(not(feature = "archive"))]
    fn save_zip(&self, _: &Path, _: Format, _: &Model) -> Result<Vec<Diagnostic>> {
        Err(Error::new(Code::Archive, "writing an archive needs the crate's `archive` feature"))
    }

    fn write_as(&self, format: Format, out: &mut dyn Write, model: &Model) -> Result<Vec<Diagnostic>> {
        let run = |out: &mut dyn Write| {
            let mut warnings = Warnings::default();
            match format {
                Format::Xml => crate::xml::write(model, self, out, &mut warnings)?,
                Format::Json => crate::json::write(model, self, out)?,
                Format::JsonLines => crate::json::write_lines(model, self, out)?,
                Format::IfcJson => crate::json::write_ifcjson(model, self, out, &mut warnings)?,
                Format::Step => crate::step::write(model, self, out, &mut warnings)?,
            }
            out.flush()?;
            Ok::<_, Error>(warnings.finish())
        };
        // A rehearsal finds the warnings without holding the output back in memory.
        let can_warn = !matches!(format, Format::Json | Format::JsonLines);
        if self.strict
            && can_warn
            && let Some(warning) = run(&mut io::sink())?.first()
        {
            return Err(Error::strict(warning));
        }
        run(out)
    }
}
