//! Tells whether handles taken from one model at one time still mean the same in another.

use super::Handle;
use std::sync::atomic::{AtomicU64, Ordering};

/// The model in which an instance was read or added.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Origin(pub u32);

impl Origin {
    /// Stands in a handle that never left the crate, or that came through serde.
    pub const ANY: Self = Self(0);

    fn of(model: u64) -> Self {
        Self((model % u64::from(u32::MAX)) as u32 + 1)
    }
}

/// The origin of each of a model's instances. A model and its clone share those that they had when they parted.
#[derive(Clone)]
pub(crate) struct Origins {
    first: Origin,
    /// For each clone in the line that added instances: the index of its first, and itself.
    later: Vec<(u32, Origin)>,
}

impl Origins {
    /// The origin that a model shares with all its clones.
    pub fn first(&self) -> Origin {
        self.first
    }

    /// The handle in the form for users, which other models refuse.
    #[inline]
    pub fn bind(&self, handle: Handle) -> Handle {
        let run = self.later.iter().rfind(|(start, _)| *start <= handle.0);
        Handle(handle.0, run.map_or(self.first, |(_, origin)| *origin))
    }

    /// Whether the handle is one of this model's.
    #[inline]
    pub fn admits(&self, handle: Handle) -> bool {
        handle.1 == Origin::ANY || handle.1 == self.bind(handle).1
    }
}

/// One model after a number of edits.
#[derive(Clone, Copy)]
pub(crate) struct Stamp {
    /// The model that it was first cloned from, or itself.
    original: u64,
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

pub(crate) struct Provenance {
    now: Stamp,
    /// Each model that this one descends from, as it was when it was cloned.
    ancestors: Vec<Stamp>,
    /// The originals of the models that this one was migrated or extracted from.
    sources: Vec<u64>,
    origins: Origins,
}

/// A [`Provenance`] before an edit that may be taken back.
#[derive(Clone, Copy)]
pub(super) struct Checkpoint {
    edits: u64,
    later_origins: usize,
}

fn unique_number() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

impl Provenance {
    pub fn new() -> Self {
        let model = unique_number();
        let origins = Origins { first: Origin::of(model), later: Vec::new() };
        Self {
            now: Stamp { original: model, model, edits: 0 },
            ancestors: Vec::new(),
            sources: Vec::new(),
            origins,
        }
    }

    /// For a model that is migrated or extracted from this one, and has handles of its own.
    pub fn derived(&self) -> Self {
        Self { sources: [&self.sources[..], &[self.now.original]].concat(), ..Self::new() }
    }

    /// Whether the model was migrated or extracted from the stamp's model, or from a clone of that.
    pub fn is_derived_from(&self, stamp: Stamp) -> bool {
        self.sources.contains(&stamp.original)
    }

    #[inline]
    pub fn origins(&self) -> &Origins {
        &self.origins
    }

    /// The handle of an instance that this model adds at `index`.
    pub fn claim(&mut self, index: usize) -> Handle {
        let handle = Handle(index as u32, Origin::of(self.now.model));
        if !self.origins.admits(handle) {
            self.origins.later.push((handle.0, handle.1));
        }
        handle
    }

    pub fn stamp(&self) -> Stamp {
        self.now
    }

    pub fn count_edit(&mut self) {
        self.now.edits += 1;
    }

    pub(super) fn checkpoint(&self) -> Checkpoint {
        Checkpoint { edits: self.now.edits, later_origins: self.origins.later.len() }
    }

    pub(super) fn roll_back(&mut self, checkpoint: Checkpoint) {
        self.now.edits = checkpoint.edits;
        self.origins.later.truncate(checkpoint.later_origins);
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
        } else if self.now.original == stamp.original {
            Kinship::Diverged
        } else {
            Kinship::Unrelated
        }
    }
}

impl Clone for Provenance {
    fn clone(&self) -> Self {
        Self {
            now: Stamp { model: unique_number(), ..self.now },
            ancestors: [&self.ancestors[..], &[self.now]].concat(),
            sources: self.sources.clone(),
            origins: self.origins.clone(),
        }
    }
}
