//! A hash of each instance's content, with all that it reaches short of other subjects.
//!
//! Equal fingerprints prove that two instances are equal, so that most of a model is never walked. Different ones
//! prove nothing: reals may have rounded apart.

use super::{
    Side,
    content::{Item, extra_items},
    roles::Role,
};
use crate::{
    Extra, Handle, Instance, Value,
    diff::hash::{self, Bag, mix},
    model::Tag,
};

/// It is hashed, or waits for its parts to be.
const STARTED: u8 = 1;
const DONE: u8 = 2;
/// It refers to a subject, directly or not.
const REACHES_SUBJECT: u8 = 4;
/// It reaches a cycle, so its hash leaves parts out and proves nothing.
const REACHES_CYCLE: u8 = 8;

/// Integers up to this size are hashed like reals, which they may stand for. Larger ones would lose digits.
const MAX_ROUNDED_INTEGER: u64 = 100_000_000_000;

/// The hashes of values that hold nothing else.
#[repr(u64)]
enum Word {
    Missing = 1,
    False,
    True,
    Unknown,
    Dangling,
    History,
    Cycle,
    List,
}

#[derive(Default)]
pub(in crate::diff) struct Fingerprints {
    hashes: Vec<u64>,
    flags: Vec<u8>,
    /// By subject: what a reference to it hashes as.
    tokens: Vec<u64>,
}

impl<'a> Side<'a> {
    /// Hashes every instance, or on a later call those that depend on `tokens`.
    pub fn take_fingerprints(&mut self, tokens: Vec<u64>) {
        let model = self.content.model;
        self.prints.tokens = tokens;
        self.prints.hashes.resize(model.handle_count(), 0);
        self.prints.flags.resize(model.handle_count(), 0);
        for flags in &mut self.prints.flags {
            if *flags & (REACHES_SUBJECT | REACHES_CYCLE) != 0 {
                *flags = 0;
            }
        }

        // An instance whose parts are not hashed yet stays below them on the stack, and is hashed again after them.
        let mut stack = Vec::new();
        for start in model.instances() {
            stack.push(start.handle().0);
            while let Some(&top) = stack.last() {
                let index = top as usize;
                if self.prints.flags[index] & DONE != 0 {
                    stack.pop();
                    continue;
                }
                self.prints.flags[index] = STARTED;

                let height = stack.len();
                let mut hasher = Hasher { side: self, flags: 0, waiting_for: &mut stack };
                let hash = hasher.instance(model.at(Handle::from_index(index)));
                let flags = hasher.flags;

                if stack.len() == height {
                    self.prints.hashes[index] = hash;
                    self.prints.flags[index] = STARTED | DONE | flags;
                }
            }
        }
    }

    /// The hash of an instance's content. It tells instances apart, but see [`Self::proof`].
    pub fn fingerprint(&self, instance: Instance<'_>) -> u64 {
        self.prints.hashes[instance.handle().index()]
    }

    /// The fingerprint, if it covers all of the content.
    pub fn proof(&self, instance: Instance<'_>) -> Option<u64> {
        let is_complete = self.prints.flags[instance.handle().index()] & REACHES_CYCLE == 0;
        is_complete.then(|| self.fingerprint(instance))
    }

    /// Like [`Self::proof`], for a value.
    pub fn proof_of_item(&self, item: Item<'a>) -> Option<u64> {
        let mut hasher = Hasher { side: self, flags: 0, waiting_for: &mut Vec::new() };
        let hash = hasher.item(item);
        (hasher.flags & REACHES_CYCLE == 0).then_some(hash)
    }

    pub fn reaches_subject(&self, instance: Instance<'_>) -> bool {
        self.prints.flags[instance.handle().index()] & REACHES_SUBJECT != 0
    }
}

struct Hasher<'h, 'a> {
    side: &'h Side<'a>,
    flags: u8,
    waiting_for: &'h mut Vec<u32>,
}

impl<'a> Hasher<'_, 'a> {
    fn instance(&mut self, instance: Instance<'a>) -> u64 {
        let content = &self.side.content;
        let mut hash = hash::of_entity(instance);
        for (attribute, item) in content.attributes(instance) {
            hash = mix(mix(hash, attribute.index() as u64), self.item(item));
        }

        let mut attached = Bag::default();
        for attachment in content.attached(instance) {
            attached.add(self.reference(attachment));
        }
        mix(mix(hash, attached.finish()), self.extra(instance.extra()))
    }

    fn extra(&mut self, extra: Extra<'a>) -> u64 {
        if extra.is_empty() {
            return 0;
        }
        let entries = extra_items(extra).into_iter();
        hash::of_words(entries.map(|(key, item)| mix(hash::of_text(key), self.item(item))))
    }

    fn item(&mut self, item: Item<'a>) -> u64 {
        let measures = &self.side.content.measures;
        let hash = match item.value {
            Value::Real(real) if real.is_nan() => return Word::Missing as u64,
            Value::Real(real) => measures.scale(&item).rounded(real),
            Value::Integer(integer) if integer.unsigned_abs() > MAX_ROUNDED_INTEGER => {
                mix(measures.scale(&item).rounded(1.0), integer as u64)
            }
            Value::Integer(integer) => measures.scale(&item).rounded(integer as f64),
            Value::Text(text) | Value::Enum(text) | Value::Raw(text) | Value::Binary(text) => {
                hash::of_text(text)
            }
            Value::Boolean(true) => Word::True as u64,
            Value::Boolean(false) => Word::False as u64,
            Value::Unknown => Word::Unknown as u64,
            Value::Dangling(_) => Word::Dangling as u64,
            Value::Ref(target) => self.reference(target),
            Value::List(_) => self.list(item),
            Value::Markup(extra) => self.extra(extra),
            Value::Nil | Value::Typed(_) => return Word::Missing as u64,
        };
        item.label().map_or(hash, |label| mix(hash::of_text(label), hash))
    }

    fn list(&mut self, list: Item<'a>) -> u64 {
        if list.is_unordered() {
            let mut bag = Bag::default();
            list.items().for_each(|item| bag.add(self.item(item)));
            return mix(Word::List as u64, bag.finish());
        }
        if let Some(hash) = self.numbers(list) {
            return hash;
        }
        list.items().fold(Word::List as u64, |hash, item| mix(hash, self.item(item)))
    }

    /// The hash of a list of plain numbers or of rows of them. Meshes are little else, and one scale serves all.
    fn numbers(&self, list: Item<'a>) -> Option<u64> {
        let (cells, row_len) = list.value.as_list()?.packed();
        if !cells.first()?.is_number() {
            return None;
        }

        let scale = self.side.content.measures.scale(&list);
        let hash_row = |row: &[crate::model::Cell]| {
            let mut hash = Word::List as u64;
            for cell in row {
                let word = match cell.tag() {
                    Tag::Real if !cell.as_real().is_nan() => scale.rounded(cell.as_real()),
                    Tag::Integer if cell.as_integer().unsigned_abs() <= MAX_ROUNDED_INTEGER => {
                        scale.rounded(cell.as_integer() as f64)
                    }
                    _ => return None,
                };
                hash = mix(hash, word);
            }
            Some(hash)
        };

        match row_len {
            None => hash_row(cells),
            Some(len) => {
                cells.chunks(len).try_fold(Word::List as u64, |hash, row| Some(mix(hash, hash_row(row)?)))
            }
        }
    }

    fn reference(&mut self, target: Instance<'a>) -> u64 {
        let prints = &self.side.prints;
        if let Some(number) = self.side.subjects.number(target) {
            self.flags |= REACHES_SUBJECT;
            return prints.tokens[number];
        }
        if self.side.content.role(target) == Role::History {
            return Word::History as u64;
        }

        let index = target.handle().index();
        let flags = prints.flags[index];
        if flags == 0 {
            self.waiting_for.push(index as u32);
            return 0;
        }

        // Where a cycle is entered depends on the file's order, so nothing on it may count.
        if flags & DONE == 0 || flags & REACHES_CYCLE != 0 {
            self.flags |= REACHES_CYCLE;
            return Word::Cycle as u64;
        }
        self.flags |= flags & REACHES_SUBJECT;
        prints.hashes[index]
    }
}
