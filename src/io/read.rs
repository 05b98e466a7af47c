//! The entry points for reading.

use super::{
    decode::{Decoded, Known, decode},
    sniff::sniff,
    unpack::unpack,
};
use crate::{
    Error, Format, Model, ReadOptions, Result,
    model::kept::{Kept, KeptSource},
};
use encoding_rs::UTF_8;
use std::{
    fs::File,
    io::{self, Read},
    path::Path,
    sync::Arc,
};

/// Reads a file: ifcXML, JSON, JSON Lines or STEP, packed or not. The content tells which.
pub fn open(path: impl AsRef<Path>) -> Result<Model> {
    ReadOptions::new().open(path)
}

/// Like [`open`], from a stream. It needs no buffering.
pub fn from_reader(reader: impl Read) -> Result<Model> {
    ReadOptions::new().read(reader)
}

/// Like [`open`], from bytes.
pub fn from_slice(bytes: &[u8]) -> Result<Model> {
    from_reader(bytes)
}

/// Like [`open`], from text. An encoding that the text declares is ignored.
pub fn from_str(text: &str) -> Result<Model> {
    ReadOptions::new().read_str(text)
}

impl ReadOptions {
    /// Reads a file.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Model> {
        let path = path.as_ref();
        let named = |error: io::Error| io::Error::new(error.kind(), format!("{}: {error}", path.display()));
        self.read(File::open(path).map_err(named)?)
    }

    /// Reads a stream or a byte slice.
    pub fn read(&self, mut reader: impl Read) -> Result<Model> {
        self.read_stream(&mut reader)
    }

    /// Reads text. An encoding that it declares is ignored.
    pub fn read_str(&self, text: &str) -> Result<Model> {
        self.refuse_if_strict(self.read_unpacked(&mut text.as_bytes(), Known::Text)?)
    }

    pub(super) fn known_encoding(&self) -> Known<'_> {
        self.encoding.as_deref().map_or(Known::Nothing, Known::Label)
    }

    fn read_stream(&self, reader: &mut dyn Read) -> Result<Model> {
        let (mut model, attachments) =
            unpack(reader, self.limits, &mut |input| self.read_unpacked(input, self.known_encoding()))?;
        if let Some(attachments) = attachments {
            model.warnings.insert(0, attachments.warning);
            model.kept.archive = Some(Arc::new(attachments.archive));
        }
        self.refuse_if_strict(model)
    }

    fn read_unpacked(&self, input: &mut dyn Read, known: Known<'_>) -> Result<Model> {
        if !self.keep_source {
            return self.parse(decode(Box::new(input), known)?);
        }

        let mut bytes = Vec::new();
        input.read_to_end(&mut bytes)?;
        let mut model = self.parse(decode(Box::new(&bytes[..]), known)?)?;
        if model.source().format == Some(Format::Xml) {
            let mut text = String::new();
            let Decoded { text: mut decoded, storage, .. } = decode(Box::new(&bytes[..]), known)?;
            decoded.read_to_string(&mut text)?;
            drop(decoded);

            let is_transcoded = storage.encoding != UTF_8 && !matches!(known, Known::Text);
            let bytes = is_transcoded.then_some(bytes);
            let source = KeptSource { text, original: model.clone(), options: self.clone(), storage, bytes };
            model.kept.source = Some(Arc::new(source));
        } else {
            model.kept.was_refused = true;
            model.warnings.insert(0, Kept::refusal());
        }
        Ok(model)
    }

    fn parse(&self, mut decoded: Decoded<'_>) -> Result<Model> {
        let read = match sniff(&decoded.head)? {
            Format::Xml => crate::xml::read,
            Format::Step => crate::step::read,
            _ => crate::json::read,
        };
        let mut model = read(&mut decoded.text, decoded.storage.encoding.name(), self)?;
        model.limits = self.limits;
        model.warnings.splice(..0, decoded.warning);
        Ok(model)
    }

    fn refuse_if_strict(&self, model: Model) -> Result<Model> {
        match model.warnings.first() {
            Some(warning) if self.strict => Err(Error::strict(warning)),
            _ => Ok(model),
        }
    }
}
