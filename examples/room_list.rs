//! Prints each room with its storey and floor area: `cargo run --example room_list [FILE]`.

use ifcxml::elements::{Element, Selection, Units};

fn main() -> ifcxml::Result<()> {
    let path = std::env::args_os().nth(1).unwrap_or("examples/office.ifc".into());
    let model = ifcxml::open(path)?;
    let units = Units::of(&model);

    for room in Selection::new().entity("IfcSpace").select(&model)? {
        let storey = room.storey().and_then(Element::name).unwrap_or_default();
        let number = room.name().unwrap_or_default();
        let name = room.get("LongName").and_then(|name| name.as_str()).unwrap_or_default();

        let area = room.quantity("NetFloorArea").or_else(|| room.quantity("GrossFloorArea"));
        let square_metres = area.and_then(|area| area.unit(&units)?.to_si(area.value.single()?.as_f64()?));
        let area = square_metres.map_or(String::new(), |area| format!("{area:.1} m²"));

        println!("{storey:14} {number:5} {name:14} {area:>9}");
    }
    Ok(())
}
