//! Chooses and orders the columns of a table.

use super::{Draft, Listing, Section, fixed_column, names_further_column};
use crate::{Code, Diagnostic, Error, diagnostic::quoted, schema::suggest};

#[derive(Default)]
pub(super) struct Choice {
    /// Each heading, with the index of its column in the draft. One without an index is empty.
    pub columns: Vec<(Option<usize>, String)>,
    pub warnings: Vec<Diagnostic>,
    pub error: Option<Error>,
}

pub(super) fn choose(draft: &Draft<'_>, listings: &[Listing<'_>]) -> Choice {
    let headings = draft.headings();
    let mut choice = Choice::default();
    let patterns = listings.first().map_or(&[][..], |first| &first.patterns);

    let mut is_taken = vec![false; draft.columns.len()];
    for pattern in patterns.iter().map(|pattern| pattern.trim()).filter(|pattern| !pattern.is_empty()) {
        let (lower_case, wants_further) = (pattern.to_lowercase(), names_further_column(pattern));
        let mut has_match = false;

        for (index, heading) in &headings {
            let column = &draft.columns[*index];
            let is_offered = wants_further || !matches!(column.section, Section::Further(_));
            if is_offered
                && [heading, &column.title()].iter().any(|text| fits(&lower_case, &text.to_lowercase()))
            {
                has_match = true;
                if !std::mem::replace(&mut is_taken[*index], true) {
                    choice.columns.push((Some(*index), heading.clone()));
                }
            }
        }
        if !has_match {
            choice.add_unmatched(pattern, draft, &headings, listings);
        }
    }
    if patterns.is_empty() {
        choice.columns = headings.into_iter().map(|(index, heading)| (Some(index), heading)).collect();
    }

    // A table without rows keeps its headings.
    if listings.first().is_some_and(|first| first.drops_empty_columns) && !draft.rows.is_empty() {
        choice.columns.retain(|(index, _)| index.is_some_and(|index| draft.columns[index].is_filled()));
    }
    if choice.columns.is_empty() {
        let message = "the table has no column left; without a choice of columns it shows all that there are";
        choice.error.get_or_insert(Error::new(Code::InvalidArgument, message));
    }
    choice
}

impl Choice {
    /// Adds an empty column if the pattern is a heading that some model could have.
    fn add_unmatched(
        &mut self,
        pattern: &str,
        draft: &Draft<'_>,
        headings: &[(usize, String)],
        listings: &[Listing<'_>],
    ) {
        let mut add = |heading: &str| {
            if !self.columns.iter().any(|(_, known)| known == heading) {
                self.columns.push((None, heading.to_owned()));
            }
        };
        if let Some(name) = fixed_column(pattern).or_else(|| attribute_named(pattern, listings)) {
            return add(name);
        }

        let hint = suggest::hint(pattern, headings.iter().map(|(_, heading)| heading.as_str()), |_| false);
        let mut message = format!("no column matches {}", quoted(pattern));
        if pattern.contains('.') && !pattern.contains('*') && !has_values_in_other_unit(pattern, draft) {
            add(pattern);
            message = format!("no element has {}, so its column is empty", quoted(pattern));
        } else if !pattern.contains('*') {
            self.error.get_or_insert(Error::new(Code::InvalidArgument, format!("{message}{hint}")));
        }
        self.warnings.push(Diagnostic::warning(Code::InvalidArgument, message + &hint));
    }
}

/// An empty column under such a heading would make `apply` take those values away.
fn has_values_in_other_unit(heading: &str, draft: &Draft<'_>) -> bool {
    let Some((title, _)) = heading.strip_suffix(']').and_then(|rest| rest.rsplit_once('[')) else {
        return false;
    };
    let title = title.trim_end().to_lowercase();
    draft.columns.iter().any(|column| column.is_filled() && column.title().to_lowercase() == title)
}

fn attribute_named(name: &str, listings: &[Listing<'_>]) -> Option<&'static str> {
    for listing in listings {
        for entity in listing.model.schema().entities() {
            if let Some(attribute) = entity.attribute(name) {
                return Some(attribute.name());
            }
        }
    }
    None
}

/// Whether `text` is the pattern with any text in the place of each `*`.
fn fits(pattern: &str, text: &str) -> bool {
    let Some((start, pattern)) = pattern.split_once('*') else { return pattern == text };
    let (middle, end) = pattern.rsplit_once('*').unwrap_or(("", pattern));
    let Some(mut rest) = text.strip_prefix(start).and_then(|rest| rest.strip_suffix(end)) else {
        return false;
    };

    for piece in middle.split('*') {
        match rest.split_once(piece) {
            Some((_, after)) => rest = after,
            None => return false,
        }
    }
    true
}
