//! A curve that things are measured along: a plan, and perhaps a profile that gives it heights.

use super::{
    Transform, Vector,
    trace::{Side, Station, Tolerance, Trace, look_up},
};
use std::{cell::OnceCell, rc::Rc};

/// Distances are those of the plan. Without a profile, the plan may be any curve in space.
pub(crate) struct Centreline {
    plan: Rc<Trace>,
    /// Its distance is its x, and its y is the height.
    profile: Option<Trace>,
    /// The distances between which it has both.
    start: f64,
    end: f64,
    /// Whether it runs straight on for ever.
    is_unbounded: bool,
    /// Where the segments of the plan, and those of the profile, do not meet.
    gaps: [Vec<Gap>; 2],
    pub tolerance: Tolerance,
    vertices: OnceCell<Vec<Vertex>>,
}

/// The distances at which one segment ends and the next starts.
#[derive(Clone, Copy)]
struct Gap {
    start: f64,
    end: f64,
}

/// Why a centreline has no point at some distance.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Absent {
    BeyondEnds,
    InGap,
}

/// A vertex of the polyline that traces a centreline, with each measure of how far along it is.
#[derive(Clone, Copy, Default)]
pub(crate) struct Vertex {
    pub point: Vector,
    distance: f64,
    in_plan: f64,
    along_slope: f64,
    along_chords: f64,
    index: f64,
}

impl Centreline {
    /// `None` unless the curve is finite and has some length.
    pub fn new(plan: Rc<Trace>, tolerance: Tolerance) -> Option<Self> {
        let end = plan.length();
        if !plan.is_finite() || end <= 0.0 {
            return None;
        }

        let mut gaps = Vec::new();
        for pair in plan.stations.windows(2) {
            let step = pair[1].distance - pair[0].distance;
            if pair[0].point.distance(pair[1].point) > step + tolerance.slack(end) {
                gaps.push(Gap { start: pair[0].distance, end: pair[1].distance });
            }
        }
        let (gaps, vertices) = ([gaps, Vec::new()], OnceCell::new());
        Some(Self { plan, profile: None, start: 0.0, end, is_unbounded: false, gaps, tolerance, vertices })
    }

    pub fn unbounded(self) -> Self {
        Self { is_unbounded: true, ..self }
    }

    /// Gives it the heights of segments in the plane of distance and height, whose x is `origin` at its start.
    /// Where they overlap, the one that starts later counts. It is `None` unless each runs forwards, and some lie
    /// over the plan.
    pub fn with_profile(mut self, segments: &[Rc<Trace>], origin: f64) -> Option<Self> {
        let mut segments: Vec<_> = segments.iter().filter(|segment| segment.length() > 0.0).collect();
        segments.sort_by(|a, b| a.stations[0].point.x.total_cmp(&b.stations[0].point.x));

        let mut profile = Trace::EMPTY;
        for segment in segments {
            let first = as_height(segment.stations[0], origin)?;
            if let Some(last) = cut_off(&mut profile, first.distance, self.tolerance)
                && last.point.distance(first.point) > self.slack()
            {
                self.gaps[1].push(Gap { start: last.distance, end: first.distance });
            }
            for station in &segment.stations {
                profile.stations.push(as_height(*station, origin)?);
            }
        }

        self.start = self.start.max(profile.stations.first()?.distance);
        self.end = self.end.min(profile.length());
        let is_sound = profile.is_finite() && self.end - self.start > self.tolerance.precision();
        is_sound.then_some(Self { profile: Some(profile), ..self })
    }

    pub fn plan(&self) -> &Rc<Trace> {
        &self.plan
    }

    /// The distances of its start and its end.
    pub fn ends(&self) -> [f64; 2] {
        [self.start, self.end]
    }

    /// By how much a distance may miss an end, and segments each other.
    pub fn slack(&self) -> f64 {
        self.tolerance.slack(self.plan.length())
    }

    /// Checks that it exists all the way between two rising distances.
    pub fn covers(&self, start: f64, end: f64) -> Result<(), Absent> {
        let is_within = self.start - self.slack() <= start && end <= self.end + self.slack();
        if !(is_within || self.is_unbounded && (end - start).is_finite()) {
            return Err(Absent::BeyondEnds);
        }

        let precision = self.tolerance.precision();
        for gaps in &self.gaps {
            let next = gaps.partition_point(|gap| gap.end <= start + precision);
            if gaps.get(next).is_some_and(|gap| gap.start < end - precision) {
                return Err(Absent::InGap);
            }
        }
        Ok(())
    }

    /// The point and its derivative. At an end, only the side that it has counts.
    pub fn at(&self, distance: f64, side: Side) -> [Vector; 2] {
        let precision = self.tolerance.precision();
        let side = if distance <= self.start + precision { Side::After } else { side };

        let Station { mut point, mut tangent, .. } = self.plan.at(distance, side, self.tolerance);
        if let Some(profile) = &self.profile {
            let mut height = profile.at(distance, side, self.tolerance);
            // The segment after a gap has none before it.
            let next = self.gaps[1].partition_point(|gap| gap.end < distance - precision);
            let follows_gap = |gap: &Gap| gap.end <= distance + precision && gap.start < distance - precision;
            if self.gaps[1].get(next).is_some_and(follows_gap) {
                height = profile.at(distance, Side::After, self.tolerance);
            }
            point.z = height.point.y;
            tangent.z = height.tangent.y;
        }
        [point, tangent]
    }

    /// The axes at a distance: x along the curve, y level and to the left, and z square to both.
    pub fn frame(&self, distance: f64, side: Side) -> Option<Transform> {
        let [origin, tangent] = self.at(distance, side);
        let x = tangent.normalized().filter(|_| origin.is_finite())?;
        // A curve that rises straight up has no left, and takes that of a curve that ran along x before.
        let y = x.turned_left().normalized().unwrap_or(Vector::Y);
        Some(Transform { axes: [x, y, x.cross(y)], origin })
    }

    /// The distances of its stations that lie clear of both of these.
    pub fn bends_between(&self, start: f64, end: f64) -> Vec<f64> {
        let mut bends = Vec::new();
        if !self.is_unbounded {
            for trace in std::iter::once(&*self.plan).chain(&self.profile) {
                let stations = trace.stations_between(start, end, self.tolerance);
                bends.extend(stations.iter().map(|station| station.distance));
            }
        }
        bends.sort_by(f64::total_cmp);
        bends.dedup_by(|later, earlier| *later - *earlier <= self.tolerance.precision());
        bends
    }

    /// The polyline that traces it. Where segments miss each other, it has the ends of both.
    pub fn vertices(&self) -> &[Vertex] {
        self.vertices.get_or_init(|| {
            let (distance, [point, _]) = (self.start, self.at(self.start, Side::After));
            let first =
                Vertex { point, distance, in_plan: distance, along_slope: distance, ..Vertex::default() };

            let mut vertices = vec![first];
            for distance in self.bends_between(self.start, self.end) {
                let [before, after] = [Side::Before, Side::After].map(|side| self.at(distance, side)[0]);
                if before.distance(after) > self.tolerance.chord {
                    self.push_vertex(&mut vertices, distance, before);
                }
                self.push_vertex(&mut vertices, distance, after);
            }
            self.push_vertex(&mut vertices, self.end, self.at(self.end, Side::Before)[0]);
            vertices
        })
    }

    fn push_vertex(&self, vertices: &mut Vec<Vertex>, distance: f64, point: Vector) {
        let last = vertices[vertices.len() - 1];
        let (step, rise) = (distance - last.distance, point.z - last.point.z);
        let (run, slope) = match self.profile {
            Some(_) => (step, step.hypot(rise)),
            None => ((step * step - rise * rise).max(0.0).sqrt(), step),
        };
        vertices.push(Vertex {
            point,
            distance,
            in_plan: last.in_plan + run,
            along_slope: last.along_slope + slope,
            along_chords: last.along_chords + last.point.distance(point),
            index: last.index + 1.0,
        });
    }

    /// The distance of the point that a length in plan reaches.
    pub fn distance_in_plan(&self, length: f64) -> f64 {
        if self.profile.is_some() {
            return length;
        }
        look_up(self.vertices(), length, |vertex| [vertex.in_plan, vertex.distance])
    }

    /// The distance of the point that a length along the slope reaches.
    pub fn distance_along_slope(&self, length: f64) -> f64 {
        look_up(self.vertices(), length, |vertex| [vertex.along_slope, vertex.distance])
    }

    /// The parameter of the [polyline](Self::vertices) at a distance, which counts its sides.
    pub fn polyline_parameter(&self, distance: f64) -> f64 {
        look_up(self.vertices(), distance.clamp(self.start, self.end), |vertex| {
            [vertex.distance, vertex.index]
        })
    }

    /// The length of the [polyline](Self::vertices) up to a distance.
    pub fn polyline_length(&self, distance: f64) -> f64 {
        let distance = distance.clamp(self.start, self.end);
        look_up(self.vertices(), distance, |vertex| [vertex.distance, vertex.along_chords])
    }
}

/// A station of a profile's segment, measured by its x.
fn as_height(station: Station, origin: f64) -> Option<Station> {
    let Station { point, tangent, .. } = station;
    let point = Vector::xy(point.x - origin, point.y);
    (tangent.x > 0.0).then(|| Station { distance: point.x, point, tangent: tangent / tangent.x, ..station })
}

/// Ends a profile at a distance, if it runs beyond that, and gives its last station.
fn cut_off(profile: &mut Trace, distance: f64, tolerance: Tolerance) -> Option<Station> {
    if profile.stations.last()?.distance > distance {
        let last = profile.at(distance, Side::Before, tolerance);
        let kept = profile.stations.partition_point(|station| station.distance < distance);
        profile.stations.truncate(kept);
        profile.stations.push(last);
    }
    profile.stations.last().copied()
}

#[cfg(test)]
mod tests {
    use super::{super::trace::tests::*, *};

    /// A straight of 100 along y, under straight gradients between pairs of distance and height.
    fn graded(gradients: &[[[f64; 2]; 2]]) -> Option<Centreline> {
        let line = |&[[x0, y0], [x1, y1]]: &[[f64; 2]; 2]| Rc::new(polyline(&[[x0, y0, 0.0], [x1, y1, 0.0]]));
        let plan = Centreline::new(line(&[[0.0, 0.0], [0.0, 100.0]]), MILLIMETRE)?;
        plan.with_profile(&gradients.iter().map(line).collect::<Vec<_>>(), 0.0)
    }

    #[test]
    fn it_exists_where_it_has_both_a_plan_and_heights() {
        let centreline = graded(&[[[20.0, 5.0], [40.0, 6.0]], [[60.0, 9.0], [140.0, 9.0]]]).unwrap();
        assert_eq!(centreline.ends(), [20.0, 100.0]);

        assert_eq!(centreline.covers(19.95, 40.0), Ok(()));
        assert_eq!(centreline.covers(60.0, 60.0), Ok(()));
        assert_near(centreline.at(60.0 - 1e-9, Side::Before)[1], [0.0, 1.0, 0.0]);
        assert_eq!(centreline.covers(19.0, 30.0), Err(Absent::BeyondEnds));
        assert_eq!(centreline.covers(f64::NAN, f64::NAN), Err(Absent::BeyondEnds));
        assert_eq!(centreline.covers(50.0, 50.0), Err(Absent::InGap));
        assert_eq!(centreline.covers(30.0, 70.0), Err(Absent::InGap));
    }

    #[test]
    fn the_later_of_two_gradients_counts() {
        let centreline = graded(&[[[0.0, 0.0], [80.0, 8.0]], [[50.0, 5.0], [100.0, 5.0]]]).unwrap();
        let points: Vec<_> = centreline.vertices().iter().map(|vertex| vertex.point.to_array()).collect();
        assert_eq!(points, [[0.0, 0.0, 0.0], [0.0, 50.0, 5.0], [0.0, 100.0, 5.0]]);
    }

    #[test]
    fn a_profile_that_runs_backwards_is_none() {
        assert!(graded(&[[[80.0, 0.0], [0.0, 8.0]]]).is_none());
    }

    #[test]
    fn the_measures_differ_on_a_slope() {
        let centreline = graded(&[[[0.0, 0.0], [100.0, 75.0]]]).unwrap();
        assert_eq!(centreline.distance_along_slope(62.5), 50.0);
        assert_eq!((centreline.polyline_length(50.0), centreline.polyline_parameter(50.0)), (62.5, 0.5));

        let frame = centreline.frame(50.0, Side::Before).unwrap();
        assert_near(frame.apply(Vector::new(0.0, 1.0, 5.0)), [-1.0, 47.0, 41.5]);

        let ramp = Centreline::new(Rc::new(polyline(&[[0.0; 3], [4.0, 0.0, 3.0]])), MILLIMETRE).unwrap();
        assert_eq!(ramp.distance_in_plan(2.0), 2.5);
    }
}
