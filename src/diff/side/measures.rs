//! Numbers in SI units, and when two of them are equal.

use super::content::Item;
use crate::{
    Handle, Instance, Model, Value,
    semantics::implied::{Implied, ImpliedMeasures},
    semantics::units::{
        LENGTH, PLANE_ANGLE, Unit, UnitSource, Units, kind_of_measure, kind_of_unit, measure_of,
        scale_and_eastings,
    },
};
use foldhash::{HashMap, HashSet};

/// Two reals are equal if they differ by no more than this part of the larger.
const RELATIVE_TOLERANCE: f64 = 1e-12;

/// Lengths, angles and directions are the results of sums, so a zero comes out as any tiny number. They are also
/// equal within this many metres or radians.
const GEOMETRIC_TOLERANCE: f64 = 1e-9;

/// What a number measures, and in which unit.
#[derive(Clone, Copy, Default)]
pub(in crate::diff) struct Measure<'u> {
    /// The kind of unit, such as `LENGTHUNIT`.
    pub kind: Option<&'static str>,
    pub unit: Option<&'u Unit>,
    /// Whether the unit is stated for this value, whatever the project assigns.
    pub is_stated: bool,
    is_geometric: bool,
    /// For a number that is a mix or a power of the assigned units.
    compound: Option<Implied>,
}

/// The way from a number in the file to the one that is compared.
#[derive(Clone, Copy)]
pub(in crate::diff) struct Scale {
    factor: f64,
    offset: f64,
    is_geometric: bool,
}

impl Scale {
    pub const NONE: Self = Self { factor: 1.0, offset: 0.0, is_geometric: false };

    /// A unit without a size, such as a currency, leaves its numbers as they are.
    pub fn of(unit: Option<&Unit>) -> Self {
        let size = unit.and_then(|unit| Some((unit.factor()?, unit.to_si(0.0)?)));
        size.map_or(Self::NONE, |(factor, offset)| Self { factor, offset, is_geometric: false })
    }

    #[inline]
    pub fn apply(self, number: f64) -> f64 {
        number * self.factor + self.offset
    }

    /// Whether both leave every number the same.
    pub fn is_like(self, other: Self) -> bool {
        [0.0, 1.0].iter().all(|&number| self.is_equal(number, other, number))
    }

    pub fn is_equal(self, number: f64, other: Self, other_number: f64) -> bool {
        let (a, b) = (self.apply(number), other.apply(other_number));
        let floor = if self.is_geometric && other.is_geometric { GEOMETRIC_TOLERANCE } else { 0.0 };
        let tolerance = floor.max(RELATIVE_TOLERANCE * a.abs().max(b.abs()));
        a == b || (tolerance.is_finite() && (a - b).abs() <= tolerance)
    }

    /// The number rounded to less than the tolerance. So two with one result are equal, while two that are equal
    /// may still round apart.
    #[inline]
    pub fn rounded(self, number: f64) -> u64 {
        /// Adding it leaves steps of 2⁻³¹.
        const GRID: f64 = 3.0 * (1 << 20) as f64;
        /// That leaves 41 bits of the mantissa.
        const DROPPED_BITS: u32 = 11;

        let number = self.apply(number);
        if self.is_geometric && number.abs() < 1024.0 {
            (number + GRID).to_bits()
        } else {
            (number + 0.0).to_bits().wrapping_add(1 << (DROPPED_BITS - 1)) >> DROPPED_BITS
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(in crate::diff) enum StatedUnit<'a> {
    /// There is none, or the type of its values tells its kind.
    Implied,
    /// Its values have a type such as `IfcReal`, so it alone says what they measure.
    OfKind(&'a str),
    /// It applies to no number, so all of it counts.
    Unapplied,
}

pub(in crate::diff) struct Measures {
    pub units: Units,
    implied: ImpliedMeasures,
    /// The kinds of unit whose values are compared by their numbers alone, since the unit's change is reported.
    pub unconverted_kinds: Vec<String>,
    /// The coordinate reference systems that a map conversion leads to.
    map_targets: HashSet<Handle>,
    /// The property `Eastings` beside each property `Scale`, in the sets that IFC2X3 has for a map conversion.
    map_scales: HashMap<Handle, Handle>,
}

impl Measures {
    pub fn new(model: &Model) -> Self {
        let (mut map_targets, mut map_scales) = (HashSet::default(), HashMap::default());
        for instance in model.instances() {
            match instance.type_name() {
                "IfcMapConversion" | "IfcMapConversionScaled" => {
                    map_targets.extend(instance.follow("TargetCRS").map(Instance::handle));
                }
                "IfcPropertySet" if let Some((scale, eastings)) = scale_and_eastings(instance) => {
                    map_scales.insert(scale.handle(), eastings.handle());
                }
                _ => {}
            }
        }
        Self {
            units: Units::of(model),
            implied: ImpliedMeasures::of(model),
            unconverted_kinds: Vec::new(),
            map_targets,
            map_scales,
        }
    }

    /// The measure of a number, or of all numbers in a list that has no labels inside.
    pub fn measure(&self, item: &Item<'_>) -> Measure<'_> {
        let Some((holder, attribute)) = item.site else { return Measure::default() };
        let value = item.labelled.unwrap_or(item.value);
        let measure = measure_of(value, attribute.ty());

        let kind = measure.and_then(|measure| kind_of_measure(holder.model().release(), measure));
        let index = item.index.unwrap_or(0);
        let found = self.units.of_item(holder, attribute, index, value);

        match self.implied.of_item(holder, attribute, index) {
            _ if found.is_some_and(|found| found.source == UnitSource::Stated) => {}
            None | Some(Implied::Unknown) => {}
            Some(Implied::Angle) => return self.assigned(holder, PLANE_ANGLE),
            Some(Implied::Length) => return self.assigned(holder, LENGTH),
            Some(compound) => {
                let is_geometric = !matches!(compound, Implied::LengthPower(_));
                return Measure { is_geometric, compound: Some(compound), ..Measure::default() };
            }
        }

        let is_parameter = measure.is_some_and(|measure| measure.name() == "IfcParameterValue");
        Measure {
            kind: if attribute.name() == "Precision" { Some(LENGTH) } else { kind },
            unit: found.map(|found| found.unit),
            is_stated: found
                .is_some_and(|found| matches!(found.source, UnitSource::Stated | UnitSource::Template)),
            is_geometric: is_parameter
                || matches!(kind, Some(LENGTH | PLANE_ANGLE))
                || attribute.name() == "DirectionRatios",
            compound: None,
        }
    }

    /// The measure of a length or an angle in the unit that is assigned to it.
    fn assigned(&self, holder: Instance<'_>, kind: &'static str) -> Measure<'_> {
        let unit = self.units.assigned(holder, kind).map(|found| found.unit);
        Measure { kind: Some(kind), unit, is_geometric: true, ..Measure::default() }
    }

    pub fn scale(&self, item: &Item<'_>) -> Scale {
        let Some((holder, attribute)) = item.site else { return Scale::NONE };
        match attribute.name() {
            "Scale" if holder.is_a("IfcMapConversion") => self.map_scale(holder, "Eastings"),
            "NominalValue" if let Some(&eastings) = self.map_scales.get(&holder.handle()) => {
                self.map_scale(holder.model().at(eastings), "NominalValue")
            }
            _ => {
                let measure = self.measure(item);
                let size = |kind| self.scale_of(self.assigned(holder, kind)).factor;
                match measure.compound.and_then(|compound| compound.factor(size(LENGTH), size(PLANE_ANGLE))) {
                    Some(factor) => Scale { factor, ..self.scale_of(measure) },
                    None => self.scale_of(measure),
                }
            }
        }
    }

    fn scale_of(&self, measure: Measure<'_>) -> Scale {
        let is_unconverted = |kind: &str| self.unconverted_kinds.iter().any(|other| other == kind);
        let unit = measure.unit.filter(|_| measure.is_stated || !measure.kind.is_some_and(is_unconverted));
        Scale { is_geometric: measure.is_geometric, ..Scale::of(unit) }
    }

    /// The `Scale` of a map conversion counts the map's units in one of the project's. `attribute` has its eastings.
    fn map_scale(&self, holder: Instance<'_>, attribute: &str) -> Scale {
        let Some(attribute) = holder.entity().and_then(|entity| entity.attribute(attribute)) else {
            return Scale::NONE;
        };
        let eastings = holder.at(attribute.index()).unwrap_or(Value::Nil);
        let of_map = self.measure(&Item::of(holder, attribute, eastings));
        if !of_map.is_stated {
            return Scale::NONE;
        }

        let of_project = self.assigned(holder, LENGTH);
        Scale { factor: self.scale_of(of_map).factor / self.scale_of(of_project).factor, ..Scale::NONE }
    }

    /// What the unit that is stated in an attribute says beyond its size, which the values that it applies to show.
    pub fn stated_unit<'a>(&self, item: Option<Item<'a>>) -> StatedUnit<'a> {
        let Some(item) = item else { return StatedUnit::Implied };
        let (Some((holder, attribute)), Value::Ref(unit)) = (item.site, item.value) else {
            return StatedUnit::Unapplied;
        };
        let defined = self.units.defined_by(unit).filter(|defined| defined.factor().is_some());
        let (Some(defined), Some(kind)) = (defined, kind_of_unit(unit)) else { return StatedUnit::Unapplied };

        if attribute.name() == "MapUnit" && kind == LENGTH && self.map_targets.contains(&holder.handle()) {
            return StatedUnit::Implied;
        }
        for (other, value) in holder.attributes() {
            let item = Item::of(holder, other, value);
            let first = item.items().next().unwrap_or(item);
            if first.value.as_f64().is_none_or(f64::is_nan) {
                continue;
            }
            let measure = self.measure(&first);
            if measure.is_stated && measure.unit == Some(defined) {
                return if measure.kind == Some(kind) {
                    StatedUnit::Implied
                } else {
                    StatedUnit::OfKind(kind)
                };
            }
        }
        StatedUnit::Unapplied
    }
}
