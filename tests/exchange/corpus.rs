//! The public corpus, by this crate's own validation. `.ci/checks` has IfcOpenShell's view of it.

use super::*;
use ifcxml::{Diagnostic, Value};
use std::collections::BTreeSet;

fn kinds_of_finding(model: &Model) -> BTreeSet<&'static str> {
    ifcxml::validate(model).into_iter().map(|finding| finding.code.as_str()).collect()
}

/// Then no product can be placed anew, and IFC2X3 objects to the placements that have to stay.
fn has_broken_placements(model: &Model) -> bool {
    let mut placements = model.by_type("IfcLocalPlacement").chain(model.by_type("IfcPlacement"));
    placements.any(|placement| placement.attributes().any(|(_, value)| matches!(value, Value::Dangling(_))))
}

#[test]
#[ignore = "needs the corpus"]
fn no_operation_brings_a_new_kind_of_finding() {
    let mut surprises = Vec::new();

    for (path, model) in support::corpus().filter(|(_, model)| model.len() < 20_000) {
        let known = kinds_of_finding(&model);
        let mut check = |operation: &str, result: &Model| {
            let is_excused = |finding: &Diagnostic| {
                let code = finding.code.as_str();
                let is_idle_placement = finding.attribute.as_deref() == Some("PlacesObject");
                known.contains(code) || (is_idle_placement && has_broken_placements(&model))
            };
            let mut new = ifcxml::validate(result).into_iter().filter(|finding| !is_excused(finding));
            surprises.extend(new.next().map(|finding| format!("{}: {operation}: {finding}", path.display())));
        };

        let elements: Vec<_> = handles(&model, "IfcElement").into_iter().step_by(2).collect();
        check("extract", &model.extract(elements.clone()).unwrap());

        let mut rest = model.clone();
        rest.remove_elements(elements.clone()).unwrap();
        rest.prune();
        check("remove", &rest);

        if known.is_empty() {
            rest.import(&model, elements.clone()).unwrap();
            check("import", &rest);
            assert_eq!(rest.import(&model, elements).unwrap().added(), 0, "{}", path.display());
        }
    }
    assert!(surprises.is_empty(), "{surprises:#?}");
}
