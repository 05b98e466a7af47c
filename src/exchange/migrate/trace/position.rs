//! A place that is measured along a curve.

use super::number;
use crate::{
    Instance,
    topology::geometry::{Transform, direction},
};

/// The attributes that move a place along the x, y and z axes of its curve.
pub(in super::super) const OFFSETS: [&str; 3] = ["OffsetLongitudinal", "OffsetLateral", "OffsetVertical"];

pub(in super::super) struct Position {
    pub along: f64,
    /// Relative to the curve's own axes there.
    pub axes: Transform,
}

impl Position {
    /// Reads an IfcAxis2PlacementLinear or an IfcDistanceExpression.
    pub fn read(position: Instance<'_>) -> Option<Self> {
        let point = position.follow("Location").unwrap_or(position);
        let origin = OFFSETS.map(|name| number(point, name).unwrap_or(0.0));

        let axes = Transform::frame(origin, direction(position, "Axis"), direction(position, "RefDirection"));
        Some(Self { along: number(point, "DistanceAlong")?, axes })
    }
}
