//! Adds members to lists and takes them out. The edits wait until all routines have run, so that a list which many
//! objects share is rewritten once.

use super::{Migrator, twin};
use crate::{
    Handle, Instance,
    model::{Cell, Tag},
};
use foldhash::HashSet;

/// What is to change in one attribute of one instance.
#[derive(Default)]
pub(super) struct Amendment {
    withdrawn: HashSet<Handle>,
    enlisted: Vec<Handle>,
}

impl Migrator<'_> {
    /// Takes a member out of a list. A holder that is left with none goes, unless it is an object.
    pub(super) fn withdraw(&mut self, holder: Instance<'_>, attribute: &'static str, member: Instance<'_>) {
        self.withdraw_handle(twin(holder), attribute, twin(member));
    }

    pub(super) fn withdraw_handle(&mut self, holder: Handle, attribute: &'static str, member: Handle) {
        self.amendments.entry((holder, attribute)).or_default().withdrawn.insert(member);
    }

    /// Adds a member to a list, unless it is there.
    pub(super) fn enlist(&mut self, holder: Handle, attribute: &'static str, member: Handle) {
        let holder = Handle::from_index(holder.index());
        self.amendments.entry((holder, attribute)).or_default().enlisted.push(member);
    }

    pub(super) fn apply_amendments(&mut self) {
        for ((holder, name), amendment) in std::mem::take(&mut self.amendments) {
            let Some(attribute) = self.attribute(holder, name) else { continue };
            let members = self.amended(self.target.at(holder).slots()[attribute.index()], &amendment);

            if !members.is_empty() {
                let list = self.target.store.add_list(members);
                self.target.put_cell(holder, attribute.index(), list);
            } else if self.target.at(holder).is_a("IfcObjectDefinition") {
                self.target.put_cell(holder, attribute.index(), Cell::ABSENT);
            } else {
                self.doom_emptied(holder, name);
            }
        }
    }

    fn amended(&self, old: Cell, amendment: &Amendment) -> Vec<Cell> {
        let mut members = match old {
            Cell::ABSENT | Cell::NIL => Vec::new(),
            list if list.is(Tag::List) => self.target.store.parts(list).to_vec(),
            single => vec![single],
        };
        members
            .retain(|member| member.as_handle().is_none_or(|handle| !amendment.withdrawn.contains(&handle)));

        if !amendment.enlisted.is_empty() {
            let mut present: HashSet<Cell> = members.iter().copied().collect();
            let enlisted = amendment.enlisted.iter().copied().map(Cell::reference);
            members.extend(enlisted.filter(|member| present.insert(*member)));
        }
        members
    }

    fn doom_emptied(&mut self, holder: Handle, attribute: &str) {
        let Some(original) = self.source.instance(holder) else { return self.doomed.push(holder) };
        let reason = format!("nothing is left in {attribute}, so the instance goes");

        if self.report.has_lost_a_value(original) {
            self.discard(original, reason);
        } else {
            self.supersede(original, reason);
        }
    }
}
