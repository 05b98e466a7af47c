//! The formats, and how a file's name tells them apart.

use std::{fmt, path::Path};

/// A file format.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// ifcXML.
    Xml,
    /// This crate's JSON: one document, with a flat `data` array.
    Json,
    /// The same as JSON Lines: the envelope, then one instance a line.
    JsonLines,
    /// The buildingSMART community's ifcJSON-4. It is only written.
    IfcJson,
    /// STEP, ISO 10303-21: the usual `.ifc` file.
    Step,
}

impl Format {
    /// The format that a path's extension names, in any letter case. An archive's names none.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        Some(match extension(path.as_ref())?.as_str() {
            "ifcxml" | "xml" | "ifx" => Self::Xml,
            "json" => Self::Json,
            "jsonl" | "ndjson" => Self::JsonLines,
            "ifcjson" => Self::IfcJson,
            "ifc" | "stp" | "step" => Self::Step,
            _ => return None,
        })
    }

    /// Whether a path's extension names an archive: `.ifczip`, `.ifcxmlzip` or `.zip`, in any letter case.
    pub fn is_archive(path: impl AsRef<Path>) -> bool {
        matches!(extension(path.as_ref()).as_deref(), Some("ifczip" | "ifcxmlzip" | "zip"))
    }

    /// The usual extension, without its dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Xml => "ifcxml",
            Self::Json => "json",
            Self::IfcJson => "ifcjson",
            Self::JsonLines => "jsonl",
            Self::Step => "ifc",
        }
    }
}

pub(crate) fn extension(path: &Path) -> Option<String> {
    Some(path.extension()?.to_str()?.to_ascii_lowercase())
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Xml => "ifcXML",
            Self::Json => "JSON",
            Self::JsonLines => "JSON Lines",
            Self::IfcJson => "ifcJSON",
            Self::Step => "STEP",
        })
    }
}
