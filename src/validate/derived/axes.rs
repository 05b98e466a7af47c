//! Directions, and the axes of placements and transformation operators.
//!
//! The schema's functions give no result for a direction without length, or for parallel axes. That is what the
//! rules test, so no default stands in here as it does in [`semantics::axes`](crate::semantics::axes).

use crate::{Instance, geometry::Vector, semantics::axes::is_mirroring, validate::operand::Operand};

/// A direction of unit length.
#[derive(Clone, Copy, PartialEq)]
pub struct Direction {
    pub vector: Vector,
    pub dim: usize,
}

const X: Direction = Direction { vector: Vector::X, dim: 3 };
const Y: Direction = Direction { vector: Vector::Y, dim: 3 };
const Z: Direction = Direction { vector: Vector::Z, dim: 3 };

impl Direction {
    /// The direction of an IfcDirection, unless it has no length.
    pub fn of(direction: Operand<'_>) -> Option<Self> {
        let ratios = direction.get("DirectionRatios");
        let dim = ratios.len().filter(|dim| (2..=3).contains(dim))?;

        let mut xyz = [0.0; 3];
        for (coordinate, ratio) in xyz.iter_mut().zip(ratios.items()) {
            *coordinate = ratio.number()?;
        }
        Self::along(xyz.into(), dim)
    }

    /// Like [`Self::of`], with a direction for an attribute that is not set.
    fn or(direction: Operand<'_>, default: Self) -> Option<Self> {
        if direction.is_unset() {
            Some(default)
        } else {
            Self::of(direction).filter(|own| own.dim == default.dim)
        }
    }

    fn along(vector: Vector, dim: usize) -> Option<Self> {
        let length = vector.length_squared().sqrt();
        (length > 0.0 && length.is_finite()).then(|| Self { vector: vector / length, dim })
    }

    pub fn ratios(&self) -> Vec<f64> {
        self.vector.to_array()[..self.dim].to_vec()
    }

    /// The first two ratios, as they are.
    pub fn flattened(self) -> Self {
        Self { vector: Vector { z: 0.0, ..self.vector }, dim: 2 }
    }

    /// The direction square to both, unless they are parallel.
    pub fn cross(self, other: Self) -> Option<Self> {
        Self::along(self.vector.cross(other.vector), 3)
    }

    /// What is left after taking away the part along `axis`, unless the two are parallel.
    fn square_to(self, axis: Self) -> Option<Self> {
        self.cross(axis)?;
        Self::along(self.vector.perpendicular_to(axis.vector), 3)
    }

    fn turned_left(self) -> Self {
        Self { vector: self.vector.turned_left(), dim: 2 }
    }

    fn turned_right(self) -> Self {
        Self { vector: self.vector.turned_right(), dim: 2 }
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
        return Some(vec![x, x.turned_left()]);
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
        let is_mirrored = is_mirroring(Direction::or(second, Y)?.vector, right_handed.vector);
        return Some(vec![x, if is_mirrored { x.cross(z)? } else { right_handed }, z]);
    }

    if first.is_unset() {
        let y = Direction::or(second, Y.flattened())?;
        return Some(vec![y.turned_right(), y]);
    }

    let x = Direction::or(first, X.flattened())?;
    let is_mirrored = is_mirroring(Direction::or(second, x.turned_left())?.vector, x.turned_left().vector);
    Some(vec![x, if is_mirrored { x.turned_right() } else { x.turned_left() }])
}

fn x_axis(z: Direction, reference: Operand<'_>) -> Option<Direction> {
    let default = if z.cross(X).is_some() { X } else { Y };
    Direction::or(reference, default)?.square_to(z)
}
