//! Tells the kinds of file apart, and keeps each within the limits.

use super::{Content, Form, Row, Sheet, Spreadsheet, csv, ods, xlsx};
use crate::{Code, Error, Limits, Result, elements::Cell};
use std::{
    fmt::Display,
    fs::File,
    io::{Cursor, Read},
    ops::Range,
    path::Path,
};
use zip::ZipArchive;

/// Up to this size a workbook may unpack at any ratio, as an archive may.
const FREE_BYTES: u64 = 32 << 20;

/// So many bytes of text count as one more cell, since one shared string can stand in any number of them.
pub(super) const BYTES_PER_CELL: usize = 64;

/// What the old binary formats start with, and so does a workbook with a password.
const COMPOUND_FILE: [u8; 4] = [0xD0, 0xCF, 0x11, 0xE0];

impl Spreadsheet {
    /// Reads xlsx, ods or CSV, whichever the content is, within the default [`Limits`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let name = path.as_ref().file_stem().unwrap_or_default().to_string_lossy();
        Self::read(File::open(&path)?, &name, Limits::default())
    }

    /// Like [`Self::open`]. `name` is what messages call the one sheet of a CSV file.
    ///
    /// It fails with [`Code::Limit`] if the file, packed or unpacked, is larger than `max_value_size` or
    /// `max_unpacked_size`, if it unpacks beyond `max_unpack_ratio`, or if it has more than `max_expansion` cells.
    pub fn read(mut reader: impl Read, name: &str, limits: Limits) -> Result<Self> {
        read(&mut reader, name, limits)
    }
}

fn read(reader: &mut dyn Read, name: &str, limits: Limits) -> Result<Spreadsheet> {
    let mut bytes = Vec::new();
    reader.take((limits.max_value_size as u64).saturating_add(1)).read_to_end(&mut bytes)?;
    check_size(bytes.len() as u64, limits)?;

    let mut collector = Collector { sheets: Vec::new(), cells: 0, limit: limits.max_expansion };
    let form = if bytes.starts_with(b"PK\x03\x04") {
        read_workbook(&bytes, limits, &mut collector)?;
        Form::Workbook
    } else if bytes.starts_with(&COMPOUND_FILE) {
        let message = "this is an old .xls workbook, or one with a password; save it as .xlsx without one";
        return Err(Error::new(Code::UnknownFormat, message));
    } else {
        csv::read(&bytes, name, &mut collector)?
    };
    Ok(Spreadsheet { sheets: collector.sheets, form })
}

fn check_size(bytes: u64, limits: Limits) -> Result<()> {
    for (limit, name) in
        [(limits.max_value_size as u64, "max-value-size"), (limits.max_unpacked_size, "max-unpacked-size")]
    {
        if bytes > limit {
            return Err(Error::new(
                Code::Limit,
                format!("the spreadsheet is larger than {name}, which is {limit} bytes"),
            ));
        }
    }
    Ok(())
}

fn read_workbook(bytes: &[u8], limits: Limits, collector: &mut Collector) -> Result<()> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;

    let mut stated_size = 0u64;
    for index in 0..archive.len() {
        stated_size = stated_size.saturating_add(archive.by_index_raw(index).map_err(damaged)?.size());
    }
    check_size(stated_size, limits)?;
    if stated_size > FREE_BYTES && stated_size / bytes.len() as u64 > limits.max_unpack_ratio {
        let ratio = limits.max_unpack_ratio;
        let message =
            format!("the workbook unpacks to more than max-unpack-ratio, which is {ratio} times its size");
        return Err(Error::new(Code::Limit, message));
    }

    // calamine unpacks without a bound, so each part is first held to the size that it states.
    let ods_content = archive.index_for_name("content.xml");
    let is_ods = ods_content.is_some();
    let (mut has_merged_cells, mut covered_cells) = (false, Vec::new());
    let mut content = Vec::new();
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let size = part.size();

        content.clear();
        if part.take(size + 1).read_to_end(&mut content).map_err(damaged)? as u64 != size {
            return Err(damaged("a part has another size than it states"));
        }
        if is_ods {
            ods::check_grid(&content, collector)?;
        }
        if ods_content == Some(index) {
            covered_cells = ods::covered_cells(&content)?;
        }
        has_merged_cells |= memchr::memmem::find(&content, b"mergeCell ").is_some();
    }
    drop(content);

    if is_ods {
        ods::read(bytes, &covered_cells, collector)
    } else {
        xlsx::read(bytes, has_merged_cells, collector)
    }
}

pub(super) fn damaged(reason: impl Display) -> Error {
    Error::new(Code::Archive, format!("this is no sound xlsx or ods workbook: {reason}"))
}

/// A rectangle of cells.
pub(super) struct Block {
    pub rows: Range<usize>,
    pub columns: Range<usize>,
}

/// Gathers cells, and counts them.
pub(super) struct Collector {
    sheets: Vec<Sheet>,
    cells: u64,
    limit: u64,
}

impl Collector {
    pub fn start_sheet(&mut self, name: &str) {
        self.sheets.push(Sheet { name: name.to_owned(), rows: Vec::new() });
    }

    /// The rows of the last sheet.
    pub fn rows(&mut self) -> &mut [Row] {
        self.sheets.last_mut().map_or(&mut [], |sheet| &mut sheet.rows)
    }

    /// Adds a cell to the last sheet.
    pub fn put(&mut self, row: usize, column: usize, content: Content) -> Result<()> {
        match &content {
            Content::Value(Cell::Text(text)) if text.is_empty() => return Ok(()),
            Content::Value(Cell::Text(text)) | Content::Error(text) => {
                self.count(1 + text.len() / BYTES_PER_CELL)?
            }
            _ => self.count(1)?,
        }
        let Some(sheet) = self.sheets.last_mut() else { return Ok(()) };

        match sheet.rows.last_mut() {
            Some(last) if last.index == row && last.cells.last().is_some_and(|(own, _)| *own < column) => {
                last.cells.push((column, content));
            }
            Some(last) if last.index >= row => return Err(damaged("its cells are out of order")),
            _ => sheet.rows.push(Row { index: row, cells: vec![(column, content)], len: None }),
        }
        Ok(())
    }

    /// Marks the cells of the last sheet that a merged one covers, so that they do not pass for emptied ones.
    pub fn mark_merged(&mut self, covered: &[Block]) -> Result<()> {
        for block in covered {
            let first = self.rows().partition_point(|row| row.index < block.rows.start);
            let end = self.rows().partition_point(|row| row.index < block.rows.end).max(first);
            self.count((end - first).saturating_mul(block.columns.len().max(1)))?;

            for row in &mut self.rows()[first..end] {
                row.cells.extend(block.columns.clone().map(|column| (column, Content::Merged)));
            }
        }

        for row in self.rows() {
            row.sort();
            row.cells.dedup_by_key(|(column, _)| *column);
        }
        Ok(())
    }

    pub fn count(&mut self, cells: usize) -> Result<()> {
        self.check(cells as u64)?;
        self.cells += cells as u64;
        Ok(())
    }

    /// Fails if so many more cells would be too many.
    pub fn check(&self, cells: u64) -> Result<()> {
        if self.cells.saturating_add(cells) > self.limit {
            let message =
                format!("the spreadsheet has more cells than max-expansion, which is {}", self.limit);
            return Err(Error::new(Code::Limit, message));
        }
        Ok(())
    }
}
