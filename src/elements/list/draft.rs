//! A table while its columns are still being found.

use super::{Cell, Table};
use foldhash::{HashMap, HashSet};
use std::hash::BuildHasher;

/// The parts of a table, from left to right.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Section {
    /// A column with a fixed position before the attributes.
    Leading(u8),
    Attribute,
    /// A column with a fixed position after them.
    Related(u8),
    Property,
    Quantity,
}

/// What tells one column from another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Key<'k> {
    section: Section,
    /// Empty outside properties and quantities.
    set: &'k str,
    pub name: &'k str,
    unit: Option<&'k str>,
    /// How many values of the same row have the rest of this key, as `A.B` and the member `B` of `A` would.
    repeat: usize,
}

impl<'k> Key<'k> {
    pub fn new(section: Section, set: &'k str, name: &'k str) -> Self {
        Self { section, set, name, unit: None, repeat: 0 }
    }

    pub fn with_name(self, name: &'k str) -> Self {
        Self { name, ..self }
    }

    pub fn with_unit(self, unit: Option<&'k str>) -> Self {
        Self { unit, ..self }
    }
}

struct Column {
    section: Section,
    set: String,
    name: String,
    unit: Option<String>,
    repeat: usize,
    /// The last row with a value here.
    last_filled: Option<usize>,
    /// How many further values that row has for this key.
    repeats_in_row: usize,
}

impl Column {
    fn key(&self) -> Key<'_> {
        let Self { section, set, name, unit, repeat, .. } = self;
        Key { section: *section, set, name, unit: unit.as_deref(), repeat: *repeat }
    }

    /// The key that it shares with the same property in other units.
    fn without_unit(&self) -> Key<'_> {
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
    indexes: hashbrown::HashTable<usize>,
    hasher: foldhash::fast::RandomState,
    rows: Vec<Vec<(usize, Cell)>>,
}

impl Draft {
    pub fn start_row(&mut self) {
        self.rows.push(Vec::new());
    }

    /// Puts a cell into the last row. An empty one only makes sure of the column.
    pub fn put(&mut self, mut key: Key<'_>, cell: Cell) {
        let mut index = self.column_for(key);
        let Some(row) = self.rows.len().checked_sub(1).filter(|_| cell != Cell::Empty) else { return };

        let first = &mut self.columns[index];
        first.repeats_in_row = if first.last_filled == Some(row) { first.repeats_in_row + 1 } else { 0 };
        if first.repeats_in_row > 0 {
            key.repeat = first.repeats_in_row;
            index = self.column_for(key);
        }
        self.columns[index].last_filled = Some(row);
        self.rows[row].push((index, cell));
    }

    fn column_for(&mut self, key: Key<'_>) -> usize {
        let Self { columns, indexes, hasher, .. } = self;
        let hash = hasher.hash_one(key);
        if let Some(index) = indexes.find(hash, |index| columns[*index].key() == key) {
            return *index;
        }

        let Key { section, set, name, unit, repeat } = key;
        columns.push(Column {
            section,
            set: set.into(),
            name: name.into(),
            unit: unit.map(Into::into),
            repeat,
            last_filled: None,
            repeats_in_row: 0,
        });
        *indexes.insert_unique(hash, columns.len() - 1, |index| hasher.hash_one(columns[*index].key())).get()
    }

    pub fn append(&mut self, later: Self) {
        let mut indexes = Vec::new();
        for column in &later.columns {
            let index = self.column_for(column.key());
            if let Some(row) = column.last_filled {
                self.columns[index].last_filled = Some(self.rows.len() + row);
            }
            indexes.push(index);
        }

        for mut row in later.rows {
            row.iter_mut().for_each(|(column, _)| *column = indexes[*column]);
            self.rows.push(row);
        }
    }

    pub fn finish(mut self) -> Table {
        let order = self.order();
        let columns = distinct_headings(order.iter().map(|index| self.columns[*index].heading()).collect());

        let mut positions = vec![0; self.columns.len()];
        order.iter().enumerate().for_each(|(position, index)| positions[*index] = position);
        for row in &mut self.rows {
            row.iter_mut().for_each(|(column, _)| *column = positions[*column]);
            row.sort_by_key(|(column, _)| *column);
        }
        Table::from_rows(columns, self.rows)
    }

    /// The columns to show: sets by name, their properties as they were met, and a property's units side by side.
    fn order(&self) -> Vec<usize> {
        let mut first_met = HashMap::default();
        let mut filled = HashSet::default();
        for (index, column) in self.columns.iter().enumerate() {
            first_met.entry(column.without_unit()).or_insert(index);
            filled.extend(column.last_filled.map(|_| column.without_unit()));
        }

        // A property that nobody has filled in keeps one column, as a form would.
        let is_shown = |index: &usize| {
            let column = &self.columns[*index];
            let is_blank_form =
                !filled.contains(&column.without_unit()) && first_met[&column.without_unit()] == *index;
            column.last_filled.is_some() || is_blank_form
        };
        let mut order: Vec<_> = (0..self.columns.len()).filter(is_shown).collect();

        order.sort_by_cached_key(|index| {
            let column = &self.columns[*index];
            (column.section, &column.set, first_met[&column.without_unit()])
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
