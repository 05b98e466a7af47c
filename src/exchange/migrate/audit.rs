//! Announces each fault that the new model has and the original did not.

use super::{Migrator, inverses::broken_bounds};
use crate::{Code, Diagnostic, Handle, Instance, validate::structural_findings};

/// How many instances are checked at once. It bounds the findings in memory.
const BATCH: usize = 1 << 16;

impl Migrator<'_> {
    pub(super) fn audit(&mut self) {
        let (source, target) = (self.source, &self.target);
        let original = |new: Instance<'_>| source.instance(Handle::from_index(new.handle().index()));

        let new_faults = broken_bounds(target);
        let with_inverses = !new_faults.is_empty() && !new_faults.is_subset(&broken_bounds(source));

        for start in (0..target.handle_count()).step_by(BATCH) {
            let batch = target.instances_in(start..target.handle_count().min(start + BATCH));
            let findings = structural_findings(target, batch, with_inverses);
            if findings.is_empty() {
                continue;
            }

            let subject = |finding: &Diagnostic| target.by_id(finding.id.as_deref()?);
            let mut originals: Vec<_> = findings.iter().filter_map(subject).filter_map(original).collect();
            originals.sort_by_key(|instance| instance.handle());
            originals.dedup();

            // An attribute may have another name now, so faults are only counted.
            let mut old_counts = foldhash::HashMap::<(Option<String>, Code), usize>::default();
            for old in structural_findings(source, originals.into_iter(), with_inverses) {
                *old_counts.entry((old.id, old.code)).or_default() += 1;
            }

            for finding in findings {
                match old_counts.get_mut(&(finding.id.clone(), finding.code)) {
                    Some(count) if *count > 0 => *count -= 1,
                    _ => self.report.invalid(finding, target.release()),
                }
            }
        }
    }
}
