//! Choosing the columns of a table.

use super::*;
use ifcxml::{Code, elements::Table};

fn listing<'a>(model: &'a Model, entity: &str, patterns: &[&str]) -> [Listing<'a>; 1] {
    [Listing::new(model, &Selection::new().entity(entity)).unwrap().columns(patterns.iter().copied())]
}

fn first_row(listings: &[Listing<'_>]) -> Vec<String> {
    let table = Table::try_new(listings).unwrap();
    let cells = table.columns().iter().zip(table.rows().next().unwrap());
    cells.map(|(heading, cell)| format!("{heading}: {cell}")).collect()
}

#[test]
fn patterns_choose_and_order_the_columns() {
    let patterns = ["qto_wallbasequantities.length", "Name", "Pset_*.*ing", "Pset_WallCommon.Is*", "Name"];
    assert_eq!(
        first_row(&listing(&office(), "IfcWall", &patterns)),
        [
            "Qto_WallBaseQuantities.Length [mm]: 8480",
            "Name: South wall",
            "Pset_WallCommon.FireRating: REI 30",
            "Pset_WallCommon.IsExternal: true",
        ]
    );
}

#[test]
fn the_building_the_room_and_the_types_attributes_come_only_when_named() {
    let model = model(
        "#1=IFCBUILDING(..,'House'); #2=IFCSPACE(..,'001',$,$,$,$,'Hall'); #3=IFCRELAGGREGATES(..,$,$,#1,(#2));
         #4=IFCDOOR(..,'Door'); #5=IFCRELCONTAINEDINSPATIALSTRUCTURE(..,$,$,(#4),#2);
         #6=IFCDOORTYPE(..,'T',$,$,$,$,$,$,.DOOR.,.SINGLE_SWING_LEFT.); #7=IFCRELDEFINESBYTYPE(..,$,$,(#4),#6);",
    );
    assert_eq!(
        first_row(&listing(&model, "IfcDoor", &["building", "room", "room.LongName", "type_object.Op*"])),
        [
            "building: House",
            "room: 001",
            "room.LongName: Hall",
            "type_object.OperationType: SINGLE_SWING_LEFT"
        ]
    );

    let mut all = first_row(&listing(&model, "IfcDoor", &["*", "space"]));
    assert_eq!(all.pop().unwrap(), "space: 001");
    assert_eq!(all, first_row(&listing(&model, "IfcDoor", &[])));
}

#[test]
fn a_pattern_without_a_match_is_an_empty_column_a_warning_or_an_error() {
    let model = office();
    let listings = listing(&model, "IfcWall", &["description", "room", "Survey.Date", "Nothing*"]);
    assert_eq!(first_row(&listings), ["Description: ", "room: ", "Survey.Date: "]);
    assert_eq!(codes(listings[0].warnings()), ["invalid-argument"; 2]);

    let error = Table::try_new(&listing(&model, "IfcWall", &["id", "Nmae"])).unwrap_err();
    assert!(error.to_string().ends_with("did you mean `Name`?"), "{error}");
    assert_eq!(
        Table::try_new(&listing(&model, "IfcWall", &["Nothing*"])).unwrap_err().code(),
        Code::InvalidArgument
    );
}

#[test]
fn a_property_with_values_gets_no_empty_column_in_another_unit() {
    let model = office();
    let listings = listing(&model, "IfcWall", &["id", "Qto_WallBaseQuantities.Length [m]"]);
    let error = Table::try_new(&listings).unwrap_err();
    assert!(error.to_string().ends_with("did you mean `Qto_WallBaseQuantities.Length [mm]`?"), "{error}");

    assert_eq!(first_row(&listing(&model, "IfcWall", &["Survey.Width [m]"])), ["Survey.Width [m]: "]);
}

#[test]
fn empty_columns_can_be_dropped() {
    let model = wall_with(
        "#10,#11",
        "#10=IFCPROPERTYSINGLEVALUE('Open'); #11=IFCPROPERTYSINGLEVALUE('P',$,IFCINTEGER(0));",
    );
    let [chosen] = listing(&model, "IfcWall", &["Set.*"]);
    assert_eq!(first_row(&[chosen.drop_empty(true)]), ["Set.P: 0"]);
}
