//! Keeps the unit of a property that an element takes over from its type.

use crate::{
    Handle, Instance,
    elements::{Property, PropertyValue, Units, properties::SetReader},
    semantics::units::UnitClues,
};

/// A set, unless it is yet to be added, and whose it is.
#[derive(Clone, Copy)]
pub(super) struct SetOf<'a> {
    pub set: Option<Instance<'a>>,
    pub owner: Instance<'a>,
}

/// The unit that a copy of `property` must name, because it has that one from a library or a template which the
/// copy's set lacks. For a complex property, it is that of the first member that needs one.
pub(super) fn to_name<'a>(
    property: Instance<'a>,
    from: SetOf<'a>,
    to: SetOf<'a>,
    all_units: Option<&Units>,
) -> Option<Handle> {
    let model = property.model();
    let mut reader = SetReader::default();
    let [before, after] =
        [from, to].map(|side| clues_of_values(reader.read_member(property, side.set, side.owner.handle())));

    let nearby_units;
    let units = match all_units {
        Some(units) => units,
        None => {
            let (mut owners, mut template_units) = (Vec::new(), Vec::new());
            for clues in before.iter().chain(&after) {
                owners.extend(clues.owner.map(|owner| model.at(owner)));
                template_units.extend(clues.template);
            }
            nearby_units = Units::around(model, &owners, &template_units);
            &nearby_units
        }
    };

    for (before, after) in before.into_iter().zip(after) {
        let Some(old) = units.find(before) else { continue };
        if units.find(after).is_none_or(|new| new.unit != old.unit) {
            return old.definition;
        }
    }
    None
}

fn clues_of_values(property: Property<'_>) -> Vec<UnitClues<'_>> {
    let mut clues = Vec::new();
    let mut pending = vec![property];

    while let Some(property) = pending.pop() {
        match property.value {
            PropertyValue::Complex(members) => pending.extend(members),
            _ => clues.push(property.unit_clues()),
        }
    }
    clues
}
