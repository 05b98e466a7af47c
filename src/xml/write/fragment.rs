//! One instance as the root element, with all that it refers to inside.

use super::{
    Plan, Writer,
    document::namespace_of,
    ids::Ids,
    instances::Opening,
    inverses::{Inverses, is_carried},
    nested::{Nest, may_nest},
};
use crate::{
    Error, Handle, Instance, Result, WriteOptions,
    codec::nesting::Outline,
    model::Warnings,
    schema::{Entity, XmlForm},
};
use foldhash::HashSet;
use std::{
    collections::VecDeque,
    io::{self, Write},
};

/// Writes `members`, of which `root` is the first.
pub(crate) fn write_fragment(
    root: Instance<'_>,
    members: Vec<Handle>,
    options: &WriteOptions,
    out: &mut dyn Write,
    warnings: &mut Warnings,
) -> Result<()> {
    let model = root.model();
    let namespace = namespace_of(model, options, warnings)?;
    let instances = members.iter().map(|&handle| model.at(handle));
    let ids = Ids::new(model, instances.clone(), warnings);
    let plan = Plan { is_fragment: true, ..Plan::new(model, ids, Inverses::new(model, instances)) };

    // A rehearsal tells whether the root can hold everything, and which instances need their ids.
    let mut nowhere = io::sink();
    let mut rehearsal = fragment_writer(&plan, &members, HashSet::default(), &mut nowhere);
    rehearsal.root_element(namespace);
    let is_whole = rehearsal.next_top_level().is_none() && may_nest(root);
    if !is_whole {
        rehearsal = fragment_writer(&plan, &members, HashSet::default(), &mut nowhere);
        rehearsal.nested_document(namespace);
    }
    let referred = rehearsal.nest.and_then(|nest| nest.referred).unwrap_or_default();

    let mut writer = fragment_writer(&plan, &members, referred, out);
    if is_whole {
        writer.root_element(namespace);
    } else {
        writer.nested_document(namespace);
    }
    writer.finish(warnings)
}

pub(crate) fn fragment_to_string(root: Instance<'_>) -> Result<String> {
    members_to_string(root, members(root))
}

/// Like [`fragment_to_string`], but with the rest of the root's model too.
pub(crate) fn model_to_string(root: Instance<'_>) -> Result<String> {
    let rest = left_out_of_fragment(root).map(Instance::handle);
    members_to_string(root, members(root).into_iter().chain(rest).collect())
}

/// The instances of the root's model that its fragment does not hold.
pub(crate) fn left_out_of_fragment(root: Instance<'_>) -> impl Iterator<Item = Instance<'_>> {
    let members: HashSet<_> = members(root).into_iter().collect();
    root.model().instances().filter(move |other| !members.contains(&other.handle()))
}

/// Since it cannot return warnings, it fails where a character would be replaced.
fn members_to_string(root: Instance<'_>, members: Vec<Handle>) -> Result<String> {
    let (mut bytes, mut warnings) = (Vec::new(), Warnings::default());
    write_fragment(root, members, &WriteOptions::new(), &mut bytes, &mut warnings)?;
    Error::refuse_losses(&warnings.finish())?;
    Ok(String::from_utf8(bytes).map_err(io::Error::other)?)
}

fn fragment_writer<'a>(
    plan: &'a Plan<'a>,
    members: &[Handle],
    referred: HashSet<Handle>,
    sink: &'a mut dyn Write,
) -> Writer<'a> {
    let mut nest = Nest::new(Outline::of(plan.model, members.to_vec()), sink);
    nest.referred = Some(referred);
    Writer { nest: Some(nest), ..Writer::new(plan, Vec::new(), 0) }
}

impl Writer<'_> {
    fn root_element(&mut self, namespace: &str) {
        if let Some(root) = self.next_top_level() {
            self.instance(root, Opening::Root(namespace));
            self.push("\n");
        }
    }
}

/// The root, then all that it refers to and all that the XSD's inverses hold, to any depth.
///
/// A relationship that only an inverse leads to does not bring its other owners along: a wall's fragment has
/// the wall's type, but not every wall of that type.
pub(crate) fn members(root: Instance<'_>) -> Vec<Handle> {
    let model = root.model();
    let mut members = Vec::new();
    let (mut seen, mut seen_as_target) = (HashSet::default(), HashSet::default());
    let mut queue = VecDeque::from([(root, true)]);
    while let Some((instance, is_target)) = queue.pop_front() {
        let is_new = seen.insert(instance.handle());
        let is_new_target = is_target && seen_as_target.insert(instance.handle());
        if is_new {
            members.push(instance.handle());
            queue.extend(held_by(instance).map(|source| (source, false)));
        } else if !is_new_target {
            continue;
        }

        let declared = instance.declared().iter().zip(instance.slots());
        let followed = declared.filter(|(attribute, _)| is_target || !is_carried(instance, attribute));
        for cell in followed.map(|(_, &cell)| cell).chain(instance.extra_cell()) {
            model.store.visit(cell, &mut |leaf| {
                queue.extend(leaf.as_handle().map(|target| (model.at(target), true)))
            });
        }
    }
    members
}

/// The instances that have an attribute which the XSD carries through an inverse of `owner`.
fn held_by(owner: Instance<'_>) -> impl Iterator<Item = Instance<'_>> {
    let inverses = owner.entity().into_iter().flat_map(Entity::xml_inverses);
    inverses
        .filter(|inverse| inverse.source_attribute().xml_form() == XmlForm::Absent)
        .flat_map(move |inverse| owner.inverse_of(inverse))
}
