//! Instances that the STEP reader could only keep as text. Each is one finding, and nothing follows from what it
//! seems to lack.

use crate::{Instance, schema::Entity};

pub(super) const MESSAGE: &str = "an instance cannot be parsed, and is kept as text under `extra`";

/// Whether an unparsed instance that may be a `source` mentions the target.
#[cold]
pub(super) fn may_use(source: &Entity, target: Instance<'_>) -> bool {
    let model = target.model();
    let mentions = model.uses_of(target.handle()).filter(|found| found.attribute().is_none());

    mentions
        .filter_map(|found| model.instance(found.source))
        .any(|user| user.is_unparsed() && (user.entity().is_none() || user.is(source)))
}
