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
