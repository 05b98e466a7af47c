//! The index of who refers to whom, which is built on first use.

use super::{Cell, Handle, Model, Store};
use std::collections::BTreeSet;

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

    pub(super) fn new(source: Handle, attribute: Option<usize>) -> Self {
        Self { source, slot: attribute.map_or(Self::EXTRA, |index| index as u16) }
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
}

impl PackedUse {
    fn unpack(self) -> Use {
        Use { source: Handle::from_index(self.source as usize), slot: self.slot }
    }
}

#[derive(Clone)]
pub(super) struct Referrers {
    /// The uses of target `t` are `uses[starts[t]..starts[t + 1]]`.
    starts: Vec<u32>,
    uses: Vec<PackedUse>,
    /// Attributes edited since the index was built. Their entries in `uses` no longer count.
    edited: foldhash::HashSet<Use>,
    /// Single entries in `uses` that no longer count, each with its target.
    dropped: foldhash::HashSet<(Handle, Use)>,
    /// What edited attributes refer to.
    added: foldhash::HashMap<Handle, BTreeSet<Use>>,
}

impl Referrers {
    fn new(model: &Model) -> Self {
        let each_use = |visitor: &mut dyn FnMut(Handle, Use)| {
            for instance in model.instances() {
                instance.visit_cells(|attribute, cell| {
                    if let Some(target) = cell.as_handle() {
                        visitor(
                            target,
                            Use::new(instance.handle, attribute.map(|attribute| attribute.index())),
                        );
                    }
                });
            }
            each_target(&model.store, model.own_extra, |target| visitor(target, Use::new(Use::MODEL, None)));
        };
        // Counted two places on, so that filling moves each start into its final place.
        let mut starts = vec![0u32; model.handle_count() + 2];
        each_use(&mut |target, _| starts[target.index() + 2] += 1);
        for index in 1..starts.len() {
            starts[index] += starts[index - 1];
        }
        let mut uses = vec![PackedUse::default(); starts[starts.len() - 1] as usize];
        each_use(&mut |target, found| {
            uses[starts[target.index() + 1] as usize] =
                PackedUse { source: found.source.0, slot: found.slot };
            starts[target.index() + 1] += 1;
        });
        starts.pop();
        Self {
            starts,
            uses,
            edited: Default::default(),
            dropped: Default::default(),
            added: Default::default(),
        }
    }

    pub fn replace(&mut self, store: &Store, place: Use, old: Cell, new: Cell) {
        each_target(store, old, |target| {
            self.edited.insert(place);
            self.added.entry(target).or_default().remove(&place);
        });
        self.add(store, place, new);
    }

    /// Notes that `place` no longer refers to `target`.
    pub fn remove(&mut self, place: Use, target: Handle) {
        self.dropped.insert((target, place));
        self.added.entry(target).or_default().remove(&place);
    }

    /// Notes that `place` holds `value` too.
    pub fn add(&mut self, store: &Store, place: Use, value: Cell) {
        each_target(store, value, |target| {
            self.added.entry(target).or_default().insert(place);
        });
    }
}

fn each_target(store: &Store, value: Cell, mut visitor: impl FnMut(Handle)) {
    store.visit(value, &mut |cell| cell.as_handle().into_iter().for_each(&mut visitor));
}

impl Model {
    /// Each attribute that refers to `target`, once, in the model's order.
    pub(crate) fn uses_of(&self, target: Handle) -> impl Iterator<Item = Use> {
        let index = self.referrers.get_or_init(|| Referrers::new(self));
        let indexed = match index.starts.get(target.index()..target.index() + 2) {
            Some(bounds) => &index.uses[bounds[0] as usize..bounds[1] as usize],
            None => &[],
        };
        let indexed = indexed.chunk_by(|a, b| a == b).map(|run| run[0].unpack());
        let is_untouched = index.edited.is_empty() && index.dropped.is_empty();
        let counts = move |found: &Use| {
            is_untouched || !index.edited.contains(found) && !index.dropped.contains(&(target, *found))
        };
        let mut indexed = indexed.filter(counts).peekable();
        let mut added = index.added.get(&target).into_iter().flatten().copied().peekable();
        std::iter::from_fn(move || match (indexed.peek(), added.peek()) {
            (Some(old), Some(new)) if new < old => added.next(),
            (Some(old), Some(new)) if new == old => added.next().and(indexed.next()),
            _ => indexed.next().or_else(|| added.next()),
        })
    }
}
