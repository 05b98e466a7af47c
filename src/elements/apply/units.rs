//! The unit in a heading, and the way from it to the unit of a value.

use super::spelling::{Number, rounded};
use crate::{
    Code, Error, Handle, Model, Result,
    diagnostic::quoted,
    elements::{Unit, Units},
    schema::NamedType,
    semantics::units::{Dimensions, ValueUnit, WrittenUnit, kind_of_measure, kind_of_unit},
};
use foldhash::HashMap;

/// Converting leaves noise in the last two digits of a real.
const DIGITS: usize = 15;

pub(super) struct HeadingUnit {
    pub symbol: String,
    /// The first instance of the model that defines it.
    pub definition: Option<Handle>,
    unit: Option<Unit>,
    dimensions: Option<Dimensions>,
    /// The measure that it suggests, with that one's SI unit.
    measure: Option<(&'static str, Unit)>,
}

impl HeadingUnit {
    pub fn new(symbol: &str, units: &Units) -> Self {
        let (defined, written) = (units.with_symbol(symbol), WrittenUnit::parse(symbol));
        Self {
            symbol: symbol.to_owned(),
            definition: defined.map(|(definition, _)| definition),
            dimensions: written.as_ref().map(|written| written.dimensions),
            measure: written.as_ref().and_then(WrittenUnit::measure),
            unit: defined.map(|(_, unit)| unit.clone()).or(written.map(|written| written.unit)),
        }
    }

    pub fn is_known(&self) -> bool {
        self.unit.is_some()
    }

    /// The type of a new value in this unit.
    pub fn measure(&self, model: &Model) -> Option<&'static NamedType> {
        let is_currency =
            self.definition.is_some_and(|definition| model.at(definition).is_a("IfcMonetaryUnit"));
        let name = if is_currency { "IfcMonetaryMeasure" } else { self.measure.as_ref()?.0 };
        model.schema().named_type(name)
    }

    /// The way to SI, which a measure is in if the model assigns it no unit.
    pub fn to_si(&self, model: &Model, measure: Option<&NamedType>) -> Result<Conversion> {
        let kind = |measure| kind_of_measure(model.release(), measure);
        let is_same_kind =
            measure.and_then(kind).is_some_and(|own| self.measure(model).and_then(kind) == Some(own));

        match (&self.unit, &self.measure) {
            (Some(from), Some((_, si))) if is_same_kind => Conversion::new(from, si),
            _ => Err(mismatch(format!(
                "the heading has the unit {}, but the value has none",
                quoted(&self.symbol)
            ))),
        }
    }
}

#[derive(Debug, Clone)]
pub(super) struct Conversion {
    from: Unit,
    to: Unit,
}

impl Conversion {
    fn new(from: &Unit, to: &Unit) -> Result<Self> {
        if from.factor().is_none() || to.factor().is_none() {
            return Err(mismatch(format!("there is no factor between {from} and {to}")));
        }
        Ok(Self { from: from.clone(), to: to.clone() })
    }

    pub fn apply(&self, value: f64) -> f64 {
        let converted = self.from.to_si(value).and_then(|si| self.to.in_unit(si)).unwrap_or(value);
        // Shifting a temperature leaves its noise at the size of the shift.
        let is_shifted = self.from.to_si(0.0) != self.to.to_si(0.0);
        if is_shifted { (converted * 1e10).round() / 1e10 } else { rounded(converted, DIGITS) }
    }
}

/// Finds conversions, and remembers the dimensions of the model's units.
#[derive(Default)]
pub(super) struct Converter(HashMap<String, Option<Dimensions>>);

impl Converter {
    pub fn between(
        &mut self,
        model: &Model,
        heading: &HeadingUnit,
        target: ValueUnit<'_>,
    ) -> Result<Conversion> {
        let (symbol, own) = (quoted(&heading.symbol), target.unit.symbol());
        let Some(from) = &heading.unit else {
            return Err(mismatch(format!("the heading's unit {symbol} is not known; the value is in {own}")));
        };

        let dimensions =
            self.0.entry(own.to_owned()).or_insert_with(|| Some(WrittenUnit::parse(own)?.dimensions));
        let is_alike = match (heading.dimensions, *dimensions) {
            (Some(ours), Some(theirs)) => ours == theirs,
            _ => {
                let kind_of = |definition: Option<Handle>| kind_of_unit(model.at(definition?));
                let by_measure = || kind_of_measure(model.release(), heading.measure(model)?);
                kind_of(target.definition)
                    .is_some_and(|kind| kind_of(heading.definition).or_else(by_measure) == Some(kind))
            }
        };
        if !is_alike {
            return Err(mismatch(format!(
                "the heading's unit {symbol} cannot be converted to the value's, {own}"
            )));
        }
        Conversion::new(from, target.unit)
    }
}

/// Whether two texts such as `Brick 225 mm` and `Brick 0.225 m` differ only in the units of their amounts.
pub(super) fn have_same_amounts(ours: &str, theirs: &str) -> bool {
    let [ours, theirs] = [ours, theirs].map(|text| text.split([' ', ';']).collect::<Vec<_>>());
    let amount = |words: &[&str]| {
        let (number, written) = (Number::parse(words.first()?)?, WrittenUnit::parse(words.get(1)?)?);
        Some((written.unit.to_si(number.value)?, written.dimensions))
    };

    let mut index = 0;
    while index < ours.len().min(theirs.len()) {
        match (amount(&ours[index..]), amount(&theirs[index..])) {
            (Some(a), Some(b)) if a.1 == b.1 && (a.0 - b.0).abs() <= 1e-9 * a.0.abs() => index += 2,
            _ if ours[index] == theirs[index] => index += 1,
            _ => return false,
        }
    }
    ours.len() == theirs.len()
}

pub(super) fn mismatch(message: String) -> Error {
    Error::new(Code::UnitMismatch, message)
}
