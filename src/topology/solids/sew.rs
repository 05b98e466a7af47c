//! Sews sheets into closed solids: joins near points, and finds the edges that two sheets share.

use super::{
    clip::Sheet,
    faces,
    solid::{Renumbering, Solid, SolidEdge, SolidFace},
};
use crate::topology::{
    EdgeId, OrientedEdgeId, Point,
    fault::Outcome,
    geometry::{Segment, distance, dot, point_key},
    graph::connectivity::Partition,
};
use foldhash::HashMap;
use std::ops::Range;

/// Points are sorted along this direction, to which few faces of a building are square.
const SKEW: Point = [0.735_9, 0.560_3, 0.380_1];

type Budget<'a> = &'a mut dyn FnMut(usize) -> Outcome<()>;

/// The connected solids, unless the sheets leave a gap or meet more than two at an edge.
pub(super) fn sew(sheets: &[Sheet], tolerance: f64, spend: Budget<'_>) -> Outcome<Option<Vec<Solid>>> {
    let mut seam = Seam { tolerance, ..Seam::default() };
    seam.weld(sheets, spend)?;

    let mut outlines = Vec::with_capacity(sheets.len());
    for sheet in sheets {
        let mut uses = Vec::new();
        for segment in &sheet.segments {
            seam.add(segment, &mut uses, spend)?;
        }
        outlines.push(cancelled(uses));
    }
    if !seam.is_closed(&outlines) {
        return Ok(None);
    }
    seam.join_edges(&mut outlines);

    let mut all = Vec::new();
    for (sheet, uses) in sheets.iter().zip(&outlines) {
        spend(uses.len() * uses.len() / 256)?;
        let Some(faces) = faces::trace(&seam.solid, &sheet.support, uses) else { return Ok(None) };
        all.extend(faces);
    }
    Ok(Some(seam.separate(all)))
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
struct Seam {
    tolerance: f64,
    /// The points, in their order along [`SKEW`], and the edges of all sheets.
    solid: Solid,
    point_numbers: HashMap<[u64; 3], u32>,
    /// By their ends, the lower first. Curves may share both.
    edges: HashMap<[u32; 2], Vec<EdgeId>>,
}

impl Seam {
    /// The points that may lie near something which spans these places along [`SKEW`].
    fn window(&self, low: f64, high: f64) -> Range<usize> {
        let before = |limit: f64| self.solid.points.partition_point(|&point| dot(point, SKEW) < limit);
        before(low - 2.0 * self.tolerance)..before(high + 2.0 * self.tolerance)
    }

    fn weld(&mut self, sheets: &[Sheet], spend: Budget<'_>) -> Outcome<()> {
        let mut ends: Vec<_> =
            sheets.iter().flat_map(|sheet| &sheet.segments).flat_map(|segment| segment.ends).collect();
        ends.sort_by(|a, b| dot(*a, SKEW).total_cmp(&dot(*b, SKEW)));
        ends.dedup();

        for point in ends {
            let mut near = self.window(dot(point, SKEW), dot(point, SKEW));
            spend(near.len() / 64)?;
            let known = near.find(|&index| distance(self.solid.points[index], point) <= 2.0 * self.tolerance);
            let number = known.unwrap_or_else(|| {
                self.solid.points.push(point);
                self.solid.points.len() - 1
            });
            self.point_numbers.entry(point_key(point)).or_insert(number as u32);
        }
        Ok(())
    }

    /// Adds the edges of a segment, which is divided at each point that lies on it.
    fn add(&mut self, segment: &Segment, uses: &mut Vec<OrientedEdgeId>, spend: Budget<'_>) -> Outcome<()> {
        let [first, last] = segment.ends.map(|end| self.point_numbers[&point_key(end)]);
        if first == last {
            return Ok(());
        }

        let [from, to] = segment.ends.map(|end| dot(end, SKEW));
        let (near, weight) = match &segment.bend {
            None => (self.window(from.min(to), from.max(to)), 1),
            Some(bend) => (0..self.solid.points.len(), bend.curve.search_steps()),
        };
        spend(near.len() * weight / 64)?;

        let mut stops = vec![(0.0, first), (1.0, last)];
        for number in near.map(|index| index as u32).filter(|number| ![first, last].contains(number)) {
            let point = self.solid.points[number as usize];
            let share = segment.locate(point);
            if 0.0 < share && share < 1.0 && distance(segment.at(share)[0], point) <= 2.0 * self.tolerance {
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
            distance(other.middle(), segment.middle()) <= 4.0 * self.tolerance
        };
        if let Some(id) = known.iter().find(is_same) {
            return id.forward().reversed_if(self.solid.edges[id.index()].ends != ends);
        }

        let id = EdgeId(self.solid.edges.len() as u32);
        self.solid.edges.push(SolidEdge { ends, bend: segment.bend });
        known.push(id);
        id.forward()
    }

    fn is_closed(&self, outlines: &[Vec<OrientedEdgeId>]) -> bool {
        let mut counts = vec![[0; 2]; self.solid.edges.len()];
        outlines
            .iter()
            .flatten()
            .for_each(|used| counts[used.edge().index()][usize::from(used.is_forward())] += 1);
        counts.iter().all(|count| matches!(count, [0, 0] | [1, 1]))
    }

    /// Makes one edge of two that continue each other at a point that nothing else uses.
    fn join_edges(&mut self, outlines: &mut [Vec<OrientedEdgeId>]) {
        let mut leaving = vec![Vec::new(); self.solid.points.len()];
        outlines.iter().flatten().for_each(|&used| leaving[self.solid.ends(used)[0] as usize].push(used));

        let mut is_gone = vec![false; self.solid.edges.len()];
        for point in 0..leaving.len() {
            let [back, second] = leaving[point][..] else { continue };
            let first = back.reversed();
            let ends = [self.solid.ends(first)[0], self.solid.ends(second)[1]];
            let whole = self.continued(&self.solid.segment(first), &self.solid.segment(second));
            let Some(whole) = whole.filter(|_| ends[0] != ends[1]) else { continue };

            self.solid.edges[first.edge().index()] = match first.is_forward() {
                true => SolidEdge { ends, bend: whole.bend },
                false => SolidEdge { ends: [ends[1], ends[0]], bend: whole.reversed().bend },
            };
            is_gone[second.edge().index()] = true;
            leaving[ends[1] as usize]
                .iter_mut()
                .filter(|used| **used == second.reversed())
                .for_each(|used| *used = back);
        }
        outlines.iter_mut().for_each(|uses| uses.retain(|used| !is_gone[used.edge().index()]));
    }

    /// Both as one segment, if they are on one line or curve.
    fn continued(&self, first: &Segment, second: &Segment) -> Option<Segment> {
        let ends = [first.ends[0], second.ends[1]];
        let whole = match (&first.bend, &second.bend) {
            (None, None) => Segment::line(ends[0], ends[1]),
            (Some(_), Some(_)) => first.part([0.0, first.locate(ends[1])], ends),
            _ => return None,
        };
        let lies_on_it = |point: Point| {
            let share = whole.locate(point);
            (0.0..1.0 + 1e-6).contains(&share) && distance(whole.at(share)[0], point) <= 2.0 * self.tolerance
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
