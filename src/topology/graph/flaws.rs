//! What is wrong with a shell, a loop or an edge. Validation reports it, and pictures show it.

use crate::{
    geometry::curve::ON_CURVE,
    topology::{Edge, EdgeId, Loop, LoopKind, Shell, ShellKind, ShellSummary},
};

impl Shell<'_> {
    /// The unpaired edges of a shell that claims to be closed.
    pub(crate) fn misused_edges(self, summary: &ShellSummary) -> &[EdgeId] {
        if self.kind() == ShellKind::Closed { &summary.unpaired_edges } else { &[] }
    }
}

impl Loop<'_> {
    /// The indices of the edges that do not start where the one before ends. In a loop, the last edge comes
    /// before the first.
    pub(crate) fn gaps(self) -> impl Iterator<Item = usize> {
        let uses = if self.is_broken() || self.kind() == LoopKind::Polygon { &[] } else { self.uses() };
        (usize::from(self.kind() == LoopKind::Path)..uses.len()).filter(move |&index| {
            let [before, here] =
                [index + uses.len() - 1, index].map(|at| self.topology.oriented_edge(uses[at % uses.len()]));
            before.end().zip(here.start()).is_some_and(|(end, start)| end != start)
        })
    }
}

impl Edge<'_> {
    /// For its start and its end: whether that is off its curve by more than the model's `precision` and a
    /// thousandth of the curve's size, or so far that its length is unknown.
    pub(crate) fn ends_off_curve(self, precision: f64) -> [bool; 2] {
        let Some((curve, ends)) = self.basis_curve().zip(self.end_points()) else { return [false; 2] };
        if !curve.is_finite() || !ends[0].is_finite() || !ends[1].is_finite() {
            return [false; 2];
        }

        if self.is_straight() {
            // A line has no ends, and so no size but the edge's.
            let [origin, step] = curve.at(0.0);
            let tolerance = precision.max(1e-3 * ends[0].distance(ends[1]));
            return ends.map(|end| (end - origin).cross(step).length() > tolerance * step.length());
        }
        let tolerance = precision.max(1e-3 * curve.size()).min(ON_CURVE * curve.size());
        ends.map(|end| !curve.passes(end, tolerance))
    }

    /// Why its extent is not finite and non-zero, if it is not.
    #[inline]
    pub(crate) fn extent_fault(self) -> Option<&'static str> {
        let Some([start, end]) = self.end_points() else {
            return (self.is_self_loop() && self.is_straight()).then_some("zero");
        };
        if !start.is_finite() || !end.is_finite() {
            return Some("no finite");
        }
        // Between distinct points, only a curve that is itself not finite can be at fault.
        let is_suspect = start == end || self.basis_curve().is_some_and(|curve| !curve.is_finite());
        if !is_suspect {
            return None;
        }
        match self.length()? {
            0.0 => Some("zero"),
            length => (!length.is_finite()).then_some("no finite"),
        }
    }
}
