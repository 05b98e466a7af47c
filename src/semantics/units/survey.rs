//! Gathers what a model says about units.

use super::{Assignment, Unit, Units, libraries, map_sets, templates};
use crate::{
    Instance, Model,
    semantics::{
        georeference::is_map_set,
        relationships::{Relationship, distinct},
    },
};

/// The entities that have a say in units.
const ENTITIES: [&str; 10] = [
    "IfcProject",
    "IfcProjectLibrary",
    "IfcUnitAssignment",
    "IfcNamedUnit",
    "IfcDerivedUnit",
    "IfcMonetaryUnit",
    "IfcRelDefinesByTemplate",
    "IfcPropertySet",
    "IfcTable",
    "IfcTimeSeries",
];

pub(super) fn whole_model(model: &Model) -> Units {
    let mut units = Units { release: Some(model.release()), ..Units::default() };
    let (mut projects, mut libraries) = (Vec::new(), Vec::new());
    let (mut template_uses, mut map_sets) = (Vec::new(), Vec::new());

    for instance in relevant_instances(model) {
        match instance.type_name() {
            "IfcPropertySet" if is_map_set(instance) => map_sets.push(instance),
            "IfcPropertySet" => {}
            "IfcProject" => projects.push(instance),
            "IfcProjectLibrary" => libraries.push(instance),
            "IfcUnitAssignment" => units.add_assignment(instance),
            "IfcRelDefinesByTemplate" => template_uses.extend(Relationship::of(instance)),
            "IfcTable" => units.add_holder(instance, "Rows"),
            "IfcRegularTimeSeries" | "IfcIrregularTimeSeries" => units.add_holder(instance, "Values"),
            _ => units.add_definition(instance),
        }
    }

    libraries.retain(|library| units.of_context(*library).is_some());
    units.project = main_assignment(&units, &projects, &libraries);
    units.templates = templates::by_property(&template_uses);
    units.map_coordinates.extend(map_sets::coordinates(&map_sets));

    for (member, library) in libraries::members(&libraries, &projects) {
        if let Some(assignment) = assignment_of(model.at(library)) {
            units.library_assignments.insert(member, assignment.handle());
        }
    }
    units
}

pub(super) fn around(model: &Model, owners: &[Instance<'_>], named_units: &[Instance<'_>]) -> Units {
    let mut units = Units { release: Some(model.release()), ..Units::default() };

    for unit in named_units {
        units.add_definition(*unit);
    }
    for owner in owners {
        if let Some(assignment) = libraries::above(*owner).and_then(assignment_of) {
            units.add_assignment(assignment);
            units.library_assignments.insert(owner.handle(), assignment.handle());
        }
    }

    // With neither a library nor a named unit, all owners agree, and the search for the project is spared.
    if !units.assignments.is_empty() || !named_units.is_empty() {
        let mut contexts = model.by_type("IfcProject").chain(model.by_type("IfcProjectLibrary"));
        units.project = contexts.find_map(assignment_of).map(Assignment::read).unwrap_or_default();
    }
    units
}

impl Units {
    fn add_assignment(&mut self, assignment: Instance<'_>) {
        self.assignments.insert(assignment.handle(), Assignment::read(assignment));
    }

    fn add_definition(&mut self, definition: Instance<'_>) {
        if let Some(unit) = Unit::of(definition) {
            self.defined.insert(definition.handle(), unit);
        }
    }

    fn add_holder(&mut self, holder: Instance<'_>, attribute: &str) {
        for member in holder.follow_all(attribute) {
            self.holders.entry(member.handle()).or_insert(holder.handle());
        }
    }
}

fn assignment_of(context: Instance<'_>) -> Option<Instance<'_>> {
    context.follow("UnitsInContext").filter(|assignment| assignment.type_name() == "IfcUnitAssignment")
}

/// The first project's units. They are a guess wherever a further project assigns others.
fn main_assignment(units: &Units, projects: &[Instance<'_>], libraries: &[Instance<'_>]) -> Assignment {
    let first = projects.iter().chain(libraries).find_map(|context| units.of_context(*context));
    let mut main = first.cloned().unwrap_or_default();

    for assignment in distinct(projects.iter().copied().filter_map(assignment_of)) {
        main.compare_with_project(&units.assignments[&assignment.handle()]);
    }
    main
}

/// The instances of [`ENTITIES`], in one pass over the model.
fn relevant_instances(model: &Model) -> impl Iterator<Item = Instance<'_>> {
    let schema = model.schema();
    let mut is_relevant = vec![false; schema.entities().len()];
    for entity in ENTITIES.iter().filter_map(|name| schema.entity(name)) {
        is_relevant[entity.family()].fill(true);
    }

    model.instances().filter(move |instance| {
        instance.entity().is_some_and(|entity| is_relevant[usize::from(entity.index())])
    })
}
