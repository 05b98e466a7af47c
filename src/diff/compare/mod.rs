//! Compares the content of two instances, value by value, wherever their fingerprints differ.
//!
//! Each pair of instances is compared once, however many use it. The recursion has a bound: what lies deeper, or on a
//! cycle, is postponed and then taken up from the top.

mod findings;
mod lists;

pub(super) use findings::{Finding, Findings, MAX_FINDINGS, Member};

use super::{
    NEW, OLD,
    pairing::Pairing,
    side::{Item, Role, Side, StatedUnit, SubjectKind, extra_items},
};
use crate::{
    Extra, Handle, Instance, Value,
    semantics::attributes::{is_missing, text},
    validate::unit_exponents,
};
use foldhash::{HashMap, HashSet};
use std::{collections::BTreeMap, rc::Rc};

/// How many references are followed by recursion.
const MAX_DEPTH: usize = 24;

/// The attributes that state the unit of the values beside them. Another size is no difference of its own there.
const UNIT_ATTRIBUTES: [&str; 5] = ["Unit", "DefiningUnit", "DefinedUnit", "UnitComponent", "MapUnit"];

pub(super) struct Comparer<'s, 'a> {
    pub sides: &'s [Side<'a>; 2],
    pub pairing: &'s Pairing,
    /// Pairs of parts that a subject answers for, such as a storey's placement. To all others they are equal.
    pub owned: HashSet<[Handle; 2]>,
    known: HashMap<[Handle; 2], Rc<Findings<'a>>>,
    /// The pairs that are being compared, the outermost first.
    open: Vec<[Handle; 2]>,
    equal: Rc<Findings<'a>>,
}

impl<'s, 'a> Comparer<'s, 'a> {
    pub fn new(sides: &'s [Side<'a>; 2], pairing: &'s Pairing) -> Self {
        let (owned, known) = Default::default();
        Self { sides, pairing, owned, known, open: Vec::new(), equal: Rc::default() }
    }

    /// Whether the fingerprints alone show that two instances are equal.
    pub fn is_proven_equal(&self, [old, new]: [Instance<'a>; 2]) -> bool {
        let proof = self.sides[OLD].proof(old);
        proof.is_some() && proof == self.sides[NEW].proof(new)
    }

    /// Runs a comparison, and then all that it has postponed.
    pub fn complete(&mut self, compare: impl FnOnce(&mut Self, &mut Findings<'a>)) -> Findings<'a> {
        let mut findings = Findings::default();
        compare(self, &mut findings);

        let mut seen = HashSet::default();
        while let Some(handles) = findings.postponed.pop().filter(|_| !findings.is_full()) {
            if seen.insert(handles) {
                let pair = [OLD, NEW].map(|side| self.sides[side].content.model.at(handles[side]));
                findings.include(&self.instances(pair));
            }
        }

        if findings.is_empty() {
            self.known.extend(seen.into_iter().map(|handles| (handles, Rc::clone(&self.equal))));
        }
        findings
    }

    pub fn are_equal(&mut self, items: [Item<'a>; 2]) -> bool {
        let mut is_same = false;
        let findings = self.complete(|comparer, findings| is_same = comparer.values(items, findings));
        is_same && findings.is_empty()
    }

    /// Like [`Self::are_equal`], for the content of two instances of one entity, subjects too.
    pub fn have_equal_content(&mut self, pair: [Instance<'a>; 2]) -> bool {
        self.complete(|comparer, findings| findings.include(&comparer.instances(pair))).is_empty()
    }

    fn instances(&mut self, pair: [Instance<'a>; 2]) -> Rc<Findings<'a>> {
        if self.is_proven_equal(pair) {
            return Rc::clone(&self.equal);
        }
        let handles = pair.map(Instance::handle);
        if let Some(known) = self.known.get(&handles) {
            return Rc::clone(known);
        }
        if self.open.len() >= MAX_DEPTH || self.open.contains(&handles) {
            return Rc::new(Findings { found: Vec::new(), postponed: vec![handles] });
        }

        let mut findings = Findings::default();
        self.open.push(handles);
        self.all_but(pair, &[], &mut findings);
        self.open.pop();

        findings.postponed.retain(|other| *other != handles);
        findings.postponed.sort_unstable();
        findings.postponed.dedup();
        if let Some(identifier) = text(pair[NEW], "RepresentationIdentifier") {
            let is_kept = text(pair[OLD], "RepresentationIdentifier") == Some(identifier);
            findings.set_representation(is_kept.then_some(identifier));
        }

        let is_equal = findings.is_empty() && findings.postponed.is_empty();
        let findings = if is_equal { Rc::clone(&self.equal) } else { Rc::new(findings) };
        self.known.insert(handles, Rc::clone(&findings));
        findings
    }

    /// Compares all of two instances' content but some attributes.
    pub fn all_but(&mut self, pair: [Instance<'a>; 2], skipped: &[&str], findings: &mut Findings<'a>) {
        for name in attribute_names(pair).filter(|name| !skipped.contains(name)) {
            self.attribute(pair, name, findings);
        }
        let attached = [OLD, NEW].map(|side| self.sides[side].content.attached(pair[side]).collect());
        self.attached(pair, attached, findings);
        self.extras(pair, findings);
    }

    pub fn attribute(&mut self, holders: [Instance<'a>; 2], name: &'static str, findings: &mut Findings<'a>) {
        let items = [OLD, NEW].map(|side| self.sides[side].content.get(holders[side], name));
        let candidate = Finding::new(holders, Member::Attribute(name), items);

        if UNIT_ATTRIBUTES.contains(&name) {
            let [old, new] =
                [OLD, NEW].map(|side| self.sides[side].content.measures.stated_unit(items[side]));
            let defined = [OLD, NEW].map(|side| {
                self.sides[side].content.measures.units.defined_by(items[side]?.value.as_instance()?)
            });

            // Two definitions of one and the same unit are compared like any other instances.
            let is_other_unit = defined[OLD] != defined[NEW];
            if is_other_unit && old != StatedUnit::Unapplied && new != StatedUnit::Unapplied {
                let exponents = items.map(|item| unit_exponents(item?.value.as_instance()?));
                if old != new || matches!(exponents, [Some(old), Some(new)] if old != new) {
                    findings.push(candidate);
                }
                return;
            }
        }
        self.member(candidate, findings);
    }

    pub fn attached(
        &mut self,
        holders: [Instance<'a>; 2],
        attached: [Vec<Instance<'a>>; 2],
        findings: &mut Findings<'a>,
    ) {
        if attached.iter().any(|attached| !attached.is_empty()) {
            let items = attached
                .map(|all| all.into_iter().map(|one| Item::plain(Value::Ref(one))).collect::<Vec<_>>());
            let mismatches = self.unordered(&items, findings);
            self.add_mismatches(
                &Finding::new(holders, Member::Attached, [None; 2]),
                &items,
                mismatches,
                findings,
            );
        }
    }

    pub fn extras(&mut self, holders: [Instance<'a>; 2], findings: &mut Findings<'a>) {
        for (key, items) in by_key(holders.map(Instance::extra)) {
            self.member(Finding::new(holders, Member::Extra(key), items), findings);
        }
    }

    /// Adds `candidate` if its values differ, or else what differs inside them.
    fn member(&mut self, candidate: Finding<'a>, findings: &mut Findings<'a>) {
        if findings.is_full() {
            return;
        }
        let is_same = match candidate.items {
            [None, None] => true,
            _ if lists::is_compared_by_item(&candidate.items) => {
                return self.list_member(candidate, findings);
            }
            [Some(old), Some(new)] => self.values([old, new], findings),
            _ => false,
        };
        if !is_same {
            findings.push(candidate);
        }
    }

    /// Whether two values are the same, apart from what this adds to `findings` about the instances inside them.
    pub fn values(&mut self, [old, new]: [Item<'a>; 2], findings: &mut Findings<'a>) -> bool {
        use Value::{Binary, Boolean, Dangling, Enum, Integer, List, Markup, Raw, Real, Ref, Text, Unknown};

        if is_missing(old.value) || is_missing(new.value) {
            return is_missing(old.value) && is_missing(new.value);
        }
        if old.label() != new.label() {
            return false;
        }

        match (old.value, new.value) {
            (Real(_) | Integer(_), Real(_) | Integer(_)) => self.numbers([old, new]),
            (Text(a) | Enum(a) | Raw(a) | Binary(a), Text(b) | Enum(b) | Raw(b) | Binary(b)) => a == b,
            (Boolean(a), Boolean(b)) => a == b,
            (Unknown, Unknown) | (Dangling(_), Dangling(_)) => true,
            (Ref(a), Ref(b)) => {
                self.references([a, b], old.site.map(|(_, attribute)| attribute.name()), findings)
            }
            (List(_), List(_)) => self.lists([old, new], findings),
            (Markup(a), Markup(b)) => by_key([a, b]).into_values().all(|items| match items {
                [Some(old), Some(new)] => self.values([old, new], findings),
                _ => false,
            }),
            _ => false,
        }
    }

    fn numbers(&self, [old, new]: [Item<'a>; 2]) -> bool {
        let old_scale = self.sides[OLD].content.measures.scale(&old);
        let new_scale = self.sides[NEW].content.measures.scale(&new);

        match (old.value, new.value) {
            (Value::Integer(a), Value::Integer(b)) if old_scale.is_like(new_scale) => a == b,
            (a, b) => a.as_f64().zip(b.as_f64()).is_some_and(|(a, b)| old_scale.is_equal(a, new_scale, b)),
        }
    }

    fn references(
        &mut self,
        pair: [Instance<'a>; 2],
        attribute: Option<&str>,
        findings: &mut Findings<'a>,
    ) -> bool {
        let numbers = [OLD, NEW].map(|side| self.sides[side].subjects.number(pair[side]));
        if let [Some(old), Some(new)] = numbers {
            return self.subjects([old, new], findings);
        }
        if !pair[OLD].type_name().eq_ignore_ascii_case(pair[NEW].type_name()) {
            return false;
        }
        if self.sides[OLD].content.role(pair[OLD]) == Role::History
            || self.owned.contains(&pair.map(Instance::handle))
        {
            return true;
        }

        // A point is better shown as the value that it is, and another parent placement as the product that it places.
        let inside = self.instances(pair);
        let is_coordinates = |finding: &Rc<Finding<'_>>| {
            finding.holders == pair
                && matches!(finding.member, Member::Attribute("Coordinates" | "DirectionRatios"))
        };
        let is_product = |side: usize| self.sides[side].product_at(pair[side]).is_some();
        let is_other_parent = || attribute == Some("PlacementRelTo") && (is_product(OLD) || is_product(NEW));
        if !inside.is_empty() && (inside.found.iter().all(is_coordinates) || is_other_parent()) {
            return false;
        }
        findings.include(&inside);
        true
    }

    /// References to subjects are the same if those are partners, or copies of one resource.
    fn subjects(&mut self, [old, new]: [usize; 2], findings: &mut Findings<'a>) -> bool {
        if self.pairing.partner(OLD, old) == Some(new) {
            return true;
        }
        let (ours, theirs) = (self.sides[OLD].subject(old), self.sides[NEW].subject(new));
        if ours.kind != SubjectKind::Resource || ours.identity != theirs.identity {
            return false;
        }
        findings.include(&self.instances([ours.instance, theirs.instance]));
        true
    }
}

/// The attributes of the new instance, and then those that only the old one has.
pub(super) fn attribute_names([old, new]: [Instance<'_>; 2]) -> impl Iterator<Item = &'static str> {
    let (old, new) = (old.declared(), new.declared());
    let only_old = if std::ptr::eq(old, new) { &[] } else { old };
    let only_old = only_old.iter().filter(|ours| new.iter().all(|theirs| theirs.name() != ours.name()));
    new.iter().chain(only_old).map(|attribute| attribute.name())
}

/// The old and the new value of each key.
pub(super) fn by_key(extras: [Extra<'_>; 2]) -> BTreeMap<&str, [Option<Item<'_>>; 2]> {
    let mut all: BTreeMap<_, [_; 2]> = BTreeMap::new();
    for side in [OLD, NEW] {
        for (key, item) in extra_items(extras[side]) {
            all.entry(key).or_default()[side] = Some(item);
        }
    }
    all
}
