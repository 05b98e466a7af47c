//! The type that a plain value gets.

use crate::{
    Instance, OwnedValue,
    elements::properties::label,
    model::lexical,
    schema::{NamedType, Schema, Type},
    semantics::{attributes::items, type_rules},
};

/// The most characters of an `IfcLabel`.
const MAX_LABEL: usize = 255;

/// The type of a property's values, or else of those that its enumeration allows.
pub(in crate::elements) fn label_of(property: Instance<'_>) -> Option<&'static NamedType> {
    const VALUES: [&str; 6] = [
        "NominalValue",
        "EnumerationValues",
        "ListValues",
        "LowerBoundValue",
        "UpperBoundValue",
        "SetPointValue",
    ];

    for attribute in VALUES {
        if let Some(found) = items(property, attribute).into_iter().find_map(label) {
            return Some(found);
        }
    }
    items(property.follow("EnumerationReference")?, "EnumerationValues").into_iter().find_map(label)
}

/// `IfcLengthMeasure` for itself and for `IfcPositiveLengthMeasure`.
pub(super) fn base_measure(schema: &Schema, type_name: &str) -> Option<&'static str> {
    let base = schema.named_type(type_name)?.lineage().last()?.name();
    base.ends_with("Measure").then_some(base)
}

/// Tables hold NaN where they have no value.
pub(super) fn is_no_value(value: &OwnedValue) -> bool {
    match value {
        OwnedValue::Nil => true,
        OwnedValue::Real(real) => real.is_nan(),
        OwnedValue::Typed(_, inner) => is_no_value(inner),
        OwnedValue::List(items) => items.iter().all(is_no_value),
        _ => false,
    }
}

/// A plain value as one of `ty`, if it fits. A table turns the booleans and integers of a column with a blank into
/// reals, so `1.0` fits those types.
pub(super) fn fitted(value: &OwnedValue, ty: Type) -> Option<OwnedValue> {
    match (value, ty.base()) {
        (OwnedValue::Text(text) | OwnedValue::Enum(text), Type::String(width)) => {
            let is_misspelt =
                matches!(ty, Type::Named(named) if type_rules::misspelling(text, named).is_some());
            let fits = !is_misspelt && width.is_none_or(|width| width.admits(text.chars().count()));
            fits.then(|| value.clone())
        }
        (OwnedValue::Text(text), Type::Logical) if text == "UNKNOWN" => Some(OwnedValue::Unknown),
        (OwnedValue::Boolean(_), Type::Boolean | Type::Logical)
        | (OwnedValue::Unknown, Type::Logical)
        | (OwnedValue::Integer(_), Type::Integer | Type::Real | Type::Number)
        | (OwnedValue::Real(_), Type::Real | Type::Number) => Some(value.clone()),
        (OwnedValue::Real(real), Type::Integer) => lexical::whole(*real).map(OwnedValue::Integer),
        (OwnedValue::Real(real), Type::Boolean | Type::Logical) if [0.0, 1.0].contains(real) => {
            Some(OwnedValue::Boolean(*real == 1.0))
        }
        (OwnedValue::Integer(integer @ (0 | 1)), Type::Boolean | Type::Logical) => {
            Some(OwnedValue::Boolean(*integer == 1))
        }
        (OwnedValue::List(items), Type::Aggregate(aggregate)) => {
            let items: Option<Vec<_>> = items.iter().map(|item| fitted(item, aggregate.item)).collect();
            items.map(OwnedValue::List)
        }
        _ => None,
    }
}

/// Gives each plain value the `old` type if all of them fit it, and otherwise a general one. It also says whether the
/// old type was given up.
pub(super) fn labelled(values: Vec<OwnedValue>, old: Option<&'static NamedType>) -> (Vec<OwnedValue>, bool) {
    if let Some(old) = old {
        let with_old_type = |value: &OwnedValue| match value {
            OwnedValue::Typed(..) | OwnedValue::Ref(_) | OwnedValue::Dangling(_) | OwnedValue::Raw(_) => {
                Some(value.clone())
            }
            OwnedValue::Binary(_) if old.name() == "IfcBinary" => {
                Some(OwnedValue::typed(old.name(), value.clone()))
            }
            plain => Some(OwnedValue::typed(old.name(), fitted(plain, Type::Named(old))?)),
        };
        if let Some(kept) = values.iter().map(with_old_type).collect() {
            return (kept, false);
        }
    }

    // The items of a list must agree in their type.
    let has_real = values.iter().any(|value| matches!(value, OwnedValue::Real(_)));
    let has_long_text = values.iter().any(
        |value| matches!(value, OwnedValue::Text(text) | OwnedValue::Enum(text) if text.chars().count() > MAX_LABEL),
    );

    let with_general_type = |value: OwnedValue| {
        let type_name = match &value {
            OwnedValue::Text(_) | OwnedValue::Enum(_) if has_long_text => "IfcText",
            OwnedValue::Text(_) | OwnedValue::Enum(_) => "IfcLabel",
            OwnedValue::Boolean(_) => "IfcBoolean",
            OwnedValue::Unknown => "IfcLogical",
            OwnedValue::Integer(_) if !has_real => "IfcInteger",
            OwnedValue::Integer(_) | OwnedValue::Real(_) => "IfcReal",
            OwnedValue::Binary(_) => "IfcBinary",
            _ => return value,
        };
        OwnedValue::typed(type_name, value)
    };
    (values.into_iter().map(with_general_type).collect(), old.is_some())
}
