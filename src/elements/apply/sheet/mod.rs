//! The cells of a workbook or a CSV file, before anything is known of what they mean.

#[cfg(feature = "spreadsheet")]
mod csv;
#[cfg(feature = "spreadsheet")]
mod file;
#[cfg(feature = "spreadsheet")]
mod ods;
#[cfg(feature = "spreadsheet")]
mod xlsx;

use crate::elements::Cell;
use foldhash::HashMap;
use std::fmt;

/// A workbook, a CSV file or some rows, to be [applied](crate::elements::apply) to a model. Reading a file needs the
/// feature `spreadsheet`.
#[derive(Clone)]
pub struct Spreadsheet {
    pub(super) sheets: Vec<Sheet>,
    pub(super) form: Form,
}

/// Where the cells come from, which says how far their text can be trusted.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(not(feature = "spreadsheet"), expect(dead_code))]
pub(super) enum Form {
    /// A program gave them. A cell that a row lacks is left alone.
    Rows,
    Workbook,
    /// Every cell is text, and the program that saved it may have read it as something else.
    Csv {
        delimiter: u8,
        is_unicode: bool,
    },
}

#[derive(Clone)]
pub(super) struct Sheet {
    pub name: String,
    /// Those that have a cell, from the top.
    pub rows: Vec<Row>,
}

#[derive(Clone)]
pub(super) struct Row {
    /// From zero, as columns are.
    pub index: usize,
    /// By rising column. A file's empty cells are left out.
    pub cells: Vec<(usize, Content)>,
    /// How many fields a line of CSV has.
    pub len: Option<usize>,
}

#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(not(feature = "spreadsheet"), expect(dead_code))]
pub(super) enum Content {
    Value(Cell),
    /// Such as `#N/A`.
    Error(String),
    /// A formula that no program has calculated.
    Uncalculated,
    /// It shows the value of the first cell of a merged range.
    Merged,
}

impl Spreadsheet {
    /// A sheet named `rows`, from the cells of each row with their headings. A column that a row lacks is left alone,
    /// while [`Cell::Empty`] and NaN take the value away. In messages the headings are row 1.
    pub fn from_rows(rows: impl IntoIterator<Item = Vec<(String, Cell)>>) -> Self {
        Self::from_named_cells(&mut rows.into_iter())
    }

    fn from_named_cells(given: &mut dyn Iterator<Item = Vec<(String, Cell)>>) -> Self {
        let mut columns: HashMap<String, usize> = HashMap::default();
        let mut rows = vec![Row { index: 0, cells: Vec::new(), len: None }];

        for named_cells in given {
            let mut cells = Vec::with_capacity(named_cells.len());
            for (heading, cell) in named_cells {
                let next = columns.len();
                let column = *columns.entry(heading).or_insert_with_key(|heading| {
                    rows[0].cells.push((next, Content::Value(Cell::Text(heading.clone()))));
                    next
                });
                let is_nan = matches!(cell, Cell::Real(real) if real.is_nan());
                cells.push((column, Content::Value(if is_nan { Cell::Empty } else { cell })));
            }
            let mut row = Row { index: rows.len(), cells, len: None };
            row.sort();
            rows.push(row);
        }
        Self { sheets: vec![Sheet { name: "rows".into(), rows }], form: Form::Rows }
    }
}

impl fmt::Debug for Spreadsheet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.sheets.iter().map(|sheet| &sheet.name)).finish()
    }
}

impl Row {
    pub fn get(&self, column: usize) -> Option<&Content> {
        let position = self.cells.binary_search_by_key(&column, |(own, _)| *own).ok()?;
        Some(&self.cells[position].1)
    }

    /// The cell's value, unless it is blank or has none.
    pub fn value(&self, column: usize) -> Option<&Cell> {
        match self.get(column)? {
            content @ Content::Value(cell) if !content.is_blank() => Some(cell),
            _ => None,
        }
    }

    fn sort(&mut self) {
        self.cells.sort_by_key(|(column, _)| *column);
    }
}

impl Content {
    /// Whether it looks empty.
    pub fn is_blank(&self) -> bool {
        match self {
            Self::Value(Cell::Empty) | Self::Merged => true,
            Self::Value(Cell::Text(text)) => text.trim().is_empty(),
            _ => false,
        }
    }
}

/// The name of a cell in its sheet, such as `D7`.
pub(super) fn cell_name(row: usize, column: usize) -> String {
    let mut letters = String::new();
    let mut rest = column + 1;
    while rest > 0 {
        letters.insert(0, char::from(b'A' + ((rest - 1) % 26) as u8));
        rest = (rest - 1) / 26;
    }
    format!("{letters}{}", row + 1)
}
