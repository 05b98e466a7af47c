//! The entry points for writing.

use super::{
    save_with,
    transcode::{as_utf8_document, encode_xml},
};
use crate::{
    Code, Diagnostic, Error, Format, Model, Result, WriteOptions,
    model::Warnings,
    model::format::extension,
    model::kept::{Kept, KeptSource},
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

/// Writes to a string. Since it cannot return warnings, it fails where the format would leave data out or
/// replace a character. A [kept source](crate::ReadOptions::keep_source) in another encoding comes to declare UTF-8.
pub fn to_string(model: &Model, format: Format) -> Result<String> {
    WriteOptions::new().format(format).write_string(model)
}

impl WriteOptions {
    /// Writes to a stream, and returns the warnings. Only the stream itself can fail after the first byte.
    pub fn write(&self, mut writer: impl Write, model: &Model) -> Result<Vec<Diagnostic>> {
        self.write_as(self.format.unwrap_or(Format::Json), &mut writer, model)
    }

    /// Like [`to_string`], with these options.
    pub fn write_string(&self, model: &Model) -> Result<String> {
        let format = self.format.unwrap_or(Format::Json);
        let (text, warnings) = match self.source_to_edit(format, model) {
            Some(source) => {
                let (text, warnings) = self.edited_text(model, source)?;
                (as_utf8_document(text, source.storage), warnings)
            }
            None => {
                let mut bytes = Vec::new();
                let warnings = self.write_checked(format, &mut bytes, model)?;
                (String::from_utf8(bytes).map_err(io::Error::other)?, warnings)
            }
        };
        Error::refuse_losses(&warnings)?;
        Ok(text)
    }

    /// Writes a file, whole or not at all, and returns the warnings. The extensions `.ifczip`, `.ifcxmlzip`
    /// and `.zip` make it an archive.
    pub fn save(&self, path: impl AsRef<Path>, model: &Model) -> Result<Vec<Diagnostic>> {
        let path = path.as_ref();
        let Some(format) = self.format_for(path, model) else {
            let message = "the extension names no format: use .ifcxml, .json, .jsonl, .ifc or .ifczip";
            return Err(Error::new(Code::UnknownFormat, message));
        };

        if Format::is_archive(path) {
            return self.save_zip(path, format, model);
        }
        save_with(path, |out| self.write_as(format, out, model))
    }

    /// The format that [`Self::save`] gives a file, or the model inside an archive. It is `None` where neither
    /// these options nor the extension name one.
    pub fn format_for(&self, path: impl AsRef<Path>, model: &Model) -> Option<Format> {
        let path = path.as_ref();
        if !Format::is_archive(path) {
            return self.format.or_else(|| Format::from_path(path));
        }

        let promises_xml = extension(path).as_deref() == Some("ifcxmlzip");
        let keeps_step = model.source().format == Some(Format::Step) && !promises_xml;
        Some(self.format.unwrap_or(if keeps_step { Format::Step } else { Format::Xml }))
    }

    #[cfg(feature = "archive")]
    fn save_zip(&self, path: &Path, format: Format, model: &Model) -> Result<Vec<Diagnostic>> {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        save_with(path, |out| {
            let write = |entry: &mut dyn Write| self.write_as(format, entry, model);
            let (bytes, warnings) = super::archive::zip(model, &stem, format, write)?;
            self.refuse_if_strict(&warnings)?;
            out.write_all(&bytes)?;
            Ok(warnings)
        })
    }

    #[cfg(not(feature = "archive"))]
    fn save_zip(&self, _: &Path, _: Format, _: &Model) -> Result<Vec<Diagnostic>> {
        Err(Error::new(Code::Archive, "writing an archive needs the crate's `archive` feature"))
    }

    fn write_as(&self, format: Format, out: &mut dyn Write, model: &Model) -> Result<Vec<Diagnostic>> {
        if let Some(source) = self.source_to_edit(format, model) {
            let (text, warnings) = self.edited_text(model, source)?;
            match source.bytes.as_ref().filter(|_| text == source.text) {
                Some(bytes) => out.write_all(bytes)?,
                None => out.write_all(&encode_xml(text, source))?,
            }
            out.flush()?;
            return Ok(warnings);
        }

        let mut warnings = Vec::new();
        if model.kept.was_refused && model.source().format == Some(format) {
            warnings.push(Kept::refusal());
        }
        self.refuse_if_strict(&warnings)?;
        warnings.extend(self.write_checked(format, out, model)?);
        Ok(warnings)
    }

    /// Writes anew, unless strict mode refuses.
    fn write_checked(&self, format: Format, out: &mut dyn Write, model: &Model) -> Result<Vec<Diagnostic>> {
        // A rehearsal finds the warnings without holding the output back in memory.
        let can_warn = !matches!(format, Format::Json | Format::JsonLines);
        if self.strict && can_warn {
            self.refuse_if_strict(&self.write_anew(format, &mut io::sink(), model)?)?;
        }
        self.write_anew(format, out, model)
    }

    fn write_anew(&self, format: Format, out: &mut dyn Write, model: &Model) -> Result<Vec<Diagnostic>> {
        let mut warnings = Warnings::default();
        match format {
            Format::Xml => crate::xml::write(model, self, out, &mut warnings)?,
            Format::Json => crate::json::write(model, self, out)?,
            Format::JsonLines => crate::json::write_lines(model, self, out)?,
            Format::IfcJson => crate::json::write_ifcjson(model, self, out, &mut warnings)?,
            Format::Step => crate::step::write(model, self, out, &mut warnings)?,
        }
        out.flush()?;
        Ok(warnings.finish())
    }

    /// The kept text, unless the options ask for another form than it has.
    fn source_to_edit<'a>(&self, format: Format, model: &'a Model) -> Option<&'a KeptSource> {
        let keeps_form = format == Format::Xml && self.keeps_layout();
        model.kept.source.as_deref().filter(|_| keeps_form)
    }

    fn edited_text(&self, model: &Model, source: &KeptSource) -> Result<(String, Vec<Diagnostic>)> {
        let mut warnings = Warnings::default();
        let text = crate::xml::write_edited(model, source, &mut warnings)?;
        let warnings = warnings.finish();
        self.refuse_if_strict(&warnings)?;
        Ok((text, warnings))
    }

    pub(super) fn refuse_if_strict(&self, warnings: &[Diagnostic]) -> Result<()> {
        match warnings.first() {
            Some(warning) if self.strict => Err(Error::strict(warning)),
            _ => Ok(()),
        }
    }
}
