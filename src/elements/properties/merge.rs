//! One name for each set and each property, out of all that an element and its type hold.

use super::{Property, PropertySet, SetReader, attachments, is_quantity_set, member_attribute};
use crate::{Code, Instance, diagnostic::quoted, elements::notes::Notes};
use foldhash::{HashMap, HashSet};
use std::borrow::Cow;

/// Up to this many names, comparing each pair is quicker than hashing.
const FEW: usize = 16;

/// All the sets of one instance.
#[derive(Debug, Clone, Default)]
pub(in crate::elements) struct Sets<'a> {
    pub properties: Vec<PropertySet<'a>>,
    pub quantities: Vec<PropertySet<'a>>,
    /// The templates of its own sets.
    pub templates: Vec<Instance<'a>>,
}

impl<'a> Sets<'a> {
    /// The instance's own sets. Those with one name become one set.
    pub fn of(owner: Instance<'a>, reader: &mut SetReader<'a>, notes: &mut Notes) -> Self {
        let mut attachments = attachments(owner);
        if attachments.is_empty() {
            return Self::default();
        }

        let mut seen = HashSet::default();
        attachments
            .retain(|attachment| seen.insert(attachment.set.handle()) || !attachment.overrides().is_empty());

        let mut sets = Self::default();
        let mut predefined: HashMap<&str, usize> = HashMap::default();
        for attachment in attachments {
            let mut set = reader.read(attachment, owner.handle(), notes);
            sets.templates.extend(reader.template(attachment.set));

            // A door may well have two panels, each with its predefined set.
            if member_attribute(attachment.set).is_none() {
                let count = predefined.entry(attachment.set.type_name()).or_default();
                *count += 1;
                if *count > 1 {
                    set.name = format!("{}#{count}", set.name).into();
                }
            }

            let list =
                if is_quantity_set(attachment.set) { &mut sets.quantities } else { &mut sets.properties };
            list.push(set);
        }

        for list in [&mut sets.properties, &mut sets.quantities] {
            join_namesakes(list, owner, notes);
            list.iter_mut().for_each(|set| settle_repeats(&mut set.properties, notes));
        }
        sets
    }

    /// Adds what a type passes down.
    pub fn inherit(&mut self, from_type: &Self) {
        inherit(&mut self.properties, &from_type.properties);
        inherit(&mut self.quantities, &from_type.quantities);
    }
}

fn inherit<'a>(own: &mut Vec<PropertySet<'a>>, from_type: &[PropertySet<'a>]) {
    if from_type.is_empty() {
        return;
    }
    let places: HashMap<_, _> =
        own.iter().enumerate().map(|(place, set)| (set.name.clone(), place)).collect();
    let inherited = |property: &Property<'a>| Property { is_inherited: true, ..property.clone() };

    for set in from_type {
        match places.get(&set.name) {
            Some(&place) => {
                let properties = &mut own[place].properties;
                let overridden: HashSet<_> =
                    properties.iter().map(|property| property.name.clone()).collect();
                let rest = set.properties.iter().filter(|property| !overridden.contains(&property.name));
                properties.extend(rest.map(inherited));
            }
            None => {
                let properties = set.properties.iter().map(inherited).collect();
                own.push(PropertySet { name: set.name.clone(), properties });
            }
        }
    }
}

fn has_repeats<T>(items: &[T], name: impl Fn(&T) -> &str) -> bool {
    if items.len() <= FEW {
        return (1..items.len())
            .any(|at| items[..at].iter().any(|earlier| name(earlier) == name(&items[at])));
    }
    let mut seen = HashSet::with_capacity_and_hasher(items.len(), Default::default());
    !items.iter().all(|item| seen.insert(name(item)))
}

fn join_namesakes<'a>(sets: &mut Vec<PropertySet<'a>>, owner: Instance<'a>, notes: &mut Notes) {
    if !has_repeats(sets, |set| &set.name) {
        return;
    }

    let mut places: HashMap<Cow<'a, str>, usize> = HashMap::default();
    for set in std::mem::take(sets) {
        let place = *places.entry(set.name.clone()).or_insert(sets.len());
        match sets.get_mut(place) {
            Some(first) => {
                let message =
                    || format!("several sets are named {}, and are listed as one", quoted(&set.name));
                notes.add(Code::RepeatedName, "set", owner, message);
                first.properties.extend(set.properties);
            }
            None => sets.push(set),
        }
    }
}

/// Gives each property a name of its own. The last keeps a repeated name, as it does in IfcOpenShell. An earlier one
/// that says the same is dropped, and any other gets a number.
pub(super) fn settle_repeats<'a>(properties: &mut Vec<Property<'a>>, notes: &mut Notes) {
    if !has_repeats(properties, |property| &property.name) {
        return;
    }

    let all = std::mem::take(properties);
    let last: HashMap<_, _> =
        all.iter().enumerate().map(|(place, property)| (&*property.name, place)).collect();
    let mut numbers: HashMap<&str, usize> = HashMap::default();

    for (place, property) in all.iter().enumerate() {
        let name = &*property.name;
        let keeper = last[name];

        if place == keeper {
            properties.push(property.clone());
        } else if *property == all[keeper] {
            let message =
                || format!("{} stands twice in one set with one value, and is listed once", quoted(name));
            notes.add(Code::RepeatedName, "same value", property.instance, message);
        } else {
            let number = numbers.entry(name).or_insert(1);
            let numbered = loop {
                *number += 1;
                let candidate = format!("{name}#{number}");
                if !last.contains_key(candidate.as_str()) {
                    break candidate;
                }
            };

            let message = || {
                format!(
                    "{} has two values in one set; this one is listed as {}",
                    quoted(name),
                    quoted(&numbered)
                )
            };
            notes.add(Code::RepeatedName, "other value", property.instance, message);
            properties.push(Property { name: numbered.into(), ..property.clone() });
        }
    }
}
