//! Reads instances into structs of your own, with no typed model: `cargo run --example own_struct`.

use serde::Deserialize;

#[derive(Deserialize)]
struct Element {
    r#type: String,
    global_id: ifcxml::GlobalId,
    name: Option<String>,
    /// An inverse attribute. Its items are references, which a nested struct follows.
    contained_in_structure: Vec<Containment>,
}

#[derive(Deserialize)]
struct Containment {
    relating_structure: Storey,
}

#[derive(Deserialize)]
struct Storey {
    name: String,
}

fn main() -> ifcxml::Result<()> {
    let model = ifcxml::from_str(include_str!("house.ifcxml"))?;
    for instance in model.by_type("IfcElement") {
        let element: Element = instance.deserialize()?;
        let storey =
            element.contained_in_structure.first().map_or("nowhere", |each| &each.relating_structure.name);
        println!(
            "{} {:8} {:12} {storey}",
            element.global_id,
            element.r#type,
            element.name.unwrap_or_default()
        );
    }
    Ok(())
}
