//! Makes several edits all or nothing, by noting what each one overwrites.
//!
//! The arenas only grow while a journal is open. So to go back it is enough to restore the instances that were
//! touched, and to cut off what was added.

use super::{Cell, Handle, Header, Id, Model, Record, referrers::Use};
use crate::{Diagnostic, Result};
use std::{collections::BTreeSet, ops::Range};

#[derive(Default)]
pub(super) struct Journal {
    entries: Vec<Entry>,
    /// Where the innermost open call of [`Model::atomically`] began.
    start: Option<Checkpoint>,
}

/// A clone is another model, in which no edit is under way.
impl Clone for Journal {
    fn clone(&self) -> Self {
        Self::default()
    }
}

/// Something as it was before an edit, or a warning that waits for the edit to succeed.
pub(super) enum Entry {
    Instance {
        handle: Handle,
        record: Record,
        slots: Box<[Cell]>,
        extra: Option<Cell>,
    },
    OwnExtra(Cell),
    Header(Box<Header>),
    Warning(Box<Diagnostic>),
    /// A cell of the store that was a dangling reference.
    Dangling {
        index: usize,
        id: Cell,
    },
    /// An item at `index` of the store, over which its neighbours were `moved` to start at `to`.
    ListItem {
        index: usize,
        item: Cell,
        moved: Range<usize>,
        to: usize,
    },
}

#[derive(Clone, Copy)]
struct Checkpoint {
    entries: usize,
    records: usize,
    removed: usize,
    cells: usize,
    text: usize,
    compact_bytes: usize,
    highest_id: u64,
    may_dangle: bool,
    provenance: super::provenance::Checkpoint,
}

impl Journal {
    #[inline]
    pub fn is_open(&self) -> bool {
        self.start.is_some()
    }

    #[inline]
    pub fn note(&mut self, entry: impl FnOnce() -> Entry) {
        if self.is_open() {
            self.entries.push(entry());
        }
    }
}

impl Model {
    /// Runs `edit`, and takes back all that it did if it fails. Every editing call may be used inside, this one too,
    /// and reads see the edits so far. The cost follows the instances that are touched, not the model.
    ///
    /// The store may be compacted at the end, so no [`Cell`] outlives the call.
    pub(crate) fn atomically<T>(&mut self, edit: impl FnOnce(&mut Model) -> Result<T>) -> Result<T> {
        let outer = self.begin();
        let outcome = edit(self);
        self.end(outer, outcome.is_ok());
        outcome
    }

    fn begin(&mut self) -> Option<Checkpoint> {
        self.journal.start.replace(Checkpoint {
            entries: self.journal.entries.len(),
            records: self.records.len(),
            removed: self.removed,
            cells: self.store.cells.len(),
            text: self.store.text.len(),
            compact_bytes: self.compact_bytes,
            highest_id: self.ids.highest,
            may_dangle: self.may_dangle,
            provenance: self.provenance.checkpoint(),
        })
    }

    fn end(&mut self, outer: Option<Checkpoint>, has_succeeded: bool) {
        let start = std::mem::replace(&mut self.journal.start, outer);
        if let Some(start) = start.filter(|_| !has_succeeded) {
            self.roll_back(start);
        }
        if outer.is_none() {
            for entry in std::mem::take(&mut self.journal.entries) {
                if let Entry::Warning(warning) = entry {
                    self.warn_with(*warning);
                }
            }
            self.compact_if_wasteful();
        }
    }

    /// Call this before changing an instance's record, attributes or extra, or the extra of [`Use::MODEL`].
    #[inline]
    pub(super) fn remember(&mut self, handle: Handle) {
        let Some(start) = &self.journal.start else { return };

        let is_added = handle != Use::MODEL && handle.index() >= start.records;
        let latest = self.journal.entries[start.entries..].last();
        if !is_added && !matches!(latest, Some(Entry::Instance { handle: noted, .. }) if *noted == handle) {
            self.journal.entries.push(self.snapshot(handle));
        }
    }

    fn snapshot(&self, handle: Handle) -> Entry {
        if handle == Use::MODEL {
            return Entry::OwnExtra(self.own_extra);
        }
        let instance = self.at(handle);
        let (record, extra) = (*instance.record(), instance.extra_cell());
        Entry::Instance { handle, record, slots: instance.slots().into(), extra }
    }

    fn roll_back(&mut self, start: Checkpoint) {
        let entries = self.journal.entries.split_off(start.entries);

        let mut touched: BTreeSet<_> = (start.records..self.records.len()).map(Handle::from_index).collect();
        for entry in &entries {
            if let Entry::Instance { handle, .. } = entry {
                touched.insert(*handle);
            }
        }

        for &handle in &touched {
            self.leave_indexes(handle);
        }
        for entry in entries.into_iter().rev() {
            self.restore(entry);
        }

        for added in touched.split_off(&Handle::from_index(start.records)) {
            self.extras.remove(&added);
            self.first_id_numbers.remove(&added);
        }
        self.records.truncate(start.records);
        self.store.cells.truncate(start.cells);
        self.store.text.truncate(start.text);

        for handle in touched {
            self.enter_indexes(handle);
        }
        self.removed = start.removed;
        self.compact_bytes = start.compact_bytes;
        self.ids.highest = start.highest_id;
        self.may_dangle = start.may_dangle;
        self.provenance.roll_back(start.provenance);
    }

    fn restore(&mut self, entry: Entry) {
        match entry {
            Entry::Instance { handle, record, slots, extra } => {
                self.records[handle.index()] = record;
                self.store.cells[record.slots as usize..][..slots.len()].copy_from_slice(&slots);
                match extra {
                    Some(extra) => self.extras.insert(handle, extra),
                    None => self.extras.remove(&handle),
                };
            }
            Entry::OwnExtra(extra) => {
                self.referrers.take();
                self.own_extra = extra;
            }
            Entry::Header(header) => self.header = *header,
            Entry::Warning(_) => {}
            Entry::Dangling { index, id } => {
                self.referrers.take();
                self.open_lists.clear();
                self.store.cells[index] = id;
            }
            Entry::ListItem { index, item, moved, to } => {
                self.store.cells.copy_within(to..to + moved.len(), moved.start);
                self.store.cells[index] = item;
            }
        }
    }

    /// Takes an instance's id, GlobalId and references out of the indexes.
    fn leave_indexes(&mut self, handle: Handle) {
        for site in Use::all_of(self.at(handle)) {
            self.open_lists.remove(&site);
            let value = self.cell_at(site);
            if let Some(referrers) = self.referrers.get_mut() {
                referrers.replace(&self.store, site, value, Cell::ABSENT);
            }
        }

        let record = self.records[handle.index()];
        if !record.has(Record::REMOVED) {
            self.ids.remove(Id::of(record.id, &self.store), handle);
        }
        if let Some(mut global_ids) = self.global_ids.take() {
            global_ids.remove(self.at(handle));
            self.global_ids = global_ids.into();
        }
    }

    /// Enters an instance's id, and its GlobalId and references where those indexes are built.
    pub(super) fn enter_indexes(&mut self, handle: Handle) {
        if self.records[handle.index()].has(Record::REMOVED) {
            return;
        }
        self.ids.insert(handle, &self.records, &self.store);

        if let Some(mut global_ids) = self.global_ids.take() {
            global_ids.insert(self.at(handle));
            self.global_ids = global_ids.into();
        }
        if let Some(mut referrers) = self.referrers.take() {
            for site in Use::all_of(self.at(handle)) {
                referrers.add(&self.store, site, self.cell_at(site));
            }
            self.referrers = referrers.into();
        }
    }
}

#[cfg(test)]
mod tests;
