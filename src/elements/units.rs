//! Units with their symbols and their factors to SI.

use super::{element::text, symbols};
use crate::{Instance, Model, schema::NamedType};
use std::{fmt, sync::Arc};

/// The kind of a currency, for which the schema has no enumerator.
const MONETARY: &str = "MONETARYUNIT";

/// How many instances one unit's definition may pass through. It ends a definition that leads in a circle.
const MAX_DEFINITION_STEPS: usize = 64;

/// A unit: SI, conversion-based, derived, context-dependent or a currency. It displays as its symbol.
#[derive(Debug, Clone, PartialEq)]
pub struct Unit {
    pub(super) symbol: Arc<str>,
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

    fn new(symbol: &str, factor: Option<f64>, offset: f64) -> Self {
        let factor = factor.filter(|factor| factor.is_normal());
        Self { symbol: symbol.into(), factor, offset }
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
        let name = text(instance, "Name")?;
        let prefix_name = text(instance, "Prefix");

        let prefix = prefix_name.map_or(Some(("", 0)), symbols::prefix);
        let (Some((prefix, power)), Some(base)) = (prefix, symbols::si(name)) else {
            let words: Vec<_> = prefix_name.into_iter().chain([name]).collect();
            return Some(Self::new(&words.join(" "), None, 0.0));
        };

        let power = match name {
            "SQUARE_METRE" => 2 * power,
            "CUBIC_METRE" => 3 * power,
            "GRAM" => power - 3,
            _ => power,
        };
        let offset = if name == "DEGREE_CELSIUS" { 273.15 } else { 0.0 };
        Some(Self::new(&format!("{prefix}{base}"), Some(10f64.powi(power)), offset))
    }

    fn converted(instance: Instance<'_>, steps_left: &mut usize) -> Option<Self> {
        let symbol = symbols::customary(text(instance, "Name")?);
        // Files disagree on which way this factor and its offset apply.
        if symbol == "°F" {
            return Some(Self::new(&symbol, Some(5.0 / 9.0), 459.67 * 5.0 / 9.0));
        }

        let measure = instance.follow("ConversionFactor");
        let size = measure.and_then(|measure| measure.get("ValueComponent")?.as_f64());
        let base = measure.and_then(|measure| Self::read(measure.follow("UnitComponent")?, steps_left));
        let (Some(size), Some(Self { factor: Some(base_factor), offset: base_offset, .. })) = (size, base)
        else {
            return Some(Self::new(&symbol, None, 0.0));
        };

        let factor = size * base_factor;
        let own_offset = instance.get("ConversionOffset").and_then(|value| value.as_f64()).unwrap_or(0.0);
        Some(Self::new(&symbol, Some(factor), base_offset - own_offset * factor))
    }

    fn derived(instance: Instance<'_>, steps_left: &mut usize) -> Option<Self> {
        let read_power = |element: crate::Value<'_>| {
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

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.symbol)
    }
}

/// The units that a project assigns, by kind. A kind is a `UnitType` such as `LENGTHUNIT`, the
/// `UserDefinedType` of a derived unit, or `MONETARYUNIT` for the currency.
///
/// ```
/// let model = ifcxml::open("examples/house.ifcxml")?;
/// let units = ifcxml::elements::Units::of(&model);
/// let length = units.get("LENGTHUNIT").unwrap();
/// assert_eq!((length.symbol(), length.factor()), ("mm", Some(0.001)));
/// # Ok::<(), ifcxml::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Units {
    by_kind: Vec<(String, Unit)>,
    /// The place in `by_kind` for each measure type that has a unit.
    by_measure: foldhash::HashMap<&'static str, usize>,
}

impl Units {
    /// The units of the model's project, or else of its first project library that has any.
    pub fn of(model: &Model) -> Self {
        let mut contexts = model.by_type("IfcProject").chain(model.by_type("IfcProjectLibrary"));
        contexts.find_map(Self::of_context).unwrap_or_default()
    }

    /// The units of a project or a project library, if it assigns any.
    pub(super) fn of_context(context: Instance<'_>) -> Option<Self> {
        let mut by_kind = Vec::new();
        let mut places = foldhash::HashMap::default();

        for instance in context.follow("UnitsInContext")?.follow_all("Units") {
            if let (Some(kind), Some(unit)) = (kind_of_unit(instance), Unit::of(instance)) {
                places.entry(kind).or_insert_with(|| {
                    by_kind.push((kind.to_owned(), unit));
                    by_kind.len() - 1
                });
            }
        }

        let measures = context.model().schema().named_types().iter().map(NamedType::name);
        let place_of = |measure| Some((measure, *places.get(kind_of_measure(measure)?.as_str())?));
        Some(Self { by_measure: measures.filter_map(place_of).collect(), by_kind })
    }

    /// The unit of a kind, such as `LENGTHUNIT`, in any letter case.
    pub fn get(&self, kind: &str) -> Option<&Unit> {
        self.iter().find(|(known, _)| known.eq_ignore_ascii_case(kind)).map(|(_, unit)| unit)
    }

    /// The unit for values of a type, such as `IfcPositiveLengthMeasure`.
    pub fn for_measure(&self, type_name: &str) -> Option<&Unit> {
        self.by_measure.get(type_name).map(|place| &self.by_kind[*place].1)
    }

    /// Each kind with its unit, in the file's order. Of two units of one kind, the first counts.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Unit)> {
        self.by_kind.iter().map(|(kind, unit)| (kind.as_str(), unit))
    }
}

fn kind_of_unit(unit: Instance<'_>) -> Option<&str> {
    match text(unit, "UnitType") {
        Some("USERDEFINED") => text(unit, "UserDefinedType").or_else(|| text(unit, "Name")),
        Some(kind) => Some(kind),
        None => unit.is_a("IfcMonetaryUnit").then_some(MONETARY),
    }
}

/// `IfcPositiveLengthMeasure` is of the kind `LENGTHUNIT`, and so are all but two named.
fn kind_of_measure(type_name: &str) -> Option<String> {
    let quantity = type_name.strip_prefix("Ifc")?.strip_suffix("Measure")?;
    let quantity = match quantity.trim_start_matches("Positive").trim_start_matches("NonNegative") {
        "ThermalConductivity" => "ThermalConductance",
        "SectionalAreaIntegral" => "SectionAreaIntegral",
        regular => regular,
    };
    Some(format!("{}UNIT", quantity.to_ascii_uppercase()))
}
