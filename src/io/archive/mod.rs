//! ifcZIP in and out, and gzip in.

mod guard;
mod read;
mod write;

pub(super) use guard::gunzip;
pub(super) use read::unzip;
pub(super) use write::zip;

use crate::{Code, Error};
use std::{fmt::Display, io::Cursor};

type Archive<'a> = ::zip::ZipArchive<Cursor<&'a [u8]>>;

fn open(bytes: &[u8]) -> Result<Archive<'_>, Error> {
    Archive::new(Cursor::new(bytes)).map_err(damaged)
}

fn entry_name(archive: &Archive<'_>, index: usize) -> String {
    archive.name_for_index(index).and_then(Result::ok).unwrap_or_default().into_owned()
}

fn damaged(cause: impl Display) -> Error {
    Error::new(Code::Archive, format!("the archive cannot be unpacked: {cause}"))
}
