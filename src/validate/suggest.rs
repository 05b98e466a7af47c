//! Remembers the suggestions for misspelt names.

use crate::schema::{Schema, suggest};

/// A suggestion compares a name with up to a thousand others, so only this many are worked out.
const MAX_SUGGESTIONS: usize = 200;

#[derive(Default)]
pub(super) struct Suggestions(foldhash::HashMap<(String, &'static str), String>);

impl Suggestions {
    /// The end of a message about `name`, which `scope` lacks. It is empty if there is nothing to suggest.
    pub fn hint(
        &mut self,
        name: &str,
        scope: &'static str,
        candidates: impl Iterator<Item = &'static str>,
        is_in: impl Fn(&Schema) -> bool,
    ) -> &str {
        let key = (name.to_owned(), scope);
        if self.0.len() >= MAX_SUGGESTIONS && !self.0.contains_key(&key) {
            return "";
        }

        self.0.entry(key).or_insert_with(|| suggest::hint(name, candidates, is_in))
    }
}
