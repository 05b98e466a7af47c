//! Reads an OpenDocument workbook.

use super::{
    Content,
    file::{BYTES_PER_CELL, Block, Collector, damaged},
    xlsx::{iso_moment, number},
};
use crate::{Result, elements::Cell};
use calamine::{Data, Ods, Reader};
use quick_xml::events::{BytesStart, Event};
use std::io::Cursor;

/// `covered` are the [`covered_cells`] of the workbook.
pub(super) fn read(bytes: &[u8], covered: &[Vec<Block>], collector: &mut Collector) -> Result<()> {
    let mut workbook = Ods::new(Cursor::new(bytes)).map_err(damaged)?;

    for (index, name) in workbook.sheet_names().into_iter().enumerate() {
        collector.start_sheet(&name);
        let values = workbook.worksheet_range(&name).map_err(damaged)?;
        let formulas = workbook.worksheet_formula(&name).map_err(damaged)?;
        let (top, left) = values.start().unwrap_or_default();

        for (row, column, value) in values.cells() {
            let position = (top + row as u32, left + column as u32);
            let has_formula = || formulas.get_value(position).is_some_and(|formula| !formula.is_empty());
            if let Some(content) = content(value).or_else(|| has_formula().then_some(Content::Uncalculated)) {
                collector.put(position.0 as usize, position.1 as usize, content)?;
            }
        }
        if let Some(blocks) = covered.get(index) {
            collector.mark_merged(blocks)?;
        }
    }
    Ok(())
}

fn content(value: &Data) -> Option<Content> {
    let cell = match value {
        Data::Int(integer) => Cell::Integer(*integer),
        Data::Float(real) => number(*real),
        Data::String(text) => Cell::Text(text.clone()),
        Data::Bool(boolean) => Cell::Boolean(*boolean),
        Data::DateTimeIso(text) | Data::DurationIso(text) => iso_moment(text.clone()),
        Data::DateTime(moment) => number(moment.as_f64()),
        Data::Error(error) => return Some(Content::Error(error.to_string())),
        Data::Empty => return None,
    };
    Some(Content::Value(cell))
}

/// For each sheet, the cells that merged ones cover. calamine gives them as empty.
pub(super) fn covered_cells(content: &[u8]) -> Result<Vec<Vec<Block>>> {
    let mut sheets: Vec<Vec<Block>> = Vec::new();
    if memchr::memmem::find(content, b"<table:covered-table-cell").is_none() {
        return Ok(sheets);
    }

    let position = |place: u64| usize::try_from(place).unwrap_or(usize::MAX);
    let mut reader = quick_xml::Reader::from_str(std::str::from_utf8(content).map_err(damaged)?);
    let (mut extent, mut is_in_sheet) = (Extent::default(), false);
    loop {
        let tag = match reader.read_event().map_err(damaged)? {
            Event::Start(tag) | Event::Empty(tag) => tag,
            Event::Eof => return Ok(sheets),
            _ => continue,
        };
        let left = extent.column;
        extent.enter(&tag);

        match tag.name().as_ref() {
            "table:table" => {
                // calamine passes over a table without a name.
                is_in_sheet = matches!(tag.try_get_attribute("table:name"), Ok(Some(_)));
                if is_in_sheet {
                    sheets.push(Vec::new());
                }
            }
            "table:covered-table-cell" if is_in_sheet => {
                let top = extent.row.saturating_sub(extent.row_repeats);
                let rows = position(top)..position(extent.row);
                let columns = position(left)..position(extent.column);
                if let Some(blocks) = sheets.last_mut() {
                    blocks.push(Block { rows, columns });
                }
            }
            _ => {}
        }
    }
}

/// Fails if the sheets in this part are too large. calamine makes the whole rectangle around the cells of each, and
/// a few bytes can repeat a cell or a row a million times.
pub(super) fn check_grid(part: &[u8], collector: &Collector) -> Result<()> {
    let Ok(text) = std::str::from_utf8(part) else {
        let has_sheet = memchr::memmem::find(part, b"<table:table").is_some();
        return if has_sheet { Err(damaged("its text is not UTF-8")) } else { Ok(()) };
    };
    if !text.contains("<table:table") {
        return Ok(());
    }

    let mut reader = quick_xml::Reader::from_str(text);
    let mut extent = Extent::default();
    loop {
        let start = reader.buffer_position();
        let event = reader.read_event().map_err(damaged)?;
        match &event {
            Event::Start(tag) | Event::Empty(tag) => extent.enter(tag),
            Event::Eof => return Ok(()),
            _ => {}
        }
        extent.add_bytes(reader.buffer_position() - start);
        collector.check(extent.cells())?;
    }
}

/// How far the sheets reach so far.
#[derive(Default)]
struct Extent {
    earlier_sheets: u64,
    /// The ends of the present row and cell.
    row: u64,
    column: u64,
    /// The ends of the last row and column that hold anything.
    height: u64,
    width: u64,
    row_repeats: u64,
    /// How often the present cell stands in the sheet, or zero if it is empty.
    copies: u64,
    bytes: u64,
}

impl Extent {
    fn enter(&mut self, tag: &BytesStart<'_>) {
        let attribute = |name: &str| tag.try_get_attribute(name).ok().flatten().map(|found| found.value);
        // A count that is spelt in any unusual way is taken to be vast.
        let count = |name: &str| attribute(name).map_or(1, |value| value.parse().unwrap_or(u64::MAX));

        match tag.name().as_ref() {
            "table:table" => *self = Self { earlier_sheets: self.cells(), ..Self::default() },
            "table:table-row" => {
                self.row_repeats = count("table:number-rows-repeated").max(1);
                (self.row, self.column, self.copies) = (self.row.saturating_add(self.row_repeats), 0, 0);
            }
            "table:table-cell" | "table:covered-table-cell" => {
                let repeats = count("table:number-columns-repeated");
                (self.column, self.copies) = (self.column.saturating_add(repeats), 0);

                if tag.contains("value") || tag.contains("formula") {
                    (self.height, self.width) = (self.row, self.width.max(self.column));
                    self.copies = repeats.saturating_mul(self.row_repeats);
                }
            }
            "text:s" => self.add_bytes(count("text:c")),
            _ => {}
        }
    }

    fn add_bytes(&mut self, bytes: u64) {
        self.bytes = self.bytes.saturating_add(bytes.saturating_mul(self.copies));
    }

    fn cells(&self) -> u64 {
        let rectangle = self.height.saturating_mul(self.width);
        self.earlier_sheets.saturating_add(rectangle).saturating_add(self.bytes / BYTES_PER_CELL as u64)
    }
}
