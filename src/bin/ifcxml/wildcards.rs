//! Inputs such as `*.ifc`, which the shells of Windows pass on as they are.

use glob::MatchOptions;
use std::path::{Path, PathBuf};

/// Puts the files that a pattern matches in its place, in alphabetical order. A pattern that matches nothing stays,
/// so that opening it gives the error.
pub fn expand(inputs: &[PathBuf]) -> Vec<PathBuf> {
    let mut expanded = Vec::new();
    for input in inputs {
        let matches = matching_files(input);
        if matches.is_empty() {
            expanded.push(input.clone());
        }
        expanded.extend(matches);
    }
    expanded
}

fn matching_files(input: &Path) -> Vec<PathBuf> {
    let Some(pattern) = input.to_str() else { return Vec::new() };
    if !pattern.contains(['*', '?']) || input.exists() {
        return Vec::new();
    }

    // On Windows a bracket is part of a name, and does not start a class of characters.
    let pattern = pattern.replace('[', "[[]");
    let options = MatchOptions { case_sensitive: !cfg!(windows), ..MatchOptions::new() };
    let Ok(paths) = glob::glob_with(&pattern, options) else { return Vec::new() };

    // A folder that cannot be listed stays an input, so that it is reported.
    let paths = paths.filter(|path| !path.as_ref().is_ok_and(|path| path.is_dir()));
    paths.map(|path| path.unwrap_or_else(|error| error.path().to_owned())).collect()
}
