//! Placements where two axes of a grid cross.

use crate::{
    Handle, Instance, Model,
    diagnostic::Budget,
    geometry::{
        Segment, Transform, Vector,
        segment::{self, crossing},
    },
    semantics::{
        attributes::{is_forward, list},
        axes,
        curves::Curves,
    },
};
use foldhash::HashMap;

/// The shares of the way along two segments from which a crossing is sought. Arcs may cross twice.
const GUESSES: [f64; 3] = [0.5, 0.2, 0.8];

/// About how many points the search computes for one pair of segments.
const POINTS_PER_PAIR: usize = 32;

pub(super) struct Grids<'a> {
    curves: Curves,
    pub budget: Budget,
    /// The grid of each axis. Every intersection refers to its axes too, so an axis's referrers are searched once.
    by_axis: HashMap<Handle, Option<Instance<'a>>>,
}

impl<'a> Grids<'a> {
    pub fn new(model: &Model) -> Self {
        Self { curves: Curves::new(model), budget: model.budget(), by_axis: HashMap::default() }
    }

    /// The grid of an IfcVirtualGridIntersection.
    pub fn grid_of(&mut self, intersection: Instance<'a>) -> Option<Instance<'a>> {
        let axis = intersection.follow_all("IntersectingAxes").next()?;
        let search =
            || ["PartOfU", "PartOfV", "PartOfW"].into_iter().find_map(|part| axis.inverse(part).next());
        *self.by_axis.entry(axis.handle()).or_insert_with(search)
    }

    /// The axes of an IfcGridPlacement, in the coordinates of its grid.
    pub fn frame(&mut self, placement: Instance<'_>) -> Option<Transform> {
        let [origin, tangent] = self.intersection(placement.follow("PlacementLocation")?)?;
        let x = match placement.follow("PlacementRefDirection") {
            Some(other) if other.is_a("IfcDirection") => axes::direction(placement, "PlacementRefDirection")?,
            Some(other) => self.intersection(other)?[0] - origin,
            None => tangent,
        };
        Some(Transform::frame(origin, None, Some(x)))
    }

    /// The point of an IfcVirtualGridIntersection, and the direction of its first axis there.
    fn intersection(&mut self, intersection: Instance<'_>) -> Option<[Vector; 2]> {
        let mut grid_axes = intersection.follow_all("IntersectingAxes");
        let first = self.axis(grid_axes.next()?)?;
        let second = self.axis(grid_axes.next()?)?;
        let size = |axis: &[Segment]| axis.iter().map(Segment::point_count).sum::<usize>();
        let pairs = size(&first).saturating_mul(size(&second));
        self.budget.spend(pairs.saturating_mul(POINTS_PER_PAIR), "crossing the grid axes").ok()?;

        let offsets = list(intersection, "OffsetDistances").and_then(axes::coordinates).unwrap_or_default();
        let [first_offset, second_offset, height] = offsets.to_array();

        // Axes often stop short of each other, so the crossing that lies least beyond their ends counts.
        let mut best: Option<(f64, &Segment, f64)> = None;
        for a in &first {
            for b in &second {
                for guess in GUESSES {
                    let Some([s, t]) = crossing([(a, first_offset), (b, second_offset)], [guess; 2]) else {
                        continue;
                    };
                    let overshoot = (s - s.clamp(0.0, 1.0)).abs() + (t - t.clamp(0.0, 1.0)).abs();
                    if best.is_none_or(|(least, ..)| overshoot < least) {
                        best = Some((overshoot, a, s));
                    }
                }
            }
        }

        let (_, segment, share) = best?;
        let point = Vector { z: height, ..segment.beside(share, first_offset) };
        Some([point, segment.at(share)[1]])
    }

    fn axis(&mut self, axis: Instance<'_>) -> Option<Vec<Segment>> {
        let segments = self.curves.segments(axis.follow("AxisCurve")?, &self.budget).ok()?;
        Some(if is_forward(axis, "SameSense") { segments } else { segment::reversed(&segments) })
    }
}

#[cfg(test)]
mod tests {
    use crate::{
        geometry::Vector,
        semantics::{placement::Placements, testing::step_model},
    };

    #[test]
    fn a_placement_on_a_grid_moves_with_the_grid() {
        let model = step_model("IFC4", 
            "#1=IFCCARTESIANPOINT((0.,2.));#2=IFCCARTESIANPOINT((1.,2.));#3=IFCPOLYLINE((#1,#2));#4=IFCGRIDAXIS($,#3,.T.);
             #5=IFCCARTESIANPOINT((5.,0.));#6=IFCCARTESIANPOINT((5.,9.));#7=IFCPOLYLINE((#5,#6));#8=IFCGRIDAXIS($,#7,.T.);
             #9=IFCCARTESIANPOINT((100.,0.,0.));#10=IFCAXIS2PLACEMENT3D(#9,$,$);#11=IFCLOCALPLACEMENT($,#10);
             #12=IFCGRID('1',$,$,$,$,#11,$,(#4),(#8),$,$);
             #13=IFCVIRTUALGRIDINTERSECTION((#4,#8),(0.5,0.,3.));#14=IFCGRIDPLACEMENT(#13,$);",
        );
        let (placement, mut placements) = (model.by_id("i14").unwrap(), Placements::default());
        assert_eq!(placements.parent(placement), model.by_id("i11"));

        let origin = placements.world(placement).transform.origin;
        assert!(origin.distance(Vector::new(105.0, 2.5, 3.0)) < 1e-6, "{origin:?}");
    }
}
