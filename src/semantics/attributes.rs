//! An attribute as a number, a flag, a text or a list.
//!
//! What is missing is `None` here. A caller that has a default for it says so.

use crate::{Instance, List, Value, model::Tag};

/// The real or integer in an attribute.
pub(crate) fn number(instance: Instance<'_>, attribute: &str) -> Option<f64> {
    instance.get(attribute)?.as_f64()
}

pub(crate) fn integer(instance: Instance<'_>, attribute: &str) -> Option<i64> {
    instance.get(attribute)?.as_i64()
}

/// The BOOLEAN or LOGICAL in an attribute, unless it is missing or unknown.
pub(crate) fn flag(instance: Instance<'_>, attribute: &str) -> Option<bool> {
    instance.get(attribute)?.as_bool()
}

/// Whether a flag of sense or orientation, such as `SameSense` or `IsCCW`, leaves the direction as it is. Only
/// an explicit false reverses it.
pub(crate) fn is_forward(instance: Instance<'_>, attribute: &str) -> bool {
    flag(instance, attribute) != Some(false)
}

/// The text or enumerator in an attribute, unless it is absent or empty.
pub(crate) fn text<'a>(instance: Instance<'a>, attribute: &str) -> Option<&'a str> {
    let text = match instance.get(attribute)?.untyped() {
        Value::Raw(text) => text,
        value => value.as_str()?,
    };
    (!text.is_empty()).then_some(text)
}

/// The first of several attributes that has text, for what releases name differently.
pub(crate) fn any_text<'a>(instance: Instance<'a>, attributes: &[&str]) -> Option<&'a str> {
    attributes.iter().find_map(|attribute| text(instance, attribute))
}

/// Whether an attribute has this text or enumerator, in any letter case.
pub(crate) fn has_text(instance: Instance<'_>, attribute: &str, expected: &str) -> bool {
    text(instance, attribute).is_some_and(|own| own.eq_ignore_ascii_case(expected))
}

/// The list in an attribute, unless it is empty.
pub(crate) fn list<'a>(instance: Instance<'a>, attribute: &str) -> Option<List<'a>> {
    instance.get(attribute)?.as_list().filter(|list| !list.is_empty())
}

/// The items of an aggregate attribute. Any other value is one item.
pub(crate) fn items<'a>(instance: Instance<'a>, attribute: &str) -> Vec<Value<'a>> {
    match instance.get(attribute) {
        None | Some(Value::Nil) => Vec::new(),
        Some(Value::List(list)) => list.iter().collect(),
        Some(other) => vec![other],
    }
}

/// The items of an aggregate of references. One that leads nowhere, or a missing list, is `None`.
pub(crate) fn members<'a>(
    instance: Instance<'a>,
    attribute: &str,
) -> impl Iterator<Item = Option<Instance<'a>>> + use<'a> {
    let list = instance.get(attribute).and_then(Value::as_list);
    let missing_list = list.is_none().then_some(None);
    list.into_iter().flatten().map(Value::as_instance).chain(missing_list)
}

/// An IFC index, which counts from one, as an offset from zero.
#[inline]
pub(crate) fn offset_of(index: Value<'_>) -> Option<usize> {
    usize::try_from(index.as_i64()?).ok()?.checked_sub(1)
}

/// The item at an index that counts from one.
#[inline]
pub(crate) fn item_at<'a>(list: List<'a>, index: Value<'_>) -> Option<Value<'a>> {
    list.get(offset_of(index)?)
}

/// Whether it refers to an instance that the model lacks. No default may stand in for that one.
pub(crate) fn has_dangling(instance: Instance<'_>) -> bool {
    let mut is_found = false;
    instance.visit_cells(|attribute, cell| {
        is_found |= attribute.is_some() && matches!(cell.tag(), Tag::NumberedId | Tag::NamedId);
    });
    is_found
}

/// Exporters write NaN where they have no number, and STEP has `$` in its place.
pub(crate) fn is_missing(value: Value<'_>) -> bool {
    match value.untyped() {
        Value::Nil => true,
        Value::Real(real) => real.is_nan(),
        _ => false,
    }
}
