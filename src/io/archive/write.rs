//! Writes a ZIP archive: the model, and the attachments that it came with.

use super::{Archive, damaged, entry_name, open};
use crate::{Code, Diagnostic, Format, Model, Result};
use std::io::{self, Cursor, Write};
use zip::{ZipWriter, write::SimpleFileOptions};

/// The bytes of an archive whose model `write` fills, and the warnings. `stem` names a model that is alone.
pub(in crate::io) fn zip(
    model: &Model,
    stem: &str,
    format: Format,
    write: impl FnOnce(&mut dyn Write) -> Result<Vec<Diagnostic>>,
) -> Result<(Vec<u8>, Vec<Diagnostic>)> {
    let old = match model.kept.archive.as_deref() {
        Some(kept) => Some((open(&kept.bytes)?, kept.model_entry)),
        None => None,
    };
    let name = match &old {
        Some((archive, model_entry)) => name_beside_attachments(archive, *model_entry, format),
        None => format!("{stem}.{}", format.extension()),
    };

    // Seeking back to fill in the sizes gives an archive that even streaming readers take.
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    // The date is fixed, so that the bytes are repeatable.
    let options = SimpleFileOptions::default().last_modified_time(zip::DateTime::default());
    archive.start_file(name, options.large_file(may_be_huge(model))).map_err(io::Error::from)?;
    let mut warnings = write(&mut archive)?;

    if let Some((mut old, model_entry)) = old {
        for index in (0..old.len()).filter(|index| *index != model_entry) {
            archive.raw_copy_file(old.by_index_raw(index).map_err(damaged)?).map_err(damaged)?;
        }
        archive.set_raw_comment(old.comment().into()).map_err(damaged)?;
        if old.has_duplicate_names() {
            let message = "attachments share a name; only the last of each name is kept";
            warnings.push(Diagnostic::warning(Code::NotRepresentable, message));
        }
    }
    Ok((archive.finish().map_err(io::Error::from)?.into_inner(), warnings))
}

fn may_be_huge(model: &Model) -> bool {
    // No format takes 128 bytes of text for each byte of the store, nor four for each of a kept source.
    let kept_len = model.kept.source.as_ref().map_or(0, |source| source.text.len());
    model.store.bytes() + 8 * model.len() + kept_len / 32 > u32::MAX as usize / 128
}

/// The model stays in its folder, since its references to attachments are relative to that.
fn name_beside_attachments(archive: &Archive<'_>, model_entry: usize, format: Format) -> String {
    let old_name = entry_name(archive, model_entry);
    if Format::from_path(&old_name) == Some(format) {
        return old_name;
    }

    let mut stem = match old_name.rsplit_once('.') {
        Some((stem, extension)) if !extension.contains(['/', '\\']) => stem.to_owned(),
        _ => old_name,
    };
    loop {
        let name = format!("{stem}.{}", format.extension());
        if archive.index_for_name(&name).is_none() {
            return name;
        }
        stem += "-model";
    }
}
