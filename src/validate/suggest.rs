//! Remembers the suggestions for misspelt names.

use crate::schema::{Schema, suggest};

/// A suggestion compares a name with up to a thousand others, so only this many are worked out.
const MAX_SUGGESTIONS: usize = 200;

#[derive(Default)]
pub(super) struct Suggestions(foldhash::HashMap<(String, &'static str), Suggestion>);

/// Two ends for a message. Either is empty if there is nothing to suggest.
pub(super) struct Suggestion {
    pub nearest_name: String,
    pub releases_and_nearest_name: String,
}

impl Suggestions {
    /// What to suggest for `name`, which `scope` lacks.
    pub fn get(
        &mut self,
        name: &str,
        scope: &'static str,
        candidates: impl Iterator<Item = &'static str>,
        is_in: impl Fn(&Schema) -> bool,
    ) -> Option<&Suggestion> {
        let key = (name.to_owned(), scope);
        if self.0.len() >= MAX_SUGGESTIONS && !self.0.contains_key(&key) {
            return None;
        }

        Some(self.0.entry(key).or_insert_with(|| {
            let nearest_name = suggest::hint(name, candidates, |_| false);
            let releases_and_nearest_name = suggest::hint(name, [], is_in) + &nearest_name;
            Suggestion { nearest_name, releases_and_nearest_name }
        }))
    }
}
