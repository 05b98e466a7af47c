//! Arbitrary closed profiles as polygons.

use super::{Curves, WORK};
use crate::{
    Instance,
    diagnostic::Budget,
    geometry::{Facet, Segment, Transform, polygon::signed_area},
    semantics::{
        axes,
        fault::{Fault, Outcome, required, spend},
    },
};

impl Curves {
    /// The outer ring of an arbitrary closed profile, or of one derived from it, and then the holes. The outer ring
    /// runs anticlockwise and the holes clockwise. Each starts where its curve does.
    pub fn rings(&mut self, mut profile: Instance<'_>, budget: &Budget) -> Outcome<Facet> {
        let mut map = Transform::IDENTITY;
        if profile.type_name() == "IfcDerivedProfileDef" {
            map = axes::operator(required(profile, "Operator")?)
                .ok_or_else(|| Fault::broken(profile, "its Operator lacks its origin or an axis"))?;
            profile = required(profile, "ParentProfile")?;
        }
        let outer = profile.follow("OuterCurve").ok_or_else(|| Fault::unsupported(profile))?;

        let mut rings = Vec::new();
        for curve in [outer].into_iter().chain(profile.follow_all("InnerCurves")) {
            let segments = self.segments(curve, budget)?;
            spend(budget, segments.iter().map(Segment::chord_count).sum(), WORK, curve)?;
            let mut ring: Vec<_> =
                segments.iter().flat_map(Segment::points).map(|point| map.apply(point)).collect();
            if ring.len() < 3 {
                return Err(Fault::broken(curve, "the outline has no area"));
            }

            let flat: Vec<_> = ring.iter().map(|point| [point.x, point.y]).collect();
            let is_outer = rings.is_empty();
            if (signed_area(&flat) > 0.0) != is_outer {
                ring[1..].reverse();
            }
            rings.push(ring);
        }
        Ok(rings)
    }
}
