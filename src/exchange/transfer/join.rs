//! Copies a part into the target, and ties it in with what the target had.

use super::{links::member_list, plan::Plan};
use crate::{
    GlobalId, Handle, Model, Result, elements,
    model::{Cell, CopiedIds},
};
use foldhash::{HashMap, HashSet};

/// Call this inside [`Model::atomically`].
pub(super) fn join(target: &mut Model, part: &Model, plan: &mut Plan) -> Result<()> {
    let first_copy = target.handle_count();
    target.copy_from(part, &plan.copies, &mut plan.found, CopiedIds::Fresh)?;

    let mut join =
        Join { part, plan, first_copy, target, additions: Vec::new(), by_site: HashMap::default() };
    join.fill_attributes();
    join.list_members();
    join.list_contexts();
    join.write_lists();
    join.rename()?;

    for addition in &mut plan.members {
        addition.members = addition.members.iter().filter_map(|member| plan.found.get(*member)).collect();
    }
    elements::add_members(target, &plan.members)
}

struct Join<'a> {
    part: &'a Model,
    plan: &'a Plan,
    first_copy: usize,
    target: &'a mut Model,
    /// What lists of the target gain: each instance, attribute and items. Each list is written once.
    additions: Vec<(Handle, usize, Vec<Handle>)>,
    by_site: HashMap<(Handle, usize), usize>,
}

impl Join<'_> {
    fn copy_of(&self, theirs: Handle) -> Option<Handle> {
        self.plan.found.get(theirs).filter(|handle| handle.index() >= self.first_copy)
    }

    fn add(&mut self, holder: Handle, attribute: usize, items: Vec<Handle>) {
        if items.is_empty() {
            return;
        }
        let index = *self.by_site.entry((holder, attribute)).or_insert(self.additions.len());
        match self.additions.get_mut(index) {
            Some((.., known)) => known.extend(items),
            None => self.additions.push((holder, attribute, items)),
        }
    }

    fn fill_attributes(&mut self) {
        let plan = self.plan;
        for &(theirs, attribute) in &plan.attributes {
            if let Some(ours) = plan.found.get(theirs) {
                self.target.copy_attribute(self.part.at(theirs), attribute, ours, &plan.found);
            }
        }
        for &(context, attribute, value) in &plan.context_values {
            if let Some(copy) = self.copy_of(context) {
                self.target.put_cell(copy, attribute, value.map_or(Cell::ABSENT, Cell::reference));
            }
        }
        for &(theirs, attribute, item) in &plan.items {
            if let Some((ours, item)) = plan.found.get(theirs).zip(plan.found.get(item)) {
                self.add(ours, attribute, vec![item]);
            }
        }
    }

    /// A relationship or layer that the target had gains the members that join it. One that is a copy itself keeps
    /// only those, since the others have their own in the target.
    fn list_members(&mut self) {
        let plan = self.plan;
        for instance in self.part.instances() {
            let Some(holder) = plan.found.get(instance.handle()) else { continue };
            let Some(attribute) = member_list(instance) else { continue };

            let mut members = Vec::new();
            instance.visit_targets(attribute, |member| {
                if self.copy_of(member).is_some() || plan.links.contains(&(instance.handle(), member)) {
                    members.extend(plan.found.get(member));
                }
            });
            // A list of nothing but dangling references stays as faulty as it was, and no more.
            if holder.index() >= self.first_copy && instance.targets(attribute).next().is_some() {
                self.target.put_cell(holder, attribute, Cell::ABSENT);
            }
            self.add(holder, attribute, members);
        }
    }

    /// Gives the target's project the contexts that it lacked.
    fn list_contexts(&mut self) {
        for project in self.part.by_type("IfcProject") {
            if self.copy_of(project.handle()).is_none()
                && let Some(ours) = self.plan.found.get(project.handle())
                && let Some(attribute) =
                    project.entity().and_then(|entity| entity.attribute("RepresentationContexts"))
            {
                let copies =
                    project.targets(attribute.index()).filter_map(|context| self.copy_of(context.handle()));
                self.add(ours, attribute.index(), copies.collect());
            }
        }
    }

    fn write_lists(&mut self) {
        for (holder, attribute, mut items) in std::mem::take(&mut self.additions) {
            // Several of their instances may have become one.
            if items.len() > 1 {
                let mut seen = HashSet::default();
                items.retain(|item| seen.insert(*item));
            }
            self.target.append_references(holder, attribute, &items);
        }
    }

    fn rename(&mut self) -> Result<()> {
        for &(original, index) in &self.plan.renamed {
            let Some(copy) = self.copy_of(original) else { continue };
            let original = self.part.at(original);
            let old = original.at(index).and_then(|value| value.as_str()).unwrap_or_default();
            let new = format!("{old} ({})", self.target.at(copy).id());

            match original.declared()[index].name() {
                "GlobalId" => self.target.set(copy, "GlobalId", GlobalId::derived(&new))?,
                attribute => self.target.set(copy, attribute, new)?,
            }
        }
        Ok(())
    }
}
