//! Whether writing a value would change anything.

use super::{
    Written,
    shape::{Nested, Shape, markup, shape},
};
use crate::{
    Handle, Instance, Model, OwnedValue, Value,
    schema::{Attribute, Inverse, Type},
    typed::names::Member,
};

/// Whether the attribute is to be absent. A bare `Vec` has only its emptiness to say so.
pub(super) fn means_absent(written: &Written, attribute: &Attribute) -> bool {
    let is_empty = matches!(written, Written::List { items, is_wrapped: false } if items.is_empty());
    let needs_items = || attribute.ty().as_aggregate().is_some_and(|aggregate| aggregate.min > 0);
    matches!(written, Written::Absent | Written::None) || is_empty && attribute.is_optional() && needs_items()
}

pub(super) fn is_same_attribute(
    model: &Model,
    written: &Written,
    attribute: &Attribute,
    old: Option<&OwnedValue>,
) -> bool {
    match (written, old) {
        (_, None) => means_absent(written, attribute),
        (Written::Absent, Some(_)) => false,
        (_, Some(old)) => is_same(model, written, attribute.ty(), old),
    }
}

pub(super) fn is_same(model: &Model, written: &Written, ty: Type, old: &OwnedValue) -> bool {
    match (shape(model, written, ty, Some(old)), old) {
        (Ok(Shape::Plain(new)), _) => is_same_plain(&new, old),
        (Ok(Shape::Labelled(named, content)), OwnedValue::Typed(name, old)) => {
            // A generated select shows a type that it does not list as the alternative that this is defined from.
            let shown = || ty.alternative_for(model.schema().named_type(name)?);
            (named.name() == name || shown() == Some(named))
                && is_same(model, content, Type::Named(named), old)
        }
        (Ok(Shape::List(items)), OwnedValue::List(old)) if let Some(aggregate) = ty.as_aggregate() => {
            let mut pairs = items.iter().zip(old);
            items.len() == old.len() && pairs.all(|(item, old)| is_same(model, item, aggregate.item, old))
        }
        (Ok(Shape::Instance(nested)), OwnedValue::Ref(old)) => is_same_instance(nested, ty, model.at(*old)),
        _ => false,
    }
}

fn is_same_plain(new: &OwnedValue, old: &OwnedValue) -> bool {
    match (new, old) {
        (OwnedValue::Real(new), OwnedValue::Real(old)) => Value::Real(*new) == Value::Real(*old),
        _ => new == old,
    }
}

pub(super) fn is_same_instance(nested: Nested<'_>, ty: Type, instance: Instance<'_>) -> bool {
    let model = instance.model();
    let Some(entity) = instance.entity() else { return false };

    nested.entries.iter().all(|(key, written)| is_same_member(instance, key, written))
        && ty.admits_entity(entity)
        && nested.may_be(model.schema(), entity, Some(ty))
}

/// Whether one field of a struct says what the instance has.
pub(super) fn is_same_member(instance: Instance<'_>, key: &str, written: &Written) -> bool {
    match Member::of(instance.entity(), key) {
        Some(Member::Attribute(attribute)) => {
            let old = instance.at(attribute.index()).map(Value::into_owned);
            is_same_attribute(instance.model(), written, attribute, old.as_ref())
        }
        Some(Member::Inverse(inverse)) => is_same_inverse(written, inverse, instance),
        Some(Member::Extra) => extra_entries(written).all(|(key, value)| is_same_extra(instance, key, value)),
        Some(Member::Id) => written.text().is_none_or(|id| id.is_empty() || instance.id() == id),
        Some(Member::Type) | None => true,
    }
}

/// The structs in an inverse field. References there are only for reading.
pub(super) fn inverse_items(written: &Written) -> Vec<&Written> {
    let is_struct = |item: &&Written| match item {
        Written::Fields(fields) => {
            let has_handle = fields.entries.iter().any(|(key, _)| key == "handle");
            Nested::of(fields).target().is_none() && !has_handle
        }
        _ => false,
    };
    match written {
        Written::List { items, .. } => items.iter().filter(is_struct).collect(),
        single => Some(single).filter(is_struct).into_iter().collect(),
    }
}

pub(super) fn inverse_members(instance: Instance<'_>, inverse: &'static Inverse) -> Vec<OwnedValue> {
    instance.inverse_of(inverse).map(|member| member.handle().into()).collect()
}

fn is_same_inverse(written: &Written, inverse: &'static Inverse, instance: Instance<'_>) -> bool {
    let items = inverse_items(written);
    if items.is_empty() {
        return true;
    }
    let (members, ty) = (inverse_members(instance, inverse), Type::Entity(inverse.source()));
    let mut pairs = items.iter().zip(&members);
    items.len() <= members.len() && pairs.all(|(item, member)| is_same(instance.model(), item, ty, member))
}

pub(super) fn extra_entries(written: &Written) -> impl Iterator<Item = (&str, &Written)> {
    let entries = if let Written::Fields(fields) = written { &fields.entries[..] } else { &[] };
    entries.iter().map(|(key, value)| (&**key, value))
}

pub(super) fn is_same_extra(instance: Instance<'_>, key: &str, written: &Written) -> bool {
    let (model, old) = (instance.model(), instance.extra().get(key).map(Value::into_owned));
    match instance.entity().and_then(|entity| entity.attribute(instance.extra().names()(key))) {
        Some(attribute) => is_same_attribute(model, written, attribute, old.as_ref()),
        None => markup(model, written).is_ok_and(|new| new == old),
    }
}

/// The instance that a struct names by its id or GlobalId. It is `Some(None)` if the model has no such instance.
pub(super) fn identity(model: &Model, nested: Nested<'_>) -> Option<Option<Handle>> {
    let by_id = nested.id(model).map(|id| model.by_id(id));
    let found = by_id.or_else(|| Some(model.by_global_id(nested.global_id()?)))?;
    Some(found.map(Instance::handle))
}
