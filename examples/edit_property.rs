//! Raises a fire rating and saves the model: `cargo run --example edit_property --features ifc4`.

use ifcxml::ifc4::{IfcLabel, IfcPropertySingleValue, IfcValue};

fn main() -> ifcxml::Result<()> {
    let mut model = ifcxml::from_str(include_str!("house.ifcxml"))?;
    let properties: Vec<_> = model.all::<IfcPropertySingleValue>().collect::<Result<_, _>>()?;
    for (reference, mut property) in properties {
        if property.name == Some("FireRating".into()) {
            property.nominal_value = IfcValue::from(IfcLabel::from("REI 90")).into();
            model.update(reference, &property)?;
        }
    }

    let path = std::env::temp_dir().join("house-rei90.ifcxml");
    for warning in ifcxml::save(&path, &model)? {
        eprintln!("{warning}");
    }
    println!("saved {}", path.display());
    Ok(())
}
