//! Copies instances into another model, or within one.

use super::{Cell, Handle, Id, Instance, Model, OwnedValue, Record, edit::check_capacity, referrers::Use};
use crate::{Position, Result};

/// Which ids the copies of instances get.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum CopiedIds {
    /// Those of the originals, with their positions. The receiving model must be empty, and of the same release.
    Same,
    Fresh,
}

/// For instances of one model, the instances that stand for them in another.
pub(crate) enum HandleMap {
    /// For a job that passes over the whole model anyway.
    Dense(Vec<Option<Handle>>),
    Sparse(foldhash::HashMap<Handle, Handle>),
}

impl Default for HandleMap {
    fn default() -> Self {
        Self::Sparse(Default::default())
    }
}

impl HandleMap {
    pub fn dense(source: &Model) -> Self {
        Self::Dense(vec![None; source.handle_count()])
    }

    /// Makes room for the instances that `source` has gained.
    pub fn cover(&mut self, source: &Model) {
        if let Self::Dense(by_index) = self {
            by_index.resize(source.handle_count(), None);
        }
    }

    #[inline]
    pub fn get(&self, original: Handle) -> Option<Handle> {
        match self {
            Self::Dense(by_index) => by_index[original.index()],
            Self::Sparse(by_handle) => by_handle.get(&original).copied(),
        }
    }

    #[inline]
    pub fn insert(&mut self, original: Handle, counterpart: Handle) {
        match self {
            Self::Dense(by_index) => by_index[original.index()] = Some(counterpart),
            Self::Sparse(by_handle) => drop(by_handle.insert(original, counterpart)),
        }
    }
}

impl Model {
    /// Appends copies of `originals`, each with its extra. `copies` tells what stands here for each instance of
    /// `source`, and gains the new ones. A reference to an instance that nothing stands for is left out.
    ///
    /// Between releases, entities and attributes go by name, and one that does not fit is an error. What is copied
    /// by then stays, so call this inside [`Self::atomically`].
    pub(crate) fn copy_from(
        &mut self,
        source: &Model,
        originals: &[Handle],
        copies: &mut HandleMap,
        ids: CopiedIds,
    ) -> Result<()> {
        let first = self.records.len();
        check_capacity(first + originals.len(), self.store.cells.len() + source.store.cells.len())?;
        for (offset, &original) in originals.iter().enumerate() {
            copies.insert(original, Handle::from_index(first + offset));
        }
        if source.release() != self.release() {
            return self.copy_by_name(source, originals, copies);
        }

        // Building the indexes anew costs less than entering many instances one by one.
        if originals.len() > first / 8 {
            self.forget_indexes();
        }
        self.provenance.count_edit();
        self.provenance.claim(first);

        self.records.reserve(originals.len());
        for &original in originals {
            self.copy_instance(source.at(original), copies, ids);
        }
        for index in first..self.records.len() {
            self.enter_indexes(Handle::from_index(index));
        }

        if ids == CopiedIds::Same {
            self.compact_bytes = self.store.bytes();
            if source.may_dangle {
                self.resolve_references();
            }
        }
        Ok(())
    }

    /// Like [`Self::copy_from`], for `root` and all that it leads to, as far as `copies` lacks that. It returns what
    /// stands for `root`.
    pub(crate) fn copy_closure(
        &mut self,
        root: Instance<'_>,
        copies: &mut HandleMap,
        ids: CopiedIds,
    ) -> Result<Handle> {
        if let Some(copy) = copies.get(root.handle) {
            return Ok(copy);
        }
        let mut originals = vec![root.handle];
        let mut seen = foldhash::HashSet::from_iter([root.handle]);

        let mut next = 0;
        while let Some(&original) = originals.get(next) {
            next += 1;
            root.model.at(original).visit_cells(|_, cell| {
                if let Some(target) = cell.as_handle()
                    && copies.get(target).is_none()
                    && seen.insert(target)
                {
                    originals.push(target);
                }
            });
        }

        let copy = Handle::from_index(self.records.len());
        self.copy_from(root.model, &originals, copies, ids)?;
        Ok(self.at(copy).handle())
    }

    /// A model of `root`, which is its first instance, and of all that `root` leads to. Ids stay as they are.
    pub(crate) fn closure_of(&self, root: Handle) -> Result<Model> {
        let mut part = Model::new(self.release());
        part.source.namespace = self.kept_namespace().map(Into::into);
        part.limits = self.limits;
        part.copy_closure(self.at(root), &mut HandleMap::default(), CopiedIds::Same)?;
        Ok(part)
    }

    /// Gives `holder` the value that an instance of another model has in the same attribute. References are treated as
    /// in [`Self::copy_from`].
    pub(crate) fn copy_attribute(
        &mut self,
        original: Instance<'_>,
        attribute: usize,
        holder: Handle,
        copies: &HandleMap,
    ) {
        let value = self.copy_value(original.model(), original.slots()[attribute], copies, CopiedIds::Fresh);
        self.put_cell(holder, attribute, value.unwrap_or(Cell::ABSENT));
    }

    /// A model of `originals`, with their ids and with this model's header, extra and attachments. What is added to it
    /// gets ids that this model lacks.
    pub(crate) fn part(&self, originals: &[Handle]) -> Result<Model> {
        let mut part = self.emptied(self.release());
        part.ids.highest = self.ids.highest;
        let mut copies = HandleMap::dense(self);
        part.copy_from(self, originals, &mut copies, CopiedIds::Same)?;

        if let Some(extra) = part.copy_value(self, self.own_extra, &copies, CopiedIds::Same) {
            part.own_extra = extra;
        }
        if self.may_dangle && !part.extra().is_empty() {
            part.resolve_references();
        }
        Ok(part)
    }

    /// Adds an instance with the values and extra of one of this model's, but for the changes, under a fresh id.
    pub(crate) fn add_copy(
        &mut self,
        original: Handle,
        changes: Vec<(&str, Option<OwnedValue>)>,
    ) -> Result<Handle> {
        let entity = self.at(original).try_entity()?;
        let changed = changes.iter().filter_map(|(name, _)| entity.attribute(name));
        let changed: Vec<_> = changed.map(|attribute| Use::new(original, Some(attribute.index()))).collect();

        let copy =
            self.add(entity.name(), changes.into_iter().filter_map(|(name, value)| Some((name, value?))))?;
        for site in Use::all_of(self.at(original)).filter(|site| !changed.contains(site)) {
            let value = self.share(site);
            self.replace(Use::new(copy, site.attribute()), value);
        }
        Ok(copy)
    }

    /// A value that another instance is to hold too, and whose cells must therefore no longer change in place.
    pub(super) fn share(&mut self, site: Use) -> Cell {
        self.open_lists.remove(&site);
        self.cell_at(site)
    }

    fn copy_instance(&mut self, original: Instance<'_>, copies: &HandleMap, ids: CopiedIds) {
        let source = original.model();
        let mut record = *original.record();

        if ids == CopiedIds::Same {
            record.id = self.store.import(&source.store, record.id);
        } else {
            record.id = self.ids.fresh();
            record.position = Position::NOWHERE;
            record.flags |= Record::MADE_UP_ID;
        }

        let cells = &source.store.cells[record.slots as usize..][..record.slot_count(source.schema)];
        let start = self.store.cells.len();
        record.slots = start as u32;
        self.store.cells.resize(start + cells.len(), Cell::ABSENT);
        for (index, &cell) in cells.iter().enumerate() {
            self.store.cells[start + index] =
                self.copy_value(source, cell, copies, ids).unwrap_or(Cell::ABSENT);
        }

        if let Some(extra) = original.extra_cell()
            && let Some(extra) = self.copy_value(source, extra, copies, ids)
        {
            self.extras.insert(Handle::from_index(self.records.len()), extra);
        }
        self.records.push(record);
    }

    #[inline]
    fn copy_value(&mut self, source: &Model, cell: Cell, copies: &HandleMap, ids: CopiedIds) -> Option<Cell> {
        self.store.import_mapped(&source.store, cell, &mut |reference| match reference.as_handle() {
            Some(target) => copies.get(target).map(Cell::reference),
            None if ids == CopiedIds::Same => Some(reference),
            // Under its own id, a dangling reference could come to lead to some instance of this model.
            None => {
                self.may_dangle = true;
                Some(self.ids.fresh())
            }
        })
    }

    fn copy_by_name(&mut self, source: &Model, originals: &[Handle], copies: &HandleMap) -> Result<()> {
        // A reference is checked against its target's entity, so all instances come before any value.
        let mut pairs = Vec::new();
        for original in originals.iter().map(|original| source.at(*original)) {
            let copy = self.add(original.type_name(), []).map_err(|error| error.about(original, None))?;
            pairs.push((original, copy));
        }

        for (original, copy) in pairs {
            let mut values = Vec::new();
            for (attribute, value) in original.attributes() {
                values.push((attribute.name(), self.redirected(value.into_owned(), copies)));
            }
            self.set_all(copy, values)?;

            for (key, value) in original.extra().iter() {
                if let Some(value) = self.redirected(value.into_owned(), copies) {
                    let cell = self.encode_extra(copy, key, &value);
                    let cell = cell.map_err(|error| error.about(original, Some("extra")))?;
                    self.put_extra(copy, key, Some(cell));
                }
            }
        }
        Ok(())
    }

    /// What [`Self::copy_value`] does to references, for a value that is still to be checked against this release.
    fn redirected(&mut self, value: OwnedValue, copies: &HandleMap) -> Option<OwnedValue> {
        Some(match value {
            OwnedValue::Ref(target) => copies.get(target)?.into(),
            OwnedValue::Dangling(_) => {
                OwnedValue::Dangling(Id::of(self.ids.fresh(), &self.store).to_string())
            }
            OwnedValue::Typed(name, inner) => OwnedValue::typed(name, self.redirected(*inner, copies)?),
            OwnedValue::List(items) => {
                items.into_iter().filter_map(|item| self.redirected(item, copies)).collect()
            }
            OwnedValue::Markup(entries) => {
                let redirect = |(key, value)| Some((key, self.redirected(value, copies)?));
                OwnedValue::Markup(entries.into_iter().filter_map(redirect).collect())
            }
            other => other,
        })
    }
}
