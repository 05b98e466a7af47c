//! Edits of single members, entities and extras, and what edits refuse.

use crate::support::{generate::seeded, *};
use ifcxml::{Code, Format, Handle, Model, OwnedValue, Release};
use proptest::prelude::*;
use serde_json::json;

#[test]
fn a_handle_works_only_in_its_model_and_later_clones() {
    let (first, mut second) = (ifcxml::from_str(HOUSE).unwrap(), ifcxml::from_str(HOUSE).unwrap());
    let [foreign, own] = [&first, &second].map(|model| model.by_id("south").unwrap().handle());
    let group = second.add("IfcRelAggregates", []).unwrap();

    let before = json(&second);
    for outcome in [
        second.set(foreign, "Name", "x"),
        second.set(group, "RelatingObject", foreign),
        second.set(group, "RelatedObjects", [own, foreign]),
        second.append(group, "RelatedObjects", foreign),
        second.add("IfcRelAggregates", [("RelatingObject", foreign.into())]).map(drop),
        second.set_extra(own, "Twin", foreign),
        second.set_entity(foreign, "IfcSlab"),
        second.set_id(foreign, "x"),
        second.remove_item(group, "RelatedObjects", foreign),
        second.remove_all([own, foreign]),
    ] {
        assert!(outcome.unwrap_err().to_string().contains("belongs to another model"));
    }
    assert_eq!((second.instance(foreign), json(&second)), (None, before));
    assert_eq!(first.clone().instance(foreign).unwrap().id(), "south");
}

#[test]
fn what_a_clone_imports_is_its_own() {
    let house = ifcxml::from_str(HOUSE).unwrap();
    let mut origin = Model::new(house.release());
    let (mut clone, wall) = (origin.clone(), house.by_id("south").unwrap().handle());
    origin.import(&house, [wall]).unwrap();

    let copy = clone.import(&house, [wall]).unwrap().get(wall).unwrap();
    assert!(clone.instance(copy).is_some() && origin.instance(copy).is_none());
}

#[test]
fn a_misspelt_name_gets_a_suggestion() {
    let model = ifcxml::from_str(HOUSE).unwrap();
    let wall = model.by_id("south").unwrap();
    for (error, suggestion) in [
        (model.try_by_type("IfcWal").err(), "IfcWall"),
        (wall.try_get("Nmae").err(), "Name"),
        (wall.try_follow("ObjectPlacment").err(), "ObjectPlacement"),
        (wall.try_follow_all("Representaton").err(), "Representation"),
        (wall.try_inverse("IsDefindBy").err(), "IsDefinedBy"),
    ] {
        let error = error.unwrap().to_string();
        assert!(error.contains(&format!("did you mean `{suggestion}`?")), "{error}");
    }
    assert_eq!((wall.try_get("Tag").unwrap(), wall.try_follow("OwnerHistory").unwrap()), (None, None));
}

#[test]
fn a_value_that_does_not_fit_gets_advice() {
    let mut model = Model::new(Release::Ifc4Add2);
    for (entity, attribute, value, advice) in [
        ("IfcWall", "PredefinedType", "solidwal".into(), "did you mean `SOLIDWALL`?"),
        (
            "IfcPropertySingleValue",
            "NominalValue",
            OwnedValue::typed("IfcLabl", "Oak"),
            "did you mean `IfcLabel`?",
        ),
        ("IfcPropertySingleValue", "NominalValue", "Oak".into(), "needs its type, such as IfcLabel"),
    ] {
        let error = model.add(entity, [(attribute, value)]).unwrap_err().to_string();
        assert!(error.contains(advice), "{error}");
    }
}

#[test]
fn an_instance_changes_its_entity_unless_something_would_be_lost() {
    let mut model = step("#1=IFCVERTEX();#2=IFCEDGE(#1,#1);#3=IFCSUBEDGE(#1,#1,#2);");
    let [vertex, edge, subedge] = ["i1", "i2", "i3"].map(|id| model.by_id(id).unwrap().handle());
    model.set_entity(edge, "IfcEdgeCurve").unwrap();
    model.set(edge, "SameSense", true).unwrap();
    assert_eq!(
        instance(&model, "i2"),
        json!({"id": "i2", "type": "IfcEdgeCurve", "EdgeStart": {"ref": "i1"}, "EdgeEnd": {"ref": "i1"}, "SameSense": true})
    );

    assert_eq!(model.set_entity(subedge, "IfcEdge").unwrap_err().code(), Code::UnknownAttribute);
    assert_eq!(model.set_entity(vertex, "IfcWall").unwrap_err().code(), Code::WrongReference);
    assert_eq!(model.by_id("i1").unwrap().referrers().count(), 2);
}

#[test]
fn what_is_set_in_extra_survives_xml() {
    let mut model = ifc4("<IfcWall id='w' Colour='red' Batch='7'/><IfcSlab id='s'/>");
    let [wall, slab] = ["w", "s"].map(|id| model.by_id(id).unwrap().handle());
    model.set_extra(wall, "Colour", "<blue>").unwrap();
    model.set_extra(wall, "StandsOn", slab).unwrap();
    model.unset_extra(wall, "Batch").unwrap();

    let expected = json!({"Colour": "<blue>", "StandsOn": [{"ref": "s"}]});
    assert_eq!(instance(&through(&model, Format::Xml), "w")["extra"], expected);
    assert_eq!(model.set_extra(wall, "Name", "x").unwrap_err().code(), Code::InvalidArgument);
}

proptest! {
    #![proptest_config(seeded(16))]

    /// The lists are long enough to be edited in place, and shrink until they are not.
    #[test]
    fn an_aggregate_follows_appends_and_removals(steps in prop::collection::vec((0..5, 0..1000_usize), 0..150)) {
        let mut model = Model::new(Release::Ifc4Add2);
        let mut points: Vec<Handle> = (0..50).map(|_| model.add("IfcCartesianPoint", []).unwrap()).collect();
        let line = model.add("IfcPolyline", [("Points", OwnedValue::from(points.clone()))]).unwrap();

        for (kind, choice) in steps {
            match (kind, points.get(choice % points.len().max(1)).copied()) {
                (0 | 1, Some(point)) => {
                    let removal = if kind == 0 { model.remove(point) } else { model.remove_item(line, "Points", point) };
                    removal.unwrap();
                    prop_assert_eq!(model.instance(point).map(|left| left.referrers().count()), (kind == 1).then_some(0));
                    points.retain(|other| *other != point);
                }
                (2, Some(_)) if choice % 10 == 0 => model = model.clone(),
                (_, repeated) => {
                    let point = repeated.filter(|_| kind == 3);
                    let point = point.unwrap_or_else(|| model.add("IfcCartesianPoint", []).unwrap());
                    model.append(line, "Points", point).unwrap();
                    points.push(point);
                }
            }

            let line = model.instance(line).unwrap();
            prop_assert!(line.follow_all("Points").map(|point| point.handle()).eq(points.iter().copied()));
            prop_assert!(line.follow_all("Points").all(|point| point.referrers().eq([line])));
        }
    }
}
