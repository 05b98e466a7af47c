//! Routines for sets of properties and of quantities, and for how objects come by them.

use super::{super::twin, Migrator};
use crate::{Handle, Instance, OwnedValue, semantics::attributes::text};
use foldhash::{HashMap, HashSet};
use std::collections::BTreeMap;

/// The set that takes the place of several of one name, for all objects that had those.
#[derive(Clone, Copy)]
pub(in super::super) struct MergedSet {
    set: Handle,
    /// What gives it to occurrences, once there is one.
    relationship: Option<Handle>,
}

/// From IFC4 on, an object has only one set of each name. Revit writes one for the instance's parameters and one for
/// its type's.
pub fn one_set_each_name<'a>(migrator: &mut Migrator<'a>, object: Instance<'a>) -> Option<()> {
    // Each set with the relationship that gives it. A type lists its own.
    let mut sets: Vec<_> = object.follow_all("HasPropertySets").map(|set| (set, None)).collect();
    for relationship in object.inverse("IsDefinedBy") {
        if relationship.type_name() == "IfcRelDefinesByProperties"
            && let Some(set) = relationship.follow("RelatingPropertyDefinition")
        {
            sets.push((set, Some(relationship)));
        }
    }

    let mut by_name = BTreeMap::<_, Vec<_>>::new();
    for (set, relationship) in sets {
        if set.type_name() == "IfcPropertySet"
            && let Some(name) = set.get("Name").and_then(|name| name.as_str())
        {
            by_name.entry(name).or_default().push((set, relationship));
        }
    }

    for namesakes in by_name.into_values().filter(|namesakes| namesakes.len() > 1) {
        let sets: Vec<_> = namesakes.iter().map(|(set, _)| *set).collect();
        if give_merged(migrator, object, &sets).is_none() {
            continue;
        }

        for (set, relationship) in namesakes {
            match relationship {
                Some(relationship) => migrator.withdraw(relationship, "RelatedObjects", object),
                None => migrator.withdraw(object, "HasPropertySets", set),
            }
            migrator.released.push(twin(set));
        }
        migrator.report.changed(object, None, "its property sets of one name are merged");
    }
    Some(())
}

/// Gives an object one set for these. Objects that shared them share it.
fn give_merged<'a>(migrator: &mut Migrator<'a>, object: Instance<'a>, sets: &[Instance<'a>]) -> Option<()> {
    let mut key: Vec<_> = sets.iter().map(|set| twin(*set)).collect();
    key.sort_unstable();

    if !migrator.memory.merged_sets.contains_key(&key) {
        let merged = merge(migrator, sets).map(|set| MergedSet { set, relationship: None });
        migrator.memory.merged_sets.insert(key.clone(), merged);
    }
    let MergedSet { set, relationship } = migrator.memory.merged_sets[&key]?;

    if object.is_a("IfcTypeObject") {
        migrator.enlist(twin(object), "HasPropertySets", set);
        return Some(());
    }

    let ends = [("RelatingPropertyDefinition", set.into())];
    let relationship =
        relationship.or_else(|| migrator.add_rooted("IfcRelDefinesByProperties", object, ends))?;
    migrator.memory.merged_sets.insert(key, Some(MergedSet { set, relationship: Some(relationship) }));
    migrator.enlist(relationship, "RelatedObjects", twin(object));
    Some(())
}

/// One set with the properties of all. `None` if they disagree, or if one has more to it than its properties.
fn merge<'a>(migrator: &mut Migrator<'a>, sets: &[Instance<'a>]) -> Option<Handle> {
    let description = sets.iter().find_map(|set| text(*set, "Description"));
    for &set in sets {
        let agrees = text(set, "Description").is_none_or(|own| Some(own) == description);
        let is_bare = set.extra().is_empty() && set.inverse("HasAssociations").next().is_none();
        if !agrees || !is_bare {
            return None;
        }
        migrator.spend(length(set, "HasProperties"), "merging the property sets of one name")?;
    }

    let mut by_name = HashMap::<_, Instance<'_>>::default();
    let mut properties = Vec::new();
    for property in sets.iter().flat_map(|set| set.follow_all("HasProperties")) {
        match by_name.insert(text(property, "Name"), property) {
            None => properties.push(twin(property)),
            Some(other) if says_the_same(other, property) => {}
            Some(_) => return None,
        }
    }

    let mut values = vec![("Name", sets[0].get("Name")?.into_owned()), ("HasProperties", properties.into())];
    values.extend(description.map(|text| ("Description", text.into())));
    migrator.add_rooted("IfcPropertySet", sets[0], values)
}

fn length(instance: Instance<'_>, attribute: &str) -> usize {
    instance.get(attribute).and_then(|value| value.as_list()).map_or(0, |list| list.len())
}

fn says_the_same(a: Instance<'_>, b: Instance<'_>) -> bool {
    a == b || a.entity() == b.entity() && (0..a.declared().len()).all(|index| a.at(index) == b.at(index))
}

/// From IFC4 on, the quantities of a set differ in name. A repeat is left out, and one with another value is numbered.
pub fn unique_quantities<'a>(migrator: &mut Migrator<'a>, set: Instance<'a>) -> Option<()> {
    let attribute = if set.is_a("IfcElementQuantity") { "Quantities" } else { "HasQuantities" };
    let name_of = |quantity: Instance<'a>| quantity.get("Name")?.as_str();

    let mut firsts = HashMap::default();
    let mut repeats = Vec::new();
    for quantity in set.follow_all(attribute) {
        let Some(name) = name_of(quantity) else { continue };
        let first = *firsts.entry(name).or_insert(quantity);
        if first != quantity {
            repeats.push((name, quantity));
        }
    }

    let mut last_numbers = HashMap::default();
    for (name, quantity) in repeats {
        if says_the_same(firsts[name], quantity) && quantity.extra().is_empty() {
            migrator.withdraw(set, attribute, quantity);
            migrator.released.push(twin(quantity));
            migrator.report.changed(set, Some(attribute), "a quantity that is there twice is listed once");
            continue;
        }

        let number = last_numbers.entry(name).or_insert(1);
        let new_name = loop {
            *number += 1;
            let candidate = format!("{name} ({number})");
            if !firsts.contains_key(candidate.as_str()) {
                break candidate;
            }
        };

        // In its other sets, a shared quantity keeps its name.
        let mut renamed = twin(quantity);
        if migrator.source.uses_of(quantity.handle()).nth(1).is_some() {
            renamed = migrator.add_copy(renamed, migrator.new_entity(quantity)?, set)?;
            migrator.withdraw(set, attribute, quantity);
            migrator.enlist(twin(set), attribute, renamed);
            migrator.released.push(twin(quantity));
        }
        migrator.put(renamed, "Name", new_name)?;
        migrator.report.changed(
            quantity,
            Some("Name"),
            "another quantity of the set has this name, so it gets a number",
        );
    }
    Some(())
}

/// From ADD2 on, a type lists its property sets itself, and no relationship gives it any.
pub fn sets_of_types<'a>(migrator: &mut Migrator<'a>, relationship: Instance<'a>) -> Option<()> {
    let types = relationship.follow_all("RelatedObjects").filter(|object| object.is_a("IfcTypeObject"));

    for ty in types {
        let sets: Vec<_> = relationship.follow_all("RelatingPropertyDefinition").map(twin).collect();
        migrator.spend(sets.len(), "giving types their property sets")?;

        for set in sets {
            migrator.enlist(twin(ty), "HasPropertySets", set);
        }
        migrator.withdraw(relationship, "RelatedObjects", ty);
        migrator.report.changed(
            ty,
            Some("HasPropertySets"),
            "the type lists the sets that a relationship gave it",
        );
    }
    Some(())
}

/// The object gets a set of its own, in which the overriding properties take the place of the others.
pub fn overrides<'a>(migrator: &mut Migrator<'a>, relationship: Instance<'a>) -> Option<()> {
    let shared = relationship.follow("RelatingPropertyDefinition")?;
    let overriding: Vec<_> = relationship.follow_all("OverridingProperties").collect();
    if !shared.is_a("IfcPropertySet") || overriding.is_empty() {
        return None;
    }
    migrator.spend(length(shared, "HasProperties"), "copying the property sets that are overridden")?;

    let names: HashSet<_> = overriding.iter().map(|property| text(*property, "Name")).collect();
    let others =
        shared.follow_all("HasProperties").filter(|property| !names.contains(&text(*property, "Name")));
    let properties: OwnedValue = others.chain(overriding).map(twin).collect();

    let mut values = vec![("HasProperties", properties)];
    for name in ["Name", "Description"] {
        values.extend(shared.get(name).map(|value| (name, value.into_owned())));
    }
    let own = migrator.add_rooted("IfcPropertySet", relationship, values)?;
    migrator.put(twin(relationship), "RelatingPropertyDefinition", own)?;
    migrator.released.push(twin(shared));

    let message = "the object gets a set of its own, with these in place of those that they override";
    migrator.report.changed(relationship, Some("OverridingProperties"), message);
    Some(())
}

/// In the IFC4 of 2013, each object has a relationship and a property set of its own.
pub fn one_object_each<'a>(migrator: &mut Migrator<'a>, relationship: Instance<'a>) -> Option<()> {
    let new = migrator.target.at(twin(relationship));
    let entity = new.entity()?;
    let objects: Vec<Handle> = new.follow_all("RelatedObjects").map(twin).collect();
    let sets: Vec<Handle> = new.follow_all("RelatingPropertyDefinition").map(twin).collect();

    let pairs = objects.iter().flat_map(|object| sets.iter().map(|set| (*object, *set)));
    for (number, (object, shared)) in pairs.enumerate() {
        let is_free = migrator.memory.defining_sets.insert(shared);
        let set = if is_free { shared } else { copy_set(migrator, relationship, shared)? };

        // The first pair has cut the relationship's lists down to one, so its copies are small.
        let own = match number {
            0 => twin(relationship),
            _ => migrator.add_copy(twin(relationship), entity, relationship)?,
        };
        migrator.put(own, "RelatedObjects", [object])?;
        migrator.put(own, "RelatingPropertyDefinition", set)?;

        if !is_free || number > 0 {
            let message = "each object gets a relationship and a set of its own";
            migrator.report.changed(relationship, None, message);
        }
    }
    Some(())
}

/// The copy has the properties that the set is yet to get, too.
fn copy_set<'a>(migrator: &mut Migrator<'a>, origin: Instance<'a>, set: Handle) -> Option<Handle> {
    let copy = migrator.add_copy(set, migrator.target.at(set).entity()?, origin)?;

    if let Some(properties) = migrator.kept.get(&set).cloned() {
        migrator.append(copy, "HasProperties", &properties);
    }
    Some(copy)
}
