//! From IFC4 on, most occurrences demand a type of their own kind: a pile an IfcPileType. IFC2X3 lacks many of those
//! entities, and lets any type serve.

use super::{Migrator, plan::Plans, twin};
use crate::{Handle, Instance, Model, schema::Entity};
use std::collections::BTreeMap;

/// The occurrences of one type that demand one other entity.
pub(super) struct Misfits<'a> {
    ty: Instance<'a>,
    demanded: &'static Entity,
    /// Each with the relationship that gives it the type.
    occurrences: Vec<(Instance<'a>, Instance<'a>)>,
}

/// Plans the demanded entity for each type that no occurrence needs as it is. The occurrences that are left without a
/// fitting type are returned, and get a copy of theirs.
pub(super) fn plan_types<'a>(source: &'a Model, plans: &mut Plans) -> Vec<Misfits<'a>> {
    let mut groups = BTreeMap::<(Handle, u16), Misfits<'a>>::new();
    let mut settled = foldhash::HashSet::default();

    for relationship in source.by_type("IfcRelDefinesByType") {
        let Some(ty) = relationship.follow("RelatingType").filter(|ty| ty.is_a("IfcTypeObject")) else {
            continue;
        };
        for occurrence in relationship.follow_all("RelatedObjects") {
            let Some(demanded) = unmet_demand(plans, occurrence, ty) else {
                settled.insert(ty.handle());
                continue;
            };
            let empty = || Misfits { ty, demanded, occurrences: Vec::new() };
            let group = groups.entry((ty.handle(), demanded.index())).or_insert_with(empty);
            group.occurrences.push((occurrence, relationship));
        }
    }

    let mut left_over = Vec::new();
    for group in groups.into_values() {
        if settled.insert(group.ty.handle()) && !has_door_or_window_properties(group.ty) {
            plans.make_exception(group.ty, group.demanded);
        } else {
            left_over.push(group);
        }
    }
    left_over
}

/// The entity that the target demands of an occurrence's type, if that would be another. What the source forbade
/// too passes as it is.
fn unmet_demand(plans: &Plans, occurrence: Instance<'_>, ty: Instance<'_>) -> Option<&'static Entity> {
    let plan = plans.of(occurrence)?;
    let demanded = plan.new_demanded_type.filter(|entity| !entity.is_abstract())?;

    let fits = plans.of(ty)?.entity()?.is_a(demanded);
    let was_allowed = plan.old_demanded_type.is_none_or(|old| ty.is(old));
    (!fits && was_allowed).then_some(demanded)
}

/// Only the type of a door or a window may have those.
fn has_door_or_window_properties(ty: Instance<'_>) -> bool {
    const SETS: [&str; 4] = [
        "IfcDoorLiningProperties",
        "IfcDoorPanelProperties",
        "IfcWindowLiningProperties",
        "IfcWindowPanelProperties",
    ];
    ty.follow_all("HasPropertySets").any(|set| SETS.contains(&set.type_name()))
}

impl<'a> Migrator<'a> {
    /// Gives occurrences a copy of their type, which shares its sets, shapes and associations.
    pub(super) fn copy_type(&mut self, misfits: &Misfits<'a>) -> Option<()> {
        let Misfits { ty, demanded, .. } = *misfits;
        let copy = self.add_copy(twin(ty), demanded, ty)?;

        for attribute in demanded.attributes().iter().filter(|attribute| !attribute.is_optional()) {
            if self.is_vacant(copy, attribute.name()) {
                self.put_not_defined(copy, attribute);
            }
        }
        for association in ty.inverse("HasAssociations") {
            self.enlist(twin(association), "RelatedObjects", copy);
        }
        for declaration in ty.inverse("HasContext") {
            self.enlist(twin(declaration), "RelatedDefinitions", copy);
        }

        let typing = self.add_rooted("IfcRelDefinesByType", ty, [("RelatingType", copy.into())])?;
        for &(occurrence, old_typing) in &misfits.occurrences {
            self.withdraw(old_typing, "RelatedObjects", occurrence);
            self.enlist(typing, "RelatedObjects", twin(occurrence));

            let message = format_args!("its type must be an {}, so it gets a copy that is", demanded.name());
            self.report.changed(occurrence, None, message);
        }
        Some(())
    }
}
