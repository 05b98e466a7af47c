//! What must hold of the library's source as a whole.

mod imports;
mod names;

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use std::{
    fs,
    path::{Path, PathBuf},
};

/// A hand-written file of the library, without its unit tests.
struct SourceFile {
    /// Relative to `src/`.
    path: PathBuf,
    tokens: Vec<TokenTree>,
}

impl SourceFile {
    /// The folder under `src/` that it stands in.
    fn room(&self) -> &str {
        self.path.iter().next().unwrap().to_str().unwrap()
    }
}

fn source_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

fn source_files() -> Vec<SourceFile> {
    let mut files = Vec::new();
    let mut folders = vec![source_folder()];

    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            let relative = path.strip_prefix(source_folder()).unwrap().to_owned();
            let stem = path.file_stem().unwrap().to_str().unwrap();

            let is_generated = ["ifc2x3", "ifc4", "ifc4x3"].contains(&stem);
            let is_for_tests =
                ["tests", "testing"].contains(&stem) || relative == Path::new("xml/read/comparison.rs");
            if is_generated || is_for_tests || stem == "lib" {
                continue;
            }

            if path.is_dir() {
                folders.push(path);
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                files.push(SourceFile { path: relative, tokens: tokens_of(&path) });
            }
        }
    }
    files.sort_by(|a, b| a.path.cmp(&b.path));
    files
}

/// The tokens of a file, without the items that are marked `#[cfg(test)]`.
fn tokens_of(path: &Path) -> Vec<TokenTree> {
    let stream: TokenStream = fs::read_to_string(path).unwrap().parse().unwrap();
    let mut tokens = Vec::new();
    let mut is_in_test_item = false;

    for token in stream {
        match &token {
            TokenTree::Group(group) if group.delimiter() == Delimiter::Bracket => {
                let attribute = group.stream().to_string().replace(' ', "");
                is_in_test_item |= attribute == "cfg(test)" || attribute.starts_with("cfg(all(test,");
            }
            TokenTree::Group(body) if is_in_test_item && body.delimiter() == Delimiter::Brace => {
                is_in_test_item = false;
                continue;
            }
            TokenTree::Punct(punct) if punct.as_char() == ';' => is_in_test_item = false,
            _ => {}
        }
        if !is_in_test_item {
            tokens.push(token);
        }
    }
    tokens
}
