//! Diagnostics that name an instance, and the warnings that edits leave on a model.

use super::journal::Entry;
use crate::{Code, Diagnostic, Error, Handle, Instance, Limits, Model, diagnostic::Groups};

impl Diagnostic {
    /// Names the instance and attribute, and takes the instance's position unless there is one already.
    pub(crate) fn about(mut self, instance: Instance<'_>, attribute: Option<&str>) -> Self {
        self.position = self.position.or(instance.position());
        self.id = Some(instance.id().to_string());
        self.type_name = Some(instance.type_name().into());
        self.attribute = attribute.map(Into::into);
        self
    }
}

impl Error {
    /// Names the instance and attribute, unless the error names an instance already.
    pub(crate) fn about(mut self, instance: Instance<'_>, attribute: Option<&str>) -> Self {
        let diagnostic = self.diagnostic_mut();
        if diagnostic.id.is_none() {
            let attribute = diagnostic.attribute.take().or(attribute.map(Into::into));
            *diagnostic = diagnostic.clone().about(instance, attribute.as_deref());
        }
        self
    }
}

/// The warnings of a writer, or of another job over a model.
#[derive(Clone)]
pub(crate) struct Warnings(Groups<Diagnostic>);

impl Default for Warnings {
    fn default() -> Self {
        Self(Groups::new(Limits::default().max_warnings))
    }
}

impl Warnings {
    /// Warnings with the same message and attribute are grouped.
    #[cold]
    pub fn add(
        &mut self,
        code: Code,
        instance: Option<Instance<'_>>,
        attribute: Option<&str>,
        message: &str,
    ) {
        self.0.add(code, format!("{message} {attribute:?}"), 1, || {
            let warning =
                Diagnostic { attribute: attribute.map(Into::into), ..Diagnostic::warning(code, message) };
            instance.into_iter().fold(warning, |warning, instance| warning.about(instance, attribute))
        });
    }

    pub fn merge(&mut self, later: Self) {
        self.0.merge(later.0);
    }

    pub fn finish(self) -> Vec<Diagnostic> {
        self.0.finish(|warning| warning)
    }
}

impl Model {
    /// What the edits so far could not keep, or did in a way that may surprise, with repeats grouped. An edit that
    /// fails leaves no warning. The warnings of reading are in [`Self::warnings`].
    pub fn edit_warnings(&self) -> Vec<Diagnostic> {
        self.edit_warnings.clone().map(Warnings::finish).unwrap_or_default()
    }

    /// Gives the [warnings of edits](Self::edit_warnings) and forgets them, so that the next call gives only those of
    /// later edits.
    pub fn take_edit_warnings(&mut self) -> Vec<Diagnostic> {
        self.edit_warnings.take().map(Warnings::finish).unwrap_or_default()
    }

    /// Notes a warning about the edit that is under way. Those with the same code, message and attribute are
    /// grouped, so the message should name no instance. Inside [`Self::atomically`], it counts only once the
    /// outermost call has succeeded.
    pub(crate) fn warn(&mut self, code: Code, about: Option<Handle>, attribute: Option<&str>, message: &str) {
        let mut warning = Diagnostic::warning(code, message);
        match about {
            Some(handle) => warning = warning.about(self.at(handle), attribute),
            None => warning.attribute = attribute.map(Into::into),
        }
        self.warn_with(warning);
    }

    /// Like [`Self::warn`], for a warning that is made already, such as one about another model.
    pub(crate) fn warn_with(&mut self, warning: Diagnostic) {
        if self.journal.is_open() {
            self.journal.note(|| Entry::Warning(Box::new(warning)));
            return;
        }

        let limit = self.limits.max_warnings;
        let Warnings(groups) = self.edit_warnings.get_or_insert_with(|| Warnings(Groups::new(limit)));
        let topic = format!("{} {:?}", warning.message, warning.attribute);
        groups.add(warning.code, topic, warning.count, || warning);
    }
}
