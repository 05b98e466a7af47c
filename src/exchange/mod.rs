//! Takes part of a model, brings it into another, and changes a model's release.
//!
//! | to | call |
//! | --- | --- |
//! | Make a whole model of some elements | [`Model::extract`](crate::Model::extract) |
//! | Choose them by entity and place | [`Model::extract_selection`](crate::Model::extract_selection) |
//! | Bring elements from another model | [`Model::import`](crate::Model::import), [`ImportOptions`] |
//! | Remove elements with what only they use | [`Model::remove_elements`](crate::Model::remove_elements) |
//! | Remove what nothing uses | [`Model::prune`](crate::Model::prune) |
//! | Change the release | [`Model::migrate`](crate::Model::migrate) |

mod content;
mod counterparts;
mod extract;
mod import;
mod join;
mod migrate;
mod placements;
mod remove;

pub use import::{ImportOptions, Imported};
pub use migrate::Migration;

use crate::{GlobalId, Handle, Key, Model, Result};
use uuid::Uuid;

/// A GlobalId for an instance that has to be made up. The same seed gives the same id, and so the same output.
fn derived_global_id(seed: &str) -> GlobalId {
    Uuid::new_v5(&Uuid::NAMESPACE_OID, seed.as_bytes()).into()
}

fn handles_of(model: &Model, keys: impl IntoIterator<Item = impl Key>) -> Result<Vec<Handle>> {
    keys.into_iter().map(|key| Ok(model.require(key)?.handle())).collect()
}
