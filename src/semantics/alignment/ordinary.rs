//! The curves that every release has, traced with their own parameter.

use super::{Alignments, WORK, undefined, unsupported};
use crate::{
    Code, Instance,
    diagnostic::Budget,
    geometry::{Segment, Span, smooth_curve::SmoothCurve, trace::Trace},
    semantics::{
        attributes::{is_forward, number},
        fault::{Outcome, required, spend},
    },
};

impl Alignments {
    pub(super) fn ordinary(&mut self, curve: Instance<'_>, budget: &Budget) -> Outcome<Trace> {
        let segments = self.curves.segments(curve, budget).map_err(|fault| match fault.code {
            Code::LeftOut => unsupported(curve.model().at(fault.instance)),
            _ => fault,
        })?;
        let lengths = self.parametric_lengths(curve, &segments, budget);

        let mut trace = Trace::EMPTY;
        for (index, segment) in segments.iter().enumerate() {
            let length = lengths.as_ref().map(|lengths| lengths[index]);
            trace.append(&self.trace_segment(segment, curve, budget)?.with_parametric_length(length));
        }
        if trace.is_finite() { Ok(trace) } else { Err(undefined(curve)) }
    }

    pub(super) fn composite_curve_segment(
        &mut self,
        segment: Instance<'_>,
        depth: usize,
        budget: &Budget,
    ) -> Outcome<Trace> {
        let parent = self.trace(required(segment, "ParentCurve")?, depth + 1, budget)?;
        spend(budget, parent.station_count(), WORK, segment)?;

        let mut trace = Trace::clone(&parent);
        if let Some(length) = number(segment, "ParamLength") {
            trace = trace.with_parametric_length(Some(length));
        }
        Ok(if is_forward(segment, "SameSense") { trace } else { trace.reversed() })
    }

    /// Its parameter is the share of the way.
    fn trace_segment(&self, segment: &Segment, owner: Instance<'_>, budget: &Budget) -> Outcome<Trace> {
        let Some(curve) = &segment.curve else { return Ok(Trace::line(segment.ends[0], segment.ends[1])) };
        let span = Span { curve: &curve.basis, breaks: curve.basis.breaks(), from: curve.from, to: curve.to };

        let mut trace = Trace::EMPTY;
        for shares in span.smooth_shares().windows(2) {
            // Rounding leaves slivers beside a break.
            if shares[1] - shares[0] > 1e-12 {
                let piece = SmoothCurve { at: &|share| segment.at(share), from: shares[0], to: shares[1] };
                trace.append(&self.trace_smooth(&piece, owner, budget)?);
            }
        }
        Ok(trace)
    }

    /// How far the curve's parameter runs on each of its segments. That of a composite curve sums its parents'.
    fn parametric_lengths(
        &mut self,
        curve: Instance<'_>,
        segments: &[Segment],
        budget: &Budget,
    ) -> Option<Vec<f64>> {
        if !curve.is_a("IfcCompositeCurve") {
            return segments.iter().map(|segment| self.curves.parametric_length(curve, segment)).collect();
        }

        let mut lengths = Vec::new();
        for member in curve.follow_all("Segments") {
            let parent = member.follow("ParentCurve")?;
            let own = self.curves.segments(parent, budget).ok()?;
            for segment in &own {
                let natural = self.curves.parametric_length(parent, segment)?;
                lengths.push(number(member, "ParamLength").map_or(natural, |whole| whole / own.len() as f64));
            }
        }
        (lengths.len() == segments.len()).then_some(lengths)
    }
}
