//! Look-up and edits through names.

use crate::support::*;
use ifcxml::{Code, Format, GlobalId, Instance, Model, OwnedValue, Release};
use serde_json::json;

fn ids<'a>(instances: impl Iterator<Item = Instance<'a>>) -> Vec<String> {
    instances.map(|instance| instance.id().to_string()).collect()
}

#[test]
fn instances_are_found_by_id_global_id_and_type() {
    let model = ifcxml::from_str(HOUSE).unwrap();
    let wall = model.by_id("south").unwrap();
    assert_eq!(model.by_global_id(wall.global_id().unwrap()), Some(wall));
    assert_eq!(ids(model.by_type("ifcbuildingelement")), ["south", "north", "west", "east", "roof", "beam"]);
    assert_eq!(
        (
            model.by_exact_type("IfcIndexedPolygonalFace").count(),
            model.by_type("IfcIndexedPolygonalFace").count()
        ),
        (33, 35)
    );
    assert_eq!(
        ids(wall.inverse("IsDefinedBy").flat_map(|relationship| relationship.follow_all("RelatedObjects"))),
        ["south", "north"]
    );
    assert_eq!(
        (wall.get("name").and_then(|name| name.as_str()), wall.get("Tag"), wall.get("Nonsense")),
        (Some("South wall"), None, None)
    );
}

#[test]
fn a_refused_edit_names_its_place_and_changes_nothing() {
    let mut model = ifcxml::from_str(HOUSE).unwrap();
    let (before, wall) = (json(&model), model.by_id("south").unwrap().handle());
    for (attribute, value, code) in [
        ("Name", 5.into(), Code::WrongType),
        ("PredefinedType", "WOBBLY".into(), Code::WrongType),
        ("ObjectPlacement", wall.into(), Code::WrongReference),
        ("Colour", "red".into(), Code::UnknownAttribute),
    ] {
        let error = model.set(wall, attribute, OwnedValue::clone(&value)).unwrap_err();
        assert_eq!(
            (error.code(), error.diagnostic().subject()),
            (code, Some(format!("{attribute} in IfcWall south")))
        );
        assert_eq!(model.add("IfcWall", [(attribute, value)]).unwrap_err().code(), code);
    }
    assert_eq!(model.add("IfcRoot", []).unwrap_err().code(), Code::AbstractEntity);
    assert_eq!(
        model.add("IfcSIUnit", [("Dimensions", OwnedValue::Nil)]).unwrap_err().code(),
        Code::DerivedAttribute
    );
    assert_eq!(model.set_id(wall, "north").unwrap_err().code(), Code::DuplicateId);
    assert_eq!(json(&model), before);
}

#[test]
fn the_indexes_follow_edits() {
    let mut model = Model::new(Release::Ifc4Add2);
    let [old_id, new_id] = [GlobalId::random(), GlobalId::random()];
    let [a, b] = ["IfcWall", "IfcSlab"].map(|entity| model.add(entity, []).unwrap());
    let first = model.add("IfcRelAggregates", [("RelatedObjects", [a, a].into())]).unwrap();
    let parents = |model: &Model, part| ids(model.instance(part).unwrap().inverse("Decomposes"));
    assert_eq!((parents(&model, a), model.by_global_id(old_id.as_str())), (vec!["i3".into()], None));

    model
        .add("IfcRelAggregates", [("RelatedObjects", [b].into()), ("GlobalId", old_id.clone().into())])
        .unwrap();
    model.set(first, "RelatedObjects", [b]).unwrap();
    assert_eq!((parents(&model, a), parents(&model, b)), (vec![], vec!["i3".into(), "i4".into()]));
    let second = model.by_global_id(old_id.as_str()).unwrap().handle();
    model.set(second, "GlobalId", new_id.clone()).unwrap();
    assert_eq!(
        (model.by_global_id(old_id.as_str()), model.by_global_id(new_id.as_str())),
        (None, model.instance(second))
    );
}

#[test]
fn removal_takes_the_references_with_it() {
    let mut model = ifcxml::from_str(ODDITIES).unwrap();
    let [wall, twin, metre] = ["wall", "twin", "metre"].map(|id| model.by_id(id).unwrap().handle());
    model.remove(twin).unwrap();
    assert_eq!(instance(&model, "wall")["extra"]["Neighbour"], json!([{"IfcWall": []}]));
    model.remove_all([wall, metre]).unwrap();
    assert_eq!(instance(&model, "rel")["RelatedObjects"], json!([{"ref": "beam"}]));
    assert_eq!(
        (model.by_id("weight").unwrap().get("Unit"), model.by_id("wall"), model.len()),
        (None, None, 12)
    );
    assert_eq!(model.remove(wall).unwrap_err().code(), Code::InvalidArgument);
    assert_same(&model, &through(&model, Format::Xml));
}

#[test]
fn a_new_id_mends_references_that_dangled_to_it() {
    let mut model = ifc4("<IfcEdge id='e' Colour='red'><EdgeStart ref='v'/></IfcEdge>");
    let (edge, vertex) = (model.by_id("e").unwrap().handle(), model.add("IfcVertex", []).unwrap());
    model.set_id(vertex, "v").unwrap();
    model.clear_extra(edge).unwrap();
    assert_eq!((ids(model.by_id("v").unwrap().referrers()), model.by_id("i1")), (vec!["e".into()], None));
    assert!(model.instance(edge).unwrap().extra().is_empty());
}

#[test]
fn many_edits_leave_everything_else_intact() {
    let mut model = ifcxml::from_str(ODDITIES).unwrap();
    let (before, up) = (model.clone(), model.by_id("up").unwrap().handle());
    for round in 0..60 {
        model.set(up, "DirectionRatios", vec![f64::from(round); 10_000]).unwrap();
    }
    assert_eq!(model.instance(up).unwrap().get("DirectionRatios").unwrap().as_list().unwrap().len(), 10_000);
    model.set(up, "DirectionRatios", [0, 0, 1]).unwrap();
    assert_same(&model, &before);
}
