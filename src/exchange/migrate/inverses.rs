//! Meets the bounds that the target sets on inverse attributes, where they are tighter than the source's.

use super::{Migrator, report::Departure, twin};
use crate::{
    Handle, Model,
    schema::{Entity, Inverse},
    semantics::ownership::own_inverses,
    validate::has_bounds,
};

/// An inverse attribute, with the entity that declares it.
type Bound = (&'static Entity, &'static Inverse);

impl Migrator<'_> {
    /// Each inverse of the target, unless the source has one that `implies` it.
    fn new_bounds(&self, implies: impl Fn(&Inverse, &Inverse) -> bool) -> Vec<Bound> {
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

    /// Where too many refer to an instance, the later ones let go of it.
    pub(super) fn meet_upper_bounds(&mut self) {
        let release = self.target.release();
        let mut bounds = self.new_bounds(|old, new| old.max().is_some() && old.max() <= new.max());
        bounds.retain(|(_, inverse)| inverse.max().is_some());

        let is_doomed: foldhash::HashSet<_> = self.doomed.iter().map(|handle| handle.index()).collect();

        // By member and inverse, the number of holders so far and the last, which counts once.
        let mut counts = foldhash::HashMap::<_, (usize, Option<Handle>)>::default();
        let mut surplus = Vec::new();

        visit_instances(
            &self.target,
            &bounds,
            |(_, inverse)| inverse.source(),
            |holder, bound| {
                let (entity, inverse) = bound;
                if is_doomed.contains(&holder.index()) {
                    return;
                }
                for member in self.target.at(holder).targets(inverse.source_attribute().index()) {
                    if !member.is(entity) {
                        continue;
                    }
                    let (count, last) = counts.entry((twin(member), inverse.name())).or_default();
                    if last.replace(holder) != Some(holder) {
                        *count += 1;
                        surplus.extend((Some(*count) > inverse.max()).then_some((
                            holder,
                            twin(member),
                            bound,
                        )));
                    }
                }
            },
        );

        for (holder, member, (entity, inverse)) in surplus {
            let (attribute, max) = (inverse.source_attribute().name(), inverse.max().unwrap_or(0));
            let message = format_args!(
                "{release} allows an {} only {max} in {}, so one is taken out here",
                entity.name(),
                inverse.name()
            );
            self.report.lost(self.target.at(holder), Some(attribute), message);
            self.withdraw_handle(holder, attribute, member);
        }
        self.apply_amendments();
    }

    /// An instance that needs a referrer and has none goes, if nothing else uses it either.
    pub(super) fn meet_lower_bounds(&mut self) {
        let release = self.target.release();
        let mut bounds = self.new_bounds(|old, new| old.min() >= new.min());
        bounds.retain(|(_, inverse)| inverse.min() > 0 && has_bounds(inverse));

        visit_instances(
            &self.target,
            &bounds,
            |(entity, _)| entity,
            |handle, (_, inverse)| {
                let instance = self.target.at(handle);
                if instance.global_id().is_none() && self.target.uses_of(handle).next().is_none() {
                    let needed = inverse.source().name();
                    let message = format_args!(
                        "{release} requires an {needed} that refers to it, so the instance goes"
                    );
                    self.report.departs(instance, None, Departure::Lost, message);
                    self.doomed.push(handle);
                }
            },
        );
        self.remove_doomed();
    }
}

/// For each bound, visits the instances of the entity that is `wanted` for it. One pass finds them all.
fn visit_instances(
    model: &Model,
    bounds: &[Bound],
    wanted: fn(Bound) -> &'static Entity,
    mut visitor: impl FnMut(Handle, Bound),
) {
    let mut by_entity = vec![Vec::new(); model.schema().entities().len()];
    for &bound in bounds {
        for index in wanted(bound).family() {
            by_entity[index].push(bound);
        }
    }

    for instance in model.instances() {
        let Some(entity) = instance.entity() else { continue };
        for &bound in &by_entity[usize::from(entity.index())] {
            visitor(twin(instance), bound);
        }
    }
}
