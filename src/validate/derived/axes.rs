//! Directions, and the axes of placements and transformation operators.

use crate::{Instance, validate::operand::Operand};

/// A direction of unit length.
#[derive(Clone, Copy, PartialEq)]
pub struct Direction {
    /// The third is zero in a plane.
    pub xyz: [f64; 3],
    pub dim: usize,
}

const X: Direction = Direction { xyz: [1.0, 0.0, 0.0], dim: 3 };
const Y: Direction = Direction { xyz: [0.0, 1.0, 0.0], dim: 3 };
const Z: Direction = Direction { xyz: [0.0, 0.0, 1.0], dim: 3 };

impl Direction {
    /// The direction of an IfcDirection, unless it has no length.
    pub fn of(direction: Operand<'_>) -> Option<Self> {
        let ratios = direction.get("DirectionRatios");
        let dim = ratios.len().filter(|dim| (2..=3).contains(dim))?;

        let mut xyz = [0.0; 3];
        for (place, ratio) in xyz.iter_mut().zip(ratios.items()) {
            *place = ratio.number()?;
        }
        Self::along(xyz, dim)
    }

    /// Like [`Self::of`], with a direction for an attribute that is not set.
    fn or(direction: Operand<'_>, default: Self) -> Option<Self> {
        if direction.is_unset() {
            Some(default)
        } else {
            Self::of(direction).filter(|own| own.dim == default.dim)
        }
    }

    fn along(xyz: [f64; 3], dim: usize) -> Option<Self> {
        let length = xyz.iter().map(|ratio| ratio * ratio).sum::<f64>().sqrt();
        (length > 0.0 && length.is_finite()).then(|| Self { xyz: xyz.map(|ratio| ratio / length), dim })
    }

    pub fn ratios(&self) -> &[f64] {
        &self.xyz[..self.dim]
    }

    /// The first two ratios, as they are.
    pub fn flattened(self) -> Self {
        Self { xyz: [self.xyz[0], self.xyz[1], 0.0], dim: 2 }
    }

    /// The direction square to both, unless they are parallel.
    pub fn cross(self, other: Self) -> Option<Self> {
        let ([ax, ay, az], [bx, by, bz]) = (self.xyz, other.xyz);
        Self::along([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx], 3)
    }

    fn dot(self, other: Self) -> f64 {
        self.xyz.iter().zip(other.xyz).map(|(own, other)| own * other).sum()
    }

    /// What is left after taking away the part along `axis`.
    fn square_to(self, axis: Self) -> Option<Self> {
        let along_axis = self.dot(axis);

        self.cross(axis)?;
        Self::along(std::array::from_fn(|place| self.xyz[place] - along_axis * axis.xyz[place]), 3)
    }

    /// A quarter turn in the plane, anticlockwise for a sign of 1.
    fn turned(self, sign: f64) -> Self {
        Self { xyz: [-sign * self.xyz[1], sign * self.xyz[0], 0.0], dim: 2 }
    }
}

/// The `Z` of an IfcAxis1Placement.
pub fn z_axis(placement: Operand<'_>) -> Option<Direction> {
    placement.instance()?;
    Direction::or(placement.get("Axis"), Z)
}

/// The `P` of an IfcAxis2Placement2D or IfcAxis2Placement3D.
pub fn of_placement(placement: Instance<'_>) -> Option<Vec<Direction>> {
    let reference = Operand::named(placement, "RefDirection");

    if placement.is_a("IfcAxis2Placement2D") {
        let x = Direction::or(reference, X.flattened())?;
        return Some(vec![x, x.turned(1.0)]);
    }

    let z = z_axis(placement.into())?;
    let x = x_axis(z, reference)?;
    Some(vec![x, z.cross(x)?, z])
}

/// The `U` of a transformation operator, which may be left-handed.
pub fn of_operator(operator: Instance<'_>) -> Option<Vec<Direction>> {
    let [first, second, third] = ["Axis1", "Axis2", "Axis3"].map(|name| Operand::named(operator, name));

    if operator.is_a("IfcCartesianTransformationOperator3D") {
        let z = Direction::or(third, Z)?;
        let x = x_axis(z, first)?;

        // The second axis only chooses between the two that are square to the others.
        let right_handed = z.cross(x)?;
        let is_mirrored = Direction::or(second, Y)?.dot(right_handed) < 0.0;
        return Some(vec![x, if is_mirrored { x.cross(z)? } else { right_handed }, z]);
    }

    if first.is_unset() {
        let y = Direction::or(second, Y.flattened())?;
        return Some(vec![y.turned(-1.0), y]);
    }

    let x = Direction::or(first, X.flattened())?;
    let is_mirrored = Direction::or(second, x.turned(1.0))?.dot(x.turned(1.0)) < 0.0;
    Some(vec![x, x.turned(if is_mirrored { -1.0 } else { 1.0 })])
}

fn x_axis(z: Direction, reference: Operand<'_>) -> Option<Direction> {
    let default = if z.cross(X).is_some() { X } else { Y };
    Direction::or(reference, default)?.square_to(z)
}
