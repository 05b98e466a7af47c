//! Which sites, buildings and storeys are joined, and where their elements end up.

use super::*;

/// A model with GlobalIds that start with `digit`. Each of its storeys has a column at (1, 2, 0).
#[derive(Clone, Copy)]
struct Building<'a> {
    digit: usize,
    site: Option<&'a str>,
    name: &'a str,
    /// Where it lies, turned by a quarter unless that is zero.
    x: f64,
    storeys: &'a [(&'a str, f64)],
    /// The numbers of its map conversion.
    map: Option<&'a str>,
}

const HALL: Building<'_> = Building {
    digit: 0,
    site: Some("Site"),
    name: "Hall",
    x: 0.0,
    storeys: &[("Low", 0.0), ("High", 3.0)],
    map: None,
};
const OTHER: Building<'_> = Building { digit: 1, ..HALL };

impl Building<'_> {
    fn model(self) -> Model {
        let Self { digit, name, x, .. } = self;
        let direction = if x == 0.0 { "1.,0.,0." } else { "0.,1.,0." };
        let mut data = format!(
            "#1=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);#2=IFCUNITASSIGNMENT((#1));#3=IFCCARTESIANPOINT((0.,0.,0.));
             #4=IFCAXIS2PLACEMENT3D(#3,$,$);#5=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,#4,$);
             #6=IFCPROJECT(G,$,'P{digit}',$,$,$,$,(#5),#2);#7=IFCCARTESIANPOINT(({x:?},0.,0.));
             #8=IFCDIRECTION(({direction}));#17=IFCDIRECTION((0.,0.,1.));#9=IFCAXIS2PLACEMENT3D(#7,#17,#8);
             #10=IFCLOCALPLACEMENT($,#9);#11=IFCBUILDING(G,$,'{name}',$,$,#10,$,$,$,$,$,$);
             #12=IFCCARTESIANPOINT((1.,2.,0.));#13=IFCAXIS2PLACEMENT3D(#12,$,$);"
        );
        data += &match self.site {
            Some(site) => format!(
                "#14=IFCSITE(G,$,'{site}',$,$,$,$,$,$,$,$,$,$,$);#15=IFCRELAGGREGATES(G,$,$,$,#6,(#14));
                 #16=IFCRELAGGREGATES(G,$,$,$,#14,(#11));"
            ),
            None => "#15=IFCRELAGGREGATES(G,$,$,$,#6,(#11));".into(),
        };
        if let Some(map) = self.map {
            data += &format!(
                "#18=IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,#1);#19=IFCMAPCONVERSION(#5,#18,{map});"
            );
        }
        for (n, (name, z)) in (2..).zip(self.storeys) {
            data += &format!(
                "#{n}0=IFCCARTESIANPOINT((0.,0.,{z:?}));#{n}1=IFCAXIS2PLACEMENT3D(#{n}0,$,$);
                 #{n}2=IFCLOCALPLACEMENT(#10,#{n}1);#{n}3=IFCBUILDINGSTOREY(G,$,'{name}',$,$,#{n}2,$,$,$,{z:?});
                 #{n}4=IFCRELAGGREGATES(G,$,$,$,#11,(#{n}3));#{n}5=IFCLOCALPLACEMENT(#{n}2,#13);
                 #{n}6=IFCCOLUMN(G,$,'{digit} {name}',$,$,#{n}5,$,$,$);
                 #{n}7=IFCRELCONTAINEDINSPATIALSTRUCTURE(G,$,$,$,(#{n}6),#{n}3);"
            );
        }
        read(Release::Ifc4Add2, &with_global_ids(&data).replace("('000", &format!("('{digit}00")))
    }
}

/// Merges, and checks that the result is valid and that every column of either model has kept its place.
#[track_caller]
fn merged(target: &Model, source: &Model) -> Model {
    let mut model = target.clone();
    model.merge(source).unwrap();

    assert_valid(&model);
    for column in target.by_type("IfcColumn").chain(source.by_type("IfcColumn")) {
        assert_near(world_position(named(&model, "IfcColumn", name_of(column))), world_position(column));
    }
    assert_eq!(model.clone().prune(), 0);
    model
}

fn counts(model: &Model) -> [usize; 3] {
    ["IfcSite", "IfcBuilding", "IfcBuildingStorey"].map(|entity| model.by_type(entity).count())
}

#[test]
fn places_are_joined_by_name_and_elevation() {
    let storeys = |storeys| Building { storeys, ..OTHER };
    for (source, expected, warnings) in [
        (OTHER, [1, 1, 2], vec![]),
        (Building { x: 80.0, ..OTHER }, [1, 1, 2], vec![]),
        (Building { name: "", ..OTHER }, [1, 1, 2], vec![]),
        (Building { site: None, ..OTHER }, [1, 1, 2], vec![]),
        (Building { site: Some("Default"), ..OTHER }, [1, 1, 2], vec!["Name is `Site` in the target"]),
        (Building { name: "Annex", ..OTHER }, [1, 2, 4], vec![]),
        (Building { site: Some("Yard"), name: "Annex", ..OTHER }, [2, 2, 4], vec![]),
        (storeys(&[("Upper", 3.0), ("Roof", 6.0)]), [1, 1, 3], vec!["Name is `High` in the target"]),
        (storeys(&[("High", 2.9)]), [1, 1, 2], vec!["elevation is 3.000 m in the target and 2.900 m"]),
    ] {
        let mut source = source.model();
        source.rescale(LengthUnit::Foot).unwrap();

        let mut model = merged(&HALL.model(), &source);
        assert_eq!(counts(&model), expected);
        assert_warns(&mut model, &warnings);
        assert_eq!(model.merge(&source).unwrap().added(), 0);
    }
}

#[test]
fn two_storeys_of_one_model_at_one_elevation_stay_two() {
    let whole = Building { storeys: &[("Floor", 3.0), ("Ceiling below", 3.0)], ..HALL }.model();
    let [floor, ceiling] = ["i26", "i36"].map(|id| whole.extract([handle(&whole, id)]).unwrap());
    assert_equal(&whole, &merged(&floor, &ceiling));
}

#[test]
fn the_elements_of_a_joined_storey_are_in_it() {
    let model = merged(&HALL.model(), &Building { x: 80.0, ..OTHER }.model());
    let storey = Element::new(named(&model, "IfcColumn", "1 High")).storey().unwrap();
    assert_eq!(storey.handle(), handle(&model, "i33"));
}

#[test]
fn one_global_id_on_two_buildings_keeps_them_two() {
    let source = import_case("same-guid-source");
    let mut model = merged(&import_case("same-guid-target"), &source);

    assert_eq!(names(&model, "IfcBuilding"), ["North block", "South block"]);
    assert_warns(&mut model, &["the copy gets a new one"]);
    assert_eq!(model.merge(&source).unwrap().added(), 0);
}

#[test]
fn an_option_keeps_places_apart() {
    let mut model = HALL.model();
    MergeOptions::new().keep_apart(true).strict(true).merge(&mut model, &OTHER.model()).unwrap();
    assert_eq!(counts(&model), [2, 2, 4]);
    assert_valid(&model);
}

#[test]
fn elements_keep_their_place_on_the_map() {
    let mut model = import_case("map-target");
    model.merge(&import_case("map-source")).unwrap();
    assert_near(world_position(named(&model, "IfcColumn", "c")), [-300.0, 0.0, 0.0, 1.0, 0.0]);
    assert_warns(&mut model, &[]);

    // The source's x axis points north, its origin is 3 m higher, and it is in millimetres.
    let mut model = Building { map: Some("500000.,6000000.,10.,$,$,$"), ..HALL }.model();
    let mut source = Building {
        map: Some("500010.,6000020.,13.,0.,1.,$"),
        storeys: &[("High", 0.0), ("Top", 3.0)],
        ..OTHER
    }
    .model();
    source.rescale(LengthUnit::Millimetre).unwrap();
    model.merge(&source).unwrap();

    assert_near(world_position(named(&model, "IfcColumn", "1 High")), [8.0, 21.0, 3.0, 0.0, 1.0]);
    assert_near(world_position(named(&model, "IfcColumn", "1 Top")), [8.0, 21.0, 6.0, 0.0, 1.0]);
    assert_eq!(named(&model, "IfcBuildingStorey", "Top").get("Elevation").unwrap().as_f64(), Some(6.0));
    assert_eq!((counts(&model), model.by_type("IfcMapConversion").count()), ([1, 1, 3], 1));
    assert_warns(&mut model, &[]);
    assert_valid(&model);
}

#[test]
fn what_cannot_be_related_is_reported() {
    let on_map = |building, map| Building { map: Some(map), ..building }.model();
    let target = on_map(HALL, "0.,0.,0.,$,$,$");
    let mut elsewhere = on_map(OTHER, "5.,5.,0.,$,$,$");
    elsewhere.set(handle(&elsewhere, "i18"), "Name", "EPSG:31467").unwrap();
    let mut turned = OTHER.model();
    let north = turned.add("IfcDirection", [("DirectionRatios", [1.0, 0.0].into())]).unwrap();
    turned.set(handle(&turned, "i5"), "TrueNorth", north).unwrap();

    assert_warns(&mut merged(&target, &elsewhere), &["is on the map `EPSG:31467`"]);
    assert_warns(&mut merged(&target, &on_map(OTHER, "0.,0.,0.,$,$,0.9996")), &["different scales"]);
    assert_warns(&mut merged(&target, &OTHER.model()), &["only the target"]);
    assert_warns(&mut merged(&HALL.model(), &elsewhere), &["only the source"]);
    assert_warns(&mut merged(&HALL.model(), &turned), &["another true north"]);
}

#[test]
fn another_world_coordinate_system_is_applied_and_reported() {
    let mut model = import_case("plain-target");
    model.merge(&import_case("wcs-source")).unwrap();
    assert_near(world_position(named(&model, "IfcColumn", "c")), [100.0, 200.0, 0.0, 1.0, 0.0]);
    assert_warns(&mut model, &["coordinate systems differ"]);
}

#[test]
fn a_survey_foot_is_no_foot() {
    let (mut model, source) = (import_case("foot"), import_case("survey-foot"));
    model.merge(&source).unwrap();
    assert_near(
        world_position(named(&model, "IfcWall", "W")),
        world_position(named(&source, "IfcWall", "W")),
    );
}
