//! Flat polygons.

use super::Vector;

/// A flat polygon in space: its outer ring, then its holes.
pub(crate) type Facet = Vec<Vec<Vector>>;

/// A point's two coordinates in the plane of axes that is nearest to the plane with this normal.
pub(crate) fn flattened(point: Vector, normal: Vector) -> [f64; 2] {
    let steepest = (0..3).max_by(|&a, &b| normal[a].abs().total_cmp(&normal[b].abs())).unwrap_or(2);
    [point[(steepest + 1) % 3], point[(steepest + 2) % 3]]
}

/// A polygon's area, positive if it runs anticlockwise.
pub(crate) fn signed_area(polygon: &[[f64; 2]]) -> f64 {
    let Some(&[x, y]) = polygon.first() else { return 0.0 };
    let doubled_fan = polygon
        .windows(2)
        .map(|side| (side[0][0] - x) * (side[1][1] - y) - (side[1][0] - x) * (side[0][1] - y));
    doubled_fan.sum::<f64>() / 2.0
}

/// A polygon's normal, as long as twice its area (Newell's method).
pub(crate) fn normal(polygon: &[Vector]) -> Vector {
    polygon.windows(2).map(|side| (side[0] - polygon[0]).cross(side[1] - polygon[0])).sum()
}

/// Whether a point lies inside a polygon, by the number of sides that a ray from it crosses.
pub(crate) fn contains(polygon: &[[f64; 2]], [x, y]: [f64; 2]) -> bool {
    let mut is_inside = false;
    for [[ax, ay], [bx, by]] in sides(polygon) {
        is_inside ^= (ay > y) != (by > y) && x < ax + (y - ay) / (by - ay) * (bx - ax);
    }
    is_inside
}

/// Each corner with the next, and the last with the first.
pub(crate) fn sides(polygon: &[[f64; 2]]) -> impl Iterator<Item = [[f64; 2]; 2]> + Clone {
    (0..polygon.len()).map(|index| [polygon[index], polygon[(index + 1) % polygon.len()]])
}

/// Whether it turns only left, and goes round once.
pub(crate) fn is_convex(polygon: &[[f64; 2]]) -> bool {
    let (mut turns_left, mut rightmost_corners) = (true, 0);
    for ([a, b], [_, c]) in sides(polygon).zip(sides(polygon).cycle().skip(1)) {
        turns_left &= signed_area(&[a, b, c]) >= 0.0;
        rightmost_corners += usize::from(a < b && b > c);
    }
    turns_left && rightmost_corners == 1
}

/// How often a closed surface of triangles goes round a point: once if it lies inside and they face outward.
pub(crate) fn winding_number(triangles: &[[Vector; 3]], point: Vector) -> f64 {
    let mut solid_angle = 0.0;
    for triangle in triangles {
        // The formula of Van Oosterom and Strackee.
        let [a, b, c] = triangle.map(|corner| corner - point);
        let [la, lb, lc] = [a, b, c].map(Vector::length);
        let denominator = la * lb * lc + a.dot(b) * lc + b.dot(c) * la + c.dot(a) * lb;
        solid_angle += 2.0 * a.dot(b.cross(c)).atan2(denominator);
    }
    solid_angle / (4.0 * std::f64::consts::PI)
}
