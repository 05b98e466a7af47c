//! Finds every number of a model that has a unit, and what becomes of it.

use super::{
    scaling::{Scaler, Scaling},
    treatment::{Problem, Treatment},
};
use crate::{
    Code, Diagnostic, Handle, Instance, Model, Result, Value,
    model::Tag,
    schema::{Attribute, Type},
    semantics::{
        implied::{Implied, ImpliedMeasures},
        ownership::{Kind, Role},
        units::{LENGTH, PLANE_ANGLE, UnitClues, UnitSource, Units, ValueUnit, kind_of_measure, measure_of},
    },
};
use foldhash::HashMap;
use std::ops::Range;

/// For a number, the unit that it has and the one in which it is going to be read.
type UnitChange<'u> = dyn Fn(UnitClues<'_>) -> [Option<ValueUnit<'u>>; 2] + 'u;

pub(in crate::exchange) struct Goal<'u> {
    pub units: &'u Units,
    pub change: &'u UnitChange<'u>,
    /// Whether the change of an assigned unit is the same for all instances, as it is without libraries.
    pub is_uniform: bool,
    /// Whether to change nothing, and to warn of each number that should change.
    pub only_warns: bool,
}

impl<'u> Goal<'u> {
    pub fn new(units: &'u Units, change: &'u UnitChange<'u>) -> Self {
        Self { units, change, is_uniform: !units.has_libraries(), only_warns: false }
    }
}

/// An attribute of an instance.
type Site = (Handle, &'static Attribute);

/// The edits that give the numbers of one model other units.
#[derive(Default)]
pub(in crate::exchange) struct Conversion {
    /// Each with its part of `scalings`.
    scaled: Vec<(Site, Range<u32>)>,
    scalings: Vec<Scaling>,
    /// The attributes that are to name a unit.
    statements: Vec<(Site, Handle)>,
    /// The values that are to become an IfcMeasureWithUnit, each with that unit.
    wrapped: Vec<(Site, Handle)>,
    /// Each with the index of its message.
    notes: Vec<(Handle, Option<&'static Attribute>, usize)>,
    messages: Vec<(Code, String)>,
}

impl Conversion {
    pub fn plan(model: &Model, goal: Goal<'_>) -> Self {
        let mut planner = Planner {
            assumes_si: goal.units.iter().next().is_some(),
            goal,
            implied: ImpliedMeasures::of(model),
            conversion: Self::default(),
            message_indexes: HashMap::default(),
        };
        let mut steps_by_entity = vec![None; model.schema().entities().len()];
        let mut not_understood = Vec::new();

        for instance in model.instances() {
            let Some(entity) = instance.entity().filter(|_| !instance.is_unparsed()) else {
                not_understood.push(instance.handle());
                continue;
            };
            let steps =
                steps_by_entity[usize::from(entity.index())].get_or_insert_with(|| planner.steps(instance));
            for step in steps.iter() {
                planner.take(step, instance);
            }
        }

        if planner.conversion.changes_numbers() {
            for handle in not_understood {
                planner.note(handle, None, Problem::UnknownEntity);
            }
        }
        planner.conversion
    }

    pub fn changes_numbers(&self) -> bool {
        !self.scaled.is_empty()
    }

    /// Call this inside [`Model::atomically`], or on a model that is thrown away if it fails.
    pub fn apply(&mut self, model: &mut Model) -> Result<()> {
        self.scale_numbers(model);

        for &((holder, attribute), unit) in &self.statements {
            model.set(holder, attribute.name(), unit)?;
        }
        for &((holder, attribute), unit) in &self.wrapped {
            let Some(value) = model.at(holder).at(attribute.index()) else { continue };
            let values = vec![("ValueComponent", value.into_owned()), ("UnitComponent", unit.into())];
            let measure = model.add("IfcMeasureWithUnit", values)?;
            model.set(holder, attribute.name(), measure)?;
        }
        Ok(())
    }

    /// The part of [`Self::apply`] that cannot fail. It is the whole if no value has to keep its old unit.
    pub fn scale_numbers(&mut self, model: &mut Model) {
        let unreadable = self.messages.len();
        self.messages.push(Problem::Unreadable.warning());

        for ((holder, attribute), range) in &self.scaled {
            let old = model.at(*holder).slots()[attribute.index()];
            let mut scaler = Scaler { store: &mut model.store, has_left_one: false };
            let new = scaler.scaled(old, &self.scalings[range.start as usize..range.end as usize]);

            if scaler.has_left_one {
                self.notes.push((*holder, Some(attribute), unreadable));
            }
            model.put_cell(*holder, attribute.index(), new);
        }
    }

    /// One warning for each problem that an instance which `counts` has.
    pub fn warnings(&self, model: &Model, counts: &dyn Fn(Handle) -> bool) -> Vec<Diagnostic> {
        let mut by_message: Vec<Option<Diagnostic>> = vec![None; self.messages.len()];

        for &(handle, attribute, index) in self.notes.iter().filter(|(handle, ..)| counts(*handle)) {
            match &mut by_message[index] {
                Some(first) => first.count += 1,
                none => {
                    let (code, message) = &self.messages[index];
                    let warning = Diagnostic::warning(*code, message);
                    *none = Some(warning.about(model.at(handle), attribute.map(Attribute::name)));
                }
            }
        }
        by_message.into_iter().flatten().collect()
    }
}

/// What to do with one attribute in each instance of an entity.
#[derive(Clone)]
struct Step<'u> {
    attribute: &'static Attribute,
    /// For geometry, which is most of a model: all its numbers have the assigned unit of their declared type.
    fixed: Option<Treatment<'u>>,
    is_select: bool,
}

struct Planner<'u> {
    goal: Goal<'u>,
    /// Whether a kind that is not assigned counts as SI. It does where any other is.
    assumes_si: bool,
    implied: ImpliedMeasures,
    conversion: Conversion,
    message_indexes: HashMap<Problem<'u>, usize>,
}

impl<'u> Planner<'u> {
    /// The steps for the entity of `first`.
    fn steps(&self, first: Instance<'_>) -> Vec<Step<'u>> {
        let release = first.model().release();
        let is_measure = |ty| matches!(ty, Type::Named(named) if kind_of_measure(release, named).is_some());
        let has_implied = first.entity().is_some_and(|entity| self.implied.concerns(entity));
        let is_plain = self.goal.is_uniform && !has_implied && Role::of(first).kind == Kind::Geometry;

        let mut steps = Vec::new();
        for attribute in first.declared() {
            let leaf = attribute.ty().leaf();
            let is_select = leaf.select_members().is_some();
            let clues = self.goal.units.clues(first, attribute, 0, Value::Nil);

            if is_plain && clues.kind.is_some() {
                let treatment = self.treatment(clues);
                steps.extend((!treatment.is_idle()).then_some(Step {
                    attribute,
                    fixed: Some(treatment),
                    is_select,
                }));
            } else if clues.kind.is_some() || has_implied || is_select && leaf.any_alternative(&is_measure) {
                steps.push(Step { attribute, fixed: None, is_select });
            }
        }
        steps
    }

    fn treatment(&self, clues: UnitClues<'_>) -> Treatment<'u> {
        let units = (self.goal.change)(clues);
        let treatment = Treatment::of(clues.kind, units, self.assumes_si);
        if self.goal.only_warns && !treatment.is_idle() {
            return Treatment::unconverted(clues.kind, units);
        }
        treatment
    }

    #[inline]
    fn take(&mut self, step: &Step<'u>, instance: Instance<'_>) {
        let Some(value) = instance.at(step.attribute.index()) else { return };
        let start = self.conversion.scalings.len();

        match (step.fixed, value) {
            (Some(treatment), _) => self.follow(treatment, instance, step.attribute, value),
            (None, Value::List(list)) if self.differs_by_item(step, instance, list.get(0)) => {
                for (index, item) in list.iter().enumerate() {
                    self.take_item(instance, step.attribute, index, item);
                }
            }
            (None, _) => self.take_item(instance, step.attribute, 0, value),
        }

        let Conversion { scalings, scaled, .. } = &mut self.conversion;
        let mut range = start..scalings.len();
        if scalings[start..].iter().all(|scaling| *scaling == Scaling::NONE) {
            return scalings.truncate(start);
        }
        // Runs of attributes have the same scaling, which is kept once.
        if range.len() == 1 && start > 0 && scalings[start - 1] == scalings[start] {
            scalings.pop();
            range = start - 1..start;
        }
        scaled.push(((instance.handle(), step.attribute), range.start as u32..range.end as u32));
    }

    fn differs_by_item(&self, step: &Step<'_>, instance: Instance<'_>, first: Option<Value<'_>>) -> bool {
        let has_rows = matches!(first, Some(Value::List(_)));
        !has_rows && (step.is_select || self.implied.of_item(instance, step.attribute, 0).is_some())
    }

    /// Adds the scaling of a value, or of the item at `index` of a list.
    fn take_item(
        &mut self,
        instance: Instance<'_>,
        attribute: &'static Attribute,
        index: usize,
        item: Value<'_>,
    ) {
        if !matches!(item.untyped(), Value::Real(_) | Value::Integer(_) | Value::List(_) | Value::Raw(_)) {
            return self.conversion.scalings.push(Scaling::NONE);
        }
        let clues = self.goal.units.clues(instance, attribute, index, item);
        let mut treatment = self.treatment(clues);

        if let Some(implied) = self.implied.of_item(instance, attribute, index)
            && self.goal.units.find(clues).is_none_or(|unit| unit.source != UnitSource::Stated)
        {
            treatment = self.implied_treatment(implied, instance, treatment);
        }
        // A load gives differences of temperature, which have no offset.
        if treatment.scaling.offset != 0.0 && instance.is_a("IfcStructuralLoadTemperature") {
            treatment.scaling.offset = 0.0;
        }
        // The result would be no integer.
        if treatment.scaling != Scaling::NONE && is_integer(item, attribute) {
            let units = (self.goal.change)(clues);
            let statement = units[0].and_then(|old| old.definition);
            treatment = Treatment { statement, ..Treatment::unconverted(clues.kind, units) };
        }

        if treatment.statement.is_some_and(|unit| self.state(unit, instance, attribute, index)) {
            treatment = Treatment::KEEP;
        }
        self.follow(treatment, instance, attribute, item);
    }

    /// `declared` is the treatment that the number's type asks for.
    fn implied_treatment(
        &self,
        implied: Implied,
        instance: Instance<'_>,
        declared: Treatment<'u>,
    ) -> Treatment<'u> {
        let assigned = |kind| {
            let clues =
                UnitClues { kind: Some(kind), owner: Some(instance.handle()), ..UnitClues::default() };
            Treatment { statement: None, ..self.treatment(clues) }
        };
        match implied {
            Implied::Number => return Treatment::KEEP,
            Implied::Angle => return assigned(PLANE_ANGLE),
            Implied::Length => return assigned(LENGTH),
            _ => {}
        }

        let (length, angle) = (assigned(LENGTH), assigned(PLANE_ANGLE));
        match implied.factor(length.scaling.factor, angle.scaling.factor) {
            Some(factor) => Treatment { scaling: Scaling::by(factor), ..Treatment::KEEP },
            None if angle.is_idle() && declared.is_idle() => declared,
            None => Treatment { problem: Some(Problem::Parameter), ..declared },
        }
    }

    /// Plans to name the unit of a value beside it. It returns false if there is no place for that.
    fn state(
        &mut self,
        unit: Handle,
        instance: Instance<'_>,
        attribute: &'static Attribute,
        index: usize,
    ) -> bool {
        let model = instance.model();
        let admits = |attribute: &Attribute, entity: Option<&_>| {
            entity.is_some_and(|entity| attribute.ty().admits_entity(entity))
        };

        match self.goal.units.site_of_unit(instance, attribute, index) {
            Some((holder, site)) if admits(site, model.at(unit).entity()) => {
                self.conversion.statements.push(((holder.handle(), site), unit));
            }
            _ if instance.slots()[attribute.index()].is(Tag::Typed)
                && admits(attribute, model.schema().entity("IfcMeasureWithUnit")) =>
            {
                self.conversion.wrapped.push(((instance.handle(), attribute), unit));
            }
            _ => return false,
        }
        true
    }

    #[inline]
    fn follow(
        &mut self,
        treatment: Treatment<'u>,
        instance: Instance<'_>,
        attribute: &'static Attribute,
        value: Value<'_>,
    ) {
        self.conversion.scalings.push(treatment.scaling);

        // An origin is the same in any unit.
        let is_origin =
            || value.as_list().is_some_and(|list| list.iter().all(|item| item.as_f64() == Some(0.0)));
        if let Some(problem) = treatment.problem.filter(|_| !is_origin()) {
            self.note(instance.handle(), Some(attribute), problem);
        }
    }

    fn note(&mut self, instance: Handle, attribute: Option<&'static Attribute>, problem: Problem<'u>) {
        let Conversion { notes, messages, .. } = &mut self.conversion;
        let index = *self.message_indexes.entry(problem).or_insert_with(|| {
            messages.push(problem.warning());
            messages.len() - 1
        });
        notes.push((instance, attribute, index));
    }
}

fn is_integer(item: Value<'_>, attribute: &Attribute) -> bool {
    measure_of(item, attribute.ty()).is_some_and(|measure| Type::Named(measure).base() == Type::Integer)
}
