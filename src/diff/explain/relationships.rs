//! Relationships are not matched. What is compared is their effect on each subject: its parent, type, groups and so on.

use super::{Explainer, changed, entity_difference, values::title};
use crate::{
    Instance, OwnedValue, Value,
    diff::{
        Difference, NEW, OLD,
        compare::{Finding, Findings, Member},
        hash::mix,
        matching::Matching,
        side::{Item, Role},
    },
    semantics::relationships::{Kind, Relationship},
};

/// The keys under which the report has what is attached to a subject, in its order.
const KEYS: [&str; 9] = [
    "parent",
    "type_object",
    "library",
    "materials",
    "classifications",
    "documents",
    "groups",
    "properties",
    "relationships",
];

/// One thing that a subject is tied to.
#[derive(Clone, Copy)]
pub(super) struct Link<'a> {
    /// The parent, the property set or the like.
    pub target: Item<'a>,
    /// The relationship, unless the subject or the target itself holds the tie.
    pub relationship: Option<Relationship<'a>>,
}

impl<'a> Explainer<'_, 'a> {
    pub(super) fn relationships(&mut self, pair: [Instance<'a>; 2], differences: &mut Vec<Difference>) {
        let all = [OLD, NEW].map(|side| self.links(side, pair[side]));

        for key in KEYS {
            let links = all.each_ref().map(|links| {
                links.iter().filter(|(own, _)| *own == key).map(|(_, link)| *link).collect::<Vec<_>>()
            });
            match key {
                _ if links.iter().all(Vec::is_empty) => {}
                "properties" => self.property_sets(&links, differences),
                "relationships" => self.other_relationships(pair, &links, differences),
                _ => self.ties(key, pair, &links, differences),
            }
        }
    }

    fn links(&self, side: usize, subject: Instance<'a>) -> Vec<(&'static str, Link<'a>)> {
        let content = &self.sides[side].content;
        let mut links = Vec::new();

        for target in content.get(subject, "HasPropertySets").map(Item::flattened).unwrap_or_default() {
            links.push(("properties", Link { target, relationship: None }));
        }
        for attachment in content.attached(subject) {
            let relationship = Relationship::of(attachment);
            let targets =
                relationship.and_then(|found| content.attribute(attachment, found.relating_attribute()));
            let targets = targets.map(Item::flattened).filter(|targets| !targets.is_empty());

            if let (Some(relationship), Some(targets)) = (relationship, targets) {
                for target in targets {
                    // One set, and a set of one set, are the same tie.
                    let target =
                        if target.value.as_instance().is_some() { Item::plain(target.value) } else { target };
                    links.push((
                        key_of(relationship, target),
                        Link { target, relationship: Some(relationship) },
                    ));
                }
            } else {
                let key =
                    if attachment.is_a("IfcMaterialProperties") { "properties" } else { "relationships" };
                links.push((key, Link { target: Item::plain(Value::Ref(attachment)), relationship: None }));
            }
        }
        links
    }

    /// Pairs the links whose targets are equal, and compares their relationships.
    pub(super) fn match_links(
        &mut self,
        links: &[Vec<Link<'a>>; 2],
        differences: &mut Vec<Difference>,
    ) -> Matching {
        let sides = self.sides;
        let mut matching = Matching::new(links[OLD].len(), links[NEW].len());
        matching.by_key(&|side, index| {
            let Link { target, relationship } = links[side][index];
            let own = relationship.map_or(Some(0), |found| sides[side].proof(found.instance))?;
            Some(mix(own, sides[side].proof_of_item(target)?))
        });
        matching.pairs.clear();

        matching.by_key(&|side, index| sides[side].proof_of_item(links[side][index].target));
        matching.by_trial(&mut |old, new| {
            self.comparer.are_equal([links[OLD][old].target, links[NEW][new].target])
        });
        for [old, new] in matching.take_pairs() {
            self.own_attributes([links[OLD][old], links[NEW][new]], differences);
        }
        matching
    }

    /// What a relationship says beside its two ends stands in an entry of its own, and not in each member's.
    pub(super) fn own_attributes(&mut self, links: [Link<'a>; 2], differences: &mut Vec<Difference>) {
        let relationships = links.map(|link| link.relationship);
        let entities = relationships.map(|found| found.map(|found| found.instance.type_name()));

        if relationships[OLD].map(|found| found.kind) != relationships[NEW].map(|found| found.kind) {
            let target = links[NEW].target.value.as_instance().map(title).unwrap_or_default();
            let [old, new] = entities.map(|entity| entity.map(OwnedValue::from));
            let path = vec!["relationships".to_owned(), target];
            return differences.push(Difference { path, old, new, ..Difference::default() });
        }

        let [Some(old), Some(new)] = relationships else { return };
        let pair = [old.instance, new.instance];
        if !self.compared_relationships.insert(pair.map(Instance::handle)) {
            return;
        }

        let targets = [old.relating_attribute().name(), new.relating_attribute().name()];
        let findings =
            self.comparer.complete(|comparer, findings| comparer.all_but(pair, &targets, findings));
        let mut own: Vec<_> = entity_difference(pair).into_iter().collect();
        own.extend(self.worded(&findings, &[], pair));
        if !own.is_empty() {
            self.relationship_changes.push(changed(pair, own));
        }
    }

    fn ties(
        &mut self,
        key: &str,
        pair: [Instance<'a>; 2],
        links: &[Vec<Link<'a>>; 2],
        differences: &mut Vec<Difference>,
    ) {
        let matching = self.match_links(links, differences);
        if matching.is_complete() {
            return;
        }

        // One layer set or the like on each side: say what differs inside it.
        let mut inside = Findings::default();
        if let (&[old], &[new]) = (&matching.left[OLD][..], &matching.left[NEW][..]) {
            let two = [links[OLD][old], links[NEW][new]];
            let mut is_same = false;
            inside = self.comparer.complete(|comparer, findings| {
                is_same = comparer.values(two.map(|link| link.target), findings);
            });
            if is_same {
                self.own_attributes(two, differences);
            }
        }

        let [old, new] = [OLD, NEW].map(|side| self.targets(side, key, &links[side]));
        if old != new || inside.is_empty() {
            let mut difference = Difference { path: vec![key.to_owned()], old, new, ..Difference::default() };
            if difference.old == difference.new {
                let [old_id, new_id] = [OLD, NEW].map(|side| {
                    let target = links[side][*matching.left[side].first()?].target.value.as_instance()?;
                    Some(target.id().to_string())
                });
                difference = Difference {
                    old_id,
                    new_id,
                    note: Some("another of the same name".into()),
                    ..difference
                };
            }
            differences.push(difference);
            inside.found.retain(|finding| !names_a_material(finding));
        }
        differences.extend(self.inside_ties(key, pair, &inside));
    }

    fn inside_ties(&self, key: &str, pair: [Instance<'a>; 2], findings: &Findings<'a>) -> Vec<Difference> {
        let mut differences = self.worded(findings, &[key], pair);

        for (difference, finding) in differences.iter_mut().zip(&findings.found) {
            let part_key = match finding.member {
                Member::Attribute("LayerThickness") => "thickness",
                Member::Attribute("Fraction") => "fraction",
                _ => continue,
            };
            let material = finding.holders[NEW].follow("Material").map(title).unwrap_or_default();
            difference.path = vec!["material_parts".to_owned(), material, part_key.to_owned()];
        }
        differences
    }

    /// The names of all that a subject is tied to under one key.
    fn targets(&self, side: usize, key: &str, links: &[Link<'a>]) -> Option<OwnedValue> {
        let mut names = Vec::new();
        for link in links {
            match link.target.value.as_instance() {
                Some(target) if key == "materials" => names.extend(material_names(target)),
                _ => names.push(self.wording[side].value(link.target)),
            }
        }

        let is_single = matches!(key, "parent" | "type_object" | "library") && names.len() == 1;
        if is_single || names.is_empty() { names.pop() } else { Some(OwnedValue::List(names)) }
    }

    /// Connections, boundaries, styles and all else that has no key of its own.
    fn other_relationships(
        &mut self,
        pair: [Instance<'a>; 2],
        links: &[Vec<Link<'a>>; 2],
        differences: &mut Vec<Difference>,
    ) {
        let mut by_entity: Vec<(&str, [Vec<Link<'a>>; 2])> = Vec::new();
        for side in [NEW, OLD] {
            for &link in &links[side] {
                let instance =
                    link.relationship.map(|found| found.instance).or(link.target.value.as_instance());
                let entity = instance.map_or("", Instance::type_name);
                let index = by_entity.iter().position(|(known, _)| *known == entity).unwrap_or_else(|| {
                    by_entity.push((entity, Default::default()));
                    by_entity.len() - 1
                });
                by_entity[index].1[side].push(link);
            }
        }
        by_entity.sort_by_key(|(entity, _)| *entity);

        for (entity, links) in by_entity {
            if links.iter().flatten().any(|link| link.relationship.is_some()) {
                let first = differences.len();
                self.ties("relationships", pair, &links, differences);
                for difference in &mut differences[first..] {
                    difference.path.insert(1, entity.to_owned());
                }
                continue;
            }

            let attached = [OLD, NEW].map(|side| {
                let attached = links[side].iter().filter_map(|link| link.target.value.as_instance());
                attached.filter(|attachment| !self.comes_with_another(side, *attachment)).collect()
            });
            let findings =
                self.comparer.complete(|comparer, findings| comparer.attached(pair, attached, findings));
            differences.extend(self.worded(&findings, &["relationships"], pair));
        }
    }

    /// Whether a connection leads to an object that was added or removed, whose entry says all.
    fn comes_with_another(&self, side: usize, attachment: Instance<'a>) -> bool {
        let content = &self.sides[side].content;
        let is_object =
            |item: &Item<'a>| item.value.as_instance().is_some_and(|end| content.role(end) == Role::Object);
        content
            .attributes(attachment)
            .any(|(_, item)| is_object(&item) && self.comparer.is_one_sided(side, item))
    }
}

fn key_of(relationship: Relationship<'_>, target: Item<'_>) -> &'static str {
    let entity = target.value.as_instance().map_or("", Instance::type_name);
    match relationship.kind {
        kind if kind.gives_parent() => "parent",
        Kind::Type => "type_object",
        Kind::Declaration => "library",
        Kind::Material => "materials",
        Kind::Classification => "classifications",
        Kind::Document => "documents",
        Kind::Group => "groups",
        Kind::Properties => "properties",
        Kind::ExternalReference if entity == "IfcClassificationReference" => "classifications",
        Kind::ExternalReference if entity == "IfcDocumentReference" => "documents",
        _ => "relationships",
    }
}

/// Whether it says no more than that the list of materials is another.
fn names_a_material(finding: &Finding<'_>) -> bool {
    let is_material = |item: &Item<'_>| {
        let first = item.items().next().unwrap_or(*item);
        first.value.as_instance().is_some_and(|found| found.type_name().starts_with("IfcMaterial"))
    };
    finding.items.iter().flatten().any(is_material)
}

/// The materials of a usage, a set or a list, in their order.
fn material_names(assigned: Instance<'_>) -> Vec<OwnedValue> {
    const SETS: [&str; 2] = ["ForLayerSet", "ForProfileSet"];
    const MEMBERS: [&str; 4] = ["MaterialLayers", "MaterialProfiles", "MaterialConstituents", "Materials"];

    let set = SETS.iter().find_map(|attribute| assigned.follow(attribute)).unwrap_or(assigned);
    let mut members = Vec::new();
    for attribute in MEMBERS {
        members.extend(set.follow_all(attribute));
    }
    if members.is_empty() {
        members.push(set);
    }

    let mut names: Vec<String> =
        members.into_iter().map(|member| title(member.follow("Material").unwrap_or(member))).collect();
    // Constituents are a set, whose order is no difference.
    if set.is_a("IfcMaterialConstituentSet") {
        names.sort_unstable();
    }
    names.into_iter().map(OwnedValue::from).collect()
}
