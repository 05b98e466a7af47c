//! Ties the copies of an import in with what the target had.

use super::derived_global_id;
use crate::{
    Handle, Instance, Model, Result,
    model::{Cell, HandleMap},
    semantics::ownership::Role,
};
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

pub(super) struct Join<'a> {
    /// The extract that is imported.
    pub part: &'a Model,
    /// What each of its instances is in the target.
    pub in_target: &'a HandleMap,
    pub first_copy: usize,
    pub target: &'a mut Model,
}

impl Join<'_> {
    /// The copies among what an attribute of the extract refers to.
    fn copies_in(&self, instance: Instance<'_>, attribute: usize) -> Vec<Handle> {
        let mut copies = Vec::new();
        instance.visit_targets(attribute, |member| {
            copies.extend(self.in_target.get(member).filter(|handle| handle.index() >= self.first_copy));
        });
        copies
    }

    /// A relationship or layer that the target had gains the copies. One that is a copy itself keeps only those, since
    /// what the target had has its own.
    pub fn join_lists(&mut self) {
        let mut additions = BTreeMap::<(Handle, usize), Vec<Handle>>::new();

        for instance in self.part.instances() {
            let Some(holder) = self.in_target.get(instance.handle()) else { continue };
            let is_copy = holder.index() >= self.first_copy;
            let role = Role::of(instance);

            if let Some(attribute) = role.anchor_list {
                if is_copy {
                    self.target.put_cell(holder, attribute, Cell::ABSENT);
                }
                additions.entry((holder, attribute)).or_default().extend(self.copies_in(instance, attribute));
            } else if !is_copy && role.is_between_peers() {
                for attribute in
                    instance.declared().iter().filter(|found| found.ty().as_aggregate().is_some())
                {
                    let copies = self.copies_in(instance, attribute.index());
                    additions.entry((holder, attribute.index())).or_default().extend(copies);
                }
            }
        }

        for ((holder, attribute), copies) in additions {
            self.target.append_references(holder, attribute, &copies);
        }
    }

    /// Gives the target's project the contexts that it lacked.
    pub fn list_contexts(&mut self) {
        let part = self.part;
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
            let Some(copy) = self.in_target.get(original) else { continue };
            let old = self.part.at(original).at(0).and_then(|value| value.as_str()).unwrap_or_default();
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
