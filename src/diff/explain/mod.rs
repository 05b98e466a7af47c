//! Turns what differs into entries, in the terms of `ifcxml elements`.

mod children;
mod owned;
mod properties;
mod relationships;
mod tables;
mod units;
mod values;

use super::{
    Change, ChangeKind, Difference, NEW, OLD,
    compare::{Comparer, Findings, MAX_FINDINGS, Member, attribute_names, by_key},
    releases::Input,
    side::{Side, SubjectKind, code, name},
    unit_changes::UnitChanges,
};
use crate::{
    Handle, Instance, Result,
    semantics::{
        attributes::text,
        relationships::{Kind, Relationship},
    },
};
use foldhash::{HashMap, HashSet};
use std::rc::Rc;
use values::Wording;

/// Of more differences than are searched for, so many are shown.
const EXAMPLES: usize = 3;

struct Explainer<'s, 'a> {
    comparer: Comparer<'s, 'a>,
    sides: &'s [Side<'a>; 2],
    wording: [Wording<'s, 'a>; 2],
    unit_changes: &'s UnitChanges,
    /// The entries of relationships whose own attributes differ.
    relationship_changes: Vec<Change>,
    compared_relationships: HashSet<[Handle; 2]>,
    /// What differs between two property sets, which many may share.
    known_sets: HashMap<[Handle; 2], Rc<[Difference]>>,
}

pub(super) fn changes<'a>(
    mut comparer: Comparer<'_, 'a>,
    unit_changes: &UnitChanges,
    inputs: [Input<'a>; 2],
) -> Result<Vec<Change>> {
    let (sides, pairing) = (comparer.sides, comparer.pairing);
    let instances = |numbers: [usize; 2]| [OLD, NEW].map(|side| sides[side].subject(numbers[side]).instance);

    for pair in pairing.pairs().map(instances) {
        if !comparer.is_proven_equal(pair) {
            comparer.owned.extend(owned::parts(pair));
        }
    }
    let mut reordered = HashMap::default();
    if inputs.iter().all(|input| input.orders_nested_objects()) {
        reordered = children::reordered(sides, pairing);
    }

    let mut explainer = Explainer {
        comparer,
        sides,
        wording: sides.each_ref().map(|side| Wording { side }),
        unit_changes,
        relationship_changes: Vec::new(),
        compared_relationships: HashSet::default(),
        known_sets: HashMap::default(),
    };
    let budgets = inputs.map(|input| input.model.budget());
    let mut occurrences = None;

    let mut changes = Vec::new();
    for numbers in pairing.pairs() {
        let pair = instances(numbers);
        let mut differences = Vec::new();

        let is_object = sides[NEW].subject(numbers[NEW]).kind == SubjectKind::Object;
        if is_object && ![OLD, NEW].iter().any(|&side| inputs[side].is_made_up(pair[side])) {
            differences.extend(text_difference("GlobalId", pair.map(|instance| text(instance, "GlobalId"))));
        }
        if !explainer.comparer.is_proven_equal(pair) {
            explainer.subject(pair, &mut differences);
        }
        differences.extend(reordered.remove(&numbers[NEW]));
        if differences.is_empty() {
            continue;
        }

        // One property set can stand in the entries of any number of elements.
        let spent =
            budgets.each_ref().map(|budget| budget.spend(differences.len(), "listing the differences"));
        if let [Err(error), Err(_)] = spent {
            return Err(error);
        }

        let mut change = changed(pair, differences);
        change.paired_by = pairing.method(numbers[OLD]);
        if is_object && change.paired_by.is_some() {
            change.parent_name = parent_name(&sides[NEW], numbers[NEW]);
        }
        if pair[NEW].is_a("IfcTypeObject") {
            let counts = occurrences.get_or_insert_with(|| count_occurrences(&sides[NEW]));
            change.occurrences = Some(counts.get(&pair[NEW].handle()).copied().unwrap_or(0));
        }
        changes.push(change);
    }

    changes.extend(explainer.outside_instances());
    changes.append(&mut explainer.relationship_changes);
    for (side, kind) in [(NEW, ChangeKind::Added), (OLD, ChangeKind::Removed)] {
        changes
            .extend(pairing.one_sided(side).into_iter().map(|number| one_sided(&sides[side], number, kind)));
    }
    Ok(changes)
}

impl<'a> Explainer<'_, 'a> {
    fn subject(&mut self, pair: [Instance<'a>; 2], differences: &mut Vec<Difference>) {
        let own_parts = owned::parts(pair);
        for part in &own_parts {
            self.comparer.owned.remove(part);
        }
        let mut inherited = owned::inherited(self.sides, self.comparer.pairing, pair);
        inherited.retain(|part| self.comparer.owned.insert(*part));

        differences.extend(entity_difference(pair));
        for attribute in attribute_names(pair) {
            let key = match attribute {
                "ObjectPlacement" => "placement",
                "Representation" | "RepresentationMaps" => "shape",
                "HasPropertyTemplates" => "templates",
                "ReferencedSource" => "parent",
                "HasPropertySets" => continue,
                "UnitsInContext" => {
                    self.assigned_units(pair, differences);
                    continue;
                }
                other => other,
            };
            let findings =
                self.comparer.complete(|comparer, findings| comparer.attribute(pair, attribute, findings));
            if findings.is_empty() {
                continue;
            }

            let is_table = attribute == "Rows" && pair.iter().all(|table| table.is_a("IfcTable"));
            let by_cell = if is_table { self.rows(pair) } else { Vec::new() };
            differences.extend(if by_cell.is_empty() {
                self.worded(&findings, &[key], pair)
            } else {
                by_cell
            });
        }
        self.relationships(pair, differences);

        let findings = self.comparer.complete(|comparer, findings| comparer.extras(pair, findings));
        differences.extend(self.worded(&findings, &[], pair));

        for part in &inherited {
            self.comparer.owned.remove(part);
        }
        self.comparer.owned.extend(own_parts);
    }

    /// The findings as differences below `prefix`, which leads to `holders` or, if it names one, to their attribute.
    fn worded(
        &self,
        findings: &Findings<'a>,
        prefix: &[&str],
        holders: [Instance<'a>; 2],
    ) -> Vec<Difference> {
        let shown = if findings.is_full() { EXAMPLES } else { MAX_FINDINGS };
        let mut differences = Vec::new();

        for finding in findings.found.iter().take(shown) {
            let mut difference = self.between(prefix, finding.items);
            let is_inside = finding.holders != holders;
            let path = &mut difference.path;

            path.extend(finding.representation.map(str::to_owned));
            let is_axes = prefix == ["placement"] && finding.holders[NEW].type_name().contains("Placement");
            if is_inside && !is_axes {
                path.push(finding.holders[NEW].type_name().to_owned());
            }
            match finding.member {
                Member::Attribute(attribute) if is_inside || prefix.is_empty() => {
                    path.push(attribute.to_owned())
                }
                Member::Attribute(_) => {}
                Member::Attached => {
                    let attached = finding.items.iter().flatten().find_map(|item| item.value.as_instance());
                    path.extend(attached.map(|attached| attached.type_name().to_owned()));
                }
                Member::Extra(key) => path.extend(["extra".to_owned(), key.to_owned()]),
            }
            if path[..] == ["Enumerators", "IfcPropertyEnumeration", "EnumerationValues"] {
                *path = vec!["values".to_owned()];
            }
            path.extend(finding.position.map(|position| (position + 1).to_string()));

            if is_inside {
                difference.old_id = Some(finding.holders[OLD].id().to_string());
                difference.new_id = Some(finding.holders[NEW].id().to_string());
            }
            differences.push(difference);
        }

        if let Some(last) = differences.last_mut().filter(|_| findings.is_full()) {
            last.note = Some(format!("{EXAMPLES} of more than {MAX_FINDINGS} differences are shown"));
        }
        differences
    }

    /// What the files hold outside their header and instances.
    fn outside_instances(&mut self) -> Option<Change> {
        let mut differences = Vec::new();
        for (key, items) in by_key(self.sides.each_ref().map(|side| side.content.model.extra())) {
            if !matches!(items, [Some(old), Some(new)] if self.comparer.are_equal([old, new])) {
                differences.push(self.between(&["extra", key], items));
            }
        }
        (!differences.is_empty()).then(|| Change { differences, ..Change::new(ChangeKind::Changed, "file") })
    }
}

fn text_difference(key: &str, [old, new]: [Option<&str>; 2]) -> Option<Difference> {
    (old != new).then(|| Difference {
        path: vec![key.to_owned()],
        old: old.map(Into::into),
        new: new.map(Into::into),
        ..Difference::default()
    })
}

fn entity_difference(pair: [Instance<'_>; 2]) -> Option<Difference> {
    let is_same = pair[OLD].type_name().eq_ignore_ascii_case(pair[NEW].type_name());
    text_difference("type", pair.map(|instance| Some(instance.type_name()))).filter(|_| !is_same)
}

fn entry(kind: ChangeKind, instance: Instance<'_>) -> Change {
    let has_code = instance.type_name().starts_with("IfcClassification")
        || instance.type_name().starts_with("IfcDocument");
    Change {
        global_id: instance.global_id().map(str::to_owned),
        name: name(instance).map(str::to_owned),
        code: code(instance).filter(|_| has_code).map(str::to_owned),
        ..Change::new(kind, instance.type_name())
    }
}

fn changed([old, new]: [Instance<'_>; 2], differences: Vec<Difference>) -> Change {
    let [old_id, new_id] = [old, new].map(|instance| Some(instance.id().to_string()));
    Change { old_id, new_id, differences, ..entry(ChangeKind::Changed, new) }
}

fn one_sided(side: &Side<'_>, number: usize, kind: ChangeKind) -> Change {
    let instance = side.subject(number).instance;
    let mut change = entry(kind, instance);

    let id = if kind == ChangeKind::Added { &mut change.new_id } else { &mut change.old_id };
    *id = Some(instance.id().to_string());
    change.parent_name = parent_name(side, number);
    change
}

fn parent_name(side: &Side<'_>, number: usize) -> Option<String> {
    side.parent(number).map(|parent| values::title(side.subject(parent).instance))
}

fn count_occurrences(side: &Side<'_>) -> HashMap<Handle, usize> {
    let mut counts = HashMap::default();
    for subject in &side.subjects.all {
        for relationship in side.content.attached(subject.instance).filter_map(Relationship::of) {
            if let Some(type_object) =
                relationship.relating().next().filter(|_| relationship.kind == Kind::Type)
            {
                *counts.entry(type_object.handle()).or_default() += 1;
            }
        }
    }
    counts
}
