//! Recognises the rooted instances of one model in another: by GlobalId, or else by what they say.

use super::{
    content::{BOOKKEEPING, Contents, mix, of_text},
    counterparts::Inventory,
    plan::Planner,
};
use crate::{
    Code, Error, Handle, Instance, Result,
    model::HandleMap,
    semantics::{
        ownership::{Kind, Role},
        relationships::{self, Relationship},
    },
};
use foldhash::HashMap;

/// No real hierarchy is deeper, and the bound ends a circle.
pub(super) const MAX_ANCESTORS: usize = 64;

/// A GlobalId that is not blank.
pub(super) fn identity(instance: Instance<'_>) -> Option<&str> {
    instance.global_id().filter(|global_id| !global_id.trim().is_empty())
}

/// The whole, the container or the host of an object.
pub(super) fn parent(object: Instance<'_>) -> Option<Instance<'_>> {
    relationships::upward_where(object, relationships::Kind::gives_parent)
        .flat_map(Relationship::relating)
        .next()
}

/// Instances, each with a hash by which it is recognised.
pub(super) type Keyed = Vec<(u64, Handle)>;

pub(super) fn keyed(instances: &[Instance<'_>], key: &mut dyn FnMut(Instance<'_>) -> Option<u64>) -> Keyed {
    instances.iter().filter_map(|instance| Some((key(*instance)?, instance.handle()))).collect()
}

/// Pairs the instances with one key in their order, so that a model which repeats a key still matches itself.
pub(super) fn pair_in_order(theirs: &Keyed, ours: &Keyed, pairs: &mut HandleMap) {
    let mut first_free: HashMap<u64, Option<usize>> = HashMap::default();
    let mut next = vec![None; ours.len()];
    for (index, (key, _)) in ours.iter().enumerate().rev() {
        next[index] = first_free.insert(*key, Some(index)).flatten();
    }

    for (key, handle) in theirs {
        if let Some(free) = first_free.get_mut(key)
            && let Some(index) = *free
        {
            pairs.insert(*handle, ours[index].1);
            *free = next[index];
        }
    }
}

impl<'a> Planner<'a> {
    /// The rooted instances of the target with the same GlobalId, or in a merge with none and the same content.
    pub(super) fn find_twins(&mut self, theirs: &Inventory<'a>, ours: &Inventory<'a>) -> Result<HandleMap> {
        let mut twins = HandleMap::dense(&self.part.model);
        let by_identity =
            &mut |found: Instance<'_>| Some(mix(of_text(identity(found)?), found.entity()?.index().into()));
        pair_in_order(&keyed(&theirs.rooted, by_identity), &keyed(&ours.rooted, by_identity), &mut twins);

        if self.rules.merges {
            let anonymous = keyed(&theirs.rooted, &mut |found| likeness(found, &mut self.their_contents));
            if !anonymous.is_empty() {
                let candidates = keyed(&ours.rooted, &mut |found| likeness(found, &mut self.our_contents));
                pair_in_order(&anonymous, &candidates, &mut twins);
            }
        }

        for &object in theirs.rooted.iter().filter(|found| Role::of(**found).is_object()) {
            if twins.get(object.handle()).is_none()
                && let Some(holder) =
                    identity(object).and_then(|global_id| self.target.by_global_id(global_id))
                && let (Some(their_entity), Some(our_entity)) = (object.entity(), holder.entity())
                && their_entity != our_entity
            {
                if self.rules.merges && (object.is(our_entity) || holder.is(their_entity)) {
                    twins.insert(object.handle(), holder.handle());
                } else if !self.rules.merges && self.part.asks_for(object) && !object.is_a("IfcProject") {
                    let message =
                        format!("the target has this GlobalId on {} {}", holder.type_name(), holder.id());
                    return Err(Error::new(Code::UniqueRule, message).about(object, Some("GlobalId")));
                }
            }
        }
        Ok(twins)
    }
}

/// How an object or a template without a GlobalId is recognised: by what it says, its sets and its ancestors.
fn likeness(instance: Instance<'_>, contents: &mut Contents<'_>) -> Option<u64> {
    let role = Role::of(instance);
    if !(role.is_object() || role.kind == Kind::Template) || identity(instance).is_some() {
        return None;
    }

    let mut hash = of_text(instance.type_name());
    for attribute in BOOKKEEPING..instance.declared().len() {
        hash = mix(hash, contents.of_attribute(instance, attribute).unwrap_or_default());
    }
    for set in relationships::relating(instance, relationships::Kind::Properties) {
        hash = hash.wrapping_add(contents.of(set).unwrap_or_default());
    }

    let ancestors = std::iter::successors(parent(instance), |ancestor| parent(*ancestor)).take(MAX_ANCESTORS);
    for ancestor in ancestors.take_while(|ancestor| ancestor.type_name() != "IfcProject") {
        hash = mix(hash, contents.of(ancestor).unwrap_or_default());
    }
    Some(hash)
}
