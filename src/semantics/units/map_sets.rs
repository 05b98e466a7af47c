//! The map's unit in IFC2X3, where two property sets stand in for `IfcMapConversion` and `IfcProjectedCRS`.

use super::Unit;
use crate::{
    Handle, Instance,
    semantics::attributes::{has_text, text},
};

const CONVERSION: &str = "ePSet_MapConversion";
const REFERENCE_SYSTEM: &str = "ePSet_ProjectedCRS";
const COORDINATES: [&str; 3] = ["Eastings", "Northings", "OrthogonalHeight"];

pub(super) fn is_map_set(set: Instance<'_>) -> bool {
    has_text(set, "Name", CONVERSION) || has_text(set, "Name", REFERENCE_SYSTEM)
}

/// Each property that is a coordinate on the map, with the first `MapUnit` that the sets name.
pub(super) fn coordinates(sets: &[Instance<'_>]) -> Vec<(Handle, Unit)> {
    let members_of = |name| {
        let named = sets.iter().filter(move |set| has_text(**set, "Name", name));
        named.flat_map(|set| set.follow_all("HasProperties"))
    };

    let mut map_units = members_of(REFERENCE_SYSTEM).filter(|member| has_text(*member, "Name", "MapUnit"));
    let Some(unit) = map_units.find_map(unit_in) else { return Vec::new() };

    let mut all = Vec::new();
    for member in members_of(CONVERSION) {
        if COORDINATES.iter().any(|name| has_text(member, "Name", name)) {
            all.push((member.handle(), unit.clone()));
        }
    }
    all
}

/// The `Scale` and the `Eastings` of a set that stands in for a map conversion.
pub(crate) fn scale_and_eastings(set: Instance<'_>) -> Option<(Instance<'_>, Instance<'_>)> {
    if !has_text(set, "Name", CONVERSION) {
        return None;
    }
    let member = |name| set.follow_all("HasProperties").find(|member| has_text(*member, "Name", name));
    member("Scale").zip(member("Eastings"))
}

fn unit_in(property: Instance<'_>) -> Option<Unit> {
    match property.follow("Unit") {
        Some(stated) => Unit::of(stated),
        None => text(property, "NominalValue").map(Unit::length_named),
    }
}
