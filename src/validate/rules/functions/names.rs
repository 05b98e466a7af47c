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
struct Names<'a> {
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

    /// The first of `others` that has the name of another instance here, with that one.
    fn namesake(&self, mut others: impl Iterator<Item = Instance<'a>>) -> Option<[Instance<'a>; 2]> {
        others.find_map(|other| {
            let own = self.get(name_of(other)?)?;
            (own != other).then_some([own, other])
        })
    }

    fn get(&self, name: &str) -> Option<Instance<'a>> {
        let among_few = self.few.iter().find(|(known, _)| *known == name).map(|&(_, instance)| instance);
        among_few.or_else(|| self.many.get(name).copied())
    }
}

/// What is known of the long groups of property sets, each an `IfcPropertySetDefinitionSet`, by their addresses.
#[derive(Default)]
pub(super) struct Groups<'a> {
    names: foldhash::HashMap<usize, Names<'a>>,
    clashes: foldhash::HashMap<[usize; 2], Option<[Instance<'a>; 2]>>,
}

impl<'a> Groups<'a> {
    /// Two sets of one name, of which one at least is in a group. The groups come in order of length.
    fn clash(&mut self, groups: &[List<'a>], loose: &[Instance<'a>]) -> Option<[Instance<'a>; 2]> {
        for (index, &group) in groups.iter().enumerate() {
            let names = self.names.entry(address(group)).or_insert_with(|| Names::of(sets_in(group), false));
            if let Some(clash) = names.clash.or_else(|| names.namesake(loose.iter().copied())) {
                return Some(clash);
            }

            for &shorter in &groups[..index] {
                let known = self.clashes.entry([address(shorter), address(group)]);
                if let Some(clash) = known.or_insert_with(|| names.namesake(sets_in(shorter))) {
                    return Some(*clash);
                }
            }
        }
        None
    }
}

fn sets_in(group: List<'_>) -> impl Iterator<Item = Instance<'_>> {
    group.iter().filter_map(Value::as_instance).filter(is_property_set)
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
pub fn unique_definitions(call: &Call<'_, '_>) -> Option<String> {
    let definitions =
        call.argument(0).items().filter_map(|relation| relation.get("RelatingPropertyDefinition").value());

    let (mut sets, mut groups) = (Vec::new(), Vec::new());
    for definition in definitions {
        sets.extend(definition.as_instance().filter(is_property_set));
        groups.extend(definition.as_list());
    }

    groups.sort_by_key(|group| group.len());
    let remembered = groups.split_off(groups.len() - worth_remembering(&groups, sets.len()));
    sets.extend(groups.into_iter().flat_map(sets_in));

    let with_groups = || call.evaluator.indexes.groups.borrow_mut().clash(&remembered, &sets);
    let clash = Names::of(sets.iter().copied(), false).clash.or_else(with_groups)?;
    Some(clash_text("an object's property sets", clash))
}

/// How many of the longest groups to look up, rather than go through again for each object that shares them. Each
/// costs a look-up for every loose set and every other such group.
fn worth_remembering(by_length: &[List<'_>], loose_sets: usize) -> usize {
    let mut loose = loose_sets + by_length.iter().map(|group| group.len()).sum::<usize>();
    let mut best = (loose, 0);

    for (count, group) in (1..).zip(by_length.iter().rev().take_while(|group| group.len() >= LONG_LIST)) {
        loose -= group.len();
        best = best.min(((loose + count).saturating_mul(count), count));
    }
    best.1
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
