//! What a model means, answered once for every job.

pub(crate) mod attributes;
pub(crate) mod dates;
pub(crate) mod relationships;
pub(crate) mod units;
