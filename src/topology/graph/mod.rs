//! The graph itself: its records, the ids and views of its parts, and what follows from them.

pub(super) mod bounds;
pub(super) mod connectivity;
mod edges;
pub(super) mod faces;
mod facets;
mod flaws;
mod flux;
pub(super) mod ids;
pub(super) mod parts;
pub(super) mod records;
mod repetition;
pub(super) mod sides;
mod store;
pub(super) mod summary;
pub(super) mod views;
mod volume;
