//! The units that a project or a library assigns.

use super::Explainer;
use crate::{
    Instance,
    diff::{
        Difference, NEW, OLD,
        hash::of_text,
        matching::Matching,
        side::{Item, Scale},
    },
    semantics::{
        attributes::text,
        units::{Unit, kind_of_unit},
    },
    validate::unit_exponents,
};

impl<'s, 'a> Explainer<'s, 'a> {
    pub(super) fn assigned_units(&mut self, contexts: [Instance<'a>; 2], differences: &mut Vec<Difference>) {
        let sides = self.sides;
        let stated = [OLD, NEW].map(|side| sides[side].content.get(contexts[side], "UnitsInContext"));
        let assignments =
            stated.map(|item| item?.value.as_instance().filter(|found| found.is_a("IfcUnitAssignment")));

        let findings = match assignments {
            [Some(old), Some(new)] => self
                .comparer
                .complete(|comparer, findings| comparer.all_but([old, new], &["Units"], findings)),
            _ if [OLD, NEW].iter().all(|&side| stated[side].is_some() == assignments[side].is_some()) => {
                Default::default()
            }
            _ => self
                .comparer
                .complete(|comparer, findings| comparer.attribute(contexts, "UnitsInContext", findings)),
        };
        differences.extend(self.worded(&findings, &["assigned_units"], contexts));

        let units = [OLD, NEW].map(|side| {
            let units = assignments[side].and_then(|assignment| sides[side].content.get(assignment, "Units"));
            units.map(Item::flattened).unwrap_or_default()
        });
        let kind = |side: usize, index: usize| units[side][index].value.as_instance().and_then(kind_of_unit);

        let mut matching = Matching::new(units[OLD].len(), units[NEW].len());
        matching.by_key(&|side, index| sides[side].proof_of_item(units[side][index]));
        matching.by_trial(&mut |old, new| {
            let items = [units[OLD][old], units[NEW][new]];
            self.comparer.are_equal(items) || (kind(OLD, old) == kind(NEW, new) && self.are_one_unit(items))
        });
        matching.pairs.clear();
        matching.by_key(&|side, index| kind(side, index).map(of_text));

        let mut changed: Vec<_> = matching.take_pairs().into_iter().map(|pair| pair.map(Some)).collect();
        changed.extend(matching.left[OLD].iter().map(|&old| [Some(old), None]));
        changed.extend(matching.left[NEW].iter().map(|&new| [None, Some(new)]));

        for indexes in changed {
            let items = [OLD, NEW].map(|side| indexes[side].map(|index| units[side][index]));
            let kind = [NEW, OLD].iter().find_map(|&side| kind(side, indexes[side]?)).unwrap_or_default();
            let defined = [OLD, NEW].map(|side| self.unit(side, items[side]));
            let is_resized = !Scale::of(defined[OLD]).is_like(Scale::of(defined[NEW]));

            // A conversion may also restate a unit and leave its size, as mm/mm becomes m/m.
            let has_size = |side: usize| defined[side].and_then(Unit::factor).is_some();
            let is_restated =
                !is_resized && has_size(OLD) && has_size(NEW) && self.unit_changes.is_conversion();
            let exponents = [OLD, NEW].map(|side| {
                let sized = items[side].filter(|_| has_size(side))?;
                unit_exponents(sized.value.as_instance()?)
            });
            let measures_another_thing = matches!(exponents, [Some(old), Some(new)] if old != new);
            if !measures_another_thing
                && (is_restated || (is_resized && self.unit_changes.is_converted(kind)))
            {
                continue;
            }

            let path = ["assigned_units", kind];
            let mut difference = self.between(&path, items);
            if difference.old == difference.new
                && let [Some(old), Some(new)] = items
            {
                // The symbols say nothing, so show what differs in the definitions.
                let findings = self.comparer.complete(|comparer, findings| {
                    comparer.values([old, new], findings);
                });
                if !findings.is_empty() {
                    differences.extend(self.worded(&findings, &path, contexts));
                    continue;
                }
            }
            if is_resized && self.unit_changes.is_unconverted(kind) {
                difference.note = Some("the values in this unit have kept their numbers".into());
            }
            differences.push(difference);
        }
    }

    fn unit(&self, side: usize, item: Option<Item<'a>>) -> Option<&'s Unit> {
        self.sides[side].content.measures.units.defined_by(item?.value.as_instance()?)
    }

    /// Whether two conversion-based units are one, as a foot of 0.3048 m and one of 304.8 mm are.
    fn are_one_unit(&mut self, items: [Item<'a>; 2]) -> bool {
        let [Some(old), Some(new)] = [OLD, NEW].map(|side| self.unit(side, Some(items[side]))) else {
            return false;
        };
        if old.symbol() != new.symbol() || !Scale::of(Some(old)).is_like(Scale::of(Some(new))) {
            return false;
        }

        let [Some(old), Some(new)] = items.map(|item| item.value.as_instance()) else { return false };
        let base = |unit: Instance<'a>| {
            let base = unit.follow("ConversionFactor")?.follow("UnitComponent")?;
            Some((kind_of_unit(base)?, text(base, "Name")?))
        };
        let definition = ["Name", "ConversionFactor"];
        base(old).is_some()
            && base(old) == base(new)
            && self
                .comparer
                .complete(|comparer, findings| comparer.all_but([old, new], &definition, findings))
                .is_empty()
    }
}
