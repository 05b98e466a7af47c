//! The inverse attributes of the source. Routines ask for few, and indexing every reference would take as long as
//! reading the file.

use super::Migrator;
use crate::{Handle, Instance};
use foldhash::HashMap;

/// By the indexes of an entity and of its attribute, the instances that refer to each target through it.
pub(super) type Referrers = HashMap<(u16, usize), HashMap<Handle, Vec<Handle>>>;

impl<'a> Migrator<'a> {
    /// Like [`Instance::inverse`].
    pub(super) fn inverse(&mut self, instance: Instance<'a>, name: &str) -> Vec<Instance<'a>> {
        let Some(inverse) = instance.entity().and_then(|entity| entity.inverse(name)) else {
            return Vec::new();
        };
        let (source, entity, attribute) = (self.source, inverse.source(), inverse.source_attribute().index());

        let by_target = self.referrers.entry((entity.index(), attribute)).or_insert_with(|| {
            let mut by_target = HashMap::<_, Vec<_>>::default();
            for referrer in source.instances().filter(|found| found.is(entity)) {
                referrer.visit_targets(attribute, |target| {
                    let known = by_target.entry(target).or_default();
                    if known.last() != Some(&referrer.handle()) {
                        known.push(referrer.handle());
                    }
                });
            }
            by_target
        });
        by_target.get(&instance.handle()).into_iter().flatten().map(|found| source.at(*found)).collect()
    }

    /// The first instance in the first of these inverses that has one.
    pub(super) fn first_in(&mut self, instance: Instance<'a>, names: &[&str]) -> Option<Instance<'a>> {
        names.iter().find_map(|name| self.inverse(instance, name).first().copied())
    }
}
