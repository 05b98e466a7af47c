//! Finds the model in a ZIP archive.

use super::{Archive, damaged, entry_name, guard::guarded, open};
use crate::{
    Code, Diagnostic, Error, Format, Limits, Result,
    diagnostic::quoted,
    io::{
        decode::{Known, decode},
        head,
        sniff::sniff,
        unpack::Attachments,
    },
    model::kept::KeptArchive,
};
use quick_xml::events::Event;
use std::io::Read;

pub(in crate::io) fn unzip<T>(
    mut input: impl Read,
    limits: Limits,
    consume: &mut dyn FnMut(&mut dyn Read) -> Result<T>,
) -> Result<(T, Option<Attachments>)> {
    // The directory is at the end, and a pipe cannot seek.
    let mut bytes = Vec::new();
    input.read_to_end(&mut bytes)?;
    let mut archive = open(&bytes)?;
    let (model_entry, others) = find_model(&mut archive)?;
    if entries_named_like(model_entry, &archive, &bytes) > 1 {
        let name = entry_name(&archive, model_entry);
        return Err(several_models(&[name.clone(), name]));
    }

    let entry = archive.by_index(model_entry).map_err(damaged)?;
    let packed = entry.compressed_size().min(bytes.len() as u64);
    let stated = entry.size();
    let result = consume(&mut guarded(entry, limits, packed, stated)?)?;

    let attachments = (!others.is_empty()).then(|| {
        let message = format!("only an archive as the output keeps the attachments: {}", listed(&others));
        let warning = Diagnostic::warning(Code::AttachmentsIgnored, message);
        Attachments { archive: KeptArchive { bytes, model_entry }, warning }
    });
    Ok((result, attachments))
}

/// The index of the one model, and the names of the other files.
fn find_model(archive: &mut Archive<'_>) -> Result<(usize, Vec<String>)> {
    let mut models = Vec::new();
    let mut others = Vec::new();
    for index in 0..archive.len() {
        let name = entry_name(archive, index);
        if name.ends_with(['/', '\\']) || name.starts_with("__MACOSX/") {
            continue;
        }
        let entry = archive.by_index(index).map_err(damaged);
        match entry.and_then(|mut entry| head(&mut entry, 8192).map_err(damaged)) {
            Ok(start) if is_model(&start, &name) => models.push(index),
            Err(error) if has_model_extension(&name) => return Err(error),
            _ => others.push(name),
        }
    }

    let no_model = |rest: &str| Error::new(Code::Archive, format!("the archive holds no IFC model{rest}"));
    match models[..] {
        [index] => Ok((index, others)),
        [] if others.is_empty() => Err(no_model(": it is empty")),
        [] => Err(no_model(&format!(", only {}", listed(&others)))),
        _ => Err(several_models(&models.iter().map(|&index| entry_name(archive, index)).collect::<Vec<_>>())),
    }
}

fn several_models(names: &[String]) -> Error {
    let message = format!("the archive holds several models, {}; unpack the one you want", listed(names));
    Error::new(Code::Archive, message)
}

/// The zip crate shows only the last entry of each name, so this counts in the directory itself.
fn entries_named_like(index: usize, archive: &Archive<'_>, bytes: &[u8]) -> usize {
    const FIXED_LEN: usize = 46;
    let wanted = archive.file_names_raw().nth(index);
    let mut rest = bytes.get(archive.central_directory_start() as usize..).unwrap_or_default();
    let mut count = 0;
    while rest.len() >= FIXED_LEN && rest.starts_with(b"PK\x01\x02") {
        let [name_len, extra_len, comment_len] =
            [28, 30, 32].map(|at| usize::from(u16::from_le_bytes([rest[at], rest[at + 1]])));
        count += usize::from(rest.get(FIXED_LEN..FIXED_LEN + name_len) == wanted);
        rest = rest.get(FIXED_LEN + name_len + extra_len + comment_len..).unwrap_or_default();
    }
    count
}

fn has_model_extension(name: &str) -> bool {
    matches!(Format::from_path(name), Some(Format::Xml | Format::Step))
}

/// Tells a model from an attachment, which may be XML, JSON or STEP too, by the start of its content.
fn is_model(start: &[u8], name: &str) -> bool {
    // The signs are ASCII, so a label that is not supported must not hide them.
    let head =
        decode(Box::new(start), Known::Nothing).map_or_else(|_| start.to_vec(), |decoded| decoded.head);
    let text = String::from_utf8_lossy(&head).to_ascii_lowercase();
    let by_content = match sniff(&head) {
        Ok(Format::Xml) => root_name(&text).map(|root| is_model_root(&root)),
        Ok(Format::Step) => step_schema(&text).map(|schema| schema.trim_start().starts_with("ifc")),
        Ok(_) => Some(text.contains("\"ifcxml-json\"")),
        Err(_) => Some(false),
    };
    by_content.unwrap_or_else(|| has_model_extension(name))
}

fn root_name(xml: &str) -> Option<String> {
    let mut events = quick_xml::Reader::from_str(xml);
    loop {
        match events.read_event().ok()? {
            Event::Start(tag) | Event::Empty(tag) => return Some(tag.local_name().as_ref().to_owned()),
            Event::Eof => return None,
            _ => {}
        }
    }
}

fn is_model_root(name: &str) -> bool {
    let is_entity = || crate::Release::ALL.iter().any(|release| release.schema().entity(name).is_some());
    matches!(name, "ifcxml" | "iso_10303_28" | "uos") || (name.starts_with("ifc") && is_entity())
}

/// The first string after the keyword `file_schema`. The word may also stand in a string or a comment.
fn step_schema(mut text: &str) -> Option<&str> {
    let mut follows_keyword = false;
    loop {
        let (code, rest) = text.split_at(text.find(['\'', '/'])?);
        follows_keyword |= code.contains("file_schema");
        text = if let Some(comment) = rest.strip_prefix("/*") {
            comment.split_once("*/")?.1
        } else if let Some(string) = rest.strip_prefix('\'') {
            let (content, after) = string.split_once('\'')?;
            if follows_keyword {
                return Some(content);
            }
            after
        } else {
            &rest[1..]
        };
    }
}

fn listed(names: &[String]) -> String {
    const SHOWN: usize = 10;
    let mut shown: Vec<_> = names.iter().take(SHOWN).map(|name| quoted(name)).collect();
    shown.extend((names.len() > SHOWN).then(|| format!("and {} more", names.len() - SHOWN)));
    shown.join(", ")
}
