//! Which kind of unit each measure type has.

use crate::{
    Release, Value,
    schema::{NamedType, Schema, Type},
};
use std::sync::OnceLock;

pub(crate) const LENGTH: &str = "LENGTHUNIT";
pub(crate) const PLANE_ANGLE: &str = "PLANEANGLEUNIT";

/// The kind of a currency, for which the schema has no enumerator.
pub(super) const MONETARY: &str = "MONETARYUNIT";

/// The kind of unit that values of a type have, through defined types: `LENGTHUNIT` for
/// `IfcPositiveLengthMeasure`. Ratios, counts and all that is no measure have none.
pub(crate) fn kind_of_measure(release: Release, measure: &NamedType) -> Option<&'static str> {
    static BY_RELEASE: [OnceLock<Vec<Option<&str>>>; Release::ALL.len()] =
        [const { OnceLock::new() }; Release::ALL.len()];

    let by_type = BY_RELEASE[release as usize].get_or_init(|| find_kinds(release.schema()));
    *by_type.get(usize::from(measure.index()))?
}

/// The type that says what a value measures: its label, or else the declared type of its innermost items.
pub(crate) fn measure_of(value: Value<'_>, declared: Type) -> Option<&'static NamedType> {
    if let Value::Typed(typed) = value {
        return typed.named_type();
    }
    match declared.leaf() {
        Type::Named(named) => Some(named),
        _ => None,
    }
}

fn find_kinds(schema: &Schema) -> Vec<Option<&'static str>> {
    let mut kinds = vec![MONETARY];
    for name in ["IfcUnitEnum", "IfcDerivedUnitEnum"] {
        kinds.extend(schema.named_type(name).map_or(&[][..], NamedType::enumerators));
    }

    let kind_of = |named: &NamedType| {
        // The test of the name spares parsing every other type of the release.
        if !named.name().ends_with("Measure") {
            return None;
        }
        let wanted = kind_name(named.lineage().last()?.name())?;
        kinds.iter().copied().find(|kind| *kind == wanted)
    };
    schema.named_types().iter().map(kind_of).collect()
}

/// `IfcLengthMeasure` is of the kind `LENGTHUNIT`, and nearly all measures are named likewise.
fn kind_name(type_name: &str) -> Option<String> {
    let quantity = match type_name.strip_prefix("Ifc")?.strip_suffix("Measure")? {
        "ThermalConductivity" => "ThermalConductance",
        "SectionalAreaIntegral" => "SectionAreaIntegral",
        // Its items are degrees, minutes and seconds, whatever a project assigns.
        "CompoundPlaneAngle" => return None,
        regular => regular,
    };
    Some(format!("{}UNIT", quantity.to_ascii_uppercase()))
}
