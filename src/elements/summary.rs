//! What a referenced instance says, in one line, and the attributes that say it.

use crate::{
    Instance, Value,
    semantics::{
        attributes::{any_text, is_missing},
        dates::DateText,
    },
};

/// The date or time that an instance stands for, else its name, else its values.
pub(super) fn summary(instance: Instance<'_>) -> String {
    if let Some(date) = DateText::of(instance) {
        return date.text;
    }

    let parts = ["ThePerson", "TheOrganization"].into_iter().filter_map(|part| instance.follow(part));
    let parts: Vec<_> = parts.chain(instance.follow_all("Materials")).map(name_or_values).collect();
    if parts.is_empty() { name_or_values(instance) } else { parts.join(", ") }
}

fn name_or_values(instance: Instance<'_>) -> String {
    if let Some(name) = any_text(instance, &["Name", "LayerSetName", "ProfileName"]) {
        return name.to_owned();
    }

    let values: Vec<_> = simple_attributes(instance).map(|(_, value)| value.to_string()).collect();
    if values.is_empty() { instance.type_name().to_owned() } else { values.join(", ") }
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
