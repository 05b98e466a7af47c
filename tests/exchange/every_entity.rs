//! Generated models, along every step.

use super::*;
use ifcxml::{Code, Diagnostic, ReadOptions, Severity};
use std::collections::BTreeSet;
use support::generate::{every_entity, random_model};

fn targets(from: Release) -> impl Iterator<Item = Release> {
    Release::ALL.iter().copied().filter(move |to| *to != from && Model::new(from).migrate(*to).is_ok())
}

#[test]
fn every_object_stays_and_no_error_comes_unannounced() {
    let mut surprises = BTreeSet::new();

    for &from in Release::ALL {
        let model = with_all_findings(&every_entity(from));
        let known: BTreeSet<_> =
            ifcxml::validate(&model).into_iter().map(|old| (old.id, old.code.as_str())).collect();

        for to in targets(from) {
            let migration = model.migrate(to).unwrap();

            // A schedule's time control is the one object that becomes a resource.
            for old in model.by_type("IfcObjectDefinition").filter(|old| !old.is_a("IfcScheduleTimeControl"))
            {
                assert!(
                    migration.model.by_global_id(old.global_id().unwrap()).is_some(),
                    "{from} to {to}: {old:?}"
                );
            }

            let kind =
                |found: &Diagnostic| (found.code.as_str(), found.type_name.clone(), found.attribute.clone());
            let announced: BTreeSet<_> = migration.warnings.iter().map(kind).collect();

            for finding in ifcxml::validate(&migration.model) {
                let is_new = finding.severity == Severity::Error
                    && !known.contains(&(finding.id.clone(), finding.code.as_str()));
                if is_new && !announced.contains(&kind(&finding)) {
                    surprises.insert(format!("{from} to {to}: {finding}"));
                }
            }
        }
    }
    assert!(surprises.is_empty(), "{surprises:#?}");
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
        let some: Vec<_> = model.instances().step_by(3).map(Instance::handle).collect();

        let mut results: Vec<_> = targets(from).map(|to| model.migrate(to).unwrap().model).collect();
        results.push(model.extract(some.clone()).unwrap());

        let mut edited = model.clone();
        edited.remove_elements(some.clone()).unwrap();
        edited.prune();
        results.push(edited.migrate(Release::Ifc4x3Add2).unwrap().model);

        let mut receiver = Model::new(from);
        receiver.import(&model, some).unwrap();
        results.extend([edited, receiver]);

        for result in results {
            let reread = support::through(&result, Format::Json);
            assert_eq!(reread.len(), result.len(), "seed {seed}");

            let dangles =
                |model: &Model| model.warnings().iter().any(|found| found.code == Code::DanglingReference);
            assert!(!dangles(&reread) || dangles(&support::through(&model, Format::Json)), "seed {seed}");
        }
    }
}
