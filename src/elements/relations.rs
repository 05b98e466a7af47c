//! The relationships that tie an element to others, whatever the release calls them.

use crate::{
    Instance, Release,
    schema::{Attribute, Schema},
};
use foldhash::HashSet;
use std::sync::OnceLock;

/// What a relationship means. The kinds of parent come first, in the order of choice.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Link {
    Aggregate,
    Container,
    Nest,
    Host,
    Type,
    Properties,
    Template,
    Material,
    Profile,
    Classification,
    Document,
    Group,
    /// From a resource, such as a material, to a classification or a document.
    External,
    Context,
}

impl Link {
    pub fn is_parent(self) -> bool {
        self <= Self::Host
    }
}

/// Each relationship with its attribute for the element, and its attribute for what the element is tied to.
const RELATIONSHIPS: [(&str, Link, &str, &str); 21] = [
    ("IfcRelAggregates", Link::Aggregate, "RelatedObjects", "RelatingObject"),
    ("IfcRelContainedInSpatialStructure", Link::Container, "RelatedElements", "RelatingStructure"),
    ("IfcRelNests", Link::Nest, "RelatedObjects", "RelatingObject"),
    ("IfcClassificationItemRelationship", Link::Nest, "RelatedItems", "RelatingItem"),
    ("IfcRelVoidsElement", Link::Host, "RelatedOpeningElement", "RelatingBuildingElement"),
    ("IfcRelFillsElement", Link::Host, "RelatedBuildingElement", "RelatingOpeningElement"),
    ("IfcRelProjectsElement", Link::Host, "RelatedFeatureElement", "RelatingElement"),
    ("IfcRelAdheresToElement", Link::Host, "RelatedSurfaceFeatures", "RelatingElement"),
    ("IfcRelConnectsPortToElement", Link::Host, "RelatingPort", "RelatedElement"),
    ("IfcRelDefinesByType", Link::Type, "RelatedObjects", "RelatingType"),
    ("IfcRelDefinesByProperties", Link::Properties, "RelatedObjects", "RelatingPropertyDefinition"),
    ("IfcRelDefinesByTemplate", Link::Template, "RelatedPropertySets", "RelatingTemplate"),
    ("IfcRelAssociatesMaterial", Link::Material, "RelatedObjects", "RelatingMaterial"),
    ("IfcRelAssociatesProfileDef", Link::Profile, "RelatedObjects", "RelatingProfileDef"),
    ("IfcRelAssociatesProfileProperties", Link::Profile, "RelatedObjects", "RelatingProfileProperties"),
    ("IfcRelAssociatesClassification", Link::Classification, "RelatedObjects", "RelatingClassification"),
    ("IfcRelAssociatesDocument", Link::Document, "RelatedObjects", "RelatingDocument"),
    ("IfcRelAssignsToGroup", Link::Group, "RelatedObjects", "RelatingGroup"),
    ("IfcExternalReferenceRelationship", Link::External, "RelatedResourceObjects", "RelatingReference"),
    (
        "IfcMaterialClassificationRelationship",
        Link::Classification,
        "ClassifiedMaterial",
        "MaterialClassifications",
    ),
    ("IfcRelDeclares", Link::Context, "RelatedDefinitions", "RelatingContext"),
];

/// A relationship's meaning, and the places of its two attributes.
#[derive(Clone, Copy)]
struct Roles {
    link: Link,
    related: usize,
    relating: usize,
}

/// One relationship instance, seen from either end.
#[derive(Clone, Copy)]
pub(super) struct Relation<'a> {
    pub link: Link,
    pub instance: Instance<'a>,
    related: usize,
    relating: usize,
}

impl<'a> Relation<'a> {
    pub fn of(instance: Instance<'a>) -> Option<Self> {
        let by_entity = roles(instance.model().release());
        let Roles { link, related, relating } = by_entity[usize::from(instance.entity()?.index())]?;
        Some(Self { link, instance, related, relating })
    }

    /// The parent, type, property set or the like.
    pub fn target(self) -> Option<Instance<'a>> {
        self.targets().next()
    }

    /// All of them, where the attribute holds several.
    pub fn targets(self) -> impl Iterator<Item = Instance<'a>> {
        references(self.instance, self.relating)
    }

    /// Whether it gives `instance` to an element, and does not merely describe it.
    pub fn holds(self, instance: Instance<'a>) -> bool {
        self.link == Link::Properties || self.targets().any(|target| target == instance)
    }

    /// The attribute that holds the [`targets`](Self::targets).
    pub fn target_attribute(self) -> &'static Attribute {
        &self.instance.declared()[self.relating]
    }

    /// The attribute that holds the [`members`](Self::members).
    pub fn members_attribute(self) -> &'static Attribute {
        &self.instance.declared()[self.related]
    }

    /// The elements that are tied to the target.
    pub fn members(self) -> impl Iterator<Item = Instance<'a>> {
        references(self.instance, self.related)
    }
}

/// The relationships that tie `instance` to a parent, a type, a property set and so on, in the model's order.
pub(super) fn upward(instance: Instance<'_>) -> impl Iterator<Item = Relation<'_>> {
    uses(instance).filter_map(|(relation, attribute)| (attribute == relation.related).then_some(relation))
}

/// The relationships whose target is `instance`, in the model's order.
pub(super) fn downward(instance: Instance<'_>) -> impl Iterator<Item = Relation<'_>> {
    uses(instance).filter_map(|(relation, attribute)| (attribute == relation.relating).then_some(relation))
}

/// All that one kind of relationship ties `instance` to.
pub(super) fn targets(instance: Instance<'_>, link: Link) -> impl Iterator<Item = Instance<'_>> {
    upward(instance).filter(move |relation| relation.link == link).flat_map(Relation::targets)
}

/// The instances that one kind of relationship ties to `instance`.
pub(super) fn members(instance: Instance<'_>, link: Link) -> impl Iterator<Item = Instance<'_>> {
    downward(instance).filter(move |relation| relation.link == link).flat_map(Relation::members)
}

/// Each instance where it first comes.
pub(super) fn distinct<'a>(
    instances: impl Iterator<Item = Instance<'a>>,
) -> impl Iterator<Item = Instance<'a>> {
    let mut seen = HashSet::default();
    instances.filter(move |instance| seen.insert(instance.handle()))
}

/// What `link` ties an instance to, and its external references of the entity `external`.
pub(super) fn associated<'a>(
    instance: Instance<'a>,
    link: Link,
    external: &'static str,
) -> impl Iterator<Item = Instance<'a>> {
    upward(instance).flat_map(move |relation| {
        let is_wanted = move |target: &Instance<'_>| relation.link == link || target.type_name() == external;
        let is_relevant = relation.link == link || relation.link == Link::External;
        is_relevant.then(|| relation.targets().filter(is_wanted)).into_iter().flatten()
    })
}

fn uses(instance: Instance<'_>) -> impl Iterator<Item = (Relation<'_>, usize)> {
    let model = instance.model();
    model.uses_of(instance.handle()).filter_map(move |found| {
        let attribute = found.attribute()?;
        Some((Relation::of(model.at(found.source))?, attribute))
    })
}

/// The instances of `entity` that refer to `instance` through `attribute`, in the model's order. Unlike an inverse
/// attribute, this is the same in every release.
pub(super) fn holders<'a>(
    instance: Instance<'a>,
    entity: &str,
    attribute: &str,
) -> impl Iterator<Item = Instance<'a>> + use<'a> {
    let model = instance.model();
    let entity = model.schema().entity(entity);
    let place = entity.and_then(|entity| Some((entity, entity.attribute(attribute)?.index())));

    place.into_iter().flat_map(move |(entity, index)| {
        let uses = model.uses_of(instance.handle()).filter(move |found| found.attribute() == Some(index));
        uses.map(|found| model.at(found.source)).filter(|holder| holder.is(entity))
    })
}

/// The instances in an attribute that holds one reference or a list of them.
pub(super) fn references(instance: Instance<'_>, attribute: usize) -> impl Iterator<Item = Instance<'_>> {
    let value = instance.at(attribute);
    let items = value.and_then(|value| value.as_list()).into_iter().flatten();
    value.into_iter().chain(items).filter_map(|item| item.as_instance())
}

/// The roles of each entity of a release, by the entity's index.
fn roles(release: Release) -> &'static [Option<Roles>] {
    static BY_RELEASE: [OnceLock<Vec<Option<Roles>>>; Release::ALL.len()] =
        [const { OnceLock::new() }; Release::ALL.len()];

    BY_RELEASE[release as usize].get_or_init(|| find_roles(release.schema()))
}

fn find_roles(schema: &Schema) -> Vec<Option<Roles>> {
    let mut by_entity = vec![None; schema.entities().len()];

    for (name, link, related, relating) in RELATIONSHIPS {
        let Some(entity) = schema.entity(name) else { continue };
        let (Some(related), Some(relating)) = (entity.attribute(related), entity.attribute(relating)) else {
            continue;
        };

        let roles = Roles { link, related: related.index(), relating: relating.index() };
        by_entity[entity.family()].fill(Some(roles));
    }
    by_entity
}
