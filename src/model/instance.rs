//! A borrowed view of one instance.

use super::{Cell, Extra, Handle, Id, Model, Record, Tag, Value, markup::UNPARSED_KEY};
use crate::{
    Position,
    schema::{Attribute, Entity, Inverse},
};
use std::{fmt, ptr};

/// One instance of a [`Model`]. Names of entities and attributes may be in any letter case.
#[derive(Clone, Copy)]
pub struct Instance<'a> {
    pub(super) model: &'a Model,
    pub(super) handle: Handle,
}

impl<'a> Instance<'a> {
    #[inline]
    pub(super) fn record(self) -> &'a Record {
        &self.model.records[self.handle.index()]
    }

    /// The model that holds it.
    pub fn model(self) -> &'a Model {
        self.model
    }

    /// Its place in the model, for edits.
    #[inline]
    pub fn handle(self) -> Handle {
        self.model.provenance.origins().bind(self.handle)
    }

    /// Its id, which is unique in the model.
    #[inline]
    pub fn id(self) -> Id<'a> {
        Id::of(self.record().id, &self.model.store)
    }

    /// Whether neither a file nor a caller gave it its id.
    pub(crate) fn has_made_up_id(self) -> bool {
        self.record().has(Record::MADE_UP_ID)
    }

    /// Its entity, unless the release lacks that. All that an unknown entity holds is in [`Self::extra`].
    #[inline]
    pub fn entity(self) -> Option<&'static Entity> {
        self.model.schema.entities().get(usize::from(self.record().entity))
    }

    /// The name of its entity, such as `IfcWall`.
    #[inline]
    pub fn type_name(self) -> &'a str {
        let store = &self.model.store;
        self.entity()
            .map_or_else(|| store.text(store.cells[self.record().slots as usize]), |entity| entity.name())
    }

    /// Whether it is of this entity or of a subtype.
    pub fn is_a(self, entity: &str) -> bool {
        match self.model.schema.entity(entity) {
            Some(entity) => self.is(entity),
            None => self.type_name().eq_ignore_ascii_case(entity),
        }
    }

    /// Like [`Self::is_a`], for an entity of the model's release.
    #[inline]
    pub(crate) fn is(self, entity: &Entity) -> bool {
        entity.covers(self.record().entity)
    }

    /// Where the input defines it.
    pub fn position(self) -> Option<Position> {
        Some(self.record().position).filter(|position| position.line > 0)
    }

    /// Its GlobalId, if it is rooted and has one.
    pub fn global_id(self) -> Option<&'a str> {
        let first = self.declared().first().filter(|attribute| attribute.name() == "GlobalId")?;
        self.at(first.index())?.as_str()
    }

    /// The value of an explicit attribute, unless it is absent or the entity lacks it.
    #[inline]
    pub fn get(self, attribute: &str) -> Option<Value<'a>> {
        self.at(self.entity()?.attribute(attribute)?.index())
    }

    /// The instance that an attribute refers to.
    pub fn follow(self, attribute: &str) -> Option<Instance<'a>> {
        self.get(attribute)?.as_instance()
    }

    /// Every instance that an attribute refers to, directly or in an aggregate.
    pub fn follow_all(self, attribute: &str) -> impl Iterator<Item = Instance<'a>> + use<'a> {
        let mut targets = Vec::new();
        if let Some(attribute) = self.entity().and_then(|entity| entity.attribute(attribute)) {
            self.visit_targets(attribute.index(), |target| targets.push(target));
        }
        targets.into_iter().map(move |handle| self.model.at(handle))
    }

    /// The explicit attributes that have a value, in the schema's order.
    #[inline]
    pub fn attributes(self) -> impl Iterator<Item = (&'static Attribute, Value<'a>)> + Clone {
        let present = self.declared().iter().zip(self.slots()).filter(|(_, cell)| **cell != Cell::ABSENT);
        present.map(move |(attribute, &cell)| (attribute, self.model.value(cell)))
    }

    /// The instances that an inverse attribute, such as `IsDefinedBy`, stands for.
    ///
    /// The first call on a model indexes all its references; edits keep that index current.
    pub fn inverse(self, name: &str) -> impl Iterator<Item = Instance<'a>> + use<'a> {
        self.entity()
            .and_then(|entity| entity.inverse(name))
            .into_iter()
            .flat_map(move |inverse| self.inverse_of(inverse))
    }

    pub(crate) fn inverse_of(self, inverse: &'static Inverse) -> impl Iterator<Item = Instance<'a>> {
        self.referrers_through(inverse.source(), inverse.source_attribute().index())
    }

    /// The instances of `entity` that refer to this one in the attribute at that index, in the model's order. Unlike
    /// an inverse attribute, this works in every release. Uses in other attributes are not looked through.
    pub(crate) fn referrers_through(
        self,
        entity: &'static Entity,
        attribute: usize,
    ) -> impl Iterator<Item = Instance<'a>> {
        let model = self.model;
        let sources = model.uses_through(self.handle, entity, attribute).map(|found| model.at(found.source));
        sources.filter(|source| source.is(entity))
    }

    /// Every instance that refers to this one, once each, in the model's order.
    pub fn referrers(self) -> impl Iterator<Item = Instance<'a>> {
        let mut sources: Vec<_> =
            self.model.uses_of(self.handle).filter_map(|found| self.model.instance(found.source)).collect();
        sources.dedup();
        sources.into_iter()
    }

    /// What the file held for this instance that has no place in the schema.
    #[inline]
    pub fn extra(self) -> Extra<'a> {
        Extra { model: self.model, cells: self.extra_cell().map_or(&[], |cell| self.model.store.parts(cell)) }
    }

    #[inline]
    pub(crate) fn extra_cell(self) -> Option<Cell> {
        if self.record().has(Record::HAS_EXTRA) { self.model.extras.get(&self.handle).copied() } else { None }
    }

    #[inline]
    pub(crate) fn declared(self) -> &'static [Attribute] {
        self.entity().map_or(&[], Entity::attributes)
    }

    /// One cell for each of [`Self::declared`].
    #[inline]
    pub(crate) fn slots(self) -> &'a [Cell] {
        &self.model.store.cells[self.record().slots as usize..][..self.declared().len()]
    }

    /// The value of the attribute at `index`, which the entity has.
    #[inline]
    pub(crate) fn at(self, index: usize) -> Option<Value<'a>> {
        let cell = self.model.store.cells[self.record().slots as usize + index];
        (cell != Cell::ABSENT).then(|| self.model.value(cell))
    }

    /// The instances in the attribute at `index`, if it holds one reference or a list of them.
    pub(crate) fn targets(self, index: usize) -> impl Iterator<Item = Instance<'a>> + use<'a> {
        let value = self.at(index).map(Value::untyped);
        let items = value.and_then(Value::as_list).into_iter().flatten();
        value.into_iter().chain(items).filter_map(Value::as_instance)
    }

    /// Visits each instance that the attribute at `index` refers to, at any depth of lists.
    #[inline]
    pub(crate) fn visit_targets(self, index: usize, visitor: impl FnMut(Handle)) {
        self.model.store.visit_targets(self.slots()[index], visitor);
    }

    /// Whether the STEP reader could keep it only as text. One that has been given values since counts as any other.
    #[inline]
    pub(crate) fn is_unparsed(self) -> bool {
        // The last test looks through the extra, which may be long where there are values.
        self.extra_cell().is_some()
            && self.attributes().next().is_none()
            && self.extra().get(UNPARSED_KEY).is_some()
    }

    /// Visits every simple value and reference, with its attribute, or `None` inside the extra.
    pub(crate) fn visit_cells(self, mut visitor: impl FnMut(Option<&'static Attribute>, Cell)) {
        let slots = self.declared().iter().map(Some).zip(self.slots().iter().copied());
        for (attribute, cell) in slots.chain(self.extra_cell().map(|cell| (None, cell))) {
            if !cell.is(Tag::Constant) {
                self.model.store.visit(cell, &mut |leaf| visitor(attribute, leaf));
            }
        }
    }
}

/// Two views are equal when they show the same instance of the same model.
impl PartialEq for Instance<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.handle == other.handle && ptr::eq(self.model, other.model)
    }
}

impl Eq for Instance<'_> {}

impl fmt::Debug for Instance<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.type_name(), self.id())
    }
}
