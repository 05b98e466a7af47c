//! Wholes and their parts: what is aggregated or nested, openings, projections, surface features and ports.

use super::tables::SHAPING_PARTS;
use crate::{
    Handle, Instance, Model,
    semantics::relationships::{self, Kind, Relationship},
};
use foldhash::HashSet;

/// The instance as a relationship that makes its related objects parts of its relating one, if it is such.
pub(crate) fn decomposition(instance: Instance<'_>) -> Option<Relationship<'_>> {
    Relationship::of(instance).filter(|relationship| gives_parts(*relationship))
}

fn gives_parts(relationship: Relationship<'_>) -> bool {
    match relationship.kind {
        Kind::Aggregation | Kind::Voiding | Kind::Projection | Kind::Adherence | Kind::Port => true,
        // The items of a classification nest too, but are no objects.
        Kind::Nesting => relationship.instance.type_name() != "IfcClassificationItemRelationship",
        _ => false,
    }
}

fn direct_parts(whole: Instance<'_>) -> impl Iterator<Item = Instance<'_>> {
    let decompositions = relationships::downward(whole).filter(|relationship| gives_parts(*relationship));
    decompositions.flat_map(Relationship::related)
}

/// The instances with their parts at any depth, each once.
pub(crate) fn with_parts(model: &Model, wholes: &[Handle]) -> Vec<Handle> {
    with_unseen_parts(model, wholes, &mut HashSet::default())
}

/// Like [`with_parts`], without what an earlier call has `seen`.
pub(super) fn with_unseen_parts(model: &Model, wholes: &[Handle], seen: &mut HashSet<Handle>) -> Vec<Handle> {
    let mut found: Vec<Handle> = wholes.iter().copied().filter(|whole| seen.insert(*whole)).collect();

    let mut next = 0;
    while let Some(&whole) = found.get(next) {
        next += 1;
        let parts = direct_parts(model.at(whole)).map(Instance::handle);
        found.extend(parts.filter(|part| seen.insert(*part)));
    }
    found
}

/// The direct parts that give a whole its shape. The openings of a whole cut its other parts too.
pub(super) fn shaping_parts(whole: Instance<'_>) -> impl Iterator<Item = Instance<'_>> {
    direct_parts(whole).filter(move |part| {
        SHAPING_PARTS.iter().any(|(of_whole, of_part)| part.is_a(of_part) && whole.is_a(of_whole))
    })
}
