//! What to do with a number that has one unit, and is going to be read in another.

use super::scaling::Scaling;
use crate::{
    Code, Handle,
    semantics::units::{PLANE_ANGLE, Unit, UnitSource, ValueUnit},
};

#[derive(Debug, Clone, Copy)]
pub(super) struct Treatment<'u> {
    /// The unit to state beside the number, where it has a place for one. Nothing else is then needed.
    pub statement: Option<Handle>,
    pub scaling: Scaling,
    pub problem: Option<Problem<'u>>,
}

/// Why a number may not mean what it did. The texts are the kind of unit, and the symbols of units.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Problem<'u> {
    /// It keeps its number, though its unit changes.
    Unconverted {
        kind: &'static str,
        from: Option<&'u str>,
        to: Option<&'u str>,
    },
    TakenAsSi {
        kind: &'static str,
        to: &'u str,
    },
    Guess {
        kind: &'static str,
        from: &'u str,
    },
    Parameter,
    Unreadable,
    UnknownEntity,
}

impl<'u> Treatment<'u> {
    pub const KEEP: Self = Self { statement: None, scaling: Scaling::NONE, problem: None };

    /// With `assumes_si`, a number without a unit is taken to be in SI.
    pub fn of(kind: Option<&'static str>, units: [Option<ValueUnit<'u>>; 2], assumes_si: bool) -> Self {
        let [from, to] = units.map(|found| found.map(|found| found.unit));
        let is_same = match (from, to) {
            (Some(from), Some(to)) => is_same_size(from, to),
            (None, None) => true,
            // IFC gives angles in radians unless a unit is assigned.
            (Some(_), None) => kind == Some(PLANE_ANGLE) && is_si(from),
            (None, Some(_)) => assumes_si && is_si(to),
        };
        if is_same {
            return Self::KEEP;
        }

        let unconverted = Self::unconverted(kind, units);
        let kind = kind.unwrap_or("unit");
        let scaling =
            Scaling::between(from, to).map(|found| if found.is_none() { Scaling::NONE } else { found });

        let Some(old) = units[0] else {
            return match (scaling, to) {
                // Nobody who leaves out the unit of a temperature means the kelvin.
                (Some(scaling), Some(to)) if assumes_si && scaling.offset == 0.0 => {
                    let problem = (kind != PLANE_ANGLE).then(|| Problem::TakenAsSi { kind, to: to.symbol() });
                    Self { statement: None, scaling, problem }
                }
                _ => unconverted,
            };
        };

        let is_settled = |unit: ValueUnit<'_>| unit.source != UnitSource::Template;
        let can_convert = is_settled(old) && units[1].is_some_and(|new| is_settled(new) && !new.is_guess);
        match scaling {
            Some(scaling) => Self {
                statement: old.definition.filter(|_| !can_convert),
                scaling,
                problem: old.is_guess.then(|| Problem::Guess { kind, from: old.unit.symbol() }),
            },
            None => Self { statement: old.definition, ..unconverted },
        }
    }

    /// Leaves the number as it is, and says so.
    pub fn unconverted(kind: Option<&'static str>, units: [Option<ValueUnit<'u>>; 2]) -> Self {
        let [from, to] = units.map(|found| found.map(|found| found.unit.symbol()));
        Self { problem: Some(Problem::Unconverted { kind: kind.unwrap_or("unit"), from, to }), ..Self::KEEP }
    }

    pub fn is_idle(&self) -> bool {
        self.statement.is_none() && self.scaling == Scaling::NONE && self.problem.is_none()
    }
}

impl Problem<'_> {
    pub fn warning(self) -> (Code, String) {
        let message = match self {
            Self::Unconverted { kind, from, to } => {
                let [from, to] = [from, to].map(|symbol| symbol.unwrap_or("not assigned"));
                format!("the {kind} was {from} and is {to}, but this value keeps its number")
            }
            Self::TakenAsSi { kind, to } => {
                format!("no {kind} was assigned, so this value is taken to be in SI and converted to {to}")
            }
            Self::Guess { kind, from } => {
                let message =
                    format!("several units are assigned as {kind}; this value is taken to be in {from}");
                return (Code::AmbiguousUnit, message);
            }
            Self::Parameter => "how this parameter depends on the units cannot be worked out".into(),
            Self::Unreadable => "this value is no number, or too large to convert, and stays as it is".into(),
            Self::UnknownEntity => "this instance is not understood, so its numbers are not converted".into(),
        };
        (Code::UnitMismatch, message)
    }
}

fn is_si(unit: Option<&Unit>) -> bool {
    Scaling::between(unit, None).is_some_and(Scaling::is_none)
}

pub(super) fn is_same_size(a: &Unit, b: &Unit) -> bool {
    match Scaling::between(Some(a), Some(b)) {
        // However roughly a model states its degree, 360 of them are one turn.
        Some(scaling) => scaling.is_none() || a.symbol() == "°" && b.symbol() == "°",
        None => a.symbol().eq_ignore_ascii_case(b.symbol()),
    }
}
