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
