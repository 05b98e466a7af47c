//! Vectors, curves and surfaces, which know nothing of the graph.

pub(super) mod curve;
pub(super) mod outline;
mod read;
mod sections;
pub(super) mod segment;
pub(super) mod span;
mod spline;

mod transform;
pub(super) mod triangles;

pub(super) use curve::Curve;
pub(super) use outline::Outlines;
pub(super) use segment::Segment;
pub(super) use span::Span;

pub(crate) use read::{cartesian, coordinates, direction, points, reals};
pub(crate) use sections::Sections;
pub(crate) use transform::Transform;
pub(crate) use triangles::{Facet, triangulate_facet};

use super::Point;
use std::array::from_fn;

pub(crate) fn add(a: Point, b: Point) -> Point {
    from_fn(|axis| a[axis] + b[axis])
}

pub(crate) fn sub(a: Point, b: Point) -> Point {
    from_fn(|axis| a[axis] - b[axis])
}

pub(crate) fn scale(a: Point, factor: f64) -> Point {
    a.map(|coordinate| coordinate * factor)
}

pub(crate) fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub(crate) fn cross(a: Point, b: Point) -> Point {
    from_fn(|axis| a[(axis + 1) % 3] * b[(axis + 2) % 3] - a[(axis + 2) % 3] * b[(axis + 1) % 3])
}

pub(super) fn norm(a: Point) -> f64 {
    // The squares may overflow or vanish though the length does not.
    Some(dot(a, a))
        .filter(|square| square.is_normal())
        .map_or_else(|| a[0].hypot(a[1]).hypot(a[2]), f64::sqrt)
}

pub(crate) fn distance(a: Point, b: Point) -> f64 {
    norm(sub(a, b))
}

pub(crate) fn lerp(a: Point, b: Point, share: f64) -> Point {
    add(a, scale(sub(b, a), share))
}

pub(crate) fn unit(a: Point) -> Option<Point> {
    (norm(a) > 1e-12 && norm(a).is_finite()).then(|| scale(a, 1.0 / norm(a)))
}

pub(super) fn is_finite(point: &Point) -> bool {
    point.iter().all(|coordinate| coordinate.is_finite())
}

/// Equal for equal coordinates, zero of either sign included.
#[inline]
pub(super) fn point_key(point: Point) -> [u64; 3] {
    point.map(|coordinate| (coordinate + 0.0).to_bits())
}

/// The point's two coordinates in the plane of axes that is nearest to the plane with this normal.
pub(super) fn flattened(point: Point, normal: Point) -> [f64; 2] {
    let steepest = (0..3).max_by(|&a, &b| normal[a].abs().total_cmp(&normal[b].abs())).unwrap_or(2);
    [point[(steepest + 1) % 3], point[(steepest + 2) % 3]]
}

/// A polygon's area, positive if it runs anticlockwise.
pub(super) fn signed_area(polygon: &[[f64; 2]]) -> f64 {
    let Some(&[x, y]) = polygon.first() else { return 0.0 };
    let fan = polygon
        .windows(2)
        .map(|side| (side[0][0] - x) * (side[1][1] - y) - (side[1][0] - x) * (side[0][1] - y));
    fan.sum::<f64>() / 2.0
}

/// A polygon's normal, as long as twice its area (Newell's method).
pub(crate) fn normal(polygon: &[Point]) -> Point {
    let fan = polygon.windows(2).map(|pair| cross(sub(pair[0], polygon[0]), sub(pair[1], polygon[0])));
    fan.fold([0.0; 3], add)
}

/// The lowest and highest corner of a box along the axes.
#[derive(Clone, Copy)]
pub(super) struct Extent(pub [Point; 2]);

impl Extent {
    pub const EMPTY: Self = Self([[f64::INFINITY; 3], [f64::NEG_INFINITY; 3]]);

    pub fn of(points: impl IntoIterator<Item = Point>) -> Self {
        let mut extent = Self::EMPTY;
        points.into_iter().for_each(|point| extent.include(point));
        extent
    }

    #[inline]
    pub fn include(&mut self, point: Point) {
        let [low, high] = self.0;
        self.0 = [from_fn(|axis| low[axis].min(point[axis])), from_fn(|axis| high[axis].max(point[axis]))];
    }

    pub fn diagonal(self) -> f64 {
        distance(self.0[0], self.0[1])
    }
}
