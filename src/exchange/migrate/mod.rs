//! Changes a model's release.
//!
//! The new model starts as a copy with the same handles. A first pass gives each instance its new entity and the
//! values that fit. A second settles what did not, and runs the routines. Last, what has no place is removed, with
//! all that cannot do without it, and the result is checked against its schema.

mod audit;
mod dates;
mod edits;
mod finish;
mod inverses;
mod lists;
mod mappings;
mod passes;
mod plan;
mod properties;
mod referrers;
mod report;
mod routines;
mod trace;
mod values;

use crate::{
    Code, Diagnostic, Error, Handle, Instance, Model, Release, Result, diagnostic::Budget, schema::Attribute,
};
use plan::{Plans, Route};
use report::Report;
use std::collections::BTreeMap;

/// The result of [`Model::migrate`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Migration {
    /// The model in its new release. Instances keep their ids.
    pub model: Model,
    /// What changed, with the code [`Code::Migrated`], and then what was lost, with [`Code::Lost`]. Repeats are
    /// grouped, and name the instances of the original. Where the result cannot meet its schema, the warning has the
    /// code of the finding.
    pub warnings: Vec<Diagnostic>,
    /// How many instances and values took another form.
    pub changed: usize,
    /// How many instances and values had no place. [`Self::losses`] tells of them.
    pub lost: usize,
}

impl Migration {
    /// The warnings that tell of a loss, or of a fault that the original did not have. Without any, the new model
    /// says the same as the original, and breaks its schema nowhere that the original did not.
    pub fn losses(&self) -> impl Iterator<Item = &Diagnostic> {
        self.warnings.iter().filter(|warning| warning.code != Code::Migrated)
    }
}

impl Model {
    /// This model in another release: any later one, another edition of IFC4, or IFC4 from a later one. Any other
    /// fails with [`Code::ReleaseMismatch`].
    ///
    /// For what files and programs call "IFC4", ask for [`Release::Ifc4Add2`]. [`Release::Ifc4`] is the edition of
    /// 2013, which lacks polygonal face sets and indexed curves, and which other programs may misread in STEP.
    ///
    /// No entity stops it. What the release has no attribute for is kept in a property set, or as `ObjectType` beside
    /// USERDEFINED, where that is possible, and is otherwise reported as lost.
    ///
    /// ```
    /// use ifcxml::{Model, Release};
    ///
    /// let mut model = Model::new(Release::Ifc2x3);
    /// model.add("IfcOrganization", [("Id", "A-7".into()), ("Name", "Acme".into())])?;
    ///
    /// let migration = model.migrate(Release::Ifc4Add2)?;
    /// let organization = migration.model.by_id("i1").unwrap();
    /// assert_eq!(organization.get("Identification").unwrap().as_str(), Some("A-7"));
    /// assert_eq!((migration.changed, migration.losses().count()), (1, 0));
    /// # Ok::<(), ifcxml::Error>(())
    /// ```
    pub fn migrate(&self, release: Release) -> Result<Migration> {
        let from = self.release();
        if !is_possible(from, release) {
            let message = format!(
                "cannot migrate from {from} down to {release}: the target must be a later release or an edition of IFC4"
            );
            return Err(Error::new(Code::ReleaseMismatch, message));
        }

        let plans = Plans::new(from, release);
        let budget = self.budget();
        let mut migrator = Migrator::new(self, release, &plans, &budget);
        migrator.carry_over();
        migrator.check_limits()?;
        migrator.settle();
        migrator.check_limits()?;
        migrator.finish()
    }
}

fn is_possible(from: Release, to: Release) -> bool {
    to as usize >= from as usize || to.step_name() == "IFC4"
}

/// The handle that an instance of the source has in the target too.
#[inline]
fn twin(instance: Instance<'_>) -> Handle {
    Handle::from_index(instance.handle().index())
}

struct Migrator<'a> {
    source: &'a Model,
    target: Model,
    plans: &'a Plans,
    report: Report,
    /// Bounds what the migration makes and the source does not state.
    budget: &'a Budget,
    /// The error that ends the migration, once the budget has refused.
    refusal: Option<Error>,
    /// The instance whose values are being carried over.
    current: Option<Instance<'a>>,
    /// Values that the first pass has left for the second.
    unsettled: Vec<Unsettled<'a>>,
    /// Instances that stand in, or have routines, defaults or a required attribute without a value.
    unfinished: Vec<Instance<'a>>,
    /// Instances whose entity has no counterpart.
    leaving: Vec<Instance<'a>>,
    /// Those of them whose content has found a place.
    folded: foldhash::HashSet<Handle>,
    /// Instances that may have lost their last user.
    released: Vec<Handle>,
    /// The properties that each instance is to get, for values without an attribute.
    kept: BTreeMap<Handle, Vec<Handle>>,
    /// By relationship and attribute, the members that it is to let go of.
    withdrawn: BTreeMap<(Handle, &'static str), foldhash::HashSet<Handle>>,
    referrers: referrers::Referrers,
    labels: values::Labels,
    memory: routines::Memory,
}

struct Unsettled<'a> {
    instance: Instance<'a>,
    attribute: &'static Attribute,
    route: Route,
}

impl<'a> Migrator<'a> {
    fn new(source: &'a Model, release: Release, plans: &'a Plans, budget: &'a Budget) -> Self {
        Self {
            source,
            target: source.relabelled(release),
            plans,
            report: Report::default(),
            budget,
            refusal: None,
            current: None,
            unsettled: Vec::new(),
            unfinished: Vec::new(),
            leaving: Vec::new(),
            folded: Default::default(),
            released: Vec::new(),
            kept: BTreeMap::new(),
            withdrawn: BTreeMap::new(),
            referrers: Default::default(),
            labels: Default::default(),
            memory: Default::default(),
        }
    }

    /// Counts what is about to be made against the budget. `None` means that the migration ends.
    fn spend(&mut self, amount: usize, work: &str) -> Option<()> {
        let outcome = self.budget.spend(amount, work);
        self.or_refuse(outcome)
    }

    /// The value, or else `None`, and the migration ends with the error as soon as the routine returns.
    fn or_refuse<T>(&mut self, outcome: Result<T>) -> Option<T> {
        match outcome {
            Ok(value) => Some(value),
            Err(error) => {
                self.refusal.get_or_insert(error);
                None
            }
        }
    }

    fn check_limits(&mut self) -> Result<()> {
        match self.refusal.take() {
            Some(error) => Err(error),
            None => self.target.check_size(),
        }
    }
}
