//! Adding, changing and removing instances.

use super::{Cell, Handle, Id, Key, Model, OwnedValue, Record, Store, Tag, journal::Entry, referrers::Use};
use crate::{
    Code, Error, Position, Result,
    diagnostic::quoted,
    schema::{Attribute, Entity},
};
use std::collections::BTreeMap;

/// An edit that fails changes nothing. Edits check each value's type; bounds, ranges and required
/// attributes are left to [`validate`](crate::validate).
impl Model {
    /// Adds an instance under a fresh id.
    pub fn add<'n>(
        &mut self,
        entity: &str,
        values: impl IntoIterator<Item = (&'n str, OwnedValue)>,
    ) -> Result<Handle> {
        let entity = self.concrete_entity(entity)?;
        let mut cells = vec![Cell::ABSENT; entity.attributes().len()];
        for (name, value) in values {
            let encoded =
                settable(entity, name).and_then(|a| Ok((a.index(), self.encode(&value, a.ty(), 0)?)));
            let (index, cell) = encoded.map_err(|error| error.in_entity(entity.name(), Some(name)))?;
            cells[index] = cell;
        }

        let handle = self.add_empty(entity, None)?;
        for (index, cell) in cells.into_iter().enumerate() {
            self.replace(Use::new(handle, Some(index)), cell);
        }
        Ok(handle)
    }

    /// Adds an instance without values, under a fresh id or under one that is not in use.
    pub(super) fn add_empty(&mut self, entity: &'static Entity, id: Option<&str>) -> Result<Handle> {
        let slots = self.store.cells.len();
        let end = slots + entity.attributes().len();
        check_capacity(self.records.len() + 1, end)?;
        self.store.cells.resize(end, Cell::ABSENT);

        let (id, flags) = match id {
            Some(id) => (self.store.add_id(id), 0),
            None => (self.ids.fresh(), Record::MADE_UP_ID),
        };
        self.provenance.count_edit();
        let handle = self.provenance.claim(self.records.len());
        let position = Position::NOWHERE;
        self.records.push(Record { id, slots: slots as u32, position, entity: entity.index(), flags });
        self.ids.insert(handle, &self.records, &self.store);
        Ok(handle)
    }

    /// Gives an attribute a value.
    pub fn set(&mut self, instance: impl Key, attribute: &str, value: impl Into<OwnedValue>) -> Result<()> {
        self.set_all(self.require(instance)?.handle(), [(attribute, Some(value.into()))])
    }

    /// Makes an attribute absent.
    pub fn unset(&mut self, instance: impl Key, attribute: &str) -> Result<()> {
        self.set_all(self.require(instance)?.handle(), [(attribute, None)])
    }

    /// Sets or unsets all of the attributes, or none of them.
    pub(crate) fn set_all<'n>(
        &mut self,
        handle: Handle,
        values: impl IntoIterator<Item = (&'n str, Option<OwnedValue>)>,
    ) -> Result<()> {
        let entity = self.require(handle)?.entity();
        let mut changes = Vec::new();
        for (name, value) in values {
            let unknown =
                || Error::new(Code::UnknownEntity, "an entity that the release lacks cannot be edited");
            let change = entity.ok_or_else(unknown).and_then(|entity| {
                let attribute = settable(entity, name)?;
                let cell = value.map_or(Ok(Cell::ABSENT), |value| self.encode(&value, attribute.ty(), 0))?;
                Ok((Use::new(handle, Some(attribute.index())), cell))
            });
            changes.push(change.map_err(|error| error.about(self.at(handle), Some(name)))?);
        }
        for (site, new) in changes {
            self.replace_if_different(site, new);
        }
        self.compact_if_wasteful();
        Ok(())
    }

    /// Gives an instance another id. References that dangled to that id now lead to the instance.
    pub fn set_id(&mut self, instance: impl Key, id: &str) -> Result<()> {
        let handle = self.require(instance)?.handle();
        if id.is_empty() {
            return Err(Error::new(Code::InvalidArgument, "an id cannot be empty"));
        }
        if let Some(holder) = self.by_id(id).filter(|holder| holder.handle() != handle) {
            return Err(
                Error::new(Code::DuplicateId, format!("the id {} is in use", quoted(id))).about(holder, None)
            );
        }
        self.remember(handle);
        let old_number = self.at(handle).id().number();
        self.first_id_numbers.entry(handle).or_insert(old_number);

        self.ids.remove(Id::of(self.records[handle.index()].id, &self.store), handle);
        self.provenance.count_edit();
        self.records[handle.index()].id = self.store.add_id(id);
        self.records[handle.index()].flags &= !Record::MADE_UP_ID;
        self.ids.insert(handle, &self.records, &self.store);
        self.mend_dangling_references();
        Ok(())
    }

    /// Notes that nobody chose this instance's id, where a format could not carry that fact.
    pub(crate) fn mark_id_as_made_up(&mut self, instance: Handle) {
        self.remember(instance);
        self.records[instance.index()].flags |= Record::MADE_UP_ID;
    }

    pub(super) fn mend_dangling_references(&mut self) {
        if self.may_dangle {
            self.referrers.take();
            self.resolve_references();
        }
    }

    /// Removes an instance. Attributes that referred to it become absent, and aggregates lose the item.
    /// What the instance itself referred to stays.
    pub fn remove(&mut self, instance: impl Key) -> Result<()> {
        self.remove_all([instance])
    }

    /// Like [`Self::remove`] for many instances, passing over each aggregate only once.
    pub fn remove_all(&mut self, instances: impl IntoIterator<Item = impl Key>) -> Result<()> {
        let doomed = instances.into_iter().map(|key| Ok(self.require(key)?.handle()));
        let doomed: foldhash::HashSet<Handle> = doomed.collect::<Result<_>>()?;

        let mut members_by_site = BTreeMap::<Use, Vec<Handle>>::new();
        for &target in &doomed {
            for site in self.uses_of(target).filter(|site| !doomed.contains(&site.source)) {
                members_by_site.entry(site).or_default().push(target);
            }
        }
        for (site, members) in members_by_site {
            if !self.remove_in_place(site, &members) {
                self.remove_by_copy(site, &doomed);
            }
        }

        for &handle in &doomed {
            for site in Use::all_of(self.at(handle)) {
                self.replace(site, Cell::ABSENT);
            }
            self.ids.remove(Id::of(self.records[handle.index()].id, &self.store), handle);
            self.records[handle.index()].flags |= Record::REMOVED;
        }
        self.removed += doomed.len();
        self.compact_if_wasteful();
        Ok(())
    }

    pub(super) fn remove_by_copy(&mut self, site: Use, members: &foldhash::HashSet<Handle>) {
        let old = self.cell_at(site);
        let kept = without(&mut self.store, old, members);
        self.replace(site, kept.unwrap_or(Cell::ABSENT));
    }

    pub(crate) fn concrete_entity(&self, name: &str) -> Result<&'static Entity> {
        let entity = self.schema.try_entity(name)?;
        if entity.is_abstract() {
            return Err(Error::new(Code::AbstractEntity, format!("{} is abstract", entity.name())));
        }
        Ok(entity)
    }

    pub(super) fn cell_at(&self, site: Use) -> Cell {
        match site.attribute() {
            Some(index) => self.at(site.source).slots()[index],
            None if site.source == Use::MODEL => self.own_extra,
            None => self.at(site.source).extra_cell().unwrap_or(Cell::ABSENT),
        }
    }

    /// Writing an equal value would only cost the indexes.
    pub(super) fn replace_if_different(&mut self, site: Use, new: Cell) {
        let old = self.cell_at(site);
        let is_equal = match (old, new) {
            (Cell::ABSENT, _) | (_, Cell::ABSENT) => old == new,
            _ => self.value(old) == self.value(new),
        };
        if !is_equal {
            self.replace(site, new);
        }
    }

    /// The one way in which edits write a whole value, so that the indexes stay true.
    pub(super) fn replace(&mut self, site: Use, new: Cell) {
        self.remember(site.source);
        self.provenance.count_edit();
        let (handle, old) = (site.source, self.cell_at(site));
        if let Some(referrers) = self.referrers.get_mut() {
            referrers.replace(&self.store, site, old, new);
        }
        if !self.open_lists.is_empty() {
            self.open_lists.remove(&site);
        }

        match site.attribute() {
            Some(index) => self.write_slot(handle, index, new),
            None if handle == Use::MODEL => self.own_extra = new,
            None if new == Cell::ABSENT => drop(self.extras.remove(&handle)),
            None => {
                self.records[handle.index()].flags |= Record::HAS_EXTRA;
                self.extras.insert(handle, new);
            }
        }
    }

    fn write_slot(&mut self, handle: Handle, index: usize, new: Cell) {
        // A GlobalId is always the first attribute.
        let mut global_ids = if index == 0 { self.global_ids.take() } else { None };
        if let Some(global_ids) = &mut global_ids {
            global_ids.remove(self.at(handle));
        }

        self.store.cells[self.records[handle.index()].slots as usize + index] = new;

        if let Some(mut global_ids) = global_ids {
            global_ids.insert(self.at(handle));
            self.global_ids = global_ids.into();
        }
    }

    /// Overwritten values stay in the store. This drops them once they may be half of it, and no journal needs them.
    pub(super) fn compact_if_wasteful(&mut self) {
        if self.journal.is_open() || self.store.bytes() < 2 * self.compact_bytes + (1 << 20) {
            return;
        }
        self.open_lists.clear();
        let old = std::mem::take(&mut self.store);
        for record in &mut self.records {
            let len = record.slot_count(self.schema);
            record.id = self.store.import(&old, record.id);
            record.slots = self.store.import_all(&old, &old.cells[record.slots as usize..][..len]) as u32;
        }
        for extra in self.extras.values_mut().chain([&mut self.own_extra]) {
            *extra = self.store.import(&old, *extra);
        }
        self.compact_bytes = self.store.bytes();
    }

    /// Turns every reference by id into a handle, if an instance has that id.
    pub(super) fn resolve_references(&mut self) {
        self.may_dangle = false;
        self.open_lists.clear();

        let mut next = 0;
        while let Some(skipped) = self.store.cells[next..].iter().position(|cell| cell.is_id()) {
            let index = next + skipped;
            next = index + 1;

            let cell = self.store.cells[index];
            let id = Id::of(cell, &self.store);
            match self.ids.get(id, &self.records, &self.store) {
                Some(target) => {
                    self.journal.note(|| Entry::Dangling { index, id: cell });
                    self.store.cells[index] = Cell::reference(target);
                }
                None => {
                    self.ids.reserve(id);
                    self.may_dangle = true;
                }
            }
        }
    }
}

pub(super) fn check_capacity(instances: usize, cells: usize) -> Result<()> {
    if instances.max(cells) >= u32::MAX as usize {
        return Err(Error::new(Code::Limit, format!("a model holds at most {} values", u32::MAX)));
    }
    Ok(())
}

pub(crate) fn settable(entity: &'static Entity, name: &str) -> Result<&'static Attribute> {
    let attribute = entity.try_attribute(name)?;
    if attribute.is_derived() {
        return Err(Error::new(Code::DerivedAttribute, "a derived attribute holds no value"));
    }
    Ok(attribute)
}

/// A value with its references to `doomed` taken out, or `None` if it is such a reference.
fn without(store: &mut Store, cell: Cell, doomed: &foldhash::HashSet<Handle>) -> Option<Cell> {
    let tag = cell.tag();
    if !matches!(tag, Tag::List | Tag::Grid | Tag::Typed | Tag::Markup) {
        return cell.as_handle().is_none_or(|target| !doomed.contains(&target)).then_some(cell);
    }
    let parts = store.parts(cell).to_vec();
    let kept: Vec<Cell> = match tag {
        Tag::List => parts.into_iter().filter_map(|part| without(store, part, doomed)).collect(),
        Tag::Typed => vec![parts[0], without(store, parts[1], doomed)?],
        Tag::Markup => parts
            .chunks(2)
            .filter_map(|pair| Some([pair[0], without(store, pair[1], doomed)?]))
            .flatten()
            .collect(),
        _ => {
            let rows = store.rows_of(cell);
            return without(store, rows, doomed);
        }
    };
    let start = store.cells.len();
    store.cells.extend(kept);
    Some(store.close_span(tag, start))
}
