//! The formats of a listing, and its JSON.

use super::{Entry, Listing, Table, size, tree};
use crate::{Result, model::format::extension};
use std::{
    io::{self, BufWriter, Write},
    path::Path,
};

/// How a listing is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ListFormat {
    /// One document, with the entries under `elements`.
    Json,
    /// One entry a line, and nothing else.
    JsonLines,
    /// A [`Table`] as CSV.
    Csv,
    /// A [`Table`] as an Excel workbook. It needs the feature `xlsx`.
    Xlsx,
    /// The spatial hierarchy with counts, for a person.
    Tree,
}

impl ListFormat {
    /// The format that a path's extension names: `.json`, `.jsonl`, `.ndjson`, `.csv` or `.xlsx`.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        match extension(path.as_ref())?.as_str() {
            "json" => Some(Self::Json),
            "jsonl" | "ndjson" => Some(Self::JsonLines),
            "csv" => Some(Self::Csv),
            "xlsx" => Some(Self::Xlsx),
            _ => None,
        }
    }
}

/// Writes the listings as one document or table. Only the stream itself can fail after the first byte; a table past
/// Excel's limits, or a list past [`Limits::max_expansion`](crate::Limits::max_expansion), fails before it.
/// [`save_with`](crate::save_with) makes a file of it.
pub fn write(mut out: impl Write, listings: &[Listing<'_>], format: ListFormat) -> Result<()> {
    write_to(&mut out, listings, format)?;
    Ok(out.flush()?)
}

fn write_to(out: &mut dyn Write, listings: &[Listing<'_>], format: ListFormat) -> Result<()> {
    match format {
        ListFormat::Json => {
            listings.iter().try_for_each(size::check)?;
            write_document(out, listings)
        }
        ListFormat::JsonLines => {
            listings.iter().try_for_each(size::check)?;
            for listing in listings {
                listing
                    .in_batches(|entries| lines(entries, b"", b"\n"), |text| Ok(out.write_all(&text?)?))?;
            }
            Ok(())
        }
        ListFormat::Tree => {
            let mut out = BufWriter::new(out);
            listings.iter().try_for_each(|listing| tree::write(listing, &mut out))?;
            Ok(out.flush()?)
        }
        ListFormat::Csv => Table::try_new(listings)?.write_csv(out),
        ListFormat::Xlsx => {
            // A workbook leaves out the empty cells, so they do not count.
            listings.iter().try_for_each(size::check_workbook)?;
            Table::of_sound_choice(listings)?.write_xlsx("Elements", out)
        }
    }
}

fn write_document(out: &mut dyn Write, listings: &[Listing<'_>]) -> Result<()> {
    out.write_all(&envelope(listings))?;

    let mut is_first = true;
    for listing in listings {
        listing.in_batches(
            |entries| lines(entries, b",\n", b""),
            |text| {
                let commas_to_skip = usize::from(std::mem::take(&mut is_first));
                Ok(out.write_all(&text?[commas_to_skip..])?)
            },
        )?;
    }
    Ok(out.write_all(b"\n]}\n")?)
}

/// The document up to its first entry.
fn envelope(listings: &[Listing<'_>]) -> Vec<u8> {
    let schema = |listing: &Listing<'_>| listing.model.release().name();
    let mut text = String::from(r#"{"format":"ifcxml-elements","version":1"#);

    if let Some(first) = listings.first()
        && listings.iter().all(|listing| schema(listing) == schema(first))
    {
        text += &format!(r#","schema":"{}""#, schema(first));
    }

    let describe = |listing: &Listing<'_>| {
        Some(serde_json::json!({ "file": listing.file.as_ref()?, "schema": schema(listing) }))
    };
    let files: Vec<_> = listings.iter().filter_map(describe).collect();
    if !files.is_empty() {
        text += &format!(r#","files":{}"#, serde_json::Value::Array(files));
    }

    text += r#","elements":["#;
    without_controls(text.into_bytes())
}

fn lines(entries: &mut dyn Iterator<Item = Entry<'_>>, before: &[u8], after: &[u8]) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    for entry in entries {
        text.extend_from_slice(before);
        serde_json::to_writer(&mut text, &entry)?;
        text.extend_from_slice(after);
    }
    Ok(without_controls(text))
}

/// Escapes DEL and the C1 controls, which JSON allows and a terminal would obey.
pub(crate) fn without_controls(json: Vec<u8>) -> Vec<u8> {
    let mut escaped = Vec::new();
    let mut copied = 0;

    for start in memchr::memchr2_iter(0x7F, 0xC2, &json) {
        let (code, len) = match json[start..] {
            [0x7F, ..] => (0x7F, 1),
            [_, code @ 0x80..=0x9F, ..] => (code, 2),
            _ => continue,
        };
        escaped.extend_from_slice(&json[copied..start]);
        escaped.extend(format!("\\u{code:04x}").bytes());
        copied = start + len;
    }

    if copied == 0 {
        return json;
    }
    escaped.extend_from_slice(&json[copied..]);
    escaped
}
