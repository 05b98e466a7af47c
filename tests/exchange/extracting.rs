use super::*;
use ifcxml::{Code, elements::Selection};

#[test]
fn a_wall_comes_with_all_that_describes_it() {
    let model = office();
    let part = model.extract([named(&model, "IfcWall", "South wall").handle()]).unwrap();
    assert_valid(&part);

    assert_eq!(names(&part, "IfcProduct"), ["Office", "Ground floor", "South wall", "Entrance opening"]);
    assert_eq!(names(&part, "IfcWallType"), ["Brick 240"]);
    assert_eq!(names(&part, "IfcMaterial"), ["Brick", "Plaster"]);
    assert_eq!(names(&part, "IfcPropertySetDefinition"), ["Pset_WallCommon", "Qto_WallBaseQuantities"]);
    assert_eq!(names(&part, "IfcClassification"), ["DIN 276"]);

    // Ids and GlobalIds stay, and relationships are trimmed.
    assert_eq!(line(&part, "i102"), line(&model, "i102"));
    assert_eq!(line(&part, "i153"), "IFCRELDEFINESBYTYPE('2lN3sNB8fJ6xoyDEfhj_uC',$,$,$,(#102),#79)");
    assert_eq!(part.header(), model.header());
}

#[test]
fn peers_are_joined_only_if_both_are_chosen() {
    let model = office();
    let [wall, door] = ["i102", "i181"].map(|id| model.by_id(id).unwrap().handle());

    let fillings = |chosen: &[Handle]| {
        handles(&model.extract(chosen.iter().copied()).unwrap(), "IfcRelFillsElement").len()
    };
    assert_eq!([fillings(&[wall]), fillings(&[door]), fillings(&[wall, door])], [0, 0, 1]);
}

#[test]
fn a_type_comes_without_its_occurrences_and_a_space_with_its_zone() {
    let model = office();

    let part = model.extract([named(&model, "IfcWallType", "Brick 240").handle()]).unwrap();
    assert_valid(&part);
    assert_eq!(names(&part, "IfcObjectDefinition"), ["Corner office", "Brick 240"]);

    let part = model.extract([named(&model, "IfcSpace", "101").handle()]).unwrap();
    assert_valid(&part);
    assert_eq!(names(&part, "IfcObject"), ["Office", "First floor", "101", "Tenant A"]);
}

#[test]
fn styles_layers_and_material_properties_come_along() {
    let model = workshop();
    let part = model.extract(handles(&model, "IfcWall")).unwrap();
    assert_valid(&part);

    for id in ["i33", "i35", "i36", "i39", "i45"] {
        assert_eq!(line(&part, id), line(&model, id));
    }
}

#[test]
fn a_door_without_its_wall_keeps_its_place_in_ifc2x3() {
    let model = workshop();
    let part = model.extract(handles(&model, "IfcDoor")).unwrap();
    assert_valid(&part);

    let placement = named(&part, "IfcDoor", "Door").follow("ObjectPlacement").unwrap();
    assert_eq!(placement.follow("PlacementRelTo").unwrap().id().to_string(), "i13");

    let axes = placement.follow("RelativePlacement").unwrap();
    assert_eq!(axes.follow("Location").unwrap().get("Coordinates").unwrap().to_string(), "[5, 1, 0]");
    assert_eq!(axes.follow("RefDirection").unwrap().get("DirectionRatios").unwrap().to_string(), "[0, 1, 0]");
}

#[test]
fn a_chain_of_placements_that_refers_to_nothing_stays_as_it_is() {
    let whole = include_str!("../fixtures/workshop.ifc");
    for (sound, broken) in [("(#20,#26,#10)", "(#20,#999,#10)"), ("(#13,#21)", "(#999,#21)")] {
        let model = ifcxml::from_str(&whole.replace(sound, broken)).unwrap();
        let part = model.extract(handles(&model, "IfcDoor")).unwrap();

        assert_eq!(line(&part, "i52"), line(&model, "i52"));
        assert_eq!(support::codes(&ifcxml::validate(&part)), ["dangling-reference", "inverse-cardinality"]);
    }
}

#[test]
fn everything_is_the_same_model() {
    let model = office();
    support::assert_same(&model.extract(handles(&model, "IfcObjectDefinition")).unwrap(), &model);
}

#[test]
fn an_unrestricted_selection_leaves_out_only_what_nothing_uses() {
    let data = "#1=IFCPROPERTYSETTEMPLATE('0000000000000000000001',$,'Template',$,$,$,(#2));
        #2=IFCSIMPLEPROPERTYTEMPLATE('0000000000000000000002',$,'Width',$,$,$,$,$,$,$,$,$);
        #3=IFCSPACESHIP(#4);
        #4=IFCMATERIAL('Titanium',$,$);
        #5=IFCMATERIAL('Unused',$,$);";
    let model = ifcxml::from_str(&support::step_text("IFC4", data)).unwrap();

    let part = model.extract_selection(&Selection::new()).unwrap();
    assert_eq!(ids(&part), ["i1", "i2", "i3", "i4"]);
}

#[test]
fn a_removed_element_is_refused() {
    let mut model = office();
    let wall = handles(&model, "IfcWall")[0];
    model.remove(wall).unwrap();
    assert_eq!(model.extract([wall]).unwrap_err().code(), Code::InvalidArgument);
}

#[test]
fn new_instances_get_ids_that_the_source_lacks() {
    let source = workshop();
    let part = source.extract(handles(&source, "IfcDoor")).unwrap();

    let is_new = |found: &Instance<'_>| found.position().is_none();
    let new: Vec<_> = part.instances().filter(is_new).map(|found| found.id().to_string()).collect();
    assert!(!new.is_empty());
    assert!(new.iter().all(|id| source.by_id(id).is_none()), "{new:?}");
}
