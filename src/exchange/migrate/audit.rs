//! Announces each fault that the new model has and the original did not, by the checks of `validate --rules`.

use super::{Migrator, plan::Route, twin};
use crate::{
    Code, Diagnostic, Instance,
    validate::{findings_about, findings_across, is_same_rule},
};
use foldhash::HashMap;

/// How many instances are checked at once. It bounds the findings in memory.
const BATCH: usize = 1 << 16;

/// The faults that one instance of the original has.
#[derive(Default)]
struct KnownFaults {
    rules: Vec<String>,
    /// How many of each code, by the attribute's name in the target.
    counts: HashMap<(Code, Option<String>), usize>,
}

impl<'a> Migrator<'a> {
    /// The original is checked only where the result has a fault.
    pub(super) fn audit(&mut self) {
        for start in (0..self.target.handle_count()).step_by(BATCH) {
            let batch = self.target.instances_in(start..self.target.handle_count().min(start + BATCH));
            let findings = findings_about(&self.target, batch);
            if findings.is_empty() {
                continue;
            }

            let mut originals: Vec<_> = findings.iter().filter_map(|new| self.original_of(new)).collect();
            originals.sort_by_key(|original| original.handle());
            originals.dedup();
            self.announce(findings, findings_about(self.source, originals.iter().copied()));
        }

        let findings = findings_across(&self.target);
        if !findings.is_empty() {
            self.announce(findings, findings_across(self.source));
        }
    }

    fn original_of(&self, finding: &Diagnostic) -> Option<Instance<'a>> {
        self.source.instance(twin(self.target.by_id(finding.id.as_deref()?)?))
    }

    fn announce(&mut self, new_findings: Vec<Diagnostic>, old_findings: Vec<Diagnostic>) {
        let mut by_id = HashMap::<Option<String>, KnownFaults>::default();
        for old in old_findings {
            let attribute = self.new_name_of_attribute(&old).or(compared_attribute(&old));
            let known = by_id.entry(old.id).or_default();

            *known.counts.entry((old.code, attribute)).or_default() += 1;
            known.rules.extend(old.rule.filter(|rule| !known.rules.contains(rule)));
        }

        for new in new_findings {
            let is_known = by_id.get_mut(&new.id).is_some_and(|known| self.take_match(known, &new));
            if !is_known {
                self.report.invalid(new, self.target.release());
            }
        }
    }

    /// Tells whether the original had this fault too. One fault of a value excuses only one.
    fn take_match(&self, known: &mut KnownFaults, new: &Diagnostic) -> bool {
        // The rule of a defined type is told by the attribute, since that may have another type now.
        if let Some(rule) = new.rule.as_deref().filter(|_| new.code != Code::ValueRange) {
            let releases = (self.source.release(), self.target.release());
            return known.rules.iter().any(|old| is_same_rule((releases.0, old), (releases.1, rule)));
        }

        match known.counts.get_mut(&(new.code, compared_attribute(new))) {
            Some(count) if *count > 0 => {
                *count -= 1;
                true
            }
            _ => false,
        }
    }

    fn new_name_of_attribute(&self, old: &Diagnostic) -> Option<String> {
        let plan = self.plans.of(self.source.by_id(old.id.as_deref()?)?)?;
        let name = old.attribute.as_deref()?;

        match plan.routes.iter().find(|(attribute, _)| attribute.name() == name)? {
            (_, Route::To(new) | Route::Alike(new)) => Some(new.name().into()),
            _ => None,
        }
    }
}

/// Inverse attributes change their names without a row in the tables, so their faults are only counted.
fn compared_attribute(finding: &Diagnostic) -> Option<String> {
    finding.attribute.clone().filter(|_| finding.code != Code::InverseCardinality)
}
