//! Attributes as topology and geometry read them.

use crate::{Instance, Value};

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
