use super::*;

#[test]
fn an_element_goes_with_what_only_it_used() {
    let mut model = office();
    let before = model.len();
    let walls =
        ["South wall", "Café wall", "Meeting room wall"].map(|name| named(&model, "IfcWall", name).handle());

    assert_eq!(model.remove_elements(walls).unwrap(), before - model.len());
    assert_valid(&model);

    assert_eq!(names(&model, "IfcWallType"), ["Brick 240"]);
    assert_eq!(names(&model, "IfcMaterial"), ["Brick", "Plaster", "Concrete"]);
    assert_eq!((names(&model, "IfcOpeningElement"), names(&model, "IfcDoor")), (vec![], vec!["Entrance"]));
    assert_eq!(model.prune(), 0);
}

#[test]
fn removing_the_rest_equals_extracting() {
    for mut model in [office(), workshop()] {
        let part = model.extract(handles(&model, "IfcDoor")).unwrap();

        let others = model
            .by_type("IfcObjectDefinition")
            .filter(|found| part.by_global_id(found.global_id().unwrap()).is_none());
        let others: Vec<_> = others.map(Instance::handle).collect();
        model.remove_elements(others).unwrap();

        assert_valid(&model);
        let entities =
            |model: &Model| model.instances().map(|found| found.type_name().to_owned()).collect::<Vec<_>>();
        assert_eq!(entities(&model), entities(&part));
    }
}

#[test]
fn pruning_clears_up_after_a_plain_removal() {
    let (mut plain, mut tidy) = (office(), office());
    plain.remove_all(handles(&plain, "IfcSlab")).unwrap();
    tidy.remove_elements(handles(&tidy, "IfcSlab")).unwrap();
    assert!(!findings(&plain).is_empty());

    assert!(plain.prune() > 0);
    support::assert_same(&plain, &tidy);
}

#[test]
fn pruning_leaves_what_is_in_use() {
    assert_eq!((office().prune(), workshop().prune()), (0, 0));
}

#[test]
fn pruning_leaves_what_could_not_be_parsed() {
    let mut model = support::step(
        "#1=IFCWALL('0000000000000000000001',$,$,$,$,$,$,$,$);#2=IFCMATERIAL('Brick',$,$);
         #3=IFCRELASSOCIATESMATERIAL('0000000000000000000003',$,$ = ,$,(#1),#2);#4=IFCMATERIAL('Unused',$,$);",
    );
    model.prune();
    assert_eq!(ids(&model), ["i1", "i2", "i3"]);
}

#[test]
fn what_stands_on_a_removed_grid_keeps_its_position() {
    let mut model = import_case("column-on-a-grid");
    model.remove_elements(handles(&model, "IfcGrid")).unwrap();

    assert_near(world_position(named(&model, "IfcColumn", "on grid")), [103.0, 4.0, 0.0, 1.0, 0.0]);
    assert_valid(&model);
}

#[test]
fn the_types_of_a_removed_library_keep_their_size() {
    let mut model = import_case("library-in-mm");
    model.remove_elements(handles(&model, "IfcProjectLibrary")).unwrap();

    assert_eq!(line(&model, "i12"), "IFCPROPERTYSINGLEVALUE('Width',$,IFCLENGTHMEASURE(0.1),$)");
    assert_eq!(line(&model, "i15"), "IFCEXTRUDEDAREASOLID(#14,#4,#5,3.)");
    assert_valid(&model);
}

#[test]
fn a_property_keeps_the_unit_of_a_removed_template() {
    let original = support::step(&with_global_ids(
        "#1=IFCWALL(G,$,$,$,$,$,$,$,$);#2=IFCPROPERTYSET(G,$,'Set',$,(#4,#5));
         #3=IFCRELDEFINESBYPROPERTIES(G,$,$,$,(#1),#2);
         #4=IFCPROPERTYSINGLEVALUE('Width',$,IFCLENGTHMEASURE(24.),$);
         #5=IFCPROPERTYENUMERATEDVALUE('Depth',$,(IFCLENGTHMEASURE(5.)),$);
         #6=IFCSIUNIT(*,.LENGTHUNIT.,.CENTI.,.METRE.);#7=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);
         #8=IFCSIMPLEPROPERTYTEMPLATE(G,$,'Width',$,$,$,$,$,#6,$,$,$);
         #9=IFCSIMPLEPROPERTYTEMPLATE(G,$,'Depth',$,$,$,$,$,#7,$,$,$);
         #10=IFCPROPERTYSETTEMPLATE(G,$,'Set',$,$,$,(#8,#9));#11=IFCRELDEFINESBYTEMPLATE(G,$,$,$,(#2),#10);",
    ));
    let without = |id: &str| {
        let mut model = original.clone();
        model.remove_elements([handle(&model, id)]).unwrap();
        model
    };

    for id in ["i8", "i10", "i11"] {
        assert_eq!(line(&without(id), "i4"), "IFCPROPERTYSINGLEVALUE('Width',$,IFCLENGTHMEASURE(24.),#6)");
    }
    assert_warns(&mut without("i8"), &[]);

    let mut model = without("i9");
    assert_warns(&mut model, &["had its unit from a template"]);
    assert_eq!(line(&model, "i4"), line(&original, "i4"));
    assert!(model.by_id("i7").is_none());
}
