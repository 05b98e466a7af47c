//! Copies of sets and properties, and the end of those that nothing uses.

use crate::{
    GlobalId, Handle, Instance, Model, OwnedValue, Result,
    semantics::ownership::{self, Role},
};

/// New values by attribute. `None` makes one absent.
pub(super) type Changes<'n> = Vec<(&'n str, Option<OwnedValue>)>;

/// Adds an instance like `original` but for the changes, with a GlobalId of its own, and with the original's
/// template, classifications and documents.
pub(super) fn copy(model: &mut Model, original: Handle, mut changes: Changes<'_>) -> Result<Handle> {
    if model.at(original).is_a("IfcRoot") {
        changes.push(("GlobalId", Some(GlobalId::random().into())));
    }
    ownership::add_copy(model, original, changes)
}

/// Removes a set or a property unless something still uses it. With it go the members that it alone held, and the
/// relationships that describe nothing else.
pub(super) fn discard(model: &mut Model, handle: Handle) -> Result<()> {
    if model.instance(handle).is_none_or(ownership::is_used) {
        return Ok(());
    }

    // Units, enumerations and classifications stay, since the next property may want them.
    let may_go = |instance: Instance<'_>| {
        instance.is_a("IfcProperty")
            || instance.is_a("IfcPhysicalQuantity")
            || Role::of(instance).anchor.is_some()
    };
    let unused = ownership::left_unused(model, vec![handle], Vec::new(), &may_go);
    model.remove_all(unused)
}
