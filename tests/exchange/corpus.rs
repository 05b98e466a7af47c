//! The public corpus, by this crate's own validation. `.ci/checks` has IfcOpenShell's view of it.

use super::*;
use ifcxml::{Diagnostic, Value};
use std::collections::BTreeSet;

/// What a finding is, and where. Extraction and removal keep ids, so an old finding excuses only itself.
fn identity(finding: &Diagnostic) -> (&'static str, Option<String>, Option<String>) {
    (finding.code.as_str(), finding.id.clone(), finding.attribute.clone())
}

/// A placement and those that it is relative to. The limit ends a circle.
fn chain(placement: Instance<'_>) -> impl Iterator<Item = Instance<'_>> {
    std::iter::successors(Some(placement), |link| link.follow("PlacementRelTo")).take(100)
}

/// The ids of the placements in a chain that refers to nothing. No product on such a chain can be placed anew, so in
/// IFC2X3 its placements may be left without a product.
fn broken_chains(model: &Model) -> BTreeSet<String> {
    let dangles =
        |found: Instance<'_>| found.attributes().any(|(_, value)| matches!(value, Value::Dangling(_)));
    let is_broken =
        |link: Instance<'_>| dangles(link) || link.follow("RelativePlacement").is_some_and(dangles);

    let broken = model.by_type("IfcLocalPlacement").filter(|placement| chain(*placement).any(is_broken));
    broken.flat_map(chain).map(|link| link.id().to_string()).collect()
}

/// The ids of an element's openings and projections.
fn features(element: Instance<'_>) -> BTreeSet<String> {
    let openings = element.inverse("HasOpenings").filter_map(|found| found.follow("RelatedOpeningElement"));
    let projections =
        element.inverse("HasProjections").filter_map(|found| found.follow("RelatedFeatureElement"));
    openings.chain(projections).map(|feature| feature.id().to_string()).collect()
}

#[test]
#[ignore = "needs the corpus"]
fn no_operation_brings_a_new_finding() {
    let mut surprises = Vec::new();
    let (mut extracted, mut imported) = (0, 0);

    for (path, model) in support::corpus().filter(|(_, model)| model.len() < 20_000) {
        let known: BTreeSet<_> = ifcxml::validate(&model).iter().map(identity).collect();
        let may_be_idle = broken_chains(&model);

        let is_excused = |finding: &Diagnostic| {
            let is_idle = finding.attribute.as_deref() == Some("PlacesObject");
            known.contains(&identity(finding))
                || is_idle && finding.id.as_ref().is_some_and(|id| may_be_idle.contains(id))
        };
        let mut check = |operation: &str, result: &Model| {
            let mut new = ifcxml::validate(result).into_iter().filter(|finding| !is_excused(finding));
            surprises.extend(new.next().map(|finding| format!("{}: {operation}: {finding}", path.display())));
        };

        let elements: Vec<_> = handles(&model, "IfcElement").into_iter().step_by(2).collect();
        let part = model.extract(elements.clone()).unwrap();
        check("extract", &part);
        extracted += usize::from(!elements.is_empty());

        for element in part.by_type("IfcElement") {
            let original = model.by_id(&element.id().to_string()).unwrap();
            assert_eq!(features(element), features(original), "{}: {element:?}", path.display());
        }

        let mut rest = model.clone();
        rest.remove_elements(elements.clone()).unwrap();
        check("remove", &rest);
        rest.prune();
        check("prune", &rest);

        if known.is_empty() {
            rest.import(&model, elements.clone()).unwrap();
            check("import", &rest);
            imported += usize::from(!elements.is_empty());
            assert_eq!(rest.import(&model, elements).unwrap().added(), 0, "{}", path.display());
        }
    }
    assert!(surprises.is_empty(), "{surprises:#?}");
    assert!(extracted > 140 && imported > 80, "extracted from {extracted}, imported from {imported}");
}
