//! Generated models, along every step.

use super::*;
use ifcxml::{ReadOptions, Value};
use std::collections::{BTreeMap, BTreeSet};
use support::generate::{every_entity, random_model};

fn targets(from: Release) -> impl Iterator<Item = Release> {
    Release::ALL.iter().copied().filter(move |to| *to != from && Model::new(from).migrate(*to).is_ok())
}

/// The values are arbitrary, so they break rules that only the target has. The fixture lists those faults,
/// each with the number of steps that bring it.
#[test]
fn every_object_stays_and_only_the_known_faults_come_each_announced() {
    let mut steps_by_fault = BTreeMap::<String, usize>::new();

    for &from in Release::ALL {
        let model = with_all_findings(&every_entity(from));
        let old_errors = errors(&model);

        for to in targets(from) {
            let migration = model.migrate(to).unwrap();

            // A schedule's time control is the one object that becomes a resource.
            for old in model.by_type("IfcObjectDefinition").filter(|old| !old.is_a("IfcScheduleTimeControl"))
            {
                let new = migration.model.by_global_id(old.global_id().unwrap());
                assert!(new.is_some(), "{from} to {to}: {old:?}");
            }
            assert_eq!(unannounced_faults(&old_errors, &migration), [""; 0], "{from} to {to}");
            assert_eq!(unnamed_departures(&model, &migration), [""; 0], "{from} to {to}");

            for fault in announced_faults(&migration).collect::<BTreeSet<_>>() {
                *steps_by_fault.entry(fault).or_default() += 1;
            }
        }
    }

    let lines = steps_by_fault.iter().map(|(fault, steps)| format!("{fault}: {steps}\n"));
    let announced: String = lines.collect();
    assert!(announced == include_str!("../fixtures/announced-faults.txt"), "\n{announced}");
}

/// The id of each reference that leads to no instance.
fn missing_ids(model: &Model) -> Vec<String> {
    let mut values: Vec<_> =
        model.instances().flat_map(Instance::attributes).map(|(_, value)| value).collect();
    let mut ids = Vec::new();

    while let Some(value) = values.pop() {
        match value.untyped() {
            Value::Dangling(id) => ids.push(id.to_string()),
            Value::List(list) => values.extend(list),
            _ => {}
        }
    }
    ids
}

fn with_all_findings(model: &Model) -> Model {
    let mut limits = ifcxml::Limits::default();
    limits.max_findings = usize::MAX;

    let (text, _) = support::write(model, Format::Json);
    ReadOptions::new().limits(limits).read(text.as_bytes()).unwrap()
}

#[test]
fn awkward_models_pass_through_every_operation() {
    for seed in 0..16 {
        let from = Release::ALL[seed as usize % Release::ALL.len()];
        let model = random_model(from, seed);
        let was_missing = missing_ids(&model);
        let some: Vec<_> = model.instances().step_by(3).map(Instance::handle).collect();

        let mut results: Vec<_> = targets(from).map(|to| model.migrate(to).unwrap().model).collect();
        results.push(model.extract(some.clone()).unwrap());

        let mut edited = model.clone();
        edited.remove_elements(some.clone()).unwrap();
        edited.prune();
        results.push(edited.migrate(Release::Ifc4x3Add2).unwrap().model);

        let mut receiver = Model::new(from);
        receiver.import(&model, some).unwrap();
        results.push(edited);

        // An import gives each dangling reference an id of its own, so those can only be counted.
        let reread = support::through(&receiver, Format::Json);
        assert_eq!(reread.len(), receiver.len(), "seed {seed}");
        assert!(missing_ids(&reread).len() <= was_missing.len(), "seed {seed}");

        for result in results {
            let reread = support::through(&result, Format::Json);
            assert_eq!(reread.len(), result.len(), "seed {seed}");

            let mut newly_missing = missing_ids(&reread);
            newly_missing.retain(|id| !was_missing.contains(id));
            assert!(newly_missing.is_empty(), "seed {seed}: {newly_missing:?}");
        }
    }
}
