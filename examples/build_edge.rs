//! Builds two vertices and an edge, writes ifcXML and reads it back: `cargo run --example build_edge --features ifc4`.

use ifcxml::{Format, Model, Release, ifc4::*, typed::list};

fn main() -> ifcxml::Result<()> {
    let mut model = Model::new(Release::Ifc4Add2);
    let mut vertex = |xyz: [f64; 3]| {
        let point = model.insert(&IfcCartesianPoint { coordinates: Some(list(xyz)) })?;
        model.insert(&IfcVertexPoint { vertex_geometry: point.into() })
    };
    let (start, end) = (vertex([0.0, 0.0, 0.0])?, vertex([3.0, 4.0, 0.0])?);
    model.insert(&IfcEdge { edge_start: start.into(), edge_end: end.into() })?;
    let xml = ifcxml::to_string(&model, Format::Xml)?;
    println!("{xml}");

    for found in ifcxml::from_str(&xml)?.all::<AnyEdge>() {
        let (_, edge) = found?;
        println!("read back an edge from {:?} to {:?}", edge.edge_start(), edge.edge_end());
    }
    Ok(())
}
