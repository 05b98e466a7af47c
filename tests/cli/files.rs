//! What happens to the files and descriptors that output goes to.

use super::*;
use std::os::unix::{
    fs::{MetadataExt, PermissionsExt, chown, symlink},
    process::CommandExt,
};

const NOBODY: u32 = 65534;

fn is_root(folder: &Folder) -> bool {
    folder.0.path().metadata().unwrap().uid() == 0
}

#[test]
fn an_open_descriptor_is_written_to_and_not_replaced() {
    for (script, expected) in [
        ("$0 -o /dev/stdout >> log", "old\nMODEL"),
        ("$0 -o /dev/stderr 2>> log", "old\nMODEL"),
        ("$0 -o /dev/fd/3 3>> log", "old\nMODEL"),
        ("$0 -o link >> log", "old\nMODEL"),
        ("{ echo a; $0 -o /dev/stdout; echo b; } > log", "a\nMODELb\n"),
        ("! $0 -o /dev/fd/3 3< log 2> /dev/null", "old\n"),
    ] {
        let folder = Folder::with(&[("house.ifcxml", HOUSE), ("log", "old\n")]);
        symlink("/dev/stdout", folder.0.path().join("link")).unwrap();
        let script = script.replace("$0", "\"$0\" convert house.ifcxml");
        let mut shell = Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_ifcxml")]).current_dir(folder.0.path());
        assert!(shell.status().unwrap().success(), "{script}");

        let expected = expected.replace("MODEL", &folder.run("convert house.ifcxml").out);
        assert!(folder.read("log") == expected.as_bytes(), "{script}");
    }
}

#[test]
fn an_overwritten_file_keeps_its_mode_and_owner() {
    let folder = Folder::with(&[("house.ifcxml", HOUSE), ("out.json", "old")]);
    let path = folder.0.path().join("out.json");
    if is_root(&folder) {
        chown(&path, Some(NOBODY), Some(NOBODY)).unwrap();
    }
    fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
    let describe = || path.metadata().map(|file| (file.mode(), file.uid(), file.gid())).unwrap();
    let before = describe();

    assert_eq!(folder.run("convert house.ifcxml -o out.json").status, 0);
    assert_eq!((describe(), folder.read("out.json")[0]), (before, b'{'));
}

#[test]
fn a_file_that_may_not_be_written_is_refused() {
    let folder = Folder::with(&[("house.ifcxml", HOUSE), ("out.json", "old")]);
    let path = |name: &str| folder.0.path().join(name);
    fs::set_permissions(path("."), fs::Permissions::from_mode(0o777)).unwrap();
    fs::set_permissions(path("house.ifcxml"), fs::Permissions::from_mode(0o444)).unwrap();
    fs::set_permissions(path("out.json"), fs::Permissions::from_mode(0o444)).unwrap();

    // Root may write anything, and the user that stands in for it may not reach the build folder.
    assert!(
        Command::new("cp").arg(env!("CARGO_BIN_EXE_ifcxml")).arg(path("ifcxml")).status().unwrap().success()
    );
    let mut command = Command::new(path("ifcxml"));
    command.args(["convert", "house.ifcxml", "-o", "out.json"]).current_dir(path("."));
    if is_root(&folder) {
        command.uid(NOBODY).gid(NOBODY);
    }
    let output = command.output().unwrap();
    assert_eq!((output.status.code(), folder.read("out.json")), (Some(2), b"old".to_vec()));
    assert!(String::from_utf8_lossy(&output.stderr).contains("Permission denied"));
}

#[test]
fn a_batch_names_each_output_as_its_format() {
    let folder = Folder::with(&[("house.ifcxml", HOUSE)]);
    for format in ["json", "jsonl", "ifcjson", "xml", "step"] {
        assert_eq!(folder.run(&format!("convert house.ifcxml --out-dir out --to {format}")).status, 0);
    }
    assert_eq!(
        folder.list("out"),
        ["house.ifc", "house.ifcjson", "house.ifcxml", "house.json", "house.jsonl"]
    );
}

#[test]
fn a_large_workbook_needs_no_temporary_file() {
    let walls: String =
        (1..=60_000).map(|n| format!("#{n}=IFCWALL('{n:022}',$,'W','D',$,$,$,'T',$);")).collect();
    let folder = Folder::with(&[("walls.ifc", &step_text("IFC4", &walls))]);

    let mut command = folder.command("elements walls.ifc --format xlsx");
    let output = command.env("TMPDIR", folder.0.path().join("missing")).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert!(output.stdout.starts_with(b"PK"));
}
