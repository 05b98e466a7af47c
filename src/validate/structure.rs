//! The checks of the schema and its rules in two parts, for code that has made or changed some instances. Neither
//! limits its findings, and neither has the informal rules of topology.

use super::{Findings, ValidateOptions, cycles, identity, instances, rules};
use crate::{Diagnostic, Instance, Model};

/// Every finding about these instances' entities, values, inverses and WHERE rules.
pub(crate) fn findings_about<'a>(
    model: &'a Model,
    chosen: impl Iterator<Item = Instance<'a>> + Clone,
) -> Vec<Diagnostic> {
    let options = ValidateOptions::new().rules(true);
    let mut findings = unlimited(model, &options);

    instances::check_some(model, chosen.clone(), &mut findings);
    rules::check_some(model, chosen, &options, &mut findings);
    findings.finish()
}

/// Every finding that takes the whole model to see: what must be unique, the global rules, and circles.
pub(crate) fn findings_across(model: &Model) -> Vec<Diagnostic> {
    let mut findings = unlimited(model, &ValidateOptions::new().rules(true));

    identity::check(model, &mut findings);
    rules::check_global(model, &mut findings);
    cycles::check(model, &mut findings);
    findings.finish()
}

fn unlimited(model: &Model, options: &ValidateOptions) -> Findings {
    let mut findings = Findings::new(model, options);
    findings.limit = usize::MAX;
    findings
}
