//! The one bound on what a job multiplies out of a model.

use super::{Code, Error, Result};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// What is left of [`Limits::max_expansion`](super::Limits::max_expansion) for one job.
///
/// A job spends one unit for each point, face, row or the like that it makes and the file does not state, and it
/// does so before it makes them.
#[derive(Debug)]
pub(crate) struct Budget {
    limit: u64,
    allowed: u64,
    spent: AtomicU64,
}

impl Budget {
    /// Work in proportion to the model is no multiplication, so each stated value adds this much to the limit.
    const PER_VALUE: u64 = 16;

    pub fn new(limit: u64, stated_values: usize) -> Self {
        let in_proportion = (stated_values as u64).saturating_mul(Self::PER_VALUE);
        Self { limit, allowed: limit.saturating_add(in_proportion), spent: AtomicU64::new(0) }
    }

    /// Counts `amount` units. `work` is the subject of the refusal, such as "tracing the curves".
    pub fn spend(&self, amount: usize, work: &str) -> Result<()> {
        let amount = amount as u64;
        let add = |spent: u64| Some(spent.saturating_add(amount));
        let (Ok(before) | Err(before)) = self.spent.fetch_update(Relaxed, Relaxed, add);

        self.refuse_past(before.saturating_add(amount), work)
    }

    /// Fails where [`spend`](Self::spend) would, and counts nothing, so that a job may go on with less.
    pub fn check(&self, amount: usize, work: &str) -> Result<()> {
        self.refuse_past(self.spent.load(Relaxed).saturating_add(amount as u64), work)
    }

    fn refuse_past(&self, total: u64, work: &str) -> Result<()> {
        if total > self.allowed {
            let message =
                format!("{work} would make more than max-expansion allows, which is {}", self.limit);
            return Err(Error::new(Code::Limit, message));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_larger_model_may_make_more() {
        let budget = Budget::new(100, 2);
        assert!(budget.spend(132, "tracing").is_ok());
        assert_eq!(budget.spend(1, "tracing").unwrap_err().code(), Code::Limit);
    }

    #[test]
    fn a_refusal_is_final() {
        let budget = Budget::new(100, 0);
        assert!(budget.spend(usize::MAX, "tracing").is_err());
        assert!(budget.spend(1, "tracing").is_err());
    }
}
