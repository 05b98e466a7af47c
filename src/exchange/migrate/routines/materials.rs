//! From IFC4 on, a building element has one material association. Revit's IFC2X3 often gives it two.

use super::{super::twin, Migrator};
use crate::{Handle, Instance, semantics::relationships::distinct};

const WORK: &str = "joining the materials of elements";

/// How several materials of one element become one.
#[derive(Clone, Copy)]
pub(in super::super) enum Joined {
    /// The one at this index says all that the others do.
    Kept(usize),
    /// This relationship gives a set of constituents with them all.
    Constituents(Handle),
}

/// Associations that contradict each other, such as two sets of layers, stay as they are.
pub fn one_material<'a>(migrator: &mut Migrator<'a>, element: Instance<'a>) -> Option<()> {
    let mut associations = Vec::new();
    let mut definitions = Vec::new();
    for association in element.inverse("HasAssociations") {
        if let Some(definition) = association.follow("RelatingMaterial") {
            associations.push(association);
            definitions.push(definition);
        }
    }
    if definitions.len() < 2 || migrator.memory.profiled.contains(&twin(element)) {
        return None;
    }

    let key: Vec<_> = definitions.iter().map(|definition| twin(*definition)).collect();
    let joined = match migrator.memory.joined_materials.get(&key) {
        Some(known) => *known,
        None => join(migrator, associations[0], &definitions),
    };
    migrator.memory.joined_materials.insert(key, joined);

    let message = match joined? {
        Joined::Kept(index) => {
            associations.remove(index);
            "it may have one material association, and keeps the one that includes the others"
        }
        Joined::Constituents(relationship) => {
            migrator.enlist(relationship, "RelatedObjects", twin(element));
            "it may have one material association, so its materials are joined in an IfcMaterialConstituentSet"
        }
    };
    for association in associations {
        migrator.withdraw(association, "RelatedObjects", element);
    }
    migrator.report.changed(element, None, message);
    Some(())
}

fn join<'a>(
    migrator: &mut Migrator<'a>,
    origin: Instance<'a>,
    definitions: &[Instance<'a>],
) -> Option<Joined> {
    let mut materials = Vec::new();
    for &definition in definitions {
        let own = materials_of(definition);
        migrator.spend(own.len(), WORK)?;
        materials.push(own);
    }

    // Among equals, the first is the last of the reversed.
    let detail = |index: &usize| {
        let definition = definitions[*index];
        (definition.is_a("IfcMaterialLayerSetUsage"), !is_plain(definition), materials[*index].len())
    };
    let richest = (0..definitions.len()).rev().max_by_key(detail)?;
    let included: foldhash::HashSet<_> =
        materials[richest].iter().map(|material| material.handle()).collect();

    let is_included = |index: usize| {
        let (other, kept) = (definitions[index], definitions[richest]);
        let adds_no_material = materials[index].iter().all(|material| included.contains(&material.handle()));
        other == kept || kept.follow("ForLayerSet") == Some(other) || is_plain(other) && adds_no_material
    };
    if (0..definitions.len()).all(is_included) {
        return Some(Joined::Kept(richest));
    }
    if !definitions.iter().copied().all(is_plain) {
        return None;
    }

    let mut constituents = Vec::new();
    for material in distinct(materials.into_iter().flatten()) {
        constituents.push(migrator.add("IfcMaterialConstituent", [("Material", twin(material).into())])?);
    }
    let set = migrator.add("IfcMaterialConstituentSet", [("MaterialConstituents", constituents.into())])?;
    let relationship =
        migrator.add_rooted("IfcRelAssociatesMaterial", origin, [("RelatingMaterial", set.into())]);
    relationship.map(Joined::Constituents)
}

/// Whether it names materials and says nothing else.
fn is_plain(definition: Instance<'_>) -> bool {
    definition.is_a("IfcMaterial") || definition.is_a("IfcMaterialList")
}

fn materials_of(definition: Instance<'_>) -> Vec<Instance<'_>> {
    let definition = definition.follow("ForLayerSet").unwrap_or(definition);

    match definition.type_name() {
        "IfcMaterial" => vec![definition],
        "IfcMaterialList" => definition.follow_all("Materials").collect(),
        "IfcMaterialLayer" => definition.follow_all("Material").collect(),
        _ => definition.follow_all("MaterialLayers").filter_map(|layer| layer.follow("Material")).collect(),
    }
}
