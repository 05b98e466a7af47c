//! Tells whether handles taken from one model at one time still mean the same in another.

use std::sync::atomic::{AtomicU64, Ordering};

/// One model after a number of edits.
#[derive(Clone, Copy)]
pub(crate) struct Stamp {
    /// The model that it was first cloned from, or itself.
    family: u64,
    model: u64,
    edits: u64,
}

/// How a model stands to a [`Stamp`].
#[derive(PartialEq)]
pub(crate) enum Kinship {
    /// It is that model, or a clone made since.
    Continues,
    /// It is a clone that parted earlier, so that equal handles may be different instances.
    Diverged,
    Unrelated,
}

pub(crate) struct Lineage {
    now: Stamp,
    /// Each model that this one descends from, as it was when it was cloned.
    ancestors: Vec<Stamp>,
}

fn unique_number() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

impl Lineage {
    pub fn new() -> Self {
        let model = unique_number();
        Self { now: Stamp { family: model, model, edits: 0 }, ancestors: Vec::new() }
    }

    pub fn stamp(&self) -> Stamp {
        self.now
    }

    pub fn count_edit(&mut self) {
        self.now.edits += 1;
    }

    pub fn is_edited(&self) -> bool {
        self.now.edits > 0
    }

    pub fn kinship(&self, stamp: Stamp) -> Kinship {
        if self
            .ancestors
            .iter()
            .chain([&self.now])
            .any(|own| own.model == stamp.model && own.edits >= stamp.edits)
        {
            Kinship::Continues
        } else if self.now.family == stamp.family {
            Kinship::Diverged
        } else {
            Kinship::Unrelated
        }
    }
}

impl Clone for Lineage {
    fn clone(&self) -> Self {
        Self {
            now: Stamp { model: unique_number(), ..self.now },
            ancestors: [&self.ancestors[..], &[self.now]].concat(),
        }
    }
}
