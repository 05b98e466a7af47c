//! Keeps a list, a report or a picture from taking the place of a model.

use ifcxml::Format;
use std::path::Path;

/// Whether both paths lead to one existing file.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    a.is_file() && a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}

/// Whether the extension is one that only models and their archives have. Reports may be JSON too.
pub fn names_model(path: &Path) -> bool {
    match Format::from_path(path) {
        Some(format) => !matches!(format, Format::Json | Format::JsonLines),
        None => {
            Format::is_archive(path) || path.extension().is_some_and(|own| own.eq_ignore_ascii_case("gz"))
        }
    }
}
