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
mod plan;
mod properties;
mod referrers;
mod report;
mod routines;
mod trace;
mod values;

use crate::{
    Code, Diagnostic, Error, Handle, Instance, Model, Release, Result, model::Cell, schema::Attribute,
};
use plan::{Fate, Plan, Plans, Route};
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
    /// How many instances and values had no place. If there are none, the new model says all that the original did.
    pub lost: usize,
}

impl Migration {
    /// The warnings that tell of a loss, or of a fault that the original did not have. Without any, the new model
    /// says the same as the original, and meets its schema as well.
    pub fn losses(&self) -> impl Iterator<Item = &Diagnostic> {
        self.warnings.iter().filter(|warning| warning.code != Code::Migrated)
    }
}

impl Model {
    /// This model in another release: any later one, another edition of IFC4, or IFC4 from a later one. Any other
    /// fails with [`Code::ReleaseMismatch`].
    ///
    /// The release is taken as it is given. [`Release::Ifc4`] is the edition of 2013. What files and programs call
    /// "IFC4" is [`Release::Ifc4Add2`], and a STEP file of any edition reads back as that.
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
        let mut migrator = Migrator::new(self, release, &plans);
        migrator.carry_over();
        migrator.target.check_size()?;
        migrator.settle();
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
    fn new(source: &'a Model, release: Release, plans: &'a Plans) -> Self {
        Self {
            source,
            target: source.relabelled(release),
            plans,
            report: Report::default(),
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

    /// The first pass. Until it ends, the target cannot be read.
    fn carry_over(&mut self) {
        let mut cells = Vec::new();

        for instance in self.source.instances() {
            self.current = Some(instance);
            if let Some(extra) = instance.extra_cell() {
                let extra = self.relabel(extra);
                self.target.put_extra_cell(twin(instance), extra);
            }
            if let Some(plan) = self.plans.of(instance) {
                self.carry_instance(instance, plan, &mut cells);
            }
        }

        let own_extra = self.relabel(self.source.own_extra_cell());
        self.target.put_own_extra_cell(own_extra);
    }

    #[inline]
    fn carry_instance(&mut self, instance: Instance<'a>, plan: &Plan, cells: &mut Vec<Cell>) {
        let Fate::Stays(entity) = plan.fate else { return self.set_aside(instance, plan) };
        let old_cells = instance.slots();
        cells.clear();
        cells.resize(entity.attributes().len(), Cell::ABSENT);

        for &(attribute, route) in &plan.routes {
            let cell = old_cells[attribute.index()];
            if cell == Cell::ABSENT {
                continue;
            }

            let (place, fit) = match route {
                Route::Alike(place) if cells[place.index()] == Cell::ABSENT => {
                    (place, values::Fit::whole(self.relabel(cell)))
                }
                Route::To(place) if cells[place.index()] == Cell::ABSENT => {
                    (place, self.fit(cell, attribute.ty(), place.ty()))
                }
                _ => {
                    self.unsettled.push(Unsettled { instance, attribute, route });
                    continue;
                }
            };

            cells[place.index()] = fit.cell;
            if !fit.is_whole {
                self.unsettled.push(Unsettled { instance, attribute, route });
            } else if place.name() != attribute.name() {
                self.report.changed(
                    instance,
                    Some(attribute.name()),
                    format_args!("the value moves to {}", place.name()),
                );
            }
        }
        self.target.rewrite(twin(instance), old_cells.len(), entity, cells);

        if entity.name() != instance.type_name() {
            self.report.changed(
                instance,
                None,
                format_args!("{} becomes {}", instance.type_name(), entity.name()),
            );
        }
        let lacks_a_value = plan.required.iter().any(|(place, _)| cells[place.index()] == Cell::ABSENT);
        if lacks_a_value || plan.stands_in || !plan.routines.is_empty() || !plan.defaults.is_empty() {
            self.unfinished.push(instance);
        }
    }

    fn set_aside(&mut self, instance: Instance<'a>, plan: &Plan) {
        self.target.blank_out(twin(instance));
        self.leaving.push(instance);

        if plan.hands_over() {
            self.folded.insert(twin(instance));
            let present =
                plan.routes.iter().filter(|(attribute, _)| instance.at(attribute.index()).is_some());
            self.unsettled.extend(present.map(|&(attribute, route)| Unsettled {
                instance,
                attribute,
                route,
            }));
        }
    }

    /// The second pass.
    fn settle(&mut self) {
        for Unsettled { instance, attribute, route } in std::mem::take(&mut self.unsettled) {
            self.current = Some(instance);
            let is_placed = match route {
                Route::To(place) | Route::Alike(place) => self.place_enumerator(instance, attribute, place),
                Route::Handed { via, attribute: name } => self.hand_over(instance, attribute, via, name),
                Route::Reversed(name) => self.reverse(instance, attribute, name),
                Route::By(routine) => routine(self, instance).is_some(),
                Route::Implied(reason) => {
                    self.report.changed(
                        instance,
                        Some(attribute.name()),
                        format_args!("the value is left out: {reason}"),
                    );
                    true
                }
                Route::Nowhere => false,
            };
            if !is_placed {
                self.keep(instance, attribute);
            }

            // What an instance handed over, or had refer back, is meant to stay.
            if self.new_entity(instance).is_some() && !matches!(route, Route::Reversed(_)) {
                self.release_targets(instance, attribute);
            }
        }

        for index in 0..self.unfinished.len() {
            let instance = self.unfinished[index];
            self.current = Some(instance);
            self.complete(instance);
        }
        self.attach_properties();
    }

    fn complete(&mut self, instance: Instance<'a>) {
        let Some(plan) = self.plans.of(instance) else { return };

        for &(place, text) in &plan.defaults {
            self.fill(twin(instance), place.name(), text);
        }
        if plan.stands_in {
            self.record_entity(instance);
        }
        for routine in &plan.routines {
            routine(self, instance);
        }
    }
}
