//! What the formats share: options, input and threads.

pub(crate) mod input;
pub(crate) mod nesting;
pub(crate) mod parallel;
mod write_options;

pub use write_options::WriteOptions;
