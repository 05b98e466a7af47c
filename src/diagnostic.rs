//! Warnings and findings, returned as data.

use serde::{Serialize, Serializer, ser::SerializeStruct};
use std::{borrow::Cow, fmt};

/// A place in the input. Lines and columns count from 1, and columns count characters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Position {
    /// The line.
    pub line: u32,
    /// The character within the line.
    pub column: u32,
}

impl Position {
    pub(crate) const START: Self = Self { line: 1, column: 1 };
    /// Stands in for a position where no file was read. It is never shown.
    pub(crate) const NOWHERE: Self = Self { line: 0, column: 0 };

    /// Where this position lies when the text that it was counted in starts at `origin`.
    pub(crate) fn counted_from(self, origin: Self) -> Self {
        match self.line {
            1 => Self { line: origin.line, column: origin.column.saturating_add(self.column - 1) },
            line => Self { line: origin.line.saturating_add(line - 1), column: self.column },
        }
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}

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
    pub code: crate::Code,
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
    /// How many times it happened. The other fields describe the first.
    pub count: usize,
}

impl Diagnostic {
    pub(crate) fn new(code: crate::Code, severity: Severity, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { code, severity, message, position: None, id: None, type_name: None, attribute: None, count: 1 }
    }

    pub(crate) fn warning(code: crate::Code, message: impl Into<String>) -> Self {
        Self::new(code, Severity::Warning, message)
    }

    /// Names the instance and attribute, and takes the instance's position unless there is one already.
    pub(crate) fn about(mut self, instance: crate::Instance<'_>, attribute: Option<&str>) -> Self {
        self.position = self.position.or(instance.position());
        self.id = Some(instance.id().to_string());
        self.type_name = Some(instance.type_name().into());
        self.attribute = attribute.map(Into::into);
        self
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
        self.subject().map_or(Ok(()), |subject| write!(f, ", {}", inert(&subject)))
    }
}

/// One line, with control characters escaped.
impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}[{}]: ", self.severity, self.code)?;
        self.fmt_body(f)
    }
}

/// The keys are `code`, `severity`, `id`, `type`, `attribute`, `line`, `column`, `message` and `count`.
impl Serialize for Diagnostic {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Diagnostic", 9)?;
        fields.serialize_field("code", self.code.as_str())?;
        fields.serialize_field("severity", self.severity.as_str())?;
        fields.serialize_field("id", &self.id)?;
        fields.serialize_field("type", &self.type_name)?;
        fields.serialize_field("attribute", &self.attribute)?;
        fields.serialize_field("line", &self.position.map(|position| position.line))?;
        fields.serialize_field("column", &self.position.map(|position| position.column))?;
        fields.serialize_field("message", &self.message)?;
        fields.serialize_field("count", &self.count)?;
        fields.end()
    }
}

/// Escapes what could end a line, steer a terminal or reorder the text around it.
///
/// ```
/// assert_eq!(ifcxml::inert("Wand \u{1b}[2J\n"), r"Wand \u{1b}[2J\n");
/// ```
pub fn inert(text: &str) -> Cow<'_, str> {
    let is_active = |c: char| {
        c.is_control()
            || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    if !text.contains(is_active) {
        return text.into();
    }
    text.chars().map(|c| if is_active(c) { c.escape_default().to_string() } else { c.to_string() }).collect()
}

/// The input's own words in backticks, cut to a length that suits a message.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("`{}…`", &text[..end]),
        None => format!("`{text}`"),
    }
}

/// Folds repeats into their first occurrence.
pub(crate) struct Groups<T> {
    groups: Vec<(T, usize)>,
    places: foldhash::HashMap<(crate::Code, String), usize>,
    limit: usize,
    over_limit: usize,
}

impl<T> Groups<T> {
    pub fn new(limit: usize) -> Self {
        Self { groups: Vec::new(), places: Default::default(), limit, over_limit: 0 }
    }

    /// Counts `count` occurrences. Those with the same code and topic form a group.
    pub fn add(&mut self, code: crate::Code, topic: String, count: usize, first: impl FnOnce() -> T) {
        let key = (code, topic);
        if let Some(&place) = self.places.get(&key) {
            self.groups[place].1 += count;
        } else if self.groups.len() < self.limit {
            self.places.insert(key, self.groups.len());
            self.groups.push((first(), count));
        } else {
            self.over_limit += count;
        }
    }

    /// Adds the groups of a later part of the same job.
    pub fn merge(&mut self, later: Self) {
        let mut keys: Vec<_> = later.places.into_iter().collect();
        keys.sort_by_key(|(_, place)| *place);
        for (((code, topic), _), (first, count)) in keys.into_iter().zip(later.groups) {
            self.add(code, topic, count, || first);
        }
        self.over_limit += later.over_limit;
    }

    pub fn finish(self, describe: impl Fn(T) -> Diagnostic) -> Vec<Diagnostic> {
        let groups = self.groups.into_iter();
        let mut all: Vec<_> = groups.map(|(first, count)| Diagnostic { count, ..describe(first) }).collect();
        all.sort_by_key(|diagnostic| diagnostic.position);
        if self.over_limit > 0 {
            let (left_out, limit) = (self.over_limit, self.limit);
            let message = format!("{left_out} more warnings are not listed: max-warnings is {limit}");
            all.push(Diagnostic::warning(crate::Code::TooManyWarnings, message));
        }
        all
    }
}

/// The warnings of a writer.
pub(crate) struct Warnings(Groups<Diagnostic>);

impl Default for Warnings {
    fn default() -> Self {
        Self(Groups::new(crate::Limits::default().max_warnings))
    }
}

impl Warnings {
    /// Warnings with the same message and attribute are grouped.
    #[cold]
    pub fn add(
        &mut self,
        code: crate::Code,
        instance: Option<crate::Instance<'_>>,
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
