//! Chooses the schema that a STEP file is labelled with.

use crate::{
    Instance, Model, Release, Value,
    schema::{Schema, Type},
};

/// buildingSMART withdrew IFC4.1 and 4.2, and STEP readers refuse their names. A model of either is labelled
/// as a neighbouring release if every instance reads the same there.
pub(super) fn labelled_release(model: &Model) -> Release {
    let neighbours: &[Release] = match model.release() {
        Release::Ifc4x1 | Release::Ifc4x2 => &[Release::Ifc4Add2Tc1, Release::Ifc4x3Add2],
        _ => &[],
    };
    let fits = |release: Release, may_trim| {
        model.instances().all(|instance| reads_the_same(instance, release.schema(), may_trim))
    };
    let fitting = |may_trim| neighbours.iter().copied().find(|&release| fits(release, may_trim));
    fitting(false).or_else(|| fitting(true)).unwrap_or(model.release())
}

/// With `may_trim`, the other schema may lack trailing attributes that are absent or empty.
fn reads_the_same(instance: Instance<'_>, schema: &Schema, may_trim: bool) -> bool {
    let Some(own) = instance.entity() else { return true };
    let Some(other) = schema.entity(own.name()).map(|entity| entity.attributes()) else { return false };
    let shared = own.attributes().iter().take(if may_trim { other.len() } else { usize::MAX });
    shared.map(|attribute| attribute.name()).eq(other.iter().map(|attribute| attribute.name()))
        && instance.attributes().all(|(attribute, value)| match other.get(attribute.index()) {
            Some(same) => is_known(value, same.ty(), schema),
            None => value.as_list().is_some_and(|list| list.is_empty()),
        })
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
