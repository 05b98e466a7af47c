//! Migration of the public corpus, by this crate's own validation. `.ci/checks` has IfcOpenShell's view of it.

use super::*;

#[test]
#[ignore = "needs the corpus"]
fn migration_brings_no_fault_and_names_all_that_goes() {
    let mut count = 0;

    for (path, model) in support::corpus().filter(|(_, model)| model.len() < 20_000) {
        let target =
            if model.release() == Release::Ifc4x3Add2 { Release::Ifc4Add2 } else { Release::Ifc4x3Add2 };
        let migration = model.migrate(target).unwrap();
        let name = path.file_name().unwrap().display();

        assert_eq!(unannounced_faults(&errors(&model), &migration), [""; 0], "{name}");
        assert_eq!(unnamed_departures(&model, &migration), [""; 0], "{name}");
        assert_eq!(announced_faults(&migration).next(), None, "{name}");
        count += 1;
    }

    assert!(count > 200, "{count}");
}
