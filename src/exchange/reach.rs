//! Finds all that some instances bring with them.

use super::links::{Kind, Links, each_target};
use crate::{Handle, Instance};

/// A growing set of instances, closed under references and under what depends on its members.
pub(super) struct Reach<'a> {
    links: &'a Links<'a>,
    /// By handle.
    is_reached: Vec<bool>,
    unvisited: Vec<Handle>,
    /// By handle, whether a member is its holder.
    is_held: Vec<bool>,
    /// The members that need a holder, and had none when they were added.
    loose: Vec<Handle>,
}

impl<'a> Reach<'a> {
    pub fn new(links: &'a Links<'a>) -> Self {
        let unmarked = || vec![false; links.model.handle_count()];
        Self { links, is_reached: unmarked(), unvisited: Vec::new(), is_held: unmarked(), loose: Vec::new() }
    }

    #[inline]
    pub fn has(&self, handle: Handle) -> bool {
        self.is_reached[handle.index()]
    }

    /// The members, in the model's order.
    pub fn members(&self) -> impl Iterator<Item = Handle> {
        (0..self.is_reached.len()).filter(|index| self.is_reached[*index]).map(Handle::from_index)
    }

    /// Adds the starts, and what they bring as far as `admits` lets it in.
    pub fn spread(&mut self, starts: impl IntoIterator<Item = Handle>, admits: impl Fn(Handle) -> bool) {
        for start in starts {
            self.add(start);
            while let Some(next) = self.unvisited.pop() {
                self.visit(next, &admits);
            }
        }
    }

    /// Gives each member that needs a holder and has none the first that `admits` lets in, with what that brings.
    pub fn add_holders(&mut self, admits: impl Fn(Handle) -> bool) {
        while let Some(part) = self.loose.pop() {
            if let Some(inverse) = self.links.role(part).holders
                && !self.is_held[part.index()]
            {
                let mut holders = self.links.model.at(part).inverse_of(inverse).map(Instance::handle);
                self.spread(holders.find(|holder| admits(*holder)), &admits);
            }
        }
    }

    /// The relationships between peers that join a member to other members, or to what `is_there` anyway.
    pub fn joining(&self, is_there: impl Fn(Handle) -> bool) -> Vec<Handle> {
        let is_whole = |relationship: Instance<'_>| {
            let mut touches_a_member = false;

            for attribute in 0..relationship.declared().len() {
                let (mut is_an_end, mut is_met) = (false, false);
                each_target(relationship, attribute, |end| {
                    if self.links.role(end).is_object() {
                        is_an_end = true;
                        is_met |= self.has(end) || is_there(end);
                        touches_a_member |= self.has(end);
                    }
                });
                if is_an_end && !is_met {
                    return false;
                }
            }
            touches_a_member
        };

        let relationships = self.links.model.by_type("IfcRelationship");
        let candidates = relationships.filter(|found| self.links.role(found.handle()).is_between_peers());
        candidates
            .filter(|found| !self.has(found.handle()) && is_whole(*found))
            .map(Instance::handle)
            .collect()
    }

    #[inline]
    fn add(&mut self, handle: Handle) {
        if !std::mem::replace(&mut self.is_reached[handle.index()], true) {
            self.unvisited.push(handle);
        }
    }

    #[inline]
    fn visit(&mut self, handle: Handle, admits: &impl Fn(Handle) -> bool) {
        let links = self.links;
        let trimmed = links.trimmed_attribute(handle);
        let role = links.role(handle);
        let is_peer =
            |target| links.role(target).is_object() || links.role(target).kind == Kind::Relationship;

        links.model.at(handle).visit_cells(|attribute, cell| {
            if let Some(target) = cell.as_handle()
                && !self.has(target)
                && attribute.is_none_or(|attribute| Some(attribute.index()) != trimmed)
                && !(role.is_between_peers() && is_peer(target))
                && admits(target)
            {
                self.add(target);
            }
        });

        for &attribute in &role.held {
            each_target(links.model.at(handle), attribute, |part| self.is_held[part.index()] = true);
        }
        if role.holders.is_some() && !self.is_held[handle.index()] {
            self.loose.push(handle);
        }

        for dependent in links.dependents(handle) {
            if !self.has(dependent) && admits(dependent) {
                self.add(dependent);
            }
        }
    }
}
