//! `extract` and `convert --migrate`.

use super::*;
use ifcxml::Release;

const OFFICE: &str = include_str!("../../examples/office.ifc");
const WORKSHOP: &str = include_str!("../fixtures/workshop.ifc");

#[test]
fn extract_chooses_by_type_place_and_id() {
    let folder = Folder::with(&[("office", OFFICE)]);

    for (flags, expected) in [
        ("--type IfcSlab", vec!["Upper floor", "Roof"]),
        ("--type ifcwall --within i24", vec!["Meeting room wall"]),
        ("--id 0fyKkniEjMEfFdkQI0YYIv --id #111", vec!["North wall", "Entrance"]),
        ("--type IfcColumn", vec![]),
    ] {
        let outcome = folder.run(&format!("extract office {flags} -o part.ifcxml"));
        assert!(outcome.err.starts_with(&format!("extracted {} element", expected.len())), "{}", outcome.err);
        assert_eq!(folder.run("validate part.ifcxml --rules").status, 0);

        let listing = folder.json("elements part.ifcxml --type IfcBuildingElement");
        let names: Vec<_> =
            listing["elements"].as_array().unwrap().iter().map(|entry| &entry["Name"]).collect();
        assert_eq!(names, expected);
    }

    assert_eq!(folder.run("extract office --to step").out, folder.run("convert office --to step").out);
}

#[test]
fn extract_writes_nothing_for_a_name_that_is_wrong() {
    let folder = Folder::with(&[("office", OFFICE)]);

    for (flags, hint) in [("--type IfcWal", "IfcWall"), ("--id i9999", "i9999"), ("--within Offce", "Office")]
    {
        let outcome = folder.run(&format!("extract office {flags} -o part.ifc"));
        assert_eq!(outcome.status, 2);
        assert!(outcome.err.contains(hint), "{}", outcome.err);
    }
    assert_eq!(folder.list("."), ["office"]);
}

#[test]
fn migrate_names_the_release_and_sums_up() {
    let folder = Folder::with(&[("old", WORKSHOP)]);

    for (flags, output, release) in [
        ("ifc4x3", "a.ifcxml", Release::Ifc4x3Add2),
        ("IFC4_ADD2_TC1 --strict", "a.json", Release::Ifc4Add2Tc1),
        ("IFC4", "a.json", Release::Ifc4),
        ("IFC4", "a.ifc", Release::Ifc4Add2),
        ("IFC4", "a.ifczip", Release::Ifc4Add2),
    ] {
        let outcome = folder.run(&format!("convert old --migrate {flags} -o {output}"));
        assert!(
            outcome.err.contains("warning[migrated]: IfcDoorStyle becomes IfcDoorType"),
            "{}",
            outcome.err
        );
        assert!(outcome.err.contains(&format!("migrated old from IFC2X3 to {release}: ")), "{}", outcome.err);

        assert_eq!(ifcxml::from_slice(&folder.read(output)).unwrap().release(), release);
        assert_eq!(folder.run(&format!("validate {output} --rules")).status, 0);
    }
}

#[test]
fn migrate_refuses_ifc2x3_and_under_strict_any_loss() {
    let tagged = step_text("IFC4X3_ADD2", "#1=IFCCARTESIANPOINTLIST3D(((0.,0.,0.)),('A'));");
    let folder = Folder::with(&[("tagged", &tagged)]);

    let down = folder.run("convert tagged --migrate IFC2X3 -o a.ifc");
    assert_eq!(down.status, 2);
    assert!(down.err.starts_with("error[release-mismatch]: cannot migrate from IFC4X3_ADD2 down to IFC2X3"));

    assert_eq!(folder.run("convert tagged --migrate IFC4 --strict -o a.ifc").status, 1);
    assert_eq!(folder.list("."), ["tagged"]);

    let lenient = folder.run("convert tagged --migrate IFC4 -o a.ifc");
    assert_eq!(lenient.status, 0);
    assert!(lenient.err.ends_with("0 changed, 1 lost\n"), "{}", lenient.err);
}

#[test]
fn attachments_are_mentioned_only_where_they_are_left_behind() {
    let folder = Folder::with(&[]);
    let mut archive = zip::ZipWriter::new(fs::File::create(folder.0.path().join("in.ifczip")).unwrap());
    for (name, content) in [("office.ifc", OFFICE), ("notes.txt", "Keep me")] {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    }
    archive.finish().unwrap();

    for command in
        ["convert in.ifczip", "convert in.ifczip --migrate IFC4X3", "extract in.ifczip --type IfcWall"]
    {
        assert!(folder.run(&format!("{command} -o out.ifc")).err.contains("attachments-ignored"));

        let kept = folder.run(&format!("{command} --strict -o out.ifczip"));
        assert!(kept.status == 0 && !kept.err.contains("attachments-ignored"), "{}", kept.err);
        assert!(
            zip::ZipArchive::new(std::io::Cursor::new(folder.read("out.ifczip")))
                .unwrap()
                .by_name("notes.txt")
                .is_ok()
        );
    }
}

#[test]
fn an_extract_of_nothing_does_not_replace_its_input() {
    let folder = Folder::with(&[("office.ifc", OFFICE)]);

    let outcome = folder.run("extract office.ifc --type IfcColumn -o office.ifc");
    assert!(outcome.status == 2 && outcome.err.contains("no element is chosen"), "{}", outcome.err);
    assert_eq!(folder.read("office.ifc"), OFFICE.as_bytes());
    assert_eq!(folder.run("extract office.ifc --type IfcDoor -o office.ifc").status, 0);
}

#[test]
fn convert_and_elements_take_a_unit_of_length() {
    let folder =
        Folder::with(&[("office", OFFICE), ("bare", &step_text("IFC4", "#1=IFCCARTESIANPOINT((1.,2.));"))]);

    for (unit, height) in [("m", "2.1"), ("CM", "210."), ("in", "82.677165354")] {
        let outcome = folder.run(&format!("convert office --length-unit {unit} --strict -o out.ifc"));
        assert_eq!((outcome.status, outcome.err.as_str()), (0, ""));
        assert!(String::from_utf8(folder.read("out.ifc")).unwrap().contains(&format!("'007',{height}")));
        assert_eq!(folder.run("diff office out.ifc").status, 0);
    }

    let table = folder.run("elements office --type IfcWall --length-unit m --format csv").out;
    assert!(table.contains("Qto_WallBaseQuantities.Length [m]") && table.contains(",8.48"), "{table}");

    assert!(folder.run("convert bare --length-unit ft").err.contains("assigns no unit of length"));
    assert_eq!(folder.run("convert bare --length-unit ft --strict").status, 1);
    assert_eq!(folder.run("convert office --length-unit yd").status, 2);
}
