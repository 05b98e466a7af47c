use super::*;
use ifcxml::{Code, exchange::ImportOptions};

/// The office's project, building and storeys.
fn shell() -> Model {
    let mut model = office();
    model.remove_elements(handles(&model, "IfcElement")).unwrap();
    model
}

#[test]
fn a_type_imported_twice_is_there_once() {
    let (catalogue, mut model) = (office(), shell());
    let wall_type = named(&catalogue, "IfcWallType", "Brick 240").handle();

    let before = model.len();
    let first = model.import(&catalogue, [wall_type]).unwrap();
    assert_eq!(model.len(), before + first.added());

    let second = model.import(&catalogue, [wall_type]).unwrap();
    assert_eq!((second.added(), model.len()), (0, before + first.added()));
    assert_eq!(second.get(wall_type), Some(named(&model, "IfcWallType", "Brick 240").handle()));

    assert_eq!(names(&model, "IfcMaterial"), ["Brick", "Plaster"]);
    assert_eq!(names(&model, "IfcProject").len(), 1);
    assert_valid(&model);
}

#[test]
fn elements_join_the_type_storey_and_context_that_are_there() {
    let (source, mut model) = (office(), shell());
    for name in ["South wall", "West wall"] {
        let wall = named(&source, "IfcWall", name);
        let imported = model.import(&source, [wall.handle()]).unwrap();

        for (original, copy) in imported.iter() {
            assert_eq!(
                source.instance(original).unwrap().type_name(),
                model.instance(copy).unwrap().type_name()
            );
        }
        assert_eq!(
            model.instance(imported.get(wall.handle()).unwrap()).unwrap().global_id(),
            wall.global_id()
        );
    }
    assert_valid(&model);

    let members = |entity, attribute| -> Vec<Vec<&str>> {
        model.by_type(entity).map(|found| found.follow_all(attribute).map(name_of).collect()).collect()
    };
    assert_eq!(members("IfcRelDefinesByType", "RelatedObjects"), [["South wall", "West wall"]]);
    assert_eq!(
        members("IfcRelContainedInSpatialStructure", "RelatedElements"),
        [["South wall", "West wall"]]
    );
    assert_eq!(handles(&model, "IfcRepresentationContext").len(), 2);
    assert_eq!(handles(&model, "IfcBuildingStorey").len(), 2);
}

#[test]
fn an_empty_model_takes_the_project_too() {
    let source = workshop();
    let mut model = Model::new(Release::Ifc2x3);

    for entity in ["IfcDoor", "IfcWall", "IfcObjectDefinition"] {
        model.import(&source, handles(&source, entity)).unwrap();
        assert_valid(&model);
    }
    for entity in ["IfcObjectDefinition", "IfcOwnerHistory", "IfcMaterial", "IfcPropertySet"] {
        assert_eq!(handles(&model, entity).len(), handles(&source, entity).len(), "{entity}");
    }
}

#[test]
fn what_the_schema_lacks_comes_along() {
    let source =
        support::ifc4(r#"<IfcWallType id="t" GlobalId="0000000000000000000001" Name="T" Vendor="Acme"/>"#);
    let mut model = shell();

    model.import(&source, handles(&source, "IfcWallType")).unwrap();
    assert_eq!(named(&model, "IfcWallType", "T").extra().iter().count(), 1);
    assert_eq!(
        serde_json::to_value(named(&model, "IfcWallType", "T").extra()).unwrap(),
        serde_json::to_value(source.by_id("t").unwrap().extra()).unwrap()
    );
}

#[test]
fn another_release_or_other_units_change_nothing() {
    let (source, mut house) = (office(), ifcxml::from_str(support::HOUSE).unwrap());
    let (types, before) = (handles(&source, "IfcWallType"), house.clone());

    let error = house.import(&source, types.clone()).unwrap_err();
    assert_eq!(error.code(), Code::UnitMismatch);
    assert!(error.to_string().contains("LENGTHUNIT is mm in the source and m in the target"), "{error}");

    let old = workshop();
    let error = house.import(&old, handles(&old, "IfcWall")).unwrap_err();
    assert_eq!(error.code(), Code::ReleaseMismatch);
    assert!(error.to_string().contains("migrate"), "{error}");
    support::assert_same(&house, &before);

    ImportOptions::new().accept_units(true).import(&mut house, &source, types).unwrap();
    assert!(names(&house, "IfcWallType").contains(&"Partition 100"));
    assert_valid(&house);
}

#[test]
fn a_global_id_on_another_entity_is_refused() {
    let (source, mut model) = (office(), shell());
    let wall = named(&source, "IfcWall", "South wall");
    model.add("IfcColumn", [("GlobalId", wall.global_id().unwrap().into())]).unwrap();

    assert_eq!(model.import(&source, [wall.handle()]).unwrap_err().code(), Code::UniqueRule);
}

#[test]
fn materials_match_by_all_that_they_say_however_much_that_is() {
    let with_material = |wall: usize, last_value: usize| {
        let mut data = format!(
            "#1=IFCWALL('{wall:022}',$,$,$,$,$,$,$,$);#2=IFCMATERIAL('Oak',$,$);
             #3=IFCRELASSOCIATESMATERIAL('1{wall:021}',$,$,$,(#1),#2);"
        );
        for number in 0..5000 {
            let value = if number == 4999 { last_value } else { 0 };
            let (property, set) = (10 + 2 * number, 11 + 2 * number);
            data += &format!("#{property}=IFCPROPERTYSINGLEVALUE('p{number}',$,IFCINTEGER({value}),$);");
            data += &format!("#{set}=IFCMATERIALPROPERTIES($,$,(#{property}),#2);");
        }
        read(Release::Ifc4Add2, &data)
    };

    for (last_value, materials) in [(0, 1), (1, 2)] {
        let (mut target, source) = (with_material(1, 0), with_material(2, last_value));
        target.import(&source, handles(&source, "IfcWall")).unwrap();
        assert_eq!(target.by_type("IfcMaterial").count(), materials);
    }
}
