//! Copies that stand in for shared instances, so that an edit reaches only some of their users.

use super::{
    roles::{Role, descriptions},
    sharing::{is_used, lists_for},
};
use crate::{Handle, Instance, Model, OwnedValue, Result, semantics::relationships};
use foldhash::{HashMap, HashSet};

/// Instances of one model, each with its copy.
#[derive(Default)]
pub(crate) struct Copies {
    /// In the order in which they were made.
    pairs: Vec<(Handle, Handle)>,
    by_original: HashMap<Handle, Handle>,
    copies: HashSet<Handle>,
}

impl Copies {
    /// Copies an instance, unless it is a copy or has one.
    pub fn add(&mut self, model: &mut Model, original: Handle) -> Result<()> {
        if !self.involves(original) {
            let copy = model.add_copy(original, Vec::new())?;
            self.insert(original, copy);
        }
        Ok(())
    }

    /// Notes a copy that the caller has made.
    pub fn insert(&mut self, original: Handle, copy: Handle) {
        self.pairs.push((original, copy));
        self.by_original.insert(original, copy);
        self.copies.insert(copy);
    }

    pub fn get(&self, original: Handle) -> Option<Handle> {
        self.by_original.get(&original).copied()
    }

    /// Whether it is one of the originals or one of the copies.
    pub fn involves(&self, handle: Handle) -> bool {
        self.by_original.contains_key(&handle) || self.copies.contains(&handle)
    }

    /// Each original with its copy.
    pub fn pairs(&self) -> &[(Handle, Handle)] {
        &self.pairs
    }

    /// Makes each copy as good as its original. It gets the original's style, layer and other descriptions, and its
    /// own copy of each part that the schema allows only one holder. The copies then refer to each other.
    pub fn complete(&mut self, model: &mut Model) -> Result<()> {
        let mut next = 0;
        while let Some(&(original, copy)) = self.pairs.get(next) {
            next += 1;
            let mut needed = contested_parts(model.at(copy));
            for description in missing_descriptions(model.at(original), model.at(copy)) {
                if describes_one_instance(description) {
                    needed.push(description.handle());
                }
            }
            for handle in needed {
                self.add(model, handle)?;
            }
        }

        for &(original, copy) in &self.pairs {
            self.redirect(model, copy)?;
            join_lists(model, original, copy)?;
        }
        Ok(())
    }

    /// Makes an instance refer to the copies in place of their originals.
    pub fn redirect(&self, model: &mut Model, user: Handle) -> Result<()> {
        let instance = model.at(user);
        let mut changes = Vec::new();
        for (attribute, value) in instance.attributes() {
            if instance.targets(attribute.index()).any(|target| self.get(target.handle()).is_some()) {
                changes.push((attribute.name(), Some(self.redirected(value.into_owned()))));
            }
        }
        model.set_all(user, changes)
    }

    fn redirected(&self, value: OwnedValue) -> OwnedValue {
        match value {
            OwnedValue::Ref(target) => self.get(target).unwrap_or(target).into(),
            OwnedValue::Typed(name, content) => OwnedValue::typed(name, self.redirected(*content)),
            OwnedValue::List(items) => items.into_iter().map(|item| self.redirected(item)).collect(),
            other => other,
        }
    }
}

/// The parts that a holder has in common with another, though the schema allows them only one, as it allows a
/// representation only one product shape.
fn contested_parts(holder: Instance<'_>) -> Vec<Handle> {
    let mut contested = Vec::new();
    for attribute in 0..holder.declared().len() {
        if Role::of(holder).anchor == Some(attribute) {
            continue;
        }
        for part in holder.targets(attribute).filter(|part| !part.is_a("IfcRoot")) {
            let Some(entity) = part.entity() else { continue };
            for inverse in entity.inverses() {
                let mirrors_attribute =
                    holder.is(inverse.source()) && inverse.source_attribute().index() == attribute;
                // For shape representations, some releases say so only in a WHERE rule.
                let allows_one_holder = inverse.max() == Some(1) || part.is_a("IfcShapeModel");
                if mirrors_attribute && allows_one_holder && part.inverse_of(inverse).nth(1).is_some() {
                    contested.push(part.handle());
                }
            }
        }
    }
    contested
}

/// The descriptions of `original`, but for those of an entity that describes `copy` already.
fn missing_descriptions<'a>(original: Instance<'a>, copy: Instance<'a>) -> Vec<Instance<'a>> {
    let present = descriptions(copy);
    let mut missing = descriptions(original);
    missing.retain(|description| present.iter().all(|other| other.entity() != description.entity()));
    missing
}

/// Whether it belongs to its subject alone, as a styled item does, so that a copy of the subject needs a copy of it.
fn describes_one_instance(description: Instance<'_>) -> bool {
    Role::of(description).anchor_list.is_none()
        && !description.is_a("IfcRoot")
        && !description.is_a("IfcRepresentationContext")
        && !is_used(description)
}

/// Adds an instance to the lists that describe `original`: its layer, template, classifications and documents.
pub(crate) fn join_lists(model: &mut Model, original: Handle, newcomer: Handle) -> Result<()> {
    let missing = missing_descriptions(model.at(original), model.at(newcomer));
    for (description, attribute) in lists_for(model.at(newcomer), missing) {
        model.append(description, attribute, newcomer)?;
    }
    Ok(())
}

/// Follows up a product's change from a shared placement to a copy of it. Its openings, parts and contents come
/// along as far as they were placed by the old one, and all else stays.
pub(crate) fn take_dependents_along(
    model: &mut Model,
    product: Handle,
    old: Handle,
    new: Handle,
) -> Result<()> {
    let dependents = with_descendants(model.at(product));
    let is_dependent: HashSet<Handle> = dependents.iter().copied().collect();
    let mut successors = HashMap::from_iter([(old, new)]);

    for &dependent in &dependents[1..] {
        let Some(placement) = model.at(dependent).follow("ObjectPlacement") else { continue };
        let handle = placement.handle();

        if !successors.contains_key(&handle) {
            let base = placement.follow("PlacementRelTo");
            let Some(&new_base) = base.and_then(|base| successors.get(&base.handle())) else { continue };

            if placement.inverse("PlacesObject").all(|placed| is_dependent.contains(&placed.handle())) {
                model.set(handle, "PlacementRelTo", new_base)?;
                continue;
            }
            let copy = model.add_copy(handle, vec![("PlacementRelTo", Some(new_base.into()))])?;
            successors.insert(handle, copy);
        }
        model.set(dependent, "ObjectPlacement", successors[&handle])?;
    }
    Ok(())
}

/// An object and all that it is the parent of at any depth, with each parent before its children.
fn with_descendants(object: Instance<'_>) -> Vec<Handle> {
    let mut found = vec![object.handle()];
    let mut seen = HashSet::from_iter([object.handle()]);

    let mut next = 0;
    while let Some(&parent) = found.get(next) {
        next += 1;
        for relationship in relationships::downward(object.model().at(parent)) {
            if relationship.kind.gives_parent() {
                found
                    .extend(relationship.related().map(Instance::handle).filter(|child| seen.insert(*child)));
            }
        }
    }
    found
}
