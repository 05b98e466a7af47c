//! Cuts the faces of a solid by a plane.
//!
//! A face is only the sum of the segments around it, in no order, and two that run against each other cancel.
//! So cutting, adding and subtracting faces need no case for holes, or for parts that fall apart.

use super::solid::{Plane, Solid, Support};
use crate::topology::{
    Point,
    geometry::{Curve, Extent, Segment, Transform, distance, dot},
};
use std::{
    cmp::Ordering,
    f64::consts::{PI, TAU},
};

/// All that a solid has on one surface.
#[derive(Clone)]
pub(super) struct Sheet {
    pub support: Support,
    pub segments: Vec<Segment>,
}

impl Sheet {
    pub fn all_of(solid: &Solid) -> Vec<Self> {
        let sheets = solid.faces.iter().map(|face| Self {
            support: face.support.clone(),
            segments: face.rings.iter().flatten().map(|&used| solid.segment(used)).collect(),
        });
        sheets.collect()
    }
}

/// The plane goes through a twisted or conical face, along a curve that no edge can have.
pub(super) struct ThroughRuledFace;

/// A plane that keeps what lies behind it.
pub(super) struct Knife {
    pub plane: Plane,
    /// What is nearer than this lies in the plane.
    pub tolerance: f64,
}

/// Where the kept part of a face's outline arrives at the plane, or leaves it.
struct LooseEnd {
    point: Point,
    /// One for an arrival, and minus one for a departure.
    count: i32,
    /// Its place along the cut.
    place: f64,
}

impl Knife {
    /// Cuts each sheet, and adds one in the plane that closes the solid again.
    pub fn cut(&self, sheets: &mut Vec<Sheet>) -> Result<(), ThroughRuledFace> {
        let mut cap = Vec::new();
        for sheet in sheets.iter_mut() {
            self.cut_sheet(sheet, &mut cap)?;
        }
        sheets.push(Sheet { support: Support::Flat(self.plane), segments: cap });
        Ok(())
    }

    fn cut_sheet(&self, sheet: &mut Sheet, cap: &mut Vec<Segment>) -> Result<(), ThroughRuledFace> {
        let mut parts = Vec::with_capacity(sheet.segments.len() + 2);
        sheet.segments.iter().for_each(|segment| self.divide(segment, &mut parts));
        let has = |wanted| parts.iter().any(|(_, side)| *side == wanted);
        let (is_behind, is_in_front) = (has(Ordering::Less), has(Ordering::Greater));

        if !is_behind {
            // A face in the plane stays if its solid does, and takes the place of the cap.
            let looks_ahead =
                matches!(sheet.support, Support::Flat(own) if dot(own.normal, self.plane.normal) > 0.0);
            if is_in_front || !looks_ahead {
                sheet.segments.clear();
            }
            cap.extend(sheet.segments.iter().map(Segment::reversed));
            return Ok(());
        }
        if !is_in_front {
            cap.extend(parts.iter().filter(|(_, side)| side.is_eq()).map(|(part, _)| part.reversed()));
            return Ok(());
        }

        sheet.segments = parts.into_iter().filter(|(_, side)| side.is_lt()).map(|(part, _)| part).collect();
        let ends = sheet.segments.iter().flat_map(|segment| [(segment.ends[0], -1), (segment.ends[1], 1)]);
        let loose = ends.filter(|&(point, _)| self.side(point).is_ge());
        let loose = loose.map(|(point, count)| LooseEnd { point, count, place: 0.0 }).collect();

        let closing = self.close(&sheet.support, loose)?;
        cap.extend(closing.iter().map(Segment::reversed));
        sheet.segments.extend(closing);
        Ok(())
    }

    fn side(&self, point: Point) -> Ordering {
        let height = self.plane.height(point);
        if height.abs() <= self.tolerance { Ordering::Equal } else { height.total_cmp(&0.0) }
    }

    /// Adds the parts of a segment between its crossings, each with its side of the plane.
    fn divide(&self, segment: &Segment, parts: &mut Vec<(Segment, Ordering)>) {
        let (mut start, mut last) = ((0.0, segment.ends[0]), (0.0, self.side(segment.ends[0])));
        let inner = self.turning_shares(segment).into_iter().map(|share| (share, segment.at(share)[0]));
        for (share, point) in inner.chain([(1.0, segment.ends[1])]) {
            let side = self.side(point);
            if side.is_ne() && side == last.1.reverse() {
                let crossing = self.crossing(segment, last.0, share);
                let point = segment.at(crossing)[0];
                parts.push((segment.part([start.0, crossing], [start.1, point]), last.1));
                start = (crossing, point);
            }
            if side.is_ne() {
                last = (share, side);
            }
        }
        parts.push((segment.part([start.0, 1.0], [start.1, segment.ends[1]]), last.1));
    }

    /// Rising shares of the way, between which the segment crosses the plane at most once.
    fn turning_shares(&self, segment: &Segment) -> Vec<f64> {
        let Some(bend) = &segment.bend else { return Vec::new() };
        let Curve::Conic { frame, radii } = &*bend.curve else {
            let steps = 4 * bend.curve.steps(bend.from, bend.to);
            return (1..steps).map(|step| step as f64 / steps as f64).collect();
        };

        let [x, y] = [0, 1].map(|axis| dot(frame.axes[axis], self.plane.normal) * radii[axis]);
        let sweep = bend.to - bend.from;
        let share = |angle: f64| ((angle - bend.from) * sweep.signum()).rem_euclid(TAU) / sweep.abs();
        let mut shares = vec![share(y.atan2(x)), share(y.atan2(x) + PI)];
        shares.retain(|share| *share < 1.0);
        shares.sort_by(f64::total_cmp);
        shares
    }

    /// The share at which a segment crosses the plane, between two on opposite sides.
    fn crossing(&self, segment: &Segment, mut low: f64, mut high: f64) -> f64 {
        let height = |share: f64| self.plane.height(segment.at(share)[0]);
        let first = height(low);
        if segment.bend.is_none() {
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
    fn close(&self, support: &Support, mut ends: Vec<LooseEnd>) -> Result<Vec<Segment>, ThroughRuledFace> {
        let line = |from: &LooseEnd, to: &LooseEnd| Segment::line(from.point, to.point);
        match support {
            Support::Ruled => Err(ThroughRuledFace),
            Support::Flat(_) => {
                let [low, high] = Extent::of(ends.iter().map(|end| end.point)).0;
                let longest =
                    (0..3).max_by(|&a, &b| (high[a] - low[a]).total_cmp(&(high[b] - low[b]))).unwrap_or(0);
                ends.iter_mut().for_each(|end| end.place = end.point[longest]);
                Ok(joined(&mut ends, line))
            }
            Support::Swept { rail, base, direction } => {
                let onto_base = Transform::projection(*direction, base.origin, base.normal);
                ends.iter_mut().for_each(|end| end.place = rail.locate(onto_base.apply(end.point)));

                if dot(*direction, self.plane.normal).abs() > 1e-6 {
                    let image =
                        rail.mapped(&Transform::projection(*direction, self.plane.origin, self.plane.normal));
                    return Ok(joined(&mut ends, |from, to| {
                        image.part([from.place, to.place], [from.point, to.point])
                    }));
                }

                // A plane along the direction meets the surface in straight lines, each of which is closed alone.
                ends.sort_by(|a, b| a.place.total_cmp(&b.place));
                let foot = |end: &LooseEnd| onto_base.apply(end.point);
                let lines = ends.chunk_by_mut(|a, b| distance(foot(a), foot(b)) <= 4.0 * self.tolerance);
                let closing = lines.flat_map(|ends| {
                    ends.iter_mut().for_each(|end| end.place = dot(end.point, *direction));
                    joined(ends, line)
                });
                Ok(closing.collect())
            }
        }
    }
}

/// Joins neighbours along the cut as often as there are more arrivals than departures before them.
fn joined(ends: &mut [LooseEnd], join: impl Fn(&LooseEnd, &LooseEnd) -> Segment) -> Vec<Segment> {
    ends.sort_by(|a, b| a.place.total_cmp(&b.place));
    let (mut segments, mut surplus) = (Vec::new(), 0);
    for pair in ends.windows(2) {
        surplus += pair[0].count;
        if surplus != 0 && pair[0].place < pair[1].place {
            let segment = if surplus > 0 { join(&pair[0], &pair[1]) } else { join(&pair[1], &pair[0]) };
            segments.extend(std::iter::repeat_n(segment, surplus.unsigned_abs() as usize));
        }
    }
    segments
}
