//! Finds the instances that only removed or replaced ones used.

use crate::{Handle, Instance, Model, semantics::ownership};
use std::collections::BTreeSet;

/// The `doomed` instances, those `replaced` that nothing else uses, and all that only these use or describe.
pub(super) fn find(model: &Model, mut doomed: Vec<Handle>, replaced: Vec<Handle>) -> BTreeSet<Handle> {
    // An oriented edge has no meaning without its edge, and may stand in a representation by itself.
    let users = doomed.iter().filter_map(|&edge| model.instance(edge)).flat_map(Instance::referrers);
    let wrappers: Vec<_> = users.filter(|user| user.is_a("IfcOrientedEdge")).map(Instance::handle).collect();
    doomed.extend(wrappers);

    let is_part_of_shape =
        |instance: Instance<'_>| !instance.is_a("IfcRoot") && !instance.is_a("IfcRepresentationContext");
    ownership::left_unused(model, doomed, replaced, &is_part_of_shape)
}
