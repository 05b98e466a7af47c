//! The units that a project assigns, and which of them a value has.

mod symbols;
mod unit;

pub use unit::Unit;

use super::attributes::text;
use crate::{Handle, Instance, Model, Value, schema::NamedType};
use foldhash::HashMap;

/// The kind of a currency, for which the schema has no enumerator.
const MONETARY: &str = "MONETARYUNIT";

/// The units that a project assigns, by kind. A kind is a `UnitType` such as `LENGTHUNIT`, the
/// `UserDefinedType` of a derived unit, or `MONETARYUNIT` for the currency.
///
/// ```
/// let model = ifcxml::open("examples/office.ifc")?;
/// let units = ifcxml::elements::Units::of(&model);
/// let length = units.get("LENGTHUNIT").unwrap();
/// assert_eq!((length.symbol(), length.factor()), ("mm", Some(0.001)));
/// # Ok::<(), ifcxml::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Units {
    by_kind: Vec<Assigned>,
    /// The place in `by_kind` for each measure type that has a unit.
    by_measure: HashMap<&'static str, usize>,
    /// The project libraries that have units of their own.
    libraries: HashMap<Handle, Units>,
}

#[derive(Debug, Clone)]
struct Assigned {
    kind: String,
    unit: Unit,
    /// Whether the same assignment has another unit of this kind.
    has_rival: bool,
}

/// All that may give a value its unit.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct UnitClues<'a> {
    /// What the property itself names.
    pub stated: Option<Value<'a>>,
    pub measure: Option<&'static NamedType>,
    /// The project library that declares the property's owner.
    pub library: Option<Handle>,
    /// The unit of the property's template.
    pub template: Option<Instance<'a>>,
}

/// A unit that a context assigns, or an instance that defines one.
pub(super) enum Found<'a, 'u> {
    Assigned(&'u Unit),
    Defined(Instance<'a>),
}

impl Units {
    /// The units of the model's project, or else of its first project library that has any.
    pub fn of(model: &Model) -> Self {
        let with_units = |library| Some((library, Self::of_context(library)?));
        let libraries: Vec<_> = model.by_type("IfcProjectLibrary").filter_map(with_units).collect();

        let project = model.by_type("IfcProject").find_map(Self::of_context);
        let main = project.or_else(|| Some(libraries.first()?.1.clone())).unwrap_or_default();

        let libraries = libraries.into_iter().map(|(library, units)| (library.handle(), units)).collect();
        Self { libraries, ..main }
    }

    pub(super) fn of_context(context: Instance<'_>) -> Option<Self> {
        let mut by_kind: Vec<Assigned> = Vec::new();
        let mut places = HashMap::default();

        for instance in context.follow("UnitsInContext")?.follow_all("Units") {
            let (Some(kind), Some(unit)) = (kind_of_unit(instance), Unit::of(instance)) else { continue };
            let place = *places.entry(kind).or_insert(by_kind.len());
            match by_kind.get_mut(place) {
                Some(first) => first.has_rival |= first.unit != unit,
                None => by_kind.push(Assigned { kind: kind.to_owned(), unit, has_rival: false }),
            }
        }

        let measures = context.model().schema().named_types().iter().map(NamedType::name);
        let place_of = |measure| Some((measure, *places.get(kind_of_measure(measure)?.as_str())?));
        let by_measure = measures.filter_map(place_of).collect();
        Some(Self { by_kind, by_measure, libraries: HashMap::default() })
    }

    /// A value's unit is its own, else its library's or its project's. The template decides where those have no
    /// unit of the kind, or several, as catalogues do.
    pub(super) fn find<'a>(&self, clues: UnitClues<'a>) -> Option<Found<'a, '_>> {
        if let Some(stated) = clues.stated.filter(|stated| *stated != Value::Nil) {
            return stated.as_instance().map(Found::Defined);
        }

        let library = clues.library.and_then(|library| self.libraries.get(&library));
        let assigned = clues.measure.and_then(|measure| {
            library.and_then(|units| units.assigned(measure.name())).or_else(|| self.assigned(measure.name()))
        });

        match (assigned, clues.template) {
            (None | Some(Assigned { has_rival: true, .. }), Some(template)) => Some(Found::Defined(template)),
            (assigned, _) => assigned.map(|assigned| Found::Assigned(&assigned.unit)),
        }
    }

    fn assigned(&self, measure: &str) -> Option<&Assigned> {
        self.by_measure.get(measure).map(|place| &self.by_kind[*place])
    }

    /// The unit of a kind, such as `LENGTHUNIT`, in any letter case.
    pub fn get(&self, kind: &str) -> Option<&Unit> {
        self.iter().find(|(known, _)| known.eq_ignore_ascii_case(kind)).map(|(_, unit)| unit)
    }

    /// The unit for values of a type, such as `IfcPositiveLengthMeasure`, in any letter case.
    pub fn for_measure(&self, type_name: &str) -> Option<&Unit> {
        let (_, place) = self.by_measure.iter().find(|(known, _)| known.eq_ignore_ascii_case(type_name))?;
        Some(&self.by_kind[*place].unit)
    }

    /// Each kind with its unit, in the file's order. Of two units of one kind, the first counts.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Unit)> {
        self.by_kind.iter().map(|assigned| (assigned.kind.as_str(), &assigned.unit))
    }
}

impl PartialEq for Units {
    fn eq(&self, other: &Self) -> bool {
        self.by_kind.len() == other.by_kind.len()
            && self.iter().all(|(kind, unit)| other.get(kind) == Some(unit))
    }
}

fn kind_of_unit(unit: Instance<'_>) -> Option<&str> {
    match text(unit, "UnitType") {
        Some("USERDEFINED") => text(unit, "UserDefinedType").or_else(|| text(unit, "Name")),
        Some(kind) => Some(kind),
        None => unit.is_a("IfcMonetaryUnit").then_some(MONETARY),
    }
}

/// `IfcPositiveLengthMeasure` is of the kind `LENGTHUNIT`, and all but two measures are named likewise.
pub(super) fn kind_of_measure(type_name: &str) -> Option<String> {
    let quantity = type_name.strip_prefix("Ifc")?.strip_suffix("Measure")?;
    let quantity = match quantity.trim_start_matches("Positive").trim_start_matches("NonNegative") {
        "ThermalConductivity" => "ThermalConductance",
        "SectionalAreaIntegral" => "SectionAreaIntegral",
        regular => regular,
    };
    Some(format!("{}UNIT", quantity.to_ascii_uppercase()))
}
