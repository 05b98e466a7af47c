//! How the rings of a flat region lie on each other, by a sweep from left to right.

use super::polygon::{sides, signed_area};

/// Rings that cross more often than this are no outline, and following them would take quadratic time.
const MOST_CROSSINGS: usize = 256;

/// So many sides are compared in the time that it takes to make one point.
const SIDES_PER_POINT: usize = 32;

/// Areas, by how often the rings wind round them. Where rings only touch, the two are equal.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Coverage {
    pub non_zero: f64,
    pub odd: f64,
}

/// A side of a ring, from left to right.
#[derive(Clone, Copy)]
struct Side {
    left: [f64; 2],
    right: [f64; 2],
    /// What it adds to the winding number of the points above it.
    winding: i32,
}

impl Side {
    fn y_at(&self, x: f64) -> f64 {
        let ([left_x, left_y], [right_x, right_y]) = (self.left, self.right);
        left_y + (x - left_x) / (right_x - left_x) * (right_y - left_y)
    }

    /// The x at which it passes through another side, if it does.
    fn crossing(&self, other: &Self) -> Option<f64> {
        let offsets = |side: &Self, line: &Self| {
            [side.left, side.right].map(|end| signed_area(&[line.left, line.right, end]))
        };
        let ([a, b], [c, d]) = (offsets(self, other), offsets(other, self));
        (a * b < 0.0 && c * d < 0.0).then(|| self.left[0] + a / (a - b) * (self.right[0] - self.left[0]))
    }
}

/// The areas that rings cover, unless they are hopelessly tangled. `spend` counts the work, and may refuse it.
pub(crate) fn coverage<E>(
    rings: &[Vec<[f64; 2]>],
    spend: &mut dyn FnMut(usize) -> Result<(), E>,
) -> Result<Option<Coverage>, E> {
    let mut all = Vec::new();
    for ring in rings {
        for [start, end] in sides(ring) {
            let (left, right, winding) = if start[0] <= end[0] { (start, end, 1) } else { (end, start, -1) };
            all.push(Side { left, right, winding });
        }
    }
    all.sort_unstable_by(|a, b| a.left[0].total_cmp(&b.left[0]));

    // Between two neighbouring stops, no side starts, ends or crosses another.
    let mut stops = Vec::new();
    for (index, side) in all.iter().enumerate() {
        let later = &all[index + 1..];
        let beside = &later[..later.partition_point(|other| other.left[0] < side.right[0])];
        spend(beside.len() / SIDES_PER_POINT)?;

        stops.extend(beside.iter().filter_map(|other| side.crossing(other)));
        if stops.len() > MOST_CROSSINGS {
            return Ok(None);
        }
    }
    stops.extend(rings.iter().flatten().map(|corner| corner[0]));
    stops.sort_by(f64::total_cmp);
    stops.dedup();

    let mut coverage = Coverage::default();
    let (mut waiting, mut active) = (all.iter().peekable(), Vec::<(f64, &Side)>::new());
    for strip in stops.windows(2) {
        let (left, right) = (strip[0], strip[1]);
        while let Some(side) = waiting.next_if(|side| side.left[0] <= left) {
            active.push((0.0, side));
        }
        active.retain(|(_, side)| side.right[0] > left);
        spend(active.len() / SIDES_PER_POINT)?;

        for (y, side) in &mut active {
            *y = side.y_at(left.midpoint(right));
        }
        // They are nearly in order from the strip before, which this sort takes in linear time.
        active.sort_by(|a, b| a.0.total_cmp(&b.0));

        let mut winding = 0;
        for pair in active.windows(2) {
            let ((bottom, side), (top, _)) = (pair[0], pair[1]);
            winding += side.winding;
            let area = (top - bottom) * (right - left);
            if winding != 0 {
                coverage.non_zero += area;
            }
            if winding % 2 != 0 {
                coverage.odd += area;
            }
        }
    }
    Ok(Some(coverage))
}
