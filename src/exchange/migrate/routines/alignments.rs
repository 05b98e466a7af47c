//! Routines for the alignments of IFC4X1 and IFC4X2, whose axis and design other releases state in another way.

use super::{super::twin, Migrator};
use crate::{
    Handle, Instance, OwnedValue,
    geometry::Transform,
    semantics::{
        alignment::{HorizontalSegment, VerticalSegment},
        attributes::{integer, number, text},
    },
};

/// The subject of a refusal.
const WORK: &str = "laying out the alignments";

/// An IfcAlignmentSegment and its design.
const INSTANCES_PER_SEGMENT: usize = 2;

/// The axis of an alignment becomes one of its shapes.
pub fn axis_shape<'a>(migrator: &mut Migrator<'a>, alignment: Instance<'a>) -> Option<()> {
    let (handle, axis) = (twin(alignment), alignment.follow("Axis")?);
    migrator.new_entity(axis)?;

    let shapes = alignment.follow("Representation");
    // Alignments may share their shapes, and each searches them.
    for shape in shapes.into_iter().flat_map(|shapes| shapes.follow_all("Representations")) {
        migrator.spend(1 + shape.follow_all("Items").count(), WORK)?;
        if shape.follow_all("Items").any(|item| item == axis) {
            return Some(());
        }
    }

    let values = [
        ("ContextOfItems", main_context(migrator)?.into()),
        ("RepresentationIdentifier", "Axis".into()),
        ("RepresentationType", "Curve".into()),
        ("Items", [twin(axis)].into()),
    ];
    let shape = migrator.add("IfcShapeRepresentation", values)?;
    match shapes {
        Some(shapes) => migrator.append(twin(shapes), "Representations", &[shape])?,
        None => {
            let shapes = migrator.add("IfcProductDefinitionShape", [("Representations", [shape].into())])?;
            migrator.put(handle, "Representation", shapes)?;
        }
    }

    if migrator.is_vacant(handle, "ObjectPlacement") {
        let axes = migrator.add_axes(&Transform::IDENTITY)?;
        let placement = migrator.add("IfcLocalPlacement", [("RelativePlacement", axes.into())])?;
        migrator.put(handle, "ObjectPlacement", placement)?;
    }
    migrator.report.changed(alignment, Some("Axis"), "the curve becomes a representation");
    Some(())
}

/// The first context in space, or else any.
fn main_context(migrator: &mut Migrator<'_>) -> Option<Handle> {
    let contexts = || migrator.source.by_exact_type("IfcGeometricRepresentationContext");
    let is_spatial = |context: &Instance<'_>| integer(*context, "CoordinateSpaceDimension") == Some(3);

    *migrator
        .memory
        .main_context
        .get_or_insert_with(|| contexts().find(is_spatial).or_else(|| contexts().next()).map(twin))
}

/// In IFC4X3 an alignment nests a horizontal and a vertical layout, which nest their segments.
pub fn layout<'a>(migrator: &mut Migrator<'a>, alignment: Instance<'a>) -> Option<()> {
    let axis = alignment.follow("Axis")?;

    let mut layouts = Vec::new();
    for (attribute, entity) in
        [("Horizontal", "IfcAlignmentHorizontal"), ("Vertical", "IfcAlignmentVertical")]
    {
        if let Some(old) = axis.follow(attribute) {
            layouts.extend(add_layout(migrator, alignment, old, entity));
        }
    }
    if !layouts.is_empty() {
        nest(migrator, alignment, twin(alignment), layouts)?;
    }

    if let Some(horizontal) = axis.follow("Horizontal") {
        migrator.keep_from(alignment, horizontal, "StartDistAlong", "StartDistAlong");
    }
    axis_shape(migrator, alignment)
}

fn add_layout<'a>(
    migrator: &mut Migrator<'a>,
    alignment: Instance<'a>,
    old: Instance<'a>,
    entity: &str,
) -> Option<Handle> {
    let mut segments = Vec::new();

    for segment in old.follow_all("Segments") {
        // Alignments may share a layout, and each gets a copy.
        migrator.spend(INSTANCES_PER_SEGMENT, WORK)?;
        let geometry = segment.follow("CurveGeometry");
        let Some(design) = geometry.map_or_else(|| vertical_design(segment), horizontal_design) else {
            continue;
        };

        let tags =
            ["StartTag", "EndTag"].into_iter().filter_map(|name| Some((name, text(segment, name)?.into())));
        let Some(design) = migrator.add(design.entity, design.values.into_iter().chain(tags)) else {
            continue;
        };

        segments.extend(migrator.add_rooted(
            "IfcAlignmentSegment",
            alignment,
            [("DesignParameters", design.into())],
        ));
        migrator.folded.extend(geometry.into_iter().chain([segment]).map(twin));
    }
    if segments.is_empty() {
        return None;
    }

    let layout = migrator.add_rooted(entity, alignment, [])?;
    nest(migrator, alignment, layout, segments)?;
    migrator.folded.insert(twin(old));
    Some(layout)
}

fn nest<'a>(
    migrator: &mut Migrator<'a>,
    origin: Instance<'a>,
    whole: Handle,
    parts: Vec<Handle>,
) -> Option<Handle> {
    migrator.add_rooted(
        "IfcRelNests",
        origin,
        [("RelatingObject", whole.into()), ("RelatedObjects", parts.into())],
    )
}

/// An IfcAlignmentParameterSegment that is yet to be added.
struct Design {
    entity: &'static str,
    values: Vec<(&'static str, OwnedValue)>,
}

fn horizontal_design(curve: Instance<'_>) -> Option<Design> {
    let segment = HorizontalSegment::read(curve)?;
    let [start_radius, end_radius] = segment.radii;

    let values = vec![
        ("StartPoint", twin(curve.follow("StartPoint")?).into()),
        ("StartDirection", number(curve, "StartDirection")?.into()),
        ("StartRadiusOfCurvature", start_radius.into()),
        ("EndRadiusOfCurvature", end_radius.into()),
        ("SegmentLength", segment.length.into()),
        ("PredefinedType", segment.predefined_type().into()),
    ];
    Some(Design { entity: "IfcAlignmentHorizontalSegment", values })
}

fn vertical_design(segment: Instance<'_>) -> Option<Design> {
    let segment = VerticalSegment::read(segment)?;

    let mut values = vec![
        ("StartDistAlong", segment.start.into()),
        ("HorizontalLength", segment.length.into()),
        ("StartHeight", segment.height.into()),
        ("StartGradient", segment.gradient.into()),
        ("EndGradient", segment.end_gradient()?.into()),
        ("PredefinedType", segment.predefined_type().into()),
    ];
    values.extend(segment.radius.map(|radius| ("RadiusOfCurvature", radius.into())));
    Some(Design { entity: "IfcAlignmentVerticalSegment", values })
}
