//! The `ifcxml` command, as a user calls it.

#[path = "../support/mod.rs"]
mod support;

mod apply;
mod choosing;
mod diff;
mod elements;
mod exchange;
#[cfg(unix)]
mod files;
mod merge;
mod topology;
mod validate;
mod wildcards;

use serde_json::{Value, json};
use std::{
    fs,
    io::{Read, Write},
    process::{Command, Stdio},
};
use support::*;
use tempfile::TempDir;

struct Folder(TempDir);

struct Outcome {
    status: i32,
    out: String,
    err: String,
}

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for (name, content) in files {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, content).unwrap();
        }
        Self(folder)
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_ifcxml"));
        command
            .args(arguments.split(' '))
            .current_dir(self.0.path())
            .env_remove("CLICOLOR_FORCE")
            .env_remove("NO_COLOR");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn pipe(&self, arguments: &str, input: &[u8]) -> Outcome {
        let mut child = self.command(arguments).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input).unwrap();
        let output = child.wait_with_output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Outcome { status: output.status.code().unwrap(), out, err }
    }

    fn run(&self, arguments: &str) -> Outcome {
        self.pipe(arguments, b"")
    }

    fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.run(arguments).out).unwrap()
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    fn list(&self, name: &str) -> Vec<String> {
        let mut names: Vec<_> = self
            .0
            .path()
            .join(name)
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }
}

#[test]
fn the_output_format_comes_from_the_flag_then_the_extension() {
    let folder = Folder::with(&[("house", HOUSE)]);
    for (flags, name, start) in [
        ("", "a.IFCXML", "<?xml"),
        ("", "a.xml", "<?xml"),
        ("", "a.Ifc", "ISO-10303-21;"),
        ("", "a.jsonl", r#"{"format""#),
        ("", "a.txt", r#"{"format""#),
        ("", "a.ifczip", "PK"),
        (" --to step", "a.json", "ISO-10303-21;"),
        (" --to ifcjson", "b.json", r#"{"type":"ifcJSON""#),
    ] {
        assert_eq!(folder.run(&format!("convert house -o {name}{flags}")).status, 0);
        assert!(folder.read(name).starts_with(start.as_bytes()), "{name}");
    }
    let from_pipe = folder.pipe("convert -", &folder.read("a.ifczip"));
    assert_eq!((from_pipe.out, from_pipe.err), (folder.run("convert house").out, String::new()));
    assert_eq!(folder.json("convert house --schema ifc4x1 --pretty")["schema"], "IFC4X1");
    assert_eq!(folder.json("convert house --schema IFC4X3 --format json")["schema"], "IFC4X3_ADD2");
}

#[test]
fn warnings_go_to_standard_error_and_strict_refuses() {
    let folder = Folder::with(&[(
        "a.ifcxml",
        &attribute_layout(ifcxml::Release::Ifc4, "<IfcDirection id='d' DirectionRatios='0,5 1,5'/>"),
    )]);
    let outcome = folder.run("convert a.ifcxml");
    let expected = "warning[decimal-comma]: read `0,5` as `0.5` (and 1 more)\n  --> a.ifcxml:2:22, DirectionRatios in IfcDirection d\n";
    assert_eq!((outcome.status, outcome.err.as_str()), (0, expected));
    assert_eq!(folder.run("convert a.ifcxml --quiet").err, "");
    assert_eq!(
        (folder.run("convert a.ifcxml --strict -o b.json").status, folder.list("")),
        (1, vec!["a.ifcxml".into()])
    );

    let coloured =
        |command: &mut Command| command.env("CLICOLOR_FORCE", "1").output().unwrap().stderr.contains(&0x1B);
    assert_eq!(
        [
            coloured(&mut folder.command("convert a.ifcxml")),
            coloured(folder.command("convert a.ifcxml").env("NO_COLOR", "1"))
        ],
        [true, false]
    );
}

#[test]
fn a_failure_exits_with_2_and_leaves_the_old_output() {
    let folder = Folder::with(&[("cut", &HOUSE[..900]), ("house", HOUSE), ("old.xml", "old")]);
    for (arguments, message) in [
        ("convert cut -o old.xml", "error[syntax]: the file is cut short"),
        ("convert missing -o old.xml", "--> missing"),
        ("convert house -o no/folder.json", "--> no/folder.json"),
        ("convert house old.xml", "--out-dir"),
        ("convert house --schema IFC9", "IFC4X3_ADD2"),
        ("info house --max-value-size 1K --max-depth 3", "max-depth"),
    ] {
        let outcome = folder.run(arguments);
        assert!(
            outcome.status == 2 && outcome.out.is_empty() && outcome.err.contains(message),
            "{arguments}: {}",
            outcome.err
        );
    }
    assert_eq!((folder.read("old.xml"), folder.list("").len()), (b"old".into(), 3));
}

#[test]
fn a_character_that_xml_cannot_hold_stops_only_strict_mode() {
    let escape = r#"{"schema":"IFC4","data":[{"type":"IfcWall","Name":"\u001b"}]}"#;
    let folder = Folder::with(&[("escape", escape), ("old.xml", "old")]);

    assert_eq!(folder.run("convert escape -o old.xml --strict").status, 1);
    assert_eq!(folder.read("old.xml"), b"old");

    let outcome = folder.run("convert escape -o old.xml");
    assert!(outcome.status == 0 && outcome.err.contains("warning[illegal-character]"), "{}", outcome.err);
}

#[test]
fn a_batch_goes_on_past_a_bad_file_and_overwrites_nothing_of_its_own() {
    let input_json = r#"{"schema":"IFC4","data":[]}"#;
    let folder = Folder::with(&[
        ("a/m.ifcxml", HOUSE),
        ("bad.ifcxml", "<"),
        ("b/M.xml", ELEMENT_LAYOUT),
        ("m-2.xml", HOUSE),
        ("out/j.json", input_json),
    ]);
    let outcome =
        folder.run("convert a/m.ifcxml bad.ifcxml b/M.xml m-2.xml out/j.json --out-dir out --to json");
    assert_eq!(
        (outcome.status, outcome.err.lines().last()),
        (2, Some("converted 4 of 5 files into out; 0 with warnings, 1 failed"))
    );
    assert_eq!(folder.list("out"), ["M-3.json", "j-2.json", "j.json", "m-2.json", "m.json"]);
    assert_eq!(folder.read("out/j.json"), input_json.as_bytes());
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let folder =
        Folder::with(&[("big", &attribute_layout(ifcxml::Release::Ifc4, &"<IfcWall/>".repeat(30_000)))]);
    let mut child = folder.command("convert big").spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn info_describes_the_file() {
    let folder = Folder::with(&[("lintel", ELEMENT_LAYOUT)]);
    let info = folder.json("info lintel --format json");
    assert_eq!(
        json!([
            info["schema"],
            info["layout"],
            info["instances"],
            info["types"]["IfcEdge"],
            info["header"]["name"],
            info["warnings"]
        ]),
        json!(["IFC2X3", "element", 16, 1, "lintel", []])
    );
    assert!(folder.run("info lintel").out.contains("exporter                Lintel planner; ifcxml tests"));
}

#[test]
fn the_input_cannot_steer_the_terminal() {
    let evil = r"\u001b[2J\u009b\u0007";
    let text = format!(
        r#"{{"schema":"IFC4","header":{{"name":"{evil}"}},"data":[{{"id":"{evil}","type":"IfcEdge","{evil}":"{}"}},{{"type":"{evil}"}}]}}"#,
        '\u{9b}'
    );
    let folder = Folder::with(&[("evil", &text)]);
    for arguments in [
        "convert evil",
        "convert evil --to step",
        "info evil",
        "info evil --format json",
        "validate evil",
        "validate evil --format json",
        "topology evil",
    ] {
        let Outcome { out, err, .. } = folder.run(arguments);
        assert!(
            !out.is_empty() && !(out + &err).contains(|c: char| c.is_control() && c != '\n'),
            "{arguments}"
        );
    }
}

#[test]
fn help_has_examples_and_completions_have_the_flags() {
    let folder = Folder::with(&[]);
    assert!(
        ["--help", "convert -h", "info -h", "validate -h", "topology -h"]
            .iter()
            .all(|arguments| folder.run(arguments).out.contains("Examples:"))
    );
    assert!(
        ["bash", "zsh", "fish", "powershell"]
            .iter()
            .all(|shell| folder.run(&format!("completions {shell}")).out.contains("out-dir"))
    );
}
