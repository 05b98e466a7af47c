//! One instance with all that it refers to, as a model of its own.

use super::{Cell, Handle, Model, Record};

impl Model {
    /// A model of `root`, which is its first instance, and of all that `root` leads to. Ids stay as they are.
    pub(crate) fn closure_of(&self, root: Handle) -> Model {
        let mut originals = vec![root];
        let mut copies = foldhash::HashMap::from_iter([(root, Handle::from_index(0))]);
        let mut visited = 0;
        while let Some(&next) = originals.get(visited) {
            visited += 1;
            self.at(next).visit_cells(|_, cell| {
                if let Some(target) = cell.as_handle().filter(|target| !copies.contains_key(target)) {
                    copies.insert(target, Handle::from_index(originals.len()));
                    originals.push(target);
                }
            });
        }

        let mut part = Model::new(self.release());
        part.source.namespace = self.kept_namespace().map(Into::into);
        for original in originals {
            let (record, copy) = (self.records[original.index()], copies[&original]);
            let slots = &self.store.cells[record.slots as usize..][..record.slot_count(self.schema)];
            let slots = part.store.import_all(&self.store, slots) as u32;
            part.records.push(Record { id: part.store.import(&self.store, record.id), slots, ..record });
            part.ids.insert(copy, &part.records, &part.store);
            if let Some(extra) = self.at(original).extra_cell() {
                part.extras.insert(copy, part.store.import(&self.store, extra));
            }
        }

        for cell in &mut part.store.cells {
            if let Some(target) = cell.as_handle() {
                *cell = Cell::reference(copies[&target]);
            }
        }
        part.resolve_references();
        part
    }

    /// Notes that nobody chose this instance's id, where a format could not carry that fact.
    pub(crate) fn mark_id_as_made_up(&mut self, instance: Handle) {
        self.records[instance.index()].flags |= Record::MADE_UP_ID;
    }
}
