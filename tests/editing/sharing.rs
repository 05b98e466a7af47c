//! What `update_from` changes in place, and what it copies first.

use crate::support::*;
use ifcxml::{Model, Release, topology::Topology};
use serde_json::json;

/// A wall #7 with an opening #8 that is placed in it, and a solid #11 that has a style and a layer.
const WALL: &str = "
    #1=IFCCARTESIANPOINT((0.,0.,0.));#2=IFCAXIS2PLACEMENT3D(#1,$,$);#3=IFCLOCALPLACEMENT($,#2);
    #4=IFCCARTESIANPOINT((2.,0.,0.));#5=IFCAXIS2PLACEMENT3D(#4,$,$);#6=IFCLOCALPLACEMENT(#3,#5);
    #7=IFCWALL('0000000000000000000007',$,$,$,$,#3,$,$,$);
    #8=IFCOPENINGELEMENT('0000000000000000000008',$,$,$,$,#6,$,$,$);
    #10=IFCSHAPEREPRESENTATION($,$,$,(#11));#11=IFCEXTRUDEDAREASOLID($,$,$,3.);
    #12=IFCSTYLEDITEM(#11,(),$);#13=IFCPRESENTATIONLAYERASSIGNMENT('Walls',$,(#11),$);";

fn update(model: &mut Model, id: &str, value: serde_json::Value) {
    model.update_from(model.by_id(id).unwrap().handle(), &value).unwrap();
}

fn value(model: &Model, id: &str, attribute: &str) -> String {
    model.by_id(id).unwrap().get(attribute).unwrap().to_string()
}

fn moved() -> serde_json::Value {
    json!({"RelativePlacement": {"Location": {"Coordinates": [0.0, 5.0, 0.0]}}})
}

#[test]
fn a_wall_that_moves_takes_its_openings_along() {
    let mut model = step(WALL);
    update(&mut model, "i7", json!({"ObjectPlacement": moved()}));
    assert_eq!((value(&model, "i1", "Coordinates"), model.len()), ("[0, 5, 0]".into(), 12));
}

#[test]
fn an_opening_that_moves_leaves_its_wall_alone() {
    let mut model = step(WALL);
    update(&mut model, "i8", json!({"ObjectPlacement": {"PlacementRelTo": moved()}}));
    assert_eq!((value(&model, "i1", "Coordinates"), model.len()), ("[0, 0, 0]".into(), 15));
}

#[test]
fn a_placement_of_two_products_is_copied() {
    let mut model = step(&format!("{WALL}#9=IFCSLAB('0000000000000000000009',$,$,$,$,#3,$,$,$);"));
    update(&mut model, "i7", json!({"ObjectPlacement": moved()}));
    assert_eq!((value(&model, "i1", "Coordinates"), model.len()), ("[0, 0, 0]".into(), 16));
}

#[test]
fn a_wall_takes_its_openings_along_to_a_copy_of_its_placement() {
    let mut model = step(&format!(
        "{WALL}#9=IFCSLAB('0000000000000000000009',$,$,$,$,#3,$,$,$);#14=IFCLOCALPLACEMENT(#3,#5);
         #15=IFCRELVOIDSELEMENT('0000000000000000000015',$,$,$,#7,#8);"
    ));
    update(&mut model, "i7", json!({"ObjectPlacement": moved()}));

    let follow = |id, attribute| model.by_id(id).unwrap().follow(attribute);
    assert_eq!(follow("i6", "PlacementRelTo"), follow("i7", "ObjectPlacement"));
    assert_eq!(follow("i14", "PlacementRelTo"), follow("i9", "ObjectPlacement"));
    assert_ne!(follow("i7", "ObjectPlacement"), follow("i9", "ObjectPlacement"));
}

#[test]
fn the_copy_of_a_shared_solid_has_its_style_and_layer() {
    for users in [1, 100] {
        let others: String =
            (0..users).map(|n| format!("#{}=IFCSHAPEREPRESENTATION($,$,$,(#11));", 20 + n)).collect();
        let mut model = step(&format!("{WALL}{others}"));
        update(&mut model, "i10", json!({"Items": [{"Depth": 4.0}]}));

        let copy = model.by_id("i10").unwrap().follow_all("Items").next().unwrap();
        let users: Vec<_> = copy.referrers().map(|user| user.type_name()).collect();
        assert_eq!(users, ["IfcShapeRepresentation", "IfcPresentationLayerAssignment", "IfcStyledItem"]);
        assert_eq!(value(&model, "i11", "Depth"), "3");
    }
}

#[test]
fn a_set_of_two_walls_changes_for_both_with_a_warning() {
    for (related, expected) in [("#7", &[][..]), ("#7,#8", &["shared-edit"])] {
        let mut model = step(&format!(
            "{WALL}#20=IFCPROPERTYSET('0000000000000000000020',$,'Data',$,());
             #21=IFCRELDEFINESBYPROPERTIES('0000000000000000000021',$,$,$,({related}),#20);"
        ));
        update(&mut model, "i7", json!({"IsDefinedBy": [{"RelatingPropertyDefinition": {"Name": "Facts"}}]}));
        assert_eq!(
            (&instance(&model, "i20")["Name"], codes(&model.edit_warnings())),
            (&json!("Facts"), expected.into())
        );
    }
}

#[test]
fn a_solid_keeps_its_style_and_layer() {
    let mut model = step(WALL);
    update(&mut model, "i10", json!({"Items": [{"Depth": 4.0}]}));
    assert_eq!((value(&model, "i11", "Depth"), model.len()), ("4".into(), 12));
}

#[test]
fn geometry_that_a_topology_takes_along_keeps_its_extra() {
    let mut source = step(
        "#1=IFCCARTESIANPOINT((1.,0.,0.));#2=IFCVERTEXPOINT(#1);#3=IFCAXIS2PLACEMENT3D(#1,$,$);
         #4=IFCCIRCLE(#3,1.);#5=IFCEDGECURVE(#2,#2,#4,.T.);",
    );
    source.set_extra(source.by_id("i4").unwrap().handle(), "Note", "by hand").unwrap();

    for release in [source.release(), Release::Ifc2x3] {
        let mut target = Model::new(release);
        Topology::from_model(&source).copy_to(&source, &mut target).unwrap();

        let circle = target.by_type("IfcCircle").next().unwrap();
        assert_eq!(circle.extra().get("Note").unwrap().as_str(), Some("by hand"));
        assert!(circle.follow("Position").unwrap().follow("Location").is_some());
    }
}

#[test]
fn an_inverse_is_right_on_an_instance_with_many_other_users() {
    let mut model = step("#1=IFCBUILDINGSTOREY('0000000000000000000001',$,$,$,$,$,$,$,$,$);");
    let storey = model.by_id("i1").unwrap().handle();
    let mut added = [Vec::new(), Vec::new()];
    for number in 0..200 {
        let (entity, attribute) = match number % 3 {
            0 => ("IfcRelAggregates", "RelatingObject"),
            1 => ("IfcRelContainedInSpatialStructure", "RelatingStructure"),
            _ => ("IfcRelReferencedInSpatialStructure", "RelatingStructure"),
        };
        let relationship = model.add(entity, [(attribute, storey.into())]).unwrap();
        if let Some(list) = added.get_mut(number % 3) {
            list.push(relationship);
        }
    }

    for _ in 0..2 {
        for (name, expected) in ["IsDecomposedBy", "ContainsElements"].into_iter().zip(&added) {
            let found: Vec<_> =
                model.instance(storey).unwrap().inverse(name).map(|each| each.handle()).collect();
            assert_eq!(&found, expected);
        }
        model.remove(added[1].remove(5)).unwrap();
        added[0].push(model.add("IfcRelAggregates", [("RelatingObject", storey.into())]).unwrap());
    }
}
