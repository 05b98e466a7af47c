//! Finds what the target has already of a part.

use super::{
    content::BOOKKEEPING,
    places::is_place,
    plan::Planner,
    twins::{identity, keyed, pair_in_order},
};
use crate::{
    Instance, Model, Result, Value,
    model::HandleMap,
    semantics::ownership::{Kind, Role},
};
use foldhash::HashMap;

/// An instance of one of these is shared with any in the target that says the same.
const SHARED_BY_CONTENT: &[&str] = &[
    "IfcOwnerHistory",
    "IfcPersonAndOrganization",
    "IfcPerson",
    "IfcOrganization",
    "IfcMaterial",
    "IfcPresentationStyle",
    "IfcClassification",
    "IfcPropertyEnumeration",
    "IfcNamedUnit",
    "IfcPresentationLayerAssignment",
];

/// A merge shares these too.
const SHARED_IN_A_MERGE: &[&str] =
    &["IfcClassificationReference", "IfcMaterialLayerSet", "IfcDerivedUnit", "IfcMonetaryUnit"];

const MATCHED_OTHERWISE: &[&str] = &["IfcRepresentationContext", "IfcCoordinateOperation", "IfcApplication"];

/// The lists of an object whose items others refer to: occurrences to a type's shapes, placements to a grid's axes.
const SHARED_PARTS: [&str; 4] = ["RepresentationMaps", "UAxes", "VAxes", "WAxes"];

/// The schema allows each of these keys of an IfcApplication only once.
const APPLICATION_KEYS: [&[&str]; 2] = [&["ApplicationFullName", "Version"], &["ApplicationIdentifier"]];

/// The instances of a model that may have a counterpart, found in one pass.
pub(super) struct Inventory<'a> {
    /// With the instances of unknown entities, which may be objects too.
    pub rooted: Vec<Instance<'a>>,
    pub resources: Vec<Instance<'a>>,
}

impl<'a> Inventory<'a> {
    pub fn of(model: &'a Model) -> Self {
        let schema = model.schema();
        let mut is_resource = vec![false; schema.entities().len()];
        for name in [SHARED_BY_CONTENT, SHARED_IN_A_MERGE, MATCHED_OTHERWISE].concat() {
            if let Some(entity) = schema.entity(name) {
                is_resource[entity.family()].fill(true);
            }
        }

        let root = schema.entity("IfcRoot");
        let mut inventory = Self { rooted: Vec::new(), resources: Vec::new() };
        for instance in model.instances() {
            match instance.entity() {
                Some(entity) if is_resource[usize::from(entity.index())] => {
                    inventory.resources.push(instance)
                }
                Some(_) if !root.is_some_and(|root| instance.is(root)) => {}
                _ => inventory.rooted.push(instance),
            }
        }
        inventory
    }

    pub fn resources_of(&self, entity: &str) -> Vec<Instance<'a>> {
        let entity = self.resources.first().and_then(|first| first.model().schema().entity(entity));
        self.resources.iter().copied().filter(|found| entity.is_some_and(|entity| found.is(entity))).collect()
    }
}

impl<'a> Planner<'a> {
    pub(super) fn find_counterparts(&mut self, theirs: &Inventory<'a>, ours: &Inventory<'a>) -> Result<()> {
        let twins = self.find_twins(theirs, ours)?;
        self.match_objects(theirs, ours, &twins);
        self.match_contexts(theirs, ours);

        let more = if self.rules.merges { SHARED_IN_A_MERGE } else { &[] };
        for entity in SHARED_BY_CONTENT.iter().chain(more) {
            self.match_by_content(&theirs.resources_of(entity), &ours.resources_of(entity));
        }
        for attributes in APPLICATION_KEYS {
            self.match_by_key([theirs, ours], "IfcApplication", &|application| key(application, attributes));
        }

        self.match_definitions(theirs, &twins);
        self.match_relationships(theirs, &twins);
        self.match_loose();
        Ok(())
    }

    fn match_objects(&mut self, theirs: &Inventory<'a>, ours: &Inventory<'a>, twins: &HandleMap) {
        let is_project = |found: &Instance<'_>| found.type_name() == "IfcProject";
        let project = ours.rooted.iter().copied().find(is_project);
        let objects: Vec<_> =
            theirs.rooted.iter().copied().filter(|found| Role::of(*found).is_object()).collect();

        let mut places = Vec::new();
        for &object in &objects {
            let twin = twins.get(object.handle()).map(|twin| self.target.at(twin));
            match twin {
                _ if self.rules.merges && is_place(object) => places.push(object),
                // Equal coordinates are another place if the origins differ.
                Some(twin) if identity(object).is_none() && !self.positions.agree(object, twin) => {}
                _ => {
                    if let Some(counterpart) = twin.or(project.filter(|_| is_project(&object))) {
                        self.pair(object, counterpart);
                    }
                }
            }
        }
        if !places.is_empty() {
            self.match_places(&places, ours, twins);
        }

        for object in objects {
            if let Some(counterpart) = self.counterpart(object) {
                self.match_parts(object, counterpart);
            }
        }
    }

    fn match_parts(&mut self, theirs: Instance<'a>, ours: Instance<'a>) {
        // What was placed in a storey is placed in the target's storey. It follows no mere neighbour that has moved.
        if let Some(their_placement) = theirs.follow("ObjectPlacement")
            && let Some(our_placement) = ours.follow("ObjectPlacement")
            && (self.part.asks_for(theirs) || self.positions.agree(theirs, ours))
        {
            self.pair(their_placement, our_placement);
        }

        for attribute in SHARED_PARTS.into_iter().filter(|attribute| theirs.get(attribute).is_some()) {
            let [their_parts, our_parts] =
                [theirs, ours].map(|object| Vec::from_iter(object.follow_all(attribute)));
            self.match_by_content(&their_parts, &our_parts);
        }
    }

    /// A context matches one of its type and dimension, if possible of the same identifier. A subcontext needs the
    /// same identifier and view too.
    fn match_contexts(&mut self, theirs: &Inventory<'a>, ours: &Inventory<'a>) {
        const LOOSE: &[&str] = &["ContextType", "CoordinateSpaceDimension"];
        const EXACT: &[&str] =
            &["ContextType", "CoordinateSpaceDimension", "ContextIdentifier", "TargetView"];

        for (entity, attributes) in [
            ("IfcGeometricRepresentationContext", LOOSE),
            ("IfcGeometricRepresentationContext", EXACT),
            ("IfcGeometricRepresentationSubContext", EXACT),
        ] {
            self.match_by_key([theirs, ours], entity, &|context| {
                Some(key(context, attributes).unwrap_or_default().to_lowercase())
            });
        }
    }

    /// An instance of exactly this entity matches the first with its key.
    fn match_by_key(
        &mut self,
        [theirs, ours]: [&Inventory<'a>; 2],
        entity: &str,
        key: &dyn Fn(Instance<'_>) -> Option<String>,
    ) {
        let key = |found: Instance<'_>| key(found).filter(|_| found.type_name() == entity);

        let mut by_key = HashMap::default();
        for candidate in ours.resources_of(entity) {
            if let Some(key) = key(candidate) {
                by_key.entry(key).or_insert(candidate);
            }
        }
        for instance in theirs.resources_of(entity) {
            if let Some(counterpart) = key(instance).and_then(|key| by_key.get(&key)) {
                self.pair(instance, *counterpart);
            }
        }
    }

    /// Each matches the first that says the same.
    fn match_by_content(&mut self, theirs: &[Instance<'a>], ours: &[Instance<'a>]) {
        if theirs.is_empty() {
            return;
        }

        let mut by_content = HashMap::default();
        for &candidate in ours {
            if let Some(content) = self.our_contents.of(candidate) {
                by_content.entry(content).or_insert(candidate);
            }
        }
        for &instance in theirs {
            if let Some(counterpart) =
                self.their_contents.of(instance).and_then(|content| by_content.get(&content))
            {
                self.pair(instance, *counterpart);
            }
        }
    }

    /// A template matches its twin, and so does a property set unless one of the two has been changed.
    fn match_definitions(&mut self, theirs: &Inventory<'a>, twins: &HandleMap) {
        for &definition in &theirs.rooted {
            let Some(twin) = twins.get(definition.handle()).map(|twin| self.target.at(twin)) else {
                continue;
            };
            let is_match = match Role::of(definition).kind {
                Kind::Template => true,
                Kind::Resource => {
                    self.say_the_same(definition, twin) && !self.is_of_another_type(definition, twin)
                }
                _ => false,
            };
            if is_match {
                self.pair(definition, twin);
            }
        }
    }

    /// IFC2X3 allows a set in only one type.
    fn is_of_another_type(&self, theirs: Instance<'_>, ours: Instance<'_>) -> bool {
        let inverse = ours.entity().and_then(|entity| entity.inverse("DefinesType"));
        let Some(inverse) = inverse.filter(|inverse| inverse.max().is_some()) else { return false };

        match (theirs.inverse_of(inverse).next(), ours.inverse_of(inverse).next()) {
            (Some(their_type), Some(our_type)) => self.counterpart(their_type) != Some(our_type),
            _ => false,
        }
    }

    /// A relationship matches its twin if that has the same single ends, or else the only one that such an end may
    /// have, as a type has only one for all its occurrences.
    fn match_relationships(&mut self, theirs: &Inventory<'a>, twins: &HandleMap) {
        for &relationship in theirs.rooted.iter().filter(|found| Role::of(**found).kind == Kind::Relationship)
        {
            let twin = twins.get(relationship.handle()).map(|twin| self.target.at(twin));
            let mut counterpart = twin.filter(|twin| self.have_same_ends(relationship, *twin));

            for (attribute, end) in single_ends(relationship) {
                if counterpart.is_none() {
                    let only =
                        self.counterpart(end).and_then(|end| only_relationship(end, relationship, attribute));
                    counterpart = only.filter(|only| self.have_same_ends(relationship, *only));
                }
            }
            if let Some(counterpart) = counterpart {
                self.pair(relationship, counterpart);
            }
        }
    }

    fn have_same_ends(&mut self, theirs: Instance<'_>, ours: Instance<'_>) -> bool {
        ours.entity() == theirs.entity()
            && single_ends(theirs).all(|(attribute, their_end)| {
                let Some(our_end) = ours.at(attribute).and_then(Value::as_instance) else { return false };
                if self.counterpart(their_end) == Some(our_end) {
                    return true;
                }
                match Role::of(their_end).kind {
                    Kind::Object | Kind::Type => false,
                    // A space boundary may name its opposite, which is matched in its turn.
                    Kind::Relationship => identity(their_end) == identity(our_end),
                    _ => identity(their_end).is_none() && self.say_the_same(their_end, our_end),
                }
            })
    }

    fn match_loose(&mut self) {
        let part = self.part;
        let unmatched = part.loose.iter().filter(|handle| self.plan.found.get(**handle).is_none());
        let theirs: Vec<_> = unmatched.map(|handle| part.model.at(*handle)).collect();
        if theirs.is_empty() {
            return;
        }

        let slot = |found: Instance<'_>| found.entity().map_or(0, |entity| usize::from(entity.index()) + 1);
        let mut is_wanted = vec![false; self.target.schema().entities().len() + 1];
        theirs.iter().for_each(|found| is_wanted[slot(*found)] = true);
        let ours: Vec<_> = self.target.instances().filter(|found| is_wanted[slot(*found)]).collect();

        let their_keys = keyed(&theirs, &mut |found| self.their_contents.of(found));
        let our_keys = keyed(&ours, &mut |found| self.our_contents.of(found));
        pair_in_order(&their_keys, &our_keys, &mut self.plan.found);
    }
}

/// The relationship that an instance of the target has already in the place of `like`, if the schema allows it no
/// further one. It would stand in this attribute of `like`.
pub(super) fn only_relationship<'a>(
    ours: Instance<'a>,
    like: Instance<'_>,
    attribute: usize,
) -> Option<Instance<'a>> {
    ours.entity()?.inverses().iter().find_map(|inverse| {
        let is_concerned = inverse.max() == Some(1)
            && like.is(inverse.source())
            && inverse.source_attribute().index() == attribute;
        if is_concerned { ours.inverse_of(inverse).next() } else { None }
    })
}

/// The attributes of a relationship that hold one instance, other than its history, each with that instance.
pub(super) fn single_ends(relationship: Instance<'_>) -> impl Iterator<Item = (usize, Instance<'_>)> {
    let attributes = BOOKKEEPING..relationship.declared().len();
    attributes.filter_map(move |attribute| Some((attribute, relationship.at(attribute)?.as_instance()?)))
}

/// Some simple attributes as one text, unless all are absent.
fn key(instance: Instance<'_>, attributes: &[&str]) -> Option<String> {
    let values: Vec<_> =
        attributes.iter().map(|name| instance.get(name).map(|value| value.to_string())).collect();
    values.iter().any(Option::is_some).then(|| format!("{values:?}"))
}
