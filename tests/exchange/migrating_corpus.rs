//! Migration of the public corpus, by this crate's own validation. `.ci/checks` has IfcOpenShell's view of it.

use super::*;

#[test]
#[ignore = "needs the corpus"]
fn migration_brings_no_new_kind_of_finding() {
    for (path, model) in support::corpus().filter(|(_, model)| model.len() < 20_000) {
        let target =
            if model.release() == Release::Ifc4x3Add2 { Release::Ifc4Add2 } else { Release::Ifc4x3Add2 };
        let migration = model.migrate(target).unwrap();

        let known = [support::codes(&ifcxml::validate(&model)), support::codes(&migration.warnings)].concat();
        for finding in ifcxml::validate(&migration.model) {
            assert!(known.contains(&finding.code.as_str()), "{}: {finding}", path.display());
        }
    }
}
