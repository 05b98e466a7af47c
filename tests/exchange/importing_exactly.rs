//! An import changes what was asked and nothing else, keeps a valid model valid, and says what it cannot keep.

use super::*;
use ifcxml::{Code, exchange::ImportOptions};

/// A wall, an opening whose GlobalIds start with this digit, and a door.
fn filled_wall(opening: u8) -> Model {
    support::step(&format!(
        "#1=IFCWALL('0000000000000000000001',$,$,$,$,$,$,$,$);
         #2=IFCOPENINGELEMENT('{opening}000000000000000000002',$,$,$,$,$,$,$,$);
         #3=IFCDOOR('0000000000000000000003',$,$,$,$,$,$,$,$,$,$,$,$);
         #4=IFCRELVOIDSELEMENT('{opening}000000000000000000004',$,$,$,#1,#2);
         #5=IFCRELFILLSELEMENT('{opening}000000000000000000005',$,$,$,#2,#3);"
    ))
}

fn imported(target: &str, source: &str, entity: &str) -> Model {
    let (mut target, source) = (import_case(target), import_case(source));
    target.import(&source, handles(&source, entity)).unwrap();
    assert_valid(&target);
    target
}

#[test]
fn two_calls_give_the_links_of_one() {
    for source in [filled_wall(0), office(), workshop()] {
        let (walls, doors) = (handles(&source, "IfcWall"), handles(&source, "IfcDoor"));
        let mut once = Model::new(source.release());
        once.import(&source, [walls.clone(), doors.clone()].concat()).unwrap();

        let mut twice = Model::new(source.release());
        twice.import(&source, walls.clone()).unwrap();
        twice.import(&source, doors.clone()).unwrap();
        assert_equal(&once, &twice);
        assert_warns(&mut twice, &[]);

        let mut reversed = Model::new(source.release());
        reversed.import(&source, doors).unwrap();
        reversed.import(&source, walls).unwrap();
        assert_eq!(names(&reversed, "IfcRelFillsElement"), names(&once, "IfcRelFillsElement"));
        assert_eq!(findings(&reversed), findings(&once));
    }
}

#[test]
fn a_door_does_not_follow_a_wall_that_has_moved_in_the_target() {
    for source in [office(), workshop()] {
        let mut target = source.extract(handles(&source, "IfcWall")).unwrap();
        let placement = target.by_type("IfcWall").next().unwrap().follow("ObjectPlacement").unwrap().handle();
        let point = target.add("IfcCartesianPoint", [("Coordinates", [70.0, 0.0, 0.0].into())]).unwrap();
        let axes = target.add("IfcAxis2Placement3D", [("Location", point.into())]).unwrap();
        target.set(placement, "RelativePlacement", axes).unwrap();

        target.import(&source, handles(&source, "IfcDoor")).unwrap();
        let [copy, original] = [&target, &source].map(|model| model.by_type("IfcDoor").next().unwrap());
        assert_near(world_position(copy), world_position(original));
        assert_valid(&target);
    }
}

#[test]
fn a_list_of_peers_is_whole_in_any_order() {
    let source = read(
        Release::Ifc4Add2,
        &with_global_ids(
            "#1=IFCSPACE(G,$,'room',$,$,$,$,$,$,$,$);#2=IFCCOVERING(G,$,'floor',$,$,$,$,$,$);
             #3=IFCCOVERING(G,$,'ceiling',$,$,$,$,$,$);#4=IFCRELCOVERSSPACES(G,$,$,$,#1,(#2,#3));",
        ),
    );
    for order in [["i1", "i2", "i3"], ["i2", "i1", "i3"], ["i3", "i2", "i1"]] {
        let mut model = Model::new(source.release());
        for id in order {
            model.import(&source, [handle(&source, id)]).unwrap();
        }
        assert_equal(&source, &model);
    }
}

#[test]
fn a_door_is_not_put_into_a_second_opening() {
    let (mut target, source) = (filled_wall(0), filled_wall(1));
    target.import(&source, handles(&source, "IfcElement")).unwrap();

    assert!(ifcxml::validate(&target).is_empty());
    assert_eq!(target.by_type("IfcOpeningElement").count(), 2);
    assert_warns(&mut target, &["another IfcRelFillsElement"]);
}

#[test]
fn ifc2x3_gets_neither_a_set_in_two_types_nor_a_group_without_members() {
    let model = |number: usize, more: &str| {
        ifc2x3(&format!(
            "#1=IFCPROPERTYSINGLEVALUE('A',$,$,$);#2=IFCPROPERTYSET(ROOT,'Set',$,(#1));
             #{number}=IFCWALLTYPE(ROOT,'Type',$,$,(#2),$,$,$,.STANDARD.);#5=IFCWALL(ROOT,'Wall',$,$,$,$,$);{more}"
        ))
    };
    let source = model(4, "#6=IFCGROUP(ROOT,'Group',$,$);#7=IFCRELASSIGNSTOGROUP(ROOT,$,$,(#5),$,#6);");
    let mut target = model(3, "");
    assert_valid(&source);

    target.import(&source, handles(&source, "IfcObjectDefinition")).unwrap();
    assert_valid(&target);
    assert_eq!(
        (names(&target, "IfcPropertySet").len(), names(&target, "IfcRelAssignsToGroup").len()),
        (2, 1)
    );
}

#[test]
fn a_blank_global_id_identifies_nothing() {
    for blank in ["", " "] {
        let pump = |name| {
            ifcxml::from_str(&format!(r#"<ifcXML><IfcPumpType GlobalId="{blank}" Name="{name}"/></ifcXML>"#))
        };
        let (mut target, source) = (pump("Old pump").unwrap(), pump("New pump").unwrap());

        target.import(&source, handles(&source, "IfcPumpType")).unwrap();
        assert_eq!(names(&target, "IfcPumpType"), ["Old pump", "New pump"]);
        assert!(target.instances().all(|pump| pump.global_id().unwrap().trim().is_empty()));
    }
}

#[test]
fn an_element_that_repeats_a_global_id_is_not_dropped() {
    let wall = |id, name| format!("#{id}=IFCWALL('0000000000000000000001',$,'{name}',$,$,$,$,$,$);");
    let (mut target, source) = (support::step(&wall(1, "A")), support::step(&(wall(1, "A") + &wall(2, "B"))));

    target.import(&source, handles(&source, "IfcWall")).unwrap();
    assert_eq!(names(&target, "IfcWall"), ["A", "B"]);
    assert_warns(&mut target, &["the copy gets a new one"]);
    assert_valid(&target);
}

#[test]
fn a_column_comes_to_stand_on_the_grid_that_the_target_has() {
    let source = import_case("column-on-a-grid");
    let mut target = source.extract(handles(&source, "IfcGrid")).unwrap();
    let mut redrawn = target.clone();

    target.import(&source, handles(&source, "IfcColumn")).unwrap();
    assert_equal(&source, &target);
    assert_valid(&target);

    redrawn.set(handle(&redrawn, "i11"), "AxisTag", "B").unwrap();
    redrawn.import(&source, handles(&source, "IfcColumn")).unwrap();
    assert_near(world_position(named(&redrawn, "IfcColumn", "on grid")), [103.0, 4.0, 0.0, 1.0, 0.0]);
    assert_warns(&mut redrawn, &["UAxes differs", "not its tie to a grid"]);
    assert_valid(&redrawn);
}

#[test]
fn the_result_does_not_answer_for_another_model() {
    let (source, other) = (office(), office());
    let imported = Model::new(source.release()).import(&source, [handle(&source, "i79")]).unwrap();
    assert!(imported.get(handle(&source, "i79")).is_some());
    assert_eq!(imported.get(handle(&other, "i79")), None);
}

#[test]
fn another_origin_is_a_warning() {
    assert_warns(&mut imported("map-target", "map-source", "IfcColumn"), &["another place on the map"]);
    assert_warns(&mut imported("plain-target", "map-source", "IfcColumn"), &["only the source has a place"]);
    assert_warns(&mut imported("plain-target", "wcs-source", "IfcColumn"), &["coordinate systems differ"]);
}

#[test]
fn a_copied_context_gets_the_coordinate_system_of_the_target() {
    let mut model = imported("plain", "wcs", "IfcWall");
    assert_eq!(model.by_type("IfcGeometricRepresentationContext").count(), 2);
    assert_eq!(model.prune(), 0);
    assert_warns(&mut model, &["coordinate systems differ"]);
}

#[test]
fn an_element_that_moves_with_its_building_is_a_warning() {
    let mut model = imported("same-guid-target", "same-guid-source", "IfcColumn");
    assert_eq!(names(&model, "IfcBuilding"), ["North block"]);
    assert_warns(
        &mut model,
        &["80.000 m away", "Name is `North block` in the target", "place-mismatch: this moves"],
    );
}

#[test]
fn what_the_source_knows_of_a_shared_room_is_a_warning() {
    let (source, mut target) = (office(), office());
    target.remove_all(["i72", "i73", "i74"].map(|id| handle(&target, id))).unwrap();
    target.prune();

    target.import(&source, [handle(&source, "i56"), handle(&source, "i73")]).unwrap();
    assert_warns(&mut target, &["IfcPropertySet `Pset_SpaceCommon`", "IfcZone `Tenant A`"]);
    assert_eq!(named(&target, "IfcSpace", "101").inverse("IsDefinedBy").count(), 1);
}

#[test]
fn numbers_that_change_their_unit_are_a_warning() {
    let mut model = imported("foot", "survey-foot", "IfcWall");
    assert_warns(&mut model, &["the LENGTHUNIT was US survey foot and is ft"]);

    let bare = support::step(&with_global_ids("#1=IFCDOOR(G,$,'Bare',$,$,$,$,$,2.1,1.,$,$,$);"));
    let mut model = office();
    model.import(&bare, handles(&bare, "IfcDoor")).unwrap();
    assert_warns(&mut model, &["the LENGTHUNIT was not assigned and is mm"]);
}

/// A project in metres with a further unit #2, whose pump type has one property.
fn pump_in(unit: &str, value: &str) -> Model {
    support::step(&with_global_ids(&format!(
        "#1=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);#2={unit};#3=IFCUNITASSIGNMENT((#1,#2));
         #4=IFCPROJECT(G,$,'P',$,$,$,$,$,#3);#5=IFCPROPERTYSINGLEVALUE('Value',$,{value},$);
         #6=IFCPROPERTYSET(G,$,'Set',$,(#5));#7=IFCPUMPTYPE(G,$,'Pump',$,$,(#6),$,$,$,.NOTDEFINED.);"
    )))
}

#[test]
fn a_unit_that_only_the_source_assigns_is_a_warning_or_is_named() {
    for (unit, value, symbol) in [
        ("IFCMONETARYUNIT('EUR')", "IFCMONETARYMEASURE(5.)", "EUR"),
        ("IFCSIUNIT(*,.POWERUNIT.,$,.WATT.)", "IFCPOWERMEASURE(5.)", "W"),
    ] {
        let (source, mut plain, mut rescaled) = (pump_in(unit, value), office(), office());
        let pumps = handles(&source, "IfcPumpType");

        ImportOptions::new().accept_units(true).import(&mut plain, &source, pumps.clone()).unwrap();
        assert_warns(&mut plain, &[&format!("was {symbol} and is not assigned")]);

        ImportOptions::new().rescale(true).import(&mut rescaled, &source, pumps).unwrap();
        let property = named(&rescaled, "IfcPropertySingleValue", "Value");
        assert_eq!(property.get("NominalValue").unwrap().as_f64(), Some(5.0));
        assert_eq!(ifcxml::elements::Unit::of(property.follow("Unit").unwrap()).unwrap().symbol(), symbol);
        assert_warns(&mut rescaled, &[]);
    }
}

#[test]
fn units_that_no_value_has_need_no_more_than_the_option() {
    let source = pump_in("IFCSIUNIT(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.KELVIN.)", "IFCLENGTHMEASURE(2.)");
    let (mut target, pumps) = (office(), handles(&source, "IfcPumpType"));
    let error = target.import(&source, pumps.clone()).unwrap_err();
    assert!(error.code() == Code::UnitMismatch && error.to_string().contains("`rescale`"), "{error}");

    let mut accepting = target.clone();
    ImportOptions::new().accept_units(true).import(&mut accepting, &source, pumps.clone()).unwrap();
    assert_warns(&mut accepting, &["the LENGTHUNIT was m and is mm"]);

    ImportOptions::new().rescale(true).import(&mut target, &source, pumps).unwrap();
    assert_eq!(
        named(&target, "IfcPropertySingleValue", "Value").get("NominalValue").unwrap().as_f64(),
        Some(2000.0)
    );
    assert_warns(&mut target, &[]);
}

#[test]
fn a_type_from_a_library_has_the_units_of_the_library() {
    let source = import_case("library-in-mm");
    for (target, depth) in [("mm-target", 3000.0), ("plain-target", 3.0)] {
        let mut model = import_case(target);
        ImportOptions::new()
            .rescale(true)
            .import(&mut model, &source, handles(&source, "IfcColumnType"))
            .unwrap();

        assert_eq!(
            model.by_type("IfcExtrudedAreaSolid").next().unwrap().get("Depth").unwrap().as_f64(),
            Some(depth)
        );
        assert_eq!(model.by_type("IfcUnitAssignment").count(), 1);
        assert_warns(&mut model, &[]);
        assert_valid(&model);
    }
}
