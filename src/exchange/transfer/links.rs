//! Compares the relationships of an object that both models have, and keeps copied ones from breaking the target.
//!
//! A *link* is what a relationship says of one of its members: that it has this type, lies in that storey, or bounds
//! a space. The target has the link if any of its relationships says the same.

use super::{
    content::{BOOKKEEPING, mix},
    counterparts::{Inventory, only_relationship, single_ends},
    places::is_place,
    plan::Planner,
    positions::Side,
    report::{disagreement, label},
    twins::{MAX_ANCESTORS, parent},
};
use crate::{
    Handle, Instance, Value,
    semantics::{
        ownership::{Kind, Role},
        relationships::{self, Kind as Meaning, Relationship},
    },
};
use foldhash::{HashMap, HashSet};

/// The attributes that every relationship starts with: the bookkeeping, its name and its description.
const HEAD: usize = BOOKKEEPING + 2;

#[derive(Default)]
pub(super) struct Links<'a> {
    /// The links that the target lacks and could have: each relationship and member.
    missing: Vec<(Instance<'a>, Instance<'a>)>,
    /// Their relationships with an end that the target allows no further one, each with that end.
    blocked: Vec<(Instance<'a>, Instance<'a>)>,
    /// For each of those, whether the target lacks a link that it would give.
    is_missed: HashMap<Handle, bool>,
}

impl Links<'_> {
    pub fn is_blocked(&self, relationship: Instance<'_>) -> bool {
        self.is_missed.contains_key(&relationship.handle())
    }
}

/// The attribute that lists the members of a relationship or a layer.
#[inline]
pub(super) fn member_list(instance: Instance<'_>) -> Option<usize> {
    let role = Role::of(instance);
    if !role.is_between_peers() {
        return role.anchor_list;
    }
    (HEAD..instance.declared().len()).find(|&attribute| {
        matches!(instance.at(attribute), Some(Value::List(_))) && instance.targets(attribute).next().is_some()
    })
}

/// The attribute with the members of a relationship. Between two equal peers, the first counts as the member.
fn member_attribute(relationship: Instance<'_>) -> Option<usize> {
    if let Some(known) = Relationship::of(relationship) {
        return Some(known.related_attribute().index());
    }
    let first_object = || single_ends(relationship).find(|(_, end)| Role::of(*end).is_object());
    Role::of(relationship).anchor.or_else(|| member_list(relationship)).or_else(|| Some(first_object()?.0))
}

/// The relationships that have an instance as a member, in the model's order, each with that attribute. Those that
/// give it sets are left out.
fn memberships(member: Instance<'_>) -> Vec<(Instance<'_>, usize)> {
    let model = member.model();
    let mut all = Vec::new();

    for found in model.uses_of(member.handle()) {
        let Some(attribute) = found.attribute() else { continue };
        let relationship = model.at(found.source);
        if Role::of(relationship).kind == Kind::Relationship
            && member_attribute(relationship) == Some(attribute)
            && meaning(relationship) != Some(Meaning::Properties)
        {
            all.push((relationship, attribute));
        }
    }
    all
}

fn meaning(relationship: Instance<'_>) -> Option<Meaning> {
    Relationship::of(relationship).map(|found| found.kind)
}

/// What a relationship ties its members to.
fn other_end(relationship: Instance<'_>) -> Option<Instance<'_>> {
    let members = member_attribute(relationship);
    single_ends(relationship).find(|(attribute, _)| Some(*attribute) != members).map(|(_, end)| end)
}

fn link_in_words(relationship: Instance<'_>) -> String {
    match (meaning(relationship), other_end(relationship)) {
        (Some(Meaning::Properties), Some(set)) => label(set),
        (_, Some(end)) => format!("{} to {}", relationship.type_name(), label(end)),
        (_, None) => relationship.type_name().into(),
    }
}

impl<'a> Planner<'a> {
    /// Excludes the relationships that would be one too many for an end, as a second opening is for a door.
    pub(super) fn block_relationships(&mut self, theirs: &Inventory<'a>) {
        for &relationship in &theirs.rooted {
            if Role::of(relationship).kind != Kind::Relationship || self.counterpart(relationship).is_some() {
                continue;
            }
            let is_full = |(attribute, end): &(usize, Instance<'_>)| {
                self.counterpart(*end)
                    .is_some_and(|ours| only_relationship(ours, relationship, *attribute).is_some())
            };
            if let Some((_, end)) = single_ends(relationship).find(is_full)
                && self.plan.excluded.insert(relationship.handle())
            {
                self.links.blocked.push((relationship, end));
                self.links.is_missed.insert(relationship.handle(), false);
            }
        }
    }

    pub(super) fn compare_links(&mut self, theirs: Instance<'a>, ours: Instance<'a>) {
        let mut their_links = memberships(theirs);
        if !self.part.asks_for(theirs) {
            their_links.retain(|(relationship, _)| self.waits_for_a_copy(*relationship));
        }
        if their_links.is_empty() {
            return;
        }

        let our_links = memberships(ours);
        let mut by_signature = None;
        for (relationship, attribute) in their_links {
            let counterpart = self.counterpart(relationship);
            let is_ours = |found: Instance<'_>| {
                our_links.binary_search_by_key(&found.handle(), |(known, _)| known.handle()).is_ok()
            };
            if let Some(known) = counterpart.filter(|found| is_ours(*found)) {
                // A connection or a space boundary says more than what its ends are.
                let has_details = Role::of(known).is_between_peers() && member_list(known).is_none();
                if has_details
                    && self.signature(Side::Theirs, relationship) != self.signature(Side::Ours, known)
                {
                    self.report.conflict(
                        theirs,
                        None,
                        &disagreement(&link_in_words(relationship), None, None),
                    );
                }
                continue;
            }

            let by_signature: &HashMap<_, _> = by_signature.get_or_insert_with(|| {
                our_links.iter().map(|&(known, _)| (self.signature(Side::Ours, known), known)).collect()
            });
            match by_signature.get(&self.signature(Side::Theirs, relationship)) {
                // A copy may refer to it, as a space boundary does to its opposite.
                Some(&known) if member_list(relationship).is_none() => self.pair(relationship, known),
                Some(_) => {}
                None if member_list(relationship).is_none() && counterpart.is_some() => {}
                None => self.compare_new_link(relationship, attribute, [theirs, ours]),
            }
        }
    }

    /// A hash of what a relationship says of each member. An object stands in it as the target's, so `None` is for
    /// one of theirs with an end that the target lacks.
    fn signature(&mut self, side: Side, relationship: Instance<'a>) -> Option<u64> {
        let members = member_attribute(relationship);
        let mut hash = u64::from(relationship.entity()?.index());

        for attribute in (HEAD..relationship.declared().len()).filter(|attribute| Some(*attribute) != members)
        {
            let end = relationship.at(attribute).and_then(Value::as_instance);
            let word = match (end.map(|end| (end, Role::of(end).kind)), side) {
                (Some((_, Kind::Relationship)), _) => 0,
                (Some((end, Kind::Object | Kind::Type | Kind::Template)), Side::Theirs) => {
                    self.counterpart(end)?.handle().index() as u64
                }
                (Some((end, Kind::Object | Kind::Type | Kind::Template)), Side::Ours) => {
                    end.handle().index() as u64
                }
                (_, Side::Theirs) => {
                    self.their_contents.of_attribute(relationship, attribute).unwrap_or_default()
                }
                (_, Side::Ours) => {
                    self.our_contents.of_attribute(relationship, attribute).unwrap_or_default()
                }
            };
            hash = mix(hash, word);
        }
        Some(hash)
    }

    fn compare_new_link(
        &mut self,
        relationship: Instance<'a>,
        attribute: usize,
        [theirs, ours]: [Instance<'a>; 2],
    ) {
        let meaning = meaning(relationship);
        let their_end = other_end(relationship);
        let gives_parent = meaning.is_some_and(Meaning::gives_parent);

        if let Some(rival) =
            rival(relationship, attribute, [theirs, ours]).filter(|_| !self.links.is_blocked(relationship))
        {
            // A building that lies in the project still does so if the target has a site in between.
            let our_end = their_end.and_then(|end| self.counterpart(end));
            if gives_parent && is_place(ours) && our_end.is_some_and(|end| lies_in(ours, end)) {
                return;
            }
            let what = match meaning {
                Some(Meaning::Type) => "its type",
                Some(Meaning::Material) => "its material",
                _ if gives_parent => "its parent",
                _ => relationship.type_name(),
            };
            let clause = disagreement(what, other_end(rival).map(label), their_end.map(label));
            self.report.conflict(theirs, None, &clause);
        } else if gives_parent && their_end.is_some_and(|end| self.would_lie_in(end, ours)) {
            self.report.conflict(theirs, None, "its parent in the source is a part of it in the target");
        } else {
            self.offer_link(relationship, theirs);
        }
    }

    /// Whether one of their objects is going to be the target's `whole`, or to lie in it.
    fn would_lie_in(&self, theirs: Instance<'a>, whole: Instance<'a>) -> bool {
        let mut chain = std::iter::successors(Some(theirs), |object| parent(*object)).take(MAX_ANCESTORS);
        chain
            .find_map(|object| self.counterpart(object))
            .is_some_and(|ours| ours == whole || lies_in(ours, whole))
    }

    /// Notes a link that the target lacks. Whether it is made is settled once the copies are known.
    pub(super) fn offer_link(&mut self, relationship: Instance<'a>, member: Instance<'a>) {
        if let Some(is_missed) = self.links.is_missed.get_mut(&relationship.handle()) {
            *is_missed = true;
            return;
        }
        if self.rules.merges && !self.waits_for_a_copy(relationship) {
            self.plan.starts.push(relationship.handle());
        }
        self.links.missing.push((relationship, member));
    }

    /// Whether it joins peers of which the target lacks one. It then comes with that one, or not at all.
    fn waits_for_a_copy(&self, relationship: Instance<'_>) -> bool {
        Role::of(relationship).is_between_peers()
            && single_ends(relationship)
                .any(|(_, end)| Role::of(end).is_object() && self.counterpart(end).is_none())
    }

    pub(super) fn settle_links(&mut self) {
        // An import too has to give a copy the relationships that the schema requires of it.
        let mut required = HashSet::default();
        for &(relationship, _) in &self.links.missing {
            if !self.rules.merges
                && !self.plan.is_copy(relationship.handle())
                && self.is_required(relationship)
            {
                required.insert(relationship.handle());
                self.plan.starts.push(relationship.handle());
            }
        }
        if !required.is_empty() {
            self.plan.find_copies(&self.part.model);
        }

        for (relationship, member) in std::mem::take(&mut self.links.missing) {
            let handle = relationship.handle();
            let comes_anyway = required.contains(&handle)
                || Role::of(relationship).is_between_peers() && self.plan.is_copy(handle);

            if comes_anyway
                || !self.waits_for_a_copy(relationship)
                    && self.may_gain(member, &|| link_in_words(relationship))
            {
                self.plan.links.insert((handle, member.handle()));
            }
        }

        for (relationship, end) in std::mem::take(&mut self.links.blocked) {
            let mut has_copy = false;
            relationship.visit_cells(|attribute, cell| {
                let is_end = attribute.is_some_and(|attribute| attribute.index() >= HEAD);
                has_copy |= is_end && cell.as_handle().is_some_and(|end| self.plan.is_copy(end));
            });
            if has_copy || self.links.is_missed[&relationship.handle()] {
                let clause = format!(
                    "the target gives it another {}, and it may have only one",
                    relationship.type_name()
                );
                self.report.conflict(end, None, &clause);
            }
        }
    }

    fn is_required(&self, relationship: Instance<'_>) -> bool {
        single_ends(relationship).any(|(attribute, end)| {
            let inverses = end
                .entity()
                .filter(|_| self.plan.is_copy(end.handle()))
                .map_or(&[][..], |entity| entity.inverses());
            inverses.iter().any(|inverse| {
                inverse.min() > 0
                    && relationship.is(inverse.source())
                    && inverse.source_attribute().index() == attribute
            })
        })
    }
}

/// The relationship of the target's object that leaves no room for one of theirs.
fn rival<'a>(
    relationship: Instance<'_>,
    attribute: usize,
    [theirs, ours]: [Instance<'a>; 2],
) -> Option<Instance<'a>> {
    let first_of = |object, wanted| {
        relationships::upward_where(object, |kind| kind == wanted).next().map(|found| found.instance)
    };

    only_relationship(ours, relationship, attribute).or_else(|| match meaning(relationship)? {
        kind @ (Meaning::Type | Meaning::Material) => first_of(ours, kind),
        // Some programs give a part both a whole and a storey, but one in place of the other is another parent.
        Meaning::Aggregation if first_of(theirs, Meaning::Containment).is_none() => {
            first_of(ours, Meaning::Containment)
        }
        Meaning::Containment if first_of(theirs, Meaning::Aggregation).is_none() => {
            first_of(ours, Meaning::Aggregation)
        }
        _ => None,
    })
}

fn lies_in(object: Instance<'_>, whole: Instance<'_>) -> bool {
    std::iter::successors(parent(object), |ancestor| parent(*ancestor))
        .take(MAX_ANCESTORS)
        .any(|found| found == whole)
}
