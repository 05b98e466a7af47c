//! What differs between two models, whatever their formats, layouts and releases.
//!
//! ```
//! use ifcxml::elements::set_property;
//!
//! let old = ifcxml::open("examples/office.ifc")?;
//! let mut new = old.clone();
//! assert!(ifcxml::diff(&old, &new)?.is_empty());
//!
//! let wall = new.by_global_id("3n8VCSgbDGlhcAx7oolG$a").unwrap().handle();
//! set_property(&mut new, wall, "Pset_WallCommon", "FireRating", "REI 60")?;
//!
//! let diff = ifcxml::diff(&old, &new)?;
//! let [change] = &diff.changes[..] else { panic!("{diff}") };
//! assert_eq!(change.name.as_deref(), Some("West wall"));
//! assert_eq!(change.differences[0].path, ["properties", "Pset_WallCommon", "FireRating"]);
//! assert_eq!(change.differences[0].new, Some("REI 60".into()));
//! # Ok::<(), ifcxml::Error>(())
//! ```
//!
//! A [`Diff`] displays as the report for people, and [`Diff::write`] gives the other formats. [`DiffOptions`] limits
//! it to some entities or places.

// A *subject* is an instance that can have an entry of its own: an object, a template, a material, a class, or an
// instance that nothing uses. Every other instance is part of the content of the subjects that reach it.
//
// 1. `side` reads the content of one model, and gives each instance a fingerprint.
// 2. `pairing` decides which old subject is which new one.
// 3. `compare` walks the pairs whose fingerprints differ, with a tolerance for reals.
// 4. `explain` words what it finds in the terms of `elements`.

mod applied;
mod change;
mod compare;
mod explain;
mod hash;
mod matching;
mod options;
mod pairing;
mod releases;
mod side;
mod unit_changes;
mod write;

pub use change::{Change, ChangeKind, Diff, Difference, PairedBy};
pub use options::DiffOptions;
pub use write::DiffFormat;

use crate::{Model, Result};

/// The indexes of the two models, in all that comes in twos.
const OLD: usize = 0;
const NEW: usize = 1;

/// What differs between two models. The result is empty only if they are equal.
///
/// These are no difference: ids, format and layout, sharing, the order of a set, nil against absent, the header,
/// owner histories, the GlobalIds of relationships and property sets, the same measure in another unit, and what a
/// migration changes without loss. Everything else is one, also in an instance that nothing uses.
///
/// It fails only if the report would exceed [`Limits::max_expansion`](crate::Limits::max_expansion), or a model
/// cannot be migrated within its limits.
pub fn diff(old: &Model, new: &Model) -> Result<Diff> {
    DiffOptions::new().compare(old, new)
}

#[cfg(doctest)]
#[doc = include_str!("../../docs/diff.md")]
struct ManualExamples;
