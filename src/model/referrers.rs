//! The index of who refers to whom, which is built on first use.

use super::{Cell, Handle, Instance, Model, Store};
use crate::schema::{Entity, Schema};
use std::{collections::BTreeSet, sync::OnceLock};

/// A target with more uses than this is crowded: to find those of one attribute, they are sorted first.
const CROWD: usize = 64;

/// One attribute of one instance that refers to a target, once or more.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Use {
    pub source: Handle,
    slot: u16,
}

impl Use {
    /// The source of references in the model's own extra.
    pub(super) const MODEL: Handle = Handle::from_index(u32::MAX as usize);
    const EXTRA: u16 = u16::MAX;

    pub(crate) fn new(source: Handle, attribute: Option<usize>) -> Self {
        Self { source, slot: attribute.map_or(Self::EXTRA, |index| index as u16) }
    }

    /// Each attribute of an instance, and then its extra.
    pub(super) fn all_of(instance: Instance<'_>) -> impl Iterator<Item = Self> + use<> {
        let source = instance.handle;
        let attributes = (0..instance.declared().len()).map(Some).chain([None]);
        attributes.map(move |attribute| Self::new(source, attribute))
    }

    /// The attribute's index, or `None` for the extra.
    pub fn attribute(self) -> Option<usize> {
        (self.slot != Self::EXTRA).then_some(self.slot.into())
    }
}

/// A [`Use`] in eight bytes.
#[derive(Clone, Copy, Default, PartialEq)]
struct PackedUse {
    source: u32,
    slot: u16,
    /// The index of the source's entity.
    entity: u16,
}

/// An attribute, as its index and that of the entity which declares it. It is the same in all subtypes.
fn declaration(entity: &Entity, attribute: usize) -> (usize, u16) {
    let owners = entity.lineage().take_while(|owner| attribute < owner.attributes().len());
    (attribute, owners.last().unwrap_or(entity).index())
}

impl PackedUse {
    fn declaration(self, schema: &Schema) -> Option<(usize, u16)> {
        Some(declaration(schema.entities().get(usize::from(self.entity))?, self.unpack().attribute()?))
    }

    fn unpack(self) -> Use {
        Use { source: Handle::from_index(self.source as usize), slot: self.slot }
    }
}

#[derive(Clone)]
pub(super) struct Referrers {
    /// The uses of target `t` are `uses[starts[t]..starts[t + 1]]`.
    starts: Vec<u32>,
    uses: Vec<PackedUse>,
    /// For each crowded target, its uses in the order of their attributes' [`declaration`].
    crowded: foldhash::HashMap<Handle, OnceLock<Vec<PackedUse>>>,
    /// Attributes edited since the index was built. Their entries in `uses` no longer count.
    edited: foldhash::HashSet<Use>,
    /// Single entries in `uses` that no longer count, each with its target.
    dropped: foldhash::HashSet<(Handle, Use)>,
    /// For a crowded target, how many of its first entries in `uses` no longer count. Without it, taking a shared
    /// instance from one user after the other would pass over all the earlier ones each time.
    stale_counts: foldhash::HashMap<Handle, usize>,
    /// What edited attributes refer to.
    added: foldhash::HashMap<Handle, BTreeSet<Use>>,
}

impl Referrers {
    fn new(model: &Model) -> Self {
        let each_use = |visitor: &mut dyn FnMut(Handle, PackedUse)| {
            for instance in model.instances() {
                let (source, entity) = (instance.handle.0, instance.record().entity);
                instance.visit_cells(|attribute, cell| {
                    if let Some(target) = cell.as_handle() {
                        let slot = attribute.map_or(Use::EXTRA, |attribute| attribute.index() as u16);
                        visitor(target, PackedUse { source, slot, entity });
                    }
                });
            }
            let of_model = PackedUse { source: Use::MODEL.0, slot: Use::EXTRA, entity: 0 };
            model.store.visit_targets(model.own_extra, |target| visitor(target, of_model));
        };

        // Counted two places on, so that filling moves each start into its final place.
        let mut starts = vec![0u32; model.handle_count() + 2];
        each_use(&mut |target, _| starts[target.index() + 2] += 1);
        let mut crowded = foldhash::HashMap::default();
        for index in 2..starts.len() {
            if starts[index] as usize > CROWD {
                crowded.insert(Handle::from_index(index - 2), OnceLock::new());
            }
            starts[index] += starts[index - 1];
        }

        let mut uses = vec![PackedUse::default(); starts[starts.len() - 1] as usize];
        each_use(&mut |target, found| {
            uses[starts[target.index() + 1] as usize] = found;
            starts[target.index() + 1] += 1;
        });
        starts.pop();
        Self {
            starts,
            uses,
            crowded,
            edited: Default::default(),
            dropped: Default::default(),
            stale_counts: Default::default(),
            added: Default::default(),
        }
    }

    pub fn replace(&mut self, store: &Store, site: Use, old: Cell, new: Cell) {
        store.visit_targets(old, |target| {
            self.edited.insert(site);
            self.added.entry(target).or_default().remove(&site);
            self.skip_stale(target);
        });
        self.add(store, site, new);
    }

    /// Notes that `site` no longer refers to `target`.
    pub fn remove(&mut self, site: Use, target: Handle) {
        self.dropped.insert((target, site));
        self.added.entry(target).or_default().remove(&site);
        self.skip_stale(target);
    }

    fn skip_stale(&mut self, target: Handle) {
        if self.built(target).len() > CROWD {
            let uses = self.built_from_first_current(target).iter();
            let count = uses.take_while(|found| !self.still_holds(target, found.unpack())).count();
            *self.stale_counts.entry(target).or_default() += count;
        }
    }

    #[inline]
    fn still_holds(&self, target: Handle, built: Use) -> bool {
        !self.edited.contains(&built) && !self.dropped.contains(&(target, built))
    }

    /// Notes that `site` holds `value` too.
    pub fn add(&mut self, store: &Store, site: Use, value: Cell) {
        store.visit_targets(value, |target| {
            self.added.entry(target).or_default().insert(site);
        });
    }

    /// The uses that `target` had when the index was built.
    #[inline]
    fn built(&self, target: Handle) -> &[PackedUse] {
        match self.starts.get(target.index()..target.index() + 2) {
            Some(bounds) => &self.uses[bounds[0] as usize..bounds[1] as usize],
            None => &[],
        }
    }

    #[inline]
    fn built_from_first_current(&self, target: Handle) -> &[PackedUse] {
        let uses = self.built(target);
        if uses.len() <= CROWD {
            return uses;
        }
        &uses[self.stale_counts.get(&target).copied().unwrap_or(0)..]
    }

    /// Those of [`Self::built`] that may be in one attribute.
    fn built_through(
        &self,
        schema: &Schema,
        target: Handle,
        entity: &Entity,
        attribute: usize,
    ) -> &[PackedUse] {
        let uses = self.built(target);
        if uses.len() <= CROWD {
            return uses;
        }
        let sorted = self.crowded[&target].get_or_init(|| {
            let mut sorted = uses.to_vec();
            sorted.sort_by_cached_key(|found| found.declaration(schema));
            sorted
        });

        let wanted = Some(declaration(entity, attribute));
        let start = sorted.partition_point(|found| found.declaration(schema) < wanted);
        let end = sorted.partition_point(|found| found.declaration(schema) <= wanted);
        &sorted[start..end]
    }

    /// Those of the `built` uses of `target` that still hold, and those that edits have added, in the model's order.
    #[inline]
    fn current(&self, target: Handle, built: &[PackedUse]) -> impl Iterator<Item = Use> {
        let is_untouched = self.edited.is_empty() && self.dropped.is_empty();
        let still_holds = move |found: &Use| is_untouched || self.still_holds(target, *found);

        let built = built.chunk_by(|a, b| a == b).map(|run| run[0].unpack());
        let mut built = built.filter(still_holds).peekable();
        let mut added = self.added.get(&target).into_iter().flatten().copied().peekable();
        std::iter::from_fn(move || match (built.peek(), added.peek()) {
            (Some(old), Some(new)) if new < old => added.next(),
            (Some(old), Some(new)) if new == old => added.next().and(built.next()),
            _ => built.next().or_else(|| added.next()),
        })
    }
}

impl Model {
    fn referrer_index(&self) -> &Referrers {
        self.referrers.get_or_init(|| Referrers::new(self))
    }

    /// Each attribute that refers to `target`, once, in the model's order.
    #[inline]
    pub(crate) fn uses_of(&self, target: Handle) -> impl Iterator<Item = Use> {
        let index = self.referrer_index();
        index.current(target, index.built_from_first_current(target))
    }

    /// The uses of `target` in one attribute of `entity`, and perhaps some in an attribute of the same index in
    /// other entities.
    pub(super) fn uses_through(
        &self,
        target: Handle,
        entity: &Entity,
        attribute: usize,
    ) -> impl Iterator<Item = Use> + use<'_> {
        let index = self.referrer_index();
        let built = index.built_through(self.schema, target, entity, attribute);
        index.current(target, built).filter(move |found| found.attribute() == Some(attribute))
    }
}
