//! `ifcxml validate`.

use super::*;

#[test]
fn validate_shows_a_short_excerpt_of_a_long_line() {
    let padding = "<IfcVertex/>".repeat(50_000);
    let text = attribute_layout(ifcxml::Release::Ifc4, &format!("{padding}<IfcWal id='w'/>{padding}"));
    let folder = Folder::with(&[("long", &text), ("house", HOUSE)]);
    let outcome = folder.pipe("validate -", text.as_bytes());
    let expected = "\
error[unknown-entity]: IFC4 has no entity `IfcWal`; did you mean `IfcWall`?
  --> <stdin>:2:600001, IfcWal w
   | …rtex/><IfcVertex/><IfcVertex/><IfcWal id='w'/><IfcVertex/><IfcVertex/><IfcVertex/><IfcVertex/><IfcVe…
   |                                ^

<stdin>: not valid as IFC4, with 1 error and 0 warnings; WHERE rules were not checked (--rules checks them)
";
    assert_eq!((outcome.status, outcome.out.as_str()), (1, expected));
    let finding = &folder.json("validate long --format json")["findings"][0];
    assert_eq!(
        json!([finding["code"], finding["severity"], finding["id"], finding["line"]]),
        json!(["unknown-entity", "error", "w", 2])
    );
    assert_eq!(folder.run("validate house").status, 0);
}

const NAMELESS_PROJECT: &str = "<IfcProject id='p' GlobalId='0000000000000000000001'/>";

#[test]
fn rules_are_checked_when_asked_for() {
    let folder = Folder::with(&[("a", &attribute_layout(ifcxml::Release::Ifc4Add2, NAMELESS_PROJECT))]);
    let outcome = folder.run("validate a --rules");
    let expected = "\
error[where-rule]: Name is required
  --> a:2:1, Name in IfcProject p, rule IfcProject.HasName
   | <IfcProject id='p' GlobalId='0000000000000000000001'/>
   | ^

a: not valid as IFC4_ADD2, with 1 error and 0 warnings
";
    assert_eq!((outcome.status, outcome.out.as_str()), (1, expected));

    let report = folder.json("validate a --rules --format json");
    assert_eq!(
        json!([report["rules_checked"], report["findings"][0]["rule"]]),
        json!([true, "IfcProject.HasName"])
    );

    assert_eq!(folder.run("validate a").status, 0);
    assert_eq!(folder.json("validate a --format json")["rules_checked"], false);
}

#[test]
fn ignored_findings_do_not_count() {
    let body = format!("{NAMELESS_PROJECT}<IfcWall/>");
    let folder = Folder::with(&[("a", &attribute_layout(ifcxml::Release::Ifc4Add2, &body))]);

    for (flags, status) in [
        ("--ignore IfcProject.HasName", 1),
        ("--ignore IfcProject.HasName,missing-attribute", 0),
        ("--ignore where-rule --ignore missing-attribute", 0),
    ] {
        assert_eq!(folder.run(&format!("validate a --rules {flags}")).status, status, "{flags}");
    }

    let misspelt = folder.run("validate a --ignore missing-atribute");
    assert_eq!(misspelt.status, 2);
    assert!(misspelt.err.contains("did you mean `missing-attribute`?"), "{}", misspelt.err);
}

#[test]
fn the_largest_group_of_findings_comes_first() {
    let body =
        ["<IfcSIUnit UnitType='lengthunit'/>".repeat(12), "<IfcWall/>".repeat(30), "<IfcDoor/>".repeat(5)];
    let folder = Folder::with(&[("a", &attribute_layout(ifcxml::Release::Ifc4Add2, &body.concat()))]);
    let text = folder.run("validate a").out;

    let expected = "\
count  severity  finding            where
   35  error     missing-attribute  GlobalId in IfcWall, IfcDoor
   12  error     missing-attribute  Name in IfcSIUnit

error[missing-attribute]: GlobalId is required";
    assert!(text.starts_with(expected), "{text}");
    assert!(
        text.contains("… and 32 more of missing-attribute in GlobalId; `validate --all` lists every one")
    );
    assert_eq!(folder.run("validate a --all").out.matches("error[").count(), 47);

    // The JSON stays in the order of the input.
    let report = folder.run("validate a --format json").out;
    let start =
        r#"{"file":"a","schema":"IFC4_ADD2","rules_checked":false,"errors":47,"warnings":0,"findings":["#;
    assert!(report.starts_with(start) && report.find("IfcSIUnit") < report.find("IfcWall"), "{report}");
}

#[test]
fn many_misspelt_attributes_share_a_group() {
    let body: String = (0..40).map(|number| format!("<IfcVertex Colour{number}='red'/>")).collect();
    let folder = Folder::with(&[("a", &attribute_layout(ifcxml::Release::Ifc4Add2, &body))]);
    let text = folder.run("validate a").out;
    assert_eq!(text.matches("error[").count(), 20, "{text}");
    assert!(text.contains("… and 20 more of unknown-attribute;"), "{text}");
}

#[test]
#[ignore = "needs the corpus"]
fn a_catalogue_s_missing_global_ids_are_the_first_thing_said() {
    let text = fs::read(shared().join("corpus/ifcxml/CAFM-Connect/Musterdatei.ifcxml")).unwrap();
    let report = Folder::with(&[]).pipe("validate -", &text).out;
    assert!(
        report.lines().nth(1).unwrap().starts_with(" 3784  error     missing-attribute  GlobalId in"),
        "{report}"
    );
}

#[test]
fn several_files_are_checked_in_turn() {
    let wall = attribute_layout(ifcxml::Release::Ifc4Add2, "<IfcWall/>");
    let folder = Folder::with(&[("a.xml", HOUSE), ("b.xml", &wall), ("cut", "<ifcXML><IfcWall")]);
    assert_eq!(folder.run("validate a.xml a.xml").status, 0);

    let reports = folder.json("validate *.xml --format json");
    assert_eq!(
        reports,
        json!([folder.json("validate a.xml --format json"), folder.json("validate b.xml --to json")])
    );
    let lines = folder.run("validate a.xml b.xml --format jsonl");
    assert_eq!((lines.status, lines.out.lines().count()), (1, 2));

    let outcome = folder.run("validate cut a.xml b.xml");
    assert!(outcome.status == 2 && outcome.err.contains("error[syntax]"), "{}", outcome.err);
    assert!(
        outcome.out.starts_with("a.xml: valid") && outcome.out.contains("b.xml: not valid"),
        "{}",
        outcome.out
    );
    assert!(outcome.out.ends_with("3 files: 1 valid, 1 not valid, 1 not read\n"), "{}", outcome.out);
    assert_eq!(folder.json("validate cut a.xml --format json")[0]["file"], "a.xml");
}

#[test]
fn a_report_goes_to_a_file_but_never_onto_a_model() {
    let wall = attribute_layout(ifcxml::Release::Ifc4Add2, "<IfcWall/>");
    let folder = Folder::with(&[("a", &wall), ("cut", "<ifcXML><IfcWall")]);
    for (name, format) in [("r.txt", "text"), ("r.JSON", "json"), ("r.jsonl", "jsonl")] {
        let outcome = folder.run(&format!("validate a -o {name}"));
        assert_eq!((outcome.status, outcome.out, outcome.err), (1, String::new(), String::new()));
        assert_eq!(folder.read(name), folder.run(&format!("validate a --format {format}")).out.as_bytes());
    }

    let files = folder.list(".");
    for arguments in ["a -o ./a --format json", "a -o b.ifc", "cut -o cut.txt", "a -o missing/r.txt"] {
        assert_eq!(folder.run(&format!("validate {arguments}")).status, 2, "{arguments}");
    }
    assert_eq!((folder.list("."), folder.read("a")), (files, wall.into_bytes()));
}

#[test]
fn a_bad_enumerator_gets_the_list_of_good_ones() {
    let text = attribute_layout(ifcxml::Release::Ifc4Add2, "<IfcSlab id='s' PredefinedType='plywood'/>");
    let choices = "it may be FLOOR, ROOF, LANDING, BASESLAB, USERDEFINED or NOTDEFINED";
    let report = Folder::with(&[("a", &text)]).run("validate a").out;
    assert!(report.contains(choices), "{report}");

    let mut model = ifcxml::from_str(&text).unwrap();
    let slab = model.by_id("s").unwrap().handle();
    let error = model.set(slab, "PredefinedType", "plywood").unwrap_err().to_string();
    assert!(error.contains(choices), "{error}");
}
