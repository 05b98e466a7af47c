//! Functions about the names and values of properties. Each takes time in proportion to its lists.

use super::Call;
use crate::{
    Instance, List, Value,
    diagnostic::quoted,
    validate::{
        identity::Fingerprint,
        operand::Operand,
        rules::{
            evaluate::{LONG_LIST, address},
            wording::shown,
        },
    },
};

/// Instances by name, and the first two that share one.
#[derive(Default)]
pub(super) struct Names<'a> {
    few: Vec<(&'a str, Instance<'a>)>,
    many: foldhash::HashMap<&'a str, Instance<'a>>,
    clash: Option<[Instance<'a>; 2]>,
}

impl<'a> Names<'a> {
    /// Up to this many names, searching is quicker than hashing.
    const FEW: usize = 16;

    fn of(instances: impl Iterator<Item = Instance<'a>>, repeats_clash: bool) -> Self {
        let mut names = Self { few: Vec::with_capacity(Self::FEW), ..Self::default() };

        for (name, instance) in instances.filter_map(|instance| Some((name_of(instance)?, instance))) {
            match names.get(name) {
                Some(first) if first == instance && !repeats_clash => {}
                Some(first) => names.clash = names.clash.or(Some([first, instance])),
                None if names.few.len() < Self::FEW => names.few.push((name, instance)),
                None => drop(names.many.insert(name, instance)),
            }
        }
        names
    }

    fn get(&self, name: &str) -> Option<Instance<'a>> {
        let among_few = self.few.iter().find(|(known, _)| *known == name).map(|&(_, instance)| instance);
        among_few.or_else(|| self.many.get(name).copied())
    }
}

fn name_of(instance: Instance<'_>) -> Option<&str> {
    Operand::named(instance, "Name").text()
}

fn is_property_set(definition: &Instance<'_>) -> bool {
    definition.is_a("IfcPropertySet")
}

fn clash_text(subject: &str, [first, second]: [Instance<'_>; 2]) -> String {
    let name = quoted(name_of(first).unwrap_or_default());
    format!("the names of {subject} must differ, but {first:?} and {second:?} are both {name}")
}

pub fn unique_names(call: &Call<'_, '_>) -> Option<String> {
    let clash = Names::of(call.argument(0).instances(), true).clash?;
    Some(clash_text(&format!("the items of {}", call.name(0)), clash))
}

pub fn unique_set_names(call: &Call<'_, '_>) -> Option<String> {
    let clash = Names::of(call.argument(0).instances().filter(is_property_set), true).clash?;
    Some(clash_text("a type's property sets", clash))
}

/// One set that reaches an object twice is still one set.
pub fn unique_definitions<'a>(call: &Call<'_, 'a>) -> Option<String> {
    let sets_in = |list: List<'a>| list.iter().filter_map(Value::as_instance).filter(is_property_set);
    let definitions =
        call.argument(0).items().filter_map(|relation| relation.get("RelatingPropertyDefinition").value());

    let (mut sets, mut groups) = (Vec::new(), Vec::new());
    for definition in definitions {
        sets.extend(definition.as_instance().filter(is_property_set));
        groups.extend(definition.as_list());
    }

    groups.sort_by_key(|group| group.len());
    let longest = groups.pop_if(|group| group.len() >= LONG_LIST);
    sets.extend(groups.into_iter().flat_map(sets_in));

    let with_longest = || {
        let (longest, mut indexes) = (longest?, call.evaluator.indexes.sets.borrow_mut());
        let shared = indexes.entry(address(longest)).or_insert_with(|| Names::of(sets_in(longest), false));

        let namesake =
            |&set: &Instance<'a>| Some([shared.get(name_of(set)?).filter(|&other| other != set)?, set]);
        shared.clash.or_else(|| sets.iter().find_map(namesake))
    };

    let clash = Names::of(sets.iter().copied(), false).clash.or_else(with_longest)?;
    Some(clash_text("an object's property sets", clash))
}

pub fn all_listed<'a>(call: &Call<'_, 'a>) -> Option<String> {
    // Values of two types are equal if they read the same.
    let fingerprint = |item: Operand<'a>| {
        let value = item.value()?.untyped();
        Some(Fingerprint::of(value.as_f64().map_or(value, Value::Real)))
    };

    let choices = call.argument(1);
    let key = address(choices.value()?.as_list().filter(|list| !list.is_empty())?);
    let mut indexes = call.evaluator.indexes.choices.borrow_mut();
    let index = indexes.entry(key).or_insert_with(|| choices.items().map(fingerprint).collect()).as_ref()?;

    let is_stray = |&value: &Operand<'a>| fingerprint(value).is_some_and(|value| !index.contains(&value));
    let stray = call.argument(0).items().find(is_stray)?;

    let enumeration = shown(Operand::named(call.own(), call.name(1)));
    Some(format!("each of {} must be a value of {enumeration}, but {} is not", call.name(0), shown(stray)))
}
