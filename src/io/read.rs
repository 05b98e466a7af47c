//! The entry points for reading.

use super::{
    decode::{Decoded, decode},
    head,
    sniff::sniff,
};
use crate::{Diagnostic, Error, Format, Model, ReadOptions, Result};
use std::{
    fs::File,
    io::{self, Cursor, Read},
    path::Path,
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
        self.unpack(&mut reader, &mut |decoded, warning| self.parse(decoded, warning))
    }

    /// Reads text. An encoding that it declares is ignored.
    pub fn read_str(&self, text: &str) -> Result<Model> {
        self.parse(decode(Box::new(text.as_bytes()), true)?, None)
    }

    /// Hands the model's text, out of any archive and decoded, to `consume`.
    pub(super) fn unpack<T>(
        &self,
        reader: &mut dyn Read,
        consume: &mut dyn FnMut(Decoded<'_>, Option<Diagnostic>) -> Result<T>,
    ) -> Result<T> {
        let magic = head(reader, 4)?;
        let is_zip = matches!(magic[..], [b'P', b'K', 3, 4] | [b'P', b'K', 5, 6]);
        let is_archive = is_zip || magic.starts_with(&[0x1F, 0x8B]);
        let input = Box::new(Cursor::new(magic).chain(reader));
        match is_archive {
            false => consume(decode(input, false)?, None),
            #[cfg(feature = "archive")]
            true if is_zip => super::archive::unzip(input, self.limits, consume),
            #[cfg(feature = "archive")]
            true => consume(decode(super::archive::gunzip(input, self.limits), false)?, None),
            #[cfg(not(feature = "archive"))]
            true => Err(Error::new(
                crate::Code::Archive,
                "reading an archive needs the crate's `archive` feature",
            )),
        }
    }

    fn parse(&self, mut decoded: Decoded<'_>, archive_warning: Option<Diagnostic>) -> Result<Model> {
        let read = match sniff(&decoded.head)? {
            Format::Xml => crate::xml::read,
            Format::Step => crate::step::read,
            _ => crate::json::read,
        };
        let mut model = read(&mut decoded.text, decoded.encoding, self)?;
        model.max_findings = self.limits.max_findings;
        model.warnings.splice(..0, archive_warning.into_iter().chain(decoded.warning));
        match model.warnings.first() {
            Some(warning) if self.strict => Err(Error::strict(warning)),
            _ => Ok(model),
        }
    }
}
