//! Takes a door type from a catalogue in other units, and places a door of it: `cargo run --example place_type`.

use ifcxml::{
    elements::{NewElement, Selection},
    exchange::MergeOptions,
};

fn main() -> ifcxml::Result<()> {
    let catalogue = ifcxml::from_str(include_str!("doors.ifc"))?; // in inches
    let mut house = ifcxml::from_str(include_str!("house.ifcxml"))?; // in metres

    let original = catalogue.by_type("IfcDoorType").next().expect("the catalogue has a door");
    let only_the_type = MergeOptions::new().selection(Selection::new().id(original.id().to_string()));
    let door_type =
        only_the_type.merge(&mut house, &catalogue)?.get(original.handle()).expect("it is chosen");

    let storey = house.by_type("IfcBuildingStorey").next().expect("the house has a storey").handle();
    let door = NewElement::new("IfcDoor", "Garden door").within(storey).at([2.0, 0.0, 0.0]);
    door.type_object(door_type).add_to(&mut house)?;

    assert!(ifcxml::validate(&house).is_empty());
    print!("{}", ifcxml::diff(&ifcxml::from_str(include_str!("house.ifcxml"))?, &house)?);
    Ok(())
}
