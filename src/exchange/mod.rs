//! Takes part of a model, brings it into another, and changes a model's units or release.
//!
//! | to | call |
//! | --- | --- |
//! | Make a whole model of some elements | [`Model::extract`](crate::Model::extract) |
//! | Choose them by entity and place | [`Model::extract_selection`](crate::Model::extract_selection) |
//! | Bring elements from another model | [`Model::import`](crate::Model::import), [`ImportOptions`] |
//! | Make one model of two | [`Model::merge`](crate::Model::merge), [`MergeOptions`] |
//! | Remove elements with what only they use | [`Model::remove_elements`](crate::Model::remove_elements) |
//! | Remove what nothing uses | [`Model::prune`](crate::Model::prune) |
//! | Change the unit of length | [`Model::rescale`](crate::Model::rescale) |
//! | Change the release | [`Model::migrate`](crate::Model::migrate) |

mod extract;
mod import;
mod merge;
mod migrate;
mod placements;
mod remove;
mod rescale;
mod template_units;
mod transfer;

pub use import::{ImportOptions, Imported};
pub use merge::{MergeOptions, Merged};
pub use migrate::Migration;

use crate::{Handle, Key, Model, Result};

fn handles_of(model: &Model, keys: impl IntoIterator<Item = impl Key>) -> Result<Vec<Handle>> {
    keys.into_iter().map(|key| Ok(model.require(key)?.handle())).collect()
}
