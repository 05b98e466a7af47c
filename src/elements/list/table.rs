//! Entries as flat rows.

use super::{Listing, row};
use chrono::{NaiveDate, NaiveDateTime};
use foldhash::{HashMap, HashSet};

/// One value of a [`Table`].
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
    columns: Vec<String>,
    /// The cells that are not empty, by rising column. Most of a wide table is empty.
    pub(super) rows: Vec<Vec<(usize, Cell)>>,
}

impl Table {
    /// One table of all the listings.
    pub fn new(listings: &[Listing<'_>]) -> Self {
        let mut all = Draft::default();
        row::add_fixed_columns(&mut all);

        for listing in listings {
            let draft = |entries: &mut dyn Iterator<Item = super::Entry<'_>>| {
                let mut draft = Draft::default();
                entries.for_each(|entry| row::add(&entry, &mut draft));
                draft
            };
            // Only `take` can fail.
            let _ = listing.in_batches(draft, |draft| {
                all.append(draft);
                Ok(())
            });
        }
        all.finish()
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

/// The parts of a table, from left to right.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Section {
    /// A column with a fixed place before the attributes.
    Leading(u8),
    Attribute,
    /// A column with a fixed place after them.
    Related(u8),
    Property,
    Quantity,
}

/// What tells one column from another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Key<'k> {
    pub section: Section,
    /// Empty outside properties and quantities.
    pub set: &'k str,
    pub name: &'k str,
    pub unit: Option<&'k str>,
}

struct Column {
    section: Section,
    set: String,
    name: String,
    unit: Option<String>,
    has_values: bool,
}

impl Column {
    fn key(&self) -> Key<'_> {
        Key { section: self.section, set: &self.set, name: &self.name, unit: self.unit.as_deref() }
    }

    /// The key that it shares with the same property in other units.
    fn family(&self) -> Key<'_> {
        Key { unit: None, ..self.key() }
    }

    fn heading(&self) -> String {
        let set = if self.set.is_empty() { String::new() } else { format!("{}.", self.set) };
        let unit = self.unit.as_ref().map(|unit| format!(" [{unit}]")).unwrap_or_default();
        format!("{set}{}{unit}", self.name)
    }
}

/// Rows whose columns stand in the order in which they were met.
#[derive(Default)]
pub(super) struct Draft {
    columns: Vec<Column>,
    places: hashbrown::HashTable<usize>,
    hasher: foldhash::fast::RandomState,
    rows: Vec<Vec<(usize, Cell)>>,
}

impl Draft {
    pub fn start_row(&mut self) {
        self.rows.push(Vec::new());
    }

    /// Puts a cell into the last row. An empty one only makes sure of the column.
    pub fn put(&mut self, key: Key<'_>, cell: Cell) {
        let place = self.place(key);
        if let Some(row) = self.rows.last_mut().filter(|_| cell != Cell::Empty) {
            self.columns[place].has_values = true;
            row.push((place, cell));
        }
    }

    fn place(&mut self, key: Key<'_>) -> usize {
        use std::hash::BuildHasher;

        let Self { columns, places, hasher, .. } = self;
        let hash = hasher.hash_one(key);
        if let Some(place) = places.find(hash, |place| columns[*place].key() == key) {
            return *place;
        }

        let Key { section, set, name, unit } = key;
        columns.push(Column {
            section,
            set: set.into(),
            name: name.into(),
            unit: unit.map(Into::into),
            has_values: false,
        });
        *places.insert_unique(hash, columns.len() - 1, |place| hasher.hash_one(columns[*place].key())).get()
    }

    fn append(&mut self, later: Self) {
        let mut places = Vec::new();
        for column in &later.columns {
            let place = self.place(column.key());
            self.columns[place].has_values |= column.has_values;
            places.push(place);
        }

        for mut row in later.rows {
            row.iter_mut().for_each(|(column, _)| *column = places[*column]);
            self.rows.push(row);
        }
    }

    fn finish(mut self) -> Table {
        let order = self.order();
        let columns = distinct_headings(order.iter().map(|place| self.columns[*place].heading()).collect());

        let mut final_places = vec![0; self.columns.len()];
        order.iter().enumerate().for_each(|(position, place)| final_places[*place] = position);
        for row in &mut self.rows {
            row.iter_mut().for_each(|(column, _)| *column = final_places[*column]);
            row.sort_by_key(|(column, _)| *column);
        }
        Table { columns, rows: self.rows }
    }

    /// The columns to show: sets by name, their properties as they were met, and a property's units side by side.
    fn order(&self) -> Vec<usize> {
        let mut first_met = HashMap::default();
        let mut filled = HashSet::default();
        for (place, column) in self.columns.iter().enumerate() {
            first_met.entry(column.family()).or_insert(place);
            filled.extend(column.has_values.then(|| column.family()));
        }

        // A property that nobody has filled in keeps one column, as a form would.
        let is_shown = |place: &usize| {
            let column = &self.columns[*place];
            column.has_values || (!filled.contains(&column.family()) && first_met[&column.family()] == *place)
        };
        let mut order: Vec<_> = (0..self.columns.len()).filter(is_shown).collect();

        order.sort_by_cached_key(|place| {
            let column = &self.columns[*place];
            (column.section, &column.set, first_met[&column.family()])
        });
        order
    }
}

/// Numbers the headings that repeat, as `A.B` with `C` and `A` with `B.C` would.
fn distinct_headings(mut headings: Vec<String>) -> Vec<String> {
    let mut taken: HashSet<String> = headings.iter().cloned().collect();
    let mut counts: HashMap<String, usize> = HashMap::default();

    for heading in &mut headings {
        let count = counts.entry(heading.clone()).or_default();
        *count += 1;
        if *count > 1 {
            while !taken.insert(format!("{heading}#{count}")) {
                *count += 1;
            }
            *heading = format!("{heading}#{count}");
        }
    }
    headings
}
