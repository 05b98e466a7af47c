//! Notes how the instances of a draft depart from the release whose tables read them.

use crate::{
    model::build::Builder,
    schema::Entity,
    step::{DRAFT_COUNTS_KEY, FILE_SCHEMA},
};
use std::collections::BTreeMap;

#[derive(Default)]
pub(super) struct Draft {
    /// Whether some instance cannot be written as one of the release.
    pub has_misfit: bool,
    /// The first number of parameters that differed from the entity's.
    counts: BTreeMap<&'static str, usize>,
}

impl Draft {
    pub fn note_count(&mut self, entity: &Entity, given: usize) {
        self.counts.entry(entity.name()).or_insert(given);
        self.has_misfit |= entity.attributes().iter().skip(given).any(|missing| !missing.is_optional());
    }

    /// Moves in the notes on a later part of the file.
    pub fn append(&mut self, later: &mut Self) {
        let later = std::mem::take(later);
        self.has_misfit |= later.has_misfit;
        for (name, count) in later.counts {
            self.counts.entry(name).or_insert(count);
        }
    }

    /// Keeps what the writer needs to give the file its own label again. It stands in the model's extra, so
    /// that JSON and ifcXML carry it too.
    pub fn keep_label(&self, schema_parameters: &str, builder: &mut Builder) {
        if !self.has_misfit {
            return;
        }
        builder.keep_text(None, FILE_SCHEMA, schema_parameters);

        let counts: Vec<_> = self.counts.iter().map(|(name, count)| format!("{name}={count}")).collect();
        if !counts.is_empty() {
            builder.keep_text(None, DRAFT_COUNTS_KEY, &counts.join(" "));
        }
    }
}
