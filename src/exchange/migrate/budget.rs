//! Holds what a migration multiplies to [`Limits::max_expansion`](crate::Limits::max_expansion).

use super::Migrator;
use crate::{Model, Result, diagnostic::Budget};

/// A point takes about this much of a model's store.
const BYTES_PER_UNIT: usize = 32;

/// Counts all that the target gains, whichever routine adds it: a long text that many instances copy, for one.
pub(super) struct Growth {
    budget: Budget,
    counted_units: usize,
}

impl Growth {
    pub fn new(source: &Model) -> Self {
        Self { budget: source.budget(), counted_units: source.store.bytes() / BYTES_PER_UNIT }
    }

    #[inline]
    fn count(&mut self, target: &Model) -> Result<()> {
        let units = target.store.bytes() / BYTES_PER_UNIT;
        if units <= self.counted_units {
            return Ok(());
        }
        let gained = units - std::mem::replace(&mut self.counted_units, units);
        self.budget.spend(gained, "migrating")
    }
}

impl Migrator<'_> {
    /// Counts what is about to be made or gone through. `None` means that the migration ends.
    pub(super) fn spend(&mut self, amount: usize, work: &str) -> Option<()> {
        let outcome = self.budget.spend(amount, work).and_then(|()| self.growth.count(&self.target));
        self.or_refuse(outcome)
    }

    /// The value, or else `None`, and the migration ends with the error as soon as the routine returns.
    pub(super) fn or_refuse<T>(&mut self, outcome: Result<T>) -> Option<T> {
        match outcome {
            Ok(value) => Some(value),
            Err(error) => {
                self.refusal.get_or_insert(error);
                None
            }
        }
    }

    #[inline]
    pub(super) fn check_limits(&mut self) -> Result<()> {
        match self.refusal.take() {
            Some(error) => Err(error),
            None => self.growth.count(&self.target),
        }
    }
}
