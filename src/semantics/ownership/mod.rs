//! What belongs to what, what is shared, and what is left unused.
//!
//! References alone do not tell, since relationships, styles and layers point at the things that they describe.
//! [`tables`] lists those references, and the schema's required inverses add the rest.
//!
//! | question | answer | cost |
//! | --- | --- | --- |
//! | What are the parts of this object? | [`with_parts`], [`decomposition`] | The parts |
//! | Must this be copied before it is changed? | [`is_shared`], [`is_private_to`], and then [`add_copy`] | A few uses |
//! | What else does a copy of a shape or a placement need? | [`Copies`], [`take_dependents_along`] | What is copied |
//! | What has this edit left unused? | [`left_unused`] | What goes |
//! | What do these elements need in a model of their own? | [`needed_by`] | The model |
//! | What has to go with these elements? | [`Removal`] | The model |
//! | What does nothing use? | [`unused`] | The model |

mod copies;
mod needs;
mod parts;
mod reach;
mod removal;
mod roles;
mod sharing;
mod tables;
#[cfg(test)]
mod tests;
mod unused;

pub(crate) use copies::{Copies, join_lists, take_dependents_along};
pub(crate) use needs::{needed_by, roots, unused};
pub(crate) use parts::{decomposition, with_parts};
pub(crate) use removal::Removal;
pub(crate) use roles::{Kind, Role, dependents, own_inverses};
pub(crate) use sharing::{Original, add_copy, is_private_to, is_shared, is_used};
pub(crate) use unused::left_unused;
