//! Boxes along the axes.

use super::Vector;

/// The lowest and the highest corner of a box along the axes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct BoundingBox {
    pub min: Vector,
    pub max: Vector,
}

impl BoundingBox {
    pub const EMPTY: Self = Self {
        min: Vector::new(f64::INFINITY, f64::INFINITY, f64::INFINITY),
        max: Vector::new(f64::NEG_INFINITY, f64::NEG_INFINITY, f64::NEG_INFINITY),
    };

    pub fn of(points: impl IntoIterator<Item = Vector>) -> Self {
        let mut bounds = Self::EMPTY;
        for point in points {
            bounds.include(point);
        }
        bounds
    }

    #[inline]
    pub fn include(&mut self, point: Vector) {
        *self = self.union(Self { min: point, max: point });
    }

    #[inline]
    pub fn union(self, other: Self) -> Self {
        let (min, max) = (self.min, self.max);
        Self {
            min: Vector::new(min.x.min(other.min.x), min.y.min(other.min.y), min.z.min(other.min.z)),
            max: Vector::new(max.x.max(other.max.x), max.y.max(other.max.y), max.z.max(other.max.z)),
        }
    }

    pub fn size(self) -> Vector {
        self.max - self.min
    }

    pub fn diagonal(self) -> f64 {
        self.size().length()
    }

    /// An empty box is not finite.
    pub fn is_finite(self) -> bool {
        self.min.is_finite() && self.max.is_finite()
    }

    /// Whether `other` lies within it. Their sides may touch.
    pub fn contains(self, other: Self) -> bool {
        self.union(other) == self
    }
}
