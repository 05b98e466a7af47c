//! What the schemas' functions test, written from their meaning.
//!
//! Each says what is wrong. It gives `None` if nothing is, or if a fault leaves that open.

mod geometry;
mod names;
mod representations;
mod resources;

pub use representations::allowed_items;

use super::{
    condition::Term,
    evaluate::{Evaluator, Scope},
};
use crate::{
    Handle, Instance,
    validate::{identity::Fingerprint, operand::Operand},
};
use foldhash::{HashMap, HashSet};
use std::cell::RefCell;

pub type Function = fn(&Call<'_, '_>) -> Option<String>;

pub struct Call<'c, 'a> {
    pub evaluator: &'c Evaluator<'a>,
    pub terms: &'c [Term],
    pub scope: &'c Scope<'a>,
}

impl<'a> Call<'_, 'a> {
    /// The instance that the rule is about.
    fn own(&self) -> Instance<'a> {
        self.scope.own
    }

    fn argument(&self, place: usize) -> Operand<'a> {
        self.evaluator.value(&self.terms[place], self.scope)
    }

    /// The attribute that an argument comes from.
    fn name(&self, place: usize) -> &'static str {
        self.terms[place].attribute().unwrap_or_default()
    }
}

/// What is known of lists that many instances may share, so that each is gone through once.
#[derive(Default)]
pub struct Indexes<'a> {
    /// An enumeration's values, unless one has a fault, by the address of their list.
    choices: RefCell<HashMap<usize, Option<HashSet<Fingerprint<'a>>>>>,
    groups: RefCell<names::Groups<'a>>,
    /// The first surface in a geometric set.
    surfaces: RefCell<HashMap<Handle, Option<Instance<'a>>>>,
}

/// The function that the table calls by this name.
pub fn named(name: &str) -> Option<Function> {
    Some(match name {
        "consecutive" => geometry::consecutive,
        "head-to-tail" => geometry::head_to_tail,
        "in-plane" => geometry::in_plane,
        "knots" => geometry::knots,
        "local-placement" => geometry::local_placement,
        "not-parallel" => geometry::not_parallel,
        "off-plane" => geometry::off_plane,
        "one-surface" => geometry::one_surface,
        "tapered-profiles" => geometry::tapered_profiles,
        "weights" => geometry::weights,

        "all-listed" => names::all_listed,
        "unique-definitions" => names::unique_definitions,
        "unique-names" => names::unique_names,
        "unique-set-names" => names::unique_set_names,

        "shape-items" => representations::shape_items,
        "topology-items" => representations::topology_items,

        "assigned-objects" => resources::assigned_objects,
        "calendar-date" => resources::calendar_date,
        "dimensions" => resources::dimensions,
        "fill-styles" => resources::fill_styles,
        "local-time" => resources::local_time,
        "unit-assignment" => resources::unit_assignment,
        _ => return None,
    })
}
