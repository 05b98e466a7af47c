//! Builds the entries of an [`Extra`].

use super::{Cell, Extra, Store, Tag};

pub(crate) const TEXT_KEY: &str = "#text";
/// The key for STEP parameters that no attribute takes.
pub(crate) const PARAMETER_KEY: &str = "step-parameter";
/// The key for the text of a STEP instance that could not be parsed.
pub(crate) const UNPARSED_KEY: &str = "step-text";
/// The key for the references in that text, in their order.
pub(crate) const UNPARSED_REFERENCES_KEY: &str = "step-reference";

/// One attribute, element or further value, before it has its final key.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub name: Cell,
    pub value: Cell,
    /// Adjacent elements of one name share a key and a list.
    pub is_element: bool,
}

/// Gives the name for each of an object's keys: the key without the suffix that tells repeats apart. A key
/// such as `Lot#7` is a name as it stands, unless `Lot` is among the keys.
pub(crate) fn key_names<'k>(keys: impl Iterator<Item = &'k str> + Clone) -> impl Fn(&'k str) -> &'k str {
    fn stem(key: &str) -> Option<&str> {
        let (stem, number) = key.rsplit_once('#')?;
        (number.parse::<u32>().is_ok_and(|number| number > 1) && !number.starts_with(['0', '+']))
            .then_some(stem)
    }
    let has_suffixes = keys.clone().any(|key| stem(key).is_some());
    let all: Option<foldhash::HashSet<_>> = has_suffixes.then(|| keys.collect());
    move |key| stem(key).filter(|stem| all.as_ref().is_some_and(|all| all.contains(stem))).unwrap_or(key)
}

impl<'a> Extra<'a> {
    /// See [`key_names`].
    pub(crate) fn names(self) -> impl Fn(&'a str) -> &'a str {
        key_names(self.iter().map(|(key, _)| key))
    }
}

impl Store {
    pub fn entry(&mut self, name: &str, value: Cell, is_element: bool) -> Entry {
        Entry { name: self.add_text(Tag::Text, name), value, is_element }
    }

    pub fn add_markup(&mut self, entries: &[Entry]) -> Cell {
        let joins =
            |a: &Entry, b: &Entry| a.is_element && b.is_element && self.text(a.name) == self.text(b.name);
        let runs: Vec<&[Entry]> = entries.chunk_by(joins).collect();
        let mut seen = foldhash::HashMap::<String, usize>::default();
        if runs.len() > 1 {
            seen.extend(runs.iter().map(|run| (self.text(run[0].name).into(), 0)));
        }
        let mut pairs = Vec::with_capacity(2 * runs.len());
        for run in &runs {
            let Entry { name: mut key, value, is_element } = run[0];
            while let Some(count) = seen.get_mut(self.text(run[0].name)) {
                *count += 1;
                if *count == 1 {
                    break;
                }
                // Another entry may have the numbered key as its own name.
                let numbered = format!("{}#{count}", self.text(run[0].name));
                if !seen.contains_key(&numbered) {
                    key = self.add_text(Tag::Text, &numbered);
                    break;
                }
            }
            pairs.extend([
                key,
                if is_element { self.add_list(run.iter().map(|entry| entry.value)) } else { value },
            ]);
        }
        let start = self.cells.len();
        self.cells.extend(pairs);
        self.close_span(Tag::Markup, start)
    }
}
