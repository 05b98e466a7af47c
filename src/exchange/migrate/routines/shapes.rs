//! Routines for contexts, placements and representations.

use super::{super::twin, Migrator, curves};
use crate::{
    Instance,
    semantics::attributes::{items, text},
    validate::allowed_items,
};

/// Types of representation. The first that allows a shape's items is given where one is needed.
const TYPES: [&str; 12] = [
    "MappedRepresentation",
    "Brep",
    "SweptSolid",
    "AdvancedSweptSolid",
    "Tessellation",
    "SurfaceModel",
    "SolidModel",
    "SurfaceOrSolidModel",
    "CSG",
    "GeometricSet",
    "Annotation2D",
    "PointCloud",
];

/// The types whose solids may have become meshes.
const MESHED: [&str; 3] = ["SweptSolid", "AdvancedSweptSolid", "SolidModel"];

/// From IFC4 on, a shape needs an identifier and a type that fits its items.
pub fn representation_labels<'a>(migrator: &mut Migrator<'a>, shape: Instance<'a>) -> Option<()> {
    let handle = twin(shape);
    if !migrator.target.at(handle).is_a("IfcShapeRepresentation") {
        return None;
    }

    if shape.get("RepresentationIdentifier").is_none() {
        let of_context =
            shape.follow("ContextOfItems").and_then(|context| text(context, "ContextIdentifier"));
        migrator.put(handle, "RepresentationIdentifier", of_context.unwrap_or("Body"))?;

        let message = "an identifier is required, and is that of the context, or else Body";
        migrator.report.changed(shape, Some("RepresentationIdentifier"), message);
    }

    let (from, to) = (migrator.source.release(), migrator.target.release());
    let old = text(shape, "RepresentationType");
    if old.is_some_and(|old| !MESHED.contains(&old) && allowed_items(old, from) == allowed_items(old, to)) {
        return None;
    }

    // Items without an entity are about to go.
    let mut entities: Vec<_> =
        migrator.target.at(handle).follow_all("Items").filter_map(Instance::entity).collect();
    entities.dedup();
    if entities.is_empty() {
        return None;
    }

    let allows_all = |ty: &str| {
        let Some(names) = allowed_items(ty, to) else { return Some(ty) == old };
        let allowed: Vec<_> = names.iter().filter_map(|name| to.schema().entity(name)).collect();
        entities.iter().all(|entity| allowed.iter().any(|supertype| entity.is_a(supertype)))
    };
    if old.is_some_and(allows_all) {
        return None;
    }

    let new = TYPES.into_iter().find(|ty| allows_all(ty))?;
    migrator.put(handle, "RepresentationType", new)?;
    migrator.report.changed(shape, Some("RepresentationType"), format_args!("these items make it {new}"));
    Some(())
}

/// From IFC4 on, true north lies in the plane.
pub fn plane_north<'a>(migrator: &mut Migrator<'a>, context: Instance<'a>) -> Option<()> {
    let old = context.follow("TrueNorth")?;
    let [x, y, _] = items(old, "DirectionRatios")[..] else { return None };
    let (x, y) = (x.as_f64()?, y.as_f64()?);
    if x == 0.0 && y == 0.0 || migrator.attribute(twin(context), "TrueNorth").is_none() {
        return None;
    }

    let new = migrator.add("IfcDirection", [("DirectionRatios", [x, y].into())])?;
    migrator.put(twin(context), "TrueNorth", new)?;
    migrator.released.push(twin(old));

    migrator.report.changed(context, Some("TrueNorth"), "the direction becomes two-dimensional");
    Some(())
}

/// Before IFC4X3, no indexed curve may bound a half space.
pub fn plain_boundary<'a>(migrator: &mut Migrator<'a>, half_space: Instance<'a>) -> Option<()> {
    write_out(migrator, half_space.follow("PolygonalBoundary")?)
}

/// In ADD1, a polygonal swept disk follows only a polyline.
pub fn plain_directrix<'a>(migrator: &mut Migrator<'a>, solid: Instance<'a>) -> Option<()> {
    write_out(migrator, solid.follow("Directrix")?)
}

/// An indexed curve becomes a polyline, or with arcs a composite curve. One that cannot be read stays as it is.
fn write_out<'a>(migrator: &mut Migrator<'a>, curve: Instance<'a>) -> Option<()> {
    let is_indexed = migrator.target.at(twin(curve)).is_a("IfcIndexedPolyCurve");
    if !is_indexed || !migrator.memory.written_out.insert(twin(curve)) {
        return None;
    }

    migrator.recast(curve, "IfcPolyline")?;
    if curves::poly_curve(migrator, curve).is_some() {
        migrator.released.extend(curve.follow("Points").map(twin));
        return Some(());
    }

    migrator.recast(curve, "IfcIndexedPolyCurve")?;
    for (attribute, _) in curve.attributes() {
        migrator.carry(curve, attribute.name());
    }
    None
}

/// From IFC4X2 on, a placement on a grid names the grid's placement.
pub fn grid_parent<'a>(migrator: &mut Migrator<'a>, placement: Instance<'a>) -> Option<()> {
    let axis = placement.follow("PlacementLocation")?.follow_all("IntersectingAxes").next()?;
    let grid = ["PartOfU", "PartOfV", "PartOfW"].into_iter().find_map(|name| axis.inverse(name).next())?;
    let parent = grid.follow("ObjectPlacement").filter(|parent| *parent != placement)?;
    migrator.fill(twin(placement), "PlacementRelTo", twin(parent))?;

    migrator.report.changed(placement, Some("PlacementRelTo"), "the placement names that of its grid");
    Some(())
}
