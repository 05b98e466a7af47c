//! Planes with a front and a back.

use super::Vector;

#[derive(Clone, Copy)]
pub(crate) struct Plane {
    pub origin: Vector,
    /// Of unit length.
    pub normal: Vector,
}

impl Plane {
    /// The normal may have any length, however small, but zero.
    pub fn new(origin: Vector, normal: Vector) -> Option<Self> {
        let normal = normal * (1.0 / normal.length());
        normal.is_finite().then_some(Self { origin, normal })
    }

    /// How far a point lies in front of it.
    #[inline]
    pub fn height(&self, point: Vector) -> f64 {
        (point - self.origin).dot(self.normal)
    }

    pub fn flipped(self) -> Self {
        Self { normal: -self.normal, ..self }
    }
}
