//! Keeps the unit of a property that an element takes over from its type.

use crate::{
    Handle, Instance,
    elements::{Units, properties::SetReader},
};

/// A set, unless it is yet to be added, and whose it is.
#[derive(Clone, Copy)]
pub(super) struct SetOf<'a> {
    pub set: Option<Instance<'a>>,
    pub owner: Instance<'a>,
}

/// The unit that a copy of `property` must name, because it has that one from a library or a template which the
/// copy's set lacks.
pub(super) fn to_name<'a>(property: Instance<'a>, from: SetOf<'a>, to: SetOf<'a>) -> Option<Handle> {
    let model = property.model();
    let mut reader = SetReader::default();
    let [before, after] =
        [from, to].map(|side| reader.read_member(property, side.set, side.owner.handle()).unit_clues());

    let (mut owners, mut template_units) = (Vec::new(), Vec::new());
    for clues in [before, after] {
        owners.extend(clues.owner.map(|owner| model.at(owner)));
        template_units.extend(clues.template);
    }
    let units = Units::around(model, &owners, &template_units);

    let old = units.find(before)?;
    let is_kept = units.find(after).is_some_and(|new| new.unit == old.unit);
    if is_kept { None } else { old.definition }
}
