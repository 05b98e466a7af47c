//! The warnings that come of looking at elements.

use crate::{Code, Diagnostic, Instance, Limits, diagnostic::Groups};

/// Warnings, grouped by code and topic, so that a fault that an exporter makes everywhere is told once.
pub(super) struct Notes(Groups<Diagnostic>);

impl Default for Notes {
    fn default() -> Self {
        Self(Groups::new(Limits::default().max_warnings))
    }
}

impl Notes {
    #[cold]
    pub fn add(&mut self, code: Code, topic: &str, about: Instance<'_>, message: impl FnOnce() -> String) {
        self.0.add(code, topic.to_owned(), 1, || Diagnostic::warning(code, message()).about(about, None));
    }

    pub fn merge(&mut self, later: Self) {
        self.0.merge(later.0);
    }

    pub fn finish(self) -> Vec<Diagnostic> {
        self.0.finish(|warning| warning)
    }
}
