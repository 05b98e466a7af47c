//! What each relationship means, whatever the release calls it.
//!
//! As in IFC, a relationship ties its *related* instances (parts, occurrences, members) to a *relating* one (the
//! whole, the type, the group). The table also covers the few whose attributes are named the other way round.
//!
//! A look-up costs about as much as it finds, also from a storey or a type that a great many others refer to.

use crate::{
    Instance, Release,
    schema::{Attribute, Entity, Schema},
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

/// Up to this many references to an instance, looking at each is quicker than asking for each relationship.
const FEW_USES: usize = 64;

/// An entity's meaning, and the indexes of its two attributes.
#[derive(Clone, Copy)]
struct Roles {
    entity: &'static Entity,
    kind: Kind,
    related: usize,
    relating: usize,
}

#[derive(Clone, Copy)]
enum End {
    Related,
    Relating,
}

impl Roles {
    fn attribute(self, end: End) -> usize {
        match end {
            End::Related => self.related,
            End::Relating => self.relating,
        }
    }
}

/// The relationships that one release has.
struct Table {
    rows: Vec<Roles>,
    /// By the entity's index, subtypes included.
    by_entity: Vec<Option<Roles>>,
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
        let Roles { kind, related, relating, .. } = Table::of(instance.model().release()).roles(instance)?;
        Some(Self { kind, instance, related, relating })
    }

    /// The parent, type, property set or the like. Only property sets and IFC2X3's classes come several at a time.
    pub fn relating(self) -> impl Iterator<Item = Instance<'a>> {
        self.instance.targets(self.relating)
    }

    /// The parts, occurrences, members or the like.
    pub fn related(self) -> impl Iterator<Item = Instance<'a>> {
        self.instance.targets(self.related)
    }

    pub fn relating_attribute(self) -> &'static Attribute {
        &self.instance.declared()[self.relating]
    }

    pub fn related_attribute(self) -> &'static Attribute {
        &self.instance.declared()[self.related]
    }
}

/// The relationships of some kinds in which `instance` is related, in the model's order. Those of other kinds cost
/// nothing.
pub(crate) fn upward_where(
    instance: Instance<'_>,
    is_wanted: impl Fn(Kind) -> bool,
) -> impl Iterator<Item = Relationship<'_>> {
    at_end(instance, End::Related, &is_wanted).into_iter()
}

/// The relationships in which `instance` is relating, in the model's order.
pub(crate) fn downward(instance: Instance<'_>) -> impl Iterator<Item = Relationship<'_>> {
    at_end(instance, End::Relating, &|_| true).into_iter()
}

/// What one kind of relationship ties `instance` to: its whole, its type, its groups.
pub(crate) fn relating(instance: Instance<'_>, kind: Kind) -> impl Iterator<Item = Instance<'_>> {
    at_end(instance, End::Related, &|found| found == kind).into_iter().flat_map(Relationship::relating)
}

/// What one kind of relationship ties to `instance`: its parts, its occurrences, its openings.
pub(crate) fn related(instance: Instance<'_>, kind: Kind) -> impl Iterator<Item = Instance<'_>> {
    at_end(instance, End::Relating, &|found| found == kind).into_iter().flat_map(Relationship::related)
}

/// The project library that declares an instance.
pub(crate) fn declaring_library(instance: Instance<'_>) -> Option<Instance<'_>> {
    relating(instance, Kind::Declaration).find(|context| context.type_name() == "IfcProjectLibrary")
}

/// The type, or the door or window style, of an occurrence.
pub(crate) fn type_of(occurrence: Instance<'_>) -> Option<Instance<'_>> {
    relating(occurrence, Kind::Type).next()
}

/// Like [`relating`], together with the instance's external references of the entity `external`.
pub(crate) fn associated<'a>(instance: Instance<'a>, kind: Kind, external: &str) -> Vec<Instance<'a>> {
    let mut all = Vec::new();
    for found in upward_where(instance, |found| found == kind || found == Kind::ExternalReference) {
        all.extend(found.relating().filter(|target| found.kind == kind || target.type_name() == external));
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
    let entity = instance.model().schema().entity(entity);
    let declared = entity.and_then(|entity| Some((entity, entity.attribute(attribute)?.index())));
    declared.into_iter().flat_map(move |(entity, index)| instance.referrers_through(entity, index))
}

/// The relationships of the wanted kinds that have `instance` at one end, in the model's order.
fn at_end<'a>(instance: Instance<'a>, end: End, is_wanted: &dyn Fn(Kind) -> bool) -> Vec<Relationship<'a>> {
    let model = instance.model();
    let table = Table::of(model.release());
    let mut found = Vec::new();

    let mut uses = model.uses_of(instance.handle());
    for used in uses.by_ref().take(FEW_USES) {
        // A reference from an extra has no attribute, and perhaps no instance as its source.
        let Some(attribute) = used.attribute() else { continue };
        let source = model.at(used.source);
        if table.roles(source).is_some_and(|roles| roles.attribute(end) == attribute && is_wanted(roles.kind))
        {
            found.extend(Relationship::of(source));
        }
    }
    if uses.next().is_none() {
        return found;
    }

    found.clear();
    for roles in table.rows.iter().filter(|roles| is_wanted(roles.kind)) {
        found.extend(
            instance.referrers_through(roles.entity, roles.attribute(end)).filter_map(Relationship::of),
        );
    }
    found.sort_by_key(|relationship| relationship.instance.handle());
    found
}

impl Table {
    fn of(release: Release) -> &'static Self {
        static BY_RELEASE: [OnceLock<Table>; Release::ALL.len()] = [const { OnceLock::new() }; _];
        BY_RELEASE[release as usize].get_or_init(|| Self::new(release.schema()))
    }

    fn new(schema: &Schema) -> Self {
        let mut table = Self { rows: Vec::new(), by_entity: vec![None; schema.entities().len()] };

        for (name, kind, related, relating) in RELATIONSHIPS {
            let Some(entity) = schema.entity(name) else { continue };
            let (Some(related), Some(relating)) = (entity.attribute(related), entity.attribute(relating))
            else {
                continue;
            };

            let roles = Roles { entity, kind, related: related.index(), relating: relating.index() };
            table.rows.push(roles);
            table.by_entity[entity.family()].fill(Some(roles));
        }
        table
    }

    fn roles(&self, instance: Instance<'_>) -> Option<Roles> {
        self.by_entity[usize::from(instance.entity()?.index())]
    }
}

#[cfg(test)]
mod tests;
