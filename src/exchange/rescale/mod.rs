//! Gives numbers other units.
//!
//! A [`Conversion`] is planned from the unit that each number has and the one that it is to have. Changing a model's
//! unit of length, importing and merging differ only in what they say of the second.

mod conversion;
mod map;
mod scaling;
mod treatment;

pub(super) use conversion::{Conversion, Goal};
pub(super) use scaling::tidy;

use crate::{
    Code, Error, Handle, Instance, Model, OwnedValue, Result,
    elements::LengthUnit,
    semantics::{
        attributes::items,
        ownership, relationships,
        units::{LENGTH, Unit, UnitClues, UnitSource, Units, ValueUnit, kind_of_unit},
    },
};
use treatment::is_same_size;

impl Model {
    /// Gives the model another unit of length, and converts every length to it. Nothing changes its size or its
    /// place, on the map either. Areas, volumes and values with a unit of their own keep their units and numbers.
    ///
    /// A model that assigns no unit of length stays as it is. That, and whatever else cannot be converted, is among the
    /// [warnings of edits](Self::edit_warnings). It fails, and changes nothing, if the old unit has no known size.
    ///
    /// ```
    /// use ifcxml::elements::LengthUnit;
    ///
    /// let original = ifcxml::open("examples/office.ifc")?;
    /// let mut model = original.clone();
    /// model.rescale(LengthUnit::Metre)?;
    ///
    /// let door = model.by_type("IfcDoor").next().unwrap();
    /// assert_eq!(door.get("OverallHeight").unwrap().as_f64(), Some(2.1));
    /// assert!(ifcxml::diff(&original, &model)?.changes.is_empty());
    /// # Ok::<(), ifcxml::Error>(())
    /// ```
    pub fn rescale(&mut self, length_unit: LengthUnit) -> Result<()> {
        let units = Units::of(self);
        let assigned = assigned_lengths(self, &units)?;
        if assigned.is_empty() {
            let message = "the model assigns no unit of length, so its lengths stay as they are";
            self.warn(Code::UnitMismatch, None, None, message);
            return Ok(());
        }

        let mut scratch = Model::new(self.release());
        let definition = length_unit.add_unit(&mut scratch, 1)?;
        let new = Unit::of(scratch.at(definition)).expect("a unit of length has a name");
        let outdated: Vec<_> = assigned.into_iter().filter(|(_, old)| !is_same_size(old, &new)).collect();
        if outdated.is_empty() {
            return Ok(());
        }

        let mut conversion = self.atomically(|model| {
            map::keep_place(model, &units, &new)?;
            let conversion = plan(model, &units, &new);

            let mut released = vec![length_unit.add_unit(model, 1)?];
            for &(assignment, old) in &outdated {
                let (list, replaced) = reassigned(model.at(assignment), &units, old, &new, released[0]);
                model.set(assignment, "Units", list)?;
                released.extend(replaced);
            }
            model.remove_all(ownership::left_unused(model, Vec::new(), released, &|_| true))?;
            Ok(conversion)
        })?;

        // Scaling cannot fail, and a journal of it would be as large as the model.
        conversion.scale_numbers(self);
        conversion.warnings(self, &|_| true).into_iter().for_each(|warning| self.warn_with(warning));
        Ok(())
    }
}

fn plan(model: &Model, units: &Units, new: &Unit) -> Conversion {
    let change = |clues: UnitClues<'_>| {
        let old = units.find(clues);
        if clues.kind != Some(LENGTH) || !old.is_some_and(is_assigned) {
            return [old, old];
        }
        [old, Some(ValueUnit { unit: new, definition: None, source: UnitSource::Project, is_guess: false })]
    };
    Conversion::plan(model, Goal::new(units, &change))
}

/// Gives the values of libraries that have been removed the units that apply to them without those. `before` are the
/// units that the model had.
pub(super) fn keep_sizes_without_libraries(model: &mut Model, before: &Units) -> Result<()> {
    let after = Units::of(model);
    let change = |clues: UnitClues<'_>| {
        let new = after.find(clues);
        let old = before.find(UnitClues { kind: clues.kind, owner: clues.owner, ..UnitClues::default() });
        match old.filter(|old| old.source == UnitSource::Library && new.is_some_and(is_assigned)) {
            // The definition may have gone with its library.
            Some(old) => [Some(ValueUnit { definition: None, ..old }), new],
            None => [new, new],
        }
    };

    let mut conversion = Conversion::plan(model, Goal { is_uniform: false, ..Goal::new(&after, &change) });
    conversion.apply(model)?;
    conversion.warnings(model, &|_| true).into_iter().for_each(|warning| model.warn_with(warning));
    Ok(())
}

fn is_assigned(unit: ValueUnit<'_>) -> bool {
    matches!(unit.source, UnitSource::Project | UnitSource::Library)
}

/// Each IfcUnitAssignment of a project or a library that has a unit of length, with the one that counts.
fn assigned_lengths<'u>(model: &Model, units: &'u Units) -> Result<Vec<(Handle, &'u Unit)>> {
    let contexts = model.by_type("IfcProject").chain(model.by_type("IfcProjectLibrary"));
    let mut all = Vec::new();

    for assignment in relationships::distinct(contexts.filter_map(|context| context.follow("UnitsInContext")))
    {
        let Some(definition) = assignment.follow_all("Units").find(|unit| length_of(*unit, units).is_some())
        else {
            continue;
        };
        match length_of(definition, units).filter(|unit| unit.factor().is_some_and(|factor| factor > 0.0)) {
            Some(unit) => all.push((assignment.handle(), unit)),
            None => {
                let message = "the size of this unit is not known, so its lengths cannot be converted";
                return Err(Error::new(Code::UnitMismatch, message).about(definition, None));
            }
        }
    }
    Ok(all)
}

fn length_of<'u>(definition: Instance<'_>, units: &'u Units) -> Option<&'u Unit> {
    units.defined_by(definition).filter(|_| kind_of_unit(definition) == Some(LENGTH))
}

/// The `Units` of an assignment in which `new` counts in place of `old`, and the units that have left them.
fn reassigned(
    assignment: Instance<'_>,
    units: &Units,
    old: &Unit,
    new: &Unit,
    new_definition: Handle,
) -> (Vec<OwnedValue>, Vec<Handle>) {
    let listed = items(assignment, "Units");
    let places_of = |size: &Unit| -> Vec<usize> {
        let has_size = |index: &usize| {
            let unit = listed[*index].as_instance().and_then(|definition| length_of(definition, units));
            unit.is_some_and(|unit| is_same_size(unit, size))
        };
        (0..listed.len()).filter(has_size).collect()
    };
    let old_places = places_of(old);
    let mut list: Vec<_> = listed.iter().map(|item| item.into_owned()).collect();

    // Where several lengths are assigned, templates choose among them. So they must remain several.
    if let Some(&rival) = places_of(new).first() {
        list.swap(old_places[0], rival);
        return (list, Vec::new());
    }

    list[old_places[0]] = new_definition.into();
    for &repeat in old_places[1..].iter().rev() {
        list.remove(repeat);
    }
    let replaced = old_places.iter().filter_map(|&index| listed[index].as_instance());
    (list, replaced.map(Instance::handle).collect())
}
