//! A table as an Excel workbook.

use super::{Cell, Table};
use crate::{Code, Error, Result, diagnostic::quoted};
use chrono::{NaiveDate, NaiveDateTime, NaiveTime};
use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, Workbook, Worksheet, XlsxError};
use std::io::Write;

const MAX_ROWS: usize = 1_048_576;
const MAX_COLUMNS: usize = 16_384;
/// In UTF-16 code units.
const MAX_TEXT: usize = 32_767;
/// Excel keeps 15 digits of a number.
const MAX_INTEGER: u64 = 999_999_999_999_999;

/// How many rows decide the widths of the columns.
const SAMPLE_ROWS: usize = 1000;

pub(super) fn write(table: &Table, sheet_name: &str, out: &mut dyn Write) -> Result<()> {
    check_limits(table)?;
    let bytes = workbook(table, sheet_name).map_err(|error| match error {
        XlsxError::IoError(error) => error.into(),
        other => Error::new(Code::NotRepresentable, other.to_string()),
    })?;
    Ok(out.write_all(&bytes)?)
}

fn check_limits(table: &Table) -> Result<()> {
    let past = |what: String| Err(Error::new(Code::Limit, format!("{what}; JSON Lines has no such limit")));
    let (rows, columns) = (table.rows.len(), table.columns().len());

    if rows >= MAX_ROWS {
        return past(format!(
            "the table has {rows} rows, and Excel holds {} below the headings",
            MAX_ROWS - 1
        ));
    }
    if columns > MAX_COLUMNS {
        return past(format!("the table has {columns} columns, and Excel holds {MAX_COLUMNS}"));
    }

    let headings = table.columns().iter().enumerate();
    let texts = table.rows.iter().flatten().filter_map(|(column, cell)| match cell {
        Cell::Text(text) => Some((*column, text)),
        _ => None,
    });
    for (column, text) in headings.chain(texts).filter(|(_, text)| text.len() > MAX_TEXT) {
        let length = text.encode_utf16().count();
        if length > MAX_TEXT {
            let heading = quoted(&table.columns()[column]);
            return past(format!(
                "a cell under {heading} has {length} characters, and Excel holds {MAX_TEXT}"
            ));
        }
    }
    Ok(())
}

struct Formats {
    heading: Format,
    /// Keeps text as text even when someone edits the cell.
    guarded: Format,
    /// Without it, LibreOffice may show 1 and 0.
    boolean: Format,
    date: Format,
    date_time: Format,
}

fn workbook(table: &Table, sheet_name: &str) -> Result<Vec<u8>, XlsxError> {
    let formats = Formats {
        heading: Format::new().set_bold().set_quote_prefix(),
        guarded: Format::new().set_quote_prefix(),
        boolean: Format::new().set_num_format(r#""TRUE";"TRUE";"FALSE""#),
        date: Format::new().set_num_format("yyyy-mm-dd"),
        date_time: Format::new().set_num_format("yyyy-mm-dd hh:mm:ss"),
    };

    // A fixed date of creation makes the same table give the same bytes.
    let mut workbook = Workbook::new();
    workbook
        .set_properties(&DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?));

    // The sheet is held in memory, because the mode that uses a temporary file panics when the disk is full.
    let sheet = workbook.add_worksheet();
    sheet.set_name(sheet_name)?;
    sheet.set_freeze_panes(1, 0)?;
    sheet.autofilter(0, 0, table.rows.len() as u32, table.columns().len() as u16 - 1)?;

    for ((column, heading), width) in (0..).zip(table.columns()).zip(widths(table)) {
        sheet.set_column_width(column, width)?;
        sheet.write_string_with_format(0, column, heading, &formats.heading)?;
    }
    for (row, cells) in (1..).zip(&table.rows) {
        for (column, cell) in cells {
            write_cell(sheet, row, *column as u16, cell, &formats)?;
        }
    }
    workbook.save_to_buffer()
}

fn widths(table: &Table) -> impl Iterator<Item = f64> {
    const FILTER_BUTTON: usize = 3;

    let mut widths: Vec<_> =
        table.columns().iter().map(|heading| heading.chars().count() + FILTER_BUTTON).collect();
    for (column, cell) in table.rows.iter().take(SAMPLE_ROWS).flatten() {
        let width = match cell {
            // Excel's unit is the width of a digit, and capitals are wider.
            Cell::Text(text) => text.chars().count() * 6 / 5 + 1,
            Cell::DateTime(_) => 20,
            _ => 12,
        };
        widths[*column] = widths[*column].max(width);
    }
    widths.into_iter().map(|width| width.min(50) as f64)
}

fn write_cell(
    sheet: &mut Worksheet,
    row: u32,
    column: u16,
    cell: &Cell,
    formats: &Formats,
) -> Result<(), XlsxError> {
    let text = match cell {
        Cell::Empty => return Ok(()),
        Cell::Boolean(boolean) => {
            return sheet.write_boolean_with_format(row, column, *boolean, &formats.boolean).map(drop);
        }
        Cell::Integer(integer) if integer.unsigned_abs() <= MAX_INTEGER => {
            return sheet.write_number(row, column, *integer as f64).map(drop);
        }
        Cell::Real(real) if real.is_finite() => return sheet.write_number(row, column, *real).map(drop),
        Cell::Date(date) if let Some(days) = serial(date.and_time(NaiveTime::MIN)) => {
            return sheet.write_number_with_format(row, column, days, &formats.date).map(drop);
        }
        Cell::DateTime(moment) if let Some(days) = serial(*moment) => {
            return sheet.write_number_with_format(row, column, days, &formats.date_time).map(drop);
        }

        // What Excel has no number for is text.
        other => other.to_string(),
    };

    if text.starts_with(['=', '+', '-', '@', '0']) {
        sheet.write_string_with_format(row, column, text, &formats.guarded).map(drop)
    } else {
        sheet.write_string(row, column, text).map(drop)
    }
}

/// Excel's count of days. It is right only from March 1900 on, since Excel takes that year for a leap year.
fn serial(moment: NaiveDateTime) -> Option<f64> {
    let epoch = NaiveDate::from_ymd_opt(1899, 12, 30)?.and_time(NaiveTime::MIN);
    let days = (moment - epoch).num_milliseconds() as f64 / 86_400_000.0;
    (days >= 61.0).then_some(days)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_fits_up_to_excels_last_row_and_column() {
        let fits = |rows, columns| {
            let table = Table { columns: vec![String::new(); columns], rows: vec![Vec::new(); rows] };
            check_limits(&table).map_err(|error| error.to_string())
        };

        assert_eq!(fits(1_048_575, 16_384), Ok(()));
        assert!(fits(1_048_576, 1).unwrap_err().contains("JSON Lines"));
        assert!(fits(1, 16_385).unwrap_err().contains("JSON Lines"));
    }
}
