//! What the formats share: options, input and threads.

pub(crate) mod input;
pub(crate) mod nesting;
pub(crate) mod parallel;
mod read_options;
mod write_options;

pub use read_options::ReadOptions;
pub use write_options::WriteOptions;
