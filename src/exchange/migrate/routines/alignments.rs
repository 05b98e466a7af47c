//! Routines for alignments, which IFC4 lacks, and which IFC4X3 describes in another way than IFC4X1 and IFC4X2.

use super::{
    super::{
        trace::{Grade, OFFSETS, Position, Turn},
        twin,
    },
    Migrator, text,
};
use crate::{
    Handle, Instance, OwnedValue, Value,
    topology::geometry::{Transform, cross, direction, unit},
};

/// The curve of an alignment becomes a polyline. Any other composite curve stays.
pub fn traced<'a>(migrator: &mut Migrator<'a>, curve: Instance<'a>) -> Option<()> {
    let is_polyline = migrator.new_entity(curve)?.name() == "IfcPolyline";
    if !is_polyline && !curve.follow_all("Segments").any(|segment| segment.is_a("IfcCurveSegment")) {
        return None;
    }

    let track = migrator.memory.tracks.of(curve)?;
    if !is_polyline {
        migrator.recast(curve, "IfcPolyline")?;
    }
    let points = migrator.add_points(&track.corners(), track.dimension())?;
    migrator.put(twin(curve), "Points", points)?;

    // An ordinary segment may not outlive its only curve.
    for segment in curve.follow_all("Segments").filter(|segment| segment.is_a("IfcCompositeCurveSegment")) {
        if segment.inverse("UsingCurves").take(2).count() == 1 {
            migrator.report.lost(segment, None, "the segment goes with its curve");
            migrator.memory.orphans.push(twin(segment));
        }
    }

    migrator.report.lost(curve, None, "the curve is traced by a polyline, without any cant");
    Some(())
}

/// A placement along a curve becomes a local one in the same place.
pub fn linear_placement<'a>(migrator: &mut Migrator<'a>, placement: Instance<'a>) -> Option<()> {
    let axes = match placement.follow("CartesianPosition") {
        Some(position) => twin(position),
        None => {
            let frame = frame_along(migrator, placement)?;
            migrator.add_axes(&frame)?
        }
    };
    migrator.put(twin(placement), "RelativePlacement", axes)
}

fn frame_along<'a>(migrator: &mut Migrator<'a>, placement: Instance<'a>) -> Option<Transform> {
    let position = placement.follow("RelativePlacement").or(placement.follow("Distance"))?;
    let Position { along, mut axes } = Position::read(position)?;
    report_if_not_in_plan(migrator, position);

    if let Some(orientation) = placement.follow("Orientation") {
        let lateral = direction(orientation, "LateralAxisDirection")?;
        let vertical = direction(orientation, "VerticalAxisDirection")?;
        axes = Transform::frame(axes.origin, Some(vertical), unit(cross(lateral, vertical)));
    }

    // Each release names the curve in another place.
    let curve = position.follow("Location").and_then(|point| point.follow("BasisCurve"));
    let curve = curve.or(placement.follow("PlacementMeasuredAlong")).or(placement.follow("PlacementRelTo"))?;
    Some(migrator.memory.tracks.of(curve)?.frame_at(along)?.after(&axes))
}

fn report_if_not_in_plan<'a>(migrator: &mut Migrator<'a>, distance: Instance<'a>) {
    if distance.get("AlongHorizontal") == Some(Value::Boolean(false)) {
        let message = "a distance along the slope of the curve is taken as one in plan";
        migrator.report.lost(distance, Some("AlongHorizontal"), message);
    }
}

/// The axis of an alignment becomes one of its shapes.
pub fn axis_shape<'a>(migrator: &mut Migrator<'a>, alignment: Instance<'a>) -> Option<()> {
    let (handle, axis) = (twin(alignment), alignment.follow("Axis")?);
    migrator.new_entity(axis)?;

    let shapes = alignment.follow("Representation");
    let mut own_shapes = shapes.into_iter().flat_map(|shapes| shapes.follow_all("Representations"));
    if own_shapes.any(|shape| shape.follow_all("Items").any(|item| item == axis)) {
        return Some(());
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
    let is_spatial = |context: &Instance<'_>| {
        context.get("CoordinateSpaceDimension").and_then(|value| value.as_i64()) == Some(3)
    };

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
    let turn = Turn::read(curve)?;
    let [start_radius, end_radius] = turn.radii;

    let values = vec![
        ("StartPoint", twin(curve.follow("StartPoint")?).into()),
        ("StartDirection", curve.get("StartDirection")?.as_f64()?.into()),
        ("StartRadiusOfCurvature", start_radius.into()),
        ("EndRadiusOfCurvature", end_radius.into()),
        ("SegmentLength", turn.length.into()),
        ("PredefinedType", turn.kind.into()),
    ];
    Some(Design { entity: "IfcAlignmentHorizontalSegment", values })
}

fn vertical_design(segment: Instance<'_>) -> Option<Design> {
    let grade = Grade::read(segment)?;

    let mut values = vec![
        ("StartDistAlong", grade.start.into()),
        ("HorizontalLength", grade.length.into()),
        ("StartHeight", grade.height.into()),
        ("StartGradient", grade.gradient.into()),
        ("EndGradient", grade.at(grade.length)?.1.into()),
        ("PredefinedType", grade.kind.into()),
    ];
    values.extend(grade.radius.map(|radius| ("RadiusOfCurvature", radius.into())));
    Some(Design { entity: "IfcAlignmentVerticalSegment", values })
}

/// In IFC4X3 a distance names the curve that it is measured along.
pub fn distances<'a>(migrator: &mut Migrator<'a>, item: Instance<'a>) -> Option<()> {
    let is_solid = item.is_a("IfcSolidModel");
    let (attribute, curve) =
        if is_solid { ("CrossSectionPositions", "Directrix") } else { ("OffsetValues", "BasisCurve") };
    let curve = twin(item.follow(curve)?);

    let mut members = Vec::new();
    for old in item.follow_all(attribute) {
        let along = OwnedValue::typed("IfcLengthMeasure", old.get("DistanceAlong")?.as_f64()?);
        report_if_not_in_plan(migrator, old);
        let offsets = OFFSETS.into_iter().filter_map(|name| Some((name, old.get(name)?.into_owned())));

        let values = offsets.chain([("DistanceAlong", along), ("BasisCurve", curve.into())]);
        let point = migrator.add("IfcPointByDistanceExpression", values)?;
        members.push(if is_solid {
            migrator.add("IfcAxis2PlacementLinear", [("Location", point.into())])?
        } else {
            point
        });
    }

    migrator.put(twin(item), attribute, members)?;
    migrator.folded.extend(item.follow_all(attribute).map(twin));
    Some(())
}
