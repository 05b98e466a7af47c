//! The crate's one error type.

use crate::{Code, Diagnostic, Position, Severity};
use std::{fmt, io};

/// A result whose error is this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why reading, writing or editing failed.
pub struct Error(Box<Inner>);

struct Inner {
    diagnostic: Diagnostic,
    io_kind: Option<io::ErrorKind>,
}

impl Error {
    /// An error of your own, for a closure or a binding that must return this type.
    #[cold]
    pub fn new(code: Code, message: impl Into<String>) -> Self {
        Self(Box::new(Inner { diagnostic: Diagnostic::new(code, Severity::Error, message), io_kind: None }))
    }

    pub(crate) fn syntax(message: impl Into<String>) -> Self {
        Self::new(Code::Syntax, message)
    }

    /// The error that strict mode makes of a warning.
    pub fn strict(warning: &Diagnostic) -> Self {
        let message = format!("{}: {}", warning.code, warning.message);
        let diagnostic =
            Diagnostic { code: Code::Strict, severity: Severity::Error, message, ..warning.clone() };
        Self(Box::new(Inner { diagnostic, io_kind: None }))
    }

    /// For calls that cannot return warnings: fails where a writer left data out or replaced a character.
    pub(crate) fn refuse_losses(warnings: &[Diagnostic]) -> Result<()> {
        warnings.iter().try_for_each(|warning| match warning.code {
            Code::NotRepresentable | Code::SourceNotKept => Err(Self::strict(warning)),
            Code::IllegalCharacter => {
                let diagnostic = Diagnostic { severity: Severity::Error, ..warning.clone() };
                Err(Self(Box::new(Inner { diagnostic, io_kind: None })))
            }
            _ => Ok(()),
        })
    }

    /// Sets the position, unless there is one already.
    pub(crate) fn at(mut self, position: Position) -> Self {
        self.0.diagnostic.position.get_or_insert(position);
        self
    }

    pub(crate) fn diagnostic_mut(&mut self) -> &mut Diagnostic {
        &mut self.0.diagnostic
    }

    /// Moves a position that was counted in a piece of text which starts at `origin`.
    pub(crate) fn counted_from(mut self, origin: Position) -> Self {
        let position = &mut self.0.diagnostic.position;
        *position = position.map(|position| position.counted_from(origin));
        self
    }

    /// Names the entity and attribute, where there is no instance yet.
    pub(crate) fn in_entity(mut self, entity: &str, attribute: Option<&str>) -> Self {
        self.0.diagnostic.type_name = Some(entity.into());
        self.0.diagnostic.attribute = attribute.map(Into::into);
        self
    }

    /// The kind of failure.
    pub fn code(&self) -> Code {
        self.0.diagnostic.code
    }

    /// Where in the input it happened.
    pub fn position(&self) -> Option<Position> {
        self.0.diagnostic.position
    }

    /// The error in parts: message, position, instance and attribute.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.0.diagnostic
    }

    /// The operating system's reason, if the code is [`Code::Io`].
    pub fn io_error_kind(&self) -> Option<io::ErrorKind> {
        self.0.io_kind
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        // Decoders and unpackers pass their own errors through `Read`.
        error.downcast::<Error>().unwrap_or_else(|error| {
            let mut converted = Self::new(Code::Io, error.to_string());
            converted.0.io_kind = Some(error.kind());
            converted
        })
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.diagnostic.fmt_body(f)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0.diagnostic, f)
    }
}

impl std::error::Error for Error {}

impl serde::de::Error for Error {
    fn custom<T: fmt::Display>(message: T) -> Self {
        Self::new(Code::WrongType, message.to_string())
    }

    fn missing_field(field: &'static str) -> Self {
        let mut error = Self::new(Code::MissingAttribute, "a value is required");
        error.0.diagnostic.attribute = Some(field.into());
        error
    }
}

impl serde::ser::Error for Error {
    fn custom<T: fmt::Display>(message: T) -> Self {
        Self::new(Code::WrongType, message.to_string())
    }
}
