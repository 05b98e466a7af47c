//! What the generated structs and groups have in common.

use crate::{Instance, Release, Result};
use serde::{Serialize, de::DeserializeOwned};

/// A generated struct such as `IfcWall`, or a substitution group such as `AnyWall`. It cannot be implemented
/// elsewhere.
pub trait Entity: Serialize + DeserializeOwned + Generated {
    /// The entity's name, such as `IfcWall`.
    const NAME: &'static str;
}

pub trait Generated: Sized {
    const RELEASES: &'static [Release];
    const IS_GROUP: bool;

    fn read(instance: Instance<'_>) -> Result<Self>;
}

/// Holds where a reference to `Self` may stand for a reference to `T`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a kind of `{T}`",
    label = "a reference to `{T}` belongs here"
)]
pub trait IsA<T> {}

impl<T> IsA<T> for T {}

/// Holds where a reference to `Self` is a value of the select `S`, so that it converts with `.into()`.
#[diagnostic::on_unimplemented(
    message = "the select `{S}` has no place for `{Self}`",
    label = "a value of `{S}` belongs here"
)]
pub trait InSelect<S> {}

/// Marks the generated selects.
pub trait IsSelect {}
