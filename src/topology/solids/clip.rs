//! Cuts the faces of a solid by a plane.
//!
//! A face is only the sum of the segments around it, in no order, and two that run against each other cancel.
//! So cutting, adding and subtracting faces need no case for holes, or for parts that fall apart.

use super::solid::{FaceSurface, Solid};
use crate::geometry::{BoundingBox, Curve, Plane, Segment, Transform, Vector};
use std::{
    cmp::Ordering,
    f64::consts::{PI, TAU},
};

/// All that a solid has on one surface.
#[derive(Clone)]
pub(super) struct Patch {
    pub surface: FaceSurface,
    pub segments: Vec<Segment>,
}

impl Patch {
    pub fn all_of(solid: &Solid) -> Vec<Self> {
        let patches = solid.faces.iter().map(|face| Self {
            surface: face.surface.clone(),
            segments: face.rings.iter().flatten().map(|&used| solid.segment(used)).collect(),
        });
        patches.collect()
    }
}

/// The plane goes through a twisted or conical face, along a curve that no edge can have.
pub(super) struct ThroughRuledFace;

/// A plane that keeps what lies behind it.
pub(super) struct ClipPlane {
    pub plane: Plane,
    /// What is nearer than this lies in the plane.
    pub tolerance: f64,
}

/// Where the kept part of a face's outline arrives at the plane, or leaves it.
struct CutPoint {
    point: Vector,
    /// One for an arrival, and minus one for a departure.
    count: i32,
    /// How far along the cut it is.
    along: f64,
}

impl ClipPlane {
    /// Cuts each patch, and adds one in the plane that closes the solid again.
    pub fn cut(&self, patches: &mut Vec<Patch>) -> Result<(), ThroughRuledFace> {
        let mut cap = Vec::new();
        for patch in patches.iter_mut() {
            self.cut_patch(patch, &mut cap)?;
        }
        patches.push(Patch { surface: FaceSurface::Flat(self.plane), segments: cap });
        Ok(())
    }

    fn cut_patch(&self, patch: &mut Patch, cap: &mut Vec<Segment>) -> Result<(), ThroughRuledFace> {
        let mut parts = Vec::with_capacity(patch.segments.len() + 2);
        for segment in &patch.segments {
            self.divide(segment, &mut parts);
        }
        let has = |wanted| parts.iter().any(|(_, side)| *side == wanted);
        let (is_behind, is_in_front) = (has(Ordering::Less), has(Ordering::Greater));

        if !is_behind {
            // A face in the plane stays if its solid does, and takes the place of the cap.
            let looks_ahead =
                matches!(patch.surface, FaceSurface::Flat(own) if own.normal.dot(self.plane.normal) > 0.0);
            if is_in_front || !looks_ahead {
                patch.segments.clear();
            }
            cap.extend(patch.segments.iter().map(Segment::reversed));
            return Ok(());
        }
        if !is_in_front {
            cap.extend(parts.iter().filter(|(_, side)| side.is_eq()).map(|(part, _)| part.reversed()));
            return Ok(());
        }

        patch.segments = parts.into_iter().filter(|(_, side)| side.is_lt()).map(|(part, _)| part).collect();
        let ends = patch.segments.iter().flat_map(|segment| [(segment.ends[0], -1), (segment.ends[1], 1)]);
        let loose = ends.filter(|&(point, _)| self.side(point).is_ge());
        let loose = loose.map(|(point, count)| CutPoint { point, count, along: 0.0 }).collect();

        let closing = self.close(&patch.surface, loose)?;
        cap.extend(closing.iter().map(Segment::reversed));
        patch.segments.extend(closing);
        Ok(())
    }

    fn side(&self, point: Vector) -> Ordering {
        let height = self.plane.height(point);
        if height.abs() <= self.tolerance { Ordering::Equal } else { height.total_cmp(&0.0) }
    }

    /// Adds the parts of a segment between its crossings, each with its side of the plane.
    fn divide(&self, segment: &Segment, parts: &mut Vec<(Segment, Ordering)>) {
        let (mut start_share, mut start) = (0.0, segment.ends[0]);
        // The last point that was off the plane.
        let (mut last_share, mut last_side) = (0.0, self.side(start));

        let inner = self.turning_shares(segment).into_iter().map(|share| (share, segment.point_at(share)));
        for (share, point) in inner.chain([(1.0, segment.ends[1])]) {
            let side = self.side(point);
            if side.is_eq() {
                continue;
            }
            if side == last_side.reverse() {
                let crossing_share = self.crossing(segment, last_share, share);
                let crossing = segment.point_at(crossing_share);
                parts.push((segment.part([start_share, crossing_share], [start, crossing]), last_side));
                (start_share, start) = (crossing_share, crossing);
            }
            (last_share, last_side) = (share, side);
        }
        parts.push((segment.part([start_share, 1.0], [start, segment.ends[1]]), last_side));
    }

    /// Rising shares of the way, between which the segment crosses the plane at most once.
    fn turning_shares(&self, segment: &Segment) -> Vec<f64> {
        let Some(curve) = &segment.curve else { return Vec::new() };
        let Curve::Conic { frame, radii } = &*curve.basis else {
            let steps = 4 * curve.basis.chord_count(curve.from, curve.to);
            return (1..steps).map(|step| step as f64 / steps as f64).collect();
        };

        let [x, y] = [0, 1].map(|axis| frame.axes[axis].dot(self.plane.normal) * radii[axis]);
        let sweep = curve.to - curve.from;
        let share = |angle: f64| ((angle - curve.from) * sweep.signum()).rem_euclid(TAU) / sweep.abs();
        let mut shares = vec![share(y.atan2(x)), share(y.atan2(x) + PI)];
        shares.retain(|share| *share < 1.0);
        shares.sort_by(f64::total_cmp);
        shares
    }

    /// The share at which a segment crosses the plane, between two on opposite sides.
    fn crossing(&self, segment: &Segment, mut low: f64, mut high: f64) -> f64 {
        let height = |share: f64| self.plane.height(segment.point_at(share));
        let first = height(low);
        if segment.curve.is_none() {
            return first / (first - height(high));
        }
        for _ in 0..52 {
            let middle = (low + high) / 2.0;
            if (height(middle) < 0.0) == (first < 0.0) {
                low = middle;
            } else {
                high = middle;
            }
        }
        low
    }

    /// The segments where a surface meets the plane that lead from each arrival to a departure.
    fn close(
        &self,
        surface: &FaceSurface,
        mut ends: Vec<CutPoint>,
    ) -> Result<Vec<Segment>, ThroughRuledFace> {
        let line = |from: &CutPoint, to: &CutPoint| Segment::line(from.point, to.point);
        match surface {
            FaceSurface::Ruled => Err(ThroughRuledFace),
            FaceSurface::Flat(_) => {
                let size = BoundingBox::of(ends.iter().map(|end| end.point)).size();
                let longest = (0..3).max_by(|&a, &b| size[a].total_cmp(&size[b])).unwrap_or(0);
                ends.iter_mut().for_each(|end| end.along = end.point[longest]);
                Ok(joined(&mut ends, line))
            }
            FaceSurface::Extruded { rail, base, direction } => {
                let onto_base = Transform::projection(*direction, base.origin, base.normal);
                ends.iter_mut().for_each(|end| end.along = rail.locate(onto_base.apply(end.point)));

                if direction.dot(self.plane.normal).abs() > 1e-6 {
                    let image =
                        rail.mapped(&Transform::projection(*direction, self.plane.origin, self.plane.normal));
                    return Ok(joined(&mut ends, |from, to| {
                        image.part([from.along, to.along], [from.point, to.point])
                    }));
                }

                // A plane along the direction meets the surface in straight lines, each of which is closed alone.
                ends.sort_by(|a, b| a.along.total_cmp(&b.along));
                let foot = |end: &CutPoint| onto_base.apply(end.point);
                let lines = ends.chunk_by_mut(|a, b| foot(a).distance(foot(b)) <= 4.0 * self.tolerance);
                let closing = lines.flat_map(|ends| {
                    ends.iter_mut().for_each(|end| end.along = end.point.dot(*direction));
                    joined(ends, line)
                });
                Ok(closing.collect())
            }
        }
    }
}

/// Joins neighbours along the cut as often as there are more arrivals than departures before them.
fn joined(ends: &mut [CutPoint], join: impl Fn(&CutPoint, &CutPoint) -> Segment) -> Vec<Segment> {
    ends.sort_by(|a, b| a.along.total_cmp(&b.along));
    let (mut segments, mut surplus) = (Vec::new(), 0);
    for pair in ends.windows(2) {
        surplus += pair[0].count;
        if surplus != 0 && pair[0].along < pair[1].along {
            let segment = if surplus > 0 { join(&pair[0], &pair[1]) } else { join(&pair[1], &pair[0]) };
            segments.extend(std::iter::repeat_n(segment, surplus.unsigned_abs() as usize));
        }
    }
    segments
}
