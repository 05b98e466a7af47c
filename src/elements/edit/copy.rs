//! Copies of instances, and the end of those that nothing uses.

use crate::{
    GlobalId, Handle, Model, OwnedValue, Result,
    elements::properties::member_attribute,
    semantics::relationships::{self, Relationship},
};

/// New values by attribute. `None` makes one absent.
pub(super) type Changes<'n> = Vec<(&'n str, Option<OwnedValue>)>;

/// Adds an instance like `original` but for the changes, with a GlobalId of its own, and with the original's
/// template, classifications and documents.
pub(super) fn copy(model: &mut Model, original: Handle, changes: Changes<'_>) -> Result<Handle> {
    let instance = model.at(original);
    let entity = instance.try_entity()?;

    let is_changed = |name: &str| changes.iter().any(|(changed, _)| changed.eq_ignore_ascii_case(name));
    let kept = instance.attributes().filter(|(attribute, _)| !is_changed(attribute.name()));
    let mut values: Vec<_> = kept.map(|(attribute, value)| (attribute.name(), value.into_owned())).collect();

    values.extend(changes.into_iter().filter_map(|(name, value)| Some((name, value?))));
    values.extend(entity.attribute("GlobalId").map(|_| ("GlobalId", GlobalId::random().into())));

    let extra: Vec<_> =
        instance.extra().iter().map(|(key, value)| (key.to_owned(), value.into_owned())).collect();
    let lists: Vec<_> = relationships::upward(instance)
        .map(|relation| (relation.instance.handle(), relation.related_attribute()))
        .filter(|(_, attribute)| attribute.ty().as_aggregate().is_some())
        .collect();

    let copy = model.add(entity.name(), values)?;

    // What the model refuses here is against the schema, such as a second value of an attribute. The original keeps it.
    for (key, value) in extra {
        let _ = model.set_extra(copy, &key, value);
    }
    for (relationship, attribute) in lists {
        let _ = model.append(relationship, attribute.name(), copy);
    }
    Ok(copy)
}

/// Removes a set or a property unless something still holds it, and with it the members that it alone held.
pub(super) fn discard(model: &mut Model, first: Handle) -> Result<()> {
    let mut pending = vec![first];

    while let Some(handle) = pending.pop() {
        let Some(instance) = model.instance(handle) else { continue };

        // A template or a classification only describes it.
        let mut users = model.uses_of(handle).map(|found| model.instance(found.source));
        if users.any(|user| user.and_then(Relationship::of).is_none_or(|relation| relation.holds(instance))) {
            continue;
        }
        drop(users);

        let left_empty = relationships::upward(instance)
            .filter(|relation| relation.related().all(|member| member == instance));
        let doomed: Vec<_> = left_empty.map(|relation| relation.instance.handle()).chain([handle]).collect();
        let members =
            member_attribute(instance).into_iter().flat_map(|attribute| instance.follow_all(attribute));
        pending.extend(members.map(|member| member.handle()));

        model.remove_all(doomed)?;
    }
    Ok(())
}
