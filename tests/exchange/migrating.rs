use super::*;
use ifcxml::{
    Code,
    topology::{EdgeProfile, edge_features},
};

/// The values of a property set, as text.
fn values(set: Instance<'_>) -> Vec<String> {
    let properties = set.follow_all("HasProperties").chain(set.follow_all("Properties"));
    properties
        .map(|found| format!("{}={}", name_of(found), found.get("NominalValue").unwrap().untyped()))
        .collect()
}

#[test]
fn the_workshop_stays_valid_in_every_later_release_and_loses_nothing() {
    for &release in Release::ALL {
        let migration = migrated(&workshop(), release);
        assert_eq!((migration.model.release(), migration.lost), (release, 0), "{:?}", migration.warnings);
        assert_eq!(migration.changed, migration.warnings.iter().map(|warning| warning.count).sum::<usize>());

        let again = workshop().migrate(release).unwrap();
        support::assert_same(&again.model, &migration.model);
        support::assert_same(&support::through(&migration.model, Format::Xml), &migration.model);
    }
}

#[test]
fn values_move_to_their_new_attributes() {
    let model = migrated(&workshop(), Release::Ifc4Add2).model;

    for (id, expected) in [
        ("i2", "IFCORGANIZATION('O-1','Workshop',$,$,$)"),
        ("i5", "IFCOWNERHISTORY(#3,#4,$,.ADDED.,1700000000,$,$,1700000000)"),
        ("i16", "IFCSPACE('0000000000000000000016',#5,'Floor',$,$,$,$,$,.ELEMENT.,.INTERNAL.,$)"),
        ("i61", "IFCCLASSIFICATION('Workshop','1','2024-02-29','Parts',$,$,$)"),
        ("i64", "IFCPROPERTYSINGLEVALUE('Built',$,IFCDATE('2024-02-29'),$)"),
        ("i84", "IFCAIRTERMINALTYPE('0000000000000000000084',#5,'Outlet',$,$,$,$,$,'EYEBALL',.USERDEFINED.)"),
        (
            "i73",
            "IFCBOUNDARYNODECONDITION('Pinned',IFCBOOLEAN(.T.),IFCBOOLEAN(.T.),IFCLINEARSTIFFNESSMEASURE(100.),\
             IFCROTATIONALSTIFFNESSMEASURE(0.),$,$)",
        ),
    ] {
        assert_eq!(line(&model, id), expected);
    }

    let target =
        |id, attribute| line(&model, &model.by_id(id).unwrap().follow(attribute).unwrap().id().to_string());
    assert_eq!(target("i11", "TrueNorth"), "IFCDIRECTION((0.,1.))");
    assert_eq!(target("i82", "TimeLag"), "IFCLAGTIME($,$,$,IFCDURATION('PT2H30S'),.NOTDEFINED.)");
    assert!(target("i18", "RelatedBuildingElement").starts_with("IFCVIRTUALELEMENT("));
}

#[test]
fn what_has_no_attribute_becomes_a_property() {
    let model = migrated(&workshop(), Release::Ifc4Add2).model;

    let door_type = named(&model, "IfcDoorType", "Single");
    let kept = door_type.follow_all("HasPropertySets").last().unwrap();
    assert_eq!(name_of(kept), "IFC2X3_IfcDoorStyle");
    assert_eq!(values(kept), ["ConstructionType=WOOD", "Sizeable=false"]);

    assert_eq!(values(named(&model, "IfcMaterialProperties", "Pset_MaterialCommon")), ["MassDensity=7850"]);

    let overridden = model.by_id("i69").unwrap().follow("RelatingPropertyDefinition").unwrap();
    assert_eq!(values(overridden), ["Built=2024-02-29", "Colour=Blue"]);
    assert_eq!(values(model.by_id("i57").unwrap()), ["Built=2024-02-29", "Colour=Red"]);
}

#[test]
fn a_classification_that_nothing_uses_keeps_its_tree() {
    let model = read(
        Release::Ifc2x3,
        "#1=IFCCLASSIFICATION('S','1',$,'Parts');#6=IFCCLASSIFICATIONITEMRELATIONSHIP(#3,(#5));
         #2=IFCCLASSIFICATIONNOTATIONFACET('1');#3=IFCCLASSIFICATIONITEM(#2,#1,'Walls');
         #4=IFCCLASSIFICATIONNOTATIONFACET('1.1');#5=IFCCLASSIFICATIONITEM(#4,#1,'Outer walls');",
    );
    let migration = migrated(&model, Release::Ifc4Add2);

    assert_eq!((migration.model.len(), migration.lost), (3, 0));
    assert_eq!(line(&migration.model, "i3"), "IFCCLASSIFICATIONREFERENCE($,'1','Walls',#1,$,$)");
    assert_eq!(line(&migration.model, "i5"), "IFCCLASSIFICATIONREFERENCE($,'1.1','Outer walls',#3,$,$)");
}

#[test]
fn sets_of_one_name_are_merged_unless_they_disagree() {
    for (value, expected) in [("Red", vec![3]), ("Green", vec![2, 2])] {
        let mut model = workshop();
        let mut property = |name: &str, value: &str| {
            let values =
                [("Name", name.into()), ("NominalValue", ifcxml::OwnedValue::typed("IfcLabel", value))];
            model.add("IfcPropertySingleValue", values).unwrap()
        };
        let properties = [property("Colour", value), property("Finish", "Matt")];
        model.set(properties[0], "Description", "As painted").unwrap();

        let set = model
            .add("IfcPropertySet", [("Name", "Facts".into()), ("HasProperties", properties.into())])
            .unwrap();
        let ends = [
            ("RelatedObjects", handles(&model, "IfcWall").into()),
            ("RelatingPropertyDefinition", set.into()),
        ];
        model.add("IfcRelDefinesByProperties", ends).unwrap();

        let model = model.migrate(Release::Ifc4Add2).unwrap().model;
        let sets = named(&model, "IfcWall", "Wall")
            .inverse("IsDefinedBy")
            .filter_map(|found| found.follow("RelatingPropertyDefinition"));
        assert_eq!(sets.map(|set| values(set).len()).collect::<Vec<_>>(), expected);
        assert_eq!(model.by_id("i66").is_some(), expected.len() == 2);
    }
}

#[test]
fn a_profile_joins_its_member_s_material() {
    let model = migrated(&workshop(), Release::Ifc4Add2).model;

    let association = model.by_id("i70").unwrap().inverse("HasAssociations").next().unwrap();
    let set = association.follow("RelatingMaterial").unwrap().follow("ForProfileSet").unwrap();
    let part = set.follow_all("MaterialProfiles").next().unwrap();
    assert_eq!(line(&model, &part.id().to_string()), "IFCMATERIALPROFILE($,$,#37,#41,$,$)");
    assert!(line(&model, "i38").ends_with("(#30),#37)"));
}

#[test]
fn edge_features_keep_their_host_shape_and_dimensions() {
    let describe = |model: &Model| -> Vec<_> {
        let id = |instance: Option<Instance<'_>>| instance.map(|instance| instance.id().to_string());
        let features = edge_features(model);
        features
            .map(|found| {
                (id(found.host), id(found.instance.follow("Representation")), found.length, found.profile)
            })
            .collect()
    };
    let before = describe(&workshop());
    assert_eq!(before[1].3, EdgeProfile::Rounded { radius: Some(0.01) });

    let ifc4 = migrated(&workshop(), Release::Ifc4Add2).model;
    assert_eq!(describe(&ifc4), before);
    assert_eq!(describe(&migrated(&ifc4, Release::Ifc4x3Add2).model), before);
    assert!(line(&ifc4, "i45").ends_with("'Chamfer',$,'IfcChamferEdgeFeature',#40,#44,$,.EDGE.)"));
}

#[test]
fn ifc4x3_has_no_style_assignments_and_no_contained_features() {
    let model = migrated(&workshop(), Release::Ifc4x3Add2).model;

    assert_eq!(line(&model, "i35"), "IFCSTYLEDITEM(#27,(#33),$)");
    assert!(line(&model, "i56").ends_with("(#30,#53),#14)"));
    assert_eq!(model.by_id("i65").unwrap().get("Specification").unwrap().as_str(), Some("As painted"));
}

#[test]
fn a_style_outlives_an_assignment_that_nothing_uses() {
    let mut model = workshop();
    model.remove(model.by_id("i35").unwrap().handle()).unwrap();

    let migration = migrated(&model, Release::Ifc4x3Add2);
    assert_eq!((names(&migration.model, "IfcSurfaceStyle"), migration.lost), (vec!["Red"], 0));
}

#[test]
fn a_count_that_is_not_whole_becomes_a_number() {
    let model =
        read(Release::Ifc4Add2, "#1=IFCQUANTITYCOUNT('A',$,$,2.,$);#2=IFCQUANTITYCOUNT('B',$,$,2.5,$);");
    let model = migrated(&model, Release::Ifc4x3Add2).model;

    assert_eq!(line(&model, "i1"), "IFCQUANTITYCOUNT('A',$,$,2,$)");
    assert_eq!(line(&model, "i2"), "IFCQUANTITYNUMBER('B',$,$,2.5,$)");
}

#[test]
fn an_element_that_ifc4_lacks_has_a_stand_in() {
    let model =
        read(Release::Ifc4x3Add2, "#1=IFCRAIL('0000000000000000000001',$,'Left',$,$,$,$,$,.CHECKRAIL.);");
    let migration = migrated(&model, Release::Ifc4Add2);

    let expected =
        "IFCBUILDINGELEMENTPROXY('0000000000000000000001',$,'Left',$,'CHECKRAIL',$,$,$,.USERDEFINED.)";
    assert_eq!((line(&migration.model, "i1").as_str(), migration.lost), (expected, 0));
    assert_eq!(values(named(&migration.model, "IfcPropertySet", "IFC4X3_ADD2_IfcRail")), ["Entity=IfcRail"]);
}

#[test]
fn a_loss_is_counted_and_has_its_position() {
    let model = read(Release::Ifc4x3Add2, "#1=IFCCARTESIANPOINTLIST3D(((0.,0.,0.)),('A'));");
    let migration = migrated(&model, Release::Ifc4Add2);

    let [warning] = &migration.warnings[..] else { panic!("{:?}", migration.warnings) };
    assert_eq!((warning.code, migration.changed, migration.lost), (Code::Lost, 0, 1));
    assert_eq!(warning.subject().unwrap(), "TagList in IfcCartesianPointList3D i1");
    assert_eq!(warning.position.unwrap().line, 2);
}

#[test]
fn what_a_dissolved_instance_leaves_behind_is_a_loss() {
    let document = |format| {
        format!(
            "#1=IFCDOCUMENTELECTRONICFORMAT({format});#2=IFCDOCUMENTINFORMATION('1','Plan',$,$,$,$,$,$,$,$,$,$,#1,$,$,$,$);"
        )
    };
    let summer_time = "#1=IFCLOCALTIME(9,30,$,$,1);#2=IFCPROPERTYREFERENCEVALUE('Start',$,$,#1);";
    let tagged = "#1=IFCCARTESIANPOINTLIST2D(((0.,0.),(1.,0.)),('A','B'));#2=IFCINDEXEDPOLYCURVE(#1,$,$);";

    for (release, data, expected) in [
        (Release::Ifc2x3, document("'pdf',$,$"), vec![]),
        (Release::Ifc2x3, document("'pdf','application','pdf'"), vec!["FileExtension"]),
        (Release::Ifc2x3, summer_time.into(), vec!["DaylightSavingOffset"]),
        (Release::Ifc4x3Add2, tagged.into(), vec!["TagList"]),
    ] {
        let migration = migrated(&read(release, &data), Release::Ifc4);
        let lost: Vec<_> = migration.losses().map(|loss| loss.attribute.as_deref().unwrap()).collect();
        assert_eq!(lost, expected, "{data}");
    }
}

#[test]
fn curves_and_profiles_take_their_later_form() {
    let model = read(
        Release::Ifc2x3,
        "#1=IFCCARTESIANPOINT((0.,0.));#2=IFCCARTESIANPOINT((1.,1.));#3=IFCCARTESIANPOINT((2.,0.));
         #4=IFCBEZIERCURVE(2,(#1,#2,#3),.UNSPECIFIED.,.F.,.F.);#5=IFCAXIS2PLACEMENT2D(#2,$);
         #6=IFCCRANERAILFSHAPEPROFILEDEF(.AREA.,$,#5,8.,6.,$,1.,2.,2.,1.,2.,$);",
    );
    let model = migrated(&model, Release::Ifc4Add2).model;

    let spline =
        "IFCBSPLINECURVEWITHKNOTS(2,(#1,#2,#3),.UNSPECIFIED.,.F.,.F.,(3,3),(0.,1.),.PIECEWISE_BEZIER_KNOTS.)";
    assert_eq!(line(&model, "i4"), spline);

    let outline = model.by_id("i6").unwrap().follow("OuterCurve").unwrap().follow_all("Points");
    let right_side: Vec<_> =
        outline.take(6).map(|point| point.get("Coordinates").unwrap().to_string()).collect();
    assert_eq!(right_side, ["[4, -3]", "[4, -2]", "[2, -1]", "[2, 3]", "[4, 4]", "[4, 5]"]);
}

#[test]
fn what_is_outside_the_schema_stays() {
    let model = ifcxml::from_str(support::ODDITIES).unwrap();
    let new = model.migrate(Release::Ifc4x3Add2).unwrap().model;

    for old in model.instances().filter(|old| !old.extra().is_empty()) {
        let twin = new.by_id(&old.id().to_string()).unwrap();
        assert_eq!(serde_json::to_value(twin.extra()).unwrap(), serde_json::to_value(old.extra()).unwrap());
    }
}

#[test]
fn only_ifc4_can_be_reached_downwards() {
    for (from, to) in [(Release::Ifc4Add2, Release::Ifc2x3), (Release::Ifc4x3Add2, Release::Ifc4x1)] {
        let error = Model::new(from).migrate(to).unwrap_err();
        assert_eq!(error.code(), Code::ReleaseMismatch);
        assert!(error.to_string().contains(&format!("from {from} down to {to}")));
    }

    let same = office().migrate(Release::Ifc4Add2).unwrap();
    support::assert_same(&same.model, &office());
    assert_eq!(same.warnings, []);
}
