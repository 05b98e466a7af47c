//! Seeded changes anywhere in a model.

use crate::{
    OFFICE, assert_equal, compare, read,
    scramble::scrambled,
    support::generate::{Generator, random_model},
};
use ifcxml::{
    Handle, Instance, Model, OwnedValue, Release,
    schema::{Attribute, Definition, Type},
};
use std::collections::HashSet;

/// A model with one value changed, and where that is.
pub fn with_one_change(model: &Model, seed: u64) -> Option<(Model, String)> {
    let ignored = only_in_histories(model);
    let mut sites = Vec::new();
    for instance in model.instances().filter(|instance| !ignored.contains(&instance.handle())) {
        let counts = |attribute: &Attribute| match attribute.name() {
            "OwnerHistory" => false,
            "GlobalId" => !instance.is_a("IfcRelationship") && !instance.is_a("IfcPropertySetDefinition"),
            _ => true,
        };
        sites.extend(
            instance.attributes().filter(|(attribute, _)| counts(attribute)).map(|found| (instance, found)),
        );
    }

    let mut random = Generator::new(model.release(), seed, false);
    for _ in 0..sites.len().min(100) {
        let (instance, (attribute, value)) = sites[random.below(sites.len())];
        let Some(other) = changed(value.into_owned(), attribute.ty(), &mut random) else { continue };

        let mut copy = model.clone();
        if copy.set(instance.handle(), attribute.name(), other.clone()).is_ok() {
            return Some((copy, format!("{instance:?}.{} = {other:?}", attribute.name())));
        }
    }
    None
}

/// The owner histories and what they refer to.
fn only_in_histories(model: &Model) -> HashSet<Handle> {
    let mut found = HashSet::new();
    let mut pending: Vec<Instance<'_>> = model.by_type("IfcOwnerHistory").collect();
    while let Some(instance) = pending.pop() {
        if found.insert(instance.handle()) {
            pending.extend(
                instance.attributes().flat_map(|(attribute, _)| instance.follow_all(attribute.name())),
            );
        }
    }
    found
}

fn changed(value: OwnedValue, ty: Type, random: &mut Generator) -> Option<OwnedValue> {
    Some(match value {
        OwnedValue::Boolean(flag) => OwnedValue::Boolean(!flag),
        OwnedValue::Integer(integer) => OwnedValue::Integer(integer ^ 1),
        OwnedValue::Real(real) if real.abs() < 1e100 => OwnedValue::Real(real + 0.001 * real.abs().max(1.0)),
        OwnedValue::Text(text) => OwnedValue::Text(if text.starts_with('0') {
            text.replacen('0', "1", 1)
        } else {
            format!("0{text}")
        }),
        OwnedValue::Enum(word) => {
            let Type::Named(named) = ty.base() else { return None };
            let Definition::Enumeration(words) = named.definition() else { return None };
            OwnedValue::Enum(
                Some(words[random.below(words.len())]).filter(|other| *other != word)?.to_owned(),
            )
        }
        OwnedValue::Typed(name, inner) => OwnedValue::typed(name, changed(*inner, ty, random)?),
        OwnedValue::List(mut items) if !items.is_empty() => {
            let index = random.below(items.len());
            if matches!(items[index], OwnedValue::Ref(_)) {
                items.remove(index);
            } else {
                items[index] =
                    changed(items[index].clone(), ty.as_aggregate().map_or(ty, |list| list.item), random)?;
            }
            OwnedValue::List(items)
        }
        _ => return None,
    })
}

#[track_caller]
pub fn assert_sees_a_change(model: &Model, seed: u64) {
    if let Some((other, site)) = with_one_change(model, seed) {
        assert!(!compare(model, &other).is_empty(), "seed {seed}: {site}");
        assert!(!ifcxml::diff(&scrambled(model, seed), &other).unwrap().is_empty(), "seed {seed}: {site}");
    }
}

fn samples() -> [Model; 4] {
    let workshop = include_str!("../fixtures/workshop.ifc");
    [OFFICE, workshop, include_str!("../../examples/pavilion.ifc"), crate::support::HOUSE].map(read)
}

#[test]
fn one_changed_value_is_always_seen_and_the_report_mirrors() {
    for model in samples() {
        for seed in 0..80 {
            assert!(with_one_change(&model, seed).is_some());
            assert_sees_a_change(&model, seed);
        }
    }
}

#[test]
fn so_it_is_in_models_of_awkward_values_and_cycles() {
    for seed in 0..150 {
        let release = [Release::Ifc2x3, Release::Ifc4Add2, Release::Ifc4x3Add2][seed as usize % 3];
        assert_sees_a_change(&random_model(release, seed), seed);
    }
}

#[test]
fn ids_and_order_are_no_difference() {
    let random = (0..60).map(|seed| random_model(Release::Ifc4Add2, seed));
    for (seed, model) in (0..).zip(samples().into_iter().chain(random)) {
        assert_equal(&model, &scrambled(&model, seed));
    }
}
