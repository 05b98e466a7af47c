//! What is shared, and so has to be copied before it is changed for one of its users.
//!
//! What only describes an instance, such as its style or layer, does not share it. Nor does what is meant to follow
//! it: a wall's placement is the wall's alone, though its openings are placed relative to it.

use super::roles::{Role, Tie, descriptions};
use crate::{Handle, Instance, Model, OwnedValue, Result, model::Use};

/// Whether anything does more than describe it.
pub(crate) fn is_used(instance: Instance<'_>) -> bool {
    let model = instance.model();
    model.uses_of(instance.handle()).any(|found| Tie::of(model, found) != Tie::Describes)
}

/// Whether a change to it would show in more than one attribute that uses it. `through` is the attribute by which the
/// edit has come to it, if any.
pub(crate) fn is_shared(instance: Instance<'_>, through: Option<Use>) -> bool {
    let model = instance.model();
    // An edit of one opening must not move the wall, nor the other openings.
    let comes_from_follower = through.is_some_and(|through| Tie::of(model, through) == Tie::Follows);

    let mut users = model.uses_of(instance.handle()).filter(|found| match Tie::of(model, *found) {
        Tie::Uses => true,
        Tie::Follows => comes_from_follower,
        Tie::Describes => false,
    });
    users.nth(1).is_some()
}

/// Whether only `owner` uses it, be that directly or through relationships that are about nothing else.
pub(crate) fn is_private_to(instance: Instance<'_>, owner: Instance<'_>) -> bool {
    let model = instance.model();
    let is_about_owner = |user: Instance<'_>| {
        Role::of(user).anchor.is_some_and(|anchor| user.targets(anchor).all(|subject| subject == owner))
    };

    let mut users = model.uses_of(instance.handle()).filter(|found| Tie::of(model, *found) == Tie::Uses);
    users.all(|found| model.instance(found.source).is_some_and(|user| user == owner || is_about_owner(user)))
}

/// Like [`Model::add_copy`], and the copy joins the lists that describe the original: its layer, template,
/// classifications and documents.
pub(crate) fn add_copy(
    model: &mut Model,
    original: Handle,
    changes: Vec<(&str, Option<OwnedValue>)>,
) -> Result<Handle> {
    Original::new(model, original).add_copy(model, changes)
}

/// An instance with the lists that describe it. An edit that copies one instance for many users keeps this.
pub(crate) struct Original {
    handle: Handle,
    lists: Vec<(Handle, &'static str)>,
}

impl Original {
    pub fn new(model: &Model, handle: Handle) -> Self {
        let original = model.at(handle);
        Self { handle, lists: lists_for(original, descriptions(original)) }
    }

    /// See [`add_copy`].
    pub fn add_copy(&self, model: &mut Model, changes: Vec<(&str, Option<OwnedValue>)>) -> Result<Handle> {
        model.atomically(|model| {
            let copy = model.add_copy(self.handle, changes)?;
            for &(describer, attribute) in &self.lists {
                model.append(describer, attribute, copy)?;
            }
            Ok(copy)
        })
    }
}

/// Those of the descriptions that have a list for such an instance, each with the name of that list.
pub(super) fn lists_for(
    instance: Instance<'_>,
    descriptions: Vec<Instance<'_>>,
) -> Vec<(Handle, &'static str)> {
    let mut lists = Vec::new();
    for description in descriptions {
        let Some(index) = Role::of(description).anchor_list else { continue };
        let attribute = &description.declared()[index];

        // A list that is not one, or that should not have the instance, is against the schema, and stays as it is.
        let is_list = description.at(index).is_some_and(|value| value.as_list().is_some());
        if is_list && instance.entity().is_some_and(|entity| attribute.ty().leaf().admits_entity(entity)) {
            lists.push((description.handle(), attribute.name()));
        }
    }
    lists
}
