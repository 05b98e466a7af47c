//! Pairs the items of two collections, one with one, by ever weaker evidence.

use super::{NEW, OLD};
use std::collections::VecDeque;

/// The key of an item, given its side and index. An item without one takes no part.
pub(super) type Key<'k> = &'k dyn Fn(usize, usize) -> Option<u64>;

/// After this many old items that find no equal, the collections differ so much that more trials are wasted.
const MAX_FAILED_TRIALS: usize = 32;

/// So many trials may fail in all, beyond one for each item.
const SPARE_TRIALS: usize = 4096;

/// Visits the old and the new items of each key that both sides have. Each group keeps its items' order.
pub(super) fn for_each_group(items: [&[usize]; 2], key: Key<'_>, visit: &mut dyn FnMut(&[usize], &[usize])) {
    let mut keyed = Vec::with_capacity(items[OLD].len() + items[NEW].len());
    for side in [OLD, NEW] {
        for &item in items[side] {
            keyed.extend(key(side, item).map(|key| (key, side, item)));
        }
    }
    keyed.sort_by_key(|&(key, ..)| key);

    let mut members = Vec::new();
    for group in keyed.chunk_by(|a, b| a.0 == b.0) {
        let old_count = group.partition_point(|&(_, side, _)| side == OLD);
        if 0 < old_count && old_count < group.len() {
            members.clear();
            members.extend(group.iter().map(|&(.., item)| item));
            visit(&members[..old_count], &members[old_count..]);
        }
    }
}

/// The indexes of the items that are paired, and of those that are left on each side.
pub(super) struct Matching {
    pub pairs: Vec<[usize; 2]>,
    pub left: [Vec<usize>; 2],
}

impl Matching {
    pub fn new(old_count: usize, new_count: usize) -> Self {
        Self::of([(0..old_count).collect(), (0..new_count).collect()])
    }

    pub fn of(items: [Vec<usize>; 2]) -> Self {
        Self { pairs: Vec::new(), left: items }
    }

    pub fn is_complete(&self) -> bool {
        self.left.iter().all(Vec::is_empty)
    }

    /// The pairs that were found since the last call, in an order that favours neither side.
    pub fn take_pairs(&mut self) -> Vec<[usize; 2]> {
        self.pairs.sort_by_key(|&[old, new]| (old + new, old.min(new)));
        std::mem::take(&mut self.pairs)
    }

    /// Pairs the items of each key in their order.
    pub fn by_key(&mut self, key: Key<'_>) {
        self.by_groups(key, false);
    }

    /// Like [`Self::by_key`], for the keys that both sides have equally often.
    pub fn by_balanced_key(&mut self, key: Key<'_>) {
        self.by_groups(key, true);
    }

    fn by_groups(&mut self, key: Key<'_>, needs_balance: bool) {
        if self.left.iter().any(Vec::is_empty) {
            return;
        }

        let known = self.pairs.len();
        for_each_group([&self.left[OLD], &self.left[NEW]], key, &mut |old, new| {
            if old.len() == new.len() || !needs_balance {
                self.pairs.extend(old.iter().zip(new).map(|(&old, &new)| [old, new]));
            }
        });

        self.strike_pairs_from(known);
    }

    /// Like [`Self::by_trial`], among the items of each key alone.
    pub fn by_trial_in_groups(&mut self, key: Key<'_>, is_same: &mut dyn FnMut(usize, usize) -> bool) {
        let known = self.pairs.len();
        for_each_group([&self.left[OLD], &self.left[NEW]], key, &mut |old, new| {
            let mut group = Self::of([old.to_vec(), new.to_vec()]);
            group.by_trial(is_same);
            self.pairs.append(&mut group.pairs);
        });
        self.strike_pairs_from(known);
    }

    /// Takes the items of the pairs from this index on out of those that are left.
    fn strike_pairs_from(&mut self, known: usize) {
        for side in [OLD, NEW] {
            let mut paired: Vec<usize> = self.pairs[known..].iter().map(|pair| pair[side]).collect();
            paired.sort_unstable();
            self.left[side].retain(|item| paired.binary_search(item).is_err());
        }
    }

    /// Pairs the items that pass a test, which no key can stand for: reals that are equal within a tolerance may
    /// round apart. Items that kept their order take one trial each.
    pub fn by_trial(&mut self, is_same: &mut dyn FnMut(usize, usize) -> bool) {
        let mut candidates: VecDeque<usize> = std::mem::take(&mut self.left[NEW]).into();
        let mut spare_trials = SPARE_TRIALS + candidates.len();
        let mut failures = 0;

        let mut unpaired = Vec::new();
        for &old in &self.left[OLD] {
            let is_hopeless = failures > MAX_FAILED_TRIALS || spare_trials == 0;
            let found = if is_hopeless { None } else { candidates.iter().position(|&new| is_same(old, new)) };

            match found.and_then(|position| candidates.remove(position)) {
                Some(new) => self.pairs.push([old, new]),
                None => {
                    failures += 1;
                    spare_trials = spare_trials.saturating_sub(candidates.len());
                    unpaired.push(old);
                }
            }
        }
        self.left = [unpaired, candidates.into()];
    }
}
