//! Diagnostics that name an instance.

use crate::{Code, Diagnostic, Error, Instance, Limits, diagnostic::Groups};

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
