//! The surfaces that faces lie on, as far as measuring and drawing need them.

use super::{Curve, Transform, Vector};
use std::sync::Arc;

#[derive(Clone)]
pub(crate) enum Surface {
    Flat,
    Extruded(Arc<Extrusion>),
    /// Straight lines join two opposite edges of a face with four.
    Ruled,
    Unknown,
}

impl Surface {
    /// The surface of a curve that moves along `direction`, which has unit length.
    pub fn extruded(curve: &Curve, direction: Vector) -> Self {
        let section = curve.mapped(&Transform::projection(direction, Vector::ZERO, direction));
        Self::Extruded(Arc::new(Extrusion { direction, section }))
    }
}

/// A curve that moves along a straight line, as a cylinder's circle does.
pub(crate) struct Extrusion {
    /// Of unit length.
    pub direction: Vector,
    /// It lies in the plane through the origin that is at right angles to the direction.
    pub section: Curve,
}

impl Extrusion {
    /// Where a point of the surface is: the section's parameter, and the distance along the direction.
    pub fn unrolled(&self, point: Vector, breaks: &[f64]) -> [f64; 2] {
        [self.section.locate(point.perpendicular_to(self.direction), breaks), point.dot(self.direction)]
    }
}
