//! The units that one project or library assigns.

use super::{Unit, measures::MONETARY};
use crate::{Instance, semantics::attributes::text};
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
    /// Whether another unit of this kind is assigned too.
    pub is_ambiguous: bool,
}

impl Assignment {
    pub(super) fn read(assignment: Instance<'_>) -> Self {
        let mut all = Self::default();

        for instance in assignment.follow_all("Units") {
            let (Some(kind), Some(unit)) = (kind_of_unit(instance), Unit::of(instance)) else { continue };
            if all.index_by_kind.contains_key(kind) {
                all.note_rival(kind, &unit);
            } else {
                all.index_by_kind.insert(kind.to_owned(), all.in_order.len());
                all.in_order.push(Assigned { kind: kind.to_owned(), unit, is_ambiguous: false });
            }
        }
        all
    }

    /// Notes that values of a kind could also be in `rival`.
    pub(super) fn note_rival(&mut self, kind: &str, rival: &Unit) {
        if let Some(&index) = self.index_by_kind.get(kind) {
            let first = &mut self.in_order[index];
            first.is_ambiguous |= first.unit != *rival;
        }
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
fn kind_of_unit(unit: Instance<'_>) -> Option<&str> {
    match text(unit, "UnitType") {
        Some("USERDEFINED") => text(unit, "UserDefinedType").or_else(|| text(unit, "Name")),
        Some(kind) => Some(kind),
        None => unit.is_a("IfcMonetaryUnit").then_some(MONETARY),
    }
}
