//! Finds the table in a sheet: its headings, and the rows below them.

use super::{
    Spreadsheet,
    compare::Dialect,
    findings::{At, Findings, refusal},
    sheet::{Form, Row},
};
use crate::{Code, Result, diagnostic::quoted, elements::Cell};

/// How many rows of titles and remarks may stand above the headings.
const MAX_ROWS_ABOVE: usize = 100;

/// A byte-order mark, and what a program that ignores it makes of it.
const STRAY_MARKS: [&str; 2] = ["\u{feff}", "ï»¿"];

pub(super) struct SheetTable<'s> {
    sheet: usize,
    header_row: usize,
    /// The headings by rising column.
    pub headings: Vec<(usize, String)>,
    pub rows: Vec<&'s Row>,
    pub dialect: Dialect,
}

impl<'s> SheetTable<'s> {
    /// The table of each sheet that has a heading `key`, or else `GlobalId` or `id`.
    pub fn all(
        spreadsheet: &'s Spreadsheet,
        key: Option<&str>,
        findings: &mut Findings<'_>,
    ) -> Result<Vec<Self>> {
        let keys = key.map_or(vec!["GlobalId", "id"], |key| vec![key]);
        let wanted = keys.iter().map(|key| quoted(key)).collect::<Vec<_>>().join(" or ");

        let mut tables = Vec::new();
        for (index, sheet) in spreadsheet.sheets.iter().enumerate() {
            match Self::find(index, &sheet.rows, &keys, spreadsheet.form) {
                Some(table) => tables.push(table),
                None if sheet.rows.iter().all(|row| row.cells.is_empty()) => {}
                None => {
                    let message = format!(
                        "the sheet {} has no column {wanted}, and is passed over",
                        quoted(&sheet.name)
                    );
                    findings.warn(Code::UnknownContent, message);
                }
            }
        }

        let has_no_rows = spreadsheet.form == Form::Rows && spreadsheet.sheets[0].rows.len() == 1;
        if tables.is_empty() && !has_no_rows {
            let advice =
                if key.is_none() { "; another column, such as `Tag`, can be named as the key" } else { "" };
            return Err(refusal(format!(
                "no sheet has a column {wanted} that says which element a row is for{advice}"
            )));
        }
        Ok(tables)
    }

    fn find(sheet: usize, rows: &'s [Row], keys: &[&str], form: Form) -> Option<Self> {
        let mut dialect = Dialect { form, decimal_sign: None, is_padded: false };
        let is_key = |(_, heading): &(usize, String)| keys.iter().any(|key| is_heading_for(heading, key));
        let is_header = |row: &Row| headings_in(row, dialect).iter().any(is_key);

        let position = rows.iter().take(MAX_ROWS_ABOVE).position(is_header)?;
        let header = &rows[position];
        let headings = headings_in(header, dialect);

        let is_padded = |cell: &Cell| matches!(cell, Cell::Text(text) if text.trim().len() < text.len());
        let padded = headings.iter().filter(|(column, _)| header.value(*column).is_some_and(is_padded));
        dialect.is_padded = 2 * padded.count() >= headings.len();

        // Printed lists repeat their headings.
        let has_content =
            |row: &&Row| row.cells != header.cells && !row.cells.iter().all(|(_, cell)| cell.is_blank());
        let rows = rows[position + 1..].iter().filter(has_content).collect();
        Some(Self { sheet, header_row: header.index, headings, rows, dialect })
    }

    pub fn column(&self, name: &str) -> Option<usize> {
        let exact = self.headings.iter().find(|(_, heading)| heading == name);
        let found = exact.or_else(|| self.headings.iter().find(|(_, heading)| is_heading_for(heading, name)));
        found.map(|(column, _)| *column)
    }

    pub fn at(&self, row: &Row, column: usize) -> At {
        At { sheet: self.sheet, row: row.index, column }
    }

    pub fn heading_at(&self, column: usize) -> At {
        At { sheet: self.sheet, row: self.header_row, column }
    }

    /// The values in one column, from the top.
    pub fn values(&self, column: usize) -> impl Iterator<Item = &'s Cell> {
        self.rows.iter().filter_map(move |row| row.value(column))
    }
}

fn headings_in(row: &Row, dialect: Dialect) -> Vec<(usize, String)> {
    let mut headings = Vec::new();
    for (column, _) in &row.cells {
        let Some(cell) = row.value(*column) else { continue };
        let text = dialect.text(cell);
        let unmarked = STRAY_MARKS.iter().find_map(|mark| text.strip_prefix(mark));
        // Behind such a mark, the quotes of the first field have become part of it.
        headings.push((*column, unmarked.map_or(&*text, |rest| rest.trim_matches('"')).trim().to_owned()));
    }
    headings
}

/// Whether a heading is `name`, in any letter case and with or without a unit.
fn is_heading_for(heading: &str, name: &str) -> bool {
    let is_name = |text: &str| text.eq_ignore_ascii_case(name.trim());
    is_name(heading) || split_unit(heading).is_some_and(|(title, _)| is_name(title))
}

/// The two parts of a heading such as `Width [mm]`.
pub(super) fn split_unit(heading: &str) -> Option<(&str, &str)> {
    let (title, unit) = heading.strip_suffix(']')?.rsplit_once('[')?;
    Some((title.trim_end(), unit.trim()))
}
