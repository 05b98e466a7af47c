//! Takes a model's bytes out of any archive.

use super::head;
use crate::{Diagnostic, Limits, Result, model::kept::KeptArchive};
use std::io::{Cursor, Read};

/// What an archive holds beside its model.
pub(super) struct Attachments {
    pub archive: KeptArchive,
    pub warning: Diagnostic,
}

/// Hands the model's bytes to `consume`.
#[cfg_attr(not(feature = "archive"), expect(unused_variables))]
pub(super) fn unpack<T>(
    reader: &mut dyn Read,
    limits: Limits,
    consume: &mut dyn FnMut(&mut dyn Read) -> Result<T>,
) -> Result<(T, Option<Attachments>)> {
    let magic = head(reader, 4)?;
    let is_zip = matches!(magic[..], [b'P', b'K', 3, 4] | [b'P', b'K', 5, 6]);
    let is_archive = is_zip || magic.starts_with(&[0x1F, 0x8B]);
    let mut input = Cursor::new(magic).chain(reader);
    match is_archive {
        false => Ok((consume(&mut input)?, None)),
        #[cfg(feature = "archive")]
        true if is_zip => super::archive::unzip(input, limits, consume),
        #[cfg(feature = "archive")]
        true => Ok((consume(&mut super::archive::gunzip(input, limits))?, None)),
        #[cfg(not(feature = "archive"))]
        true => Err(crate::Error::new(
            crate::Code::Archive,
            "reading an archive needs the crate's `archive` feature",
        )),
    }
}
