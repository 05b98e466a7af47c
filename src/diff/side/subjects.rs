//! The instances that can have an entry of their own, and what they go by.

use super::{content::Content, roles::Role};
use crate::{
    Instance,
    diff::{PairedBy, hash},
    semantics::{
        attributes::{any_text, text},
        relationships::Relationship,
    },
};

/// How far up a chain of classes the system is looked for.
const MAX_CLASS_DEPTH: usize = 32;

const NO_SUBJECT: u32 = u32::MAX;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::diff) enum SubjectKind {
    Object,
    Resource,
    /// No object or resource reaches it, such as a table, a map conversion or a forgotten point.
    Loose,
}

pub(in crate::diff) struct Subject<'a> {
    pub instance: Instance<'a>,
    pub kind: SubjectKind,
    /// The hash of its GlobalId, or of what stands for one.
    pub identity: u64,
    /// What stands for a GlobalId, if it has none.
    pub identified_by: Option<PairedBy>,
}

pub(in crate::diff) struct Subjects<'a> {
    pub all: Vec<Subject<'a>>,
    /// By instance: its index in `all`, for objects and resources.
    numbers: Vec<u32>,
}

impl<'a> Subjects<'a> {
    pub fn new(content: &Content<'a>) -> Self {
        let mut all = Vec::new();
        let mut numbers = vec![NO_SUBJECT; content.model.handle_count()];
        let is_reached = reached(content);

        for instance in content.model.instances() {
            let index = instance.handle().index();
            let kind = match content.role(instance) {
                Role::Object => SubjectKind::Object,
                Role::Resource => SubjectKind::Resource,
                Role::History => continue,
                _ if content.is_used(instance) && is_reached[index] => continue,
                _ => SubjectKind::Loose,
            };

            if kind != SubjectKind::Loose {
                numbers[index] = all.len() as u32;
            }
            let (identity, identified_by) = identity(instance, kind);
            all.push(Subject { instance, kind, identity, identified_by });
        }
        Self { all, numbers }
    }

    /// The index of an object or a resource. A reference to one of these stands for it, and not for its content.
    #[inline]
    pub fn number(&self, instance: Instance<'_>) -> Option<usize> {
        let number = self.numbers[instance.handle().index()];
        (number != NO_SUBJECT).then_some(number as usize)
    }

    /// For each subject: its parent, its broader class, or the template that holds it.
    pub fn parents(&self, content: &Content<'a>) -> Vec<Option<u32>> {
        let mut parents = vec![None; self.all.len()];

        for (number, subject) in self.all.iter().enumerate() {
            let instance = subject.instance;
            let relationships = content.attached(instance).filter_map(Relationship::of);
            let ranked = relationships.filter_map(|found| Some((found.kind.parent_rank()?, found)));
            let parent = match ranked.min_by_key(|(rank, _)| *rank) {
                Some((_, found)) => found.relating().next(),
                None if subject.kind == SubjectKind::Resource => broader(instance),
                None => None,
            };
            if let Some(parent) = parent.and_then(|parent| self.number(parent)) {
                parents[number] = Some(parent as u32);
            }

            if instance.type_name().ends_with("Template") {
                for member in
                    instance.follow_all("HasPropertyTemplates").filter_map(|found| self.number(found))
                {
                    parents[member].get_or_insert(number as u32);
                }
            }
        }
        parents
    }
}

/// By instance: whether the way from any object, resource or unused instance leads to it. What is used and still
/// not reached hangs on a cycle.
fn reached(content: &Content<'_>) -> Vec<bool> {
    let mut is_reached = vec![false; content.model.handle_count()];
    let mut pending = Vec::new();

    for start in content.model.instances() {
        let is_start =
            matches!(content.role(start), Role::Object | Role::Resource) || !content.is_used(start);
        if is_start && !std::mem::replace(&mut is_reached[start.handle().index()], true) {
            pending.push(start);
        }
        while let Some(instance) = pending.pop() {
            content.for_each_part(instance, |_, part| {
                if !std::mem::replace(&mut is_reached[part.handle().index()], true) {
                    pending.push(part);
                }
            });
        }
    }
    is_reached
}

fn identity(instance: Instance<'_>, kind: SubjectKind) -> (u64, Option<PairedBy>) {
    let with_entity = |words: &[Option<&str>]| {
        let words = words.iter().map(|word| hash::of_text(word.unwrap_or_default()));
        hash::mix(hash::of_entity(instance), hash::of_words(words))
    };

    if kind == SubjectKind::Object {
        if let Some(global_id) = text(instance, "GlobalId") {
            return (hash::of_text(global_id), None);
        }
        if let Some(tag) = text(instance, "Tag") {
            return (with_entity(&[Some(tag), None]), Some(PairedBy::Tag));
        }
    }
    if kind == SubjectKind::Resource {
        if let Some(code) = code(instance) {
            return (with_entity(&[system(instance), Some(code)]), Some(PairedBy::Code));
        }
        if instance.type_name().contains("Context") {
            let words = ["ContextType", "ContextIdentifier", "TargetView"].map(|word| text(instance, word));
            return (with_entity(&words), Some(PairedBy::Name));
        }
    }

    let name = name(instance);
    (with_entity(&[name]), Some(if name.is_some() { PairedBy::Name } else { PairedBy::Entity }))
}

pub(in crate::diff) fn name(instance: Instance<'_>) -> Option<&str> {
    const NAMES: [&str; 7] = [
        "Name",
        "Title",
        "LayerSetName",
        "ProfileName",
        "RepresentationIdentifier",
        "ContextIdentifier",
        "ContextType",
    ];
    match instance.entity() {
        Some(_) => any_text(instance, &NAMES),
        None => instance.extra().get("Name")?.as_str(),
    }
}

/// The code of a class, or the identification or else the location of a document.
pub(in crate::diff) fn code(resource: Instance<'_>) -> Option<&str> {
    let coded = resource.follow("Notation").unwrap_or(resource);
    let code = any_text(coded, &["Identification", "ItemReference", "DocumentId", "NotationValue"]);
    let is_located = matches!(resource.type_name(), "IfcDocumentReference" | "IfcDocumentInformation");
    code.or_else(|| text(resource, "Location").filter(|_| is_located))
}

fn broader(resource: Instance<'_>) -> Option<Instance<'_>> {
    resource.follow("ReferencedSource").or_else(|| resource.follow("ItemOf"))
}

fn system(class: Instance<'_>) -> Option<&str> {
    let mut chain = std::iter::successors(Some(class), |class| broader(*class)).take(MAX_CLASS_DEPTH);
    name(chain.find(|found| found.type_name() == "IfcClassification")?)
}
