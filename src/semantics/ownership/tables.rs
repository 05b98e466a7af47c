//! The references that mean more, or less, than "this uses that". Each row is an entity and one of its attributes,
//! and holds in the releases that have both.

/// An instance of each of these exists for the sake of what the attribute refers to, which is its anchor. It comes
/// along with any of that, its anchor is trimmed to what is kept, and it goes when nothing is left.
pub(super) const ANCHORS: &[(&str, &str)] = &[
    ("IfcRelDefinesByProperties", "RelatedObjects"),
    ("IfcRelDefinesByType", "RelatedObjects"),
    ("IfcRelDefinesByObject", "RelatedObjects"),
    ("IfcRelDefinesByTemplate", "RelatedPropertySets"),
    ("IfcRelAssociates", "RelatedObjects"),
    ("IfcRelAssignsToGroup", "RelatedObjects"),
    ("IfcRelDeclares", "RelatedDefinitions"),
    ("IfcRelContainedInSpatialStructure", "RelatedElements"),
    ("IfcRelAggregates", "RelatedObjects"),
    ("IfcRelNests", "RelatedObjects"),
    ("IfcRelVoidsElement", "RelatedOpeningElement"),
    ("IfcRelProjectsElement", "RelatedFeatureElement"),
    ("IfcRelAdheresToElement", "RelatedSurfaceFeatures"),
    ("IfcRelConnectsPortToElement", "RelatingPort"),
    // Shape and appearance
    ("IfcStyledItem", "Item"),
    ("IfcPresentationLayerAssignment", "AssignedItems"),
    ("IfcShapeAspect", "PartOfProductDefinitionShape"),
    ("IfcIndexedColourMap", "MappedTo"),
    ("IfcIndexedTextureMap", "MappedTo"),
    ("IfcTextureMap", "MappedTo"),
    ("IfcTextureCoordinateIndices", "TexCoordsOf"),
    ("IfcTextureCoordinateGenerator", "Maps"),
    ("IfcDraughtingCalloutRelationship", "RelatingDraughtingCallout"),
    ("IfcGeometricRepresentationSubContext", "ParentContext"),
    ("IfcCoordinateOperation", "SourceCRS"),
    ("IfcWellKnownText", "CoordinateReferenceSystem"),
    // Materials and profiles
    ("IfcMaterialDefinitionRepresentation", "RepresentedMaterial"),
    ("IfcMaterialProperties", "Material"),
    ("IfcMaterialClassificationRelationship", "ClassifiedMaterial"),
    ("IfcMaterialRelationship", "RelatingMaterial"),
    ("IfcProfileProperties", "ProfileDefinition"),
    // Relationships between resources
    ("IfcExternalReferenceRelationship", "RelatedResourceObjects"),
    ("IfcResourceApprovalRelationship", "RelatedResourceObjects"),
    ("IfcResourceConstraintRelationship", "RelatedResourceObjects"),
    ("IfcApprovalRelationship", "RelatingApproval"),
    ("IfcApprovalActorRelationship", "Approval"),
    ("IfcApprovalPropertyRelationship", "ApprovedProperties"),
    ("IfcAppliedValueRelationship", "ComponentOfTotal"),
    ("IfcReferencesValueDocument", "ReferencingValues"),
    ("IfcClassificationItemRelationship", "RelatedItems"),
    ("IfcConstraintAggregationRelationship", "RelatingConstraint"),
    ("IfcConstraintClassificationRelationship", "ClassifiedConstraint"),
    ("IfcConstraintRelationship", "RelatingConstraint"),
    ("IfcPropertyConstraintRelationship", "RelatedProperties"),
    ("IfcPropertyDependencyRelationship", "DependantProperty"),
    ("IfcCurrencyRelationship", "RelatingMonetaryUnit"),
    ("IfcDocumentInformationRelationship", "RelatedDocuments"),
    ("IfcOrganizationRelationship", "RelatedOrganizations"),
    ("IfcTimeSeriesReferenceRelationship", "ReferencedTimeSeries"),
];

/// What these attributes refer to means nothing without its owner, which comes along whole.
pub(super) const OWNERS: &[(&str, &str)] = &[
    ("IfcGrid", "UAxes"),
    ("IfcGrid", "VAxes"),
    ("IfcGrid", "WAxes"),
    ("IfcMaterialLayerSet", "MaterialLayers"),
    ("IfcMaterialProfileSet", "MaterialProfiles"),
    ("IfcMaterialConstituentSet", "MaterialConstituents"),
    ("IfcDocumentInformation", "DocumentReferences"),
    ("IfcLibraryInformation", "LibraryReference"),
    ("IfcClassificationItem", "Notation"),
    // The arrowhead of a dimension line is a styled item, whose anchor is its symbol.
    ("IfcTerminatorSymbol", "AnnotatedCurve"),
];

/// An instance of each of these needs what the attribute refers to, and is meant to follow when that is changed, as
/// an opening follows its wall.
pub(super) const FOLLOWERS: &[(&str, &str)] = &[
    ("IfcObjectPlacement", "PlacementRelTo"),
    ("IfcLocalPlacement", "PlacementRelTo"),
    ("IfcLinearPlacement", "PlacementRelTo"),
    ("IfcLinearPlacement", "PlacementMeasuredAlong"),
    ("IfcPointByDistanceExpression", "BasisCurve"),
    ("IfcVirtualGridIntersection", "IntersectingAxes"),
    ("IfcClassificationReference", "ReferencedSource"),
    ("IfcPropertyDependencyRelationship", "DependingProperty"),
];

/// Pairs of entities: a whole, and a part that gives the whole its shape. The whole is never right without it.
pub(super) const SHAPING_PARTS: &[(&str, &str)] = &[
    ("IfcElement", "IfcFeatureElementSubtraction"),
    ("IfcElement", "IfcFeatureElementAddition"),
    ("IfcAlignment", "IfcAlignmentHorizontal"),
    ("IfcAlignment", "IfcAlignmentVertical"),
    ("IfcAlignment", "IfcAlignmentCant"),
];
