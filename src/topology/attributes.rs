//! Attributes as topology and geometry read them.

use crate::{Instance, List, Value, model::Tag};

/// The items of an aggregate of references. One that leads nowhere, or a missing list, is `None`.
pub(super) fn members<'a>(
    owner: Instance<'a>,
    attribute: &str,
) -> impl Iterator<Item = Option<Instance<'a>>> + use<'a> {
    let list = owner.get(attribute).and_then(Value::as_list);
    list.into_iter().flatten().map(Value::as_instance).chain(list.is_none().then_some(None))
}

/// A BOOLEAN that is missing counts as true.
pub(super) fn holds(owner: Instance<'_>, attribute: &str) -> bool {
    owner.get(attribute).and_then(Value::as_bool) != Some(false)
}

/// Whether an attribute has this text or enumerator, in any letter case.
pub(super) fn has_text(owner: Instance<'_>, attribute: &str, text: &str) -> bool {
    owner.get(attribute).and_then(Value::as_str).is_some_and(|own| own.eq_ignore_ascii_case(text))
}

/// The list in an attribute, unless it is empty.
pub(super) fn list<'a>(owner: Instance<'a>, attribute: &str) -> Option<List<'a>> {
    owner.get(attribute)?.as_list().filter(|list| !list.is_empty())
}

/// The place that an index stands for. The index counts from one, and the place from zero.
#[inline]
pub(super) fn place_of(index: Value<'_>) -> Option<usize> {
    usize::try_from(index.as_i64()?).ok()?.checked_sub(1)
}

/// The item at an index that counts from one.
#[inline]
pub(super) fn item<'a>(list: List<'a>, index: Value<'_>) -> Option<Value<'a>> {
    list.get(place_of(index)?)
}

/// Whether it refers to an instance that the model lacks. No default may stand in for that one.
pub(super) fn has_dangling(owner: Instance<'_>) -> bool {
    let mut is_found = false;
    owner.visit_cells(|attribute, cell| {
        is_found |= attribute.is_some() && matches!(cell.tag(), Tag::NumberedId | Tag::NamedId);
    });
    is_found
}
