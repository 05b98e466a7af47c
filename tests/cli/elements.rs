//! `ifcxml elements`.

use super::*;
use std::io::Cursor;

const OFFICE: &str = include_str!("../../examples/office.ifc");

/// One wall whose set `Set` has these values, named `P0`, `P1` and so on.
fn wall_with(values: &[&str]) -> String {
    let mut data =
        String::from("#1=IFCWALL('1',$,$,$,$,$,$,$,$); #2=IFCRELDEFINESBYPROPERTIES('2',$,$,$,(#1),#3);");
    let mut members = Vec::new();
    for (number, value) in values.iter().enumerate() {
        data += &format!("#1{number}=IFCPROPERTYSINGLEVALUE('P{number}',$,{value},$);");
        members.push(format!("#1{number}"));
    }
    step_text("IFC4", &format!("{data} #3=IFCPROPERTYSET('3',$,'Set',$,({}));", members.join(",")))
}

fn workbook_part(workbook: &[u8], name: &str) -> String {
    let mut archive = zip::ZipArchive::new(Cursor::new(workbook)).unwrap();
    std::io::read_to_string(archive.by_name(name).unwrap()).unwrap()
}

#[test]
fn json_and_json_lines_have_the_same_entries() {
    let folder = Folder::with(&[("office", OFFICE)]);
    let mut document = folder.json("elements office --type IfcWall --type IfcDoor --within i20");
    let entries = document["elements"].take();

    assert_eq!(
        document,
        json!({"format": "ifcxml-elements", "version": 1, "schema": "IFC4_ADD2", "elements": null})
    );
    assert_eq!(entries.as_array().unwrap().len(), 6);

    let lines = folder.run("elements office --type IfcWall,IfcDoor --within i20 --format jsonl");
    let parsed: Value = lines.out.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()).collect();
    assert_eq!((parsed, lines.err.as_str()), (entries, ""));
}

#[test]
fn the_format_comes_from_the_flag_then_the_extension() {
    let folder = Folder::with(&[("office", OFFICE)]);

    for (name, flags, start) in [
        ("a.json", "", r#"{"format""#),
        ("a.JSONL", "", r#"{"id""#),
        ("a.csv", "", "\u{feff}\"id\""),
        ("a.xlsx", "", "PK"),
        ("a.xml", " --to jsonl", r#"{"id""#),
        ("b.csv", " --format tree", "IfcProject Corner office"),
    ] {
        assert_eq!(folder.run(&format!("elements office -o {name}{flags}")).status, 0);
        assert!(folder.read(name).starts_with(start.as_bytes()), "{name}");
    }
}

#[test]
fn several_inputs_give_one_list_with_a_file_column() {
    let folder = Folder::with(&[("office", OFFICE), ("house", HOUSE), ("lintel", ELEMENT_LAYOUT)]);

    let csv = folder.run("elements office house --type IfcWall --format csv").out;
    let files: Vec<_> = csv.lines().map(|line| line.split('"').nth(1).unwrap()).collect();
    assert_eq!(files, [vec!["file"], vec!["office"; 6], vec!["house"; 4]].concat());

    // IFC2X3 has no such entity, and the house no such room.
    let document = folder.json("elements lintel house office --type IfcSpatialElement --within Café");
    assert_eq!(document["files"], json!([{"file": "office", "schema": "IFC4_ADD2"}]));
    assert_eq!(document["elements"][0]["Name"], "002");
}

#[test]
fn a_workbook_has_typed_cells_a_frozen_header_and_filters() {
    let values = [
        "IFCREAL(1.5)",
        "IFCBOOLEAN(.T.)",
        "IFCDATE('2001-02-03')",
        "IFCLABEL('007')",
        "IFCLABEL('=1+1')",
        "IFCINTEGER(1234567890123456789)",
    ];
    let folder = Folder::with(&[("wall", &wall_with(&values))]);
    assert_eq!(folder.run("elements wall -o a.xlsx").status, 0);

    let sheet = workbook_part(&folder.read("a.xlsx"), "xl/worksheets/sheet1.xml");
    for part in
        [r#"state="frozen""#, r#"<autoFilter ref="A1:J2""#, "<v>1.5</v>", r#"t="b"><v>1</v>"#, "<v>36925</v>"]
    {
        assert!(sheet.contains(part), "no {part} in {sheet}");
    }
    assert!(!sheet.contains("<f>"));

    let texts = workbook_part(&folder.read("a.xlsx"), "xl/sharedStrings.xml");
    assert!(
        ["<t>007</t>", "<t>=1+1</t>", "<t>1234567890123456789</t>"].iter().all(|text| texts.contains(text))
    );
}

#[test]
fn a_failure_says_why_and_leaves_no_output() {
    let long = wall_with(&[&format!("IFCTEXT('{}')", "x".repeat(32_768))]);
    let wide = wall_with(&["IFCINTEGER(1)"; 16_384]);
    let folder = Folder::with(&[("office", OFFICE), ("long", &long), ("wide", &wide)]);

    for (arguments, message) in [
        ("elements office --type IfcWal -o a.csv", "IfcWall"),
        ("elements office long --type IfcWal -o a.csv", "IfcWall"),
        ("elements office --within Cafe -o a.csv", "did you mean `Café`?"),
        ("elements office missing -o a.csv", "--> missing"),
        ("elements office -o ./office", "would replace the model"),
        ("elements -o a.ifc office", "a model's extension"),
        ("elements office -o a.ifcZIP", "a model's extension"),
        ("elements long -o a.xlsx", "32768 characters, and Excel holds 32767; JSON Lines"),
        ("elements wide -o a.xlsx", "16388 columns, and Excel holds 16384; JSON Lines"),
    ] {
        let outcome = folder.run(arguments);
        assert!(outcome.status == 2 && outcome.err.contains(message), "{arguments}: {}", outcome.err);
    }
    assert_eq!((folder.list("").len(), folder.read("office")), (3, OFFICE.into()));
}

#[test]
fn a_broken_model_gives_a_result_and_warnings_in_every_format() {
    let data =
        "#1=IFCWALL('1',$,'\\X\\1B[2J\\X\\9B',$,$,$,$,$,$); #2=IFCRELAGGREGATES('2',$,$,$,#1,(#1,#9));";
    let folder = Folder::with(&[("broken", &step_text("IFC4", data))]);

    for format in ["json", "jsonl", "csv", "tree"] {
        let Outcome { status, out, err } = folder.run(&format!("elements broken --format {format}"));
        assert!(status == 0 && out.contains("IfcWall"), "{format}");
        assert!(err.contains("warning[dangling-reference]") && err.contains("warning[cycle]"), "{err}");
        assert!(format == "csv" || !out.contains(['\u{1b}', '\u{9b}']), "{format}");
    }
}

#[test]
fn a_catalogue_says_what_else_it_holds() {
    let catalogue = step_text("IFC4", "#1=IFCSIMPLEPROPERTYTEMPLATE('1',$,'Load',$,$,$,$,$,$,$,$,$);");
    let folder = Folder::with(&[("catalogue", &catalogue)]);

    assert!(folder.run("elements catalogue").err.contains("--type IfcPropertyTemplate"));
    assert_eq!(folder.json("elements catalogue --type IfcPropertyTemplate")["elements"][0]["Name"], "Load");
}

#[test]
fn an_empty_selection_gets_a_note() {
    let outcome = Folder::with(&[("office", OFFICE)]).run("elements office --type IfcPile --format jsonl");
    assert_eq!((outcome.status, outcome.out.as_str()), (0, ""));
    assert!(outcome.err.contains("choose no element of office"), "{}", outcome.err);
}

#[test]
fn a_release_that_lacks_one_of_the_entities_gets_a_note() {
    let old = step_text("IFC4", "#1=IFCWALL('1',$,'Old wall',$,$,$,$,$,$);");
    let new = step_text("IFC4X3_ADD2", "#1=IFCWALL('2',$,'New wall',$,$,$,$,$,$);");
    let folder = Folder::with(&[("old", &old), ("new", &new)]);

    let run = folder.run("elements old new --type IfcBuildingElement,IfcRoad --format csv");
    assert!(run.out.contains("Old wall") && run.out.contains("New wall"), "{}", run.out);
    assert!(
        run.err.ends_with("which has no IfcRoad\n") && run.err.starts_with("note: old is IFC4"),
        "{}",
        run.err
    );
}

#[test]
fn a_list_past_the_limit_is_refused_at_its_input_and_writes_nothing() {
    let long = "x".repeat(30_000);
    let mut data = format!("#1=IFCGROUP('1',$,'{long}',$,$);");
    for id in 10..40 {
        data += &format!(
            "#{id}=IFCWALL('w{id}',$,$,$,$,$,$,$,$); #1{id}=IFCRELASSIGNSTOGROUP('r{id}',$,$,$,(#{id}),$,#1);"
        );
    }
    let folder = Folder::with(&[("office", OFFICE), ("vast", &step_text("IFC4", &data))]);

    let run = folder.run("elements office vast --max-expansion 0");
    assert_eq!((run.status, run.out.as_str()), (2, ""));
    assert!(run.err.contains("error[limit]") && run.err.contains("--> vast:"), "{}", run.err);
}
