//! Whether an instance means the same to a reader with another schema. STEP names no attribute, so only their
//! places count.

use crate::{
    Instance, Value,
    schema::{Attribute, Schema, Type},
    step::PARAMETER_KEY,
};

/// With `may_trim`, the other schema may lack trailing attributes that are absent or empty.
pub(super) fn reads_the_same(instance: Instance<'_>, schema: &Schema, may_trim: bool) -> bool {
    let Some(own) = instance.entity() else { return true };
    let Some(other) = schema.entity(own.name()).map(|entity| entity.attributes()) else { return false };

    let shared = own.attributes().iter().take(if may_trim { other.len() } else { usize::MAX });
    let has_same_names = shared.map(Attribute::name).eq(other.iter().map(Attribute::name));
    has_same_names
        && instance.attributes().all(|(attribute, value)| match other.get(attribute.index()) {
            Some(same) => is_known(value, same.ty(), schema),
            None => is_empty_list(value),
        })
}

/// What a reader with another edition of the same schema gets wrong, even if the instance is padded with `$`.
pub(super) enum Misreading {
    NoEntity,
    /// Its value stands in the place of this other attribute, or of none.
    Displaced(&'static Attribute, Option<&'static Attribute>),
    UnknownValue(&'static Attribute),
    Required(&'static Attribute),
}

pub(super) fn misreading(instance: Instance<'_>, schema: &Schema) -> Option<Misreading> {
    let own_schema = instance.model().schema();
    let Some(entity) = schema.entity(instance.entity()?.name()) else { return Some(Misreading::NoEntity) };

    for (own, value) in instance.attributes().filter(|(_, value)| !is_empty_list(*value)) {
        // An attribute that was only renamed has kept its type.
        let is_same = |other: &Attribute| {
            other.name() == own.name()
                || entity.attribute(own.name()).is_none() && other.ty().to_string() == own.ty().to_string()
        };
        match entity.attributes().get(own.index()) {
            Some(other) if !is_same(other) => return Some(Misreading::Displaced(own, Some(other))),
            None => return Some(Misreading::Displaced(own, None)),
            Some(other) if !is_known(value, other.ty(), schema) && is_known(value, own.ty(), own_schema) => {
                return Some(Misreading::UnknownValue(own));
            }
            Some(_) => {}
        }
    }

    let is_newly_required = |other: &&Attribute| {
        let own = instance.declared().get(other.index());
        let is_unset = own.is_none_or(|own| own.is_optional() && instance.at(own.index()).is_none());
        is_unset && !other.is_optional() && !other.is_derived()
    };
    entity.attributes().iter().find(is_newly_required).map(Misreading::Required)
}

/// Whether an instance that was read from a draft is wholly one of the model's release.
pub(super) fn fits_own_release(instance: Instance<'_>) -> bool {
    let schema = instance.model().schema();
    let fits = |(attribute, value): (&Attribute, Value<'_>)| {
        is_known(value, attribute.ty(), schema) && !holds_raw(value)
    };
    instance.entity().is_some_and(|entity| !entity.is_abstract())
        && instance.extra().get(PARAMETER_KEY).is_none()
        && instance.attributes().all(fits)
}

pub(super) fn is_empty_list(value: Value<'_>) -> bool {
    matches!(value, Value::List(list) if list.is_empty())
}

fn holds_raw(value: Value<'_>) -> bool {
    match value.untyped() {
        Value::List(list) => list.iter().any(holds_raw),
        other => matches!(other, Value::Raw(_)),
    }
}

fn is_known(value: Value<'_>, ty: Type, schema: &Schema) -> bool {
    match (value, ty.base()) {
        (Value::Enum(word), base) => {
            matches!(base, Type::Named(named) if named.enumerators().contains(&word))
        }
        (Value::Real(_), base) => base != Type::Integer,
        (Value::List(list), base) => base
            .as_aggregate()
            .is_some_and(|outer| list.iter().all(|item| is_known(item, outer.item, schema))),
        (Value::Typed(typed), _) => schema
            .named_type(typed.type_name())
            .is_some_and(|named| is_known(typed.value(), Type::Named(named), schema)),
        _ => true,
    }
}
