//! Lists each wall with its properties: `cargo run --example list_walls --features ifc4 [FILE]`.

use ifcxml::ifc4::{IfcPropertySingleValue, IfcValue, IfcWall};

fn main() -> ifcxml::Result<()> {
    let model = std::env::args_os()
        .nth(1)
        .map_or_else(|| ifcxml::from_str(include_str!("house.ifcxml")), ifcxml::open)?;
    for found in model.all::<IfcWall>() {
        let (reference, wall) = found?;
        println!("{}", wall.name.as_deref().map_or("(no name)", String::as_str));

        // Structs hold explicit attributes. Inverses are on the instance.
        let relationships =
            model.instance(reference).into_iter().flat_map(|wall| wall.inverse("IsDefinedBy"));
        let sets =
            relationships.flat_map(|relationship| relationship.follow_all("RelatingPropertyDefinition"));
        for instance in sets
            .flat_map(|set| set.follow_all("HasProperties"))
            .filter(|each| each.is_a("IfcPropertySingleValue"))
        {
            let property: IfcPropertySingleValue = instance.to_typed()?;
            let value = match property.nominal_value.into_option() {
                Some(IfcValue::IfcLabel(label)) => label.0,
                Some(IfcValue::IfcBoolean(flag)) => flag.to_string(),
                Some(other) => format!("{other:?}"),
                None => "unset".into(),
            };
            println!("  {}: {value}", property.name.as_deref().map_or("(no name)", String::as_str));
        }
    }
    Ok(())
}
