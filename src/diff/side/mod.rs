//! One of the two models, prepared for comparing. It takes about twenty bytes for each instance.

mod content;
mod fingerprints;
mod measures;
mod roles;
mod subjects;

pub(super) use content::{Content, Item, extra_items};
pub(super) use measures::{Scale, StatedUnit};
pub(super) use roles::Role;
pub(super) use subjects::{Subject, SubjectKind, code, name};

use super::hash;
use crate::{Handle, Instance};
use fingerprints::Fingerprints;
use foldhash::HashMap;
use std::sync::OnceLock;
use subjects::Subjects;

pub(super) struct Side<'a> {
    pub content: Content<'a>,
    pub subjects: Subjects<'a>,
    /// By subject: its parent, its broader class, or the template that holds it.
    parents: Vec<Option<u32>>,
    prints: Fingerprints,
    /// The product of each placement, found on first use.
    products: OnceLock<HashMap<Handle, Instance<'a>>>,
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
        let mut side =
            Self { content, subjects, parents, prints: Fingerprints::default(), products: OnceLock::new() };
        side.take_fingerprints(tokens);
        side
    }

    pub fn subject(&self, number: usize) -> &Subject<'a> {
        &self.subjects.all[number]
    }

    pub fn subject_count(&self) -> usize {
        self.subjects.all.len()
    }

    /// The first product that has this placement as its own.
    pub fn product_at(&self, placement: Instance<'_>) -> Option<Instance<'a>> {
        let products = self.products.get_or_init(|| {
            let mut products = HashMap::default();
            for subject in &self.subjects.all {
                if let Some(placement) = subject.instance.follow("ObjectPlacement") {
                    products.entry(placement.handle()).or_insert(subject.instance);
                }
            }
            products
        });
        products.get(&placement.handle()).copied()
    }

    pub fn parent(&self, number: usize) -> Option<usize> {
        self.parents[number].map(|parent| parent as usize)
    }
}
