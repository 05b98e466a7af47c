//! The units that one project or library assigns.

use super::{Unit, measures::MONETARY, unit::cut};
use crate::{Handle, Instance, semantics::attributes::text};
use foldhash::HashMap;

/// One `IfcUnitAssignment`, by kind.
#[derive(Debug, Clone, Default)]
pub(crate) struct Assignment {
    in_order: Vec<Assigned>,
    index_by_kind: HashMap<String, usize>,
}

#[derive(Debug, Clone)]
pub(super) struct Assigned {
    kind: String,
    /// The first of its kind.
    pub unit: Unit,
    /// The instance that defines it.
    pub definition: Handle,
    /// Whether the same assignment has another unit of this kind.
    pub has_rival: bool,
    /// Whether a further project assigns another.
    pub differs_by_project: bool,
}

impl Assigned {
    pub fn is_guess(&self) -> bool {
        self.has_rival || self.differs_by_project
    }
}

impl Assignment {
    pub(super) fn read(assignment: Instance<'_>) -> Self {
        let mut all = Self::default();

        for instance in assignment.follow_all("Units") {
            let (Some(kind), Some(unit)) = (kind_of_unit(instance), Unit::of(instance)) else { continue };
            if let Some(first) = all.get_mut(kind) {
                first.has_rival |= first.unit != unit;
                continue;
            }

            all.index_by_kind.insert(kind.to_owned(), all.in_order.len());
            all.in_order.push(Assigned {
                kind: kind.to_owned(),
                unit,
                definition: instance.handle(),
                has_rival: false,
                differs_by_project: false,
            });
        }
        all
    }

    /// Notes the kinds for which a further project has other units.
    pub(super) fn compare_with_project(&mut self, further: &Self) {
        for (kind, unit) in further.iter() {
            if let Some(own) = self.get_mut(kind) {
                own.differs_by_project |= own.unit != *unit;
            }
        }
    }

    pub(super) fn has_guesses(&self) -> bool {
        self.in_order.iter().any(Assigned::is_guess)
    }

    fn get_mut(&mut self, kind: &str) -> Option<&mut Assigned> {
        self.index_by_kind.get(kind).map(|&index| &mut self.in_order[index])
    }

    pub(super) fn get(&self, kind: &str) -> Option<&Assigned> {
        self.index_by_kind.get(kind).map(|&index| &self.in_order[index])
    }

    /// Each kind with its first unit, in the file's order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &Unit)> {
        self.in_order.iter().map(|assigned| (assigned.kind.as_str(), &assigned.unit))
    }
}

/// A `UnitType` such as `LENGTHUNIT`, the name of a user-defined kind, or `MONETARYUNIT`.
pub(crate) fn kind_of_unit(unit: Instance<'_>) -> Option<&str> {
    let kind = match text(unit, "UnitType") {
        Some("USERDEFINED") => text(unit, "UserDefinedType").or_else(|| text(unit, "Name")),
        Some(kind) => Some(kind),
        None => unit.is_a("IfcMonetaryUnit").then_some(MONETARY),
    };
    kind.map(cut)
}
