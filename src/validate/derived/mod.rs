//! The derived attributes of all releases, worked out from what they mean.

pub(super) mod axes;
mod dim;
pub(super) mod units;
mod value;

pub(super) use dim::Dims;
pub use value::Derived;

use super::operand::Operand;
use crate::{Instance, Release, Value};
use axes::Direction;

/// How far something is followed that the schema does not allow to nest, or that rarely does.
const MAX_NESTING: usize = 32;

/// The precision of a subcontext whose parent has none.
const DEFAULT_PRECISION: f64 = 1e-5;

impl<'a> Instance<'a> {
    /// The value of a derived attribute, such as a point's `Dim` or an oriented edge's `EdgeStart`.
    ///
    /// It is `None` if the entity has no such attribute, which [`Entity::derived_names`] tells, or if what the
    /// value depends on is missing, is of the wrong type or leads in a circle.
    ///
    /// [`Entity::derived_names`]: crate::schema::Entity::derived_names
    ///
    /// ```
    /// use ifcxml::{Model, Release};
    ///
    /// let mut model = Model::new(Release::Ifc4Add2);
    /// let origin = model.add("IfcCartesianPoint", [("Coordinates", [0.0, 0.0].into())])?;
    /// let north = model.add("IfcDirection", [("DirectionRatios", [0.0, 5.0].into())])?;
    /// let placement = model.add("IfcAxis2Placement2D", [("Location", origin.into()), ("RefDirection", north.into())])?;
    ///
    /// let placement = model.instance(placement).unwrap();
    /// assert_eq!(placement.derived("Dim").unwrap().as_i64(), Some(2));
    /// assert_eq!(placement.derived("P").unwrap().to_string(), "[IfcDirection([0, 1]), IfcDirection([-1, 0])]");
    /// # Ok::<(), ifcxml::Error>(())
    /// ```
    pub fn derived(self, name: &str) -> Option<Derived<'a>> {
        let name = self.entity()?.derived_names().iter().find(|known| known.eq_ignore_ascii_case(name))?;

        match simple(self, name) {
            Some(value) => Some(Derived::Value(value)),
            None => compound(self, name),
        }
    }
}

/// A derived attribute of the instance's entity that is a number or is in the model already.
pub(super) fn simple<'a>(instance: Instance<'a>, name: &str) -> Option<Value<'a>> {
    let own = Operand::from(instance);
    let size = |list: Operand<'_>, less: i64| Some(Value::Integer(list.len()? as i64 - less));
    let scale = |name| or_else(own.get(name), || simple(instance, "Scl"));

    match name {
        "Dim" => Dims::new(instance.model()).of(instance).map(|dim| Value::Integer(dim.into())),
        "EdgeStart" | "EdgeEnd" => edge_vertex(instance, name == "EdgeStart").map(Value::Ref),

        "Ne" => size(own.get("EdgeList"), 0),
        "NSegments" => size(own.get("Segments"), 0),
        "NumberOfTriangles" => size(own.get("CoordIndex"), 0),
        "NumberOfCellsInRow" => size(own.get("Rows").item(0).get("RowCells"), 0),
        "NumberOfHeadings" | "NumberOfDataRows" => table_rows(own.get("Rows"), name == "NumberOfHeadings"),

        "UpperIndexOnControlPoints" | "UUpper" => size(own.get("ControlPointsList"), 1),
        "VUpper" => size(own.get("ControlPointsList").item(0), 1),
        "UpperIndexOnKnots" => size(own.get("Knots"), 0),
        "KnotUUpper" => size(own.get("UKnots"), 0),
        "KnotVUpper" => size(own.get("VKnots"), 0),
        "ControlPoints" => like_control_points(own, "ControlPointsList"),
        "Weights" => like_control_points(own, "WeightsData"),

        "Scl" => or_else(own.get("Scale"), || Some(Value::Real(1.0))),
        "Scl2" => scale("Scale2"),
        "Scl3" => scale("Scale3"),

        "ClosedCurve" => {
            let segments = own.get("Segments");
            let last = segments.item(segments.len()?.checked_sub(1)?);
            Some(Value::Boolean(last.get("Transition").text()? != "DISCONTINUOUS"))
        }
        "TotalThickness" => {
            let layers = own.get("MaterialLayers").items();
            let thicknesses = layers.map(|layer| layer.get("LayerThickness").number());
            thicknesses.reduce(|sum, next| Some(sum? + next?))?.map(Value::Real)
        }

        "CoordinateSpaceDimension" | "WorldCoordinateSystem" | "TrueNorth" => {
            top_context(own)?.get(name).value()
        }
        "Precision" => or_else(top_context(own)?.get(name), || Some(Value::Real(DEFAULT_PRECISION))),
        _ => None,
    }
}

/// A derived attribute that is a list or an instance of its own.
fn compound<'a>(instance: Instance<'a>, name: &str) -> Option<Derived<'a>> {
    let own = Operand::from(instance);
    let build = value::Builder(instance.model().schema());
    let directions =
        |all: Vec<Direction>| Derived::List(all.into_iter().map(|one| build.direction(one)).collect());
    let stored = |operand: Operand<'a>| operand.value().map(Derived::Value);

    match name {
        "Z" => Some(build.direction(axes::z_axis(own)?)),
        "P" => axes::of_placement(instance).map(directions),
        "U" => axes::of_operator(instance).map(directions),
        "Dimensions" => Some(build.exponents(units::exponents(instance)?)),
        "Operator" => Some(build.mirror()),

        "AxisLine" => {
            let axis = own.get(if instance.is_a("IfcSurface") { "AxisPosition" } else { "Axis" });
            let vector = build.entity("IfcVector", [build.direction(axes::z_axis(axis)?), value::real(1.0)]);
            Some(build.entity("IfcLine", [stored(axis.get("Location"))?, vector]))
        }
        "ExtrusionAxis" => Some(
            build.entity("IfcVector", [stored(own.get("ExtrudedDirection"))?, stored(own.get("Depth"))?]),
        ),
        "TrueNorth" => {
            let context = top_context(own).filter(|context| context.get("TrueNorth").is_unset())?;
            let y_axis = axes::of_placement(context.get("WorldCoordinateSystem").instance()?)?[1];
            let is_flat = instance.model().release() != Release::Ifc2x3;
            Some(build.direction(if is_flat { y_axis.flattened() } else { y_axis }))
        }
        "BasisSurface" => {
            let segments = own.get("Segments");
            let surfaces = if segments.is_unset() { surfaces_of(own)? } else { shared_surfaces(segments)? };
            Some(Derived::List(
                surfaces.into_iter().map(|surface| Derived::Value(Value::Ref(surface))).collect(),
            ))
        }

        "VaryingAppliedLoads" => prepended(own.get("AppliedLoad"), own.get("SubsequentAppliedLoads")),
        "VaryingThickness" => prepended(own.get("Thickness"), own.get("SubsequentThickness")),
        _ => None,
    }
}

fn or_else<'a>(given: Operand<'a>, default: impl FnOnce() -> Option<Value<'a>>) -> Option<Value<'a>> {
    if given.is_unset() { default() } else { given.value() }
}

fn prepended<'a>(first: Operand<'a>, rest: Operand<'a>) -> Option<Derived<'a>> {
    rest.len()?;
    let items = Some(first).filter(|first| !first.is_unset()).into_iter().chain(rest.items());

    items.map(|item| item.value().map(Derived::Value)).collect::<Option<_>>().map(Derived::List)
}

fn edge_vertex(mut edge: Instance<'_>, mut is_start: bool) -> Option<Instance<'_>> {
    for _ in 0..MAX_NESTING {
        let element = Operand::named(edge, "EdgeElement");
        if element.is_unset() {
            return Operand::named(edge, if is_start { "EdgeStart" } else { "EdgeEnd" }).instance();
        }

        is_start = is_start == Operand::named(edge, "Orientation").value()?.as_bool()?;
        edge = element.instance()?;
    }
    None
}

/// The context that a subcontext takes its values from.
fn top_context(subcontext: Operand<'_>) -> Option<Operand<'_>> {
    let upwards = std::iter::successors(Some(subcontext), |context| Some(context.get("ParentContext")));
    upwards.take(MAX_NESTING).find(|context| context.get("ParentContext").is_unset())
}

fn table_rows<'a>(rows: Operand<'a>, headings: bool) -> Option<Value<'a>> {
    rows.len()?;
    let flags = rows.items().map(|row| row.get("IsHeading").value().and_then(Value::as_bool));

    Some(Value::Integer(flags.filter(|&flag| flag == Some(headings)).count() as i64))
}

/// An attribute of a B-spline, if it has one value for each control point.
fn like_control_points<'a>(spline: Operand<'a>, name: &str) -> Option<Value<'a>> {
    let (points, values) = (spline.get("ControlPointsList"), spline.get(name));
    let row_len = points.item(0).len();

    let fits = values.len() == points.len() && values.items().all(|row| row.len() == row_len);
    values.value().filter(|_| fits)
}

/// The surfaces that a curve is defined on. Of nested composite curves, only the first few parts are looked at.
fn surfaces_of(curve: Operand<'_>) -> Option<Vec<Instance<'_>>> {
    let mut shared: Option<Vec<_>> = None;
    let mut pending = vec![curve];

    for _ in 0..MAX_NESTING {
        let Some(curve) = pending.pop() else { break };

        if curve.instance()?.is_a("IfcCompositeCurveOnSurface") {
            let segments = curve.get("Segments").items().take(MAX_NESTING);
            pending.extend(segments.map(|segment| segment.get("ParentCurve")));
        } else {
            let own = surfaces_of_part(curve)?;
            shared.get_or_insert_with(|| own.clone()).retain(|surface| own.contains(surface));
        }
    }
    shared
}

fn surfaces_of_part(curve: Operand<'_>) -> Option<Vec<Instance<'_>>> {
    let instance = curve.instance()?;
    if instance.is_a("IfcPcurve") {
        return Some(vec![curve.get("BasisSurface").instance()?]);
    }
    if !instance.is_a("IfcSurfaceCurve") {
        return Some(Vec::new());
    }

    let pcurves = curve.get("AssociatedGeometry").items().take(2);
    let mut surfaces: Vec<_> =
        pcurves.map(|pcurve| pcurve.get("BasisSurface").instance()).collect::<Option<_>>()?;
    surfaces.dedup();
    Some(surfaces).filter(|surfaces| !surfaces.is_empty())
}

/// The surfaces that every segment's curve is defined on.
pub(super) fn shared_surfaces(segments: Operand<'_>) -> Option<Vec<Instance<'_>>> {
    let mut each = segments.items().map(|segment| surfaces_of(segment.get("ParentCurve")));
    let mut shared = each.next()??;

    for surfaces in each {
        let surfaces = surfaces?;
        shared.retain(|surface| surfaces.contains(surface));
    }
    Some(shared)
}
