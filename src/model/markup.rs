//! Builds the entries of an [`Extra`](super::Extra).

use super::{Cell, Store, Tag};

pub(crate) const TEXT_KEY: &str = "#text";
/// The key for STEP parameters that no attribute takes.
pub(crate) const PARAMETER_KEY: &str = "step-parameter";

/// One attribute, element or further value, before it has its final key.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub name: Cell,
    pub value: Cell,
    /// Adjacent elements of one name share a key and a list.
    pub is_element: bool,
}

/// A key without the suffix that tells repeats apart.
pub(crate) fn key_name(key: &str) -> &str {
    match key.rsplit_once('#') {
        Some((name, number)) if !name.is_empty() && number.parse::<u32>().is_ok() => name,
        _ => key,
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
        let mut pairs = Vec::with_capacity(2 * runs.len());
        for run in &runs {
            let Entry { name: mut key, value, is_element } = run[0];
            if runs.len() > 1 {
                let count = seen.entry(self.text(key).into()).or_default();
                *count += 1;
                if *count > 1 {
                    key = self.add_text(Tag::Text, &format!("{}#{count}", self.text(key)));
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
