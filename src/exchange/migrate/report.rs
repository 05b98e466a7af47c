//! Counts and words what a migration does.

use super::Migration;
use crate::{Code, Diagnostic, Instance, Model, Release, Severity, diagnostic::Groups};
use std::fmt::{self, Write};

/// The messages come from the schemas and the mappings, so no input can make many more groups than this.
const MAX_GROUPS: usize = 10_000;

pub(super) struct Report {
    changes: Groups<Diagnostic>,
    losses: Groups<Diagnostic>,
    changed: usize,
    lost: usize,
}

impl Default for Report {
    fn default() -> Self {
        Self { changes: Groups::new(MAX_GROUPS), losses: Groups::new(MAX_GROUPS), changed: 0, lost: 0 }
    }
}

impl Report {
    pub fn changed(&mut self, instance: Instance<'_>, attribute: Option<&str>, message: impl fmt::Display) {
        self.changed += 1;
        add(&mut self.changes, Code::Migrated, instance, attribute, &message);
    }

    pub fn lost(&mut self, instance: Instance<'_>, attribute: Option<&str>, message: impl fmt::Display) {
        self.lost += 1;
        add(&mut self.losses, Code::Lost, instance, attribute, &message);
    }

    /// Announces a finding that the new model will have, and the original did not.
    pub fn invalid(&mut self, finding: Diagnostic, release: Release) {
        let topic = format!("{:?} {:?}", finding.type_name, finding.attribute);

        self.losses.add(finding.code, topic, 1, || {
            let message = format!("the result is not valid in {release}: {}", finding.message);
            Diagnostic { severity: Severity::Warning, message, ..finding }
        });
    }

    pub fn finish(self, model: Model) -> Migration {
        let mut warnings = self.changes.finish(|warning| warning);
        warnings.extend(self.losses.finish(|warning| warning));
        Migration { model, warnings, changed: self.changed, lost: self.lost }
    }
}

/// Each entity has groups of its own, so that a warning names every kind of element that is affected.
fn add(
    groups: &mut Groups<Diagnostic>,
    code: Code,
    instance: Instance<'_>,
    attribute: Option<&str>,
    message: &dyn fmt::Display,
) {
    let mut topic = String::with_capacity(160);
    // Writing to a String cannot fail.
    let _ = write!(topic, "{} {} {message}", instance.type_name(), attribute.unwrap_or_default());

    groups.add(code, topic, 1, || Diagnostic::warning(code, message.to_string()).about(instance, attribute));
}
