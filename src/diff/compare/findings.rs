//! What a comparison of two instances finds.

use crate::{Handle, Instance, diff::side::Item};
use std::rc::Rc;

/// A shape or a list with more differences than this is not searched further.
pub(in crate::diff) const MAX_FINDINGS: usize = 12;

/// Where in its instance a value stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::diff) enum Member<'a> {
    Attribute(&'static str),
    /// It is a style, a layer or the like that refers to the instance.
    Attached,
    /// Under this key, outside the schema.
    Extra(&'a str),
}

/// A value that differs, or that only one side has.
#[derive(Clone)]
pub(in crate::diff) struct Finding<'a> {
    pub holders: [Instance<'a>; 2],
    pub member: Member<'a>,
    /// The index of both items in a list that has an order.
    pub position: Option<usize>,
    pub items: [Option<Item<'a>>; 2],
    /// The identifier of the representation that it lies in.
    pub representation: Option<&'a str>,
}

impl<'a> Finding<'a> {
    pub fn new(holders: [Instance<'a>; 2], member: Member<'a>, items: [Option<Item<'a>>; 2]) -> Self {
        Self { holders, member, position: None, items, representation: None }
    }
}

#[derive(Clone, Default)]
pub(in crate::diff) struct Findings<'a> {
    /// At most one more than [`MAX_FINDINGS`].
    pub found: Vec<Rc<Finding<'a>>>,
    /// The pairs that lie too deep or on a cycle. They were taken to be equal, and are still to be compared.
    pub(super) postponed: Vec<[Handle; 2]>,
}

impl<'a> Findings<'a> {
    pub fn is_empty(&self) -> bool {
        self.found.is_empty()
    }

    pub fn is_full(&self) -> bool {
        self.found.len() > MAX_FINDINGS
    }

    pub(super) fn push(&mut self, finding: Finding<'a>) {
        self.add(&Rc::new(finding));
    }

    pub(super) fn include(&mut self, other: &Self) {
        other.found.iter().for_each(|finding| self.add(finding));
        self.postponed.extend(&other.postponed);
    }

    /// What is found by several ways counts once, such as a moved corner of three faces.
    fn add(&mut self, finding: &Rc<Finding<'a>>) {
        let targets = |finding: &Finding<'a>| finding.items.map(|item| item?.value.as_instance());
        let own_targets = Some(targets(finding)).filter(|targets| targets.iter().all(Option::is_some));
        let is_same =
            |known: &Rc<Finding<'a>>| Rc::ptr_eq(known, finding) || own_targets == Some(targets(known));

        if !self.is_full() && !self.found.iter().any(is_same) {
            self.found.push(Rc::clone(finding));
        }
    }

    pub(super) fn set_representation(&mut self, identifier: Option<&'a str>) {
        for finding in self.found.iter_mut().filter(|finding| finding.representation.is_none()) {
            Rc::make_mut(finding).representation = identifier;
        }
    }
}
