//! Saves one storey's walls as a whole model, in IFC4X3: `cargo run --example extract_walls`.

use ifcxml::{Release, elements::Selection};

fn main() -> ifcxml::Result<()> {
    let model = ifcxml::from_str(include_str!("office.ifc"))?;
    let walls = Selection::new().entity("IfcWall").within("Ground floor");

    let part = model.extract_selection(&walls)?;
    println!("the walls take {} of {} instances", part.len(), model.len());

    let migration = part.migrate(Release::Ifc4x3Add2)?;
    assert!(ifcxml::validate(&migration.model).is_empty());

    let path = std::env::temp_dir().join("office-walls.ifcxml");
    for warning in migration.warnings.iter().chain(&ifcxml::save(&path, &migration.model)?) {
        eprintln!("{warning}");
    }
    println!("saved {}", path.display());
    Ok(())
}
