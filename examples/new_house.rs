//! Makes a valid model with one wall, and prints it: `cargo run --example new_house`.

use ifcxml::elements::{self, NewElement, NewProject};

fn main() -> ifcxml::Result<()> {
    let mut model = ifcxml::Model::new(ifcxml::Release::Ifc4x3Add2);
    let house = NewProject::new("House").storey("Ground floor", 0.0).add_to(&mut model)?;

    let brick = model.add("IfcMaterial", [("Name", "Brick".into())])?;
    let wall_type = NewElement::new("IfcWallType", "Brick 240").material(brick).add_to(&mut model)?;
    let class = elements::add_class(&mut model, "DIN 276", "331", "Load-bearing outer walls")?;

    let wall = NewElement::new("IfcWall", "South wall")
        .within(house.storeys[0])
        .at([1.0, 2.0, 0.0])
        .type_object(wall_type)
        .class(class)
        .extrusion(&[[0.0, 0.0], [6.0, 0.0], [6.0, 0.24], [0.0, 0.24]], 2.8)
        .add_to(&mut model)?;
    elements::set_property(&mut model, wall, "Pset_WallCommon", "IsExternal", true)?;

    assert!(ifcxml::ValidateOptions::new().rules(true).validate(&model)?.is_empty());
    print!("{}", ifcxml::to_string(&model, ifcxml::Format::Xml)?);
    Ok(())
}
