//! Pairs the items of a list before and after its edits.

use std::{collections::VecDeque, hash::Hash};

/// For each new item, the old one whose place it takes. Those rise, and an item is paired with its equal where
/// that can be told: by `is_same` at both ends of the lists, and by its key between them.
pub(super) fn align<K: Hash + Eq>(
    old_keys: &[Option<K>],
    new_keys: &[Option<K>],
    is_same: impl Fn(usize, usize) -> bool,
) -> Vec<Option<usize>> {
    let (old_len, new_len) = (old_keys.len(), new_keys.len());
    let shorter = old_len.min(new_len);
    let head = (0..shorter).take_while(|&at| is_same(at, at)).count();
    let tail = (1..=shorter - head).take_while(|back| is_same(old_len - back, new_len - back)).count();
    let (old_end, new_end) = (old_len - tail, new_len - tail);

    let mut places = foldhash::HashMap::<&K, VecDeque<usize>>::default();
    for (old, key) in (head..).zip(&old_keys[head..old_end]) {
        if let Some(key) = key {
            places.entry(key).or_default().push_back(old);
        }
    }
    let matches =
        (head..new_end).filter_map(|new| Some((places.get_mut(new_keys[new].as_ref()?)?.pop_front()?, new)));
    let anchors = longest_rise(matches.collect());

    // What lies between two anchors is paired in order, to be changed in place.
    let mut paired = Vec::with_capacity(new_len);
    let mut next_old = 0;
    for (old, new) in anchors.into_iter().chain((old_end..).zip(new_end..=new_len)) {
        let mut free = next_old..old;
        paired.resize_with(new, || free.next());
        paired.push(Some(old));
        next_old = old + 1;
    }
    paired.truncate(new_len);
    paired
}

/// The longest run of pairs, not always adjacent, whose first members rise.
fn longest_rise(pairs: Vec<(usize, usize)>) -> Vec<(usize, usize)> {
    // For each length: the pair with the lowest end of a run so long.
    let mut ends: Vec<usize> = Vec::new();
    let mut before = Vec::with_capacity(pairs.len());
    for (index, pair) in pairs.iter().enumerate() {
        let len = ends.partition_point(|&end| pairs[end].0 < pair.0);
        before.push(ends[..len].last().copied());
        match ends.get_mut(len) {
            Some(end) => *end = index,
            None => ends.push(index),
        }
    }

    let backwards = std::iter::successors(ends.last().copied(), |&index| before[index]);
    let mut run: Vec<_> = backwards.map(|index| pairs[index]).collect();
    run.reverse();
    run
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_items_keep_their_places() {
        let cases = [
            ("abcd", "acd", "023"),
            ("abcd", "bcde", "123-"),
            ("abcd", "dabc", "-012"),
            ("abcd", "axyd", "0123"),
            ("abcde", "xbdy", "0134"),
            ("aa", "aaa", "01-"),
            ("", "a", "-"),
            ("a", "", ""),
        ];
        for (old, new, expected) in cases {
            let [old, new] = [old, new].map(|text| text.chars().map(Some).collect::<Vec<_>>());
            let paired = align(&old, &new, |a, b| old[a] == new[b]);
            let found: String =
                paired.iter().map(|old| old.map_or("-".into(), |old| old.to_string())).collect();
            assert_eq!(found, expected);
        }
    }
}
