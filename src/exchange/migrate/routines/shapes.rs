//! Routines for contexts, placements and representations.

use super::{super::twin, Migrator, text};
use crate::{Instance, topology::geometry::coordinates, validate::allowed_items};

/// Types of representation. The first that allows a shape's items is given where one is needed.
const TYPES: [&str; 11] = [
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
];

/// The types that allow less than in IFC2X3, or whose solids may have become meshes.
const NARROWED: [&str; 4] = ["SweptSolid", "AdvancedSweptSolid", "SurfaceModel", "SolidModel"];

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

    let old = text(shape, "RepresentationType");
    if old.is_some_and(|old| !NARROWED.contains(&old)) {
        return None;
    }

    let items: Vec<_> = migrator.target.at(handle).follow_all("Items").collect();
    let allows_all = |ty: &str| {
        let allowed = allowed_items(ty, migrator.target.release()).unwrap_or_default();
        items.iter().all(|item| allowed.iter().any(|entity| item.is_a(entity)))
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
    let ratios = old.get("DirectionRatios")?.as_list().filter(|ratios| ratios.len() == 3)?;
    let [x, y, _] = coordinates(ratios).filter(|[x, y, _]| *x != 0.0 || *y != 0.0)?;

    let place = migrator.attribute(twin(context), "TrueNorth")?;
    let new = migrator.add("IfcDirection", [("DirectionRatios", [x, y].into())])?;
    migrator.put(twin(context), place.name(), new)?;
    migrator.released.push(twin(old));

    migrator.report.changed(context, Some("TrueNorth"), "the direction becomes two-dimensional");
    Some(())
}

/// From IFC4X2 on, a placement on a grid names the grid's placement.
pub fn grid_parent<'a>(migrator: &mut Migrator<'a>, placement: Instance<'a>) -> Option<()> {
    let axis = placement.follow("PlacementLocation")?.follow_all("IntersectingAxes").next()?;
    let grid = migrator.first_in(axis, &["PartOfU", "PartOfV", "PartOfW"])?;
    let parent = grid.follow("ObjectPlacement").filter(|parent| *parent != placement)?;
    migrator.fill(twin(placement), "PlacementRelTo", twin(parent))?;

    migrator.report.changed(placement, Some("PlacementRelTo"), "the placement names that of its grid");
    Some(())
}
