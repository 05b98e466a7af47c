//! Meets the bounds that the target sets on inverse attributes, where they are tighter than the source's.

use super::{
    super::{
        links::{Links, each_target},
        removal::Removal,
    },
    Migrator,
};
use crate::{
    Handle, Instance,
    model::Cell,
    schema::{Entity, Inverse},
};

impl Migrator<'_> {
    /// Each inverse of the target, with the entity that declares it, unless the source `implies` it.
    fn new_inverses(
        &self,
        implies: impl Fn(&Inverse, &Inverse) -> bool,
    ) -> Vec<(&'static Entity, &'static Inverse)> {
        let mut found = Vec::new();

        for entity in self.target.schema().entities() {
            let inherited = entity.supertype().map_or(0, |supertype| supertype.inverses().len());
            let old_inverses = self.source.schema().entity(entity.name()).map_or(&[][..], Entity::inverses);

            for inverse in &entity.inverses()[inherited..] {
                let is_same = |old: &&Inverse| {
                    old.source().name() == inverse.source().name()
                        && old.source_attribute().name() == inverse.source_attribute().name()
                };
                if !old_inverses.iter().filter(is_same).any(|old| implies(old, inverse)) {
                    found.push((entity, inverse));
                }
            }
        }
        found
    }

    /// Where too many refer to an instance, the later ones let go of it. Those left with nothing are `doomed`.
    pub(super) fn meet_upper_bounds(&mut self, doomed: &mut Vec<Handle>) {
        let release = self.target.release();
        let mut bounds = self.new_inverses(|old, new| old.max().is_some() && old.max() <= new.max());
        bounds.retain(|(_, inverse)| inverse.max().is_some());

        let is_doomed: foldhash::HashSet<_> = doomed.iter().copied().collect();
        let referrers = self.referrers_by_inverse(&bounds);

        for ((entity, inverse), referrers) in bounds.into_iter().zip(referrers) {
            let (attribute, max) = (inverse.source_attribute(), inverse.max().unwrap_or(usize::MAX));
            let mut counts = foldhash::HashMap::<Handle, usize>::default();

            for referrer in referrers.into_iter().filter(|referrer| !is_doomed.contains(referrer)) {
                let mut members = Vec::new();
                each_target(self.target.at(referrer), attribute.index(), |member| members.push(member));

                let (len, mut seen) = (members.len(), foldhash::HashSet::default());
                members.retain(|member| {
                    let count = counts.entry(*member).or_default();
                    *count += usize::from(seen.insert(*member));
                    *count <= max || !self.target.at(*member).is(entity)
                });
                if members.len() == len {
                    continue;
                }

                let message =
                    format!("{release} allows an {} only {max} in {}", entity.name(), inverse.name());
                self.report.lost(self.target.at(referrer), Some(attribute.name()), message);
                if members.is_empty() {
                    doomed.push(referrer);
                } else {
                    self.target.put_cell(referrer, attribute.index(), Cell::ABSENT);
                    self.target.append_references(referrer, attribute.index(), &members);
                }
            }
        }
    }

    /// An instance that needs a referrer and has none goes, if nothing else uses it either.
    pub(super) fn meet_lower_bounds(&mut self) {
        let release = self.target.release();
        let mut bounds = self.new_inverses(|old, new| old.min() >= new.min());
        // IFC4X2 asks for a positioning element of every bounded curve, by mistake.
        bounds.retain(|(_, inverse)| inverse.min() > 0 && inverse.name() != "PositioningElement");

        let mut unused = Vec::new();
        for (&(entity, inverse), referrers) in bounds.iter().zip(self.referrers_by_inverse(&bounds)) {
            let mut is_met = foldhash::HashSet::default();
            for referrer in referrers {
                each_target(self.target.at(referrer), inverse.source_attribute().index(), |member| {
                    is_met.extend([member])
                });
            }

            let is_unmet =
                |instance: &Instance<'_>| instance.is(entity) && !is_met.contains(&instance.handle());
            for instance in self.target.instances().filter(is_unmet) {
                if instance.global_id().is_none() && instance.referrers().next().is_none() {
                    let needed = inverse.source().name();
                    self.report.lost(
                        instance,
                        None,
                        format_args!("{release} requires an {needed} that refers to it"),
                    );
                    unused.push(instance.handle());
                }
            }
        }

        if !unused.is_empty() {
            let removal = Removal::plan(&Links::of(&self.target), unused, Vec::new());
            removal.apply(&mut self.target);
        }
    }

    /// For each inverse, the instances of the entity that it counts.
    fn referrers_by_inverse(&self, bounds: &[(&Entity, &Inverse)]) -> Vec<Vec<Handle>> {
        let entities = self.target.schema().entities();
        let counted_by = |entity: &Entity| {
            (0..bounds.len()).filter(|place| entity.is_a(bounds[*place].1.source())).collect()
        };
        let places: Vec<Vec<usize>> = entities.iter().map(counted_by).collect();

        let mut referrers = vec![Vec::new(); bounds.len()];
        for instance in self.target.instances() {
            for &place in instance.entity().map_or(&[][..], |entity| &places[usize::from(entity.index())]) {
                referrers[place].push(instance.handle());
            }
        }
        referrers
    }
}
