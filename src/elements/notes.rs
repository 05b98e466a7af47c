//! The warnings that come of looking at elements.

use super::hierarchy::Location;
use crate::{
    Code, Diagnostic, Handle, Instance, Limits,
    diagnostic::{Groups, quoted},
    semantics::units::{UnitClues, Units},
};
use foldhash::HashSet;

/// Warnings, grouped by code and topic, so that a fault that an exporter makes everywhere is told once.
pub(super) struct Notes {
    groups: Groups<Diagnostic>,
    /// Each circle of parents counts once, however many elements lie below it.
    circles: Vec<(Handle, Diagnostic)>,
    known_circles: HashSet<Handle>,
}

impl Default for Notes {
    fn default() -> Self {
        Self {
            groups: Groups::new(Limits::default().max_warnings),
            circles: Vec::new(),
            known_circles: HashSet::default(),
        }
    }
}

impl Notes {
    #[cold]
    pub fn add(&mut self, code: Code, topic: &str, about: Instance<'_>, message: impl FnOnce() -> String) {
        self.groups
            .add(code, topic.to_owned(), 1, || Diagnostic::warning(code, message()).about(about, None));
    }

    /// Warns if the parents above a location lead in a circle.
    pub fn check_location(&mut self, location: Location<'_>) {
        if let Some(member) = location.circle
            && self.known_circles.insert(member.handle())
        {
            let warning =
                Diagnostic::warning(Code::Cycle, "its parents lead back to it").about(member.0, None);
            self.circles.push((member.handle(), warning));
        }
    }

    /// Warns if the unit of a value in `holder` is a guess.
    pub fn check_unit(&mut self, units: &Units, clues: UnitClues<'_>, holder: Instance<'_>) {
        let (Some(kind), Some(found)) = (clues.kind, units.find(clues)) else { return };
        if found.is_guess {
            let message = || {
                let symbol = quoted(found.unit.symbol());
                format!(
                    "more than one {kind} is assigned, and the value names none; the first, {symbol}, is a guess"
                )
            };
            self.add(Code::AmbiguousUnit, kind, holder, message);
        }
    }

    pub fn merge(&mut self, later: Self) {
        self.groups.merge(later.groups);
        self.circles
            .extend(later.circles.into_iter().filter(|(member, _)| self.known_circles.insert(*member)));
    }

    pub fn finish(mut self) -> Vec<Diagnostic> {
        for (_, warning) in self.circles {
            self.groups.add(Code::Cycle, "parents".to_owned(), 1, || warning);
        }
        self.groups.finish(|warning| warning)
    }
}
