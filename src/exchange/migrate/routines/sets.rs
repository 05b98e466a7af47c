//! Routines for property sets, and for how objects come by them.

use super::{super::twin, Migrator, text};
use crate::{Handle, Instance, OwnedValue};
use foldhash::{HashMap, HashSet};
use std::collections::BTreeMap;

/// From IFC4 on, an object has only one set of each name. Revit writes one for the instance's parameters and one for
/// its type's.
pub fn one_set_each_name<'a>(migrator: &mut Migrator<'a>, object: Instance<'a>) -> Option<()> {
    let relationships = migrator
        .inverse(object, "IsDefinedBy")
        .into_iter()
        .filter(|found| found.type_name() == "IfcRelDefinesByProperties");
    let defining =
        relationships.filter_map(|found| Some((found.follow("RelatingPropertyDefinition")?, Some(found))));
    let of_type = object.follow_all("HasPropertySets").map(|set| (set, None));

    let mut by_name = BTreeMap::<_, Vec<_>>::new();
    for (set, relationship) in defining.chain(of_type).filter(|(set, _)| set.type_name() == "IfcPropertySet")
    {
        if let Some(name) = text(set, "Name") {
            by_name.entry(name).or_default().push((set, relationship));
        }
    }

    for namesakes in by_name.into_values().filter(|namesakes| namesakes.len() > 1) {
        let sets: Vec<_> = namesakes.iter().map(|(set, _)| *set).collect();
        let Some(merged) = merge(migrator, &sets) else { continue };

        for (set, relationship) in namesakes {
            match relationship {
                Some(relationship) => migrator.withdraw(relationship, "RelatedObjects", object),
                None => migrator.withdraw(object, "HasPropertySets", set),
            }
            migrator.released.push(twin(set));
        }
        migrator.define(object, merged);
        migrator.report.changed(object, None, "its property sets of one name are merged");
    }
    Some(())
}

/// One set with the properties of all. `None` if they disagree.
fn merge<'a>(migrator: &mut Migrator<'a>, sets: &[Instance<'a>]) -> Option<Handle> {
    let mut by_name = HashMap::<_, Instance<'_>>::default();
    let mut properties = Vec::new();

    for property in sets.iter().flat_map(|set| set.follow_all("HasProperties")) {
        match by_name.insert(text(property, "Name"), property) {
            None => properties.push(twin(property)),
            Some(other) if says_the_same(other, property) => {}
            Some(_) => return None,
        }
    }

    let description = sets.iter().find_map(|set| text(*set, "Description"));
    let agrees = |set: &Instance<'_>| text(*set, "Description").is_none_or(|own| Some(own) == description);
    let is_bare =
        |set: &Instance<'a>| set.extra().is_empty() && migrator.inverse(*set, "HasAssociations").is_empty();
    if !sets.iter().all(agrees) || !sets.iter().all(is_bare) {
        return None;
    }

    let values = [("Name", text(sets[0], "Name")?.into()), ("HasProperties", properties.into())];
    let description = description.map(|text| ("Description", text.into()));
    migrator.add_rooted("IfcPropertySet", sets[0], values.into_iter().chain(description))
}

fn says_the_same(a: Instance<'_>, b: Instance<'_>) -> bool {
    a.entity() == b.entity() && (0..a.declared().len()).all(|index| a.at(index) == b.at(index))
}

/// The object gets a set of its own, in which the overriding properties take the place of the others.
pub fn overrides<'a>(migrator: &mut Migrator<'a>, relationship: Instance<'a>) -> Option<()> {
    let shared = relationship.follow("RelatingPropertyDefinition")?;
    let overriding: Vec<_> = relationship.follow_all("OverridingProperties").collect();
    if !shared.is_a("IfcPropertySet") || overriding.is_empty() {
        return None;
    }

    let names: HashSet<_> = overriding.iter().map(|property| text(*property, "Name")).collect();
    let others =
        shared.follow_all("HasProperties").filter(|property| !names.contains(&text(*property, "Name")));
    let properties: OwnedValue = others.chain(overriding).map(twin).collect();

    let labels =
        ["Name", "Description"].into_iter().filter_map(|name| Some((name, text(shared, name)?.into())));
    let own =
        migrator.add_rooted("IfcPropertySet", relationship, labels.chain([("HasProperties", properties)]))?;
    migrator.put(twin(relationship), "RelatingPropertyDefinition", own)?;
    migrator.released.push(twin(shared));

    let message = "the object gets a set of its own, with these in place of those that they override";
    migrator.report.changed(relationship, Some("OverridingProperties"), message);
    Some(())
}

/// In the IFC4 of 2013, each object has a relationship and a property set of its own.
pub fn one_object_each<'a>(migrator: &mut Migrator<'a>, relationship: Instance<'a>) -> Option<()> {
    let new = migrator.target.at(twin(relationship));
    let objects: Vec<Handle> = new.follow_all("RelatedObjects").map(Instance::handle).collect();
    let sets: Vec<Handle> = new.follow_all("RelatingPropertyDefinition").map(Instance::handle).collect();

    let pairs = objects.iter().flat_map(|object| sets.iter().map(|set| (*object, *set)));
    for (number, (object, shared)) in pairs.enumerate() {
        let is_free = migrator.memory.defining_sets.insert(shared);
        let set = if is_free { shared } else { copy_rooted(migrator, relationship, shared)? };
        let own = if number == 0 {
            twin(relationship)
        } else {
            copy_rooted(migrator, relationship, twin(relationship))?
        };

        migrator.put(own, "RelatedObjects", [object])?;
        migrator.put(own, "RelatingPropertyDefinition", set)?;
        if !is_free || number > 0 {
            migrator.report.changed(
                relationship,
                None,
                "each object gets a relationship and a set of its own",
            );
        }
    }
    Some(())
}

/// A copy of an instance of the target, with another GlobalId.
fn copy_rooted<'a>(migrator: &mut Migrator<'a>, origin: Instance<'a>, original: Handle) -> Option<Handle> {
    let instance = migrator.target.at(original);
    let entity = instance.entity()?;
    let values: Vec<_> =
        instance.attributes().map(|(attribute, value)| (attribute.name(), value.into_owned())).collect();
    let copy = migrator.add_rooted(entity.name(), origin, values)?;

    if let Some(properties) = migrator.kept.get(&original).cloned() {
        migrator.append(copy, "HasProperties", &properties);
    }
    Some(copy)
}
