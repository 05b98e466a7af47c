//! Sews patches into closed solids: joins near points, and finds the edges that two patches share.

use super::{
    clip::Patch,
    faces,
    solid::{FaceSurface, Renumbering, Solid, SolidEdge, SolidFace},
};
use crate::{
    geometry::{Segment, Vector},
    semantics::fault::Outcome,
    topology::{EdgeId, OrientedEdgeId, graph::connectivity::Partition},
};
use foldhash::HashMap;
use std::ops::Range;

/// Points are sorted along this direction, to which few faces of a building are square.
const SKEW: Vector = Vector::new(0.735_9, 0.560_3, 0.380_1);

/// Counts work against the budget.
type Spend<'a> = &'a mut dyn FnMut(usize) -> Outcome<()>;

/// The connected solids, unless the patches leave a gap or meet more than two at an edge.
pub(super) fn sew(patches: &[Patch], tolerance: f64, spend: Spend<'_>) -> Outcome<Option<Vec<Solid>>> {
    let mut sewing = Sewing { tolerance, ..Sewing::default() };
    sewing.weld(patches, spend)?;

    let mut outlines = Vec::with_capacity(patches.len());
    for patch in patches {
        let mut uses = Vec::new();
        for segment in &patch.segments {
            sewing.add(segment, &mut uses, spend)?;
        }
        outlines.push(cancelled(uses));
    }
    if !sewing.is_closed(&outlines) {
        return Ok(None);
    }
    sewing.join_edges(&mut outlines);

    let mut all = Vec::new();
    for (patch, uses) in patches.iter().zip(&outlines) {
        // Each point of a curved face is located on its rail, and each hole is sought in each outline.
        let rail_cost = match &patch.surface {
            FaceSurface::Extruded { rail, .. } => rail.search_cost(),
            _ => 1,
        };
        let chords: usize = uses.iter().map(|&used| sewing.solid.segment(used).chord_count()).sum();
        spend(chords.saturating_mul(rail_cost + uses.len() / 32) / 8)?;
        let Some(faces) = faces::trace(&sewing.solid, &patch.surface, uses) else { return Ok(None) };
        all.extend(faces);
    }
    Ok(Some(sewing.separate(all)))
}

/// The uses that no opposite one cancels.
fn cancelled(mut uses: Vec<OrientedEdgeId>) -> Vec<OrientedEdgeId> {
    uses.sort_unstable();
    let mut rest: Vec<OrientedEdgeId> = Vec::with_capacity(uses.len());
    for used in uses {
        if rest.pop_if(|last| *last == used.reversed()).is_none() {
            rest.push(used);
        }
    }
    rest
}

#[derive(Default)]
struct Sewing {
    tolerance: f64,
    /// The points, in their order along [`SKEW`], and the edges of all patches.
    solid: Solid,
    point_numbers: HashMap<[u64; 3], u32>,
    /// By their ends, the lower first. Curves may share both.
    edges: HashMap<[u32; 2], Vec<EdgeId>>,
}

impl Sewing {
    /// The points that may lie near something which spans these distances along [`SKEW`].
    fn window(&self, low: f64, high: f64) -> Range<usize> {
        let before = |limit: f64| self.solid.points.partition_point(|&point| point.dot(SKEW) < limit);
        before(low - 2.0 * self.tolerance)..before(high + 2.0 * self.tolerance)
    }

    fn weld(&mut self, patches: &[Patch], spend: Spend<'_>) -> Outcome<()> {
        let mut ends: Vec<_> =
            patches.iter().flat_map(|patch| &patch.segments).flat_map(|segment| segment.ends).collect();
        ends.sort_by(|a, b| a.dot(SKEW).total_cmp(&b.dot(SKEW)));
        ends.dedup();

        for point in ends {
            let mut near = self.window(point.dot(SKEW), point.dot(SKEW));
            spend(near.len() / 64)?;
            let known = near.find(|&index| self.solid.points[index].distance(point) <= 2.0 * self.tolerance);
            let number = known.unwrap_or_else(|| {
                self.solid.points.push(point);
                self.solid.points.len() - 1
            });
            self.point_numbers.entry(point.key()).or_insert(number as u32);
        }
        Ok(())
    }

    /// Adds the edges of a segment, which is divided at each point that lies on it.
    fn add(&mut self, segment: &Segment, uses: &mut Vec<OrientedEdgeId>, spend: Spend<'_>) -> Outcome<()> {
        let [first, last] = segment.ends.map(|end| self.point_numbers[&end.key()]);
        if first == last {
            return Ok(());
        }

        let [from, to] = segment.ends.map(|end| end.dot(SKEW));
        // A curve may leave the window between its ends.
        let near = match segment.curve {
            None => self.window(from.min(to), from.max(to)),
            Some(_) => 0..self.solid.points.len(),
        };
        let searches = near.len().saturating_mul(segment.search_cost());
        spend(if segment.curve.is_some() { searches / 2 } else { searches / 32 })?;

        let mut stops = vec![(0.0, first), (1.0, last)];
        for number in near.map(|index| index as u32).filter(|number| ![first, last].contains(number)) {
            let point = self.solid.points[number as usize];
            let share = segment.locate(point);
            if 0.0 < share && share < 1.0 && segment.point_at(share).distance(point) <= 2.0 * self.tolerance {
                stops.push((share, number));
            }
        }
        stops.sort_by(|a, b| a.0.total_cmp(&b.0));

        for pair in stops.windows(2) {
            let ends = [pair[0].1, pair[1].1];
            let part = segment.part([pair[0].0, pair[1].0], ends.map(|end| self.solid.points[end as usize]));
            uses.push(self.edge(ends, part));
        }
        Ok(())
    }

    fn edge(&mut self, ends: [u32; 2], segment: Segment) -> OrientedEdgeId {
        let known = self.edges.entry([ends[0].min(ends[1]), ends[0].max(ends[1])]).or_default();
        let is_same = |id: &&EdgeId| {
            let other = self.solid.segment(id.forward());
            other.middle().distance(segment.middle()) <= 4.0 * self.tolerance
        };
        if let Some(id) = known.iter().find(is_same) {
            return id.forward().reversed_if(self.solid.edges[id.index()].ends != ends);
        }

        let id = EdgeId(self.solid.edges.len() as u32);
        self.solid.edges.push(SolidEdge { ends, curve: segment.curve });
        known.push(id);
        id.forward()
    }

    fn is_closed(&self, outlines: &[Vec<OrientedEdgeId>]) -> bool {
        let mut counts = vec![[0; 2]; self.solid.edges.len()];
        for used in outlines.iter().flatten() {
            counts[used.edge().index()][usize::from(used.is_forward())] += 1;
        }
        counts.iter().all(|count| matches!(count, [0, 0] | [1, 1]))
    }

    /// Makes one edge of two that continue each other at a point that nothing else uses.
    fn join_edges(&mut self, outlines: &mut [Vec<OrientedEdgeId>]) {
        let mut leaving = vec![Vec::new(); self.solid.points.len()];
        for &used in outlines.iter().flatten() {
            leaving[self.solid.ends(used)[0] as usize].push(used);
        }

        let mut is_gone = vec![false; self.solid.edges.len()];
        for point in 0..leaving.len() {
            let [back, second] = leaving[point][..] else { continue };
            let first = back.reversed();
            let ends = [self.solid.ends(first)[0], self.solid.ends(second)[1]];
            let whole = self.continued(&self.solid.segment(first), &self.solid.segment(second));
            let Some(whole) = whole.filter(|_| ends[0] != ends[1]) else { continue };

            self.solid.edges[first.edge().index()] = match first.is_forward() {
                true => SolidEdge { ends, curve: whole.curve },
                false => SolidEdge { ends: [ends[1], ends[0]], curve: whole.reversed().curve },
            };
            is_gone[second.edge().index()] = true;
            for used in &mut leaving[ends[1] as usize] {
                if *used == second.reversed() {
                    *used = back;
                }
            }
        }
        outlines.iter_mut().for_each(|uses| uses.retain(|used| !is_gone[used.edge().index()]));
    }

    /// Both as one segment, if they are on one line or curve.
    fn continued(&self, first: &Segment, second: &Segment) -> Option<Segment> {
        let ends = [first.ends[0], second.ends[1]];
        let whole = match (&first.curve, &second.curve) {
            (None, None) => Segment::line(ends[0], ends[1]),
            (Some(_), Some(_)) => first.part([0.0, first.locate(ends[1])], ends),
            _ => return None,
        };
        let lies_on_it = |point: Vector| {
            let share = whole.locate(point);
            (0.0..1.0 + 1e-6).contains(&share)
                && whole.point_at(share).distance(point) <= 2.0 * self.tolerance
        };
        [first.ends[1], second.middle(), ends[1]].into_iter().all(lies_on_it).then_some(whole)
    }

    /// One solid for each set of faces that edges connect.
    fn separate(&self, faces: Vec<SolidFace>) -> Vec<Solid> {
        let mut pieces = Partition::new(self.solid.edges.len());
        for face in &faces {
            for used in face.rings.iter().flatten() {
                pieces.join(face.rings[0][0].edge().0, used.edge().0);
            }
        }

        let mut solids = std::collections::BTreeMap::<u32, Renumbering>::new();
        for mut face in faces {
            let piece = solids.entry(pieces.find(face.rings[0][0].edge().0)).or_default();
            for used in face.rings.iter_mut().flatten() {
                let edge = &self.solid.edges[used.edge().index()];
                *used = piece.adopt(*used, edge, edge.ends.map(|end| self.solid.points[end as usize]));
            }
            piece.solid.faces.push(face);
        }
        solids.into_values().map(|piece| piece.solid).collect()
    }
}
