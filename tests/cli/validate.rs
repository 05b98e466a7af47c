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
