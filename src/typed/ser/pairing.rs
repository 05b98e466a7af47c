//! Which item of an old list each item of a written list stands for.
//!
//! An item is known by its id or GlobalId, then by being unchanged, then by its name. Its position counts only in a
//! list that has kept its length and in which nothing has moved, since an item that takes the place of a removed one
//! must not inherit what the struct does not show.

use super::{
    Written,
    compare::{identity, is_same, is_same_member},
    shape::{Nested, Shape, shape},
};
use crate::{
    Handle, Instance, Model, OwnedValue,
    schema::Type,
    semantics::attributes::text,
    typed::names::{Member, is_same_name},
};
use foldhash::HashMap;

/// The search for unchanged items may try this many pairs for each item, and so stays linear.
const TRIES_PER_ITEM: usize = 256;

const TAKEN_BY_POSITION: &str = "a changed item of a list was taken for this instance, which stood in its position; \
                                 give the struct an `id` field to be sure";
const TAKEN_AS_NEW: &str = "a changed item of a list was taken for a new instance, which has nothing of this one; \
                            give the struct an `id` field to change this one";

pub(super) struct Pairs<'o> {
    /// For each item, the old item that it replaces.
    pub replaced: Vec<Option<&'o OwnedValue>>,
    /// The old instances for which the pairing may not be the one that was meant, each with a message.
    pub doubts: Vec<(Handle, &'static str)>,
}

pub(super) fn pair_items<'o>(
    model: &Model,
    items: &[&Written],
    ty: Type,
    old: &'o [OwnedValue],
) -> Pairs<'o> {
    if old.is_empty() {
        return Pairs { replaced: vec![None; items.len()], doubts: Vec::new() };
    }

    let matches = Matches { old_index: vec![None; items.len()], is_taken: vec![false; old.len()] };
    let mut pairing = Pairing { model, items, ty, old, matches, open: Vec::new(), doubts: Vec::new() };
    pairing.by_identity();
    pairing.by_content();
    pairing.by_name();
    pairing.by_position();

    let mut replaced: Vec<_> = pairing.matches.old_index.iter().map(|index| old.get((*index)?)).collect();
    // A plain value that joins a list of labelled ones takes their type.
    let label = old.last().filter(|last| matches!(last, OwnedValue::Typed(..)));
    for index in pairing.still_open() {
        replaced[index] = label;
    }
    Pairs { replaced, doubts: pairing.doubts }
}

#[derive(Clone)]
struct Matches {
    /// By item.
    old_index: Vec<Option<usize>>,
    /// By old item.
    is_taken: Vec<bool>,
}

impl Matches {
    fn insert(&mut self, index: usize, old_index: usize) {
        self.old_index[index] = Some(old_index);
        self.is_taken[old_index] = true;
    }

    fn len(&self) -> usize {
        self.old_index.iter().filter(|index| index.is_some()).count()
    }
}

struct Pairing<'a> {
    model: &'a Model,
    items: &'a [&'a Written],
    ty: Type,
    old: &'a [OwnedValue],
    matches: Matches,
    /// The items that have neither an id nor a GlobalId, each with its struct if it is one.
    open: Vec<(usize, Option<Nested<'a>>)>,
    doubts: Vec<(Handle, &'static str)>,
}

impl<'a> Pairing<'a> {
    fn old_instance(&self, index: usize) -> Option<Instance<'a>> {
        match self.old.get(index) {
            Some(OwnedValue::Ref(handle)) => Some(self.model.at(*handle)),
            _ => None,
        }
    }

    fn still_open(&self) -> Vec<usize> {
        let indices = self.open.iter().map(|(index, _)| *index);
        indices.filter(|index| self.matches.old_index[*index].is_none()).collect()
    }

    fn by_identity(&mut self) {
        let mut index_of = HashMap::default();
        for (old_index, item) in self.old.iter().enumerate() {
            if let OwnedValue::Ref(handle) = item {
                index_of.insert(*handle, old_index);
            }
        }

        for (index, item) in self.items.iter().enumerate() {
            let (named, nested) = match shape(self.model, item, self.ty, None) {
                Ok(Shape::Instance(nested)) => (identity(self.model, nested), Some(nested)),
                Ok(Shape::Plain(OwnedValue::Ref(handle))) => (Some(Some(handle)), None),
                _ => (None, None),
            };
            match named {
                Some(Some(handle)) if let Some(&old_index) = index_of.get(&handle) => {
                    self.matches.insert(index, old_index);
                }
                Some(_) => {}
                None => self.open.push((index, nested)),
            }
        }
    }

    /// Pairs the unchanged items. One may have come to look like its neighbour, so they count as moved only if that
    /// explains more of them.
    fn by_content(&mut self) {
        let mut unmoved = self.matches.clone();
        if self.items.len() == self.old.len() {
            for &(index, _) in &self.open {
                if !unmoved.is_taken[index] && self.is_unchanged(index, index) {
                    unmoved.insert(index, index);
                }
            }
        }

        let moved = self.search();
        self.matches = if moved.len() > unmoved.len() { moved } else { unmoved };
    }

    fn is_unchanged(&self, index: usize, old_index: usize) -> bool {
        is_same(self.model, self.items[index], self.ty, &self.old[old_index])
    }

    /// Looks for each item from where the one before it was found.
    fn search(&self) -> Matches {
        let mut matches = self.matches.clone();
        let mut tries = TRIES_PER_ITEM * self.items.len();
        let mut next = 0;

        for &(index, _) in &self.open {
            let start = next;
            next = start + 1;
            for step in 0..self.old.len().min(tries.max(1)) {
                tries = tries.saturating_sub(1);
                let old_index = (start + step) % self.old.len();
                if !matches.is_taken[old_index] && self.is_unchanged(index, old_index) {
                    matches.insert(index, old_index);
                    next = old_index + 1;
                    break;
                }
            }
        }
        matches
    }

    /// Several items with one name are paired in order, if there are as many old as new.
    fn by_name(&mut self) {
        let mut namesakes: HashMap<&str, [Vec<usize>; 2]> = HashMap::default();
        for &(index, nested) in &self.open {
            if let Some(Some(name)) = nested.and_then(stated_name)
                && self.matches.old_index[index].is_none()
            {
                namesakes.entry(name).or_default()[0].push(index);
            }
        }
        for old_index in 0..self.old.len() {
            if let Some(name) = self.old_instance(old_index).and_then(name_of)
                && let Some([_, old_indices]) = namesakes.get_mut(name)
                && !self.matches.is_taken[old_index]
            {
                old_indices.push(old_index);
            }
        }

        for [indices, old_indices] in namesakes.into_values() {
            if indices.len() == old_indices.len() {
                for (index, old_index) in indices.into_iter().zip(old_indices) {
                    self.matches.insert(index, old_index);
                }
            }
        }
    }

    fn by_position(&mut self) {
        let mut found = self.matches.old_index.iter().enumerate();
        let is_in_step = self.items.len() == self.old.len()
            && found.all(|(index, old_index)| old_index.is_none_or(|old_index| old_index == index));
        let first_dropped = self.matches.is_taken.iter().position(|is_taken| !is_taken);

        for (index, nested) in self.open.clone() {
            if self.matches.old_index[index].is_some() {
                continue;
            }
            if is_in_step {
                self.take_position(index, nested);
            } else if let Some(nested) = nested
                && let Some(dropped) = first_dropped.and_then(|old_index| self.old_instance(old_index))
                && stated_name(nested).flatten().is_none_or(|name| name_of(dropped) == Some(name))
                && hides_values(nested, dropped)
            {
                self.doubts.push((dropped.handle(), TAKEN_AS_NEW));
            }
        }
    }

    /// Pairs an item with the old one in its position, unless their names tell them apart.
    fn take_position(&mut self, index: usize, nested: Option<Nested<'a>>) {
        let Some((nested, old)) = nested.zip(self.old_instance(index)) else {
            self.matches.insert(index, index);
            return;
        };

        // Without a GlobalId, the struct could not become a new object.
        let is_object = old.global_id().is_some();
        let has_other_name = stated_name(nested).is_some_and(|name| name != name_of(old));
        if has_other_name && !is_object && !is_only_renamed(nested, old) {
            if hides_values(nested, old) {
                self.doubts.push((old.handle(), TAKEN_AS_NEW));
            }
            return;
        }

        self.matches.insert(index, index);
        let has_identity = is_object || name_of(old).is_some();
        if has_identity && (has_other_name || self.old.len() > 1) && hides_values(nested, old) {
            self.doubts.push((old.handle(), TAKEN_BY_POSITION));
        }
    }
}

fn name_of(instance: Instance<'_>) -> Option<&str> {
    text(instance, "Name").filter(|name| !name.is_empty())
}

/// The value of the struct's field for `Name`, if it has such a field.
fn stated_name(nested: Nested<'_>) -> Option<Option<&str>> {
    let (_, name) = nested.entries.iter().find(|(key, _)| is_same_name(key, "Name"))?;
    Some(name.text().filter(|name| !name.is_empty()))
}

/// Whether the struct has values beside its name, and all of them are the instance's.
fn is_only_renamed(nested: Nested<'_>, instance: Instance<'_>) -> bool {
    let mut has_value = false;
    for (key, written) in nested.entries.iter().filter(|(key, _)| !is_same_name(key, "Name")) {
        if !is_same_member(instance, key, written) {
            return false;
        }
        let is_attribute = matches!(Member::of(instance.entity(), key), Some(Member::Attribute(_)));
        has_value |= is_attribute && !matches!(written, Written::Absent | Written::None);
    }
    has_value
}

/// Whether the instance has a value for which the struct has no field.
fn hides_values(nested: Nested<'_>, instance: Instance<'_>) -> bool {
    let is_shown = |name| nested.entries.iter().any(|(key, _)| is_same_name(key, name));
    instance.attributes().any(|(attribute, _)| !is_shown(attribute.name()))
}
