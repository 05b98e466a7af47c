//! Affine maps, and the placements and operators that state them.

use super::{add, cartesian, cross, direction, dot, scale, sub, unit};
use crate::{
    Instance, Value,
    topology::{Point, attributes::has_dangling},
};
use std::array::from_fn;

/// An affine map: where the three axes and the origin go.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Transform {
    pub axes: [Point; 3],
    pub origin: Point,
}

impl Transform {
    pub const IDENTITY: Self =
        Self { axes: [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]], origin: [0.0; 3] };

    /// Right-handed axes, with defaults as in IfcBuildAxes.
    pub fn frame(origin: Point, z: Option<Point>, x: Option<Point>) -> Self {
        let z = z.unwrap_or(Self::IDENTITY.axes[2]);
        let x = x
            .into_iter()
            .chain(Self::IDENTITY.axes)
            .find_map(|x| unit(sub(x, scale(z, dot(x, z)))))
            .unwrap_or_default();
        Self { axes: [x, cross(z, x), z], origin }
    }

    /// Reads an IfcAxis2Placement2D or 3D.
    pub fn from_axes(placement: Instance<'_>) -> Option<Self> {
        if has_dangling(placement) {
            return None;
        }
        let origin = cartesian(placement.follow("Location")?)?.0;
        Some(Self::frame(origin, direction(placement, "Axis"), direction(placement, "RefDirection")))
    }

    /// Reads an IfcCartesianTransformationOperator, which may scale and mirror. Defaults are as in IfcBaseAxis.
    pub fn from_operator(operator: Instance<'_>) -> Option<Self> {
        if has_dangling(operator) {
            return None;
        }
        let origin = cartesian(operator.follow("LocalOrigin")?)?.0;
        let [x, y, z] = ["Axis1", "Axis2", "Axis3"].map(|name| direction(operator, name));

        // In the plane, a missing axis is at right angles to the other. In space, the second is (0, 1, 0).
        let (x, y) = if operator.is_a("IfcCartesianTransformationOperator2D") {
            (x.or(y.map(|y| [y[1], -y[0], 0.0])), y)
        } else {
            (x, y.or(Some(Self::IDENTITY.axes[1])))
        };
        let mut axes = Self::frame(origin, z, x).axes;
        // A second axis in the plane of the other two decides nothing, and rounding must not make it a mirror.
        if y.is_some_and(|y| dot(y, axes[1]) < -1e-9) {
            axes[1] = scale(axes[1], -1.0);
        }

        let factor = |name| operator.get(name).and_then(Value::as_f64);
        let factors =
            ["Scale", "Scale2", "Scale3"].map(|name| factor(name).or(factor("Scale")).unwrap_or(1.0));
        Some(Self { axes: from_fn(|axis| scale(axes[axis], factors[axis])), origin })
    }

    pub fn shift(offset: Point) -> Self {
        Self { origin: offset, ..Self::IDENTITY }
    }

    /// Moves each point along `direction` into the plane through `origin`.
    pub fn projection(direction: Point, origin: Point, normal: Point) -> Self {
        let step = scale(direction, 1.0 / dot(direction, normal));
        let axes = from_fn(|axis| sub(Self::IDENTITY.axes[axis], scale(step, normal[axis])));
        Self { axes, origin: scale(step, dot(origin, normal)) }
    }

    /// Reads the optional `Position` of a profile, solid or surface.
    pub fn position_of(owner: Instance<'_>) -> Option<Self> {
        match owner.get("Position") {
            None | Some(Value::Nil) => Some(Self::IDENTITY),
            Some(position) => Self::from_axes(position.as_instance()?),
        }
    }

    #[inline]
    pub fn turn(&self, vector: Point) -> Point {
        let [x, y, z] = self.axes;
        from_fn(|axis| 0.0 + x[axis] * vector[0] + y[axis] * vector[1] + z[axis] * vector[2])
    }

    #[inline]
    pub fn apply(&self, point: Point) -> Point {
        add(self.origin, self.turn(point))
    }

    /// First `inner`, then this.
    pub fn after(&self, inner: &Self) -> Self {
        Self { axes: inner.axes.map(|axis| self.turn(axis)), origin: self.apply(inner.origin) }
    }

    /// The factor on volumes, which is negative for a mirror.
    pub fn determinant(&self) -> f64 {
        dot(cross(self.axes[0], self.axes[1]), self.axes[2])
    }

    pub fn mirrors(&self) -> bool {
        self.determinant() < 0.0
    }
}
