//! Models of two releases.

use crate::{OFFICE, assert_equal, compare, edited, lines, read, scramble::scrambled, support};
use ifcxml::{Model, Release};

const WORKSHOP: &str = include_str!("../fixtures/workshop.ifc");

fn migrated(model: &Model, release: Release) -> Model {
    let migration = model.migrate(release).unwrap();
    assert_eq!(migration.lost, 0);
    migration.model
}

#[test]
fn a_migration_without_loss_is_no_difference() {
    for release in [Release::Ifc4Add2Tc1, Release::Ifc4x3Add2] {
        for model in [OFFICE, WORKSHOP].map(read) {
            assert_equal(&model, &scrambled(&migrated(&model, release), 1));
        }
    }

    let rail = ifcxml::from_str(&support::step_text(
        "IFC4X3_ADD2",
        "#1=IFCRAIL('0000000000000000000001',$,'R',$,$,$,$,$,.RAIL.);",
    ));
    let rail = rail.unwrap();
    assert_equal(&rail, &migrated(&rail, Release::Ifc4Add2));
}

#[test]
fn a_change_is_seen_across_releases() {
    let new = migrated(&read(&edited(OFFICE, &[("'Reception'", "'Lobby'")])), Release::Ifc4x3Add2);
    assert_eq!(lines(&compare(&read(OFFICE), &new)), ["IfcSpace 001: LongName: Reception > Lobby"]);
}

#[test]
fn what_a_migration_loses_is_a_difference() {
    let symbol = "#1=IFCPREDEFINEDTERMINATORSYMBOL('open arrow');";
    let old = ifcxml::from_str(&support::step_text("IFC2X3", symbol)).unwrap();

    let diff = compare(&old, &old.migrate(Release::Ifc4Add2).unwrap().model);
    let [change] = &diff.changes[..] else { panic!("{diff}") };
    assert_eq!(
        (change.type_name.as_str(), change.old_id.as_deref()),
        ("IfcPreDefinedTerminatorSymbol", Some("i1"))
    );
}
