//! Arbitrary closed profiles as polygons, for those who sweep them in a way of their own.

use super::{Outlines, Segment, Transform, signed_area};
use crate::{Instance, Model, topology::Point};

pub(crate) struct Sections(Outlines);

impl Sections {
    pub fn new(model: &Model) -> Self {
        Self(Outlines::new(model))
    }

    /// The outer ring, anticlockwise, and then the holes, clockwise. Each starts where its curve does.
    pub fn rings(&mut self, profile: Instance<'_>) -> Option<Vec<Vec<Point>>> {
        let (profile, map) = match profile.type_name() {
            "IfcDerivedProfileDef" => {
                (profile.follow("ParentProfile")?, Transform::from_operator(profile.follow("Operator")?)?)
            }
            _ => (profile, Transform::IDENTITY),
        };

        let mut rings = Vec::new();
        for curve in [profile.follow("OuterCurve")?].into_iter().chain(profile.follow_all("InnerCurves")) {
            let segments = self.0.curve(curve, 0).ok()?;
            let mut ring: Vec<_> =
                segments.iter().flat_map(Segment::points).map(|point| map.apply(point)).collect();
            if ring.len() < 3 {
                return None;
            }

            let flat: Vec<_> = ring.iter().map(|[x, y, _]| [*x, *y]).collect();
            if (signed_area(&flat) > 0.0) != rings.is_empty() {
                ring[1..].reverse();
            }
            rings.push(ring);
        }
        Some(rings)
    }
}
