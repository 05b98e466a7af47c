//! Points and directions from a model.

use super::unit;
use crate::{Instance, List, Value, topology::Point};

/// Reads one to three numbers.
#[inline]
pub(crate) fn coordinates(list: List<'_>) -> Option<Point> {
    let mut point = (1..=3).contains(&list.len()).then_some([0.0; 3])?;
    for (coordinate, value) in point.iter_mut().zip(list) {
        *coordinate = value.as_f64()?;
    }
    Some(point)
}

/// The point of an IfcCartesianPoint, and whether it has only two coordinates.
#[inline]
pub(crate) fn cartesian(point: Instance<'_>) -> Option<(Point, bool)> {
    let list = point.get("Coordinates")?.as_list()?;
    Some((coordinates(list)?, list.len() == 2))
}

pub(crate) fn points(list: Value<'_>) -> Option<Vec<Point>> {
    list.as_list()?.iter().map(|point| Some(cartesian(point.as_instance()?)?.0)).collect()
}

pub(crate) fn reals(list: Value<'_>) -> Option<Vec<f64>> {
    list.as_list()?.iter().map(Value::as_f64).collect()
}

pub(crate) fn direction(owner: Instance<'_>, attribute: &str) -> Option<Point> {
    unit(coordinates(owner.follow(attribute)?.get("DirectionRatios")?.as_list()?)?)
}
