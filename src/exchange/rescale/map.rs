//! Keeps a model's place on the map when its unit of length changes.
//!
//! Coordinates on the map stay as they are. `Scale` counts the map's units in one of the model's, so that changes.

use super::{scaling::tidy, treatment::is_same_size};
use crate::{
    Instance, Model, OwnedValue, Result, Value,
    semantics::{
        attributes::{is_missing, number},
        georeference::{is_conversion_set, number_of_property, property},
        units::{LENGTH, Unit, UnitSource, Units},
    },
};

pub(super) fn keep_place(model: &mut Model, units: &Units, new: &Unit) -> Result<()> {
    rescale_conversions(model, units, new)?;
    rescale_sets(model, units, new)
}

/// How many of the unit that an instance has go into the `new` one, unless they are the same.
fn growth(instance: Instance<'_>, units: &Units, new: &Unit) -> Option<f64> {
    let old = units.assigned(instance, LENGTH)?.unit;
    (!is_same_size(old, new)).then_some(new.factor()? / old.factor()?)
}

fn rescale_conversions(model: &mut Model, units: &Units, new: &Unit) -> Result<()> {
    let mut edits = Vec::new();

    for conversion in model.by_type("IfcMapConversion") {
        let Some(growth) = growth(conversion, units, new) else { continue };
        let Some(map) = conversion.follow("TargetCRS").filter(|map| map.is_a("IfcProjectedCRS")) else {
            continue;
        };

        // A map without a unit has the model's, and has to keep the old one.
        if map.get("MapUnit").is_none_or(is_missing)
            && let Some(old) = units.assigned(conversion, LENGTH).and_then(|old| old.definition)
        {
            edits.push((map.handle(), "MapUnit", OwnedValue::from(old)));
        }
        let starts_on_a_map =
            conversion.follow("SourceCRS").is_some_and(|from| from.follow("MapUnit").is_some());
        if !starts_on_a_map {
            let scale = number(conversion, "Scale").filter(|scale| !scale.is_nan()).unwrap_or(1.0);
            edits.push((conversion.handle(), "Scale", tidy(scale * growth).into()));
        }
    }
    edits.into_iter().try_for_each(|(instance, attribute, value)| model.set(instance, attribute, value))
}

/// For IFC2X3's sets. Coordinates without a unit of their own are converted like any length, and keep their scale.
fn rescale_sets(model: &mut Model, units: &Units, new: &Unit) -> Result<()> {
    let mut edits = Vec::new();

    for set in model.by_type("IfcPropertySet").filter(|set| is_conversion_set(*set)) {
        let Some(growth) = growth(set, units, new) else { continue };
        if !property(set, "Eastings").is_some_and(|eastings| has_own_unit(eastings, units)) {
            continue;
        }

        let old = property(set, "Scale");
        let label = match old.and_then(|old| old.get("NominalValue")) {
            Some(Value::Typed(typed)) if matches!(typed.value(), Value::Real(_)) => typed.type_name(),
            _ => "IfcReal",
        };
        let scale = tidy(old.and_then(number_of_property).unwrap_or(1.0) * growth);
        edits.push((set.handle(), old.map(Instance::handle), OwnedValue::typed(label, scale)));
    }

    for (set, property, scale) in edits {
        match property {
            Some(property) => model.set(property, "NominalValue", scale)?,
            None => {
                let values = vec![("Name", "Scale".into()), ("NominalValue", scale)];
                let property = model.add("IfcPropertySingleValue", values)?;
                model.append(set, "HasProperties", property)?;
            }
        }
    }
    Ok(())
}

fn has_own_unit(property: Instance<'_>, units: &Units) -> bool {
    let found = property.attributes().find(|(attribute, _)| attribute.name() == "NominalValue");
    let unit = found.and_then(|(attribute, value)| units.of_value(property, attribute, value));
    unit.is_some_and(|unit| unit.source == UnitSource::Stated)
}
