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
        if !self.is_full() {
            self.found.push(Rc::new(finding));
        }
    }

    /// What is found by several ways counts once.
    pub(super) fn include(&mut self, other: &Self) {
        for finding in &other.found {
            if !self.is_full() && !self.found.iter().any(|known| Rc::ptr_eq(known, finding)) {
                self.found.push(Rc::clone(finding));
            }
        }
        self.postponed.extend(&other.postponed);
    }

    pub(super) fn set_representation(&mut self, identifier: Option<&'a str>) {
        for finding in self.found.iter_mut().filter(|finding| finding.representation.is_none()) {
            Rc::make_mut(finding).representation = identifier;
        }
    }
}
