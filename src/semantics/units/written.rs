//! Units as people write them, such as `mm`, `m2` or `W/(m²·K)`.

use super::{Unit, Units, dimensions, symbols};
use crate::Handle;

/// The powers of the seven SI base quantities, and then that of an angle.
pub(crate) type Dimensions = [i64; 8];

/// No real symbol is longer, and the bound ends the recursion over brackets.
const MAX_BYTES: usize = 64;

const PREFIXES: [&str; 8] = ["GIGA", "MEGA", "KILO", "HECTO", "DECI", "CENTI", "MILLI", "MICRO"];

/// Each unit outside SI, as a multiple of an SI unit.
const CUSTOMARY: [(&str, f64, &str); 22] = [
    ("in", 0.0254, "m"),
    ("ft", 0.3048, "m"),
    ("yd", 0.9144, "m"),
    ("mi", 1609.344, "m"),
    ("ha", 1e4, "m²"),
    ("l", 1e-3, "m³"),
    ("L", 1e-3, "m³"),
    ("ml", 1e-6, "m³"),
    ("t", 1e3, "kg"),
    ("lb", 0.45359237, "kg"),
    ("oz", 0.028349523125, "kg"),
    ("lbf", 4.4482216152605, "N"),
    ("min", 60.0, "s"),
    ("h", 3600.0, "s"),
    ("d", 86400.0, "s"),
    ("°", std::f64::consts::PI / 180.0, "rad"),
    ("deg", std::f64::consts::PI / 180.0, "rad"),
    ("bar", 1e5, "Pa"),
    ("mbar", 1e2, "Pa"),
    ("Wh", 3.6e3, "J"),
    ("kWh", 3.6e6, "J"),
    ("MWh", 3.6e9, "J"),
];

/// The measures that a unit alone suggests, each with its SI unit. Of two with the same dimensions, the first counts.
const MEASURES: [(&str, &str); 27] = [
    ("IfcLengthMeasure", "m"),
    ("IfcAreaMeasure", "m²"),
    ("IfcVolumeMeasure", "m³"),
    ("IfcMassMeasure", "kg"),
    ("IfcTimeMeasure", "s"),
    ("IfcPlaneAngleMeasure", "rad"),
    ("IfcThermodynamicTemperatureMeasure", "K"),
    ("IfcPowerMeasure", "W"),
    ("IfcPressureMeasure", "Pa"),
    ("IfcForceMeasure", "N"),
    ("IfcEnergyMeasure", "J"),
    ("IfcElectricCurrentMeasure", "A"),
    ("IfcElectricVoltageMeasure", "V"),
    ("IfcElectricResistanceMeasure", "Ω"),
    ("IfcFrequencyMeasure", "Hz"),
    ("IfcIlluminanceMeasure", "lx"),
    ("IfcLuminousFluxMeasure", "lm"),
    ("IfcVolumetricFlowRateMeasure", "m³/s"),
    ("IfcMassFlowRateMeasure", "kg/s"),
    ("IfcLinearVelocityMeasure", "m/s"),
    ("IfcMassDensityMeasure", "kg/m³"),
    ("IfcAreaDensityMeasure", "kg/m²"),
    ("IfcMassPerLengthMeasure", "kg/m"),
    ("IfcThermalTransmittanceMeasure", "W/(m²·K)"),
    ("IfcThermalConductivityMeasure", "W/(m·K)"),
    ("IfcThermalResistanceMeasure", "m²·K/W"),
    ("IfcHeatFluxDensityMeasure", "W/m²"),
];

/// A unit that is known by its symbol alone.
#[derive(Debug, Clone)]
pub(crate) struct WrittenUnit {
    pub unit: Unit,
    pub dimensions: Dimensions,
}

impl WrittenUnit {
    pub fn parse(symbol: &str) -> Option<Self> {
        // The Greek letter and the sign for micro look alike.
        let symbol = symbol.trim().replace('\u{3bc}', "µ");
        if symbol.is_empty() || symbol.len() > MAX_BYTES {
            return None;
        }
        // A temperature keeps its zero point only where it stands alone.
        if let Some(simple) = simple(&symbol) {
            return Some(simple);
        }

        let mut rest = symbol.as_str();
        let (factor, dimensions) = product(&mut rest)?;
        rest.is_empty().then(|| Self { unit: Unit::new(&symbol, Some(factor), 0.0), dimensions })
    }

    /// The measure that values in this unit are most likely of, with its SI unit.
    pub fn measure(&self) -> Option<(&'static str, Unit)> {
        for (measure, symbol) in MEASURES {
            let si = Self::parse(symbol)?;
            if si.dimensions == self.dimensions {
                return Some((measure, si.unit));
            }
        }
        None
    }
}

impl Units {
    /// The first of the model's units that has this symbol.
    pub(crate) fn with_symbol(&self, symbol: &str) -> Option<(Handle, &Unit)> {
        let named = self.defined.iter().filter(|(_, unit)| unit.symbol() == symbol);
        named.map(|(definition, unit)| (*definition, unit)).min_by_key(|(definition, _)| *definition)
    }
}

/// Reads factors up to a closing bracket. All that follows a `/` divides, as in `W/m²K`.
fn product(rest: &mut &str) -> Option<(f64, Dimensions)> {
    let (mut factor, mut dimensions, mut sign) = (1.0, Dimensions::default(), 1);

    loop {
        *rest = rest.trim_start_matches([' ', '·', '*']);
        if let Some(after) = rest.strip_prefix('/').or_else(|| rest.strip_prefix("1/")) {
            (*rest, sign) = (after.trim_start(), -1);
        }

        let (size, powers) = if let Some(inside) = rest.strip_prefix('(') {
            *rest = inside;
            let bracketed = product(rest)?;
            *rest = rest.strip_prefix(')')?;
            bracketed
        } else {
            let end = rest.find(|c: char| !c.is_alphabetic() && c != '°').unwrap_or(rest.len());
            let (word, after) = rest.split_at(end);
            *rest = after;
            let simple = simple(word)?;
            (simple.unit.factor()?, simple.dimensions)
        };

        let exponent = sign * exponent(rest);
        factor *= size.powi(exponent);
        for (total, power) in dimensions.iter_mut().zip(powers) {
            *total += power * i64::from(exponent);
        }
        if rest.is_empty() || rest.starts_with(')') {
            return Some((factor, dimensions));
        }
    }
}

fn exponent(rest: &mut &str) -> i32 {
    const DIGITS: [[char; 2]; 5] = [['2', '²'], ['3', '³'], ['4', '⁴'], ['5', '⁵'], ['6', '⁶']];

    for (exponent, digits) in (2..).zip(DIGITS) {
        if let Some(after) = rest.strip_prefix('^').unwrap_or(rest).strip_prefix(digits) {
            *rest = after;
            return exponent;
        }
    }
    1
}

/// A unit of one word, such as `kW` or `ft`.
fn simple(word: &str) -> Option<WrittenUnit> {
    if word == "°F" {
        let unit = Unit::new(word, Some(5.0 / 9.0), 459.67 * 5.0 / 9.0);
        return Some(WrittenUnit { unit, ..simple("K")? });
    }
    if let Some((_, size, symbol)) = CUSTOMARY.iter().find(|(known, ..)| *known == word) {
        return Some(WrittenUnit { unit: Unit::new(word, Some(*size), 0.0), ..simple(symbol)? });
    }

    for name in dimensions::si_names() {
        let Some(start) = word.strip_suffix(symbols::si(name)?) else { continue };
        let prefix =
            PREFIXES.into_iter().find(|prefix| symbols::prefix(prefix).is_some_and(|(own, _)| own == start));
        if prefix.is_some() || start.is_empty() {
            let mut dimensions = Dimensions::default();
            dimensions[..7].copy_from_slice(&dimensions::of_si_unit(name)?);
            dimensions[7] = i64::from(name == "RADIAN") + 2 * i64::from(name == "STERADIAN");
            return Some(WrittenUnit { unit: Unit::si_named(prefix, name), dimensions });
        }
    }
    None
}
