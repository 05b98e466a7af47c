//! What belongs to what. References alone do not tell, since relationships, styles and layers point at the things
//! that they describe.

use crate::{
    Handle, Instance, Model,
    schema::{Entity, Inverse, Schema},
    validate::is_unparsed,
};

/// An instance of each of these exists for the sake of what the attribute refers to, which is its anchor. It comes
/// along with any of that, its anchor is trimmed to what is kept, and it goes when nothing is left.
const ANCHORS: &[(&str, &str)] = &[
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

/// These relationships make their anchor a part of what the attribute refers to.
const WHOLES: &[(&str, &str)] = &[
    ("IfcRelAggregates", "RelatingObject"),
    ("IfcRelNests", "RelatingObject"),
    ("IfcRelVoidsElement", "RelatingBuildingElement"),
    ("IfcRelProjectsElement", "RelatingElement"),
    ("IfcRelAdheresToElement", "RelatingElement"),
    ("IfcRelConnectsPortToElement", "RelatedElement"),
];

/// What these attributes refer to means nothing without its owner, which comes along whole.
const OWNERS: &[(&str, &str)] = &[
    ("IfcGrid", "UAxes"),
    ("IfcGrid", "VAxes"),
    ("IfcGrid", "WAxes"),
    ("IfcMaterialLayerSet", "MaterialLayers"),
    ("IfcMaterialProfileSet", "MaterialProfiles"),
    ("IfcMaterialConstituentSet", "MaterialConstituents"),
    ("IfcDocumentInformation", "DocumentReferences"),
    ("IfcLibraryInformation", "LibraryReference"),
    ("IfcClassificationItem", "Notation"),
];

const KINDS: &[(&str, Kind)] = &[
    ("IfcObjectDefinition", Kind::Object),
    ("IfcTypeObject", Kind::Type),
    ("IfcPropertyTemplateDefinition", Kind::Template),
    ("IfcRelationship", Kind::Relationship),
    ("IfcRepresentationItem", Kind::Geometry),
    ("IfcProfileDef", Kind::Geometry),
];

#[derive(Clone, Copy, PartialEq, Default)]
pub(super) enum Kind {
    /// An IfcObjectDefinition other than a type.
    Object,
    Type,
    Template,
    Relationship,
    Geometry,
    #[default]
    Resource,
}

/// What the tables above say of one entity. Attributes are given by their index.
#[derive(Clone, Default)]
pub(super) struct Role {
    pub kind: Kind,
    pub anchor: Option<usize>,
    whole: Option<usize>,
    owned: Vec<usize>,
    /// The inverse in which the schema requires a holder, as a curve for a segment. Unlike an owner, any one will do.
    pub holders: Option<&'static Inverse>,
    /// The attributes in which it is such a holder.
    pub held: Vec<usize>,
}

impl Role {
    pub fn is_object(&self) -> bool {
        matches!(self.kind, Kind::Object | Kind::Type)
    }

    fn is_resource(&self) -> bool {
        matches!(self.kind, Kind::Geometry | Kind::Resource)
    }

    /// Whether it joins equals, as a connection or a space boundary does, so that neither end brings the other.
    pub fn is_between_peers(&self) -> bool {
        self.kind == Kind::Relationship && self.anchor.is_none()
    }
}

/// The roles of a model's instances, and who belongs to each. It is out of date once the model changes.
pub(super) struct Links<'a> {
    pub model: &'a Model,
    /// By entity, and last for an unknown one.
    roles: Vec<Role>,
    dependents: Chains,
    /// For each whole, the relationships that give it parts.
    decompositions: foldhash::HashMap<Handle, Vec<Handle>>,
}

impl<'a> Links<'a> {
    pub fn of(model: &'a Model) -> Self {
        let roles = roles(model);
        let mut dependents = Chains::new(model.handle_count());
        let mut decompositions = foldhash::HashMap::<_, Vec<_>>::default();

        for instance in model.instances() {
            let Some(entity) = instance.entity() else { continue };
            let role = &roles[usize::from(entity.index())];

            for &attribute in role.anchor.iter().chain(&role.owned) {
                each_target(instance, attribute, |target| dependents.push(target, instance.handle()));
            }
            if let Some(attribute) = role.whole {
                each_target(instance, attribute, |whole| {
                    decompositions.entry(whole).or_default().push(instance.handle());
                });
            }
        }
        Self { model, roles, dependents, decompositions }
    }

    #[inline]
    pub fn role(&self, handle: Handle) -> &Role {
        let entity = self.model.at(handle).entity();
        &self.roles[entity.map_or(self.roles.len() - 1, |entity| entity.index().into())]
    }

    /// The instances that are anchored on this one, or own it.
    #[inline]
    pub fn dependents(&self, handle: Handle) -> impl Iterator<Item = Handle> {
        self.dependents.get(handle)
    }

    /// The anchor, if it is an aggregate and so may be trimmed.
    #[inline]
    pub fn trimmed_attribute(&self, handle: Handle) -> Option<usize> {
        let attributes = self.model.at(handle).declared();
        self.role(handle).anchor.filter(|anchor| attributes[*anchor].ty().as_aggregate().is_some())
    }

    /// The instances with their openings, ports and parts at any depth, each once.
    pub fn with_parts(&self, wholes: &[Handle]) -> Vec<Handle> {
        let mut seen = foldhash::HashSet::default();
        let mut found: Vec<Handle> = wholes.iter().copied().filter(|whole| seen.insert(*whole)).collect();

        let mut next = 0;
        while let Some(whole) = found.get(next) {
            for &relationship in self.decompositions.get(whole).into_iter().flatten() {
                let Some(parts) = self.role(relationship).anchor else { continue };
                each_target(self.model.at(relationship), parts, |part| {
                    found.extend(seen.insert(part).then_some(part));
                });
            }
            next += 1;
        }
        found
    }

    /// All that needs no user: what stands alone, what is not understood, and what the model's extra names.
    pub fn roots(&self) -> Vec<Handle> {
        let model = self.model;
        let is_root = |found: &Instance<'_>| {
            found.entity().is_none() || is_unparsed(*found) || self.stands_alone(found.handle())
        };

        let mut roots: Vec<Handle> = model.instances().filter(is_root).map(Instance::handle).collect();
        model.store.visit(model.own_extra_cell(), &mut |cell| roots.extend(cell.as_handle()));
        roots
    }

    /// Whether it has a reason to be in the model though nothing refers to it.
    pub fn stands_alone(&self, handle: Handle) -> bool {
        let role = self.role(handle);
        role.is_object() || role.kind == Kind::Template || self.is_declared(handle)
    }

    /// Whether a project or a library lists it as its own.
    pub fn is_declared(&self, handle: Handle) -> bool {
        self.dependents(handle).any(|dependent| self.model.at(dependent).type_name() == "IfcRelDeclares")
    }
}

fn roles(model: &Model) -> Vec<Role> {
    let schema = model.schema();
    let mut roles = vec![Role::default(); schema.entities().len() + 1];

    for &(name, kind) in KINDS {
        for index in schema.entity(name).into_iter().flat_map(Entity::family) {
            roles[index].kind = kind;
        }
    }

    let mut assign = |table: &[(&str, &str)], set: fn(&mut Role, usize)| {
        for &(entity, attribute) in table {
            if let Some(entity) = schema.entity(entity)
                && let Some(attribute) = entity.attribute(attribute)
            {
                roles[entity.family()].iter_mut().for_each(|role| set(role, attribute.index()));
            }
        }
    };
    assign(ANCHORS, |role, attribute| role.anchor = Some(attribute));
    assign(WHOLES, |role, attribute| role.whole = Some(attribute));
    assign(OWNERS, |role, attribute| role.owned.push(attribute));

    for (entity, inverse) in own_inverses(schema).filter(|(_, inverse)| inverse.min() > 0) {
        let attribute = inverse.source_attribute().index();
        let [part, holder] = [entity, inverse.source()].map(|entity| &roles[usize::from(entity.index())]);

        if part.is_resource() && holder.is_resource() && holder.anchor != Some(attribute) {
            roles[entity.family()].iter_mut().for_each(|role| role.holders = Some(inverse));
            roles[inverse.source().family()].iter_mut().for_each(|role| role.held.push(attribute));
        }
    }
    roles
}

/// Each inverse attribute, with the entity that declares it.
pub(super) fn own_inverses(schema: &Schema) -> impl Iterator<Item = (&'static Entity, &'static Inverse)> {
    schema.entities().iter().flat_map(|entity| {
        let inherited = entity.supertype().map_or(0, |supertype| supertype.inverses().len());
        entity.inverses()[inherited..].iter().map(move |inverse| (entity, inverse))
    })
}

/// Visits each instance that one attribute refers to.
#[inline]
pub(super) fn each_target(instance: Instance<'_>, attribute: usize, mut visitor: impl FnMut(Handle)) {
    instance.model().store.visit(instance.slots()[attribute], &mut |cell| {
        if let Some(target) = cell.as_handle() {
            visitor(target);
        }
    });
}

/// A list of handles for each handle, without an allocation for each.
struct Chains {
    /// One more than the place of each list's last entry, or zero.
    heads: Vec<u32>,
    /// A handle's index, and the head that its list had before it.
    entries: Vec<(u32, u32)>,
}

impl Chains {
    fn new(len: usize) -> Self {
        Self { heads: vec![0; len], entries: Vec::new() }
    }

    fn push(&mut self, key: Handle, value: Handle) {
        self.entries.push((value.index() as u32, self.heads[key.index()]));
        self.heads[key.index()] = self.entries.len() as u32;
    }

    #[inline]
    fn get(&self, key: Handle) -> impl Iterator<Item = Handle> {
        let mut head = self.heads[key.index()];
        std::iter::from_fn(move || {
            let (value, earlier) = self.entries[head.checked_sub(1)? as usize];
            head = earlier;
            Some(Handle::from_index(value as usize))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Release;

    #[test]
    fn every_row_names_an_attribute_of_some_release() {
        for (entity, attribute) in ANCHORS.iter().chain(WHOLES).chain(OWNERS) {
            let declares = |release: &Release| release.schema().entity(entity)?.attribute(attribute);
            assert!(Release::ALL.iter().find_map(declares).is_some(), "{entity}.{attribute}");
        }
    }
}
