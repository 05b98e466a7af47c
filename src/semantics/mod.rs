//! What a model means, answered once for every job.

pub(crate) mod attributes;
