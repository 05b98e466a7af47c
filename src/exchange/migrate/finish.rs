//! The last pass: settles what has no place in the target, removes it, and checks the result.

use super::{Migration, Migrator, plan::Fate, retyping::Misfits, twin};
use crate::{Instance, Result, Value, model::Cell};

impl<'a> Migrator<'a> {
    pub(super) fn finish(mut self, misfits: &[Misfits<'a>]) -> Result<Migration> {
        for instance in std::mem::take(&mut self.leaving) {
            self.dismiss(instance);
        }
        for instance in std::mem::take(&mut self.unfinished) {
            self.meet_requirements(instance);
        }
        self.apply_amendments();

        // A type is copied when its own sets are final.
        for group in misfits {
            self.copy_type(group);
        }
        self.apply_amendments();
        self.check_limits()?;

        self.meet_upper_bounds();
        self.remove_doomed();
        self.meet_lower_bounds();
        self.target.check_size()?;

        self.report_outcomes();
        self.audit_georeference();
        self.audit();
        Ok(self.report.finish(self.target))
    }

    /// Has an instance go whose entity the target lacks, and says where its content went.
    fn dismiss(&mut self, instance: Instance<'a>) {
        let Some(plan) = self.plans.of(instance) else { return };
        let (name, release) = (instance.type_name(), self.target.release());
        let is_folded = self.folded.contains(&twin(instance)) || plan.is_wrapper();

        if !plan.hands_over() && !plan.is_wrapper() {
            for attribute in instance.declared() {
                self.release_targets(instance, attribute);
            }
        }

        match plan.fate {
            Fate::Lost(reason) => {
                return self.discard(instance, format_args!("{release} has no {name}: {reason}"));
            }
            Fate::Folded(reason) if is_folded => {
                self.supersede(instance, format_args!("{name} is dissolved: {reason}"));
                self.report_left_behind(instance);
            }
            Fate::Gives(paths) if is_folded => {
                self.supersede(
                    instance,
                    format_args!("{name} gives way to its {}", paths.replace(' ', " and ")),
                );

                let is_given = |name| paths.split(' ').any(|path| path.split('.').next() == Some(name));
                for (attribute, _) in instance.attributes() {
                    if !is_given(attribute.name()) {
                        self.keep(instance, attribute);
                    }
                }
            }
            _ => {
                return self.discard(
                    instance,
                    format_args!("{release} has no {name}, and nothing takes this one in"),
                );
            }
        }

        if !instance.extra().is_empty() {
            self.report.lost(instance, None, "what it held outside the schema goes with it");
        }
    }

    /// Reports the values of a folded instance that its new form has no room for.
    fn report_left_behind(&mut self, instance: Instance<'a>) {
        let has = |name| instance.get(name).is_some_and(|value| !matches!(value, Value::Nil));

        let name = match instance.type_name() {
            "IfcDocumentElectronicFormat" if has("MimeContentType") || has("MimeSubtype") => "FileExtension",
            "IfcLocalTime" if !has("Zone") => "DaylightSavingOffset",
            "IfcCartesianPointList2D" => "TagList",
            _ if instance.is_a("IfcAlignment2DSegment") => "TangentialContinuity",
            _ => return,
        };
        if let Some(attribute) = instance.entity().and_then(|entity| entity.attribute(name))
            && has(name)
        {
            self.report_no_place(instance, attribute);
        }
    }

    /// An instance goes if it lacks a value that the target requires and the source did not. An object stays in any
    /// case.
    fn meet_requirements(&mut self, instance: Instance<'a>) {
        let handle = twin(instance);
        let Some(plan) = self.plans.of(instance) else { return };
        let release = self.target.release();

        // A routine that chooses another entity sees to that one's attributes.
        if self.new_entity(instance) != plan.entity() {
            return;
        }

        for &(required, origin) in &plan.required {
            let was_absent = origin.is_some_and(|origin| instance.at(origin.index()).is_none());
            if self.target.at(handle).slots()[required.index()] != Cell::ABSENT || was_absent {
                continue;
            }

            let name = required.name();
            if self.put_not_defined(handle, required).is_some() {
                let message = format_args!("{release} requires a value, which is NOTDEFINED");
                self.report.changed(instance, Some(name), message);
            } else if !self.target.at(handle).is_a("IfcObjectDefinition") {
                let reason = format_args!("{release} requires a value for {name}, so the instance goes");
                return self.discard(instance, reason);
            }
        }
    }
}
