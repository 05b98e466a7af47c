//! Points, directions, axis placements and transformation operators.

use super::attributes::{has_dangling, number};
use crate::{
    Instance, List, Value,
    geometry::{Transform, Vector},
};

/// One to three numbers as a point.
#[inline]
pub(crate) fn coordinates(list: List<'_>) -> Option<Vector> {
    if !(1..=3).contains(&list.len()) {
        return None;
    }
    let mut point = [0.0; 3];
    for (coordinate, value) in point.iter_mut().zip(list) {
        *coordinate = value.as_f64()?;
    }
    Some(point.into())
}

/// The point of an IfcCartesianPoint.
#[inline]
pub(crate) fn point(point: Instance<'_>) -> Option<Vector> {
    coordinates(point.get("Coordinates")?.as_list()?)
}

/// Whether an IfcCartesianPoint has just two coordinates.
pub(crate) fn is_2d(point: Instance<'_>) -> bool {
    point.get("Coordinates").and_then(Value::as_list).is_some_and(|list| list.len() == 2)
}

/// The points of a list of IfcCartesianPoint, if all can be read.
pub(crate) fn points(list: Value<'_>) -> Option<Vec<Vector>> {
    list.as_list()?.iter().map(|item| point(item.as_instance()?)).collect()
}

/// The numbers of a list, if it has nothing else.
pub(crate) fn reals(list: Value<'_>) -> Option<Vec<f64>> {
    list.as_list()?.iter().map(Value::as_f64).collect()
}

/// The IfcDirection in an attribute, with unit length.
pub(crate) fn direction(owner: Instance<'_>, attribute: &str) -> Option<Vector> {
    let ratios = owner.follow(attribute)?.get("DirectionRatios")?;
    coordinates(ratios.as_list()?)?.normalized()
}

/// The axes of an IfcAxis2Placement2D or IfcAxis2Placement3D, with the defaults of IfcBuildAxes.
pub(crate) fn frame(placement: Instance<'_>) -> Option<Transform> {
    if has_dangling(placement) {
        return None;
    }
    let origin = point(placement.follow("Location")?)?;
    Some(Transform::frame(origin, direction(placement, "Axis"), direction(placement, "RefDirection")))
}

/// The optional `Position` of a profile, solid or surface.
pub(crate) fn position(owner: Instance<'_>) -> Option<Transform> {
    match owner.get("Position") {
        None | Some(Value::Nil) => Some(Transform::IDENTITY),
        Some(position) => frame(position.as_instance()?),
    }
}

/// The map of an IfcCartesianTransformationOperator, which may scale and mirror.
pub(crate) fn operator(operator: Instance<'_>) -> Option<Transform> {
    if has_dangling(operator) {
        return None;
    }
    let origin = point(operator.follow("LocalOrigin")?)?;
    let stated = ["Axis1", "Axis2", "Axis3"].map(|name| direction(operator, name));
    let [x, y, z] = base_axes(stated, operator.is_a("IfcCartesianTransformationOperator2D"));

    let scale = number(operator, "Scale").unwrap_or(1.0);
    let scale_y = number(operator, "Scale2").unwrap_or(scale);
    let scale_z = number(operator, "Scale3").unwrap_or(scale);
    Some(Transform { axes: [x * scale, y * scale_y, z * scale_z], origin })
}

/// The axes of an operator from those that it states, as IfcBaseAxis has them. They may be left-handed.
fn base_axes([mut x, mut y, z]: [Option<Vector>; 3], is_2d: bool) -> [Vector; 3] {
    if is_2d {
        x = x.or(y.map(Vector::turned_right));
    } else {
        y = y.or(Some(Vector::Y));
    }

    let mut axes = Transform::frame(Vector::ZERO, z, x).axes;
    if y.is_some_and(|y| is_mirroring(y, axes[1])) {
        axes[1] = -axes[1];
    }
    axes
}

/// Whether an operator's second axis, which only chooses a side, points away from the right-handed one.
pub(crate) fn is_mirroring(stated: Vector, right_handed: Vector) -> bool {
    // One in the plane of the other two axes must not mirror by rounding.
    stated.dot(right_handed) < -1e-9
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::semantics::testing::step_model;

    /// Reads the last instance of some STEP, in which #1 is a point, #2 the direction -y and #3 the direction y.
    fn last(data: &str, read: fn(Instance<'_>) -> Option<Transform>) -> Option<[Vector; 3]> {
        let model = step_model(
            "IFC4",
            &format!(
                "#1=IFCCARTESIANPOINT((1.,2.));#2=IFCDIRECTION((0.,-5.));#3=IFCDIRECTION((0.,1.));#9={data};"
            ),
        );
        read(model.by_id("i9").unwrap()).map(|transform| transform.axes)
    }

    #[test]
    fn operators_scale_and_mirror() {
        let (x, y, z) = (Vector::X, Vector::Y, Vector::Z);
        for (data, axes) in [
            ("2D($,$,#1,2.)", [x * 2.0, y * 2.0, z * 2.0]),
            ("2D($,#2,#1,$)", [-x, -y, z]),
            ("2D(#3,$,#1,$)", [y, -x, z]),
            ("3D($,#2,#1,$,$)", [x, -y, z]),
            ("3DNONUNIFORM($,$,#1,2.,$,$,3.)", [x * 2.0, y * 2.0, z * 3.0]),
        ] {
            assert_eq!(
                last(&format!("IFCCARTESIANTRANSFORMATIONOPERATOR{data}"), operator),
                Some(axes),
                "{data}"
            );
        }
    }

    #[test]
    fn a_default_stands_in_for_an_absent_axis_but_not_for_a_dangling_one() {
        assert_eq!(last("IFCAXIS2PLACEMENT3D(#1,$,$)", frame), Some(Transform::IDENTITY.axes));
        assert_eq!(last("IFCAXIS2PLACEMENT3D(#1,#77,$)", frame), None);
    }
}
