//! Each room uses only rooms below it.

use super::{SourceFile, source_files, source_folder, tokens_of};
use proc_macro2::{Delimiter, TokenTree};
use std::collections::{BTreeMap, BTreeSet};

/// From the lowest up. The rooms of one storey do not know each other.
const STOREYS: [&[&str]; 13] = [
    &["diagnostic"],
    &["schema", "geometry"],
    &["model"],
    &["codec"],
    &["xml", "json", "step"],
    &["semantics"],
    &["typed"],
    &["topology"],
    &["elements"],
    &["validate"],
    &["exchange"],
    &["diff"],
    &["io"],
];

fn storey(room: &str) -> usize {
    let found = STOREYS.iter().position(|rooms| rooms.contains(&room));
    found.unwrap_or_else(|| panic!("`{room}` has no place among the rooms"))
}

/// Each name in the crate's root, with the room that it is or comes from.
fn root_names() -> BTreeMap<String, String> {
    let rooms = STOREYS.into_iter().flatten();
    let mut names: BTreeMap<_, _> = rooms.map(|room| (room.to_string(), room.to_string())).collect();

    let tokens = tokens_of(&source_folder().join("lib.rs"));
    for window in tokens.windows(5) {
        let (keyword, room) = (window[0].to_string(), window[1].to_string());
        if keyword == "use" && names.contains_key(&room) {
            for name in first_segments(&window[4]) {
                names.insert(name, room.clone());
            }
        }
    }
    names
}

/// The name that follows `::`, or the first name of each path in the braces that do.
fn first_segments(token: &TokenTree) -> Vec<String> {
    match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => {
            let tokens: Vec<_> = group.stream().into_iter().map(|token| token.to_string()).collect();
            tokens.split(|token| token == ",").filter_map(|path| path.first().cloned()).collect()
        }
        name => vec![name.to_string()],
    }
}

/// Collects what the paths that reach the crate's root name there. `depth` is how many `super` lead to the root.
fn collect_root_names(tokens: &[TokenTree], depth: usize, names: &mut BTreeSet<String>) {
    let mut supers = 0;
    for (index, token) in tokens.iter().enumerate() {
        let is_path = matches!(tokens.get(index + 1), Some(TokenTree::Punct(next)) if next.as_char() == ':');
        let reaches_root = match token {
            TokenTree::Group(group) => {
                let inner: Vec<_> = group.stream().into_iter().collect();
                collect_root_names(&inner, depth.saturating_sub(supers), names);
                supers = 0;
                false
            }
            TokenTree::Ident(name) if name == "super" && is_path => {
                supers += 1;
                supers == depth
            }
            TokenTree::Ident(name) => {
                supers = 0;
                name == "crate" && is_path
            }
            _ => false,
        };
        if reaches_root {
            names.extend(first_segments(&tokens[index + 3]));
        }
    }
}

fn names_used_by(file: &SourceFile) -> BTreeSet<String> {
    let depth = file.path.iter().count() - usize::from(file.path.ends_with("mod.rs"));
    let mut names = BTreeSet::new();
    collect_root_names(&file.tokens, depth, &mut names);
    names
}

/// For each room, the other rooms that it uses, each with one place where it does.
fn arrows() -> BTreeMap<String, BTreeMap<String, String>> {
    let root_names = root_names();
    let mut arrows = BTreeMap::<_, BTreeMap<_, _>>::new();

    for file in source_files().iter().filter(|file| file.room() != "bin") {
        let used_rooms = arrows.entry(file.room().to_owned()).or_default();
        for name in names_used_by(file) {
            // The root also has macros, and the crates that it exports again.
            if let Some(room) = root_names.get(&name).filter(|room| *room != file.room()) {
                used_rooms.insert(room.clone(), format!("{} uses `{name}`", file.path.display()));
            }
        }
    }
    arrows
}

#[test]
fn imports_run_only_downward() {
    for (room, used_rooms) in arrows() {
        for (used, example) in used_rooms {
            assert!(storey(&used) < storey(&room), "{example}, but {used} is not below {room}");
        }
    }
}

#[test]
fn geometry_knows_no_ifc() {
    let used_rooms = &arrows()["geometry"];
    assert!(used_rooms.keys().all(|room| room == "diagnostic"), "{used_rooms:?}");
}

#[test]
fn the_manual_shows_the_real_arrows() {
    let (_, manual) = include_str!("../../docs/architecture.md").split_once("## Rooms").unwrap();
    let mut wrong = Vec::new();

    for (room, used_rooms) in arrows() {
        // The manual says once that nearly every room uses the three lowest.
        let mut shown: Vec<_> = used_rooms.keys().map(String::as_str).collect();
        shown.retain(|used| !["diagnostic", "schema", "model"].contains(used));

        let row = manual.lines().find(|line| line.starts_with(&format!("| `{room}` |"))).unwrap_or_default();
        let listed = row.trim_end_matches('|').rsplit('|').next().unwrap_or_default().trim();
        if row.is_empty() || listed != shown.join(", ") {
            wrong.push(format!("{room} uses {}", shown.join(", ")));
        }
    }
    assert_eq!(wrong, [""; 0]);
}
