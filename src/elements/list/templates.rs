//! Property templates: what a catalogue asks of a product.

use crate::{
    Handle, Instance, Value,
    semantics::{
        attributes::items,
        relationships::{self, Kind},
    },
};
use foldhash::HashSet;

/// Deeper templates have entries of their own, and are not repeated inside those above them.
const MAX_DEPTH: usize = 8;

/// The template of one property, with its members if it is complex.
pub(super) struct Template<'a> {
    pub instance: Instance<'a>,
    pub members: Vec<Template<'a>>,
}

/// The property templates that a template holds, or that the set templates of a class hold.
pub(super) fn of(instance: Instance<'_>) -> Vec<Template<'_>> {
    let mut seen = HashSet::default();

    match instance.type_name() {
        "IfcPropertySetTemplate" | "IfcComplexPropertyTemplate" => members(instance, 0, &mut seen),
        "IfcClassificationReference" => {
            let classified = relationships::related(instance, Kind::Classification);
            let sets = classified.filter(|member| member.type_name() == "IfcPropertySetTemplate");
            sets.flat_map(|set| members(set, 0, &mut seen)).collect()
        }
        _ => Vec::new(),
    }
}

/// The members of a holder are listed only where it first appears, which also ends a cycle.
fn members<'a>(holder: Instance<'a>, depth: usize, seen: &mut HashSet<Handle>) -> Vec<Template<'a>> {
    if depth == MAX_DEPTH || !seen.insert(holder.handle()) {
        return Vec::new();
    }
    let template = |instance| Template { instance, members: members(instance, depth + 1, seen) };
    holder.follow_all("HasPropertyTemplates").map(template).collect()
}

/// The unit of a simple template.
pub(super) fn unit(template: Instance<'_>) -> Option<Instance<'_>> {
    if template.type_name() != "IfcSimplePropertyTemplate" {
        return None;
    }
    template.follow("PrimaryUnit").or_else(|| template.follow("Enumerators")?.follow("Unit"))
}

/// The values that a simple template allows.
pub(super) fn values(template: Instance<'_>) -> Vec<Value<'_>> {
    if template.type_name() != "IfcSimplePropertyTemplate" {
        return Vec::new();
    }
    template
        .follow("Enumerators")
        .map_or_else(Vec::new, |enumeration| items(enumeration, "EnumerationValues"))
}
