//! The flags that choose elements, and the notes that lead to another subcommand.

use super::*;

const OFFICE: &str = include_str!("../../examples/office.ifc");

#[test]
fn spaces_may_stand_between_entities() {
    let folder = Folder::with(&[("office", OFFICE)]);
    let spaced = folder.command("elements office --type").arg("IfcWall, IfcDoor").output().unwrap();
    assert!(spaced.status.success());
    assert_eq!(spaced.stdout, folder.run("elements office --type IfcWall,IfcDoor").out.as_bytes());
}

#[test]
fn a_place_may_be_the_name_of_a_zone() {
    let folder = Folder::with(&[("office", &OFFICE.replace("'Tenant A'", "'Tenant'"))]);
    let by_name = folder.json("elements office --type IfcSpace --within Tenant");
    assert_ne!(by_name["elements"], json!([]));
    assert_eq!(by_name, folder.json("elements office --type IfcSpace --within i73"));
    assert!(folder.run("elements office --within Tennant").err.contains("did you mean `Tenant`?"));
}

#[test]
fn converting_to_a_table_or_a_picture_names_the_subcommand_for_it() {
    let folder = Folder::with(&[("office", OFFICE)]);
    for (name, subcommand) in [("rooms.xlsx", "`ifcxml elements`"), ("plan.SVG", "`ifcxml topology`")] {
        let outcome = folder.run(&format!("convert office -o {name}"));
        assert!(outcome.status == 0 && outcome.err.contains(subcommand), "{}", outcome.err);
    }
}
