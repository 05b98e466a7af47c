//! Functions about directions, placements, curves and profiles.

use super::Call;
use crate::{
    Value,
    validate::{
        derived::{self, axes::Direction},
        operand::Operand,
        rules::{evaluate::member, wording::shown},
    },
};

fn ratios(direction: Operand<'_>) -> String {
    shown(direction.get("DirectionRatios"))
}

fn in_space(direction: Operand<'_>) -> Option<Direction> {
    Direction::of(direction).filter(|direction| direction.dim == 3)
}

pub fn not_parallel(call: &Call<'_, '_>) -> Option<String> {
    let (axis, reference) = (call.argument(0), call.argument(1));
    let is_parallel = in_space(axis)?.cross(in_space(reference)?).is_none();

    is_parallel.then(|| {
        format!(
            "Axis and RefDirection may not be parallel, but are {} and {}",
            ratios(axis),
            ratios(reference)
        )
    })
}

pub fn off_plane(call: &Call<'_, '_>) -> Option<String> {
    let direction = call.argument(0);

    (in_space(direction)?.vector.z == 0.0)
        .then(|| format!("{} may not lie in the profile's plane, but is {}", call.name(0), ratios(direction)))
}

pub fn in_plane(call: &Call<'_, '_>) -> Option<String> {
    let placement = call.argument(0);
    let z = derived::axes::z_axis(placement)?;

    (z.vector.z != 0.0).then(|| {
        let given = placement.get("Axis");
        let direction =
            if given.is_unset() { "not set, which means [0, 0, 1]".into() } else { ratios(given) };
        format!("the axis must lie in the profile's plane, but its direction is {direction}")
    })
}

pub fn local_placement(call: &Call<'_, '_>) -> Option<String> {
    let parent = call.argument(1);
    let dim = call.evaluator.dims.of(parent.get("RelativePlacement").instance()?)?;
    if dim == 3 || !parent.instance()?.is_a("IfcLocalPlacement") {
        return None;
    }

    call.argument(0).instance()?.is_a("IfcAxis2Placement3D").then(|| {
        format!("RelativePlacement is 3D, so PlacementRelTo must be too, but is the {dim}D {}", shown(parent))
    })
}

pub fn head_to_tail(call: &Call<'_, '_>) -> Option<String> {
    let vertex = |edge: Operand<'_>, name| Some(member(edge.instance()?, name).instance()?.handle());

    let mut last_end = None;
    for (before, edge) in Operand::named(call.own(), "EdgeList").items().enumerate() {
        if last_end.is_some_and(|end| vertex(edge, "EdgeStart").is_some_and(|start| start != end)) {
            return Some(format!(
                "edge {} does not start at the vertex where edge {before} ends",
                before + 1
            ));
        }
        last_end = vertex(edge, "EdgeEnd");
    }
    None
}

pub fn consecutive(call: &Call<'_, '_>) -> Option<String> {
    let mut last_end = None;

    for (before, segment) in call.argument(0).items().enumerate() {
        let indexes = segment.value().and_then(Value::as_list);
        let index = |place| indexes?.get(place)?.as_i64();

        if let Some((end, start)) = last_end.zip(index(0)).filter(|(end, start)| end != start) {
            let place = before + 1;
            return Some(format!(
                "each segment must start where the last one ends, but segment {before} ends at point {end} and \
                 segment {place} starts at point {start}"
            ));
        }
        last_end = indexes.and_then(|indexes| index(indexes.len().checked_sub(1)?));
    }
    None
}

pub fn one_surface(call: &Call<'_, '_>) -> Option<String> {
    let segments = call.argument(0);

    derived::shared_surfaces(segments)?.is_empty().then(|| {
        let first = shown(segments.item(0).get("ParentCurve"));
        format!(
            "the curves of all Segments must be defined on one surface, but those from {first} on share none"
        )
    })
}

pub fn tapered_profiles(call: &Call<'_, '_>) -> Option<String> {
    let (start, end) = (call.argument(0).instance()?, call.argument(1).instance()?);

    if end.is_a("IfcDerivedProfileDef") {
        let parent = Operand::named(end, "ParentProfile").instance()?;
        return (parent != start).then(|| {
            format!("EndSweptArea must be derived from SweptArea, {start:?}, but is derived from {parent:?}")
        });
    }

    let is_same_shape = start.is_a("IfcParameterizedProfileDef") && start.entity() == end.entity();
    (!is_same_shape).then(|| {
        format!(
            "EndSweptArea must be derived from SweptArea, or be a parameterized profile of the same type, but they \
             are {end:?} and {start:?}"
        )
    })
}

pub fn weights(call: &Call<'_, '_>) -> Option<String> {
    let rows = derived::simple(call.own(), "Weights")?.as_list()?;

    rows.iter().enumerate().find_map(|(row, value)| {
        let is_fault = |weight: &Value<'_>| weight.as_f64().is_some_and(|weight| weight <= 0.0);

        let (place, weight) = match value.as_list() {
            Some(weights) => {
                let (column, weight) = weights.iter().enumerate().find(|(_, weight)| is_fault(weight))?;
                (format!("[{}][{}]", row + 1, column + 1), weight)
            }
            None if is_fault(&value) => (format!("[{}]", row + 1), value),
            None => return None,
        };
        Some(format!("every weight must be above 0, but WeightsData{place} is {weight}"))
    })
}

/// The arguments are the degree, the number of knots, the last control point's index, the multiplicities and the
/// knots.
pub fn knots(call: &Call<'_, '_>) -> Option<String> {
    let (degree, points) = (call.argument(0).number()?, call.argument(2).number()? + 1.0);
    let (multiplicities, knots) = (call.argument(3).numbers()?, call.argument(4).numbers()?);
    let [of_degree, of_multiplicities, of_knots] = [0, 3, 4].map(|place| call.name(place));

    if degree < 1.0 {
        return Some(format!("{of_degree} must be at least 1, but is {degree}"));
    }
    if points <= degree {
        return Some(format!(
            "{of_degree} is {degree}, so there must be more control points, but there are {points}"
        ));
    }

    // Other findings cover too few knots, and lists of unequal length.
    let multiplicities = multiplicities.get(..knots.len()).filter(|_| knots.len() >= 2)?;

    let (sum, expected) = (multiplicities.iter().sum::<f64>(), degree + points + 1.0);
    if sum != expected {
        return Some(format!(
            "{of_degree} is {degree} and there are {points} control points, so {of_multiplicities} must add up to \
             {expected}, but add up to {sum}"
        ));
    }

    for (index, &multiplicity) in multiplicities.iter().enumerate() {
        let is_at_end = index == 0 || index == knots.len() - 1;
        let (place, most) = (index + 1, if is_at_end { degree + 1.0 } else { degree });

        if !(1.0..=most).contains(&multiplicity) {
            return Some(format!("{of_multiplicities}[{place}] must be 1 to {most}, but is {multiplicity}"));
        }
    }

    let pair = knots.windows(2).find(|pair| pair[1] <= pair[0])?;
    Some(format!("{of_knots} must rise, but {} follows {}", Value::Real(pair[1]), Value::Real(pair[0])))
}
