//! The part that each entity plays in a comparison.

use crate::{
    Instance,
    schema::{Entity, Schema},
    semantics::relationships::Relationship,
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

const OBJECTS: [&str; 2] = ["IfcObjectDefinition", "IfcPropertyTemplateDefinition"];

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

/// Entities with the attribute for what they describe. Any other relationship describes its related instances.
const ATTACHMENTS: [(&str, &str); 13] = [
    ("IfcStyledItem", "Item"),
    ("IfcPresentationLayerAssignment", "AssignedItems"),
    ("IfcShapeAspect", "PartOfProductDefinitionShape"),
    ("IfcIndexedColourMap", "MappedTo"),
    ("IfcIndexedTextureMap", "MappedTo"),
    ("IfcTextureMap", "MappedTo"),
    ("IfcMaterialDefinitionRepresentation", "RepresentedMaterial"),
    ("IfcMaterialProperties", "Material"),
    ("IfcProfileProperties", "ProfileDefinition"),
    ("IfcResourceApprovalRelationship", "RelatedResourceObjects"),
    ("IfcResourceConstraintRelationship", "RelatedResourceObjects"),
    ("IfcPropertyConstraintRelationship", "RelatedProperties"),
    ("IfcRelSpaceBoundary", "RelatingSpace"),
];

/// The role of an instance's entity. It takes an instance so that only the entities in use are looked into.
pub(super) fn role_of(instance: Instance<'_>) -> Role {
    let Some(entity) = instance.entity() else { return Role::Part };
    let schema = instance.model().schema();

    if OBJECTS.iter().any(|name| is_a(schema, entity, name)) {
        return Role::Object;
    }
    if RESOURCES.iter().any(|name| is_a(schema, entity, name)) {
        return Role::Resource;
    }
    if entity.name() == "IfcOwnerHistory" {
        return Role::History;
    }

    let listed = ATTACHMENTS.iter().find(|(name, _)| is_a(schema, entity, name));
    let owners = if let Some((_, attribute)) = listed {
        entity.attribute(attribute)
    } else if let Some(relationship) = Relationship::of(instance) {
        Some(relationship.related_attribute())
    } else if is_a(schema, entity, "IfcRelationship") {
        let mut references = entity.attributes().iter().filter(|found| found.ty().leaf().holds_references());
        references.find(|found| found.name().starts_with("Related"))
    } else {
        None
    };
    owners.map_or(Role::Part, |attribute| Role::Attachment { owners: attribute.index() })
}

fn is_a(schema: &Schema, entity: &Entity, name: &str) -> bool {
    schema.entity(name).is_some_and(|other| entity.is_a(other))
}
