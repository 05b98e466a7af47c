//! What migration asks about the rules of two releases.

use super::table::Table;
use crate::{Release, schema::Entity};

/// Rules of IFC2X3, each with a later one that forbids the same fault under another name and in other terms.
const REWORDED: [(&str, &str); 20] = [
    ("IfcBooleanClippingResult.WR1", "IfcBooleanClippingResult.FirstOperandType"),
    ("IfcCShapeProfileDef.WR2", "IfcCShapeProfileDef.ValidInternalFilletRadius"),
    ("IfcDoorPanelProperties.WR31", "IfcDoorPanelProperties.ApplicableToType"),
    ("IfcIShapeProfileDef.WR1", "IfcIShapeProfileDef.ValidFlangeThickness"),
    ("IfcLShapeProfileDef.WR21", "IfcLShapeProfileDef.ValidThickness"),
    ("IfcLShapeProfileDef.WR22", "IfcLShapeProfileDef.ValidThickness"),
    ("IfcPerson.WR1", "IfcPerson.IdentifiablePerson"),
    ("IfcPerson.WR1", "IfcPerson.ValidSetOfNames"),
    ("IfcPolygonalBoundedHalfSpace.WR42", "IfcPolygonalBoundedHalfSpace.BoundaryType"),
    ("IfcProduct.WR1", "IfcProduct.PlacementForShapeRepresentation"),
    ("IfcPropertyTableValue.WR1", "IfcPropertyTableValue.WR21"),
    ("IfcRamp.WR1", "IfcRamp.CorrectShapeDecomposition"),
    ("IfcRelAssociatesMaterial.WR22", "IfcRelAssociatesMaterial.AllowedElements"),
    ("IfcRelReferencedInSpatialStructure.WR31", "IfcRelReferencedInSpatialStructure.AllowedRelatedElements"),
    ("IfcRelSpaceBoundary.WR1", "IfcRelSpaceBoundary.CorrectPhysOrVirt"),
    ("IfcRevolvedAreaSolid.WR31", "IfcRevolvedAreaSolid.AxisStartInXY"),
    ("IfcRoof.WR1", "IfcRoof.CorrectShapeDecomposition"),
    ("IfcStair.WR1", "IfcStair.CorrectShapeDecomposition"),
    ("IfcTelecomAddress.WR1", "IfcTelecomAddress.MinimumDataProvided"),
    ("IfcTypeProduct.WR41", "IfcTypeProduct.ApplicableOccurrence"),
];

/// How the condition starts that demands an entity of an occurrence's type. That entity's name follows.
const TYPE_CONDITION: &str = "any 2 = size IsTypedBy 0 is IsTypedBy.1.RelatingType ";

/// Whether two rules, each of its own release, forbid the same fault.
pub fn is_same_rule(old: (Release, &str), new: (Release, &str)) -> bool {
    let condition = |(release, name): (Release, &str)| Table::of(release).condition(name);
    let ((_, old_name), (_, new_name)) = (old, new);

    old_name == new_name
        || condition(old).is_some_and(|own| Some(own) == condition(new))
        || REWORDED.iter().any(|pair| *pair == (old_name, new_name) || *pair == (new_name, old_name))
}

/// The entity that the type of an occurrence has to be, if the rules of its release demand one.
pub fn demanded_type(occurrence: &'static Entity, release: Release) -> Option<&'static Entity> {
    let table = Table::of(release);
    let mut conditions = occurrence.lineage().flat_map(|entity| table.conditions(entity.name()));

    release.schema().entity(conditions.find_map(|condition| condition.strip_prefix(TYPE_CONDITION))?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_reworded_rule_exists() {
        for (old, new) in REWORDED {
            assert!(Table::of(Release::Ifc2x3).condition(old).is_some(), "{old}");
            assert!(Release::ALL.iter().any(|release| Table::of(*release).condition(new).is_some()), "{new}");
        }
    }
}
