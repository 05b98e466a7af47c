//! Works out what has to go with some instances, so that what stays is whole and nothing stays that only they used.

use super::{
    links::{Kind, Links, each_target},
    reach::Reach,
};
use crate::{Handle, Instance, Model, schema::AggregateKind};

/// An attribute that refers to something that goes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Gap {
    pub holder: Handle,
    /// `None` for the extra.
    pub attribute: Option<usize>,
}

/// All that has to go with some instances.
pub(super) struct Removal {
    /// By handle.
    pub is_doomed: Vec<bool>,
    /// Each gap once, also in holders that go.
    pub gaps: Vec<Gap>,
    /// Those of the gaps that their holder cannot do with.
    pub fatal_gaps: Vec<Gap>,
    /// How many references each gap has left.
    remaining: foldhash::HashMap<Gap, usize>,
}

impl Removal {
    /// `released` are instances that have lost a user, and go if that was their last.
    pub fn plan(links: &Links<'_>, doomed: Vec<Handle>, released: Vec<Handle>) -> Self {
        let mut removal = Self {
            is_doomed: vec![false; links.model.handle_count()],
            gaps: Vec::new(),
            fatal_gaps: Vec::new(),
            remaining: Default::default(),
        };
        removal.doom(links, doomed);

        let unused = removal.left_unused(links, released);
        removal.doom(links, unused);
        removal
    }

    /// Returns the number of instances that went.
    pub fn apply(self, model: &mut Model) -> usize {
        let mut holders: Vec<_> =
            self.gaps.iter().map(|gap| gap.holder).filter(|holder| !self.has(*holder)).collect();
        holders.sort_unstable();
        holders.dedup();

        let count = self.is_doomed.iter().filter(|is_doomed| **is_doomed).count();
        if count > 0 {
            model.remove_marked(&self.is_doomed, &holders);
        }
        count
    }

    pub fn has(&self, handle: Handle) -> bool {
        self.is_doomed[handle.index()]
    }

    /// Dooms the instances, and in turn each that cannot do without one of them.
    fn doom(&mut self, links: &Links<'_>, mut unvisited: Vec<Handle>) {
        let model = links.model;
        unvisited.retain(|handle| !std::mem::replace(&mut self.is_doomed[handle.index()], true));

        while let Some(gone) = unvisited.pop() {
            for place in model.uses_of(gone) {
                // The model's own extra is no instance.
                if self.is_doomed.get(place.source.index()).is_none_or(|is_doomed| *is_doomed) {
                    continue;
                }
                let gap = Gap { holder: place.source, attribute: place.attribute() };
                if self.widen(links, gap, gone) {
                    self.fatal_gaps.push(gap);
                    self.is_doomed[gap.holder.index()] = true;
                    unvisited.push(gap.holder);
                }
            }

            for orphan in self.orphans_of(links, model.at(gone)) {
                if !std::mem::replace(&mut self.is_doomed[orphan.index()], true) {
                    unvisited.push(orphan);
                }
            }
        }
    }

    /// Takes `gone` out of a gap, and tells whether the holder has to go for it.
    fn widen(&mut self, links: &Links<'_>, gap: Gap, gone: Handle) -> bool {
        let holder = links.model.at(gap.holder);
        let remaining = self.remaining.entry(gap).or_insert_with(|| {
            self.gaps.push(gap);
            let mut targets = foldhash::HashSet::default();
            if let Some(attribute) = gap.attribute {
                each_target(holder, attribute, |target| targets.extend([target]));
            }
            targets.len()
        });
        *remaining = remaining.saturating_sub(1);

        let role = links.role(gap.holder);
        let Some(attribute) = gap.attribute.map(|index| &holder.declared()[index]) else { return false };
        if role.is_object() {
            return false;
        }

        let is_end = role.kind == Kind::Relationship && links.role(gone).is_object();
        let is_needed = !attribute.is_optional() || role.anchor == gap.attribute || is_end;
        match attribute.ty().as_aggregate() {
            // Without one of its points or segments, a curve would be another curve.
            Some(aggregate) if role.kind == Kind::Geometry && aggregate.kind != AggregateKind::Set => true,
            Some(aggregate) => is_needed && *remaining < aggregate.min,
            None => is_needed && *remaining == 0,
        }
    }

    /// The objects that the schema does not allow without a relationship such as `gone`, or the parts that it does
    /// not allow without such a holder, if that was their last.
    fn orphans_of(&self, links: &Links<'_>, gone: Instance<'_>) -> Vec<Handle> {
        let role = links.role(gone.handle());
        let mut orphans = Vec::new();

        if role.kind == Kind::Relationship {
            gone.visit_cells(|_, cell| {
                orphans.extend(cell.as_handle().filter(|end| links.role(*end).kind == Kind::Object));
            });
        }
        for &attribute in &role.held {
            each_target(gone, attribute, |part| orphans.push(part));
        }

        let has_lost_its_last = |candidate: Instance<'_>| {
            let inverses = candidate.entity().into_iter().flat_map(|entity| entity.inverses());
            let mut required = inverses.filter(|inverse| inverse.min() > 0 && gone.is(inverse.source()));
            required.any(|inverse| candidate.inverse_of(inverse).all(|source| self.has(source.handle())))
        };
        orphans.retain(|orphan| !self.has(*orphan) && has_lost_its_last(links.model.at(*orphan)));
        orphans
    }

    /// What the doomed and `released` bring with them, and nothing else does.
    fn left_unused(&self, links: &Links<'_>, mut released: Vec<Handle>) -> Vec<Handle> {
        let may_go = |handle: Handle| match links.role(handle).kind {
            Kind::Type => !links.is_declared(handle),
            _ => !links.stands_alone(handle),
        };
        let all = || links.model.instances().map(Instance::handle);

        released.retain(|handle| !links.stands_alone(*handle));
        let mut in_doubt = Reach::new(links);
        in_doubt.spread(all().filter(|handle| self.has(*handle)).chain(released), may_go);
        in_doubt.add_holders(may_go);

        let mut used = Reach::new(links);
        used.spread(all().filter(|handle| !in_doubt.has(*handle)), |handle| !self.has(handle));
        used.add_holders(|handle| !self.has(handle));

        in_doubt.members().filter(|handle| !used.has(*handle) && !self.has(*handle)).collect()
    }
}
