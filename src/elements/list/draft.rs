//! A table while its columns are still being found.

use super::{Cell, Table, columns::Choice};
use crate::elements::Property;
use foldhash::{HashMap, HashSet};
use std::hash::BuildHasher;

/// The parts of a table, from left to right.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::elements) enum Section {
    /// A column with a fixed position before the attributes.
    Leading(u8),
    Attribute,
    /// A column with a fixed position after them.
    Related(u8),
    /// A column that a table has only if it is asked for: the name of the building or the like, or an attribute of it.
    Further(u8),
    Property,
    Quantity,
}

/// What tells one column from another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::elements) struct Key<'k> {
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

/// The property behind a cell.
pub(in crate::elements) struct Origin<'a> {
    pub property: Property<'a>,
    /// The names of the complex properties that it lies in, the outermost first.
    pub within: Vec<String>,
}

pub(in crate::elements) struct Column {
    pub section: Section,
    pub set: String,
    pub name: String,
    pub unit: Option<String>,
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
    pub fn without_unit(&self) -> Key<'_> {
        Key { unit: None, ..self.key() }
    }

    /// The heading up to the unit.
    pub fn title(&self) -> String {
        if self.set.is_empty() { self.name.clone() } else { format!("{}.{}", self.set, self.name) }
    }

    fn heading(&self) -> String {
        match &self.unit {
            Some(unit) => format!("{} [{unit}]", self.title()),
            None => self.title(),
        }
    }

    pub fn is_filled(&self) -> bool {
        self.last_filled.is_some()
    }
}

/// Rows whose columns stand in the order in which they were met.
#[derive(Default)]
pub(in crate::elements) struct Draft<'a> {
    pub columns: Vec<Column>,
    indexes: hashbrown::HashTable<usize>,
    hasher: foldhash::fast::RandomState,
    /// The cells that are not empty, each with the index of its column.
    pub rows: Vec<Vec<(usize, Cell)>>,
    /// For each row, the properties behind its cells, empty or not. Only a table that is to be edited has them.
    pub origins: Option<Vec<Vec<(usize, Origin<'a>)>>>,
}

impl<'a> Draft<'a> {
    pub(super) fn new(keeps_origins: bool) -> Self {
        Self { origins: keeps_origins.then(Vec::new), ..Self::default() }
    }

    pub(super) fn start_row(&mut self) {
        self.rows.push(Vec::new());
        if let Some(origins) = &mut self.origins {
            origins.push(Vec::new());
        }
    }

    /// Puts a cell into the last row, and returns the index of its column. An empty one only makes sure of the column.
    pub(super) fn put(&mut self, mut key: Key<'_>, cell: Cell) -> usize {
        let mut index = self.column_for(key);
        let Some(row) = self.rows.len().checked_sub(1).filter(|_| cell != Cell::Empty) else { return index };

        let first = &mut self.columns[index];
        first.repeats_in_row = if first.last_filled == Some(row) { first.repeats_in_row + 1 } else { 0 };
        if first.repeats_in_row > 0 {
            key.repeat = first.repeats_in_row;
            index = self.column_for(key);
        }
        self.columns[index].last_filled = Some(row);
        self.rows[row].push((index, cell));
        index
    }

    pub(super) fn put_property(&mut self, key: Key<'_>, cell: Cell, origin: &dyn Fn() -> Origin<'a>) {
        let index = self.put(key, cell);
        if let Some(row) = self.origins.as_mut().and_then(|origins| origins.last_mut()) {
            row.push((index, origin()));
        }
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
        if let (Some(origins), Some(later)) = (&mut self.origins, later.origins) {
            for mut row in later {
                row.iter_mut().for_each(|(column, _)| *column = indexes[*column]);
                origins.push(row);
            }
        }
    }

    /// The index and the heading of each column to show, in their order.
    pub fn headings(&self) -> Vec<(usize, String)> {
        let order = self.order();
        let headings = distinct_headings(order.iter().map(|index| self.columns[*index].heading()).collect());
        order.into_iter().zip(headings).collect()
    }

    /// The table of the chosen columns.
    pub(super) fn finish(mut self, choice: Choice) -> Table {
        let mut positions = vec![None; self.columns.len()];
        let mut headings = Vec::new();
        for (index, heading) in choice.columns {
            if let Some(index) = index {
                positions[index] = Some(headings.len());
            }
            headings.push(heading);
        }

        for row in &mut self.rows {
            row.retain_mut(|(column, _)| positions[*column].map(|position| *column = position).is_some());
            row.sort_by_key(|(column, _)| *column);
        }
        Table::from_rows(headings, self.rows)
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
