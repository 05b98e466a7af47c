//! The surfaces that faces lie on, as far as measuring and drawing need them.

use super::{Curve, Transform};
use crate::topology::{Point, geometry};

#[derive(Clone)]
pub(in crate::topology) enum Surface {
    Flat,
    Swept(Box<Sweep>),
    /// Straight lines join two opposite edges of a face with four.
    Ruled,
    Unknown,
}

/// A curve that moves along a straight line, as a cylinder's circle does.
#[derive(Clone)]
pub(in crate::topology) struct Sweep {
    /// Of unit length.
    pub direction: Point,
    /// It lies in the plane through the origin that is at right angles to the direction.
    pub section: Curve,
}

impl Sweep {
    pub fn new(curve: &Curve, direction: Point) -> Self {
        Self { direction, section: curve.mapped(&Transform::projection(direction, [0.0; 3], direction)) }
    }

    /// Where a point of the surface is: the section's parameter, and the distance along the direction.
    pub fn unrolled(&self, point: Point, breaks: &[f64]) -> [f64; 2] {
        let height = geometry::dot(point, self.direction);
        [self.section.locate(geometry::sub(point, geometry::scale(self.direction, height)), breaks), height]
    }
}
