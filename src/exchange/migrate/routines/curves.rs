//! Routines that write a curve or an outline in another way.

use super::{super::twin, Migrator};
use crate::{
    Handle, Instance, OwnedValue, Value,
    geometry::{Circle, Transform, Vector},
    semantics::{
        attributes::{integer, list, number},
        axes,
        curves::{IndexedCurve, IndexedSegment, stated_size},
    },
};
use foldhash::HashMap;
use std::iter::{once, repeat_n};

/// A chain of Bézier curves is a B-spline with a full knot at each joint.
pub fn bezier_knots<'a>(migrator: &mut Migrator<'a>, curve: Instance<'a>) -> Option<()> {
    let degree = integer(curve, "Degree").filter(|degree| *degree > 0)?;
    let steps = curve.get("ControlPointsList")?.as_list()?.len() as i64 - 1;
    let spans = Some(steps / degree).filter(|spans| *spans > 0 && steps % degree == 0)?;

    let joints = repeat_n(degree, spans as usize - 1);
    let multiplicities: OwnedValue = once(degree + 1).chain(joints).chain([degree + 1]).collect();
    migrator.put(twin(curve), "KnotMultiplicities", multiplicities)?;
    migrator.put(twin(curve), "Knots", (0..=spans).collect::<OwnedValue>())?;
    migrator.put(twin(curve), "KnotSpec", "PIECEWISE_BEZIER_KNOTS")
}

/// A crane rail becomes the polygon of its dimensions.
pub fn rail_outline<'a>(migrator: &mut Migrator<'a>, rail: Instance<'a>) -> Option<()> {
    let size = |name| number(rail, name);
    let (top, head, web) = (size("OverallHeight")? / 2.0, size("HeadWidth")?, size("WebThickness")?);
    let depths = [size("HeadDepth2")?, size("HeadDepth3")?];

    // Each level is a width and a height, from the foot up.
    let mut levels = match size("BaseWidth2") {
        Some(base) => vec![
            (base, -top),
            (base, size("BaseDepth1")? - top),
            (size("BaseWidth4")?, size("BaseDepth2")? - top),
            (web, size("BaseDepth3")? - top),
        ],
        None => vec![(head, -top), (head, size("BaseDepth1")? - top), (web, size("BaseDepth2")? - top)],
    };
    levels.extend([
        (web, top - depths[0].max(depths[1])),
        (head, top - depths[0].min(depths[1])),
        (head, top),
    ]);

    let frame = axes::position(rail)?;
    let right = levels.iter().map(|(width, height)| Vector::xy(width / 2.0, *height));
    let left = levels.iter().rev().map(|(width, height)| Vector::xy(-width / 2.0, *height));
    let corners: Vec<_> = right.chain(left).map(|corner| frame.apply(corner)).collect();

    let mut points = migrator.add_points(&corners, 2)?;
    points.push(points[0]);
    let outline = migrator.add("IfcPolyline", [("Points", points.into())])?;
    migrator.put(twin(rail), "OuterCurve", outline)?;

    if size("Radius").is_some() {
        migrator.report.lost(rail, Some("Radius"), "the outline has a flat head");
    }
    Some(())
}

/// An indexed curve becomes a polyline, or with arcs a composite curve.
pub fn poly_curve<'a>(migrator: &mut Migrator<'a>, curve: Instance<'a>) -> Option<()> {
    migrator.spend(stated_size(curve), "writing out the indexed curves")?;
    let (indexed, point_list) = (IndexedCurve::read(curve)?, curve.follow("Points")?);
    let dimension = list(point_list, "CoordList")?.get(0)?.as_list()?.len();

    let mut all = Vec::new();
    for segment in &indexed.segments {
        let indices = indices(segment);
        if indices.len() < 2 || indices.iter().any(|index| indexed.point(*index).is_none()) {
            return None;
        }
        all.extend(indices);
    }
    let mut points = Points { curve: &indexed, dimension, made: HashMap::default() };

    if indexed.segments.iter().all(|segment| matches!(segment, IndexedSegment::Polyline(_))) {
        all.dedup();
        let all = points.at(migrator, &all)?;
        migrator.put(twin(curve), "Points", all)?;
    } else {
        let mut parents = Vec::new();
        for segment in &indexed.segments {
            match segment {
                IndexedSegment::Polyline(indices) => parents.push(points.add_polyline(migrator, indices)?),
                IndexedSegment::Arc(indices) => parents.extend(points.add_arc(migrator, *indices)?),
            }
        }
        let is_closed = indexed.point(*all.first()?) == indexed.point(*all.last()?);
        put_composite(migrator, curve, &parents, is_closed)?;
    }

    migrator.folded.insert(twin(point_list));
    Some(())
}

fn indices(segment: &IndexedSegment) -> &[usize] {
    match segment {
        IndexedSegment::Polyline(indices) => indices,
        IndexedSegment::Arc(indices) => indices,
    }
}

fn put_composite<'a>(
    migrator: &mut Migrator<'a>,
    curve: Instance<'a>,
    parents: &[Handle],
    is_closed: bool,
) -> Option<()> {
    let mut segments = Vec::new();
    for (number, parent) in (1..).zip(parents) {
        let transition = if number == parents.len() && !is_closed { "DISCONTINUOUS" } else { "CONTINUOUS" };
        let values = [
            ("Transition", transition.into()),
            ("SameSense", true.into()),
            ("ParentCurve", (*parent).into()),
        ];
        segments.push(migrator.add("IfcCompositeCurveSegment", values)?);
    }

    let self_intersect = curve.get("SelfIntersect").map_or(OwnedValue::Unknown, Value::into_owned);
    migrator.recast(curve, "IfcCompositeCurve")?;
    migrator.put(twin(curve), "Segments", segments)?;
    migrator.put(twin(curve), "SelfIntersect", self_intersect)
}

/// The points of an indexed curve, each made an instance when it is first needed.
struct Points<'a> {
    curve: &'a IndexedCurve<'a>,
    dimension: usize,
    made: HashMap<usize, Handle>,
}

impl Points<'_> {
    fn at(&mut self, migrator: &mut Migrator<'_>, indices: &[usize]) -> Option<Vec<Handle>> {
        let mut points = Vec::new();
        for &index in indices {
            if !self.made.contains_key(&index) {
                self.made.insert(index, migrator.add_points(&[self.curve.point(index)?], self.dimension)?[0]);
            }
            points.push(self.made[&index]);
        }
        Some(points)
    }

    fn add_polyline(&mut self, migrator: &mut Migrator<'_>, indices: &[usize]) -> Option<Handle> {
        let points = self.at(migrator, indices)?;
        migrator.add("IfcPolyline", [("Points", points.into())])
    }

    /// A whole circle becomes two halves, since trims that coincide could also mean no arc at all.
    fn add_arc(
        &mut self,
        migrator: &mut Migrator<'_>,
        [first, middle, last]: [usize; 3],
    ) -> Option<Vec<Handle>> {
        let (start, end) = (self.curve.point(first)?, self.curve.point(last)?);
        let Some(Circle { centre, normal }) = Circle::through(start, self.curve.point(middle)?, end) else {
            return Some(vec![self.add_polyline(migrator, &[first, last])?]);
        };

        let is_2d = self.dimension == 2;
        let position = if is_2d {
            let location = migrator.add_points(&[centre], 2)?[0];
            migrator.add("IfcAxis2Placement2D", [("Location", location.into())])?
        } else {
            migrator.add_axes(&Transform::frame(centre, Some(normal), (start - centre).normalized()))?
        };
        let radius = centre.distance(start);
        let circle = migrator.add("IfcCircle", [("Position", position.into()), ("Radius", radius.into())])?;

        let trims = if start == end { vec![first, middle, last] } else { vec![first, last] };
        let mut arcs = Vec::new();
        for ends in self.at(migrator, &trims)?.windows(2) {
            let values = [
                ("BasisCurve", circle.into()),
                ("Trim1", [ends[0]].into()),
                ("Trim2", [ends[1]].into()),
                ("SenseAgreement", (!is_2d || normal.z > 0.0).into()),
                ("MasterRepresentation", "CARTESIAN".into()),
            ];
            arcs.push(migrator.add("IfcTrimmedCurve", values)?);
        }
        Some(arcs)
    }
}
