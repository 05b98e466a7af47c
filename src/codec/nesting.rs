//! Decides where each instance is defined in nested output: at its first use, or else at the top level.

use crate::{Handle, Instance, Model, schema::Attribute};
use std::collections::VecDeque;

/// It comes first even where a relationship refers to it, so that the spatial tree hangs from it.
const PROJECT: &str = "IfcProject";

/// The instances that a writer has yet to define.
pub(crate) struct Outline<'a> {
    model: &'a Model,
    /// By handle.
    is_pending: Vec<bool>,
    /// Those whose first use lay too deep. Each follows the top-level instance that it was cut from.
    postponed: VecDeque<Handle>,
    /// Every instance, in the order in which they get to stand at the top level.
    candidates: std::vec::IntoIter<Handle>,
}

impl<'a> Outline<'a> {
    /// An outline of the whole model. `is_held_by_target` tells the references that nesting turns round:
    /// their source stands under an inverse of their target.
    pub fn of_model(
        model: &'a Model,
        mut is_held_by_target: impl FnMut(Instance<'a>, &'static Attribute, Instance<'a>) -> bool,
    ) -> Self {
        let mut is_held = vec![false; model.handle_count()];
        for source in model.instances() {
            source.visit_cells(|attribute, cell| {
                if let (Some(attribute), Some(target)) = (attribute, cell.as_handle()) {
                    let is_turned = is_held_by_target(source, attribute, model.at(target));
                    let held = if is_turned { source.handle() } else { target };
                    is_held[held.index()] = true;
                }
            });
        }

        let projects = model.by_type(PROJECT).map(Instance::handle);
        let all = model.instances().map(Instance::handle);
        let unheld = all.clone().filter(|handle| !is_held[handle.index()]);
        // What remains after those lies on a cycle, or has no use that can hold a definition.
        let held = all.filter(|handle| is_held[handle.index()]);
        Self::of(model, projects.chain(unheld).chain(held).collect())
    }

    /// An outline of these instances, which get to stand at the top level in this order.
    pub fn of(model: &'a Model, members: Vec<Handle>) -> Self {
        let mut is_pending = vec![false; model.handle_count()];
        for member in &members {
            is_pending[member.index()] = true;
        }
        Self { model, is_pending, postponed: VecDeque::new(), candidates: members.into_iter() }
    }

    /// Whether the instance has no definition yet.
    pub fn is_pending(&self, instance: Instance<'_>) -> bool {
        self.is_pending[instance.handle().index()]
    }

    /// Whether a use of the instance is to be its definition. The caller must then write that.
    pub fn claim(&mut self, instance: Instance<'_>, has_room: bool) -> bool {
        if !self.is_pending(instance) {
            return false;
        }
        if has_room {
            self.is_pending[instance.handle().index()] = false;
        } else {
            self.postponed.push_back(instance.handle());
        }
        has_room
    }

    /// Claims the next instance for the top level.
    pub fn next_top_level(&mut self) -> Option<Instance<'a>> {
        loop {
            let handle = self.postponed.pop_front().or_else(|| self.candidates.next())?;
            let instance = self.model.at(handle);
            if self.claim(instance, true) {
                return Some(instance);
            }
        }
    }
}
