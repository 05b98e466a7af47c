//! The warnings of an import or a merge. They point into the source.

use crate::{Code, Diagnostic, Instance, Value, diagnostic::quoted, semantics::attributes::any_text};

pub(super) struct Report {
    warnings: Vec<Diagnostic>,
    conflicts: Vec<Diagnostic>,
    /// How many conflicts there are beyond the `limit`.
    unlisted: usize,
    limit: usize,
}

impl Report {
    pub fn new(limit: usize) -> Self {
        Self { warnings: Vec::new(), conflicts: Vec::new(), unlisted: 0, limit }
    }

    pub fn add_all(&mut self, warnings: Vec<Diagnostic>) {
        self.warnings.extend(warnings);
    }

    /// One warning for several instances, unless there are none.
    pub fn warn(&mut self, code: Code, instances: &[Instance<'_>], message: &str) {
        if let Some(first) = instances.first() {
            let warning = Diagnostic::warning(code, message).about(*first, None);
            self.warnings.push(Diagnostic { count: instances.len(), ..warning });
        }
    }

    /// Its message names the object, so that each conflict is listed on its own.
    pub fn conflict(&mut self, theirs: Instance<'_>, attribute: Option<&str>, clause: &str) {
        if self.conflicts.len() >= self.limit {
            self.unlisted += 1;
            return;
        }
        let identity = any_text(theirs, &["GlobalId"]).map_or_else(|| theirs.id().to_string(), Into::into);
        let message = format!("{} {identity}: {clause}", label(theirs));
        self.conflicts.push(Diagnostic::warning(Code::Conflict, message).about(theirs, attribute));
    }

    pub fn conflict_count(&self) -> usize {
        self.conflicts.len() + self.unlisted
    }

    /// The conflicts come last, so that they crowd out no other warning.
    pub fn finish(mut self) -> Vec<Diagnostic> {
        self.warnings.append(&mut self.conflicts);
        if self.unlisted > 0 {
            let rest = Diagnostic::warning(Code::Conflict, "the models disagree about a further object");
            self.warnings.push(Diagnostic { count: self.unlisted, ..rest });
        }
        self.warnings
    }
}

/// An instance's entity, with its name if it has one.
pub(super) fn label(instance: Instance<'_>) -> String {
    match any_text(instance, &["Name", "LayerSetName"]) {
        Some(name) => format!("{} {}", instance.type_name(), quoted(name)),
        None => instance.type_name().into(),
    }
}

/// A clause that says how `what` differs, with both sides if those tell them apart.
pub(super) fn disagreement(what: &str, ours: Option<String>, theirs: Option<String>) -> String {
    match ours.zip(theirs).filter(|(ours, theirs)| ours != theirs) {
        Some((ours, theirs)) => format!("{what} is {ours} in the target and {theirs} in the source"),
        None => format!("{what} differs between the target and the source"),
    }
}

/// A value for a message, if it is short.
pub(super) fn shown(value: Option<Value<'_>>) -> Option<String> {
    let is_simple = |item: Value<'_>| item.as_f64().is_some() || item.as_str().is_some();
    match value.map(Value::untyped) {
        None | Some(Value::Nil) => Some("absent".into()),
        Some(Value::List(list)) if list.len() <= 4 && list.iter().all(is_simple) => {
            Some(quoted(&Value::List(list).to_string()))
        }
        Some(Value::Ref(_) | Value::List(_) | Value::Markup(_)) => None,
        Some(simple) => Some(simple.describe()),
    }
}
