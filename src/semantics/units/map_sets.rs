//! The map's unit in IFC2X3, where two property sets stand in for `IfcMapConversion` and `IfcProjectedCRS`.

use super::Unit;
use crate::{
    Handle, Instance,
    semantics::{
        attributes::{has_text, text},
        georeference::{MAP_COORDINATES, is_conversion_set, property},
    },
};

/// Each property that is a coordinate on the map, with the first `MapUnit` that the sets name.
pub(super) fn coordinates(sets: &[Instance<'_>]) -> Vec<(Handle, Unit)> {
    let (conversions, systems): (Vec<Instance<'_>>, Vec<_>) =
        sets.iter().partition(|set| is_conversion_set(**set));
    let mut map_units = systems.into_iter().filter_map(|set| property(set, "MapUnit"));
    let Some(unit) = map_units.find_map(unit_in) else { return Vec::new() };

    let mut all = Vec::new();
    for member in conversions.into_iter().flat_map(|set| set.follow_all("HasProperties")) {
        if MAP_COORDINATES.iter().any(|name| has_text(member, "Name", name)) {
            all.push((member.handle(), unit.clone()));
        }
    }
    all
}

/// The `Scale` and the `Eastings` of a set that stands in for a map conversion.
pub(crate) fn scale_and_eastings(set: Instance<'_>) -> Option<(Instance<'_>, Instance<'_>)> {
    if !is_conversion_set(set) {
        return None;
    }
    property(set, "Scale").zip(property(set, "Eastings"))
}

fn unit_in(property: Instance<'_>) -> Option<Unit> {
    match property.follow("Unit") {
        Some(stated) => Unit::of(stated),
        None => text(property, "NominalValue").map(Unit::length_named),
    }
}
