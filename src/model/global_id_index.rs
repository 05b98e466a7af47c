//! The index that finds an instance by its GlobalId, which is built on first use.

use super::{Handle, Instance, Model};
use hashbrown::HashTable;
use std::{collections::BTreeSet, hash::BuildHasher};

#[derive(Clone, Default)]
pub(super) struct GlobalIdIndex {
    /// The index of the first instance with each GlobalId.
    first: HashTable<u32>,
    /// The other instances with it, which take over if the first loses it.
    repeats: foldhash::HashMap<String, BTreeSet<u32>>,
    hasher: foldhash::fast::RandomState,
}

fn global_id_at(model: &Model, index: u32) -> Option<&str> {
    model.at(Handle::from_index(index as usize)).global_id()
}

impl GlobalIdIndex {
    pub fn new(model: &Model) -> Self {
        let mut index = Self::default();
        model.instances().for_each(|instance| index.insert(instance));
        index
    }

    pub fn get(&self, model: &Model, global_id: &str) -> Option<Handle> {
        let hash = self.hasher.hash_one(Some(global_id));
        let found = self.first.find(hash, |&index| global_id_at(model, index) == Some(global_id))?;
        Some(Handle::from_index(*found as usize))
    }

    pub fn insert(&mut self, instance: Instance<'_>) {
        let Some(global_id) = instance.global_id() else { return };
        let (model, index) = (instance.model, instance.handle.0);

        let hash = self.hasher.hash_one(Some(global_id));
        match self.first.find_mut(hash, |&known| global_id_at(model, known) == Some(global_id)) {
            Some(first) => {
                self.repeats.entry(global_id.into()).or_default().insert(index.max(*first));
                *first = index.min(*first);
            }
            None => {
                let rehash = |&known: &u32| self.hasher.hash_one(global_id_at(model, known));
                self.first.insert_unique(hash, index, rehash);
            }
        }
    }

    /// Call this while the instance still has its GlobalId.
    pub fn remove(&mut self, instance: Instance<'_>) {
        let Some(global_id) = instance.global_id() else { return };
        let index = instance.handle.0;
        let repeats = self.repeats.get_mut(global_id);

        match self.first.find_entry(self.hasher.hash_one(Some(global_id)), |&known| known == index) {
            Ok(mut first) => match repeats.and_then(BTreeSet::pop_first) {
                Some(next) => *first.get_mut() = next,
                None => drop(first.remove()),
            },
            Err(_) => drop(repeats.map(|repeats| repeats.remove(&index))),
        }
    }
}
