//! Which unit a value has.
//!
//! 1. The one that is stated for it: by its property, enumeration, time series, table column or map.
//! 2. Else the one that its library, or else the project, assigns to its measure.
//! 3. Where those assign none or several, as catalogues do, the one of its property's template.
//! 4. Else the first of the several, as a guess.

mod assignment;
mod libraries;
mod measures;
mod stated;
mod symbols;
mod templates;
mod unit;

pub(crate) use assignment::Assignment;
pub(crate) use measures::{LENGTH, PLANE_ANGLE, kind_of_measure, measure_of};
pub(crate) use templates::template_unit;
pub use unit::Unit;

use super::relationships::Relationship;
use crate::{Handle, Instance, Model, Release, Value, schema::Attribute};
use foldhash::{HashMap, HashSet};
use stated::Statement;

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
    release: Option<Release>,
    project: Assignment,
    /// By the `IfcUnitAssignment`, which contexts may share.
    assignments: HashMap<Handle, Assignment>,
    /// The `IfcUnitAssignment` of each instance that comes from a library with one.
    library_assignments: HashMap<Handle, Handle>,
    /// Every unit of the model, by the instance that defines it.
    defined: HashMap<Handle, Unit>,
    /// The template of each property that has one.
    templates: HashMap<Handle, Handle>,
    /// The time series of each of its values, and the table of each row.
    holders: HashMap<Handle, Handle>,
}

/// A value's unit, and why it has that one.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct ValueUnit<'u> {
    pub unit: &'u Unit,
    pub source: UnitSource,
    /// Whether it is merely the first of several that are assigned.
    pub is_guess: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum UnitSource {
    /// The value keeps this unit whatever the project assigns.
    Stated,
    Template,
    Library,
    Project,
}

/// All that may give a value its unit.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct UnitClues<'a> {
    /// What stands where the value's own unit belongs.
    pub stated: Option<Value<'a>>,
    /// The kind of unit that its measure has.
    pub kind: Option<&'static str>,
    /// The instance whose library counts.
    pub owner: Option<Handle>,
    /// The unit of its property's template.
    pub template: Option<Instance<'a>>,
}

impl Units {
    /// The units of the model's project, or else of its first project library that has any.
    ///
    /// It passes over the whole model, so keep the result.
    pub fn of(model: &Model) -> Self {
        let mut units = Self { release: Some(model.release()), ..Self::default() };
        let (mut projects, mut libraries, mut definitions) = (Vec::new(), Vec::new(), Vec::new());

        for instance in relevant_instances(model) {
            match instance.type_name() {
                "IfcProject" => projects.push(instance),
                "IfcProjectLibrary" => libraries.push(instance),
                "IfcUnitAssignment" => {
                    units.assignments.insert(instance.handle(), Assignment::read(instance));
                }
                "IfcRelDefinesByTemplate" => definitions.extend(Relationship::of(instance)),
                "IfcTable" => units.note_holder(instance, "Rows"),
                "IfcRegularTimeSeries" | "IfcIrregularTimeSeries" => units.note_holder(instance, "Values"),
                _ => units.defined.extend(Unit::of(instance).map(|unit| (instance.handle(), unit))),
            }
        }

        libraries.retain(|library| units.of_context(*library).is_some());
        units.project = units.main_assignment(&projects, &libraries);
        units.templates = templates::by_property(&definitions);

        for (member, library) in libraries::members(&libraries, &projects) {
            let assignment = model.at(library).follow("UnitsInContext");
            units.library_assignments.extend(assignment.map(|assignment| (member, assignment.handle())));
        }
        units
    }

    /// The unit of a kind, such as `LENGTHUNIT`, in any letter case.
    pub fn get(&self, kind: &str) -> Option<&Unit> {
        self.iter().find(|(known, _)| known.eq_ignore_ascii_case(kind)).map(|(_, unit)| unit)
    }

    /// The unit for values of a type, such as `IfcPositiveLengthMeasure`, in any letter case.
    pub fn for_measure(&self, type_name: &str) -> Option<&Unit> {
        let release = self.release?;
        let kind = kind_of_measure(release, release.schema().named_type(type_name)?)?;
        self.project.get(kind).map(|assigned| &assigned.unit)
    }

    /// Each kind with its unit, in the file's order. Of two units of one kind, the first counts.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Unit)> {
        self.project.iter()
    }

    /// The unit of `value`, which is all that an attribute of `instance` holds, or an item of it at any depth.
    ///
    /// Only the value's label is looked at. So one call answers for a whole list of coordinates, while the items of
    /// a list of selects need one each, through [`Self::of_item`].
    pub(crate) fn of_value(
        &self,
        instance: Instance<'_>,
        attribute: &Attribute,
        value: Value<'_>,
    ) -> Option<ValueUnit<'_>> {
        self.of_item(instance, attribute, 0, value)
    }

    /// Like [`Self::of_value`], for the item at `index` of a list. Each cell of a table's row has its column's unit.
    pub(crate) fn of_item(
        &self,
        instance: Instance<'_>,
        attribute: &Attribute,
        index: usize,
        item: Value<'_>,
    ) -> Option<ValueUnit<'_>> {
        self.find(self.clues(instance, attribute, index, item))
    }

    /// What the library that an instance comes from, or else the project, assigns to a kind such as [`LENGTH`].
    pub(crate) fn assigned(&self, instance: Instance<'_>, kind: &str) -> Option<ValueUnit<'_>> {
        self.assigned_to(Some(instance.handle()), kind)
    }

    /// The size in SI of the [`assigned`](Self::assigned) unit. Where none is assigned, values are taken to be in
    /// SI. `None` stands for a unit whose definition is broken.
    pub(crate) fn si_factor(&self, instance: Instance<'_>, kind: &str) -> Option<f64> {
        self.assigned(instance, kind).map_or(Some(1.0), |found| found.unit.factor())
    }

    /// What a project or a library itself assigns.
    pub(crate) fn of_context(&self, context: Instance<'_>) -> Option<&Assignment> {
        self.assignments.get(&context.follow("UnitsInContext")?.handle())
    }

    /// Like [`Unit::of`], without reading it again.
    pub(crate) fn defined_by(&self, unit: Instance<'_>) -> Option<&Unit> {
        self.defined.get(&unit.handle())
    }

    /// Applies the rules at the top of this module.
    pub(crate) fn find(&self, clues: UnitClues<'_>) -> Option<ValueUnit<'_>> {
        let defined =
            |unit, source| Some(ValueUnit { unit: self.defined_by(unit)?, source, is_guess: false });

        // A stated unit that leads nowhere is unknown, and the project's must not stand in for it.
        if let Some(stated) = clues.stated.filter(|stated| *stated != Value::Nil) {
            return defined(stated.as_instance()?, UnitSource::Stated);
        }

        let assigned = clues.kind.and_then(|kind| self.assigned_to(clues.owner, kind));
        match clues.template {
            Some(template) if assigned.is_none_or(|found| found.is_guess) => {
                defined(template, UnitSource::Template)
            }
            _ => assigned,
        }
    }

    fn clues<'a>(
        &self,
        instance: Instance<'a>,
        attribute: &Attribute,
        index: usize,
        item: Value<'_>,
    ) -> UnitClues<'a> {
        let model = instance.model();
        let kind =
            measure_of(item, attribute.ty()).and_then(|measure| kind_of_measure(model.release(), measure));
        let mut clues = UnitClues { kind, owner: Some(instance.handle()), ..UnitClues::default() };
        let Some(statement) = Statement::of(instance, attribute) else { return clues };

        let look_up = |table: &HashMap<Handle, Handle>| model.instance(*table.get(&instance.handle())?);
        let unit_of = |holder: Option<Instance<'a>>| holder?.get("Unit");
        match statement {
            Statement::Beside(name) => clues.stated = instance.get(name),
            Statement::Enumeration => clues.stated = unit_of(instance.follow("EnumerationReference")),
            Statement::TimeSeries => clues.stated = unit_of(look_up(&self.holders)),
            Statement::TableColumn => {
                let columns = look_up(&self.holders).and_then(|table| table.get("Columns")?.as_list());
                clues.stated = unit_of(columns.and_then(|columns| columns.get(index)?.as_instance()));
            }
            Statement::Map => clues.stated = kind.and_then(|kind| stated::map_unit(instance, kind)),
            Statement::UntypedLength => clues.kind = Some(LENGTH),
        }
        clues.template =
            look_up(&self.templates).and_then(|template| template_unit(template, attribute.name()));
        clues
    }

    fn assigned_to(&self, owner: Option<Handle>, kind: &str) -> Option<ValueUnit<'_>> {
        let library = owner.and_then(|owner| self.assignments.get(self.library_assignments.get(&owner)?));
        let (assigned, source) = match library.and_then(|library| library.get(kind)) {
            Some(assigned) => (assigned, UnitSource::Library),
            None => (self.project.get(kind)?, UnitSource::Project),
        };
        Some(ValueUnit { unit: &assigned.unit, source, is_guess: assigned.is_ambiguous })
    }

    fn note_holder(&mut self, holder: Instance<'_>, attribute: &str) {
        for member in holder.follow_all(attribute) {
            self.holders.entry(member.handle()).or_insert(holder.handle());
        }
    }

    /// The first project's units. They are a guess wherever a further project assigns others.
    fn main_assignment(&self, projects: &[Instance<'_>], libraries: &[Instance<'_>]) -> Assignment {
        let mut contexts = projects.iter().chain(libraries);
        let mut main = contexts.find_map(|context| self.of_context(*context)).cloned().unwrap_or_default();

        let assignments = projects.iter().filter_map(|project| project.follow("UnitsInContext"));
        let distinct: HashSet<Handle> = assignments.map(Instance::handle).collect();
        for assignment in distinct.iter().filter_map(|handle| self.assignments.get(handle)) {
            for (kind, unit) in assignment.iter() {
                main.note_rival(kind, unit);
            }
        }
        main
    }
}

impl PartialEq for Units {
    fn eq(&self, other: &Self) -> bool {
        self.project.iter().len() == other.project.iter().len()
            && self.iter().all(|(kind, unit)| other.get(kind) == Some(unit))
    }
}

/// The instances that have a say in units, in one pass over the model.
fn relevant_instances(model: &Model) -> impl Iterator<Item = Instance<'_>> {
    const ENTITIES: [&str; 9] = [
        "IfcProject",
        "IfcProjectLibrary",
        "IfcUnitAssignment",
        "IfcNamedUnit",
        "IfcDerivedUnit",
        "IfcMonetaryUnit",
        "IfcRelDefinesByTemplate",
        "IfcTable",
        "IfcTimeSeries",
    ];

    let schema = model.schema();
    let mut is_relevant = vec![false; schema.entities().len()];
    for entity in ENTITIES.iter().filter_map(|name| schema.entity(name)) {
        is_relevant[entity.family()].fill(true);
    }
    model.instances().filter(move |instance| {
        instance.entity().is_some_and(|entity| is_relevant[usize::from(entity.index())])
    })
}
