//! Entries as flat rows.

use super::{Listing, columns, csv, draft::Draft, row, size};
use crate::{Error, Result, Value, model::lexical};
use chrono::{NaiveDate, NaiveDateTime};
use std::{fmt, io::Write};

/// One value of a [`Table`]. It displays as plain text, with a date in ISO 8601.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Cell {
    /// No value, or empty text.
    Empty,
    /// True or false.
    Boolean(bool),
    /// A whole number.
    Integer(i64),
    /// A real number, in the unit that the heading names.
    Real(f64),
    /// Text, an enumerator, or several values joined by `; `.
    Text(String),
    /// An `IfcDate`.
    Date(NaiveDate),
    /// An `IfcDateTime` without a zone. One with a zone stays text.
    DateTime(NaiveDateTime),
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Empty => f.pad(""),
            Self::Boolean(boolean) => boolean.fmt(f),
            Self::Integer(integer) => integer.fmt(f),
            Self::Real(real) if real.is_finite() => Value::Real(*real).fmt(f),
            Self::Real(real) => f.pad(lexical::non_finite_word(*real)),
            Self::Text(text) => f.pad(text),
            Self::Date(date) => f.pad(&date.to_string()),
            Self::DateTime(moment) => f.pad(&format!("{}T{}", moment.date(), moment.time())),
        }
    }
}

/// A row for each element, and a column for each attribute, property and quantity that any of them has.
///
/// ```
/// use ifcxml::elements::{Cell, Listing, Selection, Table};
///
/// let model = ifcxml::open("examples/house.ifcxml")?;
/// let table = Table::new(&[Listing::new(&model, &Selection::new().entity("IfcWall"))?]);
///
/// let column = table.columns().iter().position(|name| name == "Pset_WallCommon.IsExternal").unwrap();
/// assert!(table.rows().all(|row| *row[column] == Cell::Boolean(true)));
/// # Ok::<(), ifcxml::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Table {
    pub(super) columns: Vec<String>,
    /// The cells that are not empty, by rising column. Most of a wide table is empty.
    pub(super) rows: Vec<Vec<(usize, Cell)>>,
}

impl Table {
    /// One table of all the listings. For files from others, prefer [`Self::try_new`].
    pub fn new(listings: &[Listing<'_>]) -> Self {
        Self::build(listings).0
    }

    /// Like [`Self::new`], but it fails, with [`Code::Limit`](crate::Code::Limit), if the cells, the empty ones
    /// included, are more than [`Limits::max_expansion`](crate::Limits::max_expansion) allows. It also fails if a
    /// pattern of [`Listing::columns`] can name no column, or if no column is left.
    pub fn try_new(listings: &[Listing<'_>]) -> Result<Self> {
        listings.iter().try_for_each(size::check)?;
        let table = Self::of_sound_choice(listings)?;
        size::check_grid(listings, table.columns.len())?;
        Ok(table)
    }

    pub(super) fn of_sound_choice(listings: &[Listing<'_>]) -> Result<Self> {
        match Self::build(listings) {
            (table, None) => Ok(table),
            (_, Some(error)) => Err(error),
        }
    }

    /// The table, and what is wrong with the choice of its columns.
    fn build(listings: &[Listing<'_>]) -> (Self, Option<Error>) {
        let mut all = Draft::default();
        row::add_fixed_columns(&mut all);
        let notes: Vec<_> = listings.iter().map(|listing| listing.add_rows(&mut all)).collect();

        let mut choice = columns::choose(&all, listings);
        for (listing, notes) in listings.iter().zip(notes) {
            let mut warnings = notes.finish();
            warnings.append(&mut choice.warnings);
            listing.warnings.get_or_init(|| warnings);
        }
        let error = choice.error.take();
        (all.finish(choice), error)
    }

    /// `rows` has the cells that are not empty, by rising column.
    pub(crate) fn from_rows(columns: Vec<String>, rows: Vec<Vec<(usize, Cell)>>) -> Self {
        Self { columns, rows }
    }

    pub(crate) fn write_csv(&self, out: &mut dyn Write) -> Result<()> {
        Ok(csv::write(self, out)?)
    }

    #[cfg(feature = "xlsx")]
    pub(crate) fn write_xlsx(&self, sheet_name: &str, out: &mut dyn Write) -> Result<()> {
        super::xlsx::write(self, sheet_name, out)
    }

    #[cfg(not(feature = "xlsx"))]
    pub(crate) fn write_xlsx(&self, _sheet_name: &str, _out: &mut dyn Write) -> Result<()> {
        Err(crate::Error::new(crate::Code::UnknownFormat, "a workbook needs the crate's `xlsx` feature"))
    }

    /// The headings, all different: `id`, `Name`, `Pset_WallCommon.FireRating`, `BaseQuantities.Length [mm]`. A
    /// property that comes in several units has a column for each.
    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    /// The rows, each with a cell for every column.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Vec<&Cell>> {
        self.rows.iter().map(|filled| {
            let mut row = vec![&Cell::Empty; self.columns.len()];
            filled.iter().for_each(|(column, cell)| row[*column] = cell);
            row
        })
    }
}
