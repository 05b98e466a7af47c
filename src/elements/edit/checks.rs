//! Refuses the values that would make a valid model invalid.

use super::editor::Changes;
use crate::{
    Code, Error, Instance, Result, Value,
    diagnostic::quoted,
    schema::{Definition, Type},
    semantics::{attributes::items, type_rules},
};

/// How many of an enumeration's values a message shows.
const MAX_SHOWN: usize = 12;

pub(super) fn attributes_of<'n>(changes: &Changes<'n>) -> Vec<&'n str> {
    changes.iter().map(|(attribute, _)| *attribute).collect()
}

/// Checks the attributes that an edit has changed. What was wrong with the others before is not its business.
pub(super) fn check_changed(instance: Instance<'_>, changed: &[&str]) -> Result<()> {
    for name in changed {
        let Some(attribute) = instance.entity().and_then(|entity| entity.attribute(name)) else { continue };

        let Some(value) = instance.at(attribute.index()) else {
            if attribute.is_optional() && !lacks_required_bound(instance) {
                continue;
            }
            let message = format!("{} requires a value for {}", instance.type_name(), attribute.name());
            return Err(Error::new(Code::MissingAttribute, message));
        };
        check_value(value, attribute.ty())?;

        match attribute.name() {
            "EnumerationValues" => check_enumerated(instance)?,
            "ListValues" => check_one_type(&items(instance, "ListValues"))?,
            _ if instance.is_a("IfcPhysicalSimpleQuantity") => check_quantity(instance, value)?,
            _ => {}
        }
    }
    Ok(())
}

/// IFC2X3, which has no set point, demands one of the two bounds.
fn lacks_required_bound(property: Instance<'_>) -> bool {
    property.type_name() == "IfcPropertyBoundedValue"
        && property.entity().is_some_and(|entity| entity.attribute("SetPointValue").is_none())
        && property.get("LowerBoundValue").or(property.get("UpperBoundValue")).is_none()
}

/// The recursion is as deep as the value, which the model bounds.
fn check_value(value: Value<'_>, ty: Type) -> Result<()> {
    let mut base = ty;
    while let Type::Named(named) = base
        && let Definition::Defined(underlying) = named.definition()
    {
        if let Some(message) = named.rules().iter().find_map(|rule| type_rules::breach(rule, named, value)) {
            return Err(Error::new(Code::ValueRange, message));
        }
        if let Some((code, message)) = value.as_str().and_then(|text| type_rules::misspelling(text, named)) {
            return Err(Error::new(code, message));
        }
        base = underlying;
    }

    match (value, base) {
        (Value::Typed(typed), _) => match typed.named_type() {
            Some(named) => check_value(typed.value(), Type::Named(named)),
            None => Ok(()),
        },
        (Value::Text(text), Type::String(Some(width))) if text.chars().count() > width.max => {
            let message =
                format!("{ty} holds at most {} characters, not {}", width.max, text.chars().count());
            Err(Error::new(Code::StringWidth, message))
        }
        (Value::List(list), Type::Aggregate(aggregate)) => {
            if list.len() < aggregate.min || aggregate.max.is_some_and(|max| list.len() > max) {
                return Err(Error::new(
                    Code::AggregateSize,
                    format!("{base} cannot have {} items", list.len()),
                ));
            }
            list.iter().try_for_each(|item| check_value(item, aggregate.item))
        }
        _ => Ok(()),
    }
}

fn check_enumerated(property: Instance<'_>) -> Result<()> {
    let Some(enumeration) = property.follow("EnumerationReference") else { return Ok(()) };
    let allowed = items(enumeration, "EnumerationValues");

    for value in items(property, "EnumerationValues") {
        if allowed.is_empty() || allowed.iter().any(|known| known.untyped() == value.untyped()) {
            continue;
        }
        let mut shown: Vec<_> =
            allowed.iter().take(MAX_SHOWN).map(|known| quoted(&known.to_string())).collect();
        if allowed.len() > MAX_SHOWN {
            shown.push(format!("and {} more", allowed.len() - MAX_SHOWN));
        }
        let message = format!(
            "{} is not in the property's enumeration: {}",
            quoted(&value.to_string()),
            shown.join(", ")
        );
        return Err(Error::new(Code::ValueRange, message));
    }
    Ok(())
}

fn check_one_type(values: &[Value<'_>]) -> Result<()> {
    for pair in values.windows(2) {
        if let [Value::Typed(first), Value::Typed(second)] = pair
            && first.type_name() != second.type_name()
        {
            let (first, second) = (first.type_name(), second.type_name());
            let message = format!("the items of a list have one type, but these have {first} and {second}");
            return Err(Error::new(Code::WrongType, message));
        }
    }
    Ok(())
}

fn check_quantity(quantity: Instance<'_>, value: Value<'_>) -> Result<()> {
    if quantity.type_name() != "IfcQuantityNumber" && value.as_f64().is_some_and(|number| number < 0.0) {
        return Err(Error::new(Code::ValueRange, format!("a quantity cannot be negative, as `{value}` is")));
    }
    Ok(())
}
