//! Which items each type of representation may have.

use super::Call;
use crate::{
    Instance,
    Release::{self, Ifc2x3, Ifc4, Ifc4Add1, Ifc4x3Add2},
    validate::{
        operand::Operand,
        rules::{
            evaluate::LONG_LIST,
            wording::{self, listed},
        },
    },
};

/// A type, the first release that a row holds for, and the entities that it allows. The last row that fits counts.
const SHAPES: &[(&str, Release, &[&str])] = &[
    ("Point", Ifc4, &["IfcPoint"]),
    ("Point", Ifc4x3Add2, &["IfcPoint", "IfcCartesianPointList"]),
    ("PointCloud", Ifc4, &["IfcCartesianPointList3D"]),
    ("Curve", Ifc4, &["IfcCurve"]),
    ("Curve2D", Ifc2x3, &["IfcCurve"]),
    ("Curve3D", Ifc4, &["IfcCurve"]),
    ("Segment", Ifc4x3Add2, &["IfcSegment"]),
    ("Surface", Ifc4, &["IfcSurface"]),
    ("Surface2D", Ifc4, &["IfcSurface"]),
    ("Surface3D", Ifc4, &["IfcSurface"]),
    ("SectionedSurface", Ifc4x3Add2, &["IfcSectionedSurface"]),
    ("AdvancedSurface", Ifc4, &["IfcBSplineSurface"]),
    ("FillArea", Ifc4, &["IfcAnnotationFillArea"]),
    ("Text", Ifc4, &["IfcTextLiteral"]),
    (
        "Annotation2D",
        Ifc2x3,
        &[
            "IfcPoint",
            "IfcCurve",
            "IfcGeometricCurveSet",
            "IfcAnnotationFillArea",
            "IfcTextLiteral",
            "IfcDefinedSymbol",
            "IfcDraughtingCallout",
        ],
    ),
    ("GeometricSet", Ifc2x3, &["IfcGeometricSet", "IfcPoint", "IfcCurve", "IfcSurface"]),
    ("GeometricCurveSet", Ifc2x3, &["IfcGeometricSet", "IfcPoint", "IfcCurve"]),
    ("Tessellation", Ifc4, &["IfcTessellatedItem"]),
    (
        "SurfaceModel",
        Ifc2x3,
        &[
            "IfcShellBasedSurfaceModel",
            "IfcFaceBasedSurfaceModel",
            "IfcFacetedBrep",
            "IfcFacetedBrepWithVoids",
        ],
    ),
    ("SurfaceModel", Ifc4, &["IfcShellBasedSurfaceModel", "IfcFaceBasedSurfaceModel", "IfcTessellatedItem"]),
    (
        "SurfaceOrSolidModel",
        Ifc4,
        &["IfcShellBasedSurfaceModel", "IfcFaceBasedSurfaceModel", "IfcTessellatedItem", "IfcSolidModel"],
    ),
    ("SolidModel", Ifc2x3, &["IfcSolidModel"]),
    ("SweptSolid", Ifc2x3, &["IfcSweptAreaSolid"]),
    ("SweptSolid", Ifc4, &["IfcExtrudedAreaSolid", "IfcRevolvedAreaSolid"]),
    ("AdvancedSweptSolid", Ifc2x3, &["IfcSurfaceCurveSweptAreaSolid", "IfcSweptDiskSolid"]),
    ("AdvancedSweptSolid", Ifc4, &["IfcSweptAreaSolid", "IfcSweptDiskSolid"]),
    (
        "AdvancedSweptSolid",
        Ifc4x3Add2,
        &["IfcSweptAreaSolid", "IfcSweptDiskSolid", "IfcSectionedSolidHorizontal"],
    ),
    ("CSG", Ifc2x3, &["IfcBooleanResult"]),
    ("CSG", Ifc4, &["IfcBooleanResult", "IfcCsgPrimitive3D", "IfcCsgSolid"]),
    ("Clipping", Ifc2x3, &["IfcBooleanClippingResult"]),
    ("Clipping", Ifc4Add1, &["IfcBooleanClippingResult", "IfcCsgSolid"]),
    ("Brep", Ifc2x3, &["IfcFacetedBrep", "IfcFacetedBrepWithVoids"]),
    ("AdvancedBrep", Ifc4, &["IfcManifoldSolidBrep"]),
    ("BoundingBox", Ifc2x3, &["IfcBoundingBox"]),
    ("SectionedSpine", Ifc2x3, &["IfcSectionedSpine"]),
    ("LightSource", Ifc4, &["IfcLightSource"]),
    ("MappedRepresentation", Ifc2x3, &["IfcMappedItem"]),
];

const TOPOLOGIES: [(&str, &[&str]); 5] = [
    ("Vertex", &["IfcVertex"]),
    ("Edge", &["IfcEdge"]),
    ("Path", &["IfcPath"]),
    ("Face", &["IfcFace"]),
    ("Shell", &["IfcOpenShell", "IfcClosedShell"]),
];

pub fn topology_items(call: &Call<'_, '_>) -> Option<String> {
    let (ty, items) = (call.argument(0).text()?, call.argument(1));
    let (_, allowed) = TOPOLOGIES.iter().find(|(name, _)| *name == ty)?;

    stray_item(items, allowed).map(|fault| because_of(ty, &fault))
}

/// The entities that the items of a type of shape may be. `None` if the release sets no bounds to that type.
pub fn allowed_items(ty: &str, release: Release) -> Option<&'static [&'static str]> {
    let row = SHAPES.iter().rfind(|(name, since, _)| *name == ty && *since as u8 <= release as u8);
    row.map(|(.., allowed)| *allowed)
}

pub fn shape_items(call: &Call<'_, '_>) -> Option<String> {
    let (ty, items) = (call.argument(0).text()?, call.argument(1));
    let allowed = allowed_items(ty, call.own().model().release())?;

    let fault = stray_item(items, allowed).or_else(|| match ty {
        "Curve2D" | "Surface2D" => stray_dimension(call, items, 2),
        "Curve3D" | "Surface3D" => stray_dimension(call, items, 3),
        "BoundingBox" => {
            let count = items.len().filter(|&count| count > 1)?;
            Some(format!("Items must have 1 item, but has {}", wording::items(count)))
        }
        "SweptSolid" => {
            let tapered = items.instances().find(|item| item.type_name().ends_with("Tapered"))?;
            Some(format!("no item may be tapered, but one is {tapered:?}"))
        }
        "GeometricCurveSet" => items.instances().find_map(|set| {
            let surface = surface_in(call, set)?;
            Some(format!("no set may hold a surface, but {set:?} holds {surface:?}"))
        }),
        _ => None,
    })?;
    Some(because_of(ty, &fault))
}

fn because_of(ty: &str, fault: &str) -> String {
    format!("RepresentationType is `{ty}`, so {fault}")
}

fn stray_item(items: Operand<'_>, allowed: &[&str]) -> Option<String> {
    let stray = items.instances().find(|item| !allowed.iter().any(|name| item.is_a(name)))?;

    let in_release = allowed.iter().filter(|name| stray.model().schema().entity(name).is_some());
    let names = listed(&in_release.collect::<Vec<_>>(), "or");
    Some(format!("each item must be an {names}, but one is {stray:?}"))
}

fn stray_dimension<'a>(call: &Call<'_, 'a>, items: Operand<'a>, wanted: u8) -> Option<String> {
    items.instances().find_map(|item| {
        let dim = call.evaluator.dims.of(item).filter(|&dim| dim != wanted)?;
        Some(format!("each item must be {wanted}D, but one is the {dim}D {item:?}"))
    })
}

fn surface_in<'a>(call: &Call<'_, 'a>, set: Instance<'a>) -> Option<Instance<'a>> {
    let elements = Operand::named(set, "Elements");
    let search = || elements.instances().find(|element| element.is_a("IfcSurface"));

    if elements.len()? < LONG_LIST {
        return search();
    }
    *call.evaluator.indexes.surfaces.borrow_mut().entry(set.handle()).or_insert_with(search)
}
