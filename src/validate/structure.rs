//! The checks that look at one instance at a time, for code that has made or changed some.

use super::{Findings, ValidateOptions, instances};
use crate::{Diagnostic, Instance, Model};

/// Every finding about these instances' entities and values, however many. Checking their inverses too indexes
/// the whole model.
pub(crate) fn structural_findings<'a>(
    model: &'a Model,
    chosen: impl Iterator<Item = Instance<'a>>,
    with_inverses: bool,
) -> Vec<Diagnostic> {
    let mut findings = Findings::new(model, &ValidateOptions::new());
    findings.limit = usize::MAX;

    instances::check_some(model, chosen, with_inverses, &mut findings);
    findings.finish()
}
