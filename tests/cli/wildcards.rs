//! Patterns that the shell has not expanded, as on Windows.

use super::*;

#[test]
fn a_pattern_stands_for_the_files_that_it_matches() {
    let files = [("b.ifcxml", HOUSE), ("a [1].ifcxml", HOUSE), ("c.txt", ""), ("d.ifcxml/inside.txt", "")];
    let folder = Folder::with(&files);

    let outcome = folder.run("convert *.ifcxml --to step --out-dir out");
    assert_eq!(outcome.status, 0, "{}", outcome.err);
    assert_eq!(folder.list("out"), ["a [1].ifc", "b.ifc"]);

    let listed = folder.run("elements *[1].ifcxm? b.* --type IfcProject --format csv").out;
    assert!(listed.contains("a [1].ifcxml") && listed.contains("b.ifcxml"), "{listed}");
}

#[test]
fn a_pattern_that_matches_nothing_is_named() {
    let outcome = Folder::with(&[]).run("elements *.ifc");
    assert_eq!(outcome.status, 2);
    assert!(outcome.err.contains("*.ifc"), "{}", outcome.err);
}
