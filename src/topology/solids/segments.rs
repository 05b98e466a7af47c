//! What only solids ask of segments and their curves.

use crate::topology::{
    Point,
    geometry::{Curve, Segment, Transform, distance, segment::Bend},
};
use std::rc::Rc;

impl Segment {
    /// The parts between its ends and some points on it, each with its rising share of the way.
    pub(super) fn divided(&self, stops: &[(f64, Point)]) -> Vec<Self> {
        let stops = [&[(0.0, self.ends[0])], stops, &[(1.0, self.ends[1])]].concat();
        stops.windows(2).map(|pair| self.part([pair[0].0, pair[1].0], [pair[0].1, pair[1].1])).collect()
    }

    pub(super) fn mapped(&self, map: &Transform) -> Self {
        let mapped = |bend: &Bend| Bend { curve: Rc::new(bend.curve.mapped(map)), ..*bend };
        Self { ends: self.ends.map(|end| map.apply(end)), bend: self.bend.as_ref().map(mapped) }
    }

    /// Whether all of it is within `tolerance` of its start.
    pub(super) fn is_point(&self, tolerance: f64) -> bool {
        [self.ends[1], self.middle()].iter().all(|&point| distance(point, self.ends[0]) <= tolerance)
    }
}

impl Curve {
    /// How much work [`locate`](Self::locate) is, where a line's is one.
    pub(super) fn search_steps(&self) -> usize {
        if let Self::Spline(spline) = self { 256 * spline.points.len() } else { 8 }
    }
}
