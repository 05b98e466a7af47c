//! The units that the values of a part are going to have in the target.

use super::{content::says_something, twins::identity};
use crate::{
    Handle, Instance, Model, Result,
    exchange::rescale::{Conversion, Goal},
    semantics::{
        attributes::text,
        units::{UnitClues, UnitSource, Units},
    },
};
use foldhash::HashMap;

#[derive(Default)]
pub(super) struct Edits {
    pub conversion: Conversion,
    /// The libraries that are new to the target, and whose values get its units.
    dissolved: Vec<Handle>,
}

/// Unless it `rescales`, the result changes nothing and only warns.
pub(super) fn plan(part: &Model, theirs: &Units, target: &Model, ours: &Units, rescales: bool) -> Edits {
    let is_simple = |units: &Units| !units.has_libraries() && !units.has_guesses();
    if is_simple(theirs) && is_simple(ours) && theirs == ours {
        return Edits::default();
    }

    let mut our_libraries = HashMap::default();
    for library in target.by_type("IfcProjectLibrary") {
        our_libraries.entry(key(library)).or_insert(library.handle());
    }

    // By the assignment of each of their libraries, the same library in the target.
    let mut twins = HashMap::default();
    let mut dissolved = Vec::new();
    for library in part.by_type("IfcProjectLibrary") {
        let Some(assignment) = theirs.library_assignment(library.handle()) else { continue };
        match our_libraries.get(&key(library)) {
            Some(&twin) => drop(twins.insert(assignment, twin)),
            None if rescales => dissolved.push(library.handle()),
            None => {}
        }
    }

    let change = |clues: UnitClues<'_>| {
        let old = theirs.find(clues);
        let library = clues.owner.and_then(|owner| theirs.library_assignment(owner));
        let twin = library.and_then(|library| twins.get(&library).copied());

        let keeps_unit = match old.map(|old| old.source) {
            Some(UnitSource::Stated) => true,
            // The library is copied with its units.
            Some(UnitSource::Library) => !rescales && twin.is_none(),
            Some(_) => false,
            // It names a unit that is not known.
            None => clues.stated.is_some_and(says_something),
        };
        if keeps_unit {
            return [old, old];
        }

        let assigned = ours.find(UnitClues { kind: clues.kind, owner: twin, ..UnitClues::default() });
        if clues.template.is_some() && assigned.is_none_or(|assigned| assigned.is_guess) {
            return [old, theirs.find(UnitClues { template: clues.template, ..UnitClues::default() })];
        }
        [old, assigned]
    };

    let conversion = Conversion::plan(part, Goal { only_warns: !rescales, ..Goal::new(theirs, &change) });
    Edits { conversion, dissolved }
}

impl Edits {
    pub fn dissolve_libraries(&self, part: &mut Model) -> Result<()> {
        self.dissolved.iter().try_for_each(|library| part.unset(*library, "UnitsInContext"))
    }
}

fn key(library: Instance<'_>) -> Option<&str> {
    identity(library).or_else(|| text(library, "Name"))
}
