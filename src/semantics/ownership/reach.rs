//! Finds all that some instances bring with them.

use super::roles::{Kind, Role, dependents};
use crate::{Handle, Instance, Model};

/// A growing set of instances, closed under references and under what depends on its members.
pub(super) struct Reach<'a> {
    model: &'a Model,
    /// By handle.
    is_reached: Vec<bool>,
    unvisited: Vec<Handle>,
    /// By handle, whether a member is its holder.
    is_held: Vec<bool>,
    /// The members that need a holder, and had none when they were added.
    loose: Vec<Handle>,
    /// The objects and types that were added since the caller last took this list.
    pub new_objects: Vec<Handle>,
}

impl<'a> Reach<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self {
            model,
            is_reached: vec![false; model.handle_count()],
            unvisited: Vec::new(),
            is_held: vec![false; model.handle_count()],
            loose: Vec::new(),
            new_objects: Vec::new(),
        }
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
    pub fn spread(&mut self, starts: impl IntoIterator<Item = Handle>, admits: &dyn Fn(Handle) -> bool) {
        for start in starts {
            self.add(start);
            while let Some(next) = self.unvisited.pop() {
                self.visit(self.model.at(next), admits);
            }
        }
    }

    /// Gives each member that needs a holder and has none the first that `admits` lets in, with what that brings.
    pub fn add_holders(&mut self, admits: &dyn Fn(Handle) -> bool) {
        while let Some(handle) = self.loose.pop() {
            let part = self.model.at(handle);
            if let Some(inverse) = Role::of(part).holders
                && !self.is_held[handle.index()]
            {
                let mut holders = part.inverse_of(inverse).map(Instance::handle);
                self.spread(holders.find(|holder| admits(*holder)), admits);
            }
        }
    }

    #[inline]
    fn add(&mut self, handle: Handle) {
        if !std::mem::replace(&mut self.is_reached[handle.index()], true) {
            self.unvisited.push(handle);
        }
    }

    fn visit(&mut self, instance: Instance<'_>, admits: &dyn Fn(Handle) -> bool) {
        let (model, handle, role) = (self.model, instance.handle(), Role::of(instance));
        let is_peer = |target| {
            let role = Role::of(model.at(target));
            role.is_object() || role.kind == Kind::Relationship
        };

        instance.visit_cells(|attribute, cell| {
            if let Some(target) = cell.as_handle()
                && !self.has(target)
                && attribute.is_none_or(|attribute| Some(attribute.index()) != role.anchor_list)
                && !(role.is_between_peers() && is_peer(target))
                && admits(target)
            {
                self.add(target);
            }
        });

        for dependent in dependents(instance).map(Instance::handle) {
            if !self.has(dependent) && admits(dependent) {
                self.add(dependent);
            }
        }

        for &attribute in &role.held {
            instance.visit_targets(attribute, |part| self.is_held[part.index()] = true);
        }
        if role.holders.is_some() && !self.is_held[handle.index()] {
            self.loose.push(handle);
        }
        if role.is_object() {
            self.new_objects.push(handle);
        }
    }
}
