//! Points and placements at a distance along a curve.

use super::{Alignments, BasisCurve};
use crate::{
    Instance, Value,
    diagnostic::Budget,
    geometry::{Transform, Vector, trace::Side},
    semantics::{
        attributes::{flag, has_dangling, number},
        axes::direction,
        fault::{Fault, Outcome},
    },
};

/// The attributes that move a point along the x, y and z axes of its curve.
pub(crate) const OFFSETS: [&str; 3] = ["OffsetLongitudinal", "OffsetLateral", "OffsetVertical"];

/// How far along a curve something is: an IfcCurveMeasureSelect.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Measure {
    /// On a curve with a profile of heights, it is measured in plan.
    Length(f64),
    Parameter(f64),
}

impl Measure {
    /// A number without a label is a length.
    pub fn read(value: Value<'_>) -> Option<Self> {
        let is_parameter = matches!(value, Value::Typed(typed) if typed.type_name() == "IfcParameterValue");
        value.as_f64().map(if is_parameter { Self::Parameter } else { Self::Length })
    }

    pub fn value(self) -> f64 {
        let (Self::Length(value) | Self::Parameter(value)) = self;
        value
    }
}

impl BasisCurve {
    /// The distance on the centreline that a measure names. `user` is blamed if the curve has no such point.
    pub fn distance(&self, measure: Measure, user: Instance<'_>) -> Outcome<f64> {
        let centreline = &self.centreline;
        let distance = match (measure, flag(user, "AlongHorizontal")) {
            (Measure::Length(length), None) => length - self.first_length,
            (Measure::Length(length), Some(true)) => centreline.distance_in_plan(length - self.first_length),
            (Measure::Length(length), Some(false)) => {
                centreline.distance_along_slope(length - self.first_length)
            }
            (Measure::Parameter(parameter), _) => {
                let distance = centreline.plan().distance_at(parameter - self.first_parameter);
                distance.ok_or_else(|| Fault::broken(user, "IFC defines no parameter on its curve"))?
            }
        };
        self.covers(distance, distance, user)?;
        Ok(distance)
    }

    /// The distance of an IfcAxis2PlacementLinear, an IfcPointByDistanceExpression or an IfcDistanceExpression.
    pub fn distance_of(&self, position: Instance<'_>) -> Outcome<f64> {
        let point = point_of(position);
        let measure = point.get("DistanceAlong").and_then(Measure::read);
        self.distance(measure.ok_or_else(|| Fault::broken(point, "its DistanceAlong is missing"))?, point)
    }
}

/// The part of a position that has its distance and its offsets.
fn point_of(position: Instance<'_>) -> Instance<'_> {
    position.follow("Location").unwrap_or(position)
}

/// The axes of a position within `curve_axes`, those of its curve there.
pub(crate) fn section_axes(position: Instance<'_>, curve_axes: &Transform) -> Transform {
    let point = point_of(position);
    let mut offset = Vector::from(OFFSETS.map(|name| number(point, name).unwrap_or(0.0)));

    // Before IFC4X3, a vertical offset goes straight up, and not square to the slope.
    if point.is_a("IfcDistanceExpression") {
        let up = Vector::from(curve_axes.axes.map(|axis| axis.z));
        offset = Vector::xy(offset.x, offset.y) + up * offset.z;
    }
    Transform::frame(offset, direction(position, "Axis"), direction(position, "RefDirection"))
}

impl Alignments {
    /// The curve that an IfcLinearPlacement is measured along. Each release names it in another place.
    pub fn curve_of(placement: Instance<'_>) -> Option<Instance<'_>> {
        match placement.follow("RelativePlacement") {
            Some(position) => point_of(position).follow("BasisCurve"),
            None => placement.follow("PlacementMeasuredAlong").or(placement.follow("PlacementRelTo")),
        }
    }

    /// Where the distance and offsets of an IfcLinearPlacement put it within its parent, without any
    /// [cant](Self::has_cant). At a corner, the segment before it governs.
    pub fn linear_axes(&mut self, placement: Instance<'_>, budget: &Budget) -> Outcome<Transform> {
        let incomplete = || Fault::broken(placement, "its curve, its distance or an axis is missing");
        let position = placement.follow("RelativePlacement").or(placement.follow("Distance"));
        let position = position.filter(|position| !has_dangling(*position)).ok_or_else(incomplete)?;

        let basis = self.basis_curve(Self::curve_of(placement).ok_or_else(incomplete)?, budget)?;
        let curve_axes =
            basis.centreline.frame(basis.distance_of(position)?, Side::Before).ok_or_else(incomplete)?;
        let mut axes = section_axes(position, &curve_axes);

        if let Some(orientation) = placement.follow("Orientation") {
            let lateral = direction(orientation, "LateralAxisDirection").ok_or_else(incomplete)?;
            let vertical = direction(orientation, "VerticalAxisDirection").ok_or_else(incomplete)?;
            axes = Transform::frame(axes.origin, Some(vertical), lateral.cross(vertical).normalized());
        }
        Some(curve_axes * axes).filter(Transform::is_finite).ok_or_else(incomplete)
    }
}
