//! `ifcxml diff`.

use super::*;
use std::path::Path;

const OFFICE: &str = include_str!("../../examples/office.ifc");

fn revisions() -> Folder {
    Folder::with(&[
        ("old.ifc", OFFICE),
        ("new.ifc", &OFFICE.replace("'Reception'", "'Lobby'")),
        ("bad.ifc", "?"),
    ])
}

#[test]
fn the_status_says_equal_different_or_trouble() {
    let folder = revisions();
    folder.run("convert old.ifc -o old.ifcxml --nested");

    let equal = folder.run("diff old.ifc old.ifcxml");
    assert_eq!((equal.status, equal.out.as_str()), (0, "no differences\n"));

    let different = folder.pipe("diff old.ifcxml -", OFFICE.replace("'Reception'", "'Lobby'").as_bytes());
    assert_eq!(different.status, 1);
    assert!(different.out.contains("    LongName: \"Reception\" → \"Lobby\"\n"), "{}", different.out);

    let chosen = folder.run("diff old.ifc new.ifc --type IfcWall");
    assert_eq!((chosen.status, chosen.out.as_str()), (0, "no differences (1 more outside the selection)\n"));

    for call in [
        "old.ifc bad.ifc",
        "old.ifc none.ifc",
        "old.ifc",
        "- -",
        "old.ifc new.ifc --type IfcWal",
        "--git a b",
    ] {
        let outcome = folder.run(&format!("diff {call}"));
        assert_eq!((outcome.status, outcome.out.as_str()), (2, ""), "{call}");
    }
}

#[test]
fn the_format_comes_from_the_flag_or_the_extension() {
    let folder = revisions();
    let document: Value =
        serde_json::from_str(&folder.run("diff old.ifc new.ifc --format json").out).unwrap();
    assert_eq!(
        document["changes"][0]["differences"],
        json!([{"path": ["LongName"], "old": "Reception", "new": "Lobby"}])
    );

    for (name, start) in
        [("a.txt", "1 changed"), ("a.json", "{"), ("a.csv", "\u{feff}\"change\""), ("a.xlsx", "PK")]
    {
        assert_eq!(folder.run(&format!("diff old.ifc new.ifc -o {name}")).status, 1);
        assert!(fs::read(folder.0.path().join(name)).unwrap().starts_with(start.as_bytes()), "{name}");
    }
}

#[test]
fn the_report_never_replaces_a_model() {
    let folder = revisions();
    for output in ["old.ifc --format json", "other.ifcxml"] {
        assert_eq!(folder.run(&format!("diff old.ifc new.ifc -o {output}")).status, 2);
    }
    assert_eq!(fs::read_to_string(folder.0.path().join("old.ifc")).unwrap(), OFFICE);
}

#[test]
fn a_terminal_gets_colours() {
    let folder = revisions();
    let output = folder.command("diff old.ifc new.ifc").env("CLICOLOR_FORCE", "1").output().unwrap();
    assert!(String::from_utf8(output.stdout).unwrap().contains("\x1b[32m \"Lobby\""));
}

/// Runs a line of shell with this build of `ifcxml` on the path, and git without the user's settings.
#[cfg(unix)]
fn shell(folder: &Folder, line: &str) -> String {
    let binaries = Path::new(env!("CARGO_BIN_EXE_ifcxml")).parent().unwrap();
    let mut command = Command::new("sh");
    command.args(["-ec", line]).current_dir(folder.0.path()).env_clear();
    command.env("PATH", format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap()));
    command.env("HOME", folder.0.path()).env("GIT_CONFIG_NOSYSTEM", "1");

    let output = command.output().unwrap();
    assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[cfg(unix)]
#[test]
fn the_manuals_recipe_makes_git_show_it() {
    let manual = include_str!("../../docs/diff.md");
    let recipe =
        manual.split("```sh\n").find(|block| block.contains("git config diff.ifcxml.command")).unwrap();

    let folder = revisions();
    let git = |line: &str| shell(&folder, line);
    git("git init -q && git config user.name A && git config user.email a@example.org");
    git(recipe.split("```").next().unwrap());

    let added = git("cp old.ifc ./-model.ifc && git add ./-model.ifc && git diff --cached");
    assert!(added.starts_with("ifcxml diff -model.ifc\n"), "{added}");
    assert!(added.contains("+ IfcWall \"West wall\" in \"Ground floor\""), "{added}");

    let changed = git("git commit -qm first && cp new.ifc ./-model.ifc && git diff");
    assert!(changed.contains("LongName: \"Reception\" → \"Lobby\""), "{changed}");

    let renamed = git("git mv ./-model.ifc office.ifc && git add office.ifc && git diff --cached");
    assert!(renamed.starts_with("ifcxml diff -model.ifc → office.ifc\n1 changed\n"), "{renamed}");

    git("git commit -qm second && cp bad.ifc office.ifc && git commit -qam third");
    git("cp old.ifc office.ifc && git commit -qam fourth");
    let deleted = git("git rm -q office.ifc && git diff --cached");
    assert!(deleted.contains("- IfcWall \"West wall\""), "{deleted}");

    // The revision that cannot be read does not end the log.
    assert!(git("git log -p --ext-diff").contains("+ IfcWall \"West wall\""));
}
