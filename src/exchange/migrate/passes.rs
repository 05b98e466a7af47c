//! The first two passes: one carries over the values that fit, and one settles the rest.

use super::{
    Migrator, Unsettled,
    plan::{Fate, Plan, Route},
    twin, values,
};
use crate::{Instance, Result, model::Cell};

impl<'a> Migrator<'a> {
    /// The first pass. Until it ends, the target cannot be read.
    pub(super) fn carry_over(&mut self) -> Result<()> {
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
            self.check_limits()?;
        }

        let own_extra = self.relabel(self.source.own_extra_cell());
        self.target.put_own_extra_cell(own_extra);
        self.target.check_size()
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

            let (destination, fit) = match route {
                Route::Alike(destination) if cells[destination.index()] == Cell::ABSENT => {
                    (destination, values::Fit::whole(self.relabel(cell)))
                }
                Route::To(destination) if cells[destination.index()] == Cell::ABSENT => {
                    (destination, self.fit(cell, attribute.ty(), destination.ty()))
                }
                _ => {
                    self.unsettled.push(Unsettled { instance, attribute, route });
                    continue;
                }
            };

            cells[destination.index()] = fit.cell;
            if !fit.is_whole {
                self.unsettled.push(Unsettled { instance, attribute, route });
            } else if destination.name() != attribute.name() {
                self.report.changed(
                    instance,
                    Some(attribute.name()),
                    format_args!("the value moves to {}", destination.name()),
                );
            }
        }
        self.target.rewrite(twin(instance), old_cells.len(), entity, cells);

        let lacks_a_value =
            plan.required.iter().any(|(destination, _)| cells[destination.index()] == Cell::ABSENT);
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
    pub(super) fn settle(&mut self) -> Result<()> {
        for Unsettled { instance, attribute, route } in std::mem::take(&mut self.unsettled) {
            self.current = Some(instance);
            let is_placed = match route {
                Route::To(destination) | Route::Alike(destination) => {
                    self.place_enumerator(instance, attribute, destination)
                }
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
            self.check_limits()?;
        }

        for index in 0..self.unfinished.len() {
            let instance = self.unfinished[index];
            self.current = Some(instance);
            self.complete(instance);
            self.check_limits()?;
        }
        self.attach_properties();
        self.check_limits()
    }

    fn complete(&mut self, instance: Instance<'a>) {
        let Some(plan) = self.plans.of(instance) else { return };

        for &(destination, text) in &plan.defaults {
            self.fill(twin(instance), destination.name(), text);
        }
        if plan.stands_in {
            self.record_entity(instance);
        }
        for routine in &plan.routines {
            routine(self, instance);
        }
    }
}
