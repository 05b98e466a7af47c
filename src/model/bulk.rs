//! Rewrites and removes instances in bulk. Each of these drops the indexes, which costs less than keeping them
//! current.

use super::{Cell, Handle, Id, Model, Record, Store, Tag, edit::check_capacity, referrers::Use};
use crate::{Release, Result, schema::Entity};

impl Model {
    /// A model of `release` with this one's header and attachments, and no instances.
    pub(crate) fn emptied(&self, release: Release) -> Model {
        let mut model = Model::new(release);
        model.provenance = self.provenance.derived();
        model.header = self.header.clone();
        model.source = self.source.clone();
        model.limits = self.limits;
        model.kept = self.kept.without_text();

        if release != self.release() {
            model.source.namespace = None;
            model.source.layout = None;
        }
        model
    }

    /// A copy that is labelled as another release. Every handle, id and cell of this model is valid in it, but
    /// means nothing until each instance has been through [`Self::rewrite`] or [`Self::blank_out`].
    pub(crate) fn relabelled(&self, release: Release) -> Model {
        let mut model = self.emptied(release);
        model.records = self.records.clone();
        model.removed = self.removed;
        model.store = self.store.clone();
        model.compact_bytes = self.store.bytes();
        model.extras = self.extras.clone();
        model.may_dangle = self.may_dangle;
        model.ids = self.ids.clone();

        // The cells of a removed instance would be counted by the other release's entity.
        let blank = model.store.add_text(Tag::Text, "");
        model.store.cells.push(blank);
        for record in model.records.iter_mut().filter(|record| record.has(Record::REMOVED)) {
            record.entity = Record::UNKNOWN_ENTITY;
            record.slots = model.store.cells.len() as u32 - 1;
        }
        model
    }

    /// Gives an instance that has `old_len` cells another entity, and a cell for each of its attributes. Like
    /// [`Self::blank_out`], it is for a [relabelled](Self::relabelled) model, and cannot be taken back.
    #[inline]
    pub(crate) fn rewrite(&mut self, handle: Handle, old_len: usize, entity: &Entity, cells: &[Cell]) {
        self.forget_indexes();
        let record = &mut self.records[handle.index()];
        record.entity = entity.index();

        if cells.len() <= old_len {
            self.store.cells[record.slots as usize..][..cells.len()].copy_from_slice(cells);
        } else {
            record.slots = self.store.cells.len() as u32;
            self.store.cells.extend_from_slice(cells);
        }
    }

    /// Makes an instance one of an unknown entity that holds nothing.
    pub(crate) fn blank_out(&mut self, handle: Handle) {
        let name = self.store.add_text(Tag::Text, "");
        let record = &mut self.records[handle.index()];
        record.entity = Record::UNKNOWN_ENTITY;
        record.slots = self.store.cells.len() as u32;
        record.flags &= !Record::HAS_EXTRA;
        self.store.cells.push(name);
    }

    /// Writes one attribute, unchecked. Unlike an edit, it never moves the store's other cells.
    pub(crate) fn put_cell(&mut self, handle: Handle, attribute: usize, cell: Cell) {
        self.remember(handle);
        self.forget_indexes();
        self.store.cells[self.records[handle.index()].slots as usize + attribute] = cell;
    }

    /// Adds references to the end of an aggregate, which may be absent. Like [`Self::put_cell`], it checks nothing.
    pub(crate) fn append_references(&mut self, handle: Handle, attribute: usize, targets: &[Handle]) {
        if targets.is_empty() {
            return;
        }
        let old = self.at(handle).slots()[attribute];
        let old_items = if old.is(Tag::List) { self.store.parts(old).to_vec() } else { Vec::new() };

        let list =
            self.store.add_list(old_items.into_iter().chain(targets.iter().copied().map(Cell::reference)));
        self.put_cell(handle, attribute, list);
    }

    /// Replaces the extra of an instance that has one.
    pub(crate) fn put_extra_cell(&mut self, handle: Handle, cell: Cell) {
        self.remember(handle);
        self.forget_indexes();
        self.extras.insert(handle, cell);
    }

    pub(crate) fn own_extra_cell(&self) -> Cell {
        self.own_extra
    }

    pub(crate) fn put_own_extra_cell(&mut self, cell: Cell) {
        self.remember(Use::MODEL);
        self.forget_indexes();
        self.own_extra = cell;
    }

    /// Fails if the store has outgrown what a record can point into.
    pub(crate) fn check_size(&self) -> Result<()> {
        check_capacity(self.records.len(), self.store.cells.len())
    }

    /// Removes instances. `holders` are all the others that refer to one of them; an aggregate that loses its last
    /// item becomes absent.
    pub(crate) fn remove_marked(&mut self, is_doomed: &[bool], holders: &[Handle]) {
        self.forget_indexes();

        for &holder in holders {
            self.remember(holder);
            let start = self.records[holder.index()].slots as usize;
            for slot in start..start + self.at(holder).declared().len() {
                let cell = self.store.cells[slot];
                self.store.cells[slot] = self.store.trimmed(cell, is_doomed).unwrap_or(Cell::ABSENT);
            }
            if let Some(extra) = self.at(holder).extra_cell() {
                let extra = self.store.trimmed(extra, is_doomed).unwrap_or(extra);
                self.extras.insert(holder, extra);
            }
        }
        self.remember(Use::MODEL);
        self.own_extra = self.store.trimmed(self.own_extra, is_doomed).unwrap_or(self.own_extra);

        for index in (0..is_doomed.len()).filter(|index| is_doomed[*index]) {
            let handle = Handle::from_index(index);
            self.remember(handle);
            let len = self.at(handle).declared().len();
            let record = &mut self.records[index];

            self.store.cells[record.slots as usize..][..len].fill(Cell::ABSENT);
            self.ids.remove(Id::of(record.id, &self.store), handle);
            if record.has(Record::HAS_EXTRA) {
                self.extras.remove(&handle);
            }
            record.flags |= Record::REMOVED;
            self.removed += 1;
        }
    }

    #[inline]
    pub(super) fn forget_indexes(&mut self) {
        self.provenance.count_edit();
        self.referrers.take();
        self.global_ids.take();
        if !self.open_lists.is_empty() {
            self.open_lists.clear();
        }
    }
}

impl Store {
    /// Copies a value out of another store, with each reference, dangling or not, replaced by what `map` gives.
    /// It is `None` if nothing is left of it.
    #[inline]
    pub(super) fn import_mapped(
        &mut self,
        other: &Store,
        cell: Cell,
        map: &mut impl FnMut(Cell) -> Option<Cell>,
    ) -> Option<Cell> {
        match cell.tag() {
            Tag::Real | Tag::Integer | Tag::Constant | Tag::Enumerator => Some(cell),
            Tag::Ref | Tag::NumberedId | Tag::NamedId => Some(self.import(other, map(cell)?)),
            Tag::List | Tag::Grid | Tag::Typed | Tag::Markup => self.import_parts(other, cell, map),
            _ => Some(self.import(other, cell)),
        }
    }

    fn import_parts(
        &mut self,
        other: &Store,
        cell: Cell,
        map: &mut impl FnMut(Cell) -> Option<Cell>,
    ) -> Option<Cell> {
        let (tag, parts) = (cell.tag(), other.parts(cell));
        let start = self.cells.len();
        self.cells.resize(start + parts.len(), Cell::ABSENT);

        // All but a list consist of pairs, which stay or go together.
        let width = if tag == Tag::List { 1 } else { 2 };
        let mut len = 0;
        'groups: for group in parts.chunks_exact(width) {
            for (offset, &part) in group.iter().enumerate() {
                let Some(copy) = self.import_mapped(other, part, map) else { continue 'groups };
                self.cells[start + len + offset] = copy;
            }
            len += width;
        }

        (len > 0 || parts.is_empty() || tag == Tag::Markup).then(|| self.span(tag, start, len))
    }

    /// A value of this store without its references to the doomed.
    fn trimmed(&mut self, cell: Cell, is_doomed: &[bool]) -> Option<Cell> {
        let stays = |cell: Cell| cell.as_handle().is_none_or(|target| !is_doomed[target.index()]);

        let mut is_whole = true;
        self.visit(cell, &mut |leaf| is_whole &= stays(leaf));
        if is_whole {
            return Some(cell);
        }

        let mut scratch = Store::default();
        let rest =
            scratch.import_mapped(self, cell, &mut |reference| stays(reference).then_some(reference))?;
        Some(self.import(&scratch, rest))
    }
}
