//! Compares lists and sets, and finds the items that differ.

use super::{Comparer, Finding, Findings, MAX_FINDINGS, Member};
use crate::{
    Instance, Value,
    diff::{
        NEW, OLD,
        hash::{mix, of_entity, of_text},
        matching::Matching,
        side::{Item, SubjectKind, name},
    },
};

/// A list of plain values up to this length is shown whole.
const MAX_SHORT_LIST: usize = 16;

/// The indexes of two items that differ, or of one that has no counterpart.
type Mismatch = [Option<usize>; 2];

/// Whether the values are lists whose differences are better shown item by item. A missing list is an empty one.
pub(super) fn is_compared_by_item(values: &[Option<Item<'_>>; 2]) -> bool {
    let mut has_references = false;
    for item in values.iter().flatten() {
        let Some(list) = item.value.as_list().filter(|_| item.label().is_none()) else { return false };
        has_references |= matches!(list.get(0), Some(Value::Ref(_)));
    }

    let [old, new] =
        values.map(|item| item.and_then(|item| item.value.as_list()).map_or(0, |list| list.len()));
    has_references || (old == new && old > MAX_SHORT_LIST)
}

/// What a layer, a constituent or a profile is made of.
fn material_name(part: Instance<'_>) -> Option<&str> {
    name(part.follow("Material")?)
}

/// Whether two lists of layers or the like have the same materials in another order.
fn are_materials_reordered(lists: [Option<Item<'_>>; 2]) -> bool {
    let [Some(mut old), Some(mut new)] = lists.map(material_names) else { return false };
    let is_in_order = old == new;
    old.sort_unstable();
    new.sort_unstable();
    !is_in_order && old == new
}

fn material_names(list: Option<Item<'_>>) -> Option<Vec<&str>> {
    list?.items().map(|item| material_name(item.value.as_instance()?)).collect()
}

impl<'a> Comparer<'_, 'a> {
    /// Like [`Self::values`], for two lists.
    pub(super) fn lists(&mut self, lists: [Item<'a>; 2], findings: &mut Findings<'a>) -> bool {
        let [old_len, new_len] = lists.map(|list| list.value.as_list().map(|list| list.len()));
        if old_len != new_len {
            return false;
        }
        if lists[OLD].is_unordered() {
            return self.unordered(&lists.map(Item::flattened), findings).is_empty();
        }
        lists[OLD].items().zip(lists[NEW].items()).all(|(old, new)| self.values([old, new], findings))
    }

    /// Adds the items that differ between the lists of `whole`.
    pub(super) fn list_member(&mut self, whole: Finding<'a>, findings: &mut Findings<'a>) {
        let is_unordered = whole.items.iter().flatten().any(Item::is_unordered);
        if !is_unordered && are_materials_reordered(whole.items) {
            // A layer is compared with its counterpart below, and not with the one that took its place.
            findings.push(whole.clone());
        } else if !is_unordered && let Some(in_place) = self.in_order(&whole) {
            // Most items move when one is put in and another taken out, and those two are the better report.
            let has_references = whole.items[OLD].is_some_and(|list| {
                list.items().next().is_some_and(|first| first.value.as_instance().is_some())
            });
            let realigned = (in_place.is_full() && has_references).then(|| self.by_content(&whole));
            return match realigned {
                Some(moved) if moved.is_empty() => findings.push(whole),
                Some(moved) if !moved.is_full() => findings.include(&moved),
                _ => findings.include(&in_place),
            };
        }
        let found = self.by_content(&whole);
        findings.include(&found);
    }

    /// Compares two lists of one length item by item.
    fn in_order(&mut self, whole: &Finding<'a>) -> Option<Findings<'a>> {
        let [old, new] = [whole.items[OLD]?, whole.items[NEW]?];
        if old.value.as_list()?.len() != new.value.as_list()?.len() {
            return None;
        }

        let mut findings = Findings::default();
        for (position, (old, new)) in old.items().zip(new.items()).enumerate() {
            if findings.is_full() {
                break;
            }
            if !self.values([old, new], &mut findings) {
                let items = [Some(old), Some(new)];
                findings.push(Finding { items, position: Some(position), ..whole.clone() });
            }
        }
        Some(findings)
    }

    /// Compares two lists without regard to their order.
    fn by_content(&mut self, whole: &Finding<'a>) -> Findings<'a> {
        let items = whole.items.map(|list| list.map_or_else(Vec::new, Item::flattened));
        let mut findings = Findings::default();
        let mut mismatches = self.unordered(&items, &mut findings);

        // A template that is added to a set has an entry of its own, which names the set.
        if self.sides[NEW].subjects.number(whole.holders[NEW]).is_some()
            && matches!(whole.member, Member::Attribute(_))
        {
            mismatches.retain(|&mismatch| match mismatch {
                [Some(old), None] => !self.is_one_sided(OLD, items[OLD][old]),
                [None, Some(new)] => !self.is_one_sided(NEW, items[NEW][new]),
                _ => true,
            });
        }
        self.add_mismatches(whole, &items, mismatches, &mut findings);
        findings
    }

    /// Whether a value refers to a subject that was removed or added.
    pub fn is_one_sided(&self, side: usize, item: Item<'a>) -> bool {
        let number = item.value.as_instance().and_then(|target| self.sides[side].subjects.number(target));
        number.is_some_and(|number| self.pairing.is_one_sided(side, number))
    }

    pub(super) fn add_mismatches(
        &self,
        whole: &Finding<'a>,
        items: &[Vec<Item<'a>>; 2],
        mismatches: Vec<Mismatch>,
        findings: &mut Findings<'a>,
    ) {
        for mismatch in mismatches.into_iter().take(MAX_FINDINGS + 1) {
            let items = [OLD, NEW].map(|side| mismatch[side].map(|index| items[side][index]));
            findings.push(Finding { items, ..whole.clone() });
        }
    }

    /// Pairs the items that are equal.
    pub fn match_equal(&mut self, items: &[Vec<Item<'a>>; 2], findings: &mut Findings<'a>) -> Matching {
        let sides = self.sides;
        let mut matching = Matching::new(items[OLD].len(), items[NEW].len());
        matching.by_key(&|side, index| sides[side].proof_of_item(items[side][index]));

        // A reference to an object has no tolerance, so its fingerprint has said all.
        let is_object = |side: usize, index: usize| {
            let number =
                items[side][index].value.as_instance().and_then(|target| sides[side].subjects.number(target));
            number.filter(|&number| sides[side].subject(number).kind == SubjectKind::Object)
        };
        matching.by_key(&|side, index| {
            let number = is_object(side, index)?;
            Some(if side == OLD { number } else { self.pairing.partner(NEW, number)? } as u64)
        });

        let mut is_equal = |old: usize, new: usize| {
            let mut inside = Findings::default();
            let is_equal = self.values([items[OLD][old], items[NEW][new]], &mut inside) && inside.is_empty();
            if is_equal {
                findings.include(&inside);
            }
            is_equal
        };
        // The fingerprint of what reaches a cycle proves nothing, but it spares most trials.
        let fingerprint = |side: usize, index: usize| {
            Some(sides[side].fingerprint(items[side][index].value.as_instance()?))
        };
        matching.by_trial_in_groups(&fingerprint, &mut is_equal);
        matching.by_trial(&mut is_equal);
        matching
    }

    /// Compares the items that look like one another, and returns those that differ themselves.
    pub(super) fn unordered(
        &mut self,
        items: &[Vec<Item<'a>>; 2],
        findings: &mut Findings<'a>,
    ) -> Vec<Mismatch> {
        let mut matching = self.match_equal(items, findings);
        if matching.is_complete() {
            return Vec::new();
        }
        matching.pairs.clear();

        let sides = self.sides;
        let likeness = |side: usize, index: usize, by_name: bool| {
            let item = items[side][index];
            let Some(target) = item.value.as_instance() else {
                return Some(of_text(item.label().unwrap_or_default()));
            };
            match sides[side].subjects.number(target).map(|number| sides[side].subject(number)) {
                Some(subject) => (subject.kind == SubjectKind::Resource).then_some(subject.identity),
                None => {
                    let name = name(target).or_else(|| material_name(target)).filter(|_| by_name);
                    Some(mix(of_entity(target), of_text(name.unwrap_or_default())))
                }
            }
        };
        matching.by_balanced_key(&|side, index| likeness(side, index, true));
        matching.by_balanced_key(&|side, index| likeness(side, index, false));

        let mut mismatches = Vec::new();
        for [old, new] in matching.take_pairs() {
            if !findings.is_full() && !self.values([items[OLD][old], items[NEW][new]], findings) {
                mismatches.push([Some(old), Some(new)]);
            }
        }

        let removed = matching.left[OLD].iter().map(|&old| [Some(old), None]);
        let mut one_sided: Vec<Mismatch> =
            removed.chain(matching.left[NEW].iter().map(|&new| [None, Some(new)])).collect();
        one_sided.sort_by_key(|[old, new]| old.or(*new));
        mismatches.extend(one_sided);
        mismatches
    }
}
