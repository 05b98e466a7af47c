//! The global rule that all geometric contexts have one world coordinate system.

use super::{equality, evaluate::member};
use crate::{
    Code, Instance, Model, Value,
    validate::{Findings, derived::axes, identity::place, operand::Operand},
};

const RULE: &str = "IfcRepresentationContextSameWCS";
const DEFAULT_PRECISION: f64 = 1e-6;
/// By what factor two precisions may differ.
const PRECISION_SLACK: f64 = 1.001;

pub fn check(model: &Model, findings: &mut Findings) {
    let contexts: Vec<_> = model.by_type("IfcGeometricRepresentationContext").collect();
    let parent = |context| Operand::named(context, "ParentContext");
    let Some(&first) = contexts.iter().find(|&&context| parent(context).is_unset()) else { return };

    let equal = equality::Memory::default();
    let difference = |context| difference(first, context, &equal);

    for &context in &contexts {
        // A subcontext has its parent's system, so the parent's finding says all.
        let is_inherited = || parent(context).instance().is_some_and(|parent| difference(parent).is_some());

        if let Some((attribute, difference)) = difference(context).filter(|_| !is_inherited()) {
            let message =
                format!("all contexts must have one coordinate system, but {difference} in {}", place(first));
            findings.breach(RULE, Code::WhereRule, context, Some(attribute), message);
        }
    }
}

/// The attribute in which `other` differs, with both values.
fn difference(
    first: Instance<'_>,
    other: Instance<'_>,
    equal: &equality::Memory,
) -> Option<(&'static str, String)> {
    let system = |context| member(context, "WorldCoordinateSystem").instance();
    let (expected, found) = (system(first)?, system(other)?);

    // Precisions only matter to a comparison of systems that are not the same to the letter.
    if equal.values(Value::Ref(expected), Value::Ref(found))? {
        return None;
    }

    let (tolerance, own) = (precision(first)?, precision(other)?);
    let is_close = tolerance <= PRECISION_SLACK * own && own <= PRECISION_SLACK * tolerance;
    if !(is_close && tolerance > 0.0 && own < 1.0) {
        let (own, tolerance) = (Value::Real(own), Value::Real(tolerance));
        let text = format!(
            "comparing two needs one Precision between 0 and 1, and that is {own} here and {tolerance}"
        );
        return Some(("Precision", text));
    }

    let mut parts =
        ["the origin", "the x axis", "the y axis"].into_iter().zip(frame(expected)?).zip(frame(found)?);
    let ((name, expected), found) = parts
        .find(|((_, expected), found)| expected.iter().zip(found).any(|(a, b)| (a - b).abs() >= tolerance))?;

    Some(("WorldCoordinateSystem", format!("{name} is {found:?} here and {expected:?}")))
}

fn precision(context: Instance<'_>) -> Option<f64> {
    let given = member(context, "Precision");
    if given.is_unset() { Some(DEFAULT_PRECISION) } else { given.number() }
}

/// The origin and the first two axes, in space.
fn frame(placement: Instance<'_>) -> Option<[[f64; 3]; 3]> {
    let coordinates = Operand::named(placement, "Location").get("Coordinates").numbers()?;
    let origin = std::array::from_fn(|place| coordinates.get(place).copied().unwrap_or(0.0));
    let axes = axes::of_placement(placement)?;

    Some(
        [origin, axes[0].vector.to_array(), axes[1].vector.to_array()]
            .map(|xyz| xyz.map(|number| number + 0.0)),
    )
}
