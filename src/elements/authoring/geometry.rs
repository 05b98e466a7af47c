//! The contexts, placements and shapes of new elements.

use super::invalid;
use crate::{
    Handle, Instance, Model, Result,
    elements::{Element, Units},
    geometry::{overlap::coverage, polygon::signed_area},
    semantics::{
        attributes::{has_text, integer, text},
        relationships::{declaring_library, holders},
        units::LENGTH,
    },
    topology::{ShellId, Topology},
};

const CONTEXT: &str = "IfcGeometricRepresentationContext";
const SUB_CONTEXT: &str = "IfcGeometricRepresentationSubContext";

/// Points that are nearer than this many metres count as one.
const PRECISION: f64 = 1e-5;

/// Adds the context of the 3D model, which it returns, and below it the one for bodies.
pub(super) fn add_contexts(model: &mut Model, metres_per_unit: f64) -> Result<Handle> {
    let origin = add_axes(model, [0.0; 3], 0.0)?;
    let values = vec![
        ("ContextType", "Model".into()),
        ("CoordinateSpaceDimension", 3.into()),
        ("Precision", (PRECISION / metres_per_unit).into()),
        ("WorldCoordinateSystem", origin.into()),
    ];
    let context = model.add(CONTEXT, values)?;

    let values = vec![
        ("ContextIdentifier", "Body".into()),
        ("ContextType", "Model".into()),
        ("ParentContext", context.into()),
        ("TargetView", "MODEL_VIEW".into()),
    ];
    model.add(SUB_CONTEXT, values)?;
    Ok(context)
}

/// The context for the body of something in `place`. A project without one for three dimensions gets one.
pub(super) fn body_context(model: &mut Model, place: Option<Handle>) -> Result<Handle> {
    let project = project_of(model, place);
    let contexts: Vec<_> = match project {
        Some(project) => project.follow_all("RepresentationContexts").collect(),
        None => model.by_exact_type(CONTEXT).collect(),
    };
    if let Some(known) = best_for_bodies(contexts) {
        return Ok(known.handle());
    }

    let project = project.map(Instance::handle);
    let metres_per_unit = Units::of(model).get(LENGTH).and_then(|unit| unit.factor());
    let context = add_contexts(model, metres_per_unit.unwrap_or(1.0))?;
    if let Some(project) = project {
        model.append(project, "RepresentationContexts", context)?;
    }
    Ok(best_for_bodies(vec![model.at(context)]).map_or(context, Instance::handle))
}

pub(super) fn project_of(model: &Model, place: Option<Handle>) -> Option<Instance<'_>> {
    let top = place.and_then(|place| Element::new(model.at(place)).ancestors().last());
    let above = top.map(Element::instance).filter(|top| top.is_a("IfcProject"));
    above.or_else(|| model.by_type("IfcProject").next())
}

fn best_for_bodies(mut contexts: Vec<Instance<'_>>) -> Option<Instance<'_>> {
    contexts.retain(|context| {
        integer(*context, "CoordinateSpaceDimension") == Some(3) && !has_text(*context, "ContextType", "Plan")
    });

    for context in &contexts {
        for part in holders(*context, SUB_CONTEXT, "ParentContext") {
            if has_text(part, "ContextIdentifier", "Body") && has_text(part, "TargetView", "MODEL_VIEW") {
                return Some(part);
            }
        }
    }
    contexts.iter().find(|context| has_text(**context, "ContextType", "Model")).or(contexts.first()).copied()
}

/// Axes at a point, turned anticlockwise about the vertical.
pub(super) fn add_axes(model: &mut Model, position: [f64; 3], degrees: f64) -> Result<Handle> {
    let mut values = vec![("Location", add_point(model, &position)?.into())];

    let degrees = degrees.rem_euclid(360.0);
    if degrees != 0.0 {
        // A right angle is not exact in radians.
        let (sin, cos) = match degrees {
            90.0 => (1.0, 0.0),
            180.0 => (0.0, -1.0),
            270.0 => (-1.0, 0.0),
            _ => degrees.to_radians().sin_cos(),
        };
        values.push(("Axis", add_direction(model, [0.0, 0.0, 1.0])?.into()));
        values.push(("RefDirection", add_direction(model, [cos, sin, 0.0])?.into()));
    }
    model.add("IfcAxis2Placement3D", values)
}

fn add_point(model: &mut Model, coordinates: &[f64]) -> Result<Handle> {
    model.add("IfcCartesianPoint", vec![("Coordinates", coordinates.into())])
}

fn add_direction(model: &mut Model, ratios: [f64; 3]) -> Result<Handle> {
    model.add("IfcDirection", vec![("DirectionRatios", ratios.into())])
}

/// Adds the body representation of a polygon that is swept upward.
pub(super) fn add_extrusion(
    model: &mut Model,
    context: Handle,
    outline: &[[f64; 2]],
    height: f64,
) -> Result<Handle> {
    if !(height.is_finite() && height > 0.0) {
        return Err(invalid(format!("the height of an extrusion must be above 0, but is {height}")));
    }

    let mut points = Vec::new();
    for corner in sound_corners(outline)? {
        points.push(add_point(model, &corner)?);
    }
    points.push(points[0]);

    let curve = model.add("IfcPolyline", vec![("Points", points.into())])?;
    let profile = vec![("ProfileType", "AREA".into()), ("OuterCurve", curve.into())];
    let values = vec![
        ("SweptArea", model.add("IfcArbitraryClosedProfileDef", profile)?.into()),
        ("Position", add_axes(model, [0.0; 3], 0.0)?.into()),
        ("ExtrudedDirection", add_direction(model, [0.0, 0.0, 1.0])?.into()),
        ("Depth", height.into()),
    ];
    let solid = model.add("IfcExtrudedAreaSolid", values)?;
    add_representation(model, context, "Body", "SweptSolid", solid)
}

/// The corners without repeats and anticlockwise, if they enclose an area once.
fn sound_corners(outline: &[[f64; 2]]) -> Result<Vec<[f64; 2]>> {
    let mut corners = outline.to_vec();
    corners.dedup();
    if corners.len() > 1 && corners.first() == corners.last() {
        corners.pop();
    }

    let area = signed_area(&corners);
    if !area.is_finite() || !corners.as_flattened().iter().all(|coordinate| coordinate.is_finite()) {
        return Err(invalid("the outline has no finite size"));
    }
    if area < 0.0 {
        corners.reverse();
    }

    let Ok(covered) = coverage::<std::convert::Infallible>(std::slice::from_ref(&corners), &mut |_| Ok(()));
    match covered {
        Some(covered) if covered.non_zero == 0.0 => Err(invalid("the outline encloses no area")),
        Some(covered) if (covered.odd - area.abs()).abs() <= 1e-6 * covered.non_zero => Ok(corners),
        _ => Err(invalid("the outline crosses itself")),
    }
}

fn add_representation(
    model: &mut Model,
    context: Handle,
    identifier: &str,
    kind: &str,
    item: Handle,
) -> Result<Handle> {
    let values = vec![
        ("ContextOfItems", context.into()),
        ("RepresentationIdentifier", identifier.into()),
        ("RepresentationType", kind.into()),
        ("Items", [item].into()),
    ];
    model.add("IfcShapeRepresentation", values)
}

/// Adds the body representation of a shell, which belongs to nothing yet.
pub(super) fn add_shell(
    model: &mut Model,
    context: Handle,
    topology: &mut Topology,
    shell: ShellId,
) -> Result<Handle> {
    // Only a product can be given a shell, and it keeps the context of the body that the shell replaces.
    let placeholder = vec![("ContextOfItems", context.into()), ("RepresentationIdentifier", "Body".into())];
    let placeholder = model.add("IfcShapeRepresentation", placeholder)?;
    let shape = model.add("IfcProductDefinitionShape", vec![("Representations", [placeholder].into())])?;
    let placement = model.add("IfcLocalPlacement", Vec::new())?;
    let carrier = vec![("ObjectPlacement", placement.into()), ("Representation", shape.into())];
    let carrier = model.add("IfcBuildingElementProxy", carrier)?;

    let body = topology.attach(model, carrier, [shell])?;

    let mut scaffold = vec![carrier, placement, shape, placeholder];
    scaffold.retain(|handle| model.instance(*handle).is_some());
    model.remove_all(scaffold)?;
    Ok(body)
}

/// Adds the representations by which an occurrence in `place` shows the shapes of its type. A body of its own takes
/// the place of the type's.
pub(super) fn add_mapped_shapes(
    model: &mut Model,
    type_object: Handle,
    place: Handle,
    has_body: bool,
) -> Result<Vec<Handle>> {
    let mut maps = Vec::new();
    for map in model.at(type_object).follow_all("RepresentationMaps") {
        let Some(shape) =
            map.follow("MappedRepresentation").filter(|shape| shape.is_a("IfcShapeRepresentation"))
        else {
            continue;
        };
        let identifier = text(shape, "RepresentationIdentifier").unwrap_or("Body");
        if !(has_body && identifier.eq_ignore_ascii_case("Body")) {
            maps.push((
                map.handle(),
                shape.follow("ContextOfItems").map(Instance::handle),
                identifier.to_owned(),
            ));
        }
    }
    if maps.is_empty() {
        return Ok(Vec::new());
    }

    let scale = library_scale(model.at(type_object), model.at(place));
    let mut operator = vec![("LocalOrigin", add_point(model, &[0.0; 3])?.into())];
    if scale != 1.0 {
        operator.push(("Scale", scale.into()));
    }
    let operator = model.add("IfcCartesianTransformationOperator3D", operator)?;

    // Maps of one context and identifier are parts of one shape.
    let mut shapes = foldhash::HashMap::default();
    let mut representations = Vec::new();
    for (map, context, identifier) in maps {
        let context = match context {
            Some(context) => context,
            None => body_context(model, Some(place))?,
        };
        let item = model
            .add("IfcMappedItem", vec![("MappingSource", map.into()), ("MappingTarget", operator.into())])?;

        let key = (context, identifier);
        if let Some(&representation) = shapes.get(&key) {
            model.append(representation, "Items", item)?;
        } else {
            let representation = add_representation(model, context, &key.1, "MappedRepresentation", item)?;
            representations.push(representation);
            shapes.insert(key, representation);
        }
    }
    Ok(representations)
}

/// A type from a library is drawn in the library's unit of length.
fn library_scale(type_object: Instance<'_>, place: Instance<'_>) -> f64 {
    if declaring_library(type_object).is_none() {
        return 1.0;
    }
    let units = Units::around(place.model(), &[type_object, place], &[]);
    match (units.si_factor(type_object, LENGTH), units.si_factor(place, LENGTH)) {
        (Some(of_type), Some(of_place)) => of_type / of_place,
        _ => 1.0,
    }
}
