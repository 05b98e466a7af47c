//! Keeps the number of warnings bounded.

use super::{Code, Diagnostic};

/// Folds repeats into their first occurrence.
#[derive(Clone)]
pub(crate) struct Groups<T> {
    groups: Vec<(T, usize)>,
    places: foldhash::HashMap<(Code, String), usize>,
    limit: usize,
    over_limit: usize,
}

impl<T> Groups<T> {
    pub fn new(limit: usize) -> Self {
        Self { groups: Vec::new(), places: Default::default(), limit, over_limit: 0 }
    }

    /// Counts `count` occurrences. Those with the same code and topic form a group.
    pub fn add(&mut self, code: Code, topic: String, count: usize, first: impl FnOnce() -> T) {
        let key = (code, topic);
        if let Some(&place) = self.places.get(&key) {
            self.groups[place].1 += count;
        } else if self.groups.len() < self.limit {
            self.places.insert(key, self.groups.len());
            self.groups.push((first(), count));
        } else {
            self.over_limit += count;
        }
    }

    /// Adds the groups of a later part of the same job.
    pub fn merge(&mut self, later: Self) {
        let mut keys: Vec<_> = later.places.into_iter().collect();
        keys.sort_by_key(|(_, place)| *place);
        for (((code, topic), _), (first, count)) in keys.into_iter().zip(later.groups) {
            self.add(code, topic, count, || first);
        }
        self.over_limit += later.over_limit;
    }

    /// The first occurrence of each group.
    pub fn firsts(&self) -> impl Iterator<Item = &T> {
        self.groups.iter().map(|(first, _)| first)
    }

    pub fn finish(self, mut describe: impl FnMut(T) -> Diagnostic) -> Vec<Diagnostic> {
        let groups = self.groups.into_iter();
        let mut all: Vec<_> = groups.map(|(first, count)| Diagnostic { count, ..describe(first) }).collect();
        all.sort_by_key(|diagnostic| diagnostic.position);
        if self.over_limit > 0 {
            let (left_out, limit) = (self.over_limit, self.limit);
            let message = format!("{left_out} more warnings are not listed: max-warnings is {limit}");
            all.push(Diagnostic::warning(Code::TooManyWarnings, message));
        }
        all
    }
}
