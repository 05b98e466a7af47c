//! The georeference of IFC2X3, which has no entities for one. By convention, the project or the site has two
//! property sets whose properties are named as the attributes of IfcMapConversion and IfcProjectedCRS.

use super::MapConversion;
use crate::{
    Instance, Model, Release,
    semantics::{
        attributes::{has_text, is_missing, number, text},
        fault::{Fault, Outcome},
        units::{LENGTH, Unit, Units},
    },
};

pub(crate) const MAP_COORDINATES: [&str; 3] = ["Eastings", "Northings", "OrthogonalHeight"];
const RATIOS: [&str; 3] = ["XAxisAbscissa", "XAxisOrdinate", "Scale"];

/// The attributes of IfcProjectedCRS that hold text.
const LABELS: [&str; 6] =
    ["Name", "Description", "GeodeticDatum", "VerticalDatum", "MapProjection", "MapZone"];

pub(crate) struct MapSets<'a> {
    /// The set `ePSet_MapConversion`.
    pub set: Instance<'a>,
    pub conversion: MapConversion,
    /// The texts of `ePSet_ProjectedCRS`, by the name of their attribute.
    pub labels: Vec<(&'static str, &'a str)>,
    /// Without one, the map has the project's unit.
    pub unit: Option<MapUnit<'a>>,
}

/// The unit of length that a set names.
#[derive(Debug, Clone, Copy)]
pub(crate) struct MapUnit<'a> {
    pub name: &'a str,
    pub metres: f64,
}

impl<'a> MapSets<'a> {
    /// `None` if the model has no `ePSet_MapConversion`, and a fault about that set if it gives no one place.
    pub fn find(model: &'a Model) -> Option<Outcome<Self>> {
        if model.release() != Release::Ifc2x3 {
            return None;
        }
        let (mut conversions, mut systems) = (Vec::new(), Vec::new());
        for relationship in model.by_type("IfcRelDefinesByProperties") {
            let Some(set) = relationship.follow("RelatingPropertyDefinition") else { continue };
            let sets = if is_conversion_set(set) {
                &mut conversions
            } else if is_map_set(set) {
                &mut systems
            } else {
                continue;
            };
            let mut owners = relationship.follow_all("RelatedObjects");
            if owners.any(|owner| owner.is_a("IfcProject") || owner.is_a("IfcSite")) {
                sets.push(set);
            }
        }

        for sets in [&mut conversions, &mut systems] {
            sets.sort_by_key(|set| set.handle());
            sets.dedup();
        }
        (!conversions.is_empty()).then(|| Self::read(&conversions, &systems))
    }

    fn read(conversions: &[Instance<'a>], systems: &[Instance<'a>]) -> Outcome<Self> {
        let set = conversions[0];
        let fault = |message: &str| Fault::broken(set, message);
        let disagreement = || fault("the sets of the project and its sites disagree");

        let mut unit = None;
        let mut labels = Vec::new();
        if let Some(&system) = systems.first() {
            unit = map_unit(system, set)?;
            let identity = |system| {
                (label(system, "Name"), map_unit(system, set).ok().flatten().map(|unit| unit.metres))
            };
            let own = identity(system);
            if systems[1..].iter().any(|other| identity(*other) != own) {
                return Err(disagreement());
            }
            labels.extend(LABELS.into_iter().filter_map(|name| Some((name, label(system, name)?))));
        }
        if labels.iter().all(|(attribute, _)| *attribute != "Name") {
            labels.extend(label(set, "TargetCRS").map(|name| ("Name", name)));
        }

        let metres_per_unit =
            unit.map(|unit| unit.metres).or_else(|| Units::of(set.model()).si_factor(set, LENGTH));
        let read =
            |set| conversion(set, metres_per_unit).ok_or_else(|| fault("a number is missing or unreadable"));
        let conversion = read(set)?;
        for other in &conversions[1..] {
            if read(*other)?.transform() != conversion.transform() {
                return Err(disagreement());
            }
        }
        Ok(Self { set, conversion, labels, unit })
    }
}

/// The property may name the unit by its text, or refer to one. `blamed` has the fault if its size is not known.
fn map_unit<'a>(system: Instance<'a>, blamed: Instance<'_>) -> Outcome<Option<MapUnit<'a>>> {
    let Some(property) = property(system, "MapUnit") else { return Ok(None) };
    let (name, unit) = match (property.follow("Unit"), text(property, "NominalValue")) {
        (Some(stated), _) => (text(stated, "Name"), Unit::of(stated)),
        (None, Some(name)) => (Some(name), Some(Unit::length_named(name))),
        (None, None) => return Ok(None),
    };

    match (name, unit.and_then(|unit| unit.factor())) {
        (Some(name), Some(metres)) => Ok(Some(MapUnit { name, metres })),
        _ => Err(Fault::broken(blamed, "the MapUnit is not known")),
    }
}

fn conversion(set: Instance<'_>, metres_per_unit: Option<f64>) -> Option<MapConversion> {
    let mut values = Vec::new();
    for name in MAP_COORDINATES.into_iter().chain(RATIOS) {
        let Some(property) = property(set, name) else { continue };
        if property.get("NominalValue").is_none_or(is_missing) {
            continue;
        }
        let mut number = number_of_property(property)?;

        if let Some(own_unit) = property.follow("Unit").filter(|_| MAP_COORDINATES.contains(&name)) {
            number *= Unit::of(own_unit)?.factor()? / metres_per_unit?;
        }
        values.push((name, number));
    }
    MapConversion::from_values(&|name| {
        values.iter().find(|(known, _)| *known == name).map(|(_, number)| *number)
    })
}

pub(crate) fn is_conversion_set(set: Instance<'_>) -> bool {
    has_text(set, "Name", "ePSet_MapConversion")
}

/// Whether it is either of the two sets.
pub(crate) fn is_map_set(set: Instance<'_>) -> bool {
    is_conversion_set(set) || has_text(set, "Name", "ePSet_ProjectedCRS")
}

/// Some programs write the numbers of these sets as text.
pub(crate) fn number_of_property(property: Instance<'_>) -> Option<f64> {
    number(property, "NominalValue").or_else(|| text(property, "NominalValue")?.trim().parse().ok())
}

pub(crate) fn property<'a>(set: Instance<'a>, name: &str) -> Option<Instance<'a>> {
    set.follow_all("HasProperties").find(|property| has_text(*property, "Name", name))
}

fn label<'a>(set: Instance<'a>, name: &str) -> Option<&'a str> {
    text(property(set, name)?, "NominalValue")
}
