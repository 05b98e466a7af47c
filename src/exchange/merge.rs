//! Ties the copies of an import in with what the target had.

use super::{
    derived_global_id,
    links::{Links, each_target},
};
use crate::{Handle, Instance, Model, Result, model::Cell};
use std::collections::BTreeMap;

/// The copies whose first attribute has to be unique, and is in use in the target.
pub(super) fn clashing_names(part: &Model, copies: &[Handle], target: &Model) -> Vec<Handle> {
    fn name(enumeration: Instance<'_>) -> Option<&str> {
        enumeration.get("Name")?.as_str()
    }
    let enumerations: foldhash::HashSet<_> =
        target.by_type("IfcPropertyEnumeration").filter_map(name).collect();

    let clashes = |copy: &Handle| match part.at(*copy) {
        found if found.type_name() == "IfcPropertyEnumeration" => {
            name(found).is_some_and(|name| enumerations.contains(name))
        }
        found => found.global_id().is_some_and(|global_id| target.by_global_id(global_id).is_some()),
    };
    copies.iter().copied().filter(clashes).collect()
}

pub(super) struct Merge<'a> {
    pub links: &'a Links<'a>,
    /// By handle in the extract, what the instance is in the target.
    pub places: &'a [Option<Handle>],
    pub first_copy: usize,
    pub target: &'a mut Model,
}

impl Merge<'_> {
    /// The copies among what an attribute of the extract refers to.
    fn copies_in(&self, instance: Instance<'_>, attribute: usize) -> Vec<Handle> {
        let mut copies = Vec::new();
        each_target(instance, attribute, |member| {
            copies.extend(self.places[member.index()].filter(|place| place.index() >= self.first_copy));
        });
        copies
    }

    /// A relationship or layer that the target had gains the copies. One that is a copy itself keeps only those, since
    /// what the target had has its own.
    pub fn join_lists(&mut self) {
        let mut additions = BTreeMap::<(Handle, usize), Vec<Handle>>::new();

        for instance in self.links.model.instances() {
            let Some(place) = self.places[instance.handle().index()] else { continue };
            let is_copy = place.index() >= self.first_copy;

            if let Some(attribute) = self.links.trimmed_attribute(instance.handle()) {
                if is_copy {
                    self.target.put_cell(place, attribute, Cell::ABSENT);
                }
                additions.entry((place, attribute)).or_default().extend(self.copies_in(instance, attribute));
            } else if !is_copy && self.links.role(instance.handle()).is_between_peers() {
                for attribute in
                    instance.declared().iter().filter(|found| found.ty().as_aggregate().is_some())
                {
                    let copies = self.copies_in(instance, attribute.index());
                    additions.entry((place, attribute.index())).or_default().extend(copies);
                }
            }
        }

        for ((holder, attribute), copies) in additions {
            self.target.append_references(holder, attribute, &copies);
        }
    }

    /// Gives the target's project the contexts that it lacked.
    pub fn list_contexts(&mut self) {
        let part = self.links.model;
        let Some(project) = self.target.by_type("IfcProject").next() else { return };
        let Some(contexts) = project.entity().and_then(|entity| entity.attribute("RepresentationContexts"))
        else {
            return;
        };

        let project = project.handle();
        if project.index() < self.first_copy {
            let theirs =
                part.by_type("IfcProject").flat_map(|theirs| self.copies_in(theirs, contexts.index()));
            let mut copies: Vec<_> = theirs.collect();
            copies.sort_unstable();
            copies.dedup();
            self.target.append_references(project, contexts.index(), &copies);
        }
    }

    /// Gives each of the [`clashing_names`] another.
    pub fn rename(&mut self, clashes: Vec<Handle>) -> Result<()> {
        for original in clashes {
            let Some(copy) = self.places[original.index()] else { continue };
            let old =
                self.links.model.at(original).at(0).and_then(|value| value.as_str()).unwrap_or_default();
            let new = format!("{old} ({})", self.target.at(copy).id());

            if self.target.at(copy).global_id().is_some() {
                self.target.set(copy, "GlobalId", derived_global_id(&new))?;
            } else {
                self.target.set(copy, "Name", new)?;
            }
        }
        Ok(())
    }
}
