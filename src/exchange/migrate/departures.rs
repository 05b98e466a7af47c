//! Removes what has no place in the target, and names every instance that goes with it.

use super::{Migrator, report::Departure, twin};
use crate::{
    Handle, Instance,
    model::Use,
    semantics::{attributes::text, ownership::Removal},
};
use std::fmt;

/// What a model may define without using it. These stay when their last user goes.
const DEFINITIONS: [&str; 18] = [
    "IfcObjectDefinition",
    "IfcMaterial",
    "IfcMaterialLayerSet",
    "IfcMaterialProfileSet",
    "IfcMaterialConstituentSet",
    "IfcPresentationStyle",
    "IfcRepresentationContext",
    "IfcCoordinateReferenceSystem",
    "IfcExternalInformation",
    "IfcExternalReference",
    "IfcPerson",
    "IfcOrganization",
    "IfcPersonAndOrganization",
    "IfcApproval",
    "IfcConstraint",
    "IfcAppliedValue",
    "IfcTimeSeries",
    "IfcTable",
];

impl<'a> Migrator<'a> {
    /// Has an instance go as a loss, in the last pass.
    pub(super) fn discard(&mut self, instance: Instance<'_>, reason: impl fmt::Display) {
        self.report.departs(instance, None, Departure::Lost, reason);
        self.doomed.push(twin(instance));
    }

    /// Has an instance go, in the last pass, because what it says is there in another form.
    pub(super) fn supersede(&mut self, instance: Instance<'_>, reason: impl fmt::Display) {
        self.report.departs(instance, None, Departure::Superseded, reason);
        self.doomed.push(twin(instance));
    }

    /// Removes the doomed, all that cannot do without them, and what is left without a user and means nothing alone.
    pub(super) fn remove_doomed(&mut self) {
        let (doomed, released) = (std::mem::take(&mut self.doomed), std::mem::take(&mut self.released));
        if doomed.is_empty() && released.is_empty() {
            return;
        }

        let schema = self.target.schema();
        let mut is_definition = vec![false; schema.entities().len()];
        for entity in DEFINITIONS.iter().filter_map(|name| schema.entity(name)) {
            is_definition[entity.family()].fill(true);
        }

        let profile = schema.entity("IfcProfileDef");
        let means_something_alone = |instance: Instance<'_>| {
            let Some(entity) = instance.entity() else { return false };
            let is_profile = profile.is_some_and(|profile| entity.is_a(profile));
            is_definition[usize::from(entity.index())]
                || is_profile && text(instance, "ProfileName").is_some()
        };

        let removal = Removal::plan_keeping(&self.target, doomed, released, &means_something_alone);
        self.report_broken_references(&removal);
        removal.apply(&mut self.target);
    }

    fn report_broken_references(&mut self, removal: &Removal) {
        let site = |broken: &Use| {
            let holder = self.target.at(broken.source);
            (holder, broken.attribute().map(|index| holder.declared()[index].name()))
        };

        for (holder, attribute) in removal.fatal_uses.iter().map(site) {
            let message = "the instance goes with what it needs here";
            self.report.departs(holder, attribute, Departure::Lost, message);
        }
        for (holder, attribute) in removal.broken_uses.iter().map(site) {
            if !removal.has(holder.handle()) {
                self.report.lost(holder, attribute, "a reference goes with its target");
            }
        }
    }

    /// Names each instance that has gone without a warning of its own, and each that stays as another entity.
    pub(super) fn report_outcomes(&mut self) {
        let mut unnamed = Vec::new();
        for old in self.source.instances() {
            match self.target.instance(twin(old)) {
                Some(new) if new.type_name() != old.type_name() => {
                    let message = format_args!("{} becomes {}", old.type_name(), new.type_name());
                    self.report.changed(old, None, message);
                }
                None if !self.report.has_departed(old) => unnamed.push(old),
                _ => {}
            }
        }
        if unnamed.is_empty() {
            return;
        }

        let lost = self.gone_with_a_loss(&unnamed);
        for instance in unnamed {
            if lost.contains(&twin(instance)) {
                self.report.departs(
                    instance,
                    None,
                    Departure::Lost,
                    "the instance goes with what it belongs to",
                );
            } else {
                let message = "the instance goes, since what used it has another form";
                self.report.departs(instance, None, Departure::Superseded, message);
            }
        }
    }

    /// The instances that have gone and were a part of something lost, at any depth.
    fn gone_with_a_loss(&self, unnamed: &[Instance<'a>]) -> foldhash::HashSet<Handle> {
        let mut unvisited = self.report.targets_of_losses();

        // What nothing used, such as a styled item, went with what it described. Nothing has taken its place.
        let had_no_user = |instance: &&Instance<'_>| self.source.uses_of(instance.handle()).next().is_none();
        unvisited.extend(unnamed.iter().filter(had_no_user).map(|instance| twin(*instance)));

        let mut lost = foldhash::HashSet::default();
        while let Some(handle) = unvisited.pop() {
            let original = self.source.at(handle);
            if self.target.instance(twin(original)).is_none() && lost.insert(twin(original)) {
                original.visit_cells(|_, cell| unvisited.extend(cell.as_handle()));
            }
        }
        lost
    }
}
