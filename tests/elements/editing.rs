//! `set_property` and `remove_property` change one element and no other.

use super::*;
use elements::{remove_property, set_property};
use ifcxml::{Code, Format, OwnedValue};
use proptest::{prelude::*, test_runner::RngSeed};
use serde_json::json;
use std::collections::BTreeMap;

/// Walls `#1` and `#2` share a relationship, `#3` shares their set, `#4` shares only a property, and `#5` has the
/// type `#6`, which lists the set too.
pub const SHARING: &str = "
    #1=IFCWALL(..); #2=IFCWALL(..); #3=IFCWALL(..); #4=IFCWALL(..); #5=IFCWALL(..); #6=IFCWALLTYPE(..,'T',$,$,(#20));
    #10=IFCPROPERTYSINGLEVALUE('P',$,IFCINTEGER(0)); #11=IFCPROPERTYSINGLEVALUE('Q',$,IFCINTEGER(0));
    #20=IFCPROPERTYSET(..,'A',$,(#10,#11)); #21=IFCPROPERTYSET(..,'B',$,(#10));
    #30=IFCRELDEFINESBYPROPERTIES(..,$,$,(#1,#2),#20); #31=IFCRELDEFINESBYPROPERTIES(..,$,$,(#3),#20);
    #32=IFCRELDEFINESBYPROPERTIES(..,$,$,(#4),#21); #33=IFCRELDEFINESBYTYPE(..,$,$,(#5),#6);";

pub fn set(
    model: &mut Model,
    id: &str,
    set: &str,
    name: &str,
    value: impl Into<OwnedValue>,
) -> ifcxml::Result<()> {
    set_property(model, element(model, id).handle(), set, name, value)
}

pub fn remove(model: &mut Model, id: &str, set: &str, name: &str) -> bool {
    remove_property(model, element(model, id).handle(), set, name).unwrap()
}

pub fn properties(model: &Model, id: &str) -> Value {
    entry(model, id)["properties"].take()
}

/// The values that an element has itself, by set and name.
fn own_values(model: &Model, id: &str) -> BTreeMap<(String, String), i64> {
    let mut values = BTreeMap::new();
    for set in element(model, id).property_sets() {
        for property in set.properties.iter().filter(|property| !property.is_inherited) {
            let value = property.value.single().unwrap().as_i64().unwrap();
            values.insert((set.name.to_string(), property.name.to_string()), value);
        }
    }
    values
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200,
        rng_seed: RngSeed::Fixed(14),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn edits_act_as_if_nothing_were_shared(
        schema in prop::sample::select(vec!["IFC2X3", "IFC4", "IFC4X3_ADD2"]),
        edits in prop::collection::vec((0..6usize, "[AB]", "[PQ]", prop::option::of(1..9i64)), 1..16),
    ) {
        let ids = ["i1", "i2", "i3", "i4", "i5", "i6"];
        let mut model = model_of(schema, SHARING);
        let mut expected = ids.map(|id| own_values(&model, id));

        for (owner, set_name, name, value) in edits {
            let key = (set_name.clone(), name.clone());
            if let Some(value) = value {
                set(&mut model, ids[owner], &set_name, &name, value).unwrap();
                expected[owner].insert(key, value);
            } else {
                let had_it = expected[owner].remove(&key).is_some();
                prop_assert_eq!(remove(&mut model, ids[owner], &set_name, &name), had_it);
            }
            prop_assert_eq!(&ids.map(|id| own_values(&model, id)), &expected);
        }

        let parts = model.by_type("IfcProperty").chain(model.by_type("IfcPropertySet"));
        prop_assert_eq!(parts.filter(|part| part.referrers().next().is_none()).count(), 0);
        let findings = codes(&ifcxml::validate(&model));
        prop_assert!(!findings.iter().any(|code| ["aggregate-size", "unique-rule"].contains(code)), "{:?}", findings);
    }
}

#[test]
fn an_edited_model_stays_valid_and_the_type_keeps_its_value() {
    let mut model = office();
    let [south, north, west, east] = ["South wall", "North wall", "West wall", "East wall"]
        .map(|name| named(&model, name).id().to_string());

    set(&mut model, &south, "Pset_WallCommon", "FireRating", "REI 60").unwrap();
    set(&mut model, &west, "Pset_WallCommon", "FireRating", "REI 120").unwrap();
    assert_eq!(ifcxml::validate(&model), []);

    let model = support::through(&model, Format::Step);
    let ratings =
        [south, north, west, east].map(|id| properties(&model, &id)["Pset_WallCommon"]["FireRating"].take());
    assert_eq!(ratings, ["REI 60", "REI 30", "REI 120", "REI 90"]);
}

#[test]
fn what_nobody_shares_is_changed_in_place() {
    let mut model = wall_with("#10", "#10=IFCPROPERTYSINGLEVALUE('P',$,IFCINTEGER(1));");
    set(&mut model, "i1", "Set", "P", 2).unwrap();
    assert_eq!((model.len(), &support::instance(&model, "i10")["NominalValue"]["value"]), (4, &json!(2)));
}

#[test]
fn a_plain_value_keeps_the_type_and_unit_that_it_fits() {
    let typed = |name: &str, value: Value| json!({"type": name, "value": value});

    for (value, expected, unit) in [
        (OwnedValue::from(3), typed("IfcLengthMeasure", json!(3.0)), json!("cm")),
        (OwnedValue::from("wide"), typed("IfcLabel", json!("wide")), json!(null)),
        (OwnedValue::from("x".repeat(256)), typed("IfcText", json!("x".repeat(256))), json!(null)),
        (OwnedValue::typed("IfcAreaMeasure", 3.0), typed("IfcAreaMeasure", json!(3.0)), json!(null)),
        (OwnedValue::Nil, json!(null), json!("cm")),
    ] {
        let mut model = wall_with(
            "#10",
            "#10=IFCPROPERTYSINGLEVALUE('P',$,IFCLENGTHMEASURE(1.),#11); #11=IFCSIUNIT(*,.LENGTHUNIT.,.CENTI.,.METRE.);",
        );
        set(&mut model, "i1", "Set", "P", value).unwrap();

        assert_eq!(support::instance(&model, "i10")["NominalValue"], expected);
        assert_eq!(entry(&model, "i1")["units"]["Set"]["P"], unit);
    }
}

#[test]
fn the_value_decides_the_kind_of_property() {
    let mut model = wall_with(
        "#10",
        "#10=IFCPROPERTYENUMERATEDVALUE('Status',$,(IFCLABEL('NEW'))); #11=IFCORGANIZATION($,'Acme');",
    );
    let maker = element(&model, "i11").handle();

    set(&mut model, "i1", "Set", "Status", "EXISTING").unwrap();
    set(&mut model, "i1", "Set", "Sizes", [1, 2]).unwrap();
    set(&mut model, "i1", "Set", "Maker", maker).unwrap();

    let found = properties(&model, "i1")["Set"].take();
    assert_eq!(
        json!([found["Status"], found["Sizes"], found["Maker"]["Name"]]),
        json!([["EXISTING"], [1, 2], "Acme"])
    );
}

#[test]
fn a_shared_predefined_set_is_copied_too() {
    let mut model = model(
        "#1=IFCDOORTYPE(..,'A',$,$,(#3)); #2=IFCDOORTYPE(..,'B',$,$,(#3)); #3=IFCDOORLININGPROPERTIES(..,$,$,120.);",
    );
    set(&mut model, "i1", "IfcDoorLiningProperties", "LiningDepth", 90.0).unwrap();

    let depths =
        ["i1", "i2"].map(|id| properties(&model, id)["IfcDoorLiningProperties"]["LiningDepth"].take());
    assert_eq!(depths, [90.0, 120.0]);
}

#[test]
fn one_of_several_sets_in_a_relationship_is_copied_alone() {
    let mut model = model(
        "#1=IFCWALL(..); #2=IFCWALL(..); #3=IFCPROPERTYSINGLEVALUE('P',$,IFCINTEGER(1));
         #4=IFCPROPERTYSET(..,'A',$,(#3)); #5=IFCPROPERTYSET(..,'B',$,(#3));
         #6=IFCRELDEFINESBYPROPERTIES(..,$,$,(#1,#2),IFCPROPERTYSETDEFINITIONSET((#4,#5)));",
    );
    set(&mut model, "i1", "A", "P", 2).unwrap();

    assert_eq!(properties(&model, "i1"), json!({"A": {"P": 2}, "B": {"P": 1}}));
    assert_eq!(properties(&model, "i2"), json!({"A": {"P": 1}, "B": {"P": 1}}));
}

#[test]
fn a_material_takes_properties_in_every_release() {
    for schema in ["IFC2X3", "IFC4"] {
        let mut model = model_of(schema, "#1=IFCMATERIAL('Oak');");
        set(&mut model, "i1", "Wood", "Species", "Quercus").unwrap();
        assert_eq!(properties(&model, "i1"), json!({"Wood": {"Species": "Quercus"}}));

        assert!(remove(&mut model, "i1", "Wood", "Species"));
        assert_eq!(model.len(), 1);
    }
}

#[test]
fn removing_an_override_shows_the_types_value_again() {
    let mut model = model(SHARING);
    let before = model.len();

    set(&mut model, "i5", "A", "P", 1).unwrap();
    assert_eq!([remove(&mut model, "i5", "A", "P"), remove(&mut model, "i5", "A", "P")], [true, false]);
    assert_eq!((properties(&model, "i5"), model.len()), (json!({"A": {"P": 0, "Q": 0}}), before));
}

#[test]
fn a_call_that_fails_changes_nothing() {
    for (id, set_name, name, value, code) in [
        ("i1", "A", "", OwnedValue::from(1), Code::InvalidArgument),
        ("i1", "A", "P", OwnedValue::typed("IfcNothing", 1), Code::WrongType),
        ("i1", "A", "P", OwnedValue::typed("IfcInteger", "one"), Code::WrongType),
        ("i1", "Qto_WallBaseQuantities", "Length", OwnedValue::from(1.0), Code::WrongType),
        ("i10", "A", "P", OwnedValue::from(1), Code::InvalidArgument),
    ] {
        let mut model = model(SHARING);
        let before = support::json(&model);

        assert_eq!(set(&mut model, id, set_name, name, value).unwrap_err().code(), code, "{set_name}.{name}");
        assert_eq!(support::json(&model), before);
    }
}

#[test]
fn what_attaches_a_predefined_set_is_no_property() {
    const SET: &str = "IfcGeneralMaterialProperties";
    let mut model =
        model_of("IFC2X3", "#1=IFCMATERIAL('Oak'); #2=IFCGENERALMATERIALPROPERTIES(#1,$,$,700.);");

    assert!(!remove(&mut model, "i1", SET, "Material"));
    assert_eq!(
        set(&mut model, "i1", SET, "material", OwnedValue::Nil).unwrap_err().code(),
        Code::InvalidArgument
    );
    assert_eq!(properties(&model, "i1"), json!({SET: {"MassDensity": 700.0}}));
}
