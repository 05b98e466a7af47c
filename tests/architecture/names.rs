//! Every entity and attribute that the source names exists. A misspelt one would read as absent, in silence.

use super::source_files;
use ifcxml::Release;
use proc_macro2::TokenTree;
use std::collections::BTreeSet;

/// The rooms that ask for entities and attributes by name.
const ROOMS: [&str; 7] = ["semantics", "topology", "elements", "validate", "exchange", "diff", "bin"];

/// The texts in those rooms that are spelt like a name of the schemas, and are none.
const OTHER_WORDS: &str = include_str!("other_words.txt");

/// The entities, types and attributes of all releases.
fn declared_names() -> BTreeSet<&'static str> {
    let mut names = BTreeSet::new();
    for schema in Release::ALL.iter().map(|release| release.schema()) {
        names.extend(schema.named_types().iter().map(|named| named.name()));
        for entity in schema.entities() {
            names.insert(entity.name());
            names.extend(entity.attributes().iter().map(|attribute| attribute.name()));
            names.extend(entity.inverses().iter().map(|inverse| inverse.name()));
            names.extend(entity.derived_names());
        }
    }
    names
}

fn collect_strings(tokens: impl IntoIterator<Item = TokenTree>, strings: &mut Vec<String>) {
    for token in tokens {
        match token {
            TokenTree::Group(group) => collect_strings(group.stream(), strings),
            TokenTree::Literal(literal) => {
                let spelling = literal.to_string();
                let text = spelling.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
                strings.extend(text.map(String::from));
            }
            _ => {}
        }
    }
}

fn is_camel_case(word: &str) -> bool {
    word.starts_with(|first: char| first.is_ascii_uppercase())
        && word.contains(|letter: char| letter.is_ascii_lowercase())
        && word.chars().all(|letter| letter.is_ascii_alphanumeric())
}

#[test]
fn every_name_in_the_source_is_declared_in_a_schema() {
    let declared = declared_names();
    let lines = OTHER_WORDS.lines().filter(|line| !line.starts_with('#'));
    let other_words: BTreeSet<_> = lines.flat_map(str::split_whitespace).collect();
    let (mut unknown, mut unused) = (BTreeSet::new(), other_words.clone());

    for file in source_files().into_iter().filter(|file| ROOMS.contains(&file.room())) {
        let mut strings = Vec::new();
        collect_strings(file.tokens, &mut strings);

        for word in strings.iter().filter(|word| is_camel_case(word) && !declared.contains(word.as_str())) {
            unused.remove(word.as_str());
            if !other_words.contains(word.as_str()) {
                unknown.insert(format!("{}: {word}", file.path.display()));
            }
        }
    }
    assert!(unknown.is_empty(), "no schema declares these, and other_words.txt lacks them: {unknown:#?}");
    assert!(unused.is_empty(), "other_words.txt has no need of {unused:?}");
}
