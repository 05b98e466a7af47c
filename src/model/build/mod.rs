//! Collects what a reader finds. Builders of adjacent parts of a file can be joined, which is what lets
//! the parts be read on separate threads.

mod finish;
mod inverses;
mod loose;
mod named_entities;
mod notes;
mod other_release;
mod restatements;
mod rows;

pub(crate) use loose::Loose;
pub(crate) use named_entities::NamedEntity;
pub(crate) use notes::{FaultSite, Note, Site, quoted_label};
pub(crate) use other_release::ReleaseHint;

use super::{Cell, Handle, Id, Record, Shift, Store, Tag, markup::Entry};
use crate::{
    Code, Position, Release,
    diagnostic::{Groups, quoted},
    schema::{Attribute, Entity, Inverse},
};
use named_entities::Expectation;

/// A relationship that stood under an inverse attribute of `owner`.
struct Link {
    owner: Handle,
    inverse: &'static Inverse,
    relationship: Cell,
}

pub(crate) struct Builder {
    pub release: Release,
    pub store: Store,
    records: Vec<Record>,
    /// Entries for the extra of an instance, or of the model.
    extras: Vec<(Option<Handle>, Entry)>,
    links: Vec<Link>,
    /// Ids that stand for a value or for another id, and not for an instance.
    aliases: Vec<(Cell, Cell)>,
    /// Attributes that hold a flattened list of lists whose rows depend on other attributes.
    unshaped: Vec<(Handle, usize)>,
    expectations: Vec<Expectation>,
    notes: Vec<Note>,
    warnings: Groups<Note>,
    fault_sites: Vec<(FaultSite, Position)>,
}

/// How much a builder held at one moment.
#[derive(Clone, Copy, Default)]
pub(crate) struct Mark {
    cells: usize,
    text: usize,
    records: usize,
    extras: usize,
    links: usize,
    aliases: usize,
    unshaped: usize,
    expectations: usize,
    notes: usize,
}

impl Builder {
    pub fn new(release: Release, max_warnings: usize) -> Self {
        Self {
            release,
            store: Store::default(),
            records: Vec::new(),
            extras: Vec::new(),
            links: Vec::new(),
            aliases: Vec::new(),
            unshaped: Vec::new(),
            expectations: Vec::new(),
            notes: Vec::new(),
            warnings: Groups::new(max_warnings),
            fault_sites: Vec::new(),
        }
    }

    /// Adds an instance with every attribute absent. `id` may be absent too.
    #[inline]
    pub fn begin(&mut self, entity: &Entity, id: Cell, position: Position) -> Handle {
        let handle = self.add_record(entity.index(), id, position);
        self.store.cells.resize(self.store.cells.len() + entity.attributes().len(), Cell::ABSENT);
        handle
    }

    /// Adds an instance of an entity that the release lacks, with a warning.
    pub fn begin_unknown(&mut self, name: &str, id: Cell, position: Position) -> Handle {
        let handle = self.add_record(Record::UNKNOWN_ENTITY, id, position);
        let cell = self.store.add_text(Tag::Text, name);
        self.store.cells.push(cell);
        let message =
            format!("{} has no entity {}; kept with its content under `extra`", self.release, quoted(name));
        self.warn(
            Code::UnknownEntity,
            Site { position, instance: Some(handle), attribute: None },
            name,
            message,
        );
        handle
    }

    #[inline]
    fn add_record(&mut self, entity: u16, id: Cell, position: Position) -> Handle {
        // A count that wraps here is refused by `finish`.
        self.records.push(Record { id, slots: self.store.cells.len() as u32, position, entity, flags: 0 });
        Handle::from_index(self.records.len() - 1)
    }

    /// Marks an instance as the content of a reference, whose id it has.
    pub fn mark_restatement(&mut self, handle: Handle) {
        self.records[handle.index()].flags |= Record::RESTATEMENT;
    }

    /// Gives an attribute its value, unless it has one or is derived.
    #[inline(always)]
    pub fn try_set(&mut self, handle: Handle, attribute: &Attribute, value: Cell) -> bool {
        let held = &mut self.store.cells[self.records[handle.index()].slots as usize + attribute.index()];
        let is_free = *held == Cell::ABSENT && !attribute.is_derived();
        if is_free {
            *held = value;
        }
        is_free
    }

    /// Gives an attribute its value. A value that has no place there goes to the extra, with a warning.
    pub fn set(&mut self, handle: Handle, attribute: &Attribute, value: Cell, position: Position) {
        if !self.try_set(handle, attribute, value) {
            self.set_aside(handle, attribute, value, position);
        }
    }

    #[cold]
    pub fn set_aside(&mut self, handle: Handle, attribute: &Attribute, value: Cell, position: Position) {
        let name = attribute.name();
        let (code, message) = if attribute.is_derived() {
            (Code::DerivedAttribute, format!("{name} is derived here; its value is kept under `extra`"))
        } else {
            (Code::RepeatedAttribute, format!("{name} has a second value, which is kept under `extra`"))
        };
        self.warn(code, Site { position, instance: Some(handle), attribute: Some(name) }, name, message);
        self.keep(Some(handle), name, value, false);
    }

    #[inline]
    pub fn is_free(&self, handle: Handle, attribute: &Attribute) -> bool {
        let held = self.store.cells[self.records[handle.index()].slots as usize + attribute.index()];
        held == Cell::ABSENT && !attribute.is_derived()
    }

    /// Whether the value so far of an attribute has a reference to the id of `target`.
    pub fn names(&self, handle: Handle, attribute: &Attribute, target: Handle) -> bool {
        let value = self.store.cells[self.records[handle.index()].slots as usize + attribute.index()];
        let id = self.records[target.index()].id;

        let mut is_named = false;
        self.store.visit(value, &mut |cell| {
            is_named |= cell.is_id() && id.is_id() && Id::of(cell, &self.store) == Id::of(id, &self.store);
        });
        is_named
    }

    /// Adds to the extra of an instance, or of the model.
    pub fn keep(&mut self, owner: Option<Handle>, name: &str, value: Cell, is_element: bool) {
        let entry = self.store.entry(name, value, is_element);
        self.keep_entry(owner, entry);
    }

    pub fn keep_entry(&mut self, owner: Option<Handle>, entry: Entry) {
        self.extras.push((owner, entry));
    }

    pub fn keep_text(&mut self, owner: Option<Handle>, name: &str, text: &str) {
        let value = self.store.add_text(Tag::Text, text);
        self.keep(owner, name, value, false);
    }

    pub fn link(&mut self, owner: Handle, inverse: &'static Inverse, relationship: Cell) {
        self.links.push(Link { owner, inverse, relationship });
    }

    pub fn alias(&mut self, id: Cell, value: Cell) {
        // A value that holds others could be made to hold itself.
        if !matches!(value.tag(), Tag::List | Tag::Grid | Tag::Typed | Tag::Markup) {
            self.aliases.push((id, value));
        }
    }

    /// Has the flat list in this attribute cut into rows once the whole file is read.
    pub fn shape_later(&mut self, handle: Handle, attribute: &Attribute) {
        self.unshaped.push((handle, attribute.index()));
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        Mark {
            cells: self.store.cells.len(),
            text: self.store.text.len(),
            records: self.records.len(),
            extras: self.extras.len(),
            links: self.links.len(),
            aliases: self.aliases.len(),
            unshaped: self.unshaped.len(),
            expectations: self.expectations.len(),
            notes: self.notes.len(),
        }
    }

    /// Forgets all that was added since `mark`.
    pub fn roll_back(&mut self, mark: Mark) {
        self.store.cells.truncate(mark.cells);
        self.store.text.truncate(mark.text);
        self.records.truncate(mark.records);
        self.extras.truncate(mark.extras);
        self.links.truncate(mark.links);
        self.aliases.truncate(mark.aliases);
        self.unshaped.truncate(mark.unshaped);
        self.expectations.truncate(mark.expectations);
        self.notes.truncate(mark.notes);
    }

    /// Moves in all that `part` holds, whose text started at `origin`. Returns what its cells were moved by.
    pub fn append(&mut self, part: &mut Builder, origin: Position) -> Shift {
        let (instances, cells) = (self.records.len(), self.store.cells.len());
        let shift = Shift::new(instances, self.store.text.len(), cells);
        let moved = |handle: Handle| Handle::from_index(handle.index() + instances);
        self.store.cells.extend(part.store.cells.iter().map(|cell| cell.shifted(&shift)));
        self.store.text.push_str(&part.store.text);
        self.records.extend(part.records.iter().map(|record| Record {
            id: record.id.shifted(&shift),
            slots: record.slots.wrapping_add(cells as u32),
            position: record.position.counted_from(origin),
            ..*record
        }));
        self.extras.extend(part.extras.iter().map(|&(owner, entry)| {
            (
                owner.map(moved),
                Entry { name: entry.name.shifted(&shift), value: entry.value.shifted(&shift), ..entry },
            )
        }));
        self.links.extend(part.links.iter().map(|link| Link {
            owner: moved(link.owner),
            relationship: link.relationship.shifted(&shift),
            ..*link
        }));
        self.aliases
            .extend(part.aliases.iter().map(|(id, value)| (id.shifted(&shift), value.shifted(&shift))));
        self.unshaped.extend(part.unshaped.iter().map(|&(handle, index)| (moved(handle), index)));
        self.expectations.extend(part.expectations.iter().map(|expectation| Expectation {
            id: expectation.id.shifted(&shift),
            owner: moved(expectation.owner),
            ..*expectation
        }));
        self.notes.extend(part.notes.drain(..).map(|mut note| {
            note.site.position = note.site.position.counted_from(origin);
            note.site.instance = note.site.instance.map(moved);
            note
        }));
        part.roll_back(Mark::default());
        shift
    }
}
