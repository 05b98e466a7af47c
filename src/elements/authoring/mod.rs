//! New projects, elements and classes, which are valid in every release.

mod class;
mod element;
mod geometry;
mod project;
mod rooted;

pub use class::add_class;
pub use element::NewElement;
pub use project::{AddedProject, NewProject};

use crate::{Code, Error, OwnedValue};

/// The attributes of an instance that is to be added.
type Values<'n> = Vec<(&'n str, OwnedValue)>;

fn invalid(message: impl Into<String>) -> Error {
    Error::new(Code::InvalidArgument, message.into())
}

#[cfg(doctest)]
#[doc = include_str!("../../../docs/authoring.md")]
struct GuideExamples;
