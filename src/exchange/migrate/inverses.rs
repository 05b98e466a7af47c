//! Meets the bounds that the target sets on inverse attributes, where they are tighter than the source's.

use super::Migrator;
use crate::{
    Handle, Model,
    model::Cell,
    schema::{Entity, Inverse},
    semantics::ownership::{Removal, own_inverses},
    validate::has_bounds,
};

impl Migrator<'_> {
    /// Each inverse of the target, with the entity that declares it, unless the source `implies` it.
    fn new_inverses(&self, implies: impl Fn(&Inverse, &Inverse) -> bool) -> Vec<Bound> {
        let is_new = |(entity, inverse): &Bound| {
            let old_inverses = self.source.schema().entity(entity.name()).map_or(&[][..], Entity::inverses);
            let is_same = |old: &&Inverse| {
                old.source().name() == inverse.source().name()
                    && old.source_attribute().name() == inverse.source_attribute().name()
            };
            !old_inverses.iter().filter(is_same).any(|old| implies(old, inverse))
        };
        own_inverses(self.target.schema()).filter(is_new).collect()
    }

    /// Where too many refer to an instance, the later ones let go of it. Those left with nothing are `doomed`.
    pub(super) fn meet_upper_bounds(&mut self, doomed: &mut Vec<Handle>) {
        let release = self.target.release();
        let mut bounds = self.new_inverses(|old, new| old.max().is_some() && old.max() <= new.max());
        bounds.retain(|(_, inverse)| inverse.max().is_some());

        let is_doomed: foldhash::HashSet<_> = doomed.iter().copied().collect();
        let referrers = referrers_by_inverse(&self.target, &bounds);

        for ((entity, inverse), referrers) in bounds.into_iter().zip(referrers) {
            let (attribute, max) = (inverse.source_attribute(), inverse.max().unwrap_or(usize::MAX));
            let mut counts = foldhash::HashMap::<Handle, usize>::default();

            for referrer in referrers.into_iter().filter(|referrer| !is_doomed.contains(referrer)) {
                let mut members = Vec::new();
                self.target.at(referrer).visit_targets(attribute.index(), |member| members.push(member));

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
        bounds.retain(|(_, inverse)| inverse.min() > 0 && has_bounds(inverse));

        let owners = by_entity(&self.target, &bounds, |(entity, _)| Some(entity));
        let referrers = referrers_by_inverse(&self.target, &bounds);

        let mut unused = Vec::new();
        for ((&(_, inverse), referrers), owners) in bounds.iter().zip(referrers).zip(owners) {
            let mut is_met = foldhash::HashSet::default();
            for referrer in referrers {
                self.target
                    .at(referrer)
                    .visit_targets(inverse.source_attribute().index(), |member| is_met.extend([member]));
            }

            let unmet = owners.into_iter().filter(|owner| !is_met.contains(owner));
            for instance in unmet.map(|owner| self.target.at(owner)) {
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
            let removal = Removal::plan(&self.target, unused, Vec::new());
            removal.apply(&mut self.target);
        }
    }
}

/// Each instance that has too few or too many in an inverse attribute, with that attribute's name.
pub(super) fn broken_bounds(model: &Model) -> foldhash::HashSet<(Handle, &'static str)> {
    let mut bounds: Vec<_> = own_inverses(model.schema()).collect();
    bounds.retain(|(_, inverse)| has_bounds(inverse));

    let owners = by_entity(model, &bounds, |(entity, inverse)| (inverse.min() > 0).then_some(entity));
    let mut broken = foldhash::HashSet::default();

    for ((&(entity, inverse), referrers), owners) in
        bounds.iter().zip(referrers_by_inverse(model, &bounds)).zip(owners)
    {
        // For each target, the count and the last referrer, which counts once.
        let mut counts: foldhash::HashMap<_, _> =
            owners.into_iter().map(|owner| (owner, (0, None))).collect();
        for referrer in referrers {
            model.at(referrer).visit_targets(inverse.source_attribute().index(), |member| {
                let (count, last) = counts.entry(member).or_insert((0, None));
                *count += usize::from(last.replace(referrer) != Some(referrer));
            });
        }

        let allowed = inverse.min()..=inverse.max().unwrap_or(usize::MAX);
        counts.retain(|member, (count, _)| !allowed.contains(&*count) && model.at(*member).is(entity));
        broken.extend(counts.into_keys().map(|member| (member, inverse.name())));
    }
    broken
}

/// An inverse attribute, with the entity that declares it.
type Bound = (&'static Entity, &'static Inverse);

/// For each inverse, the instances of the entity that it counts.
fn referrers_by_inverse(model: &Model, bounds: &[Bound]) -> Vec<Vec<Handle>> {
    by_entity(model, bounds, |(_, inverse)| Some(inverse.source()))
}

/// For each bound, the instances of the entity that is `wanted` for it. One pass finds them all.
fn by_entity(
    model: &Model,
    bounds: &[Bound],
    wanted: impl Fn(Bound) -> Option<&'static Entity>,
) -> Vec<Vec<Handle>> {
    let wanted: Vec<_> = bounds.iter().copied().map(wanted).collect();
    let places_of = |entity: &Entity| {
        (0..wanted.len()).filter(|place| wanted[*place].is_some_and(|wanted| entity.is_a(wanted))).collect()
    };
    let places: Vec<Vec<usize>> = model.schema().entities().iter().map(places_of).collect();

    let mut found = vec![Vec::new(); bounds.len()];
    for instance in model.instances() {
        for &place in instance.entity().map_or(&[][..], |entity| &places[usize::from(entity.index())]) {
            found[place].push(instance.handle());
        }
    }
    found
}
