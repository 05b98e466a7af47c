//! What a model means, answered once for every job.

pub(crate) mod alignment;
pub(crate) mod attributes;
pub(crate) mod axes;
pub(crate) mod body;
pub(crate) mod curves;
pub(crate) mod dates;
pub(crate) mod fault;
pub(crate) mod georeference;
pub(crate) mod implied;
pub(crate) mod ownership;
pub(crate) mod placement;
pub(crate) mod predefined_type;
pub(crate) mod relationships;
#[cfg(test)]
mod testing;
pub(crate) mod type_rules;
pub(crate) mod units;
