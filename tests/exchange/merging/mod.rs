//! Merging: what two models both have, and what stays the same.

mod corpus;
mod places;

use super::*;
use ifcxml::{
    Code,
    elements::{Element, LengthUnit, Selection},
    exchange::MergeOptions,
};

const OFFICE: &str = include_str!("../../../examples/office.ifc");

/// The office with each of some texts replaced.
fn office_with(edits: &[(&str, &str)]) -> Model {
    let mut text = OFFICE.to_owned();
    for (old, new) in edits {
        assert!(text.contains(old), "{old}");
        text = text.replace(old, new);
    }
    ifcxml::from_str(&text).unwrap()
}

fn office_without(ids: &[&str]) -> Model {
    let mut model = office();
    model.remove_all(ids.iter().map(|id| handle(&model, id)).collect::<Vec<_>>()).unwrap();
    model.prune();
    model
}

#[test]
fn a_model_merged_with_itself_stays_as_it_is() {
    let anonymous = |mut model: Model| {
        for rooted in handles(&model, "IfcRoot") {
            model.unset(rooted, "GlobalId").unwrap();
        }
        model
    };
    let repeating = |mut model: Model| {
        for rooted in handles(&model, "IfcRoot") {
            model.set(rooted, "GlobalId", "0000000000000000000001").unwrap();
        }
        model
    };
    let cases = ["library-in-mm", "map-source", "column-on-a-grid"].map(import_case);

    for original in [office(), workshop(), anonymous(office()), repeating(office())].into_iter().chain(cases)
    {
        let mut model = original.clone();
        let merged = model.merge(&original).unwrap();
        assert_warns(&mut model, &[]);
        assert_eq!((merged.added(), merged.conflicts()), (0, 0));
        support::assert_same(&model, &original);
    }
}

#[test]
fn so_does_one_merged_with_itself_in_other_units() {
    for original in [office(), workshop()] {
        let (mut model, mut source) = (original.clone(), original.clone());
        source.rescale(LengthUnit::Inch).unwrap();
        assert_eq!(model.merge(&source).unwrap().added(), 0);
        assert_warns(&mut model, &[]);
    }
}

#[test]
fn an_empty_model_gets_everything_even_what_nothing_uses() {
    let mut source = office();
    source.add("IfcMaterial", [("Name", "Unused".into())]).unwrap();
    let mut model = Model::new(source.release());

    for _ in 0..2 {
        model.merge(&source).unwrap();
        assert_equal(&source, &model);
        assert_eq!(model.len(), source.len());
    }
}

#[test]
fn storeys_extracted_one_by_one_give_back_the_model() {
    let original = office();
    let mut model = Model::new(original.release());
    for storey in ["First floor", "Ground floor"] {
        model.merge(&original.extract_selection(&Selection::new().within(storey)).unwrap()).unwrap();
    }
    assert_warns(&mut model, &[]);
    assert_valid(&model);
    assert_equal(&original, &model);
}

#[test]
fn an_object_gets_the_sets_groups_and_links_of_both() {
    // Each lacks something of: a room's set and zone, a wall's type, a slab's material, and the door's opening.
    for missing in ["i72", "i74", "i154", "i210", "i183", "i161", "i188", "i78", "i212"] {
        let mut target = office_without(&[missing]);
        assert!(target.merge(&office()).is_ok());
        assert_warns(&mut target, &[]);
        assert_equal(&office(), &target);
        assert_valid(&target);
    }
}

#[test]
fn a_set_gains_properties_for_its_object_alone() {
    let source = office_with(&[(
        "#157=IFCRELDEFINESBYPROPERTIES('3B$AeAuxrK7A_64Se5XjwA',$,$,$,(#123,#132),#156);",
        "#157=IFCRELDEFINESBYPROPERTIES('3B$AeAuxrK7A_64Se5XjwA',$,$,$,(#123),#301);
         #300=IFCPROPERTYSINGLEVALUE('AcousticRating',$,IFCLABEL('52 dB'),$);
         #301=IFCPROPERTYSET('0000000000000000000301',$,'Pset_WallCommon',$,(#155,#300));
         #302=IFCRELDEFINESBYPROPERTIES('0000000000000000000302',$,$,$,(#132),#156);",
    )]);
    let mut target = office();
    target.merge(&source).unwrap();

    assert_warns(&mut target, &[]);
    assert_equal(&source, &target);
    assert_valid(&target);
}

#[test]
fn an_attribute_that_the_target_lacks_is_filled() {
    let mut target = office();
    target.unset(handle(&target, "i35"), "LongName").unwrap();
    target.unset(handle(&target, "i181"), "Representation").unwrap();
    target.unset(handle(&target, "i49"), "Representation").unwrap();
    target.unset(handle(&target, "i49"), "ObjectPlacement").unwrap();
    target.prune();

    target.merge(&office()).unwrap();
    assert_warns(&mut target, &[]);
    assert_equal(&office(), &target);
}

#[test]
fn the_target_wins_each_conflict_and_strict_refuses() {
    for (old, new, conflict) in [
        ("'Reception'", "'Lobby'", "LongName is `Reception` in the target and `Lobby` in the source"),
        ("'EI 30'", "'EI 60'", "Pset_DoorCommon.FireRating is `EI 30` in the target and `EI 60`"),
        ("MEASURE(0.24)", "MEASURE(0.3)", "ThermalTransmittance is `0.24` in the target and `0.3`"),
        ("((0.,100.,0.))", "((0.,150.,0.))", "it lies 0.050 m away"),
        ("1000.,40.)", "1000.,50.)", "Representation differs"),
        ("#89,100.", "#89,125.", "its material differs"),
        ("#111=IFCWALL(", "#111=IFCWALLSTANDARDCASE(", "the entity is IfcWall in the target"),
        ("(#102,#111,#123,#132),#79", "(#102),#88", "its type is IfcWallType `Brick 240` in the target"),
        ("(#150,#198,#208),#24", "(#208),#20", "its parent is IfcBuildingStorey `First floor` in the target"),
    ] {
        let (mut target, source) = (office(), office_with(&[(old, new)]));

        let error = MergeOptions::new().strict(true).merge(&mut target, &source).unwrap_err();
        assert_eq!(error.code(), Code::Strict);
        assert_warns(&mut target, &[]);

        assert_eq!(target.merge(&source).unwrap().conflicts(), 1, "{conflict}");
        assert_warns(&mut target, &[conflict]);
        support::assert_same(&target, &office());
    }
}

#[test]
fn a_value_that_the_target_inherits_wins_too() {
    let inner = "#300=IFCPROPERTYSINGLEVALUE('IsExternal',$,IFCBOOLEAN(.F.),$);";
    let in_a_set_of_both = office_with(&[("(#155));", &format!("(#155,#300));{inner}"))]);
    let new_set = format!(
        "{inner}#301=IFCPROPERTYSET('0000000000000000000301',$,'Pset_WallCommon',$,(#300));
        #302=IFCRELDEFINESBYPROPERTIES('0000000000000000000302',$,$,$,(#102),#301);#153="
    );
    let in_a_new_set = office_with(&[("#153=", &new_set)]);

    for (source, walls) in [(in_a_set_of_both, 2), (in_a_new_set, 1)] {
        let mut target = office();
        assert_eq!(target.merge(&source).unwrap().conflicts(), walls);
        let warnings = target.take_edit_warnings();
        assert!(warnings.iter().all(|warning| warning.message.contains("Pset_WallCommon.IsExternal")));
        support::assert_same(&target, &office());
    }
}

#[test]
fn a_connection_that_both_have_may_differ_too() {
    let bounded = |side: &str| {
        let boundary = format!(
            "#300=IFCRELSPACEBOUNDARY('0000000000000000000300',$,$,$,#35,#102,$,.PHYSICAL.,.{side}.);"
        );
        office_with(&[("#212=", &format!("{boundary}#212="))])
    };
    let mut target = bounded("EXTERNAL");
    target.merge(&bounded("INTERNAL")).unwrap();
    assert_warns(&mut target, &["IfcRelSpaceBoundary to IfcWall `South wall` differs"]);
    support::assert_same(&target, &bounded("EXTERNAL"));
}

#[test]
fn a_list_of_dangling_references_is_not_emptied() {
    let source = support::step(&with_global_ids(
        "#1=IFCWALL(G,$,$,$,$,$,$,$,$);#2=IFCRELAGGREGATES(G,$,$,$,#1,(#9));",
    ));
    let mut target = Model::new(source.release());
    target.merge(&source).unwrap();
    assert_eq!(support::codes(&ifcxml::validate(&target)), support::codes(&ifcxml::validate(&source)));
}

#[test]
fn two_hierarchies_make_no_circle() {
    let assemblies = |whole: usize, part: usize| {
        support::step(&with_global_ids(&format!(
            "#1=IFCELEMENTASSEMBLY(G,$,'A',$,$,$,$,$,$,$);#2=IFCELEMENTASSEMBLY(G,$,'B',$,$,$,$,$,$,$);
             #3=IFCRELAGGREGATES(G,$,$,$,#{whole},(#{part}));"
        )))
    };
    let mut target = assemblies(1, 2);
    target.merge(&assemblies(2, 1)).unwrap();
    assert_warns(&mut target, &["is a part of it in the target"]);
    assert_valid(&target);
}

#[test]
fn a_global_id_on_another_kind_of_object_is_replaced() {
    let source = support::step("#1=IFCCOLUMN('2W8FX4mIfQ2ObZGoMUPNYC',$,'Post',$,$,$,$,$,$);");
    let mut target = office();
    target.merge(&source).unwrap();

    assert_warns(&mut target, &["the target has this GlobalId on IfcWall `South wall`"]);
    assert_eq!(names(&target, "IfcColumn"), ["Post"]);
    assert_valid(&target);
}

#[test]
fn an_earlier_source_is_migrated_and_a_later_one_refused() {
    let (mut target, mut old) = (office(), workshop());
    let merged = target.merge(&old).unwrap();

    let door = old.by_type("IfcDoor").next().unwrap();
    let copy = target.instance(merged.get(door.handle()).unwrap()).unwrap();
    assert_near(world_position(copy), world_position(door));
    assert_eq!(names(&target, "IfcProject"), ["Corner office"]);
    assert!(target.edit_warnings().iter().any(|warning| warning.code == Code::Migrated));
    assert_valid(&target);

    assert_eq!(old.merge(&office()).unwrap_err().code(), Code::ReleaseMismatch);
}

#[test]
fn a_selection_takes_a_type_and_nothing_of_its_project() {
    let catalogue = office_with(&[("(#181),#185", "(#16),#185")]);
    let mut house = ifcxml::from_str(support::HOUSE).unwrap();
    let before = house.clone();

    let options = MergeOptions::new().selection(Selection::new().id("i88")).strict(true);
    let wall_type = options.merge(&mut house, &catalogue).unwrap().get(handle(&catalogue, "i88")).unwrap();

    let association = house.instance(wall_type).unwrap().inverse("HasAssociations").next().unwrap();
    let layer = association.follow("RelatingMaterial").unwrap().follow_all("MaterialLayers").next().unwrap();
    assert_eq!(layer.get("LayerThickness").unwrap().as_f64(), Some(0.1));
    let diff = ifcxml::diff(&before, &house).unwrap().to_string();
    assert!(diff.starts_with("2 added"), "{diff}");
}

#[test]
fn awkward_models_merge_with_themselves_and_each_other() {
    for (seed, &release) in (0..).zip(Release::ALL.iter()) {
        let models = [seed, seed + 100].map(|seed| support::generate::random_model(release, seed));
        for source in &models {
            let merged = || {
                let mut target = models[0].clone();
                target.merge(source).unwrap();
                let _ = target.rescale(LengthUnit::Foot);
                support::json(&target)
            };
            assert_eq!(merged(), merged());
        }
    }
}
