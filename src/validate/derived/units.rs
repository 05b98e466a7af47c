//! The dimensions of units.

use crate::{Instance, validate::operand::Operand};

/// The powers of length, mass, time, current, temperature, amount of substance and luminous intensity.
pub type Exponents = [i64; 7];

/// Each kind of unit, with its SI units and their dimensions.
const KINDS: [(&str, &[&str], Exponents); 29] = [
    ("LENGTHUNIT", &["METRE"], [1, 0, 0, 0, 0, 0, 0]),
    ("AREAUNIT", &["SQUARE_METRE"], [2, 0, 0, 0, 0, 0, 0]),
    ("VOLUMEUNIT", &["CUBIC_METRE"], [3, 0, 0, 0, 0, 0, 0]),
    ("MASSUNIT", &["GRAM"], [0, 1, 0, 0, 0, 0, 0]),
    ("TIMEUNIT", &["SECOND"], [0, 0, 1, 0, 0, 0, 0]),
    ("ELECTRICCURRENTUNIT", &["AMPERE"], [0, 0, 0, 1, 0, 0, 0]),
    ("THERMODYNAMICTEMPERATUREUNIT", &["KELVIN", "DEGREE_CELSIUS"], [0, 0, 0, 0, 1, 0, 0]),
    ("AMOUNTOFSUBSTANCEUNIT", &["MOLE"], [0, 0, 0, 0, 0, 1, 0]),
    ("LUMINOUSINTENSITYUNIT", &["CANDELA"], [0, 0, 0, 0, 0, 0, 1]),
    ("PLANEANGLEUNIT", &["RADIAN"], [0, 0, 0, 0, 0, 0, 0]),
    ("SOLIDANGLEUNIT", &["STERADIAN"], [0, 0, 0, 0, 0, 0, 0]),
    ("FREQUENCYUNIT", &["HERTZ"], [0, 0, -1, 0, 0, 0, 0]),
    ("FORCEUNIT", &["NEWTON"], [1, 1, -2, 0, 0, 0, 0]),
    ("PRESSUREUNIT", &["PASCAL"], [-1, 1, -2, 0, 0, 0, 0]),
    ("ENERGYUNIT", &["JOULE"], [2, 1, -2, 0, 0, 0, 0]),
    ("POWERUNIT", &["WATT"], [2, 1, -3, 0, 0, 0, 0]),
    ("ELECTRICCHARGEUNIT", &["COULOMB"], [0, 0, 1, 1, 0, 0, 0]),
    ("ELECTRICVOLTAGEUNIT", &["VOLT"], [2, 1, -3, -1, 0, 0, 0]),
    ("ELECTRICCAPACITANCEUNIT", &["FARAD"], [-2, -1, 4, 2, 0, 0, 0]),
    ("ELECTRICRESISTANCEUNIT", &["OHM"], [2, 1, -3, -2, 0, 0, 0]),
    ("ELECTRICCONDUCTANCEUNIT", &["SIEMENS"], [-2, -1, 3, 2, 0, 0, 0]),
    ("MAGNETICFLUXUNIT", &["WEBER"], [2, 1, -2, -1, 0, 0, 0]),
    ("MAGNETICFLUXDENSITYUNIT", &["TESLA"], [0, 1, -2, -1, 0, 0, 0]),
    ("INDUCTANCEUNIT", &["HENRY"], [2, 1, -2, -2, 0, 0, 0]),
    ("LUMINOUSFLUXUNIT", &["LUMEN"], [0, 0, 0, 0, 0, 0, 1]),
    ("ILLUMINANCEUNIT", &["LUX"], [-2, 0, 0, 0, 0, 0, 1]),
    ("RADIOACTIVITYUNIT", &["BECQUEREL"], [0, 0, -1, 0, 0, 0, 0]),
    ("ABSORBEDDOSEUNIT", &["GRAY"], [2, 0, -2, 0, 0, 0, 0]),
    ("DOSEEQUIVALENTUNIT", &["SIEVERT"], [2, 0, -2, 0, 0, 0, 0]),
];

/// The SI units and the dimensions of a kind of unit.
pub fn of_kind(unit_type: &str) -> Option<(&'static [&'static str], Exponents)> {
    KINDS.iter().find(|(kind, ..)| *kind == unit_type).map(|&(_, names, exponents)| (names, exponents))
}

/// The dimensions of a named or derived unit.
pub fn exponents(unit: Instance<'_>) -> Option<Exponents> {
    let own = Operand::from(unit);

    if unit.is_a("IfcSIUnit") {
        let name = own.get("Name").text()?;
        return KINDS.iter().find(|(_, names, _)| names.contains(&name)).map(|&(.., exponents)| exponents);
    }
    if unit.is_a("IfcDerivedUnit") {
        return product(own.get("Elements"));
    }

    let given = own.get("Dimensions").instance()?;
    let powers = given.declared().iter().map(|power| Operand::read(given, power).value()?.as_i64());
    powers.collect::<Option<Vec<_>>>()?.try_into().ok()
}

/// An element's unit is a named one, so this recurses no further.
fn product(elements: Operand<'_>) -> Option<Exponents> {
    elements.len()?;

    let mut total: Exponents = [0; 7];
    for element in elements.items() {
        let power = element.get("Exponent").value()?.as_i64()?;
        let of_unit = exponents(element.get("Unit").instance()?)?;

        for (sum, exponent) in total.iter_mut().zip(of_unit) {
            *sum = sum.checked_add(exponent.checked_mul(power)?)?;
        }
    }
    Some(total)
}
