//! Reads an Excel workbook cell by cell, so that a stray cell far away costs nothing.

use super::{
    Content,
    file::{Block, Collector, damaged},
};
use crate::{Result, elements::Cell};
use calamine::{DataRef, Dimensions, ExcelDateTime, Reader, SheetType, Xlsx};
use chrono::{NaiveDate, NaiveDateTime, NaiveTime};
use std::io::Cursor;

pub(super) fn read(bytes: &[u8], has_merged_cells: bool, collector: &mut Collector) -> Result<()> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;

    for sheet in workbook.sheets_metadata().to_vec() {
        if sheet.typ != SheetType::WorkSheet {
            continue;
        }
        collector.start_sheet(&sheet.name);

        let mut cells = workbook.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
            if let Some(content) = content(cell.value).or(cell.formula.map(|_| Content::Uncalculated)) {
                collector.put(cell.pos.0 as usize, cell.pos.1 as usize, content)?;
            }
        }
        drop(cells);

        if has_merged_cells {
            let ranges = workbook.merge_cells_by_sheet_name(&sheet.name).map_err(damaged)?;
            collector.mark_merged(&covered_cells(&ranges))?;
        }
    }
    Ok(())
}

fn content(value: DataRef<'_>) -> Option<Content> {
    let cell = match value {
        DataRef::Int(integer) => Cell::Integer(integer),
        DataRef::Float(real) => number(real),
        DataRef::String(text) => Cell::Text(text),
        DataRef::SharedString(text) => Cell::Text(text.to_owned()),
        DataRef::Bool(boolean) => Cell::Boolean(boolean),
        DataRef::DateTime(moment) => serial_moment(moment),
        DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => iso_moment(text),
        DataRef::Error(error) => return Some(Content::Error(error.to_string())),
        DataRef::Empty => return None,
    };
    Some(Content::Value(cell))
}

/// A workbook has one kind of number.
pub(super) fn number(real: f64) -> Cell {
    crate::model::lexical::whole(real).map_or(Cell::Real(real), Cell::Integer)
}

fn serial_moment(moment: ExcelDateTime) -> Cell {
    /// The first day of the year 10000.
    const END_OF_CALENDAR: f64 = 2_958_466.0;

    let days = moment.as_f64();
    if !(0.0..END_OF_CALENDAR).contains(&days) {
        return number(days);
    }
    if moment.is_duration() || days < 1.0 {
        let seconds = (days * 86_400.0).round() as u64;
        return Cell::Text(format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60));
    }

    let (year, month, day, hour, minute, second, millisecond) = moment.to_ymd_hms_milli();
    let date = NaiveDate::from_ymd_opt(year.into(), month.into(), day.into());
    let moment = date.and_then(|date| {
        date.and_hms_milli_opt(hour.into(), minute.into(), second.into(), millisecond.into())
    });
    moment.map_or(number(days), calendar_cell)
}

/// A date, a date and time, or a time of day such as `PT09H30M00S`.
pub(super) fn iso_moment(text: String) -> Cell {
    if let Ok(date) = text.parse() {
        Cell::Date(date)
    } else if let Ok(moment) = text.trim_end_matches('Z').parse() {
        calendar_cell(moment)
    } else if let Some(time) = text.strip_prefix("PT").and_then(|time| time.strip_suffix('S')) {
        Cell::Text(time.replace(['H', 'M'], ":"))
    } else {
        Cell::Text(text)
    }
}

fn calendar_cell(moment: NaiveDateTime) -> Cell {
    if moment.time() == NaiveTime::MIN { Cell::Date(moment.date()) } else { Cell::DateTime(moment) }
}

/// All cells of the merged ranges but the first of each.
fn covered_cells(ranges: &[Dimensions]) -> Vec<Block> {
    let mut blocks = Vec::new();
    for range in ranges {
        let [(top, left), (bottom, right)] =
            [range.start, range.end].map(|(row, column)| (row as usize, column as usize));
        blocks.push(Block { rows: top..top + 1, columns: left + 1..right + 1 });
        blocks.push(Block { rows: top + 1..bottom + 1, columns: left..right + 1 });
    }
    blocks
}
