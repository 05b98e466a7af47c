//! Edits that are all worked out against the model as it was, and written together at the end.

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
    /// Like [`Self::atomically`], for an edit whose reads must not see its own writes.
    pub(crate) fn batch<T>(&mut self, edit: impl FnOnce(&mut Batch<'_>) -> Result<T>) -> Result<T> {
        self.atomically(|model| {
            let mut batch = Batch { model, values: BTreeMap::new(), extras: Vec::new(), gave_ids: false };
            let outcome = edit(&mut batch)?;
            batch.write();
            Ok(outcome)
        })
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

        for site in Use::all_of(self.model.at(original)) {
            self.values.insert(Use::new(copy, site.attribute()), self.model.share(site));
        }
        Ok(copy)
    }

    /// The value that the attribute is going to have.
    pub fn get(&self, instance: Handle, attribute: &Attribute) -> Option<OwnedValue> {
        let site = Use::new(instance, Some(attribute.index()));
        let cell = self.values.get(&site).copied().unwrap_or_else(|| self.model.cell_at(site));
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

    fn write(self) {
        let model = self.model;
        for (site, cell) in self.values {
            model.replace_if_different(site, cell);
        }
        for (instance, key, cell) in self.extras {
            model.put_extra(instance, &key, cell);
        }

        if self.gave_ids {
            model.mend_dangling_references();
        }
    }
}
