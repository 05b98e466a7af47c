//! Properties and quantities, by the name of their set and their own.

use super::{Explainer, entity_difference, relationships::Link};
use crate::{
    Instance, OwnedValue,
    diff::{
        Difference, NEW, OLD,
        compare::{Findings, attribute_names},
        hash::of_text,
        matching::Matching,
        side::{Item, Side},
    },
    elements::{is_quantity_set, member_attribute, member_name},
    semantics::{
        attributes::text,
        relationships::{Kind, Relationship},
    },
};
use std::rc::Rc;

/// Complex properties are followed by name to this depth. Below it they are compared like any other instance.
const MAX_DEPTH: usize = 4;

/// The attributes that hold a property's value, with what `ifcxml elements` calls each inside it.
const VALUES: [(&str, Option<&str>); 16] = [
    ("NominalValue", None),
    ("EnumerationValues", None),
    ("ListValues", None),
    ("PropertyReference", None),
    ("LengthValue", None),
    ("AreaValue", None),
    ("VolumeValue", None),
    ("WeightValue", None),
    ("TimeValue", None),
    ("CountValue", None),
    ("NumberValue", None),
    ("LowerBoundValue", Some("lower")),
    ("UpperBoundValue", Some("upper")),
    ("SetPointValue", Some("set_point")),
    ("DefiningValues", Some("defining")),
    ("DefinedValues", Some("defined")),
];

impl<'a> Explainer<'_, 'a> {
    pub(super) fn property_sets(&mut self, links: &[Vec<Link<'a>>; 2], differences: &mut Vec<Difference>) {
        let mut matching = self.match_links(links, differences);
        let set = |side: usize, index: usize| links[side][index].target.value.as_instance();

        let sides = self.sides;
        matching.by_key(&|side, index| {
            set(side, index).map(|set| of_text(&set_path(&sides[side], set).join(".")))
        });
        // What is left and has the same members is a set with a new name.
        matching.by_key(&|side, index| {
            let set = set(side, index)?;
            sides[side].proof_of_item(sides[side].content.get(set, member_attribute(set)?)?)
        });

        for [old, new] in matching.take_pairs() {
            let two = [links[OLD][old], links[NEW][new]];
            self.own_attributes(two, differences);
            if let (Some(old), Some(new)) = (set(OLD, old), set(NEW, new)) {
                differences.extend_from_slice(&self.set([old, new]));
            }
        }
        for side in [OLD, NEW] {
            for &index in &matching.left[side] {
                let target = links[side][index].target;
                let path = set(side, index).map_or(["properties", ""], |set| set_path(&sides[side], set));
                self.one_sided_set(side, target, &path, differences);
            }
        }
    }

    fn set(&mut self, pair: [Instance<'a>; 2]) -> Rc<[Difference]> {
        let handles = pair.map(Instance::handle);
        if self.comparer.owned.contains(&handles) {
            return Rc::default();
        }
        if let Some(known) = self.known_sets.get(&handles) {
            return Rc::clone(known);
        }

        let mut differences = Vec::new();
        let [old_path, new_path] = [OLD, NEW].map(|side| set_path(&self.sides[side], pair[side]));
        self.holder(pair, if old_path == new_path { &new_path } else { &new_path[..1] }, &mut differences);
        Rc::clone(self.known_sets.entry(handles).or_insert(differences.into()))
    }

    /// Compares two sets, properties or quantities, to which `path` leads.
    fn holder(&mut self, pair: [Instance<'a>; 2], path: &[&'a str], differences: &mut Vec<Difference>) {
        let members = pair.map(|holder| member_attribute(holder).filter(|_| path.len() < 2 + MAX_DEPTH));
        let has_members = members.iter().any(Option::is_some);

        // What a set says of itself must not look like one of its members.
        let mut own_path = path.to_vec();
        own_path.extend(has_members.then(|| pair[NEW].type_name()));
        if let Some(mut entity) = entity_difference(pair) {
            entity.path = path.iter().chain(&["type"]).map(|&step| step.to_owned()).collect();
            differences.push(entity);
        }

        for attribute in attribute_names(pair).filter(|name| !members.contains(&Some(name))) {
            let findings =
                self.comparer.complete(|comparer, findings| comparer.attribute(pair, attribute, findings));
            if findings.is_empty() {
                continue;
            }
            let mut path = own_path.clone();
            match VALUES.iter().find(|(name, _)| *name == attribute) {
                Some((_, key)) => path.extend(key),
                None => path.push(attribute),
            }
            differences.extend(self.worded(&findings, &path, pair));
        }

        let attached = [OLD, NEW].map(|side| self.sides[side].content.attached(pair[side]).collect());
        let findings: Findings<'a> = self.comparer.complete(|comparer, findings| {
            comparer.attached(pair, attached, findings);
            comparer.extras(pair, findings);
        });
        differences.extend(self.worded(&findings, path, pair));

        if has_members {
            let items = [OLD, NEW].map(|side| self.members(side, pair[side], members[side]));
            self.member_lists(&items, path, differences);
        }
    }

    fn members(&self, side: usize, holder: Instance<'a>, attribute: Option<&str>) -> Vec<Item<'a>> {
        let members = attribute.and_then(|attribute| self.sides[side].content.get(holder, attribute));
        members.map(Item::flattened).unwrap_or_default()
    }

    fn member_lists(
        &mut self,
        items: &[Vec<Item<'a>>; 2],
        path: &[&'a str],
        differences: &mut Vec<Difference>,
    ) {
        let sides = self.sides;
        let member = |side: usize, index: usize| items[side][index].value.as_instance();
        let name = |side: usize, index: usize| member(side, index).map(member_name);

        let mut matching = Matching::new(items[OLD].len(), items[NEW].len());
        matching.by_key(&|side, index| sides[side].proof_of_item(items[side][index]));
        matching.by_trial(&mut |old, new| {
            name(OLD, old) == name(NEW, new) && self.comparer.are_equal([items[OLD][old], items[NEW][new]])
        });
        matching.pairs.clear();

        // A subject that stands where a property belongs is compared as a reference, and so is left over.
        matching.by_key(&|side, index| {
            let member =
                member(side, index).filter(|member| sides[side].subjects.number(*member).is_none())?;
            Some(of_text(member_name(member)))
        });
        for [old, new] in matching.take_pairs() {
            if let (Some(old), Some(new)) = (member(OLD, old), member(NEW, new)) {
                self.holder([old, new], &[path, &[member_name(new)]].concat(), differences);
            }
        }
        for side in [OLD, NEW] {
            for &index in &matching.left[side] {
                self.one_sided_member(side, items[side][index], path, differences);
            }
        }
    }

    fn one_sided_set(
        &self,
        side: usize,
        target: Item<'a>,
        path: &[&'a str],
        differences: &mut Vec<Difference>,
    ) {
        let set = target.value.as_instance();
        let members = set.map(|set| self.members(side, set, member_attribute(set))).unwrap_or_default();
        for &member in &members {
            self.one_sided_member(side, member, path, differences);
        }
        if members.is_empty() {
            differences.push(self.only_on(side, path, target));
        }
    }

    fn one_sided_member(
        &self,
        side: usize,
        member: Item<'a>,
        path: &[&'a str],
        differences: &mut Vec<Difference>,
    ) {
        let Some(property) = member.value.as_instance() else {
            return differences.push(self.only_on(side, path, member));
        };
        let path = [path, &[member_name(property)]].concat();

        let known = differences.len();
        for (attribute, key) in VALUES {
            if let Some(value) = self.sides[side].content.get(property, attribute) {
                differences.push(self.only_on(side, &[&path, key.as_slice()].concat(), value));
            }
        }
        if differences.len() == known {
            // It has no value, and its entity shows which side has it.
            let mut difference = self.only_on(side, &path, member);
            let value = if side == OLD { &mut difference.old } else { &mut difference.new };
            *value = Some(OwnedValue::from(property.type_name()));
            differences.push(difference);
        }
    }
}

/// A set without a name goes by its template's, or else by its entity, as a predefined set always does.
fn set_path<'a>(side: &Side<'a>, set: Instance<'a>) -> [&'a str; 2] {
    let of_template = || {
        let mut relationships = side.content.attached(set).filter_map(Relationship::of);
        text(relationships.find(|found| found.kind == Kind::Template)?.relating().next()?, "Name")
    };
    let name = member_attribute(set).and_then(|_| text(set, "Name").or_else(of_template));
    [if is_quantity_set(set) { "quantities" } else { "properties" }, name.unwrap_or(set.type_name())]
}
