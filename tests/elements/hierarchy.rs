//! Parents, storeys, selections and the tree.

use super::*;
use ifcxml::Code;
use serde_json::json;

#[test]
fn an_element_knows_its_place() {
    let model = office();
    let door = named(&model, "Entrance");

    assert_eq!(names(door.ancestors()), ["Ground floor", "Office", "Corner office"]);
    assert_eq!(names(named(&model, "Entrance opening").storey()), ["Ground floor"]);
    assert_eq!(names(named(&model, "South wall").children()), ["Entrance opening"]);
    assert_eq!(names(named(&model, "South wall").type_object()), ["Brick 240"]);
    assert_eq!(
        names(named(&model, "First floor").children()),
        ["101", "102", "Meeting room wall", "Upper floor", "Roof"]
    );
    assert_eq!(named(&model, "Ground floor").storey(), None);
}

#[test]
fn the_parent_aggregates_contains_nests_or_hosts_in_that_order() {
    let relationships = [
        "#10=IFCRELFILLSELEMENT(..,$,$,#5,#1);",
        "#11=IFCRELNESTS(..,$,$,#4,(#1));",
        "#12=IFCRELCONTAINEDINSPATIALSTRUCTURE(..,$,$,(#1),#3);",
        "#13=IFCRELAGGREGATES(..,$,$,#2,(#1));",
    ];
    let objects =
        "#1=IFCDOOR(..); #2=IFCCURTAINWALL(..); #3=IFCSPACE(..); #4=IFCWALL(..); #5=IFCOPENINGELEMENT(..);";

    for (count, parent) in [(1, "i5"), (2, "i4"), (3, "i3"), (4, "i2")] {
        let model = model(&format!("{objects}{}", relationships[..count].concat()));
        assert_eq!(entry(&model, "i1")["parent"], parent);

        let has_children = |id: &&str| !element(&model, id).children().is_empty();
        assert_eq!(["i2", "i3", "i4", "i5"].into_iter().filter(has_children).collect::<Vec<_>>(), [parent]);
    }
}

#[test]
fn a_part_whose_whole_lies_nowhere_has_the_storey_that_contains_it() {
    let model = model(
        "#1=IFCBUILDINGSTOREY(..,'Attic'); #2=IFCROOF(..,'Roof'); #3=IFCSLAB(..,'Slope');
         #4=IFCRELAGGREGATES(..,$,$,#2,(#3)); #5=IFCRELCONTAINEDINSPATIALSTRUCTURE(..,$,$,(#3),#1);",
    );

    let slope = entry(&model, "i3");
    assert_eq!((&slope["parent"], &slope["storey"]), (&json!("i2"), &json!("Attic")));
    assert_eq!(names(Selection::new().within("Attic").select(&model).unwrap()), ["Attic", "Slope"]);
}

#[test]
fn a_selection_goes_by_entity_place_and_id() {
    let model = office();
    let storey = named(&model, "First floor");
    let all = Selection::new;

    for (selection, expected) in [
        (all().entity("ifcslab").entity("IfcDoor"), vec!["Entrance", "Upper floor", "Roof"]),
        (all().entity("IfcTypeObject"), vec!["Brick 240", "Partition 100"]),
        (all().entity("IfcMaterial"), vec!["Brick", "Plaster", "Gypsum block", "Concrete"]),
        (all().entity("IfcWall").within("First floor"), vec!["Meeting room wall"]),
        (all().entity("IfcWall").within(storey.id().to_string()), vec!["Meeting room wall"]),
        (all().entity("IfcWall").within(storey.global_id().unwrap()), vec!["Meeting room wall"]),
        (all().within("Café"), vec!["002"]),
        (all().within(named(&model, "Tenant A").global_id().unwrap()), vec!["101", "102", "Tenant A"]),
        (all().id("#24"), vec!["First floor"]),
        (all().entity("IfcDoor").id("i24"), vec!["First floor", "Entrance"]),
        (all().entity("IfcPump"), vec![]),
    ] {
        assert_eq!(names(selection.select(&model).unwrap()), expected, "{selection:?}");
    }
    assert_eq!(all().select(&model).unwrap().len(), model.by_type("IfcObjectDefinition").count());
}

#[test]
fn a_misspelt_name_is_an_error_with_a_suggestion() {
    let model = office();

    for (selection, code, words) in [
        (Selection::new().entity("IfcWal"), Code::UnknownEntity, "IfcWall"),
        (Selection::new().within("Frist floor"), Code::InvalidArgument, "did you mean `First floor`?"),
        (Selection::new().id("i9999"), Code::InvalidArgument, "`i9999`"),
    ] {
        let error = selection.select(&model).unwrap_err();
        assert_eq!(error.code(), code);
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn an_entry_has_the_simple_attributes_and_no_empty_key() {
    let model = model("#1=IFCSITE(..,'Plot','',$,$,$,$,.ELEMENT.,(52,31,0),$,34.5);");
    let expected = json!({
        "id": "i1", "type": "IfcSite", "GlobalId": "0000000000000000000001", "Name": "Plot",
        "CompositionType": "ELEMENT", "RefLatitude": [52, 31, 0], "RefElevation": 34.5,
    });
    assert_eq!(entry(&model, "i1"), expected);
}

#[test]
fn the_tree_counts_what_each_place_holds() {
    let expected = "\
IfcProject Corner office (10)
└─ IfcBuilding Office (10)
   ├─ IfcBuildingStorey Ground floor (7)
   │  ├─ 1 IfcDoor
   │  ├─ 1 IfcOpeningElement
   │  ├─ 5 IfcWall
   │  ├─ IfcSpace 001 Reception
   │  └─ IfcSpace 002 Café
   └─ IfcBuildingStorey First floor (3)
      ├─ 2 IfcSlab
      ├─ 1 IfcWall
      ├─ IfcSpace 101 Open office
      └─ IfcSpace 102 Meeting room
Outside the hierarchy (3)
├─ 2 IfcWallType
└─ 1 IfcZone
";
    assert_eq!(written(&office(), &Selection::new(), ListFormat::Tree), expected);
}

#[test]
fn the_tree_of_a_selection_has_only_the_branches_that_lead_to_it() {
    let expected = "\
IfcProject Corner office (1)
└─ IfcBuilding Office (1)
   └─ IfcBuildingStorey Ground floor (1)
      └─ 1 IfcDoor
";
    assert_eq!(written(&office(), &Selection::new().entity("IfcDoor"), ListFormat::Tree), expected);
}

#[test]
fn a_bare_number_is_an_id_where_it_is_no_name() {
    let model = model("#1=IFCSPACE(..,'2'); #2=IFCSPACE(..,'Hall'); #3=IFCWALL(..,'Wall');");
    let chosen = |selection: Selection| selection.select(&model).map(names).ok();

    assert_eq!(chosen(Selection::new().id("3")), Some(vec!["Wall"]));
    assert_eq!(chosen(Selection::new().within("1")), Some(vec!["2"]));
    assert_eq!(chosen(Selection::new().within("2")), Some(vec!["2"]));
    assert_eq!(chosen(Selection::new().within("3")), None);
}
