//! Migration of the public corpus, by this crate's own validation. `.ci/checks` has IfcOpenShell's view of it.

use super::*;
use std::collections::BTreeSet;

/// Each file that gains a fault, with the target and the fault.
const ANNOUNCED: [&str; 0] = [];

#[test]
#[ignore = "needs the corpus"]
fn migration_brings_only_the_known_faults_and_announces_them() {
    let mut announced = BTreeSet::new();
    let mut count = 0;

    for (path, model) in support::corpus().filter(|(_, model)| model.len() < 20_000) {
        let target =
            if model.release() == Release::Ifc4x3Add2 { Release::Ifc4Add2 } else { Release::Ifc4x3Add2 };
        let migration = model.migrate(target).unwrap();
        let name = path.file_name().unwrap().display();

        assert_eq!(unannounced_faults(&errors(&model), &migration), [""; 0], "{name}");
        assert_eq!(unnamed_departures(&model, &migration), [""; 0], "{name}");
        announced.extend(announced_faults(&migration).map(|fault| format!("{name} to {target}: {fault}")));
        count += 1;
    }

    assert!(count > 200, "{count}");
    assert_eq!(announced.into_iter().collect::<Vec<_>>(), ANNOUNCED);
}
