//! A unit, with its symbol and its factor to SI.

use super::symbols;
use crate::{
    Instance, Value,
    semantics::attributes::{number, text},
};
use std::fmt;

/// How many instances one unit's definition may pass through. It ends a definition that leads in a circle.
const MAX_DEFINITION_STEPS: usize = 64;

/// The width of an `IfcLabel`. A symbol is repeated for each value, so a longer one is cut.
const MAX_SYMBOL_CHARS: usize = 255;

/// A unit: SI, conversion-based, derived, context-dependent or a currency. It displays as its symbol.
#[derive(Debug, Clone, PartialEq)]
pub struct Unit {
    symbol: String,
    factor: Option<f64>,
    offset: f64,
}

impl Unit {
    /// The unit that an instance defines, unless it is no unit or has no name.
    pub fn of(instance: Instance<'_>) -> Option<Self> {
        Self::read(instance, &mut { MAX_DEFINITION_STEPS })
    }

    /// Its symbol, such as `mm`, `ft²`, `W/(m²·K)` or `EUR`. A unit without a known symbol gives its name.
    pub fn symbol(&self) -> &str {
        &self.symbol
    }

    /// Its size in the coherent SI unit: 0.001 for `mm`, and for `g`. A currency has none, nor has a unit whose
    /// definition is missing or broken.
    pub fn factor(&self) -> Option<f64> {
        self.factor
    }

    /// A value in this unit, in the coherent SI unit. Unlike the factor, it shifts a temperature to kelvin.
    pub fn to_si(&self, value: f64) -> Option<f64> {
        Some(value * self.factor? + self.offset)
    }

    /// The inverse of [`Self::to_si`].
    pub(crate) fn in_unit(&self, si_value: f64) -> Option<f64> {
        Some((si_value - self.offset) / self.factor?)
    }

    /// The unit of length that a text names, such as `METRE` or `US survey foot`. An unknown one has no factor.
    pub(crate) fn length_named(name: &str) -> Self {
        let name = cut(name);
        let word = name.to_ascii_uppercase().replace([' ', '_', '-', '.'], "").replace("METER", "METRE");

        match word.as_str() {
            "M" | "METRE" | "METRES" => Self::si_named(None, "METRE"),
            "MM" => Self::si_named(Some("MILLI"), "METRE"),
            "FT" | "FOOT" | "FEET" => Self::new("ft", Some(0.3048), 0.0),
            "IN" | "INCH" => Self::new("in", Some(0.0254), 0.0),
            "USSURVEYFOOT" | "USSURVEYFEET" => Self::new(name, Some(1200.0 / 3937.0), 0.0),
            _ => match word.strip_suffix("METRE") {
                Some(prefix) if symbols::prefix(prefix).is_some() => Self::si_named(Some(prefix), "METRE"),
                _ => Self::new(name, None, 0.0),
            },
        }
    }

    pub(super) fn new(symbol: &str, factor: Option<f64>, offset: f64) -> Self {
        let factor = factor.filter(|factor| factor.is_normal());
        Self { symbol: cut(symbol).into(), factor, offset }
    }

    fn read(instance: Instance<'_>, steps_left: &mut usize) -> Option<Self> {
        *steps_left = steps_left.checked_sub(1)?;

        match instance.type_name() {
            "IfcSIUnit" => Self::si(instance),
            "IfcConversionBasedUnit" | "IfcConversionBasedUnitWithOffset" => {
                Self::converted(instance, steps_left)
            }
            "IfcDerivedUnit" => Self::derived(instance, steps_left),
            "IfcContextDependentUnit" => Some(Self::new(text(instance, "Name")?, None, 0.0)),
            "IfcMonetaryUnit" => Some(Self::new(text(instance, "Currency")?, None, 0.0)),
            _ => None,
        }
    }

    fn si(instance: Instance<'_>) -> Option<Self> {
        let name = cut(text(instance, "Name")?);
        Some(Self::si_named(text(instance, "Prefix").map(cut), name))
    }

    pub(super) fn si_named(prefix_name: Option<&str>, name: &str) -> Self {
        let prefix = prefix_name.map_or(Some(("", 0)), symbols::prefix);
        let (Some((prefix, power)), Some(base)) = (prefix, symbols::si(name)) else {
            let words: Vec<_> = prefix_name.into_iter().chain([name]).collect();
            return Self::new(&words.join(" "), None, 0.0);
        };

        let power = match name {
            "SQUARE_METRE" => 2 * power,
            "CUBIC_METRE" => 3 * power,
            "GRAM" => power - 3,
            _ => power,
        };
        let offset = if name == "DEGREE_CELSIUS" { 273.15 } else { 0.0 };
        Self::new(&format!("{prefix}{base}"), Some(power_of_ten(power)), offset)
    }

    fn converted(instance: Instance<'_>, steps_left: &mut usize) -> Option<Self> {
        let symbol = symbols::customary(cut(text(instance, "Name")?));
        // Files disagree on which way this factor and its offset apply.
        if symbol == "°F" {
            return Some(Self::new(&symbol, Some(5.0 / 9.0), 459.67 * 5.0 / 9.0));
        }

        let measure = instance.follow("ConversionFactor");
        let size = measure.and_then(|measure| number(measure, "ValueComponent"));
        let base = measure.and_then(|measure| Self::read(measure.follow("UnitComponent")?, steps_left));
        let (Some(size), Some(Self { factor: Some(base_factor), offset: base_offset, .. })) = (size, base)
        else {
            return Some(Self::new(&symbol, None, 0.0));
        };

        let factor = size * base_factor;
        let own_offset = number(instance, "ConversionOffset").unwrap_or(0.0);
        Some(Self::new(&symbol, Some(factor), base_offset - own_offset * factor))
    }

    fn derived(instance: Instance<'_>, steps_left: &mut usize) -> Option<Self> {
        let read_power = |element: Value<'_>| {
            let element = element.as_instance()?;
            Some((Self::read(element.follow("Unit")?, steps_left)?, element.get("Exponent")?.as_i64()?))
        };
        let elements = instance.get("Elements").and_then(|value| value.as_list());
        let powers: Option<Vec<_>> = elements.and_then(|list| list.iter().map(read_power).collect());

        let Some(powers) = powers.filter(|powers| !powers.is_empty()) else {
            let name = text(instance, "Name").or_else(|| text(instance, "UserDefinedType"))?;
            return Some(Self::new(name, None, 0.0));
        };

        let factor = powers
            .iter()
            .map(|(unit, exponent)| Some(unit.factor?.powi(i32::try_from(*exponent).ok()?)))
            .product();
        let parts: Vec<_> = powers.iter().map(|(unit, exponent)| (unit.to_string(), *exponent)).collect();
        Some(Self::new(&symbols::product(&parts), factor, 0.0))
    }
}

pub(super) fn cut(name: &str) -> &str {
    name.char_indices().nth(MAX_SYMBOL_CHARS).map_or(name, |(end, _)| &name[..end])
}

/// A positive power is exact, so one division gives the nearest real for a negative one.
fn power_of_ten(power: i32) -> f64 {
    let size = 10f64.powi(power.abs());
    if power < 0 { 1.0 / size } else { size }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.symbol)
    }
}
