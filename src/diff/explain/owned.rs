//! The parts that one subject answers for, though others use them.
//!
//! A wall is placed relative to its storey, and a door shows its type's shape. When the storey moves or the type's
//! shape changes, that stands in their entry and in no other. For its material and its property sets a type answers
//! only to its own occurrences.

use crate::{
    Handle, Instance,
    diff::{NEW, OLD, pairing::Pairing, side::Side},
    semantics::{
        attributes::text,
        relationships::{Kind, Relationship},
    },
};
use foldhash::HashMap;

/// The old and the new form of each such part. The subjects' own comparison is sure to come to every one.
pub(super) fn parts<'a>(pair: [Instance<'a>; 2]) -> Vec<[Handle; 2]> {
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
    if pair.iter().all(|instance| instance.is_a("IfcTypeObject")) {
        add_in_order(pair.map(|type_object| type_object.follow_all("RepresentationMaps").collect()));
    }
    parts
}

/// Like [`parts`], for the material and the property sets of the type that an occurrence has in both models.
pub(super) fn inherited<'a>(
    sides: &[Side<'a>; 2],
    pairing: &Pairing,
    pair: [Instance<'a>; 2],
) -> Vec<[Handle; 2]> {
    let mut parts = Vec::new();
    let [Some(old), Some(new)] = [OLD, NEW].map(|side| type_number(&sides[side], pair[side])) else {
        return parts;
    };
    if pairing.partner(OLD, old) != Some(new) {
        return parts;
    }
    let types = [sides[OLD].subject(old).instance, sides[NEW].subject(new).instance];

    let materials = [OLD, NEW].map(|side| relating(&sides[side], types[side], Kind::Material));
    if let (&[old], &[new]) = (&materials[OLD][..], &materials[NEW][..]) {
        parts.push([old.handle(), new.handle()]);
    }

    let [old_sets, new_sets] = types.map(sets_by_name);
    for (name, old) in old_sets {
        if let (Some(old), Some(Some(new))) = (old, new_sets.get(name)) {
            parts.push([old, *new]);
        }
    }
    parts
}

/// The subject that is an occurrence's type. A type has none, or it could leave its changes to itself.
fn type_number<'a>(side: &Side<'a>, occurrence: Instance<'a>) -> Option<usize> {
    let type_object = *relating(side, occurrence, Kind::Type).first()?;
    let is_sound = type_object.is_a("IfcTypeObject") && !occurrence.is_a("IfcTypeObject");
    side.subjects.number(type_object).filter(|_| is_sound)
}

fn relating<'a>(side: &Side<'a>, related: Instance<'a>, kind: Kind) -> Vec<Instance<'a>> {
    let relationships = side.content.attached(related).filter_map(Relationship::of);
    relationships.filter(|found| found.kind == kind).filter_map(|found| found.relating().next()).collect()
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
