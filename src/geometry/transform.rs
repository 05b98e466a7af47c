//! Affine maps.

use super::Vector;
use std::ops::Mul;

/// An affine map: where the three axes and the origin go. `outer * inner` applies `inner` first.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Transform {
    pub axes: [Vector; 3],
    pub origin: Vector,
}

impl Transform {
    pub const IDENTITY: Self = Self { axes: [Vector::X, Vector::Y, Vector::Z], origin: Vector::ZERO };

    /// Right-handed axes about `z`, which has unit length. The first axis is the nearest to `x`. Without an `x`,
    /// or with one along `z`, it is the nearest to the first of the world's axes that is not along `z`.
    pub fn frame(origin: Vector, z: Option<Vector>, x: Option<Vector>) -> Self {
        let z = z.unwrap_or(Vector::Z);
        let mut candidates = x.into_iter().chain(Self::IDENTITY.axes);
        let x = candidates.find_map(|x| x.perpendicular_to(z).normalized()).unwrap_or_default();
        Self { axes: [x, z.cross(x), z], origin }
    }

    pub fn translation(offset: Vector) -> Self {
        Self { origin: offset, ..Self::IDENTITY }
    }

    /// Moves each point along `direction` into the plane through `origin`.
    pub fn projection(direction: Vector, origin: Vector, normal: Vector) -> Self {
        let step = direction * (1.0 / direction.dot(normal));
        let axes = [Vector::X - step * normal.x, Vector::Y - step * normal.y, Vector::Z - step * normal.z];
        Self { axes, origin: step * origin.dot(normal) }
    }

    /// The image of a direction, which the origin does not affect.
    #[inline]
    pub fn apply_to_direction(&self, direction: Vector) -> Vector {
        let [x, y, z] = self.axes;
        // Starting from zero keeps negative zeros out of what is written.
        Vector::ZERO + x * direction.x + y * direction.y + z * direction.z
    }

    /// The image of a point.
    #[inline]
    pub fn apply(&self, point: Vector) -> Vector {
        self.origin + self.apply_to_direction(point)
    }

    /// The map that undoes this one, unless this one flattens space.
    pub fn inverse(&self) -> Option<Self> {
        let [x, y, z] = self.axes;
        let rows = [y.cross(z), z.cross(x), x.cross(y)].map(|row| row / self.determinant());
        let axes = [0, 1, 2].map(|column| Vector::new(rows[0][column], rows[1][column], rows[2][column]));

        let linear = Self { axes, origin: Vector::ZERO };
        let inverse = Self { axes, origin: linear.apply(-self.origin) };
        inverse.is_finite().then_some(inverse)
    }

    /// The factor on volumes, which is negative for a mirror.
    pub fn determinant(&self) -> f64 {
        let [x, y, z] = self.axes;
        x.cross(y).dot(z)
    }

    pub fn mirrors(&self) -> bool {
        self.determinant() < 0.0
    }

    /// Whether nothing tells two frames apart but rounding: a micrometre, or a nanoradian.
    pub fn is_near(&self, other: &Self, metres_per_unit: f64) -> bool {
        let is_shifted = self.origin.distance(other.origin) * metres_per_unit > 1e-6;
        !is_shifted && !(0..3).any(|axis| self.axes[axis].distance(other.axes[axis]) > 1e-9)
    }

    pub fn is_finite(&self) -> bool {
        self.origin.is_finite() && self.axes.iter().all(|axis| axis.is_finite())
    }
}

impl Mul for Transform {
    type Output = Self;

    fn mul(self, inner: Self) -> Self {
        Self { axes: inner.axes.map(|axis| self.apply_to_direction(axis)), origin: self.apply(inner.origin) }
    }
}
