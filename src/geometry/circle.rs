//! The circle through three points.

use super::Vector;

/// Three points are in line if the sine of the angle at the first is no more than this.
const COLLINEAR: f64 = 1e-7;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Circle {
    pub centre: Vector,
    /// The axis, of unit length, about which the points run anticlockwise.
    pub normal: Vector,
}

impl Circle {
    /// The circle of the arc from `start` through `middle` to `end`, or `None` if they are in line.
    ///
    /// An arc that ends where it starts is a whole circle with `middle` opposite, as level as that allows.
    pub fn through(start: Vector, middle: Vector, end: Vector) -> Option<Self> {
        let (u, v) = (middle - start, end - start);
        if start == end {
            let diameter = u.normalized()?;
            let normal = Vector::Z.perpendicular_to(diameter).normalized().unwrap_or(Vector::Y);
            return Some(Self { centre: start.lerp(middle, 0.5), normal });
        }

        let normal = u.cross(v);
        if normal.length() <= COLLINEAR * u.length() * v.length() {
            return None;
        }
        let offset = normal.cross(u) * v.length_squared() + v.cross(normal) * u.length_squared();
        let centre = start + offset * (0.5 / normal.length_squared());
        Some(Self { centre, normal: normal * (1.0 / normal.length()) })
    }
}
