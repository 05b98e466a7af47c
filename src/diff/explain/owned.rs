//! The parts that one subject answers for, though others use them.
//!
//! A wall is placed relative to its storey, and a door shows its type's shape. When the storey moves or the type's
//! shape changes, that stands in their entry and in no other.

use crate::{
    Handle, Instance,
    diff::{NEW, OLD, side::Side},
    semantics::{
        attributes::text,
        relationships::{Kind, Relationship},
    },
};
use foldhash::HashMap;

/// The old and the new form of each such part. The subjects' own comparison is sure to come to every one.
pub(super) fn parts<'a>(sides: &[Side<'a>; 2], pair: [Instance<'a>; 2]) -> Vec<[Handle; 2]> {
    let mut parts = Vec::new();
    let mut add_in_order = |[old, new]: [Vec<Instance<'a>>; 2]| {
        if old.len() == new.len() {
            parts.extend(old.iter().zip(&new).map(|(old, new)| [old.handle(), new.handle()]));
        }
    };
    add_in_order(pair.map(|product| product.follow("ObjectPlacement").into_iter().collect()));
    for axes in ["UAxes", "VAxes", "WAxes"] {
        add_in_order(pair.map(|grid| grid.follow_all(axes).collect()));
    }
    if !pair.iter().all(|instance| instance.is_a("IfcTypeObject")) {
        return parts;
    }

    add_in_order(pair.map(|type_object| type_object.follow_all("RepresentationMaps").collect()));
    let materials = [OLD, NEW].map(|side| materials(&sides[side], pair[side]));
    if materials[OLD].len() == 1 {
        add_in_order(materials);
    }

    let [old_sets, new_sets] = pair.map(sets_by_name);
    for (name, old) in old_sets {
        if let (Some(old), Some(Some(new))) = (old, new_sets.get(name)) {
            parts.push([old, *new]);
        }
    }
    parts
}

fn materials<'a>(side: &Side<'a>, type_object: Instance<'a>) -> Vec<Instance<'a>> {
    let relationships = side.content.attached(type_object).filter_map(Relationship::of);
    relationships
        .filter(|found| found.kind == Kind::Material)
        .filter_map(|found| found.relating().next())
        .collect()
}

/// A name that several sets have leads to none.
fn sets_by_name(type_object: Instance<'_>) -> HashMap<&str, Option<Handle>> {
    let mut sets = HashMap::default();
    for set in type_object.follow_all("HasPropertySets") {
        let name = text(set, "Name").unwrap_or(set.type_name());
        sets.entry(name).and_modify(|known| *known = None).or_insert(Some(set.handle()));
    }
    sets
}
