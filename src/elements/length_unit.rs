//! The units of length that a model can be given.

use crate::{Code, Error, Handle, Model, OwnedValue, Result, diagnostic::quoted};
use std::{fmt, str::FromStr};

/// A unit of length. It parses from and displays as `m`, `cm`, `mm`, `ft` or `in`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LengthUnit {
    /// `m`
    #[default]
    Metre,
    /// `cm`
    Centimetre,
    /// `mm`
    Millimetre,
    /// `ft`, the international foot of 0.3048 m.
    Foot,
    /// `in`
    Inch,
}

/// For a length, an area and a volume: the kind, the SI name, the measure, and the word before a customary name.
const POWERS: [(&str, &str, &str, &str); 3] = [
    ("LENGTHUNIT", "METRE", "IfcLengthMeasure", ""),
    ("AREAUNIT", "SQUARE_METRE", "IfcAreaMeasure", "square "),
    ("VOLUMEUNIT", "CUBIC_METRE", "IfcVolumeMeasure", "cubic "),
];

impl LengthUnit {
    pub(crate) const ALL: [Self; 5] =
        [Self::Metre, Self::Centimetre, Self::Millimetre, Self::Foot, Self::Inch];

    /// Its size in metres.
    pub fn factor(self) -> f64 {
        self.factors()[0]
    }

    /// The sizes in SI of the unit, its square and its cube, as they are defined and not as they multiply.
    fn factors(self) -> [f64; 3] {
        match self {
            Self::Metre => [1.0; 3],
            Self::Centimetre => [1e-2, 1e-4, 1e-6],
            Self::Millimetre => [1e-3, 1e-6, 1e-9],
            Self::Foot => [0.3048, 0.092_903_04, 0.028_316_846_592],
            Self::Inch => [0.0254, 0.000_645_16, 0.000_016_387_064],
        }
    }

    fn symbol(self) -> &'static str {
        match self {
            Self::Metre => "m",
            Self::Centimetre => "cm",
            Self::Millimetre => "mm",
            Self::Foot => "ft",
            Self::Inch => "in",
        }
    }

    /// Adds the definition of this unit, or of its square or cube for a `power` of 2 or 3.
    pub(crate) fn add_unit(self, model: &mut Model, power: usize) -> Result<Handle> {
        let (kind, si_name, measure, adjective) = POWERS[power - 1];
        let mut si_values = vec![("UnitType", kind.into()), ("Name", si_name.into())];
        match self {
            Self::Centimetre => si_values.push(("Prefix", "CENTI".into())),
            Self::Millimetre => si_values.push(("Prefix", "MILLI".into())),
            _ => {}
        }
        let si_unit = model.add("IfcSIUnit", si_values)?;

        let name = match self {
            Self::Foot => "foot",
            Self::Inch => "inch",
            _ => return Ok(si_unit),
        };

        let mut exponents = vec![("LengthExponent", (power as i64).into())];
        for other in [
            "MassExponent",
            "TimeExponent",
            "ElectricCurrentExponent",
            "ThermodynamicTemperatureExponent",
            "AmountOfSubstanceExponent",
            "LuminousIntensityExponent",
        ] {
            exponents.push((other, 0.into()));
        }
        let dimensions = model.add("IfcDimensionalExponents", exponents)?;

        let size = OwnedValue::typed(measure, self.factors()[power - 1]);
        let factor = model
            .add("IfcMeasureWithUnit", vec![("ValueComponent", size), ("UnitComponent", si_unit.into())])?;
        let values = vec![
            ("Dimensions", dimensions.into()),
            ("UnitType", kind.into()),
            ("Name", format!("{adjective}{name}").into()),
            ("ConversionFactor", factor.into()),
        ];
        model.add("IfcConversionBasedUnit", values)
    }
}

impl FromStr for LengthUnit {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let known = Self::ALL.into_iter().find(|unit| unit.symbol().eq_ignore_ascii_case(text));
        known.ok_or_else(|| {
            let message = format!("{} is no unit of length; there are m, cm, mm, ft and in", quoted(text));
            Error::new(Code::InvalidArgument, message)
        })
    }
}

impl fmt::Display for LengthUnit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.symbol())
    }
}
