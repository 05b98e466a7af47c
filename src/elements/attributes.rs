//! Attributes as a listing reads them.

use crate::{Instance, Value};

/// The text or enumerator in an attribute, unless it is absent or empty.
pub(super) fn text<'a>(instance: Instance<'a>, attribute: &str) -> Option<&'a str> {
    let text = match instance.get(attribute)?.untyped() {
        Value::Raw(text) => text,
        value => value.as_str()?,
    };
    (!text.is_empty()).then_some(text)
}

/// The first of several attributes that has text, for what releases name differently.
pub(super) fn any_text<'a>(instance: Instance<'a>, attributes: &[&str]) -> Option<&'a str> {
    attributes.iter().find_map(|attribute| text(instance, attribute))
}

/// The items of an aggregate attribute. Any other value is one item.
pub(super) fn items<'a>(instance: Instance<'a>, attribute: &str) -> Vec<Value<'a>> {
    match instance.get(attribute) {
        None | Some(Value::Nil) => Vec::new(),
        Some(Value::List(list)) => list.iter().collect(),
        Some(other) => vec![other],
    }
}

/// The attributes that hold text, numbers and the like, or lists of them. An empty one is left out, unless it is
/// the GlobalId.
pub(super) fn simple_attributes(instance: Instance<'_>) -> impl Iterator<Item = (&str, Value<'_>)> {
    let declared = instance.attributes().map(|(attribute, value)| (attribute.name(), value));
    // An entity that the release lacks has all its content in the extra.
    let undeclared = instance.extra().iter().filter(move |(name, _)| {
        instance.entity().is_none() && name.starts_with(|first: char| first.is_ascii_uppercase())
    });

    declared
        .chain(undeclared)
        .filter(|(name, value)| is_simple(*value) && (*name == "GlobalId" || !is_blank(*value)))
}

/// Exporters write NaN where they have no number, and STEP has `$` in its place.
pub(super) fn is_missing(value: Value<'_>) -> bool {
    match value.untyped() {
        Value::Nil => true,
        Value::Real(real) => real.is_nan(),
        _ => false,
    }
}

fn is_simple(value: Value<'_>) -> bool {
    match value.untyped() {
        Value::Nil | Value::Ref(_) | Value::Dangling(_) | Value::Markup(_) => false,
        Value::List(list) => list.iter().all(is_simple),
        _ => true,
    }
}

fn is_blank(value: Value<'_>) -> bool {
    match value.untyped() {
        Value::Text(text) | Value::Raw(text) => text.is_empty(),
        Value::List(list) => list.is_empty(),
        other => is_missing(other),
    }
}
