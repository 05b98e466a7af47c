//! Errors, warnings and findings, returned as data.

mod budget;
mod code;
mod error;
mod groups;
pub(crate) mod limits;
mod locator;
mod position;
mod quoting;

pub(crate) use budget::Budget;
pub use code::Code;
pub use error::{Error, Result};
pub(crate) use groups::Groups;
pub use limits::Limits;
pub(crate) use locator::Locator;
pub use position::Position;
pub use quoting::inert;
pub(crate) use quoting::quoted;

use serde::{Serialize, Serializer, ser::SerializeStruct};
use std::fmt;

/// How much a [`Diagnostic`] matters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// Odd, or repaired.
    Warning,
    /// Against the schema, or fatal.
    Error,
}

impl Severity {
    fn as_str(self) -> &'static str {
        if self == Self::Error { "error" } else { "warning" }
    }
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

/// One thing that reading, writing or validating has to say.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The kind of thing. Codes are stable; messages are not.
    pub code: Code,
    /// How much it matters.
    pub severity: Severity,
    /// What happened, for a person. It quotes the input, control characters included.
    pub message: String,
    /// Where in the input it first happened.
    pub position: Option<Position>,
    /// The id of the instance.
    pub id: Option<String>,
    /// The type of the instance.
    pub type_name: Option<String>,
    /// The attribute.
    pub attribute: Option<String>,
    /// The WHERE rule that a finding stands for, such as `IfcShapeModel.WR11`.
    pub rule: Option<String>,
    /// How many times it happened. The other fields describe the first.
    pub count: usize,
}

impl Diagnostic {
    pub(crate) fn new(code: Code, severity: Severity, message: impl Into<String>) -> Self {
        let message = message.into();
        Self {
            code,
            severity,
            message,
            position: None,
            id: None,
            type_name: None,
            attribute: None,
            rule: None,
            count: 1,
        }
    }

    pub(crate) fn warning(code: Code, message: impl Into<String>) -> Self {
        Self::new(code, Severity::Warning, message)
    }

    /// The attribute and instance in words, such as `Name in IfcWall i7`.
    pub fn subject(&self) -> Option<String> {
        let owner = self.type_name.iter().chain(&self.id).map(String::as_str).collect::<Vec<_>>().join(" ");
        match (&self.attribute, owner.is_empty()) {
            (Some(attribute), false) => Some(format!("{attribute} in {owner}")),
            (Some(attribute), true) => Some(attribute.clone()),
            (None, false) => Some(owner),
            (None, true) => None,
        }
    }

    pub(crate) fn fmt_body(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", inert(&self.message))?;
        if self.count > 1 {
            write!(f, " (and {} more)", self.count - 1)?;
        }
        if let Some(Position { line, column }) = self.position {
            write!(f, " at line {line}, column {column}")?;
        }
        if let Some(subject) = self.subject() {
            write!(f, ", {}", inert(&subject))?;
        }
        self.rule.iter().try_for_each(|rule| write!(f, ", rule {rule}"))
    }
}

/// One line, with control characters escaped.
impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}[{}]: ", self.severity, self.code)?;
        self.fmt_body(f)
    }
}

/// The keys are `code`, `severity`, `id`, `type`, `attribute`, `line`, `column`, `message` and `count`, and
/// `rule` where there is one.
impl Serialize for Diagnostic {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Diagnostic", 9 + usize::from(self.rule.is_some()))?;
        fields.serialize_field("code", self.code.as_str())?;
        fields.serialize_field("severity", self.severity.as_str())?;
        fields.serialize_field("id", &self.id)?;
        fields.serialize_field("type", &self.type_name)?;
        fields.serialize_field("attribute", &self.attribute)?;
        fields.serialize_field("line", &self.position.map(|position| position.line))?;
        fields.serialize_field("column", &self.position.map(|position| position.column))?;
        fields.serialize_field("message", &self.message)?;
        fields.serialize_field("count", &self.count)?;
        if let Some(rule) = &self.rule {
            fields.serialize_field("rule", rule)?;
        }
        fields.end()
    }
}
