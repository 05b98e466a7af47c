//! IfcIndexedPolyCurve: lines and arcs through the points of a list.

use crate::{
    Instance, List, Value,
    geometry::{Segment, Vector, segment::polyline},
    semantics::{
        attributes::{list, offset_of},
        axes::coordinates,
    },
};

/// The points are read on demand, since many curves may share one long list.
pub(crate) struct IndexedCurve<'a> {
    rows: List<'a>,
    pub segments: Vec<IndexedSegment>,
}

/// The indices count from zero.
pub(crate) enum IndexedSegment {
    Polyline(Vec<usize>),
    /// The start, a point on the way, and the end. [`Circle::through`](crate::geometry::Circle::through) tells
    /// which circle that is, and an arc without one is the line between its ends.
    Arc([usize; 3]),
}

impl<'a> IndexedCurve<'a> {
    /// A curve that states no segments is the polyline through all its points.
    pub fn read(curve: Instance<'a>) -> Option<Self> {
        let rows = curve.follow("Points")?.get("CoordList")?.as_list()?;
        let segments = match list(curve, "Segments") {
            Some(segments) => segments.iter().map(IndexedSegment::read).collect::<Option<_>>()?,
            None => vec![IndexedSegment::Polyline((0..rows.len()).collect())],
        };
        Some(Self { rows, segments })
    }

    pub fn point(&self, index: usize) -> Option<Vector> {
        coordinates(self.rows.get(index)?.as_list()?)
    }

    pub(super) fn to_segments(&self) -> Option<Vec<Segment>> {
        let mut segments = Vec::new();
        for segment in &self.segments {
            match segment {
                IndexedSegment::Polyline(indices) => {
                    let corners: Option<Vec<_>> = indices.iter().map(|&index| self.point(index)).collect();
                    segments.extend(polyline(&corners?));
                }
                &IndexedSegment::Arc([start, middle, end]) => {
                    segments.push(Segment::through(
                        self.point(start)?,
                        self.point(middle)?,
                        self.point(end)?,
                    ));
                }
            }
        }
        Some(segments)
    }
}

impl IndexedSegment {
    fn read(segment: Value<'_>) -> Option<Self> {
        let indices: Vec<_> = segment.as_list()?.iter().map(offset_of).collect::<Option<_>>()?;
        match segment {
            Value::Typed(typed) if typed.type_name().eq_ignore_ascii_case("IfcArcIndex") => {
                indices.try_into().ok().map(Self::Arc)
            }
            _ => Some(Self::Polyline(indices)),
        }
    }
}
