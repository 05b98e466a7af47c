//! `ifcxml apply`, and the workbooks that it reads.

use super::*;
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, Worksheet};
use std::io::Cursor;

const OFFICE: &str = include_str!("../../examples/office.ifc");

impl Folder {
    fn put(&self, name: &str, content: &[u8]) {
        fs::write(self.0.path().join(name), content).unwrap();
    }

    fn put_workbook(&self, name: &str, fill: impl FnOnce(&mut Worksheet)) {
        let mut workbook = Workbook::new();
        workbook.add_worksheet().set_name("Notes").unwrap().write(0, 0, "Ask the caretaker").unwrap();
        fill(workbook.add_worksheet().set_name("Sheet1").unwrap());
        self.put(name, &workbook.save_to_buffer().unwrap());
    }
}

fn zipped(parts: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn ods(rows: &str) -> Vec<u8> {
    let content = format!(
        r#"<office:document-content><table:table table:name="Doors">{rows}</table:table></office:document-content>"#
    );
    zipped(&[
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", "<manifest:manifest/>"),
        ("content.xml", &content),
    ])
}

#[test]
fn an_unedited_sheet_gives_the_same_bytes() {
    let folder = Folder::with(&[("house.ifcxml", HOUSE)]);
    for sheet in ["a.xlsx", "a.csv"] {
        folder.run(&format!("elements house.ifcxml -o {sheet}"));
        let outcome = folder.run(&format!("apply house.ifcxml {sheet} -o out.ifcxml"));
        assert_eq!((outcome.status, outcome.out.as_str(), outcome.err.as_str()), (0, "no differences\n", ""));
        assert_eq!(folder.read("out.ifcxml"), HOUSE.as_bytes());
    }
}

#[test]
fn ifcxml_changes_only_where_it_was_edited_and_the_report_is_that_of_diff() {
    let folder = Folder::with(&[("house.ifcxml", HOUSE), ("a.csv", "id,Name\nsouth,Garden wall\n")]);
    let dry = folder.run("apply house.ifcxml a.csv --dry-run");
    assert_eq!(folder.list(""), ["a.csv", "house.ifcxml"]);

    let outcome = folder.run("apply house.ifcxml a.csv -o out.ifcxml");
    assert_eq!(folder.read("out.ifcxml"), HOUSE.replace("South wall", "Garden wall").as_bytes());
    assert_eq!([&dry.out, &outcome.out], [&folder.run("diff house.ifcxml out.ifcxml").out; 2]);

    let piped = folder.pipe("apply house.ifcxml - -o - --to xml", &folder.read("a.csv"));
    assert_eq!((piped.out.as_bytes(), piped.err), (&folder.read("out.ifcxml")[..], dry.out));
}

#[test]
fn every_refused_cell_is_named_and_nothing_is_written() {
    let folder = Folder::with(&[("office.ifc", OFFICE)]);
    folder.put_workbook("a.xlsx", |sheet| {
        sheet.write_row(0, 0, ["id", "Name", "storey", "Tag"]).unwrap();
        sheet.write_row(1, 0, ["i102", "Edited", "Roof"]).unwrap();
        sheet.write_row(2, 0, ["i111", "", "Roof"]).unwrap();
        sheet.write_row(3, 0, ["i123", "", "Ground floor"]).unwrap();
        sheet.merge_range(2, 1, 3, 1, "Wall", &Format::new()).unwrap();
        sheet.write_formula(1, 3, rust_xlsxwriter::Formula::new("=NA()").set_result("#N/A")).unwrap();
    });

    let outcome = folder.run("apply office.ifc a.xlsx -o out.ifc");
    assert_eq!((outcome.status, outcome.out.as_str(), folder.list("").len()), (1, "", 2));
    for words in [
        "Sheet1!C2, Sheet1!C3: the column `storey`",
        "Sheet1!D2: the cell has the error #N/A",
        "Sheet1!B4: the cell is merged",
    ] {
        assert!(outcome.err.contains(words), "{}", outcome.err);
    }
}

#[test]
fn a_workbook_may_have_a_title_hidden_rows_formulas_dates_and_more_sheets() {
    let folder = Folder::with(&[("office.ifc", OFFICE)]);
    folder.put_workbook("a.xlsx", |sheet| {
        sheet.merge_range(0, 0, 0, 3, "Doors", &Format::new()).unwrap();
        sheet.write_row(2, 1, ["Tag", "OverallHeight [m]", "Survey.Date"]).unwrap();
        sheet.write(4, 1, 7).unwrap().set_row_hidden(4).unwrap();
        sheet.write_formula(4, 2, rust_xlsxwriter::Formula::new("=2+0.2").set_result("2.2")).unwrap();
        let day = ExcelDateTime::from_ymd(2026, 1, 31).unwrap();
        sheet.write_with_format(4, 3, &day, &Format::new().set_num_format("dd.mm.yy")).unwrap();
    });

    let outcome = folder.run("apply office.ifc a.xlsx --key Tag -o out.ifcxml");
    assert!(
        outcome.out.ends_with("OverallHeight: 2100 mm → 2200 mm\n    Survey.Date: added \"2026-01-31\"\n"),
        "{}{}",
        outcome.out,
        outcome.err
    );
    assert!(
        outcome.err.contains("`Notes`")
            && outcome.err.contains("Sheet1!B5")
            && !outcome.err.contains("source-not-kept")
    );

    assert_eq!(folder.run("apply office.ifc a.xlsx --key Tag -o strict.ifc --strict").status, 1);
    assert!(!folder.list("").contains(&"strict.ifc".to_owned()));
}

#[test]
fn ods_is_read_and_one_that_repeats_a_cell_without_end_is_refused() {
    let cell = |text: &str| {
        format!(r#"<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>"#)
    };
    let number = r#"<table:table-cell office:value-type="float" office:value="2200"/>"#;
    let row =
        |attributes: &str, cells: &str| format!("<table:table-row{attributes}>{cells}</table:table-row>");
    let repeated = r#" table:number-rows-repeated="1000000""#;
    let folder = Folder::with(&[("office.ifc", OFFICE)]);

    let blank = row(repeated, r#"<table:table-cell table:number-columns-repeated="16384"/>"#);
    let rows =
        row("", &(cell("id") + &cell("OverallHeight [mm]"))) + &row("", &(cell("i181") + number)) + &blank;
    folder.put("a.ods", &ods(&rows));
    assert!(folder.run("apply office.ifc a.ods --dry-run").out.ends_with("2100 mm → 2200 mm\n"));

    folder.put(
        "b.ods",
        &ods(&row(repeated, &number.replace("/>", r#" table:number-columns-repeated="90"/>"#))),
    );
    let outcome = folder.run("apply office.ifc b.ods --dry-run");
    assert!(outcome.status == 2 && outcome.err.contains("max-expansion"), "{}", outcome.err);
}

#[test]
fn a_workbook_that_unpacks_too_far_is_refused() {
    let folder = Folder::with(&[("office.ifc", OFFICE)]);
    folder.put("a.xlsx", &zipped(&[("xl/sharedStrings.xml", &" ".repeat(2 << 20))]));
    let outcome = folder.run("apply office.ifc a.xlsx --dry-run --max-unpacked-size 1M");
    assert!(outcome.status == 2 && outcome.err.contains("max-unpacked-size"), "{}", outcome.err);
}

#[test]
fn a_call_must_say_where_the_result_goes() {
    let folder = Folder::with(&[("office.ifc", OFFICE), ("a.csv", "id\n")]);
    for arguments in ["apply office.ifc a.csv", "apply office.ifc a.csv -o a.csv", "apply - - --dry-run"] {
        assert_eq!(folder.run(arguments).status, 2, "{arguments}");
    }
    assert_eq!(folder.run("apply office.ifc a.csv -o office.ifc").status, 0);
    assert_eq!(folder.read("office.ifc"), OFFICE.as_bytes());
}

#[test]
fn columns_are_chosen_for_tables_only() {
    let folder = Folder::with(&[("office.ifc", OFFICE)]);
    let outcome = folder
        .run(r"elements office.ifc --type IfcDoor --format csv --columns Tag,building --columns A\,B.C");
    assert_eq!(outcome.out, "\u{feff}\"Tag\",\"building\",\"A,B.C\"\r\n\"007\",\"Office\",\r\n");
    assert_eq!(folder.run("elements office.ifc --columns Name").status, 2);
}

#[test]
fn a_sheet_in_another_length_unit_changes_nothing() {
    let folder = Folder::with(&[("office.ifc", OFFICE)]);
    for unit in ["m", "ft"] {
        folder.run(&format!("elements office.ifc --length-unit {unit} --columns *,storey.* -o a.xlsx"));
        let outcome = folder.run("apply office.ifc a.xlsx --dry-run");
        assert_eq!((outcome.out.as_str(), outcome.err.as_str()), ("no differences\n", ""));
    }
}

#[test]
fn a_merged_cell_in_ods_is_refused_and_an_empty_one_is_not() {
    let folder = Folder::with(&[("office.ifc", OFFICE)]);
    let text = |value: &str| {
        format!(r#"<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>"#)
    };
    let row = |id: &str, name: &str| format!("<table:table-row>{}{name}</table:table-row>", text(id));
    let rows = [
        row("id", &text("Name")),
        r#"<table:table-row table:number-rows-repeated="2"><table:table-cell/></table:table-row>"#.to_owned(),
        row("i111", &text("Wall").replace(" office:", r#" table:number-rows-spanned="2" office:"#)),
        row("i123", "<table:covered-table-cell/>"),
        row("i102", "<table:table-cell/>"),
    ];
    folder.put("a.ods", &ods(&rows.concat()));

    let outcome = folder.run("apply office.ifc a.ods --dry-run");
    assert_eq!(outcome.status, 1);
    assert!(outcome.err.contains("Doors!B5: the cell is merged"), "{}", outcome.err);
    assert!(!outcome.err.contains("Doors!B6"), "{}", outcome.err);
}
