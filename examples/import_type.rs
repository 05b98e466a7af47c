//! Takes a wall type from a catalogue, twice, and has it once: `cargo run --example import_type`.

fn main() -> ifcxml::Result<()> {
    let catalogue = ifcxml::from_str(include_str!("office.ifc"))?;
    let wall_type = catalogue.by_type("IfcWallType").next().expect("the sample has wall types");

    // The catalogue is in millimetres and the house in metres.
    let mut house = ifcxml::from_str(include_str!("house.ifcxml"))?;
    println!("{}", house.import(&catalogue, [wall_type.handle()]).unwrap_err());
    ifcxml::exchange::ImportOptions::new().rescale(true).import(
        &mut house,
        &catalogue,
        [wall_type.handle()],
    )?;

    let mut model = ifcxml::Model::new(catalogue.release());
    let first = model.import(&catalogue, [wall_type.handle()])?;
    let second = model.import(&catalogue, [wall_type.handle()])?;
    println!("the first import adds {} instances, and the second {}", first.added(), second.added());

    assert_eq!(first.get(wall_type.handle()), second.get(wall_type.handle()));
    assert_eq!(model.by_type("IfcWallType").count(), 1);
    assert!(ifcxml::validate(&model).is_empty());
    Ok(())
}
