//! Routines that keep a model's place on the map, which each release states in another way.

use super::{super::twin, Migrator};
use crate::{
    Handle, Instance, OwnedValue,
    semantics::{
        attributes::{has_text, number},
        georeference::{Georeference, MapConversion, MapSets, MapUnit},
        units::{LENGTH, Unit},
    },
};

/// The sets in which IFC2X3 keeps a georeference give each context an IfcMapConversion. The sets stay.
pub fn map_conversion<'a>(migrator: &mut Migrator<'a>, _project: Instance<'a>) -> Option<()> {
    if std::mem::replace(&mut migrator.memory.has_read_map_sets, true) {
        return None;
    }
    let source = migrator.source;
    let contexts: Vec<_> = source.by_exact_type("IfcGeometricRepresentationContext").collect();

    let (set, reason) = match MapSets::find(source)? {
        Ok(sets) if !contexts.is_empty() => return add_conversions(migrator, &sets, &contexts),
        Ok(sets) => (sets.set, "the model has no geometric context".into()),
        Err(fault) => (source.at(fault.instance), fault.message),
    };
    migrator.report.lost(set, None, format_args!("IFC4 readers will find no georeference: {reason}"));
    None
}

fn add_conversions<'a>(
    migrator: &mut Migrator<'a>,
    sets: &MapSets<'a>,
    contexts: &[Instance<'a>],
) -> Option<()> {
    let system = migrator.add("IfcProjectedCRS", [])?;
    for &(attribute, label) in &sets.labels {
        migrator.put(system, attribute, label);
    }
    for required in ["Name", "GeodeticDatum"] {
        if required == "Name" || !migrator.attribute(system, required)?.is_optional() {
            migrator.fill(system, required, "Unknown");
        }
    }
    if let Some(unit) = sets.unit {
        let unit = length_unit(migrator, unit)?;
        migrator.put(system, "MapUnit", unit)?;
    }

    for context in contexts {
        let ends = [("SourceCRS", twin(*context).into()), ("TargetCRS", system.into())];
        let operation = migrator.add("IfcMapConversion", ends)?;
        put_conversion(migrator, operation, &sets.conversion)?;
    }
    migrator.report.changed(sets.set, None, "the georeference is also stated as an IfcMapConversion");
    Some(())
}

/// The model's own instance of a unit, or else a new one.
fn length_unit(migrator: &mut Migrator<'_>, unit: MapUnit<'_>) -> Option<Handle> {
    let is_same = |own: &Instance<'_>| {
        has_text(*own, "UnitType", LENGTH) && Unit::of(*own).and_then(|own| own.factor()) == Some(unit.metres)
    };
    if let Some(own) = migrator.source.by_type("IfcNamedUnit").find(is_same) {
        return Some(twin(own));
    }

    for prefix in ["", "MILLI", "CENTI", "DECI", "KILO"] {
        if Unit::length_named(&format!("{prefix}METRE")).factor() == Some(unit.metres) {
            let metre = migrator.add("IfcSIUnit", [("UnitType", LENGTH.into()), ("Name", "METRE".into())])?;
            if !prefix.is_empty() {
                migrator.put(metre, "Prefix", prefix)?;
            }
            return Some(metre);
        }
    }

    let metre = length_unit(migrator, MapUnit { name: "METRE", metres: 1.0 })?;
    let size = OwnedValue::typed("IfcLengthMeasure", unit.metres);
    let size =
        migrator.add("IfcMeasureWithUnit", [("ValueComponent", size), ("UnitComponent", metre.into())])?;

    let dimensions = migrator.add("IfcDimensionalExponents", [])?;
    for exponent in migrator.target.at(dimensions).entity()?.attributes() {
        migrator.put(dimensions, exponent.name(), i64::from(exponent.name() == "LengthExponent"))?;
    }

    let values = [
        ("Dimensions", dimensions.into()),
        ("UnitType", LENGTH.into()),
        ("Name", unit.name.into()),
        ("ConversionFactor", size.into()),
    ];
    migrator.add("IfcConversionBasedUnit", values)
}

fn put_conversion(migrator: &mut Migrator<'_>, operation: Handle, conversion: &MapConversion) -> Option<()> {
    let MapConversion { origin, x_axis, scale, .. } = *conversion;
    for (attribute, value) in [
        ("Eastings", Some(origin.x)),
        ("Northings", Some(origin.y)),
        ("OrthogonalHeight", Some(origin.z)),
        ("XAxisAbscissa", x_axis.map(|axis| axis.x)),
        ("XAxisOrdinate", x_axis.map(|axis| axis.y)),
        ("Scale", scale),
    ] {
        if let Some(value) = value {
            migrator.put(operation, attribute, value)?;
        }
    }
    Some(())
}

/// A shift by lengths on a projected map is a map conversion that does not turn.
pub fn rigid_operation<'a>(migrator: &mut Migrator<'a>, operation: Instance<'a>) -> Option<()> {
    let Some(conversion) = MapConversion::of(operation, migrator.units()) else {
        migrator.discard(operation, "only a shift by lengths on a projected map is a map conversion");
        return None;
    };
    put_conversion(migrator, twin(operation), &conversion)
}

/// A factor that both axes of the plan share becomes a part of the one scale.
pub fn plan_factor<'a>(migrator: &mut Migrator<'a>, conversion: Instance<'a>) -> Option<()> {
    let factor = shared_factor(conversion)?;
    if factor != 1.0 {
        migrator.put(twin(conversion), "Scale", factor * number(conversion, "Scale").unwrap_or(1.0))?;
    }
    migrator.report.changed(conversion, None, "a factor becomes a part of Scale");
    Some(())
}

/// Heights take the scale of the plan, so only the same factor has a place.
pub fn height_factor<'a>(migrator: &mut Migrator<'a>, conversion: Instance<'a>) -> Option<()> {
    if number(conversion, "FactorZ")? != shared_factor(conversion).unwrap_or(1.0) {
        return None;
    }
    migrator.report.changed(conversion, None, "a factor becomes a part of Scale");
    Some(())
}

fn shared_factor(conversion: Instance<'_>) -> Option<f64> {
    number(conversion, "FactorX").filter(|factor| number(conversion, "FactorY") == Some(*factor))
}

impl Migrator<'_> {
    /// Reports each context that had a place on the map, and has another or none in the finished model.
    pub(in super::super) fn audit_georeference(&mut self) {
        let mut before = Georeference::all(self.source);
        before.retain(|georeference| georeference.conversion.is_some());
        if before.is_empty() {
            return;
        }

        let after = Georeference::all(&self.target);
        for old in before {
            let found =
                after.binary_search_by_key(&twin(old.context).index(), |new| new.context.handle().index());
            if !found.is_ok_and(|index| after[index].agrees_with(&old)) {
                self.report.lost(old.context, None, "the model does not keep its place on the map");
            }
        }
    }
}
