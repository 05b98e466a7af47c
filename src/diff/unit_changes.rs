//! What a change of an assigned unit means: were the values converted, or did they keep their numbers?
//!
//! If they were converted, nothing has changed. If they kept their numbers, every one of them has, and the report
//! says so once, for the unit.

use super::{
    hash::mix,
    side::{Content, Item, Scale},
};
use crate::{
    Value,
    semantics::units::{LENGTH, kind_of_unit},
};
use std::collections::{BTreeMap, BTreeSet};

/// How many different numbers of one kind are looked at.
const SAMPLE_SIZE: usize = 256;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Fate {
    Converted,
    /// The values kept their numbers.
    Unconverted,
    /// No value has a unit of this kind, zeros aside.
    Unused,
}

/// The fate of the values of each kind whose assigned units differ in size.
pub(super) struct UnitChanges(BTreeMap<String, Fate>);

impl UnitChanges {
    pub fn find(contents: [&Content<'_>; 2]) -> Self {
        let sizes = contents.map(assigned_sizes);
        let kinds: BTreeSet<&String> = sizes.iter().flat_map(BTreeMap::keys).collect();

        let sizes_of =
            |kind: &str| sizes.each_ref().map(|all| all.get(kind).map_or(&[Scale::NONE][..], Vec::as_slice));
        let is_changed = |kind: &&String| {
            let [old, new] = sizes_of(kind);
            old.len() != new.len() || !old.iter().zip(new).all(|(old, new)| old.is_like(*new))
        };
        let changed: Vec<&str> = kinds.into_iter().filter(is_changed).map(String::as_str).collect();
        if changed.is_empty() {
            return Self(BTreeMap::new());
        }

        let [old, new] = contents.map(|content| samples(content, &changed));
        let mut fates = BTreeMap::new();
        for (index, kind) in changed.into_iter().enumerate() {
            // Of several units of one kind the first counts, and a set in another order is no conversion.
            let [ours, theirs] = sizes_of(kind);
            let is_reordered = ours.len() == theirs.len()
                && ours.iter().all(|size| theirs.iter().any(|other| size.is_like(*other)));

            let fate = old[index].fate(&new[index]);
            fates.insert(
                kind.to_owned(),
                if is_reordered && fate == Fate::Unused { Fate::Unconverted } else { fate },
            );
        }
        Self(fates)
    }

    pub fn unconverted_kinds(&self) -> Vec<String> {
        let unconverted = self.0.iter().filter(|(_, fate)| **fate == Fate::Unconverted);
        unconverted.map(|(kind, _)| kind.clone()).collect()
    }

    pub fn is_unconverted(&self, kind: &str) -> bool {
        self.0.get(kind) == Some(&Fate::Unconverted)
    }

    /// Whether a unit of this kind with another size is no difference. One that no value has must be part of a conversion.
    pub fn is_converted(&self, kind: &str) -> bool {
        match self.0.get(kind) {
            Some(Fate::Converted) => true,
            Some(Fate::Unused) => self.is_conversion(),
            _ => false,
        }
    }

    /// Whether one model is in other units than the other, and says the same.
    pub fn is_conversion(&self) -> bool {
        self.0.get(LENGTH) == Some(&Fate::Unused) || self.0.values().any(|fate| *fate == Fate::Converted)
    }
}

/// For each kind, the size of the project's unit, and then the other sizes that any project or library assigns.
fn assigned_sizes(content: &Content<'_>) -> BTreeMap<String, Vec<Scale>> {
    /// A model with more sizes of one kind than this is compared by the first ones.
    const MAX_SIZES: usize = 16;

    let units = &content.measures.units;
    let mut assigned: Vec<_> = units.iter().collect();
    for assignment in content.model.by_type("IfcUnitAssignment") {
        for unit in assignment.follow_all("Units") {
            assigned.extend(kind_of_unit(unit).zip(units.defined_by(unit)));
        }
    }

    let mut sizes: BTreeMap<String, Vec<Scale>> = BTreeMap::new();
    for (kind, unit) in assigned {
        let size = Scale::of(Some(unit));
        let known = sizes.entry(kind.to_owned()).or_default();
        if known.len() < MAX_SIZES && !known.iter().any(|other| other.is_like(size)) {
            known.push(size);
        }
    }
    sizes
}

/// The numbers of one kind with the lowest hashes, so that two models that share numbers choose the same ones.
#[derive(Default, Clone)]
struct Sample {
    as_written: BTreeSet<u64>,
    in_si: BTreeSet<u64>,
}

impl Sample {
    fn add(&mut self, number: f64, scale: Scale) {
        let in_si = scale.apply(number);
        if number == 0.0 && in_si == 0.0 {
            return;
        }

        for (hashes, number) in [(&mut self.as_written, number), (&mut self.in_si, in_si)] {
            // Single precision, so that a conversion that was written with few digits still counts as one.
            let hash = mix(0, (number as f32).to_bits().into());
            if hashes.len() < SAMPLE_SIZE {
                hashes.insert(hash);
            } else if hashes.last().is_some_and(|&last| hash < last) && hashes.insert(hash) {
                hashes.pop_last();
            }
        }
    }

    fn fate(&self, other: &Self) -> Fate {
        let kept = self.as_written.intersection(&other.as_written).count();
        let converted = self.in_si.intersection(&other.in_si).count();

        if self.in_si.is_empty() && other.in_si.is_empty() {
            Fate::Unused
        } else if converted > kept || kept == 0 {
            Fate::Converted
        } else {
            Fate::Unconverted
        }
    }
}

fn samples(content: &Content<'_>, kinds: &[&str]) -> Vec<Sample> {
    let mut samples = vec![Sample::default(); kinds.len()];
    for instance in content.model.instances() {
        for (_, item) in content.attributes(instance) {
            add_numbers(content, item, kinds, &mut samples);
        }
    }
    samples
}

fn add_numbers(content: &Content<'_>, item: Item<'_>, kinds: &[&str], samples: &mut [Sample]) {
    let packed = item.value.as_list().map(|list| (list.model(), list.packed().0));
    let is_plain_list = packed.is_some_and(|(_, cells)| cells.first().is_some_and(|first| first.is_number()));
    if !is_plain_list && !matches!(item.value, Value::Real(_) | Value::Integer(_)) {
        return item.items().for_each(|item| add_numbers(content, item, kinds, samples));
    }

    let measure = content.measures.measure(&item);
    let index = kinds.iter().position(|kind| Some(*kind) == measure.kind);
    let Some(index) = index.filter(|_| !measure.is_stated) else { return };

    let scale = Scale::of(measure.unit);
    let in_list = packed.into_iter().flat_map(|(model, cells)| cells.iter().map(|cell| model.value(*cell)));
    for number in in_list.chain([item.value]).filter_map(Value::as_f64) {
        samples[index].add(number, scale);
    }
}
