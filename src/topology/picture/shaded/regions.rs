//! Turns painted pixels into polygons, so that a picture's size depends on what it shows and not on what it hides.

use super::raster::BLANK;
use std::collections::BTreeMap;

/// A corner between four pixels. The pixel to its lower right has the same column and row.
pub(super) type Corner = [i32; 2];

/// How many pixels a polygon may stray from the staircase that it stands for.
const STRAY: f64 = 1.2;

/// By paint: the polygons around its areas and around their holes.
pub(super) fn trace(paints: &[u8], width: usize) -> BTreeMap<u8, Vec<Vec<Corner>>> {
    let paint_at = |[x, y]: Corner| {
        let is_inside = (0..width as i32).contains(&x) && y >= 0;
        is_inside.then(|| paints.get(y as usize * width + x as usize).copied()).flatten().unwrap_or(BLANK)
    };

    let (mut regions, mut is_traced) = (BTreeMap::<u8, Vec<_>>::new(), vec![false; paints.len()]);
    for (pixel, &paint) in paints.iter().enumerate() {
        let is_top = paint != BLANK && (pixel < width || paints[pixel - width] != paint);
        if !is_top || is_traced[pixel] {
            continue;
        }

        // The walk keeps the paint to its right, and marks each pixel whose top it passes.
        let start = [(pixel % width) as i32, (pixel / width) as i32];
        let (mut here, mut step, mut corners) = (start, [1, 0], Vec::new());
        loop {
            if step == [1, 0] {
                is_traced[here[1] as usize * width + here[0] as usize] = true;
            }
            here = [here[0] + step[0], here[1] + step[1]];

            let (right, left) = ([-step[1], step[0]], [step[1], -step[0]]);
            let is_painted = |side: Corner| {
                paint_at([0, 1].map(|axis| here[axis] + (step[axis] + side[axis] - 1) / 2)) == paint
            };
            let next = if !is_painted(right) {
                right
            } else if is_painted(left) {
                left
            } else {
                step
            };
            corners.extend((next != step).then_some(here));
            step = next;
            if here == start && step == [1, 0] {
                break;
            }
        }

        let polygon = simplified(corners);
        if polygon.len() > 2 {
            regions.entry(paint).or_default().push(polygon);
        }
    }
    regions
}

/// The Douglas–Peucker simplification of a ring.
fn simplified(mut corners: Vec<Corner>) -> Vec<Corner> {
    corners.push(corners[0]);
    let mut is_kept = vec![false; corners.len()];
    is_kept[0] = true;

    let mut pending = vec![(0, corners.len() - 1)];
    while let Some((first, last)) = pending.pop() {
        let gaps = (first + 1..last).map(|index| (gap(corners[index], corners[first], corners[last]), index));
        if let Some((_, farthest)) =
            gaps.filter(|(gap, _)| *gap > STRAY * STRAY).max_by(|a, b| a.0.total_cmp(&b.0))
        {
            is_kept[farthest] = true;
            pending.extend([(first, farthest), (farthest, last)]);
        }
    }
    corners.into_iter().zip(is_kept).filter_map(|(corner, is_kept)| is_kept.then_some(corner)).collect()
}

/// The square of the distance from a point to the line between two others.
fn gap(point: Corner, from: Corner, to: Corner) -> f64 {
    let [[x, y], [dx, dy]] = [point, to].map(|each| [0, 1].map(|axis| f64::from(each[axis] - from[axis])));
    let share = ((x * dx + y * dy) / (dx * dx + dy * dy).max(1.0)).clamp(0.0, 1.0);
    (x - share * dx).powi(2) + (y - share * dy).powi(2)
}
