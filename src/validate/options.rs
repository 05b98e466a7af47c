//! The options of validation.

use super::rules;
use crate::{Code, Diagnostic, Error, Model, Result, diagnostic::quoted, schema::suggest};

/// How to validate.
///
/// ```
/// use ifcxml::{Model, Release, ValidateOptions};
///
/// let mut model = Model::new(Release::Ifc4Add2);
/// model.add("IfcDirection", [("DirectionRatios", [0.0, 0.0].into())])?;
///
/// let options = ValidateOptions::new().rules(true);
/// let findings = options.validate(&model)?;
/// assert_eq!(findings[0].rule.as_deref(), Some("IfcDirection.MagnitudeGreaterZero"));
///
/// assert!(options.ignore(["IfcDirection.MagnitudeGreaterZero"]).validate(&model)?.is_empty());
/// # Ok::<(), ifcxml::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct ValidateOptions {
    pub(super) rules: bool,
    pub(super) ignored: Vec<String>,
    pub(super) threads: usize,
}

impl ValidateOptions {
    /// The defaults, which [`validate`](crate::validate) uses.
    pub fn new() -> Self {
        Self::default()
    }

    /// Also checks every WHERE rule of the entities, the global rules, that no definition leads in a circle, and
    /// the form of a STEP file's header.
    pub fn rules(self, rules: bool) -> Self {
        Self { rules, ..self }
    }

    /// Leaves out the findings with these codes, such as `decimal-comma`, or of these rules, such as
    /// `IfcProject.HasName`. The names may be in any letter case, and add to those given before.
    pub fn ignore(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.ignored.extend(names.into_iter().map(Into::into));
        self
    }

    /// How many threads check the rules of a large model. With 1, none is started. The default, 0, is one for each
    /// core, up to eight. The result never depends on it.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Like [`validate`](crate::validate), with these options.
    ///
    /// It fails, with [`Code::InvalidArgument`], only if a name to ignore is no code and no rule of any release.
    pub fn validate(&self, model: &Model) -> Result<Vec<Diagnostic>> {
        self.ignored.iter().try_for_each(|name| check_name(name))?;
        Ok(super::run(model, self))
    }

    pub(super) fn ignores(&self, name: &str) -> bool {
        self.ignored.iter().any(|ignored| ignored.eq_ignore_ascii_case(name))
    }
}

fn check_name(name: &str) -> Result<()> {
    let known = || Code::ALL.iter().map(|code| code.as_str()).chain(rules::names());
    if known().any(|known| known.eq_ignore_ascii_case(name)) {
        return Ok(());
    }

    let hint = suggest::hint(name, known(), |_| false);
    Err(Error::new(Code::InvalidArgument, format!("{} is neither a code nor a rule{hint}", quoted(name))))
}
