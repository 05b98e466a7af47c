//! The part that each entity plays in a comparison.

use crate::{
    Instance,
    semantics::{
        ownership::{self, Kind},
        relationships::Relationship,
    },
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::diff) enum Role {
    /// It has an identity: two with equal content are still two.
    Object,
    /// It has an entry of its own, but an equal copy is the same thing: a material, a class, a document.
    Resource,
    /// It describes the instances in one of its attributes, and so counts as part of their content.
    Attachment { owners: usize },
    /// It is never compared.
    History,
    /// It counts as part of whatever refers to it.
    Part,
}

const RESOURCES: [&str; 9] = [
    "IfcMaterial",
    "IfcClassification",
    "IfcClassificationReference",
    "IfcClassificationItem",
    "IfcDocumentInformation",
    "IfcDocumentReference",
    "IfcLibraryInformation",
    "IfcLibraryReference",
    "IfcRepresentationContext",
];

/// These describe other instances too, but are better known under their own names, or describe what may not count.
const SELF_STANDING: [&str; 3] =
    ["IfcCoordinateOperation", "IfcCurrencyRelationship", "IfcOrganizationRelationship"];

/// The role of an instance's entity.
pub(super) fn role_of(instance: Instance<'_>) -> Role {
    let ownership = ownership::Role::of(instance);
    let is_any = |entities: &[&str]| entities.iter().any(|entity| instance.is_a(entity));

    if ownership.is_object() || ownership.kind == Kind::Template {
        return Role::Object;
    }
    if is_any(&RESOURCES) {
        return Role::Resource;
    }
    if instance.is_a("IfcOwnerHistory") {
        return Role::History;
    }

    let owners = if let Some(relationship) = Relationship::of(instance) {
        Some(relationship.related_attribute().index())
    } else if ownership.is_between_peers() {
        // Either end would do, but a space boundary need not have an element.
        let end = if instance.is_a("IfcRelSpaceBoundary") { "Relating" } else { "Related" };
        let mut ends = instance.declared().iter().filter(|found| found.ty().leaf().holds_references());
        ends.find(|found| found.name().starts_with(end)).map(|found| found.index())
    } else {
        ownership.anchor.filter(|_| !is_any(&SELF_STANDING))
    };
    owners.map_or(Role::Part, |owners| Role::Attachment { owners })
}
