//! One change at a time in the office: each is reported as what it is, with nothing beside it.

use crate::{
    END, OFFICE, appended, assert_equal, compare, edited, in_office, read, scramble::scrambled, support,
};
use ifcxml::{Format, diff::DiffOptions};

type Case = (&'static [(&'static str, &'static str)], &'static [&'static str]);

#[track_caller]
fn check(cases: &[Case]) {
    for (edits, expected) in cases {
        assert_eq!(in_office(edits), *expected);
    }
}

#[test]
fn attributes() {
    check(&[
        (&[("'West wall'", "'Garden wall'")], &["IfcWall Garden wall: Name: West wall > Garden wall"]),
        (&[("'Corner office'", "'Annex'")], &["IfcProject Annex: Name: Corner office > Annex"]),
        (&[("'Reception'", "'Lobby'")], &["IfcSpace 001: LongName: Reception > Lobby"]),
        (
            &[("$,'Brick 240',$,$", "$,'Brick 250',$,$")],
            &["IfcWallType Brick 250: Name: Brick 240 > Brick 250"],
        ),
        (&[("#123=IFCWALL", "#123=IFCMEMBER")], &["IfcMember West wall: type: IfcWall > IfcMember"]),
        (&[("'007',2100.", "'007',2200.")], &["IfcDoor Entrance: OverallHeight: 2100 mm > 2200 mm"]),
    ]);
}

#[test]
fn properties_and_quantities() {
    check(&[
        (
            &[("'REI 90'", "'REI 60'")],
            &[
                "IfcWall West wall: properties.Pset_WallCommon.FireRating: REI 90 > REI 60",
                "IfcWall East wall: properties.Pset_WallCommon.FireRating: REI 90 > REI 60",
            ],
        ),
        (
            &[("IFCLABEL('EI 30')", "IFCTEXT('EI 30')")],
            &["IfcDoor Entrance: properties.Pset_DoorCommon.FireRating: IfcLabel(EI 30) > IfcText(EI 30)"],
        ),
        (
            &[("$,$,8480.,$", "$,$,8500.,$")],
            &[
                "IfcWall South wall: quantities.Qto_WallBaseQuantities.Length: 8480 mm > 8500 mm",
                "IfcWall North wall: quantities.Qto_WallBaseQuantities.Length: 8480 mm > 8500 mm",
            ],
        ),
        (
            &[("MEASURE(0.24)", "MEASURE(0.3)")],
            &[
                "IfcWallType Brick 240: properties.Pset_WallCommon.ThermalTransmittance: 0.24 W/(m²·K) > 0.3 W/(m²·K)",
            ],
        ),
        (&[("(#75,#184)", "(#184)")], &["IfcDoor Entrance: properties.Pset_DoorCommon.IsExternal: true > -"]),
        (
            &[("'FireRating',$,IFCLABEL('EI 30')", "'FireRating','Tested',IFCLABEL('EI 30')")],
            &["IfcDoor Entrance: properties.Pset_DoorCommon.FireRating.Description: - > Tested"],
        ),
        (
            &[("(#123,#132),#156", "(#123),#156")],
            &["IfcWall East wall: properties.Pset_WallCommon.FireRating: REI 90 > -"],
        ),
    ]);
}

#[test]
fn placements_and_shapes() {
    check(&[
        (
            &[("((8000.,0.,0.))", "((8100.,0.,0.))")],
            &["IfcWall East wall: placement.Location: [8000, 0, 0] mm > [8100, 0, 0] mm"],
        ),
        (
            &[("((0.,0.,3000.))", "((0.,0.,3200.))")],
            &["IfcBuildingStorey First floor: placement.Location: [0, 0, 3000] mm > [0, 0, 3200] mm"],
        ),
        (
            &[("#129=IFCLOCALPLACEMENT(#19", "#129=IFCLOCALPLACEMENT(#23")],
            &[
                "IfcWall East wall: placement.PlacementRelTo: the placement of Ground floor > the placement of First floor",
            ],
        ),
        (
            &[("(#119,$,#31,5800.)", "(#119,$,#31,6000.)")],
            &[
                "IfcWall West wall: shape.Body.IfcExtrudedAreaSolid.Depth: 5800 mm > 6000 mm",
                "IfcWall East wall: shape.Body.IfcExtrudedAreaSolid.Depth: 5800 mm > 6000 mm",
            ],
        ),
        (
            &[("(#167,$,#31,2100.)", "(#167,$,#31,2300.)")],
            &["IfcOpeningElement Entrance opening: shape.Body.IfcExtrudedAreaSolid.Depth: 2100 mm > 2300 mm"],
        ),
        (
            &[("3,1.E-5", "3,1.E-4")],
            &["IfcGeometricRepresentationContext Model: Precision: 0.00001 mm > 0.0001 mm"],
        ),
    ]);
}

#[test]
fn relationships() {
    check(&[
        (
            &[("#20,(#35,#49)", "#20,(#35)"), ("#24,(#56,#62)", "#24,(#56,#62,#49)")],
            &["IfcSpace 002: parent: Ground floor > First floor"],
        ),
        (
            &[
                ("(#102,#111,#123,#132),#79", "(#102,#111,#123),#79"),
                ("(#144,#150),#88", "(#144,#150,#132),#88"),
            ],
            &["IfcWall East wall: type_object: Brick 240 > Partition 100"],
        ),
        (&[("(#56,#62),$,#73", "(#56),$,#73")], &["IfcSpace 102: groups: [Tenant A] > -"]),
        (
            &[("(#198,#208),#209", "(#198,#208),#80")],
            &[
                "IfcSlab Upper floor: materials: [Concrete] > [Brick]",
                "IfcSlab Roof: materials: [Concrete] > [Brick]",
            ],
        ),
        (
            &[("'0gUOOV$C1GkuWlSx2VYaKc',$,$", "'0gUOOV$C1GkuWlSx2VYaKc',$,'Contents'")],
            &["IfcRelContainedInSpatialStructure Contents: Name: - > Contents"],
        ),
    ]);
}

#[test]
fn materials_classes_and_documents() {
    check(&[
        (&[("'Gypsum block'", "'Timber'")], &["IfcMaterial Timber: Name: Gypsum block > Timber"]),
        (
            &[("(#82,15.", "(#82,20.")],
            &["IfcWallType Brick 240: material_parts.Plaster.thickness: 15 mm > 20 mm"],
        ),
        (
            &[("(#82,15.", "(#209,15.")],
            &["IfcWallType Brick 240: materials: [Brick, Plaster] > [Brick, Concrete]"],
        ),
        (
            &[("'331'", "'332'")],
            &["IfcClassificationReference Tragende Außenwände: Identification: 331 > 332"],
        ),
        (
            &[("entrance.pdf", "entrance-2.pdf")],
            &[
                "IfcDocumentReference Maintenance manual: Location: manuals/entrance.pdf > manuals/entrance-2.pdf",
            ],
        ),
        (
            &[("(#79),#160", "(#79),#159")],
            &["IfcWallType Brick 240: classifications: [331 Tragende Außenwände] > [330 Außenwände]"],
        ),
    ]);
}

#[test]
fn a_layer_is_compared_with_that_of_its_material() {
    const REORDERED: &str = "IfcWallType Brick 240: materials: [Brick, Plaster] > [Plaster, Brick]";
    const THINNER: &str = "IfcWallType Brick 240: material_parts.Brick.thickness: 225 mm > 175 mm";

    check(&[
        (&[("(#81,#83)", "(#83,#81)")], &[REORDERED]),
        (&[("(#81,#83)", "(#83,#81)"), ("(#80,225.", "(#80,175.")], &[REORDERED, THINNER]),
        (
            &[
                ("(#81,#83)", "(#81,#83,#300)"),
                ("#84=", "#300=IFCMATERIALLAYER(#89,50.,$,$,$,$,$);#84="),
                ("(#80,225.", "(#80,175."),
            ],
            &["IfcWallType Brick 240: materials: [Brick, Plaster] > [Brick, Plaster, Gypsum block]", THINNER],
        ),
    ]);
}

#[test]
fn constituents_have_no_order() {
    let constituents = appended(
        "#300=IFCMATERIALCONSTITUENTSET($,$,(#301,#302));
        #301=IFCMATERIALCONSTITUENT($,$,#209,0.8,$);#302=IFCMATERIALCONSTITUENT($,$,#80,0.2,$);",
    );
    let old = edited(OFFICE, &[(END, &constituents), ("(#198,#208),#209", "(#198),#300")]);
    let new = edited(&old, &[("(#301,#302)", "(#302,#301)"), ("#209,0.8", "#209,0.7")]);

    assert_eq!(
        crate::lines(&compare(&read(&old), &read(&new))),
        ["IfcSlab Upper floor: material_parts.Concrete.fraction: 0.8 > 0.7"]
    );
}

#[test]
fn what_is_no_difference() {
    let office = read(OFFICE);
    let shared_point = appended("#300=IFCCARTESIANPOINT((0.,0.,0.));#301=IFCAXIS2PLACEMENT3D(#300,$,$);");
    let second_material = appended(
        "#300=IFCMATERIAL('Concrete',$,$);#301=IFCRELASSOCIATESMATERIAL('3nttuWIInRyvGZwSPTrSLv',$,$,$,(#208),#300);",
    );
    let history = appended(
        "#300=IFCPERSON($,'Doe',$,$,$,$,$,$);#301=IFCORGANIZATION($,'Acme',$,$,$);
        #302=IFCPERSONANDORGANIZATION(#300,#301,$);#303=IFCAPPLICATION(#301,'1','Pen','Pen');
        #304=IFCOWNERHISTORY(#302,#303,$,$,$,$,$,1);",
    );

    let all: [&[(&str, &str)]; 6] = [
        &[("2026-12-18T09:00:00", "2027-01-01T00:00:00")],
        &[("(#75,#76,#77)", "(#77,#76,#75)"), ("(#102,#111,#123,#132),#79", "(#132,#123,#111,#102),#79")],
        &[("2OUabvNXPU9OlG9_Z6EZM$", "0OUabvNXPU9OlG9_Z6EZM$"), ("0PzOAtZtjVtxo9", "1PzOAtZtjVtxo9")],
        &[(END, &shared_point), ("#27=IFCLOCALPLACEMENT(#19,#13)", "#27=IFCLOCALPLACEMENT(#19,#301)")],
        &[(END, &second_material), ("(#198,#208),#209", "(#198),#209")],
        &[(END, &history), ("$,'West wall'", "#304,'West wall'")],
    ];
    for edits in all {
        assert_equal(&office, &read(&edited(OFFICE, edits)));
    }

    assert_equal(&office, &scrambled(&office, 1));
    for format in [Format::Xml, Format::Json, Format::JsonLines, Format::Step] {
        assert_equal(&office, &support::through(&office, format));
    }
}

#[test]
fn an_instance_that_nothing_uses_counts() {
    let with = |instances| edited(OFFICE, &[(END, &appended(instances))]);
    let point = with("#300=IFCCARTESIANPOINT((0.,0.,0.));");
    let changes = |old: &str, new: &str| crate::lines(&compare(&read(old), &read(new)));

    assert_eq!(changes(OFFICE, &point), ["Added IfcCartesianPoint"]);
    assert_eq!(changes(OFFICE, &with("#300=IFCMATERIAL('Brick',$,$);")), ["Added IfcMaterial Brick"]);
    assert_eq!(
        changes(&point, &with("#300=IFCCARTESIANPOINT((0.,0.,1.));")),
        ["IfcCartesianPoint: Coordinates: [0, 0, 0] mm > [0, 0, 1] mm"]
    );
}

#[test]
fn a_style_stands_under_the_product_that_shows_it() {
    let styles = "#300=IFCCOLOURRGB($,1.,0.,0.);#301=IFCSURFACESTYLESHADING(#300,$);
        #302=IFCSURFACESTYLE('Paint',.BOTH.,(#301));#303=IFCSTYLEDITEM(#178,(#302),$);";
    let styled = edited(OFFICE, &[(END, &appended(styles))]);
    let changes =
        |edits: &[(&str, &str)]| crate::lines(&compare(&read(&styled), &read(&edited(&styled, edits))));

    assert_eq!(
        changes(&[("($,1.,0.,0.)", "($,1.,0.5,0.)")]),
        ["IfcDoor Entrance: shape.Body.IfcColourRgb.Green: 0 > 0.5"]
    );
    assert_eq!(
        changes(&[("(#177,$,#31,2100.)", "(#177,$,#31,2000.)")]),
        ["IfcDoor Entrance: shape.Body.IfcExtrudedAreaSolid.Depth: 2100 mm > 2000 mm"]
    );
    assert_eq!(changes(&[("STYLEDITEM(#178", "STYLEDITEM(#205")]).len(), 2);
}

#[test]
fn a_types_shape_and_layers_stand_once_for_the_type() {
    let uses =
        "#300=IFCREPRESENTATIONMAP(#13,#301);#301=IFCSHAPEREPRESENTATION(#15,'Body','SweptSolid',(#141));
        #302=IFCCARTESIANTRANSFORMATIONOPERATOR3D($,$,#12,$,$);#303=IFCMAPPEDITEM(#300,#302);
        #304=IFCMATERIALLAYERSETUSAGE(#91,.AXIS2.,.POSITIVE.,0.,$);
        #305=IFCRELASSOCIATESMATERIAL('3nttuWIInRyvGZwSPTrSLv',$,$,$,(#144,#150),#304);";
    let mapped = edited(
        OFFICE,
        &[
            (END, &appended(uses)),
            ("(#87),$,", "(#87),(#300),"),
            (
                "#142=IFCSHAPEREPRESENTATION(#15,'Body','SweptSolid',(#141))",
                "#142=IFCSHAPEREPRESENTATION(#15,'Body','MappedRepresentation',(#303))",
            ),
            (
                "#148=IFCSHAPEREPRESENTATION(#15,'Body','SweptSolid',(#141))",
                "#148=IFCSHAPEREPRESENTATION(#15,'Body','MappedRepresentation',(#303))",
            ),
        ],
    );
    let thicker = edited(&mapped, &[("#139,100.", "#139,120."), ("(#89,100.", "(#89,120.")]);

    let diff = compare(&read(&mapped), &read(&thicker));
    assert_eq!(
        crate::lines(&diff),
        [
            "IfcWallType Partition 100: shape.Body.IfcRectangleProfileDef.XDim: 100 mm > 120 mm",
            "IfcWallType Partition 100: material_parts.Gypsum block.thickness: 100 mm > 120 mm",
        ]
    );
    assert_eq!(diff.changes[0].occurrences, Some(2));
}

#[test]
fn a_type_answers_only_to_its_own_occurrences() {
    // A slab has the layers of a wall type. It also has the type's property set, as one of the walls does.
    let set = appended("#300=IFCRELDEFINESBYPROPERTIES('3nttuWIInRyvGZwSPTrSLv',$,$,$,(#102,#208),#78);");
    let shared = edited(OFFICE, &[(END, &set), ("(#198,#208),#209", "(#208),#84")]);
    let changed = edited(&shared, &[("(#82,15.", "(#82,20."), ("'REI 30'", "'REI 45'")]);

    assert_eq!(
        crate::lines(&compare(&read(&shared), &read(&changed))),
        [
            "IfcWallType Brick 240: material_parts.Plaster.thickness: 15 mm > 20 mm",
            "IfcWallType Brick 240: properties.Pset_WallCommon.FireRating: REI 30 > REI 45",
            "IfcSlab Roof: material_parts.Plaster.thickness: 15 mm > 20 mm",
            "IfcSlab Roof: properties.Pset_WallCommon.FireRating: REI 30 > REI 45",
        ]
    );
}

#[test]
fn a_removed_element_takes_its_parts_and_connections_along() {
    let connection = "#300=IFCRELCONNECTSELEMENTS('3nttuWIInRyvGZwSPTrSLv',$,$,$,$,#181,#102);";
    let old = read(&edited(OFFICE, &[(END, &appended(connection))]));
    let mut new = old.clone();
    let door = new.by_id("i181").unwrap().handle();
    new.remove_elements([door]).unwrap();

    let diff = compare(&old, &new);
    assert_eq!(crate::lines(&diff)[0], "Removed IfcDoor Entrance");
    assert_eq!(diff.changes[0].parent_name.as_deref(), Some("Ground floor"));
    assert!(diff.changes.iter().skip(1).all(|change| change.type_name == "IfcDocumentReference"), "{diff}");
}

#[test]
fn a_selection_leaves_other_changes_out() {
    let old = read(OFFICE);
    let new = read(&edited(
        OFFICE,
        &[("'Reception'", "'Lobby'"), ("'Roof'", "'Top'"), ("'First floor'", "'Loft'")],
    ));
    let names = |options: DiffOptions| {
        let diff = options.compare(&old, &new).unwrap();
        (
            diff.changes.into_iter().map(|change| change.name.unwrap()).collect::<Vec<_>>().join(" "),
            diff.left_out,
        )
    };

    assert_eq!(names(DiffOptions::new().entity("ifcelement")), ("Top".into(), 2));
    assert_eq!(names(DiffOptions::new().within("First floor")), ("Loft Top".into(), 1));
    assert_eq!(names(DiffOptions::new().within("Loft").entity("IfcSpace")), (String::new(), 3));

    let error = DiffOptions::new().entity("IfcWal").compare(&old, &new).unwrap_err();
    assert!(error.to_string().contains("IfcWall"), "{error}");
}
