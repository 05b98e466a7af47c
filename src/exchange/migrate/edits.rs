//! The edits that the second pass and the routines make in the target. None moves a cell, so that those of the
//! source stay valid there. One that does not fit the schema gives `None`, and changes nothing.

use super::{super::placements, Migrator, mappings::Mapping, twin};
use crate::{
    GlobalId, Handle, Instance, OwnedValue, Value,
    geometry::{Transform, Vector},
    model::{Cell, Tag},
    schema::{Attribute, Entity, Type},
};

/// The attributes that name an object's or a type's kind beside USERDEFINED.
pub(super) const KIND_ATTRIBUTES: [&str; 4] = ["ObjectType", "ElementType", "ProcessType", "ResourceType"];

impl<'a> Migrator<'a> {
    pub(super) fn add<'n>(
        &mut self,
        entity: &str,
        values: impl IntoIterator<Item = (&'n str, OwnedValue)>,
    ) -> Option<Handle> {
        self.target.add(entity, values).ok()
    }

    /// Adds an instance with a GlobalId, and with the owner history of the one that it is made for.
    pub(super) fn add_rooted<'n>(
        &mut self,
        entity: &str,
        origin: Instance<'a>,
        values: impl IntoIterator<Item = (&'n str, OwnedValue)>,
    ) -> Option<Handle> {
        let handle = self.add(entity, values)?;

        let origin_name = origin.global_id().map_or_else(|| origin.id().to_string(), Into::into);
        let seed =
            format!("{origin_name} {} {entity} {}", self.source.release(), self.target.at(handle).id());
        self.put(handle, "GlobalId", GlobalId::derived(&seed));

        if let Some(history) = origin.follow("OwnerHistory") {
            self.put(handle, "OwnerHistory", twin(history));
        }
        Some(handle)
    }

    /// Adds an IfcCartesianPoint for each, with its first `dimension` coordinates.
    pub(super) fn add_points(&mut self, points: &[Vector], dimension: usize) -> Option<Vec<Handle>> {
        let add = |point: &Vector| {
            self.add("IfcCartesianPoint", [("Coordinates", point.to_array().get(..dimension)?.into())])
        };
        points.iter().map(add).collect()
    }

    pub(super) fn add_axes(&mut self, frame: &Transform) -> Option<Handle> {
        placements::add_axes(&mut self.target, frame).ok()
    }

    /// Adds an `entity` with those values of an instance of the target that fit it. If it is rooted, it is made for
    /// `origin`.
    pub(super) fn add_copy(
        &mut self,
        original: Handle,
        entity: &'static Entity,
        origin: Instance<'a>,
    ) -> Option<Handle> {
        let mut values = Vec::new();
        let mut size = entity.attributes().len();
        for (attribute, value) in self.target.at(original).attributes() {
            if attribute.name() != "GlobalId" {
                size += value.as_list().map_or(0, |list| list.len());
                values.push((attribute.name(), value.into_owned()));
            }
        }
        self.spend(size, "copying what several objects share")?;

        let copy = match entity.attribute("GlobalId") {
            Some(_) => self.add_rooted(entity.name(), origin, [])?,
            None => self.add(entity.name(), [])?,
        };
        for (name, value) in values {
            let is_history = name == "OwnerHistory";
            if !is_history || self.is_vacant(copy, name) {
                self.put(copy, name, value);
            }
        }
        Some(copy)
    }

    /// Carries a value over to the attribute of the same name, as the first pass would. `None` unless all of it fits.
    pub(super) fn carry(&mut self, instance: Instance<'a>, name: &str) -> Option<()> {
        let (old, new) = (instance.entity()?.attribute(name)?, self.attribute(twin(instance), name)?);

        let fit = self.fit(instance.slots()[old.index()], old.ty(), new.ty());
        self.target.put_cell(twin(instance), new.index(), fit.cell);
        fit.is_whole.then_some(())
    }

    pub(super) fn attribute(&self, handle: Handle, name: &str) -> Option<&'static Attribute> {
        self.target.at(handle).entity()?.attribute(name).filter(|attribute| !attribute.is_derived())
    }

    pub(super) fn put(&mut self, handle: Handle, name: &str, value: impl Into<OwnedValue>) -> Option<()> {
        let attribute = self.attribute(handle, name)?;
        let cell = self.target.encode(&value.into(), attribute.ty(), 0).ok()?;
        self.target.put_cell(handle, attribute.index(), cell);
        Some(())
    }

    /// Like [`Self::put`], if the attribute has no value yet.
    pub(super) fn fill(&mut self, handle: Handle, name: &str, value: impl Into<OwnedValue>) -> Option<()> {
        self.is_vacant(handle, name).then(|| self.put(handle, name, value))?
    }

    /// `None` unless the attribute has an enumeration with that word.
    pub(super) fn put_not_defined(&mut self, handle: Handle, attribute: &Attribute) -> Option<()> {
        let Type::Named(enumeration) = attribute.ty().base() else { return None };
        self.target.put_cell(handle, attribute.index(), Cell::enumerator_named(enumeration, "NOTDEFINED")?);
        Some(())
    }

    pub(super) fn is_vacant(&self, handle: Handle, name: &str) -> bool {
        self.attribute(handle, name).is_some()
            && matches!(self.target.at(handle).get(name), None | Some(Value::Nil))
    }

    pub(super) fn append(&mut self, handle: Handle, name: &str, items: &[Handle]) -> Option<()> {
        self.target.append_references(handle, self.attribute(handle, name)?.index(), items);
        Some(())
    }

    /// Gives an instance another entity than its plan did. The values of attributes with the same name stay.
    pub(super) fn recast(&mut self, instance: Instance<'a>, entity: &str) -> Option<()> {
        let entity = self.target.schema().entity(entity)?;
        let old = self.target.at(twin(instance));
        let old_entity = old.entity()?;

        let carried = |destination: &Attribute| {
            old_entity.attribute(destination.name()).map_or(Cell::ABSENT, |found| old.slots()[found.index()])
        };
        let cells: Vec<_> = entity.attributes().iter().map(carried).collect();
        self.target.rewrite(twin(instance), old_entity.attributes().len(), entity, &cells);
        Some(())
    }

    /// What an attribute referred to goes if nothing else uses it, unless it is rooted.
    pub(super) fn release_targets(&mut self, instance: Instance<'a>, attribute: &Attribute) {
        let targets = instance.follow_all(attribute.name()).filter(|target| target.global_id().is_none());
        self.released.extend(targets.map(twin));
    }

    /// Finds the nearest enumerator for one that the target lacks, and tells whether the word itself has a place too.
    pub(super) fn place_enumerator(
        &mut self,
        instance: Instance<'a>,
        attribute: &Attribute,
        destination: &Attribute,
    ) -> bool {
        let (cell, handle) = (instance.slots()[attribute.index()], twin(instance));
        let Type::Named(enumeration) = destination.ty().base() else { return false };
        if !cell.is(Tag::Enumerator) || !self.is_vacant(handle, destination.name()) {
            return false;
        }

        let (old_enumeration, old_word) = self.enumerator(cell);
        let nearest =
            self.plans.mappings.of(old_enumeration.name(), Some(old_word)).find_map(
                |mapping| match mapping {
                    Mapping::Enumerator { word, .. } => Some(word),
                    _ => None,
                },
            );
        let mut words = nearest.into_iter().chain(["USERDEFINED", "NOTDEFINED"]);
        let Some(word) = words.find(|word| enumeration.enumerators().contains(word)) else { return false };
        self.put(handle, destination.name(), word);

        let own_companion = format!("UserDefined{}", destination.name());
        let kinds = KIND_ATTRIBUTES.into_iter().filter(|_| destination.name() == "PredefinedType");
        let mut companions = kinds.chain([own_companion.as_str()]);
        let Some(companion) = companions.find(|name| self.fill(handle, name, old_word).is_some()) else {
            return false;
        };

        let message = format_args!("{old_word} becomes {word}, and is kept as {companion}");
        self.report.changed(instance, Some(attribute.name()), message);
        true
    }

    /// Gives a value to each instance that `via` refers to, and tells whether all had room for it.
    pub(super) fn hand_over(
        &mut self,
        instance: Instance<'a>,
        attribute: &Attribute,
        via: &str,
        name: &str,
    ) -> bool {
        let receivers: Vec<_> = instance.follow_all(via).map(twin).collect();
        let mut is_placed = !receivers.is_empty();

        for receiver in receivers {
            let Some(destination) = self.attribute(receiver, name).filter(|_| self.is_vacant(receiver, name))
            else {
                is_placed = false;
                continue;
            };
            let fit = self.fit(instance.slots()[attribute.index()], attribute.ty(), destination.ty());
            self.target.put_cell(receiver, destination.index(), fit.cell);
            is_placed &= fit.is_whole;
        }

        if is_placed {
            self.report.changed(
                instance,
                Some(attribute.name()),
                format_args!("the value moves to {name} of {via}"),
            );
        }
        is_placed
    }

    /// Makes each instance that an attribute refers to refer back, and tells whether all had room for that.
    pub(super) fn reverse(&mut self, instance: Instance<'a>, attribute: &Attribute, name: &str) -> bool {
        let mut is_placed = true;
        for member in instance.follow_all(attribute.name()) {
            is_placed &= self.fill(twin(member), name, twin(instance)).is_some();
        }

        if is_placed {
            let message = format_args!("each of these refers back through {name}");
            self.report.changed(instance, Some(attribute.name()), message);
        }
        is_placed
    }
}
