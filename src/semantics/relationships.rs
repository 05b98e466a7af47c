//! What each relationship means, whatever the release calls it.
//!
//! As in IFC, a relationship ties its *related* instances (parts, occurrences, members) to a *relating* one (the
//! whole, the type, the group). The table also covers the few whose attributes are named the other way round.
//!
//! A look-up from an instance passes over all that refers to it. A job that asks about a shared instance, such as
//! a storey or a type, once for each of its users must remember the answer.

use crate::{
    Instance, Release,
    schema::{Attribute, Schema},
};
use foldhash::HashSet;
use std::sync::OnceLock;

/// What a relationship means. Each says what is related, and then what is relating.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    /// Parts, and their whole.
    Aggregation,
    /// Elements, and the spatial element that contains them.
    Containment,
    /// Ordered parts, ports or narrower classes, and their whole.
    Nesting,
    /// An opening, and the element that it cuts.
    Voiding,
    /// A door or the like, and the opening that it fills.
    Filling,
    /// A projection, and the element that it adds to.
    Projection,
    /// Surface features, and their element.
    Adherence,
    /// A port, and its element.
    Port,
    /// Occurrences, and their type.
    Type,
    /// Objects, and their property or quantity sets.
    Properties,
    /// Property sets, and their template.
    Template,
    Material,
    Profile,
    Classification,
    Document,
    /// Members, and their group, system or zone.
    Group,
    /// Resources such as materials, and a reference to a class, a document or a library.
    ExternalReference,
    /// Definitions, and the project or library that declares them.
    Declaration,
}

impl Kind {
    /// For the kinds whose relating instance is a parent: which is chosen among several, the lowest first.
    pub fn parent_rank(self) -> Option<u8> {
        match self {
            Self::Aggregation => Some(0),
            Self::Containment => Some(1),
            Self::Nesting => Some(2),
            Self::Voiding | Self::Filling | Self::Projection | Self::Adherence | Self::Port => Some(3),
            _ => None,
        }
    }

    pub fn gives_parent(self) -> bool {
        self.parent_rank().is_some()
    }
}

/// Each entity with its meaning, its attribute for the related instances, and that for the relating one.
const RELATIONSHIPS: [(&str, Kind, &str, &str); 21] = [
    ("IfcRelAggregates", Kind::Aggregation, "RelatedObjects", "RelatingObject"),
    ("IfcRelContainedInSpatialStructure", Kind::Containment, "RelatedElements", "RelatingStructure"),
    ("IfcRelNests", Kind::Nesting, "RelatedObjects", "RelatingObject"),
    ("IfcClassificationItemRelationship", Kind::Nesting, "RelatedItems", "RelatingItem"),
    ("IfcRelVoidsElement", Kind::Voiding, "RelatedOpeningElement", "RelatingBuildingElement"),
    ("IfcRelFillsElement", Kind::Filling, "RelatedBuildingElement", "RelatingOpeningElement"),
    ("IfcRelProjectsElement", Kind::Projection, "RelatedFeatureElement", "RelatingElement"),
    ("IfcRelAdheresToElement", Kind::Adherence, "RelatedSurfaceFeatures", "RelatingElement"),
    ("IfcRelConnectsPortToElement", Kind::Port, "RelatingPort", "RelatedElement"),
    ("IfcRelDefinesByType", Kind::Type, "RelatedObjects", "RelatingType"),
    ("IfcRelDefinesByProperties", Kind::Properties, "RelatedObjects", "RelatingPropertyDefinition"),
    ("IfcRelDefinesByTemplate", Kind::Template, "RelatedPropertySets", "RelatingTemplate"),
    ("IfcRelAssociatesMaterial", Kind::Material, "RelatedObjects", "RelatingMaterial"),
    ("IfcRelAssociatesProfileDef", Kind::Profile, "RelatedObjects", "RelatingProfileDef"),
    ("IfcRelAssociatesProfileProperties", Kind::Profile, "RelatedObjects", "RelatingProfileProperties"),
    ("IfcRelAssociatesClassification", Kind::Classification, "RelatedObjects", "RelatingClassification"),
    ("IfcRelAssociatesDocument", Kind::Document, "RelatedObjects", "RelatingDocument"),
    ("IfcRelAssignsToGroup", Kind::Group, "RelatedObjects", "RelatingGroup"),
    (
        "IfcExternalReferenceRelationship",
        Kind::ExternalReference,
        "RelatedResourceObjects",
        "RelatingReference",
    ),
    (
        "IfcMaterialClassificationRelationship",
        Kind::Classification,
        "ClassifiedMaterial",
        "MaterialClassifications",
    ),
    ("IfcRelDeclares", Kind::Declaration, "RelatedDefinitions", "RelatingContext"),
];

/// An entity's meaning, and the indexes of its two attributes.
#[derive(Clone, Copy)]
struct Roles {
    kind: Kind,
    related: usize,
    relating: usize,
}

/// One relationship instance, seen from either end.
#[derive(Clone, Copy)]
pub(crate) struct Relationship<'a> {
    pub kind: Kind,
    pub instance: Instance<'a>,
    related: usize,
    relating: usize,
}

impl<'a> Relationship<'a> {
    /// The meaning of an instance, if the table has its entity.
    pub fn of(instance: Instance<'a>) -> Option<Self> {
        let by_entity = roles(instance.model().release());
        let Roles { kind, related, relating } = by_entity[usize::from(instance.entity()?.index())]?;
        Some(Self { kind, instance, related, relating })
    }

    /// The parent, type, property set or the like. Only property sets and IFC2X3's classes come several at a time.
    pub fn relating(self) -> impl Iterator<Item = Instance<'a>> {
        references(self.instance, self.relating)
    }

    /// The parts, occurrences, members or the like.
    pub fn related(self) -> impl Iterator<Item = Instance<'a>> {
        references(self.instance, self.related)
    }

    /// Whether it gives `instance` to an element, and does not merely describe it.
    pub fn holds(self, instance: Instance<'a>) -> bool {
        self.kind == Kind::Properties || self.relating().any(|relating| relating == instance)
    }

    pub fn relating_attribute(self) -> &'static Attribute {
        &self.instance.declared()[self.relating]
    }

    pub fn related_attribute(self) -> &'static Attribute {
        &self.instance.declared()[self.related]
    }
}

/// The relationships in which `instance` is related, in the model's order.
pub(crate) fn upward(instance: Instance<'_>) -> impl Iterator<Item = Relationship<'_>> {
    uses(instance).filter(|(found, attribute)| *attribute == found.related).map(|(found, _)| found)
}

/// The relationships in which `instance` is relating, in the model's order.
pub(crate) fn downward(instance: Instance<'_>) -> impl Iterator<Item = Relationship<'_>> {
    uses(instance).filter(|(found, attribute)| *attribute == found.relating).map(|(found, _)| found)
}

/// What one kind of relationship ties `instance` to: its whole, its type, its groups.
pub(crate) fn relating(instance: Instance<'_>, kind: Kind) -> impl Iterator<Item = Instance<'_>> {
    upward(instance).filter(move |found| found.kind == kind).flat_map(Relationship::relating)
}

/// What one kind of relationship ties to `instance`: its parts, its occurrences, its openings.
pub(crate) fn related(instance: Instance<'_>, kind: Kind) -> impl Iterator<Item = Instance<'_>> {
    downward(instance).filter(move |found| found.kind == kind).flat_map(Relationship::related)
}

/// The type, or the door or window style, of an occurrence.
pub(crate) fn type_of(occurrence: Instance<'_>) -> Option<Instance<'_>> {
    relating(occurrence, Kind::Type).next()
}

/// Like [`relating`], together with the instance's external references of the entity `external`.
pub(crate) fn associated<'a>(instance: Instance<'a>, kind: Kind, external: &str) -> Vec<Instance<'a>> {
    let mut all = Vec::new();
    for found in upward(instance) {
        if found.kind == kind {
            all.extend(found.relating());
        } else if found.kind == Kind::ExternalReference {
            all.extend(found.relating().filter(|reference| reference.type_name() == external));
        }
    }
    all
}

/// Each instance where it first comes.
pub(crate) fn distinct<'a>(
    instances: impl IntoIterator<Item = Instance<'a>>,
) -> impl Iterator<Item = Instance<'a>> {
    let mut seen = HashSet::default();
    instances.into_iter().filter(move |instance| seen.insert(instance.handle()))
}

/// The instances of `entity` that refer to `instance` through `attribute`, in the model's order. Unlike an inverse
/// attribute, this is the same in every release.
pub(crate) fn holders<'a>(
    instance: Instance<'a>,
    entity: &str,
    attribute: &str,
) -> impl Iterator<Item = Instance<'a>> + use<'a> {
    let model = instance.model();
    let entity = model.schema().entity(entity);
    let declared = entity.and_then(|entity| Some((entity, entity.attribute(attribute)?.index())));

    declared.into_iter().flat_map(move |(entity, index)| {
        let uses = model.uses_of(instance.handle()).filter(move |found| found.attribute() == Some(index));
        uses.map(|found| model.at(found.source)).filter(|holder| holder.is(entity))
    })
}

/// The instances in an attribute that holds one reference or a list of them.
pub(crate) fn references(instance: Instance<'_>, attribute: usize) -> impl Iterator<Item = Instance<'_>> {
    let value = instance.at(attribute);
    let items = value.and_then(|value| value.as_list()).into_iter().flatten();
    value.into_iter().chain(items).filter_map(|item| item.as_instance())
}

/// Each relationship that refers to `instance`, with the index of the attribute that does.
fn uses(instance: Instance<'_>) -> impl Iterator<Item = (Relationship<'_>, usize)> {
    let model = instance.model();
    model.uses_of(instance.handle()).filter_map(move |found| {
        let attribute = found.attribute()?;
        Some((Relationship::of(model.at(found.source))?, attribute))
    })
}

/// The roles of each entity of a release, by the entity's index.
fn roles(release: Release) -> &'static [Option<Roles>] {
    static BY_RELEASE: [OnceLock<Vec<Option<Roles>>>; Release::ALL.len()] =
        [const { OnceLock::new() }; Release::ALL.len()];

    BY_RELEASE[release as usize].get_or_init(|| find_roles(release.schema()))
}

fn find_roles(schema: &Schema) -> Vec<Option<Roles>> {
    let mut by_entity = vec![None; schema.entities().len()];

    for (name, kind, related, relating) in RELATIONSHIPS {
        let Some(entity) = schema.entity(name) else { continue };
        let (Some(related), Some(relating)) = (entity.attribute(related), entity.attribute(relating)) else {
            continue;
        };

        let roles = Roles { kind, related: related.index(), relating: relating.index() };
        by_entity[entity.family()].fill(Some(roles));
    }
    by_entity
}
