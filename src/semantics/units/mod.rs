//! Which unit a value has.
//!
//! 1. The one that is stated for it: by its property, enumeration, time series, table column or map.
//! 2. Else the one that its library, or else the project, assigns to its measure.
//! 3. Where those assign none or several, as catalogues do, the one of its property's template.
//! 4. Else the first of the several, as a guess.

mod assignment;
pub(crate) mod dimensions;
mod libraries;
mod map_sets;
mod measures;
mod stated;
mod survey;
mod symbols;
mod templates;
#[cfg(test)]
mod tests;
mod unit;
mod written;

pub(crate) use assignment::{Assignment, kind_of_unit};
pub(crate) use map_sets::scale_and_eastings;
pub(crate) use measures::{LENGTH, PLANE_ANGLE, kind_of_measure, measure_of};
pub(crate) use templates::template_unit;
pub use unit::Unit;
pub(crate) use written::{Dimensions, WrittenUnit};

use crate::{Handle, Instance, Model, Release, Value, schema::Attribute};
use assignment::Assigned;
use foldhash::HashMap;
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
    /// The properties that stand for the coordinates of a map conversion.
    map_coordinates: HashMap<Handle, Unit>,
}

/// A value's unit, and why it has that one.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct ValueUnit<'u> {
    pub unit: &'u Unit,
    /// The instance that defines it. A map's unit that a property merely names has none.
    pub definition: Option<Handle>,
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
    /// The instance that holds the value.
    pub holder: Option<Handle>,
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
        survey::whole_model(model)
    }

    /// Just enough to [`find`](Self::find) whether properties of these objects, types or sets differ in their units.
    /// `named_units` are those that the properties or their templates name. An edit uses it, since it
    /// cannot afford a pass over the model.
    pub(crate) fn around(model: &Model, owners: &[Instance<'_>], named_units: &[Instance<'_>]) -> Self {
        survey::around(model, owners, named_units)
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
    pub(crate) fn assigned(&self, instance: Instance<'_>, kind: &'static str) -> Option<ValueUnit<'_>> {
        self.find(UnitClues { kind: Some(kind), owner: Some(instance.handle()), ..UnitClues::default() })
    }

    /// The size in SI of the [`assigned`](Self::assigned) unit. Where none is assigned, values are taken to be in
    /// SI. `None` stands for a unit whose definition is broken.
    pub(crate) fn si_factor(&self, instance: Instance<'_>, kind: &'static str) -> Option<f64> {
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

    /// Whether any value could have a unit that [`is_guess`](ValueUnit::is_guess).
    pub(crate) fn has_guesses(&self) -> bool {
        self.project.has_guesses() || self.assignments.values().any(Assignment::has_guesses)
    }

    /// Applies the rules at the top of this module.
    pub(crate) fn find(&self, clues: UnitClues<'_>) -> Option<ValueUnit<'_>> {
        // A stated unit that leads nowhere is unknown, and the project's must not stand in for it.
        if let Some(stated) = clues.stated.filter(|stated| *stated != Value::Nil) {
            return self.named_by(stated.as_instance()?, UnitSource::Stated);
        }
        if let Some(unit) = clues.holder.and_then(|holder| self.map_coordinates.get(&holder)) {
            return Some(ValueUnit { unit, definition: None, source: UnitSource::Stated, is_guess: false });
        }

        let assigned = clues.kind.and_then(|kind| self.assigned_to(clues.owner, kind));
        if let Some(unit) = clues.template
            && assigned.is_none_or(|(assigned, _)| assigned.has_rival)
        {
            return self.named_by(unit, UnitSource::Template);
        }

        let (assigned, source) = assigned?;
        let definition = Some(assigned.definition);
        Some(ValueUnit { unit: &assigned.unit, definition, source, is_guess: assigned.is_guess() })
    }

    fn named_by(&self, definition: Instance<'_>, source: UnitSource) -> Option<ValueUnit<'_>> {
        let unit = self.defined_by(definition)?;
        Some(ValueUnit { unit, definition: Some(definition.handle()), source, is_guess: false })
    }

    /// What [`Self::of_item`] goes by.
    pub(crate) fn clues<'a>(
        &self,
        instance: Instance<'a>,
        attribute: &Attribute,
        index: usize,
        item: Value<'_>,
    ) -> UnitClues<'a> {
        let model = instance.model();
        let kind =
            measure_of(item, attribute.ty()).and_then(|measure| kind_of_measure(model.release(), measure));
        let holder = Some(instance.handle());
        let mut clues = UnitClues { kind, holder, owner: holder, ..UnitClues::default() };
        let Some(statement) = Statement::of(instance, attribute) else { return clues };

        match statement {
            Statement::Map => clues.stated = kind.and_then(|kind| stated::map_unit(instance, kind)),
            Statement::UntypedLength => clues.kind = Some(LENGTH),
            _ => {
                let site = self.site_of_unit(instance, attribute, index);
                clues.stated = site.and_then(|(holder, unit)| holder.at(unit.index()));
            }
        }
        if let Some(template) =
            self.templates.get(&instance.handle()).and_then(|template| model.instance(*template))
        {
            clues.template = template_unit(template, attribute.name() == "DefinedValues");
        }
        clues
    }

    fn assigned_to(&self, owner: Option<Handle>, kind: &str) -> Option<(&Assigned, UnitSource)> {
        let library = owner.and_then(|owner| self.assignments.get(self.library_assignments.get(&owner)?));
        match library.and_then(|library| library.get(kind)) {
            Some(assigned) => Some((assigned, UnitSource::Library)),
            None => Some((self.project.get(kind)?, UnitSource::Project)),
        }
    }
}

impl PartialEq for Units {
    fn eq(&self, other: &Self) -> bool {
        self.project.iter().len() == other.project.iter().len()
            && self.iter().all(|(kind, unit)| other.get(kind) == Some(unit))
    }
}
