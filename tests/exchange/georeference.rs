//! A model keeps its place on the map.

use super::*;

/// A project in millimetres, with a site.
const IFC2X3: &str = "
    #1=IFCORGANIZATION($,'Office',$,$,$);#2=IFCPERSON($,'Doe',$,$,$,$,$,$);#3=IFCPERSONANDORGANIZATION(#2,#1,$);
    #4=IFCAPPLICATION(#1,'1','Editor','ed');#5=IFCOWNERHISTORY(#3,#4,$,.NOCHANGE.,$,$,$,0);
    #6=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);#7=IFCUNITASSIGNMENT((#6));
    #8=IFCCARTESIANPOINT((0.,0.,0.));#9=IFCAXIS2PLACEMENT3D(#8,$,$);
    #10=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,#9,$);
    #11=IFCPROJECT('0000000000000000000011',#5,'Project',$,$,$,$,(#10),#7);
    #12=IFCSITE('0000000000000000000012',#5,'Site',$,$,$,$,$,.ELEMENT.,$,$,$,$,$);
    #13=IFCRELAGGREGATES('0000000000000000000013',#5,$,$,#11,(#12));";

const ORIGIN: [&str; 3] = [
    "'Eastings',$,IFCLENGTHMEASURE(500000.),$",
    "'Northings',$,IFCLENGTHMEASURE(6000000.),$",
    "'OrthogonalHeight',$,IFCLENGTHMEASURE(100.),$",
];

/// A set with the id `id`, whose relationship and properties have the next ones.
fn set(id: usize, name: &str, owner: &str, properties: &[&str]) -> String {
    let mut data = String::new();
    let mut members = Vec::new();
    for (member, property) in (id + 2..).zip(properties) {
        data += &format!("#{member}=IFCPROPERTYSINGLEVALUE({property});");
        members.push(format!("#{member}"));
    }

    let (members, next) = (members.join(","), id + 1);
    data + &format!(
        "#{id}=IFCPROPERTYSET('{id:022}',#5,'{name}',$,({members}));
         #{next}=IFCRELDEFINESBYPROPERTIES('{next:022}',#5,$,$,({owner}),#{id});"
    )
}

fn from_sets(sets: &[String], release: Release) -> Migration {
    migrated(&read(Release::Ifc2x3, &format!("{IFC2X3}{}", sets.concat())), release)
}

/// The only instance of an entity, as STEP writes it from the attribute at `skipped` on.
#[track_caller]
fn values(model: &Model, entity: &str, skipped: usize) -> String {
    let [found] = model.by_type(entity).collect::<Vec<_>>()[..] else { panic!("not one {entity}") };
    let text = line(model, &found.id().to_string());
    let values = text[entity.len() + 1..text.len() - 1].split(',').skip(skipped);
    values.collect::<Vec<_>>().join(",")
}

fn losses(migration: &Migration) -> Vec<String> {
    migration.losses().map(|loss| format!("{}: {}", loss.id.as_deref().unwrap(), loss.message)).collect()
}

#[test]
fn the_sets_of_ifc2x3_become_a_map_conversion() {
    let turn = [
        "'XAxisAbscissa',$,IFCREAL(0.6),$",
        "'XAxisOrdinate',$,IFCREAL(0.8),$",
        "'Scale',$,IFCREAL(0.001),$",
    ];
    let system = [
        "'Name',$,IFCLABEL('EPSG:25832'),$",
        "'GeodeticDatum',$,IFCIDENTIFIER('ETRS89'),$",
        "'MapZone',$,IFCIDENTIFIER('32N'),$",
        "'MapUnit',$,IFCLABEL('METRE'),$",
    ];

    for (release, owner, prefix) in [
        (Release::Ifc4, "#11", "ePSet"),
        (Release::Ifc4Add2, "#12", "ePset"),
        (Release::Ifc4x3Add2, "#11,#12", "EPset"),
    ] {
        let sets = [
            set(20, &format!("{prefix}_MapConversion"), owner, &[ORIGIN, turn].concat()),
            set(30, &format!("{prefix}_ProjectedCRS"), owner, &system),
        ];
        let migration = from_sets(&sets, release);
        let model = &migration.model;

        assert_eq!(values(model, "IfcMapConversion", 2), "500000.,6000000.,100.,0.6,0.8,0.001");
        assert!(values(model, "IfcProjectedCRS", 0).starts_with("'EPSG:25832',$,'ETRS89',$,$,'32N',#"));
        assert_eq!(losses(&migration), [""; 0]);

        let conversion = model.by_type("IfcMapConversion").next().unwrap();
        assert_eq!(conversion.follow("SourceCRS"), model.by_id("i10"));
        assert_eq!(metres_per_map_unit(model), Some(1.0));
    }
}

fn metres_per_map_unit(model: &Model) -> Option<f64> {
    let unit = model.by_type("IfcProjectedCRS").next()?.follow("MapUnit")?;
    ifcxml::elements::Unit::of(unit)?.factor()
}

#[test]
fn the_map_unit_is_found_by_its_name() {
    for (name, metres) in [
        ("MILLIMETRE", 0.001),
        ("meter", 1.0),
        ("m", 1.0),
        ("foot", 0.3048),
        ("US survey foot", 1200.0 / 3937.0),
    ] {
        let system = set(30, "ePSet_ProjectedCRS", "#11", &[&format!("'MapUnit',$,IFCLABEL('{name}'),$")]);
        let migration =
            from_sets(&[set(20, "ePSet_MapConversion", "#11", &ORIGIN), system], Release::Ifc4Add2);
        assert_eq!(metres_per_map_unit(&migration.model), Some(metres), "{name}");
    }
}

#[test]
fn a_coordinate_with_a_unit_of_its_own_is_put_in_that_of_the_map() {
    let origin = ["'Eastings',$,IFCLENGTHMEASURE(500.),#40", "'Northings',$,IFCLENGTHMEASURE(7.),$"];
    let metre = "#40=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);".into();
    let model = from_sets(&[set(20, "ePSet_MapConversion", "#11", &origin), metre], Release::Ifc4Add2).model;

    assert_eq!(values(&model, "IfcMapConversion", 2), "500000.,7.,0.,$,$,$");
    assert_eq!(values(&model, "IfcProjectedCRS", 0), "'Unknown',$,$,$,$,$,$");
}

#[test]
fn sets_that_give_no_one_place_are_reported() {
    let conversion = |id, owner, properties: &[&str]| set(id, "ePSet_MapConversion", owner, properties);
    let elsewhere = ["'Eastings',$,IFCLENGTHMEASURE(1.),$", ORIGIN[1]];
    let cubits = set(30, "ePSet_ProjectedCRS", "#11", &["'MapUnit',$,IFCLABEL('cubit'),$"]);

    for sets in [
        vec![conversion(20, "#11", &ORIGIN[1..])],
        vec![conversion(20, "#11", &[ORIGIN[0], ORIGIN[1], "'Scale',$,IFCLABEL('half'),$"])],
        vec![conversion(20, "#11", &ORIGIN), conversion(30, "#12", &elsewhere)],
        vec![conversion(20, "#11", &ORIGIN), cubits],
    ] {
        let migration = from_sets(&sets, Release::Ifc4Add2);
        assert_eq!(migration.model.by_type("IfcMapConversion").count(), 0);
        assert!(losses(&migration)[0].starts_with("i20: IFC4 readers will find no georeference"), "{sets:?}");
        assert!(migration.model.by_id("i20").is_some());
    }
}

/// The project is in metres. #8 is a map without a unit, and #9 one in kilometres.
fn from_ifc4x3(operation: &str) -> Migration {
    let data = format!(
        "#1=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);#2=IFCUNITASSIGNMENT((#1));#3=IFCCARTESIANPOINT((0.,0.,0.));
         #4=IFCAXIS2PLACEMENT3D(#3,$,$);#5=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,#4,$);
         #6=IFCPROJECT('0000000000000000000006',$,'Project',$,$,$,$,(#5),#2);#7=IFCSIUNIT(*,.LENGTHUNIT.,.KILO.,.METRE.);
         #8=IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,$);#9=IFCPROJECTEDCRS('Local',$,$,$,$,$,#7);#20={operation};"
    );
    migrated(&read(Release::Ifc4x3Add2, &data), Release::Ifc4Add2)
}

#[test]
fn operations_of_ifc4x3_become_map_conversions() {
    for (operation, expected) in [
        ("IFCRIGIDOPERATION(#5,#8,IFCLENGTHMEASURE(5.),IFCLENGTHMEASURE(6.),7.)", "#5,#8,5.,6.,7.,$,$,$"),
        ("IFCRIGIDOPERATION(#5,#8,IFCLENGTHMEASURE(5.),IFCLENGTHMEASURE(6.),$)", "#5,#8,5.,6.,0.,$,$,$"),
        ("IFCRIGIDOPERATION(#5,#9,IFCLENGTHMEASURE(5.),IFCLENGTHMEASURE(6.),7.)", "#5,#9,5.,6.,7.,$,$,0.001"),
        ("IFCRIGIDOPERATION(#9,#8,IFCLENGTHMEASURE(5.),IFCLENGTHMEASURE(6.),7.)", "#9,#8,5.,6.,7.,$,$,1000."),
        ("IFCMAPCONVERSIONSCALED(#5,#8,5.,6.,7.,0.,1.,2.,0.25,0.25,0.25)", "#5,#8,5.,6.,7.,0.,1.,0.5"),
        ("IFCMAPCONVERSIONSCALED(#5,#8,5.,6.,7.,$,$,$,1.,1.,1.)", "#5,#8,5.,6.,7.,$,$,$"),
    ] {
        let migration = from_ifc4x3(operation);
        assert_eq!(values(&migration.model, "IfcMapConversion", 0), expected);
        assert_eq!(losses(&migration), [""; 0]);
    }
}

#[test]
fn factors_that_one_scale_cannot_hold_are_lost() {
    for (factors, scale, lost) in
        [("0.9996,0.9996,1.", "0.9996", &["FactorZ"][..]), ("2.,3.,1.", "$", &["FactorX", "FactorY"])]
    {
        let migration = from_ifc4x3(&format!("IFCMAPCONVERSIONSCALED(#5,#8,5.,6.,7.,$,$,$,{factors})"));
        assert_eq!(values(&migration.model, "IfcMapConversion", 7), scale);

        let attributes: Vec<_> = migration.losses().filter_map(|loss| loss.attribute.as_deref()).collect();
        assert_eq!(attributes, lost);
        assert_eq!(losses(&migration)[0], "i5: the model does not keep its place on the map");
    }
}

#[test]
fn a_shift_by_angles_is_no_map_conversion() {
    let angles = "IFCPLANEANGLEMEASURE(0.1),IFCPLANEANGLEMEASURE(0.9),0.";
    for operation in [
        format!("IFCRIGIDOPERATION(#5,#8,{angles})"),
        format!("IFCRIGIDOPERATION(#5,#21,{angles});#21=IFCGEOGRAPHICCRS('EPSG:4326',$,$,$,$,$)"),
    ] {
        let migration = from_ifc4x3(&operation);
        assert_eq!(migration.model.by_type("IfcCoordinateOperation").count(), 0);
        assert!(losses(&migration).iter().any(|loss| loss.starts_with("i20: ")));
    }
}
