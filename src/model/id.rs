//! Instance ids, and the index that finds an instance by one.

use super::{Cell, Handle, Record, Store, Tag, store::id_number};
use hashbrown::HashTable;
use std::{collections::HashSet, fmt, hash::BuildHasher};

/// An instance's id as files spell it: the XML id, or `i<N>` for STEP's `#N`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Id<'a>(pub(crate) Spelling<'a>);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Spelling<'a> {
    Numbered(u64),
    Named(&'a str),
}

impl<'a> Id<'a> {
    pub(crate) fn parse(text: &'a str) -> Self {
        Self(id_number(text).map_or(Spelling::Named(text), Spelling::Numbered))
    }

    #[inline]
    pub(crate) fn of(cell: Cell, store: &'a Store) -> Self {
        Self(if cell.is(Tag::NamedId) {
            Spelling::Named(store.text(cell))
        } else {
            Spelling::Numbered(cell.payload())
        })
    }

    /// The `N` of an id of the form `i<N>`.
    #[inline]
    pub fn number(self) -> Option<u64> {
        match self.0 {
            Spelling::Numbered(number) => Some(number),
            Spelling::Named(_) => None,
        }
    }
}

impl fmt::Display for Id<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Spelling::Numbered(number) if f.width().is_none() => write!(f, "i{number}"),
            Spelling::Numbered(number) => f.pad(&format!("i{number}")),
            Spelling::Named(name) => f.pad(name),
        }
    }
}

impl fmt::Debug for Id<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_string().fmt(f)
    }
}

impl PartialEq<&str> for Id<'_> {
    fn eq(&self, other: &&str) -> bool {
        *self == Id::parse(other)
    }
}

impl serde::Serialize for Id<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// Fresh ids continue from the highest number below this, so that one outsized id cannot push them past
/// what STEP readers accept.
const ORDINARY_NUMBERS: u64 = 1_000_000_000;

#[derive(Clone, Default)]
pub(super) struct IdIndex {
    /// By number: the handle plus one, or zero.
    dense: Vec<u32>,
    /// Named ids, and numbers too sparse for `dense`, each as its index and hash: that spares a look at its text.
    rest: HashTable<(u32, u32)>,
    hasher: foldhash::fast::RandomState,
    /// The highest ordinary number that is taken.
    pub highest: u64,
    outsized: HashSet<u64>,
}

/// The table looks at both ends of a hash.
fn widened(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl IdIndex {
    #[inline(always)]
    pub fn get(&self, id: Id<'_>, records: &[Record], store: &Store) -> Option<Handle> {
        let slot = id.number().and_then(|number| self.dense.get(usize::try_from(number).ok()?));
        match slot {
            Some(&slot) if slot != 0 => Some(Handle::from_index(slot as usize - 1)),
            _ if self.rest.is_empty() => None,
            _ => self.get_by_hash(id, records, store),
        }
    }

    fn get_by_hash(&self, id: Id<'_>, records: &[Record], store: &Store) -> Option<Handle> {
        let hash = self.hasher.hash_one(id) as u32;
        let is_it =
            |&(index, known): &(u32, u32)| known == hash && Id::of(records[index as usize].id, store) == id;
        self.rest.find(widened(hash), is_it).map(|&(index, _)| Handle::from_index(index as usize))
    }

    /// Enters the id that `handle`'s record has, unless another instance has it.
    #[inline]
    pub fn insert(&mut self, handle: Handle, records: &[Record], store: &Store) -> bool {
        let id = Id::of(records[handle.index()].id, store);
        if self.get(id, records, store).is_some() {
            return false;
        }
        self.reserve(id);
        match id.number() {
            // The table's size follows the number of instances, never a number in the file.
            Some(number) if number <= 16 * records.len() as u64 + 1024 => {
                if self.dense.len() <= number as usize {
                    self.dense.resize(number as usize + 1024, 0);
                }
                self.dense[number as usize] = handle.0 + 1;
            }
            _ => {
                let hash = self.hasher.hash_one(id) as u32;
                self.rest.insert_unique(widened(hash), (handle.0, hash), |(_, hash)| widened(*hash));
            }
        }
        true
    }

    pub fn remove(&mut self, id: Id<'_>, handle: Handle) {
        if let Some(slot) = id.number().and_then(|number| self.dense.get_mut(usize::try_from(number).ok()?)) {
            *slot = 0;
        }
        if let Ok(entry) =
            self.rest.find_entry(widened(self.hasher.hash_one(id) as u32), |(found, _)| *found == handle.0)
        {
            entry.remove();
        }
    }

    /// Keeps `id` from being given out as a fresh one.
    #[inline]
    pub fn reserve(&mut self, id: Id<'_>) {
        match id.number() {
            Some(number) if number < ORDINARY_NUMBERS => self.highest = self.highest.max(number),
            Some(number) => drop(self.outsized.insert(number)),
            None => {}
        }
    }

    /// Numbers that no id and no dangling reference uses, in rising order.
    pub fn unused_numbers(&self) -> impl Iterator<Item = u64> {
        (self.highest + 1..).filter(|number| *number < ORDINARY_NUMBERS || !self.outsized.contains(number))
    }

    pub fn fresh(&mut self) -> Cell {
        let number = self.unused_numbers().next().unwrap_or_default();
        self.highest = number;
        Cell::numbered_id(number)
    }
}
