//! Finds what a model has already of an extract that is to be imported into it.

use super::content::{Content, Contents, Dictionary};
use crate::{
    Code, Error, Instance, Model, Result, Value,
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

/// The schema allows each of these keys of an IfcApplication only once.
const APPLICATION_KEYS: [&[&str]; 2] = [&["ApplicationFullName", "Version"], &["ApplicationIdentifier"]];

/// For instances of the extract `part`, the instances of the target that stand for them.
pub(super) fn find(part: &Model, target: &Model) -> Result<HandleMap> {
    let mut matcher = Matcher {
        part,
        target,
        found: HandleMap::dense(part),
        dictionary: Dictionary::default(),
        their_contents: Contents::new(part),
        our_contents: Contents::new(target),
    };

    matcher.match_objects()?;
    matcher.match_contexts();
    for entity in SHARED_BY_CONTENT {
        matcher.match_by_content(entity);
    }
    matcher.match_applications();
    matcher.match_definitions();
    matcher.match_relationships();
    Ok(matcher.found)
}

/// "Theirs" is of the extract, and "ours" of the target.
struct Matcher<'a> {
    part: &'a Model,
    target: &'a Model,
    found: HandleMap,
    dictionary: Dictionary,
    their_contents: Contents<'a>,
    our_contents: Contents<'a>,
}

impl<'a> Matcher<'a> {
    fn pair(&mut self, theirs: Instance<'_>, ours: Instance<'_>) {
        self.found.insert(theirs.handle(), ours.handle());
    }

    fn counterpart(&self, theirs: Instance<'_>) -> Option<Instance<'a>> {
        Some(self.target.at(self.found.get(theirs.handle())?))
    }

    fn with_same_global_id(&self, theirs: Instance<'_>) -> Option<Instance<'a>> {
        self.target.by_global_id(theirs.global_id()?)
    }

    fn say_the_same(&mut self, theirs: Instance<'_>, ours: Instance<'_>) -> bool {
        let content = self.their_contents.of(theirs, &mut self.dictionary);
        content.is_some() && content == self.our_contents.of(ours, &mut self.dictionary)
    }

    fn match_objects(&mut self) -> Result<()> {
        let project = self.target.by_type("IfcProject").next();

        for theirs in self.part.by_type("IfcObjectDefinition") {
            let twin = self.with_same_global_id(theirs);
            let Some(ours) = project.filter(|_| theirs.is_a("IfcProject")).or(twin) else { continue };

            if ours.entity() != theirs.entity() {
                let message = format!("the target has this GlobalId on {} {}", ours.type_name(), ours.id());
                return Err(Error::new(Code::UniqueRule, message).about(theirs, Some("GlobalId")));
            }
            self.pair(theirs, ours);

            // What was placed in a storey is placed in the target's storey.
            if let Some(their_placement) = theirs.follow("ObjectPlacement")
                && let Some(our_placement) = ours.follow("ObjectPlacement")
            {
                self.pair(their_placement, our_placement);
            }
        }
        Ok(())
    }

    /// A context matches one of its type and dimension, if possible of the same identifier. A subcontext needs the
    /// same identifier and view too.
    fn match_contexts(&mut self) {
        const LOOSE: &[&str] = &["ContextType", "CoordinateSpaceDimension"];
        const EXACT: &[&str] =
            &["ContextType", "CoordinateSpaceDimension", "ContextIdentifier", "TargetView"];

        for (entity, attributes) in [
            ("IfcGeometricRepresentationContext", LOOSE),
            ("IfcGeometricRepresentationContext", EXACT),
            ("IfcGeometricRepresentationSubContext", EXACT),
        ] {
            self.match_by_key(entity, &|context| {
                Some(key(context, attributes).unwrap_or_default().to_lowercase())
            });
        }
    }

    fn match_applications(&mut self) {
        for attributes in APPLICATION_KEYS {
            self.match_by_key("IfcApplication", &|application| key(application, attributes));
        }
    }

    /// An instance of exactly this entity matches the first with its key.
    fn match_by_key(&mut self, entity: &str, key: &dyn Fn(Instance<'_>) -> Option<String>) {
        let mut by_key = HashMap::default();
        for ours in self.target.by_exact_type(entity) {
            if let Some(key) = key(ours) {
                by_key.entry(key).or_insert(ours);
            }
        }
        for theirs in self.part.by_exact_type(entity) {
            if let Some(ours) = key(theirs).and_then(|key| by_key.get(&key)) {
                self.pair(theirs, *ours);
            }
        }
    }

    fn match_by_content(&mut self, entity: &str) {
        if self.part.by_type(entity).next().is_none() {
            return;
        }

        let mut by_content = HashMap::<Content, Instance<'_>>::default();
        for ours in self.target.by_type(entity) {
            if let Some(content) = self.our_contents.of(ours, &mut self.dictionary) {
                by_content.entry(content).or_insert(ours);
            }
        }
        for theirs in self.part.by_type(entity) {
            if let Some(content) = self.their_contents.of(theirs, &mut self.dictionary)
                && let Some(ours) = by_content.get(&content)
            {
                self.pair(theirs, *ours);
            }
        }
    }

    /// A template matches by GlobalId, and so does a property set unless one of the two has been changed.
    fn match_definitions(&mut self) {
        for theirs in self.part.by_type("IfcPropertyDefinition") {
            if let Some(ours) = self.with_same_global_id(theirs)
                && ours.entity() == theirs.entity()
                && (Role::of(theirs).kind == Kind::Template || self.say_the_same(theirs, ours))
            {
                self.pair(theirs, ours);
            }
        }
    }

    /// A relationship matches one with the same GlobalId and the same single ends, or else the only one that such an
    /// end may have, as a type has only one for all its occurrences.
    fn match_relationships(&mut self) {
        for theirs in self.part.by_type("IfcRelationship") {
            let mut candidates = Vec::from_iter(self.with_same_global_id(theirs));
            for (attribute, end) in single_ends(theirs) {
                candidates.extend(self.only_relationship_of(end, theirs, attribute));
            }

            if let Some(ours) = candidates.into_iter().find(|ours| self.have_same_ends(theirs, *ours)) {
                self.pair(theirs, ours);
            }
        }
    }

    /// The relationship like `theirs` that the counterpart of one of its ends has, if the schema allows only one.
    fn only_relationship_of(
        &self,
        end: Instance<'_>,
        theirs: Instance<'_>,
        attribute: usize,
    ) -> Option<Instance<'a>> {
        let our_end = self.counterpart(end)?;
        let inverse = our_end.entity()?.inverses().iter().find(|inverse| {
            inverse.max() == Some(1)
                && theirs.is(inverse.source())
                && inverse.source_attribute().index() == attribute
        })?;
        our_end.inverse_of(inverse).next()
    }

    fn have_same_ends(&mut self, theirs: Instance<'_>, ours: Instance<'_>) -> bool {
        ours.entity() == theirs.entity()
            && single_ends(theirs).all(|(attribute, their_end)| {
                let Some(our_end) = ours.at(attribute).and_then(Value::as_instance) else { return false };
                self.counterpart(their_end) == Some(our_end)
                    || their_end.global_id().is_none() && self.say_the_same(their_end, our_end)
            })
    }
}

/// The attributes of a relationship that hold one instance, other than its history, each with that instance.
fn single_ends(relationship: Instance<'_>) -> impl Iterator<Item = (usize, Instance<'_>)> {
    let attributes = relationship.attributes().filter(|(attribute, _)| attribute.name() != "OwnerHistory");
    attributes.filter_map(|(attribute, value)| Some((attribute.index(), value.as_instance()?)))
}

/// Some simple attributes as one text, unless all are absent.
fn key(instance: Instance<'_>, attributes: &[&str]) -> Option<String> {
    let values: Vec<_> =
        attributes.iter().map(|name| instance.get(name).map(|value| value.to_string())).collect();
    values.iter().any(Option::is_some).then(|| format!("{values:?}"))
}
