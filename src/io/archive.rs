//! ifcZIP in and out, and gzip in.

use super::{
    decode::{Decoded, decode},
    head,
};
use crate::{Code, Diagnostic, Error, Format, Limits, Result, diagnostic::quoted};
use std::{
    cell::Cell,
    fmt::Display,
    io::{self, Cursor, Read, Write},
    rc::Rc,
};
use zip::{ZipArchive, ZipWriter, write::SimpleFileOptions};

/// Up to this size an archive may unpack at any ratio.
const RATIO_FREE_SIZE: u64 = 32 << 20;

fn damaged(cause: impl Display) -> Error {
    Error::new(Code::Archive, format!("the archive cannot be unpacked: {cause}"))
}

fn check_size(limits: &Limits, unpacked: u64, packed: u64) -> Result<()> {
    let message = if unpacked > limits.max_unpacked_size {
        format!(
            "the archive unpacks to more than max-unpacked-size, which is {} bytes",
            limits.max_unpacked_size
        )
    } else if unpacked > RATIO_FREE_SIZE.max(packed.saturating_mul(limits.max_unpack_ratio)) {
        format!(
            "the unpacked size is more than max-unpack-ratio, which is {}, times the packed size",
            limits.max_unpack_ratio
        )
    } else {
        return Ok(());
    };
    Err(Error::new(Code::Limit, message))
}

/// Counts the bytes that pass.
struct Counted<R>(R, Rc<Cell<u64>>);

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&len| self.1.set(self.1.get() + len as u64))
    }
}

/// Holds what is really unpacked to the limits, since the sizes that an archive states can lie.
struct Guarded<R> {
    unpacker: R,
    limits: Limits,
    packed: Rc<Cell<u64>>,
    unpacked: u64,
}

impl<R: Read> Read for Guarded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.unpacker.read(buffer).map_err(|cause| match cause.kind() {
            io::ErrorKind::Interrupted => cause,
            _ => io::Error::other(damaged(cause)),
        })?;
        self.unpacked += len as u64;
        check_size(&self.limits, self.unpacked, self.packed.get()).map_err(io::Error::other)?;
        Ok(len)
    }
}

pub(super) fn gunzip<'a>(input: impl Read + 'a, limits: Limits) -> Box<dyn Read + 'a> {
    let packed = Rc::default();
    let unpacker = flate2::read::MultiGzDecoder::new(Counted(input, Rc::clone(&packed)));
    Box::new(Guarded { unpacker, limits, packed, unpacked: 0 })
}

pub(super) fn unzip<T>(
    mut input: impl Read,
    limits: Limits,
    consume: &mut dyn FnMut(Decoded<'_>, Option<Diagnostic>) -> Result<T>,
) -> Result<T> {
    // The directory is at the end, and a pipe cannot seek.
    let mut bytes = Vec::new();
    input.read_to_end(&mut bytes)?;
    let mut archive = ZipArchive::new(Cursor::new(&bytes)).map_err(damaged)?;
    let (mut models, mut others) = (Vec::new(), Vec::new());
    for index in 0..archive.len() {
        let name = archive.name_for_index(index).and_then(Result::ok).unwrap_or_default().into_owned();
        if name.ends_with(['/', '\\']) || name.starts_with("__MACOSX/") {
            continue;
        }
        let start = archive
            .by_index(index)
            .map_err(damaged)
            .and_then(|mut entry| head(&mut entry, 8192).map_err(damaged));
        match start {
            Ok(start) if is_model(&start, &name) => models.push((index, name)),
            Err(error) if matches!(Format::from_path(&name), Some(Format::Xml | Format::Step)) => {
                return Err(error);
            }
            _ => others.push(name),
        }
    }
    let index = match &models[..] {
        [(index, _)] => *index,
        [] if others.is_empty() => {
            return Err(Error::new(Code::Archive, "the archive holds no IFC model: it is empty"));
        }
        [] => {
            return Err(Error::new(
                Code::Archive,
                format!("the archive holds no IFC model, only {}", listed(&others)),
            ));
        }
        _ => {
            let names: Vec<_> = models.into_iter().map(|(_, name)| name).collect();
            return Err(Error::new(
                Code::Archive,
                format!("the archive holds several models, {}; unpack the one you want", listed(&names)),
            ));
        }
    };
    let message = format!("only the model is read; left behind in the archive: {}", listed(&others));
    let warning = (!others.is_empty()).then(|| Diagnostic::warning(Code::AttachmentsIgnored, message));
    let entry = archive.by_index(index).map_err(damaged)?;
    let packed = entry.compressed_size().min(bytes.len() as u64);
    check_size(&limits, entry.size(), packed)?;
    let guarded = Guarded { unpacker: entry, limits, packed: Rc::new(packed.into()), unpacked: 0 };
    consume(decode(Box::new(guarded), false)?, warning)
}

/// Tells a model from an attachment, which may be XML, JSON or STEP too, by the start of its content.
fn is_model(start: &[u8], name: &str) -> bool {
    let Ok(Decoded { head, .. }) = decode(Box::new(start), false) else { return false };
    let text = String::from_utf8_lossy(&head).to_ascii_lowercase();
    let by_name = || Format::from_path(name).is_some_and(|format| format != Format::Json);
    match super::sniff::sniff(&head) {
        Ok(Format::Xml) => {
            let mut events = quick_xml::Reader::from_str(&text);
            let mut events = std::iter::from_fn(|| {
                events.read_event().ok().filter(|e| *e != quick_xml::events::Event::Eof)
            });
            let root = events.find_map(|event| match event {
                quick_xml::events::Event::Start(tag) | quick_xml::events::Event::Empty(tag) => Some(tag),
                _ => None,
            });
            root.map_or_else(by_name, |root| {
                matches!(root.local_name().as_ref(), "ifcxml" | "iso_10303_28" | "uos")
            })
        }
        Ok(Format::Step) => {
            match text.split_once("file_schema").and_then(|(_, rest)| rest.split('\'').nth(1)) {
                Some(schema) => schema.starts_with("ifc"),
                None => by_name(),
            }
        }
        Ok(_) => text.contains("\"ifcxml-json\""),
        Err(_) => false,
    }
}

fn listed(names: &[String]) -> String {
    const SHOWN: usize = 10;
    let mut shown: Vec<_> = names.iter().take(SHOWN).map(|name| quoted(name)).collect();
    shown.extend((names.len() > SHOWN).then(|| format!("and {} more", names.len() - SHOWN)));
    shown.join(", ")
}

/// Writes an archive with one entry. Its date is fixed, so that the bytes are repeatable.
pub(super) fn zip<T>(
    out: &mut dyn Write,
    name: &str,
    may_be_huge: bool,
    write: impl FnOnce(&mut dyn Write) -> Result<T>,
) -> Result<T> {
    // Seeking back to fill in the sizes gives an archive that even streaming readers take.
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let options =
        SimpleFileOptions::default().last_modified_time(zip::DateTime::default()).large_file(may_be_huge);
    archive.start_file(name, options).map_err(io::Error::from)?;
    let result = write(&mut archive)?;
    out.write_all(archive.finish().map_err(io::Error::from)?.get_ref())?;
    Ok(result)
}
