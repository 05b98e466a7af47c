//! Brings instances from one model into another. Importing and merging are this one job under different [`Rules`].
//!
//! All the work is done on a copy of the wanted part of the source, until the last step puts it into the target.
//!
//! | step | file |
//! | --- | --- |
//! | Take the part, in the target's release | [`part`] |
//! | Give it the target's units | [`units`] |
//! | Find what the target has already | [`counterparts`], by [`twins`], [`places`] and [`content`] |
//! | Compare what both have, for gains and conflicts | [`objects`], [`sets`], [`links`] |
//! | Keep what is copied in its place | [`moves`], by [`positions`] |
//! | Copy it, and tie it in | [`join`] |

mod content;
mod counterparts;
mod join;
mod links;
mod moves;
mod objects;
mod part;
mod places;
mod plan;
mod positions;
mod report;
mod sets;
mod twins;
mod units;

use crate::{
    Code, Error, Handle, Model, Result,
    semantics::{
        georeference::WorldFrame,
        units::{LENGTH, Unit, Units},
    },
};
use part::Part;
use plan::Planner;
use positions::Positions;
use report::Report;

#[derive(Clone, Copy, Default)]
pub(super) struct Rules {
    /// Whether what both models have is joined, and elements keep their place in the world. Otherwise the target's
    /// objects stay as they are, coordinates are copied, and what that loses is a warning.
    pub merges: bool,
    /// Whether values get the target's units. Otherwise each that should is a warning.
    pub rescales: bool,
    pub keeps_places_apart: bool,
    /// Whether any warning but `migrated` is an error.
    pub is_strict: bool,
}

pub(super) struct Outcome {
    /// Each instance of the source with what it is in the target, in the source's order.
    pub pairs: Vec<(Handle, Handle)>,
    pub added: usize,
    /// How many objects both models had, the project aside.
    pub joined: usize,
    pub conflicts: usize,
}

/// Without `chosen` instances, it takes the whole source.
pub(super) fn transfer(
    target: &mut Model,
    source: &Model,
    chosen: Option<&[Handle]>,
    rules: Rules,
) -> Result<Outcome> {
    let mut report = Report::new(target.limits.max_warnings);
    let mut part = Part::take(source, chosen, target, &mut report)?;

    let (their_units, our_units) = (Units::of(&part.model), Units::of(target));
    let metres = |units: &Units| units.get(LENGTH).and_then(Unit::factor);
    let has_project = target.by_type("IfcProject").next().is_some();
    let our_metres = metres(if has_project { &our_units } else { &their_units }).unwrap_or(1.0);

    let their_frame = WorldFrame::of(source, metres(&their_units).unwrap_or(our_metres));
    let our_frame = WorldFrame::of(target, our_metres);
    let positions = Positions::new(their_frame.as_ref(), our_frame.as_ref(), our_metres, rules);

    // A target without a project gets the source's, with its units.
    let mut unit_edits = units::Edits::default();
    if has_project {
        unit_edits = units::plan(&part.model, &their_units, target, &our_units, rules.rescales);
    }
    unit_edits.conversion.apply(&mut part.model)?;
    part.choose_the_rest();
    unit_edits.dissolve_libraries(&mut part.model)?;

    let is_converted = unit_edits.conversion.changes_numbers();
    let mut plan = Planner::new(&part, target, rules, positions, is_converted, &mut report).plan()?;
    plan.prepare(&mut part.model)?;
    report.add_all(unit_edits.conversion.warnings(&part.model, &|handle| plan.takes_values_of(handle)));

    let conflicts = report.conflict_count();
    let warnings = report.finish();
    if let Some(warning) = warnings.iter().find(|warning| rules.is_strict && warning.code != Code::Migrated) {
        return Err(Error::strict(warning));
    }

    let old_len = target.len();
    target.atomically(|target| join::join(target, &part.model, &mut plan))?;
    warnings.into_iter().for_each(|warning| target.warn_with(warning));

    let mut pairs = Vec::new();
    for (index, original) in part.originals.iter().enumerate() {
        if let Some(counterpart) = plan.found.get(Handle::from_index(index)) {
            pairs.push((source.at(*original).handle(), target.at(counterpart).handle()));
        }
    }
    Ok(Outcome { pairs, added: target.len().saturating_sub(old_len), joined: plan.joined, conflicts })
}
