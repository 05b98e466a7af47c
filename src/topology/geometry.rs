//! Vectors and placements, and how to read them from a model.

use super::Point;
use crate::{Instance, List, Value};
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

/// Reads one to three numbers.
#[inline]
pub(crate) fn coordinates(list: List<'_>) -> Option<Point> {
    let mut point = (1..=3).contains(&list.len()).then_some([0.0; 3])?;
    for (coordinate, value) in point.iter_mut().zip(list) {
        *coordinate = value.as_f64()?;
    }
    Some(point)
}

/// The point of an IfcCartesianPoint, and whether it has only two coordinates.
#[inline]
pub(crate) fn cartesian(point: Instance<'_>) -> Option<(Point, bool)> {
    let list = point.get("Coordinates")?.as_list()?;
    Some((coordinates(list)?, list.len() == 2))
}

pub(super) fn points(list: Value<'_>) -> Option<Vec<Point>> {
    list.as_list()?.iter().map(|point| Some(cartesian(point.as_instance()?)?.0)).collect()
}

pub(crate) fn reals(list: Value<'_>) -> Option<Vec<f64>> {
    list.as_list()?.iter().map(Value::as_f64).collect()
}

pub(crate) fn direction(owner: Instance<'_>, attribute: &str) -> Option<Point> {
    unit(coordinates(owner.follow(attribute)?.get("DirectionRatios")?.as_list()?)?)
}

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
        let origin = cartesian(placement.follow("Location")?)?.0;
        Some(Self::frame(origin, direction(placement, "Axis"), direction(placement, "RefDirection")))
    }

    /// Reads an IfcCartesianTransformationOperator, which may scale and mirror. Defaults are as in IfcBaseAxis.
    pub fn from_operator(operator: Instance<'_>) -> Option<Self> {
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
