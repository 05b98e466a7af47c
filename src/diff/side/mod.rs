//! One of the two models, prepared for comparing. It takes about twenty bytes for each instance.

mod content;
mod fingerprints;
mod measures;
mod roles;
mod subjects;

pub(super) use content::{Content, Item, extra_items};
pub(super) use measures::Scale;
pub(super) use roles::Role;
pub(super) use subjects::{Subject, SubjectKind, code, name};

use super::hash;
use fingerprints::Fingerprints;
use subjects::Subjects;

pub(super) struct Side<'a> {
    pub content: Content<'a>,
    pub subjects: Subjects<'a>,
    /// By subject: its parent, its broader class, or the template that holds it.
    parents: Vec<Option<u32>>,
    prints: Fingerprints,
}

impl<'a> Side<'a> {
    /// Until the subjects are paired, a reference to one hashes as its name, which a new export keeps.
    pub fn new(content: Content<'a>) -> Self {
        let subjects = Subjects::new(&content);
        let token = |subject: &Subject<'_>| match subject.kind {
            SubjectKind::Object => hash::of_text(name(subject.instance).unwrap_or_default()),
            _ => subject.identity,
        };
        let tokens = subjects.all.iter().map(token).collect();

        let parents = subjects.parents(&content);
        let mut side = Self { content, subjects, parents, prints: Fingerprints::default() };
        side.take_fingerprints(tokens);
        side
    }

    pub fn subject(&self, number: usize) -> &Subject<'a> {
        &self.subjects.all[number]
    }

    pub fn subject_count(&self) -> usize {
        self.subjects.all.len()
    }

    pub fn parent(&self, number: usize) -> Option<usize> {
        self.parents[number].map(|parent| parent as usize)
    }
}
