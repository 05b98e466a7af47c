//! `merge`.

use super::*;

const OFFICE: &str = include_str!("../../examples/office.ifc");
const WORKSHOP: &str = include_str!("../fixtures/workshop.ifc");

fn names(folder: &Folder, file: &str, entity: &str) -> Vec<String> {
    let listing = folder.json(&format!("elements {file} --type {entity}"));
    listing["elements"]
        .as_array()
        .unwrap()
        .iter()
        .map(|entry| entry["Name"].as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn storeys_that_were_extracted_give_back_the_model() {
    let folder = Folder::with(&[("office", OFFICE)]);
    folder.run("extract office --within i20 -o ground.ifc");
    folder.run("extract office --within i24 -o first.ifc");
    folder.run("convert first.ifc --length-unit ft -o first.ifcxml");

    let outcome = folder.run("merge ground.ifc first.ifcxml --strict -o all.ifc");
    assert_eq!(outcome.status, 0, "{}", outcome.err);
    assert!(
        outcome.err.starts_with("merged first.ifcxml: ") && outcome.err.ends_with(" joined, 0 conflicts\n")
    );

    let diff = folder.run("diff office all.ifc");
    assert_eq!(diff.status, 0, "{}", diff.out);
}

#[test]
fn each_conflict_is_listed_and_strict_refuses() {
    let revised = OFFICE.replace("'REI 90'", "'REI 60'");
    let folder = Folder::with(&[("office", OFFICE), ("revised", &revised)]);

    let outcome = folder.run("merge office revised -o all.ifc");
    assert_eq!((outcome.status, folder.run("diff office all.ifc").status), (0, 0));
    for wall in ["West wall", "East wall"] {
        let line = outcome.err.lines().find(|line| line.contains(wall)).unwrap();
        assert!(line.ends_with("FireRating is `REI 90` in the target and `REI 60` in the source"), "{line}");
    }
    assert!(
        outcome.err.contains("--> revised:") && outcome.err.ends_with("2 conflicts\n"),
        "{}",
        outcome.err
    );

    let strict = folder.run("merge office revised --strict -o strict.ifc");
    assert!(strict.status == 1 && strict.err.contains("East wall"), "{}", strict.err);
    assert_eq!(folder.list("."), ["all.ifc", "office", "revised"]);
}

#[test]
fn an_ifcxml_target_keeps_its_source() {
    let house = HOUSE.replacen("<IfcProject", "<!-- Checked. --><IfcProject", 1);
    let folder = Folder::with(&[("house.ifcxml", &house), ("office", OFFICE)]);

    let outcome =
        folder.run("merge house.ifcxml office --id 2vCZi_5a5MBO_05H08wESh --strict -o house.ifcxml");
    assert_eq!(outcome.status, 0, "{}", outcome.err);
    assert!(names(&folder, "house.ifcxml", "IfcWallType").contains(&"Brick 240".into()));

    let merged = String::from_utf8(folder.read("house.ifcxml")).unwrap();
    let mut lines = merged.lines();
    assert!(house.lines().all(|old| lines.any(|new| new == old)), "{merged}");

    // STEP has no source to keep, which is no reason to warn.
    assert_eq!(folder.run("merge office office --strict -o office.ifcxml").status, 0);
}

#[test]
fn a_choice_need_only_fit_one_source() {
    let folder = Folder::with(&[("house", HOUSE), ("office", OFFICE), ("workshop", WORKSHOP)]);
    let before = names(&folder, "house", "IfcElement").len();

    let outcome = folder.run("merge house workshop office --id 0fyKkniEjMEfFdkQI0YYIv -o all.ifc");
    assert!(
        outcome.status == 0 && outcome.err.contains("no element of workshop is chosen"),
        "{}",
        outcome.err
    );
    assert_eq!(names(&folder, "all.ifc", "IfcElement").len(), before + 1);

    for (arguments, hint) in [
        ("house office workshop --id nothing", "nothing"),
        ("house office --type IfcWal", "IfcWall"),
        ("workshop office", "release-mismatch"),
        ("house missing", "missing"),
    ] {
        let outcome = folder.run(&format!("merge {arguments} -o failed.ifc"));
        assert!(outcome.status == 2 && outcome.err.contains(hint), "{}", outcome.err);
    }
    assert!(!folder.list(".").contains(&"failed.ifc".into()));
}

#[test]
fn a_flag_keeps_the_storeys_apart() {
    let folder = Folder::with(&[("office", OFFICE)]);
    folder.run("extract office --type IfcWall -o walls.ifc");
    folder.run("extract office --type IfcSlab -o slabs.ifc");

    for (flag, storeys) in [("--strict", 2), ("--keep-apart", 3)] {
        assert_eq!(folder.run(&format!("merge walls.ifc slabs.ifc {flag} -o all.ifc")).status, 0);
        assert_eq!(names(&folder, "all.ifc", "IfcBuildingStorey").len(), storeys);
        assert_eq!(folder.run("validate all.ifc --rules").status, 0);
    }
}
