//! Several edits that are made together or not at all.

use super::{Cell, Handle, Id, Model, OwnedValue, referrers::Use};
use crate::{
    Result,
    schema::{Attribute, Entity},
};
use std::collections::BTreeMap;

/// Added instances are in the model at once, though empty. Values are checked at once, and written at the end.
pub(crate) struct Batch<'m> {
    model: &'m mut Model,
    values: BTreeMap<Use, Cell>,
    extras: Vec<(Handle, String, Option<Cell>)>,
    gave_ids: bool,
}

impl Model {
    /// Makes the edits that `edit` asks for, unless it fails.
    pub(crate) fn batch<T>(&mut self, edit: impl FnOnce(&mut Batch<'_>) -> Result<T>) -> Result<T> {
        let (len, highest_id) = (self.records.len(), self.ids.highest);
        let mut batch = Batch { model: self, values: BTreeMap::new(), extras: Vec::new(), gave_ids: false };

        let outcome = edit(&mut batch);
        if outcome.is_ok() {
            batch.commit(len);
        } else {
            for index in len..self.records.len() {
                self.ids.remove(Id::of(self.records[index].id, &self.store), Handle::from_index(index));
            }
            self.records.truncate(len);
            self.ids.highest = highest_id;
        }
        outcome
    }
}

impl Batch<'_> {
    /// The model, without the values that are still to be written.
    pub fn model(&self) -> &Model {
        self.model
    }

    /// Keeps `id` from being given out as a fresh one.
    pub fn reserve_id(&mut self, id: &str) {
        self.model.ids.reserve(Id::parse(id));
    }

    /// Adds an empty instance, under a fresh id or under one that is not in use.
    pub fn add(&mut self, entity: &'static Entity, id: Option<&str>) -> Result<Handle> {
        self.gave_ids |= id.is_some();
        self.model.add_empty(entity, id)
    }

    /// Adds an instance with the values and extra of `original`.
    pub fn add_copy(&mut self, original: Handle) -> Result<Handle> {
        let entity = self.model.at(original).try_entity()?;
        let copy = self.add(entity, None)?;

        for attribute in (0..entity.attributes().len()).map(Some).chain([None]) {
            let place = Use::new(original, attribute);
            // The two share their cells, which must therefore not change in place.
            self.model.open_lists.remove(&place);
            self.values.insert(Use::new(copy, attribute), self.model.cell_at(place));
        }
        Ok(copy)
    }

    /// The value that the attribute is going to have.
    pub fn get(&self, instance: Handle, attribute: &Attribute) -> Option<OwnedValue> {
        let place = Use::new(instance, Some(attribute.index()));
        let cell = self.values.get(&place).copied().unwrap_or_else(|| self.model.cell_at(place));
        (cell != Cell::ABSENT).then(|| self.model.value(cell).into_owned())
    }

    pub fn set(&mut self, instance: Handle, attribute: &Attribute, value: Option<&OwnedValue>) -> Result<()> {
        let cell = value.map_or(Ok(Cell::ABSENT), |value| self.model.encode(value, attribute.ty(), 0))?;
        self.values.insert(Use::new(instance, Some(attribute.index())), cell);
        Ok(())
    }

    pub fn set_extra(&mut self, instance: Handle, key: &str, value: Option<&OwnedValue>) -> Result<()> {
        let cell = value.map(|value| self.model.encode_extra(instance, key, value)).transpose()?;
        self.extras.push((instance, key.into(), cell));
        Ok(())
    }

    fn commit(self, old_len: usize) {
        let model = self.model;
        if model.records.len() > old_len {
            model.lineage.count_edit();
        }

        for (place, cell) in self.values {
            model.replace_if_different(place, cell);
        }
        for (instance, key, cell) in self.extras {
            model.put_extra(instance, &key, cell);
        }

        if self.gave_ids {
            model.mend_dangling_references();
        }
        model.compact_if_wasteful();
    }
}
