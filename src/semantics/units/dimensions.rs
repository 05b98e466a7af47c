//! The SI units and the dimensions of each kind of named unit.

/// The powers of length, mass, time, current, temperature, amount of substance and luminous intensity.
pub(crate) type Exponents = [i64; 7];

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
pub(crate) fn of_kind(unit_type: &str) -> Option<(&'static [&'static str], Exponents)> {
    KINDS.iter().find(|(kind, ..)| *kind == unit_type).map(|&(_, names, exponents)| (names, exponents))
}

/// Each `IfcSIUnitName`.
pub(super) fn si_names() -> impl Iterator<Item = &'static str> {
    KINDS.iter().flat_map(|(_, names, _)| names.iter().copied())
}

/// The dimensions of an `IfcSIUnitName`.
pub(crate) fn of_si_unit(name: &str) -> Option<Exponents> {
    KINDS.iter().find(|(_, names, _)| names.contains(&name)).map(|&(.., exponents)| exponents)
}
