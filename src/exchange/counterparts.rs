//! Finds what a model has already of an extract that is to be imported into it.

use super::links::{Kind, Links};
use crate::{Code, Error, Handle, Instance, Model, Result, Value, schema::Attribute};
use std::fmt::Write;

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
];

/// What takes more instances than this to describe is taken to differ from everything.
const MAX_DESCRIBED: usize = 4096;

/// By handle in the extract, the instance of the target that takes its place.
pub(super) struct Counterparts(pub Vec<Option<Handle>>);

impl Counterparts {
    pub fn find(part: &Links<'_>, target: &Model) -> Result<Self> {
        let mut found = Self(vec![None; part.model.handle_count()]);
        let target = &Links::of(target);

        found.match_objects(part.model, target.model)?;
        found.match_contexts(part.model, target.model);

        for entity in SHARED_BY_CONTENT {
            found.match_by_key(entity, part, target, describe);
        }
        // The schema allows each of these two keys only once.
        found.match_by_key("IfcApplication", part, target, |_, found| {
            key(found, &["ApplicationFullName", "Version"])
        });
        found.match_by_key("IfcApplication", part, target, |_, found| key(found, &["ApplicationIdentifier"]));
        found.match_by_key("IfcPresentationLayerAssignment", part, target, describe);

        found.match_definitions(part, target);
        found.match_relationships(part, target);
        Ok(found)
    }

    fn set(&mut self, theirs: Instance<'_>, ours: Instance<'_>) {
        self.0[theirs.handle().index()] = Some(ours.handle());
    }

    fn match_objects(&mut self, part: &Model, target: &Model) -> Result<()> {
        let project = target.by_type("IfcProject").next();

        for theirs in part.by_type("IfcObjectDefinition") {
            let twin = theirs.global_id().and_then(|global_id| target.by_global_id(global_id));
            let Some(ours) = project.filter(|_| theirs.is_a("IfcProject")).or(twin) else { continue };

            if ours.entity() != theirs.entity() {
                let message = format!("the target has this GlobalId on {} {}", ours.type_name(), ours.id());
                return Err(Error::new(Code::UniqueRule, message).about(theirs, Some("GlobalId")));
            }
            self.set(theirs, ours);

            // What was placed in a storey is placed in the target's storey.
            if let Some((theirs, ours)) = theirs.follow("ObjectPlacement").zip(ours.follow("ObjectPlacement"))
            {
                self.set(theirs, ours);
            }
        }
        Ok(())
    }

    /// A context matches one of its type and dimension, if possible of the same identifier. A subcontext needs the
    /// same identifier and view too.
    fn match_contexts(&mut self, part: &Model, target: &Model) {
        const LOOSE: &[&str] = &["ContextType", "CoordinateSpaceDimension"];
        const EXACT: &[&str] =
            &["ContextType", "CoordinateSpaceDimension", "ContextIdentifier", "TargetView"];

        for (entity, attributes) in [
            ("IfcGeometricRepresentationContext", LOOSE),
            ("IfcGeometricRepresentationContext", EXACT),
            ("IfcGeometricRepresentationSubContext", EXACT),
        ] {
            let key = |context| key(context, attributes).unwrap_or_default().to_lowercase();
            let mut ours = foldhash::HashMap::default();
            for context in target.by_exact_type(entity) {
                ours.entry(key(context)).or_insert(context);
            }
            for theirs in part.by_exact_type(entity) {
                if let Some(ours) = ours.get(&key(theirs)) {
                    self.set(theirs, *ours);
                }
            }
        }
    }

    fn match_by_key(
        &mut self,
        entity: &str,
        part: &Links<'_>,
        target: &Links<'_>,
        key: impl Fn(&Links<'_>, Instance<'_>) -> Option<String>,
    ) {
        let mut candidates = part.model.by_type(entity).peekable();
        if candidates.peek().is_none() {
            return;
        }

        let mut ours = foldhash::HashMap::default();
        for instance in target.model.by_type(entity) {
            if let Some(key) = key(target, instance) {
                ours.entry(key).or_insert(instance);
            }
        }
        for theirs in candidates.filter(|_| !ours.is_empty()) {
            if let Some(ours) = key(part, theirs).and_then(|key| ours.get(&key)) {
                self.set(theirs, *ours);
            }
        }
    }

    /// A property set or template matches by GlobalId, unless one of the two has been changed.
    fn match_definitions(&mut self, part: &Links<'_>, target: &Links<'_>) {
        for theirs in part.model.by_type("IfcPropertyDefinition") {
            if let Some(ours) = theirs.global_id().and_then(|global_id| target.model.by_global_id(global_id))
                && (part.role(theirs.handle()).kind == Kind::Template
                    || says_the_same(part, theirs, target, ours))
                && ours.entity() == theirs.entity()
            {
                self.set(theirs, ours);
            }
        }
    }

    /// A relationship matches one with the same GlobalId and the same single ends, or else the only one that such an
    /// end may have, as a type has only one for all its occurrences.
    fn match_relationships(&mut self, part: &Links<'_>, target: &Links<'_>) {
        for theirs in part.model.by_type("IfcRelationship") {
            let ends = || {
                let attributes = theirs.attributes().filter(|(attribute, _)| !is_bookkeeping(attribute));
                attributes.filter_map(|(attribute, value)| Some((attribute.index(), value.as_instance()?)))
            };

            let has_same_ends = |ours: &Instance<'_>| {
                ours.entity() == theirs.entity()
                    && ends().all(|(attribute, their_end)| {
                        let Some(our_end) = ours.at(attribute).and_then(Value::as_instance) else {
                            return false;
                        };
                        self.0[their_end.handle().index()] == Some(our_end.handle())
                            || their_end.global_id().is_none()
                                && says_the_same(part, their_end, target, our_end)
                    })
            };
            let only_one_of = |(attribute, their_end): (usize, Instance<'_>)| {
                let our_end = target.model.at(self.0[their_end.handle().index()]?);
                let inverse = our_end.entity()?.inverses().iter().find(|inverse| {
                    inverse.max() == Some(1)
                        && theirs.is(inverse.source())
                        && inverse.source_attribute().index() == attribute
                })?;
                our_end.inverse_of(inverse).next()
            };

            let twin = theirs.global_id().and_then(|global_id| target.model.by_global_id(global_id));
            let mut only_ones = ends().filter_map(only_one_of);
            if let Some(ours) = twin.filter(has_same_ends).or_else(|| only_ones.find(has_same_ends)) {
                self.0[theirs.handle().index()] = Some(ours.handle());
            }
        }
    }
}

fn is_bookkeeping(attribute: &Attribute) -> bool {
    attribute.name() == "OwnerHistory"
}

/// Some simple attributes as one text, unless all are absent.
fn key(instance: Instance<'_>, attributes: &[&str]) -> Option<String> {
    let values: Vec<_> =
        attributes.iter().map(|name| instance.get(name).map(|value| value.to_string())).collect();
    values.iter().any(Option::is_some).then(|| format!("{values:?}"))
}

fn says_the_same(part: &Links<'_>, theirs: Instance<'_>, target: &Links<'_>, ours: Instance<'_>) -> bool {
    describe(part, theirs).is_some_and(|description| Some(description) == describe(target, ours))
}

/// All that an instance says, without ids: its values, what it refers to, and what is anchored on any of that.
fn describe(links: &Links<'_>, root: Instance<'_>) -> Option<String> {
    let mut description =
        Description { text: String::new(), queue: vec![root.handle()], places: Default::default() };
    description.places.insert(root.handle(), 0);

    let mut next = 0;
    while let Some(&handle) = description.queue.get(next) {
        if description.queue.len() > MAX_DESCRIBED {
            return None;
        }
        next += 1;

        let instance = links.model.at(handle);
        description.text.push_str(instance.type_name());
        // Contexts are matched on their own, and objects by GlobalId.
        if instance.is_a("IfcRepresentationContext") || links.role(handle).is_object() {
            description.text.push_str(instance.global_id().unwrap_or_default());
            continue;
        }

        let trimmed = links.trimmed_attribute(handle);
        for (attribute, value) in instance.attributes() {
            if !is_bookkeeping(attribute) && Some(attribute.index()) != trimmed {
                description.add_entry(attribute.name(), value);
            }
        }
        instance.extra().iter().for_each(|(key, value)| description.add_entry(key, value));

        let dependents =
            links.dependents(handle).filter(|found| links.role(*found).kind != Kind::Relationship);
        dependents.for_each(|dependent| description.add_reference(dependent));
    }
    Some(description.text)
}

struct Description {
    text: String,
    /// The instances in the order in which they were met. A reference is written as a place in it.
    queue: Vec<Handle>,
    places: foldhash::HashMap<Handle, usize>,
}

// Writing to a String cannot fail.
impl Description {
    fn add_entry(&mut self, name: &str, value: Value<'_>) {
        let _ = write!(self.text, " {name:?}=");
        match value {
            Value::Ref(target) => self.add_reference(target.handle()),
            Value::Typed(typed) => self.add_entry(typed.type_name(), typed.value()),
            Value::List(items) => items.iter().for_each(|item| self.add_entry("", item)),
            Value::Markup(extra) => extra.iter().for_each(|(key, value)| self.add_entry(key, value)),
            simple => drop(write!(self.text, "{simple:?}")),
        }
        self.text.push(';');
    }

    fn add_reference(&mut self, target: Handle) {
        let place = *self.places.entry(target).or_insert_with(|| {
            self.queue.push(target);
            self.queue.len() - 1
        });
        let _ = write!(self.text, "#{place}");
    }
}
