//! "Did you mean" for misspelt names.

use crate::{Release, schema::Schema};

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
        if name.is_empty()
            || name.len() > 100
            || self.0.len() >= MAX_SUGGESTIONS && !self.0.contains_key(&key)
        {
            return "";
        }
        self.0.entry(key).or_insert_with(|| {
            let lower = name.to_lowercase();
            let nearest =
                candidates.map(|known| (strsim::osa_distance(&lower, &known.to_lowercase()), known)).min();
            let nearest = nearest
                .filter(|(distance, _)| *distance <= (lower.trim_start_matches("ifc").len() / 3).clamp(1, 4));
            let others: Vec<_> = Release::ALL
                .iter()
                .filter(|release| is_in(release.schema()))
                .map(|release| release.name())
                .collect();
            let elsewhere = (!others.is_empty()).then(|| format!("; it is in {}", others.join(", ")));
            elsewhere
                .into_iter()
                .chain(nearest.map(|(_, known)| format!("; did you mean `{known}`?")))
                .collect()
        })
    }
}
