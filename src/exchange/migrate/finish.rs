//! The last pass: removes what has no place in the target, and says what went with it.

use super::{
    Migration, Migrator,
    plan::{Fate, Plan},
    twin,
};
use crate::{
    Handle, Instance, Result, Value,
    model::Cell,
    schema::{Attribute, Type},
    semantics::ownership::Removal,
};

impl<'a> Migrator<'a> {
    pub(super) fn finish(mut self) -> Result<Migration> {
        let mut doomed = std::mem::take(&mut self.memory.orphans);

        for instance in std::mem::take(&mut self.leaving) {
            self.report_leaving(instance);
            if !self.plans.of(instance).is_some_and(|plan| plan.hands_over() || plan.is_wrapper()) {
                instance.declared().iter().for_each(|attribute| self.release_targets(instance, attribute));
            }
            doomed.push(twin(instance));
        }
        for instance in std::mem::take(&mut self.unfinished) {
            if !self.meets_requirements(instance) {
                doomed.push(twin(instance));
            }
        }
        self.apply_withdrawals(&mut doomed);
        self.meet_upper_bounds(&mut doomed);

        if !doomed.is_empty() || !self.released.is_empty() {
            let released = std::mem::take(&mut self.released);
            let removal = Removal::plan(&self.target, doomed, released);
            self.report_gaps(&removal);
            removal.apply(&mut self.target);
        }

        self.meet_lower_bounds();
        self.target.check_size()?;
        self.audit();
        Ok(self.report.finish(self.target))
    }

    /// A relationship that is left without members is `doomed`.
    fn apply_withdrawals(&mut self, doomed: &mut Vec<Handle>) {
        for ((relationship, name), withdrawn) in std::mem::take(&mut self.withdrawn) {
            let members = self.target.at(relationship).follow_all(name).map(Instance::handle);
            let members: Vec<_> = members.filter(|member| !withdrawn.contains(member)).collect();

            if members.is_empty() {
                doomed.push(relationship);
            } else if let Some(attribute) = self.attribute(relationship, name) {
                self.target.put_cell(relationship, attribute.index(), Cell::ABSENT);
                self.target.append_references(relationship, attribute.index(), &members);
            }
        }
    }

    fn report_leaving(&mut self, instance: Instance<'a>) {
        let (name, release) = (instance.type_name(), self.target.release());
        let is_folded =
            self.folded.contains(&twin(instance)) || self.plans.of(instance).is_some_and(Plan::is_wrapper);

        match self.plans.of(instance).map(|plan| plan.fate) {
            Some(Fate::Lost(reason)) => {
                return self.report.lost(instance, None, format_args!("{release} has no {name}: {reason}"));
            }
            Some(Fate::Folded(reason)) if is_folded => {
                self.report.changed(instance, None, format_args!("{name} is dissolved: {reason}"));
                self.report_left_behind(instance);
            }
            Some(Fate::Gives(paths)) if is_folded => {
                self.report.changed(
                    instance,
                    None,
                    format_args!("{name} gives way to its {}", paths.replace(' ', " and ")),
                );

                let is_given = |name| paths.split(' ').any(|path| path.split('.').next() == Some(name));
                for (attribute, _) in
                    instance.attributes().filter(|(attribute, _)| !is_given(attribute.name()))
                {
                    self.keep(instance, attribute);
                }
            }
            _ => {
                return self.report.lost(
                    instance,
                    None,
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

    /// Tells whether an instance has each value that the target requires, or lacked it before too. An object stays
    /// in any case.
    fn meets_requirements(&mut self, instance: Instance<'a>) -> bool {
        let handle = twin(instance);
        let Some(plan) = self.plans.of(instance) else { return true };
        let release = self.target.release();

        // A routine that chooses another entity sees to that one's attributes.
        if self.new_entity(instance) != plan.entity() {
            return true;
        }

        for &(place, origin) in &plan.required {
            let was_absent = origin.is_some_and(|origin| instance.at(origin.index()).is_none());
            if self.target.at(handle).slots()[place.index()] != Cell::ABSENT || was_absent {
                continue;
            }

            let name = place.name();
            if self.put_not_defined(handle, place).is_some() {
                self.report.changed(
                    instance,
                    Some(name),
                    format_args!("{release} requires a value, which is NOTDEFINED"),
                );
            } else if !self.target.at(handle).is_a("IfcObjectDefinition") {
                self.report.lost(
                    instance,
                    None,
                    format_args!("{release} requires a value for {name}, so the instance goes"),
                );
                return false;
            }
        }
        true
    }

    fn put_not_defined(&mut self, handle: Handle, place: &Attribute) -> Option<()> {
        let Type::Named(enumeration) = place.ty().base() else { return None };
        self.target.put_cell(handle, place.index(), Cell::enumerator_named(enumeration, "NOTDEFINED")?);
        Some(())
    }

    /// Reports the instances that cannot do without what goes, and the attributes that can.
    fn report_gaps(&mut self, removal: &Removal) {
        let partial_gaps = removal.broken_uses.iter().filter(|gap| !removal.has(gap.source));

        for gap in removal.fatal_uses.iter().chain(partial_gaps) {
            let holder = self.target.at(gap.source);
            let attribute = gap.attribute().map(|index| holder.declared()[index].name());
            let original = self.source.instance(Handle::from_index(gap.source.index())).unwrap_or(holder);

            if removal.has(gap.source) {
                self.report.lost(original, attribute, "the instance goes with what it needs here");
            } else {
                self.report.lost(original, attribute, "a reference goes with its target");
            }
        }
    }
}
