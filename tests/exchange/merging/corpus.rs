//! Two real disciplines. `.ci/checks` has the rest of the corpus, and IfcOpenShell's view.

use super::*;
use std::collections::BTreeSet;

#[test]
#[ignore = "needs the corpus"]
fn the_two_duplex_disciplines_share_their_storeys() {
    let open = |path| ifcxml::open(support::shared().join(path)).unwrap();
    let architecture = open("corpus/step/ifc2x3/Duplex_A_20110907_optimized.ifc");
    let electrical = open("pairs/Duplex_Electrical.ifc");
    let mut model = architecture.clone();
    let merged = model.merge(&electrical).unwrap();

    for (entity, count) in [("IfcProject", 1), ("IfcSite", 1), ("IfcBuilding", 1), ("IfcBuildingStorey", 4)] {
        assert_eq!(model.by_type(entity).count(), count, "{entity}");
    }
    let elements = |model: &Model| model.by_type("IfcElement").count();
    assert_eq!((merged.joined(), elements(&model)), (5, elements(&architecture) + elements(&electrical)));

    let storey = |element| Element::new(element).storey().and_then(|storey| storey.name().map(str::to_owned));
    for original in electrical.by_type("IfcElement") {
        assert_eq!(storey(model.instance(merged.get(original.handle()).unwrap()).unwrap()), storey(original));
    }

    // A finding is known by its kind and the GlobalId or entity that it is about, since copies have other ids.
    let kinds = |model: &Model| -> Vec<_> {
        let all = ValidateOptions::new().rules(true).validate(model).unwrap().into_iter();
        let global_id = |id: Option<String>| Some(model.by_id(&id?)?.global_id()?.to_owned());
        all.map(|found| {
            (found.code.as_str(), found.rule, found.type_name, found.attribute, global_id(found.id))
        })
        .collect()
    };
    let (before, after) = ([kinds(&architecture), kinds(&electrical)].concat(), kinds(&model));
    let known: BTreeSet<_> = before.iter().collect();
    assert_eq!(after.iter().find(|finding| !known.contains(finding)), None);
    assert!(after.len() <= before.len());
}
