//! The entry points for writing.

use super::save_with;
use crate::{
    Code, Diagnostic, Error, Format, Model, Result, WriteOptions, model::Warnings, model::format::extension,
};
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

impl WriteOptions {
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
