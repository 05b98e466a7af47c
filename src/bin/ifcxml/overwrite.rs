//! Keeps a list, a report or a picture from taking the place of a model.

use ifcxml::Format;
use std::path::Path;

/// Whether both paths lead to one existing file.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    a.is_file() && a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}

/// Whether the extension is one that only models and their archives have. Reports may be JSON too.
pub fn names_model(path: &Path) -> bool {
    const ARCHIVES: [&str; 4] = ["ifczip", "ifcxmlzip", "zip", "gz"];

    match Format::from_path(path) {
        Some(format) => !matches!(format, Format::Json | Format::JsonLines),
        None => path.extension().is_some_and(|own| ARCHIVES.iter().any(|end| own.eq_ignore_ascii_case(end))),
    }
}
