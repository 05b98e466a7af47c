//! Turns what a reader collected into a model: ids, references, then all that depends on them.

use super::{Builder, Note, Site, other_release::OtherReleases};
use crate::{
    Code, Diagnostic, Model, Result,
    diagnostic::{Groups, quoted},
    model::{Cell, Handle, Header, Id, Record, Source, edit::check_capacity, markup::Entry},
    schema::Attribute,
};

pub(super) struct Finisher {
    pub model: Model,
    pub extras: Vec<(Option<Handle>, Entry)>,
    /// From the content of a reference to its target.
    pub forwards: foldhash::HashMap<Handle, Handle>,
    warnings: Groups<Note>,
}

impl Builder {
    pub fn finish(mut self, header: Header, source: Source) -> Result<Model> {
        self.group_warnings();
        let Builder {
            release,
            store,
            records,
            extras,
            links,
            aliases,
            unshaped,
            expectations,
            warnings,
            fault_sites,
            ..
        } = self;
        check_capacity(records.len(), store.cells.len())?;
        let model = Model { header, source, store, records, fault_sites, ..Model::new(release) };
        let mut finisher = Finisher { model, extras, forwards: Default::default(), warnings };
        let (restatements, without_id) = finisher.index_ids();
        let restatements = finisher.match_restatements(restatements);
        finisher.model.resolve_references();
        finisher.resolve_the_rest(&aliases);
        finisher.check_expectations(expectations);
        finisher.shape_rows(&unshaped);
        finisher.fill_in_inverses(links);
        finisher.fold_restatements(&restatements);
        finisher.give_fresh_ids(without_id.into_iter().chain(restatements));
        finisher.attach_extras();
        finisher.warn_of_dangling_references();
        let Finisher { mut model, warnings, forwards, .. } = finisher;
        let other_releases = OtherReleases::new(&model, warnings.firsts());
        let mut release_hints = Vec::new();
        let warnings = warnings.finish(|note| {
            let hint = other_releases.hint(&note);
            let Note { code, site, mut message, .. } = note;
            let handle = site.instance.map(|handle| *forwards.get(&handle).unwrap_or(&handle));
            if let Some((handle, hint)) = handle.zip(hint) {
                message += &hint.to_string();
                release_hints.push((handle, code, hint));
            }

            let position = Some(site.position).filter(|position| position.line > 0);
            let warning = Diagnostic { position, ..Diagnostic::warning(code, message) };
            match handle.and_then(|handle| model.instance(handle)) {
                Some(instance) => warning.about(instance, site.attribute),
                None => warning,
            }
        });
        (model.warnings, model.release_hints) = (warnings, release_hints);
        model.compact_bytes = model.store.bytes();
        Ok(model)
    }
}

impl Finisher {
    pub fn warn(
        &mut self,
        code: Code,
        handle: Handle,
        attribute: Option<&Attribute>,
        message: impl FnOnce() -> String,
    ) {
        let position = self.model.records[handle.index()].position;
        let site = Site { position, instance: Some(handle), attribute: attribute.map(Attribute::name) };
        self.warnings.add(code, String::new(), 1, || Note {
            code,
            site,
            topic: String::new(),
            message: message(),
            count: 1,
            unknown: None,
        });
    }

    pub fn keep(&mut self, owner: Handle, name: &str, value: Cell, is_element: bool) {
        let entry = self.model.store.entry(name, value, is_element);
        self.extras.push((Some(owner), entry));
    }

    pub fn slot(&mut self, handle: Handle, index: usize) -> &mut Cell {
        &mut self.model.store.cells[self.model.records[handle.index()].slots as usize + index]
    }

    /// Returns the restatements, and the instances that need a fresh id.
    fn index_ids(&mut self) -> (Vec<Handle>, Vec<Handle>) {
        let (mut restatements, mut without_id) = (Vec::new(), Vec::new());
        for handle in (0..self.model.records.len()).map(Handle::from_index) {
            let Model { records, ids, store, .. } = &mut self.model;
            let record = &records[handle.index()];
            if record.has(Record::RESTATEMENT) {
                restatements.push(handle);
            } else if record.id == Cell::ABSENT {
                without_id.push(handle);
            } else if !ids.insert(handle, records, store) {
                let id = Id::of(record.id, store).to_string();
                records[handle.index()].id = Cell::ABSENT;
                records[handle.index()].flags |= Record::SHARED;
                self.warn(Code::DuplicateId, handle, None, || {
                    format!("the id {} is in use; this instance is renamed", quoted(&id))
                });
                self.model.renamed.push((handle, id));
                without_id.push(handle);
            }
        }
        (restatements, without_id)
    }

    /// The instance that a cell refers to, by handle or by id; or the cell itself.
    pub fn resolved(&mut self, cell: Cell) -> Cell {
        let Model { records, ids, store, may_dangle, .. } = &mut self.model;
        if !cell.is_id() {
            return cell;
        }
        ids.get(Id::of(cell, store), records, store).map(Cell::reference).unwrap_or_else(|| {
            ids.reserve(Id::of(cell, store));
            *may_dangle = true;
            cell
        })
    }

    /// Resolves the references that are not in the store yet, and those to aliases.
    fn resolve_the_rest(&mut self, aliases: &[(Cell, Cell)]) {
        for index in 0..self.extras.len() {
            self.extras[index].1.value = self.resolved(self.extras[index].1.value);
        }
        if aliases.is_empty() || !self.model.may_dangle {
            return;
        }
        let mut by_id = foldhash::HashMap::default();
        for &(id, value) in aliases {
            let value = self.resolved(value);
            by_id.entry(Id::of(id, &self.model.store).to_string()).or_insert(value);
        }
        let store = &mut self.model.store;
        for index in 0..store.cells.len() {
            let cell = store.cells[index];
            if let Some(&value) = cell.is_id().then(|| by_id.get(&Id::of(cell, store).to_string())).flatten()
            {
                store.cells[index] = value;
            }
        }
    }

    fn give_fresh_ids(&mut self, candidates: impl Iterator<Item = Handle>) {
        let Model { records, ids, store, .. } = &mut self.model;
        for handle in candidates {
            let record = &mut records[handle.index()];
            if record.id == Cell::ABSENT && !record.has(Record::REMOVED) {
                record.id = ids.fresh();
                record.flags |= Record::MADE_UP_ID;
                ids.insert(handle, records, store);
            }
        }
    }

    fn attach_extras(&mut self) {
        let model = &mut self.model;
        self.extras.sort_by_key(|(owner, _)| *owner);
        for run in self.extras.chunk_by(|a, b| a.0 == b.0) {
            let markup = model.store.add_markup(&run.iter().map(|(_, entry)| *entry).collect::<Vec<_>>());
            match run[0].0 {
                Some(owner) => {
                    model.records[owner.index()].flags |= Record::HAS_EXTRA;
                    model.extras.insert(owner, markup);
                }
                None => model.own_extra = markup,
            }
        }
    }

    fn warn_of_dangling_references(&mut self) {
        let Self { model, warnings, .. } = self;
        let mut check = |site: Site, cell: Cell| {
            if cell.is_id() {
                let code = Code::DanglingReference;
                warnings.add(code, String::new(), 1, || {
                    let id = quoted(&Id::of(cell, &model.store).to_string());
                    let message = format!("no instance has the id {id}; the reference is kept");
                    Note { code, site, topic: String::new(), message, count: 1, unknown: None }
                });
            }
        };
        if !model.may_dangle {
            return;
        }
        for instance in model.instances() {
            let (position, handle) = (instance.record().position, Some(instance.handle()));
            instance.visit_cells(|attribute, cell| {
                check(Site { position, instance: handle, attribute: attribute.map(Attribute::name) }, cell);
            });
        }
        let nowhere = Site { position: crate::Position::NOWHERE, instance: None, attribute: None };
        model.store.visit(model.own_extra, &mut |cell| check(nowhere, cell));
    }
}
