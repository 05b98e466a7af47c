//! Routines that write a curve or an outline in another way.

use super::{super::twin, Migrator, optional_list};
use crate::{
    Handle, Instance, OwnedValue, Value,
    topology::{
        Point,
        geometry::{Transform, add, coordinates, cross, distance, dot, scale, sub, unit},
    },
};
use std::iter::{once, repeat_n};

/// A chain of Bézier curves is a B-spline with a full knot at each joint.
pub fn bezier_knots<'a>(migrator: &mut Migrator<'a>, curve: Instance<'a>) -> Option<()> {
    let degree = curve.get("Degree")?.as_i64().filter(|degree| *degree > 0)?;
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
    let size = |name| rail.get(name)?.as_f64();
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

    let frame = rail.follow("Position").map_or(Some(Transform::IDENTITY), Transform::from_axes)?;
    let right = levels.iter().map(|(width, height)| [width / 2.0, *height, 0.0]);
    let left = levels.iter().rev().map(|(width, height)| [-width / 2.0, *height, 0.0]);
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
    let list = curve.follow("Points")?;
    let rows = list.get("CoordList")?.as_list()?;
    let dimension = rows.get(0)?.as_list()?.len();
    let corners: Vec<Point> = rows.iter().map(|row| coordinates(row.as_list()?)).collect::<Option<_>>()?;

    let segments: Vec<Segment> = match optional_list(curve, "Segments") {
        Some(segments) => segments
            .as_list()?
            .iter()
            .map(|found| Segment::read(found, corners.len()))
            .collect::<Option<_>>()?,
        None => vec![Segment { is_arc: false, places: (0..corners.len()).collect() }],
    };
    let mut points = Points { corners: &corners, dimension, made: Default::default() };

    if segments.iter().all(|segment| !segment.is_arc) {
        let mut places: Vec<_> = segments.into_iter().flat_map(|segment| segment.places).collect();
        places.dedup();
        let all = points.at(migrator, &places)?;
        migrator.put(twin(curve), "Points", all)?;
    } else {
        let (first, last) = (segments.first()?.places[0], *segments.last()?.places.last()?);

        let mut parts = Vec::new();
        for (number, segment) in (1..).zip(&segments) {
            let ends_open = number == segments.len() && corners[first] != corners[last];
            let transition = if ends_open { "DISCONTINUOUS" } else { "CONTINUOUS" };
            let parent = segment.add_curve(migrator, &mut points)?;

            let values = [
                ("Transition", transition.into()),
                ("SameSense", true.into()),
                ("ParentCurve", parent.into()),
            ];
            parts.push(migrator.add("IfcCompositeCurveSegment", values)?);
        }
        migrator.recast(curve, "IfcCompositeCurve")?;
        migrator.put(twin(curve), "Segments", parts)?;
        migrator.put(
            twin(curve),
            "SelfIntersect",
            curve.get("SelfIntersect").map_or(OwnedValue::Unknown, Value::into_owned),
        )?;
    }

    migrator.folded.insert(twin(list));
    Some(())
}

struct Segment {
    is_arc: bool,
    /// Counted from zero. There are at least two.
    places: Vec<usize>,
}

impl Segment {
    fn read(value: Value<'_>, point_count: usize) -> Option<Self> {
        let Value::Typed(typed) = value else { return None };
        let places = super::meshes::places(typed.value(), point_count).filter(|places| places.len() > 1)?;
        Some(Self { is_arc: typed.type_name() == "IfcArcIndex" && places.len() == 3, places })
    }

    fn add_curve(&self, migrator: &mut Migrator<'_>, points: &mut Points<'_>) -> Option<Handle> {
        let corner = |place: usize| points.corners[self.places[place]];
        let Some((centre, normal)) =
            self.is_arc.then(|| circle_through(corner(0), corner(1), corner(2))).flatten()
        else {
            let all = points.at(migrator, &self.places)?;
            return migrator.add("IfcPolyline", [("Points", all.into())]);
        };

        let is_flat = points.dimension == 2;
        let position = if is_flat {
            let location = migrator.add_points(&[centre], 2)?[0];
            migrator.add("IfcAxis2Placement2D", [("Location", location.into())])?
        } else {
            migrator.add_axes(&Transform::frame(centre, Some(normal), unit(sub(corner(0), centre))))?
        };
        let radius = distance(centre, corner(0));
        let circle = migrator.add("IfcCircle", [("Position", position.into()), ("Radius", radius.into())])?;

        let ends = points.at(migrator, &[self.places[0], self.places[2]])?;
        let values = [
            ("BasisCurve", circle.into()),
            ("Trim1", [ends[0]].into()),
            ("Trim2", [ends[1]].into()),
            ("SenseAgreement", (!is_flat || normal[2] > 0.0).into()),
            ("MasterRepresentation", "CARTESIAN".into()),
        ];
        migrator.add("IfcTrimmedCurve", values)
    }
}

/// The centre, and the axis about which the three points run anticlockwise. `None` if they are in line.
fn circle_through(start: Point, middle: Point, end: Point) -> Option<(Point, Point)> {
    let (u, v) = (sub(middle, start), sub(end, start));
    let normal = cross(u, v);
    if dot(normal, normal) <= 1e-20 * dot(u, u) * dot(v, v) {
        return None;
    }

    let offset = add(scale(cross(normal, u), dot(v, v)), scale(cross(v, normal), dot(u, u)));
    Some((add(start, scale(offset, 0.5 / dot(normal, normal))), unit(normal)?))
}

/// The points of a list, each made an instance when it is first needed.
struct Points<'a> {
    corners: &'a [Point],
    dimension: usize,
    made: foldhash::HashMap<usize, Handle>,
}

impl Points<'_> {
    fn at(&mut self, migrator: &mut Migrator<'_>, places: &[usize]) -> Option<Vec<Handle>> {
        let mut point = |place: usize| {
            if !self.made.contains_key(&place) {
                self.made.insert(place, migrator.add_points(&[self.corners[place]], self.dimension)?[0]);
            }
            Some(self.made[&place])
        };
        places.iter().map(|place| point(*place)).collect()
    }
}
