//! Validation.

#[path = "../support/mod.rs"]
mod support;

mod bad_input;
mod derived;
mod findings;
mod repairs;
mod rules;
mod shared;

use ifcxml::{Diagnostic, Model, ReadOptions, Release, ValidateOptions};

/// A STEP file's instances, read as the given release. Each `ROOT` becomes a GlobalId and no owner history.
fn model_in(release: Release, data: &str) -> Model {
    let parts = data.split("ROOT").enumerate();
    let data: String = parts
        .map(|(place, part)| if place == 0 { part.into() } else { format!("'{place:022}',${part}") })
        .collect();

    ReadOptions::new().release(release).read_str(&support::step_text("IFC4", &data)).unwrap()
}

fn model(data: &str) -> Model {
    model_in(Release::Ifc4Add2Tc1, data)
}

/// The findings with the rules on, apart from those about the header, which the tests' files cut short.
fn with_rules(model: &Model) -> Vec<Diagnostic> {
    ValidateOptions::new().rules(true).ignore(["header"]).validate(model).unwrap()
}

/// Each finding's rule, or else its code.
fn kinds(findings: &[Diagnostic]) -> Vec<&str> {
    findings.iter().map(|finding| finding.rule.as_deref().unwrap_or(finding.code.as_str())).collect()
}
