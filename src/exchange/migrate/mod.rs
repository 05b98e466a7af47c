//! Changes a model's release.
//!
//! The new model starts as a copy with the same handles. A first pass gives each instance its new entity and the
//! values that fit. A second settles what did not, and runs the routines. Last, what has no place is removed, with
//! all that cannot do without it, and the result is checked against its schema and its rules.

mod amendments;
mod audit;
mod budget;
mod dates;
mod departures;
mod edits;
mod finish;
mod inverses;
mod lists;
mod mappings;
mod passes;
mod plan;
mod properties;
mod report;
mod retyping;
mod routines;
mod values;

use crate::{
    Code, Diagnostic, Error, Handle, Instance, Model, Release, Result, diagnostic::Budget, schema::Attribute,
    semantics::units::Units,
};
use plan::{Plans, Route};
use report::Report;
use std::{cell::OnceCell, collections::BTreeMap};

/// The result of [`Model::migrate`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Migration {
    /// The model in its new release. Instances keep their ids.
    pub model: Model,
    /// What changed, with the code [`Code::Migrated`], and then what was lost, with [`Code::Lost`]. Repeats are
    /// grouped, and name the instances of the original. Where the result breaks its schema or a WHERE rule and the
    /// original did not, the warning has the code and the rule of the finding.
    pub warnings: Vec<Diagnostic>,
    /// How many instances and values took another form.
    pub changed: usize,
    /// How many instances and values had no place. [`Self::losses`] tells of them.
    pub lost: usize,
}

impl Migration {
    /// The warnings that tell of a loss, or of a fault that the original did not have. Without any, the new model
    /// says the same as the original, and breaks neither its schema nor a WHERE rule where the original did not.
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
    /// USERDEFINED, where that is possible, and is otherwise reported as lost. It fails with [`Code::Limit`] if it
    /// would make more than [`Limits::max_expansion`](crate::Limits::max_expansion) allows.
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

        let mut plans = Plans::new(from, release);
        let misfits = retyping::plan_types(self, &mut plans);
        let budget = self.budget();

        let mut migrator = Migrator::new(self, release, &plans, &budget);
        migrator.carry_over()?;
        migrator.settle()?;
        migrator.finish(&misfits)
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
    report: Report<'a>,
    /// Bounds what the migration makes and the source does not state.
    budget: &'a Budget,
    growth: budget::Growth,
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
    /// Instances that go in the last pass.
    doomed: Vec<Handle>,
    /// Instances that may have lost their last user.
    released: Vec<Handle>,
    /// The properties that each instance is to get, for values without an attribute.
    kept: BTreeMap<Handle, Vec<Handle>>,
    /// By instance and attribute, the members that it is to gain and to let go of.
    amendments: BTreeMap<(Handle, &'static str), amendments::Amendment>,
    units: OnceCell<Units>,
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
            report: Report::new(source),
            budget,
            growth: budget::Growth::new(source),
            refusal: None,
            current: None,
            unsettled: Vec::new(),
            unfinished: Vec::new(),
            leaving: Vec::new(),
            folded: Default::default(),
            doomed: Vec::new(),
            released: Vec::new(),
            kept: BTreeMap::new(),
            amendments: BTreeMap::new(),
            units: OnceCell::new(),
            labels: Default::default(),
            memory: Default::default(),
        }
    }

    /// The units of the source.
    fn units(&self) -> &Units {
        self.units.get_or_init(|| Units::of(self.source))
    }
}
