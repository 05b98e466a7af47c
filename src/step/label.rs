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
    let fits =
        |release: &Release| model.instances().all(|instance| reads_the_same(instance, release.schema()));
    neighbours.iter().copied().find(fits).unwrap_or(model.release())
}

fn reads_the_same(instance: Instance<'_>, schema: &Schema) -> bool {
    let Some(own) = instance.entity() else { return true };
    schema.entity(own.name()).is_some_and(|other| {
        other
            .attributes()
            .iter()
            .map(|attribute| attribute.name())
            .eq(own.attributes().iter().map(|attribute| attribute.name()))
            && instance
                .attributes()
                .all(|(attribute, value)| is_known(value, other.attributes()[attribute.index()].ty(), schema))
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
