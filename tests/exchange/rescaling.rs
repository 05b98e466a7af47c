//! Another unit of length, and the conversion of every kind of unit on the way into another model.

use super::*;
use ifcxml::{
    Code,
    elements::{LengthUnit, Units},
};

const METRE: &str = "IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.)";
const RADIAN: &str = "IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.)";
const DEGREE: &str = "IFCCONVERSIONBASEDUNIT(#90,.PLANEANGLEUNIT.,'DEGREE',#91);
    #90=IFCDIMENSIONALEXPONENTS(0,0,0,0,0,0,0);#92=IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.);
    #91=IFCMEASUREWITHUNIT(IFCPLANEANGLEMEASURE(0.017453292519943295),#92)";

/// A project in metres and a second unit, with the context #6, the axes #5 and the direction #8.
fn project(unit: &str, rest: &str) -> Model {
    let data = format!(
        "#1={METRE};#2={unit};#3=IFCUNITASSIGNMENT((#1,#2));#4=IFCCARTESIANPOINT((0.,0.,0.));
         #5=IFCAXIS2PLACEMENT3D(#4,$,$);#6=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,#5,$);
         #7=IFCPROJECT(G,$,'P',$,$,$,$,(#6),#3);#8=IFCDIRECTION((1.,0.,0.));{rest}"
    );
    read(Release::Ifc4x3Add2, &with_global_ids(&data))
}

/// The model in millimetres, which must equal it.
#[track_caller]
fn in_millimetres(original: &Model) -> Model {
    let mut model = original.clone();
    model.rescale(LengthUnit::Millimetre).unwrap();
    assert_equal(original, &model);
    model
}

/// The attribute of the first instance of an entity, as text.
fn first(model: &Model, entity: &str, attribute: &str) -> String {
    model.by_type(entity).next().unwrap().get(attribute).unwrap().to_string()
}

#[test]
fn a_model_equals_itself_in_every_unit_and_comes_back() {
    use LengthUnit::*;
    for original in
        [office(), workshop(), ifcxml::from_str(include_str!("../../examples/pavilion.ifc")).unwrap()]
    {
        let mut model = original.clone();
        for unit in [Foot, Inch, Centimetre, Metre, Millimetre] {
            model.rescale(unit).unwrap();
            assert_eq!(Units::of(&model).get("LENGTHUNIT").unwrap().symbol(), unit.to_string());
            assert_equal(&original, &model);
            assert_eq!(findings(&model).len(), findings(&original).len());
        }
        assert_warns(&mut model, &[]);
    }

    let mut model = office();
    model.rescale(Millimetre).unwrap();
    support::assert_same(&model, &office());
    model.rescale(Foot).and_then(|()| model.rescale(Millimetre)).unwrap();
    assert_eq!((line(&model, "i93"), model.len()), (line(&office(), "i93"), office().len()));
}

#[test]
fn each_number_goes_by_its_measure() {
    let model = in_millimetres(&project(
        "IFCDERIVEDUNIT((#9),.CURVATUREUNIT.,$,$);#9=IFCDERIVEDUNITELEMENT(#1,-1)",
        "#10=IFCPROPERTYLISTVALUE('A',$,(IFCPOSITIVELENGTHMEASURE(1.005),IFCREAL(2.),IFCCURVATUREMEASURE(3.)),$);
         #11=IFCSIUNIT(*,.LENGTHUNIT.,.CENTI.,.METRE.);#12=IFCPROPERTYSINGLEVALUE('B',$,IFCLENGTHMEASURE(30.),#11);
         #13=IFCMEASUREWITHUNIT(IFCLENGTHMEASURE(30.),#11);#14=IFCQUANTITYAREA('C',$,$,4.,$);
         #15=IFCCARTESIANPOINTLIST3D(((0.,1.,2.8),(3.,4.,5.),(0.,0.,1.)),$);
         #16=IFCTRIANGULATEDFACESET(#15,((0.,0.,1.)),$,((1,2,3)),$);#17=IFCTEXTUREVERTEX((0.5,1.));",
    ));

    for (id, expected) in [
        ("i6", "'Model',3,0.01,"),
        ("i9", "(#1,-1)"),
        ("i10", "MEASURE(1005.),IFCREAL(2.),IFCCURVATUREMEASURE(3.)"),
        ("i12", "(30.)"),
        ("i13", "(30.)"),
        ("i14", ",4.,"),
        ("i15", "((0.,1000.,2800.),(3000.,4000.,5000.),"),
        ("i16", "((0.,0.,1.)),$,((1,2,3))"),
        ("i17", "(0.5,1.)"),
    ] {
        assert!(line(&model, id).contains(expected), "{}", line(&model, id));
    }
}

#[test]
fn a_parameter_goes_by_its_curve_or_surface() {
    let model = in_millimetres(&project(
        DEGREE,
        "#10=IFCVECTOR(#8,2.);#11=IFCLINE(#4,#10);#12=IFCPOINTONCURVE(#11,3.);
         #13=IFCCIRCLE(#5,2.);#14=IFCPOINTONCURVE(#13,90.);
         #15=IFCPLANE(#5);#16=IFCRECTANGULARTRIMMEDSURFACE(#15,0.,1.,2.,3.,.T.,.T.);
         #17=IFCCYLINDRICALSURFACE(#5,2.);#18=IFCPOINTONSURFACE(#17,90.,3.);
         #19=IFCCARTESIANPOINT((90.,3.));#20=IFCCARTESIANPOINT((180.,4.));#21=IFCPOLYLINE((#19,#20));
         #22=IFCPCURVE(#17,#21);
         #23=IFCPOLYNOMIALCURVE(#5,(0.,1.),(2.,0.,3.),$);
         #24=IFCCURVESEGMENT(.CONTINUOUS.,#5,IFCPARAMETERVALUE(1.),IFCLENGTHMEASURE(2.),#23);
         #25=IFCCOMPOSITECURVE((#24),.F.);#26=IFCSWEPTDISKSOLID(#25,0.1,$,0.,1.5);",
    ));

    for (id, expected) in [
        ("i10", "(#8,2000.)"),
        ("i12", "(#11,3.)"),
        ("i14", "(#13,90.)"),
        ("i16", "0.,1000.,2000.,3000."),
        ("i18", "90.,3000."),
        ("i19", "(90.,3000.)"),
        ("i23", "(0.,1.),(2000.,0.,0.003)"),
        ("i24", "IFCPARAMETERVALUE(1000.),IFCLENGTHMEASURE(2000.)"),
        ("i26", "100.,$,0.,1500."),
    ] {
        assert!(line(&model, id).contains(expected), "{}", line(&model, id));
    }
}

#[test]
fn the_parameter_of_a_composite_curve_sums_sides_and_angles() {
    let source = project(
        DEGREE,
        "#10=IFCCARTESIANPOINT((2.,-5.,0.));#11=IFCCARTESIANPOINT((2.,0.,0.));#12=IFCPOLYLINE((#10,#11));
         #13=IFCCIRCLE(#5,2.);
         #14=IFCTRIMMEDCURVE(#13,(IFCPARAMETERVALUE(0.),#11),(IFCPARAMETERVALUE(90.)),.T.,.PARAMETER.);
         #15=IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#12);#16=IFCCOMPOSITECURVESEGMENT(.DISCONTINUOUS.,.T.,#14);
         #17=IFCCOMPOSITECURVE((#15,#16),.F.);#18=IFCSWEPTDISKSOLID(#17,0.1,$,0.5,46.);",
    );
    let mut target = project(RADIAN, "");
    target.merge(&source).unwrap();

    let disk = target.by_type("IfcSweptDiskSolid").next().unwrap();
    let ends = ["StartParam", "EndParam"].map(|name| disk.get(name).unwrap().as_f64().unwrap());
    assert_near(ends, [0.5, 1.0 + std::f64::consts::FRAC_PI_4]);
    assert_eq!(first(&target, "IfcTrimmedCurve", "Trim2"), format!("[{}]", std::f64::consts::FRAC_PI_2));
    assert_equal(&source, &target);
}

#[test]
fn every_kind_of_unit_is_converted_on_the_way_into_another_model() {
    let si = |kind, prefix, name| format!("IFCSIUNIT(*,.{kind}UNIT.,{prefix},.{name}.)");
    let temperature = |name| si("THERMODYNAMICTEMPERATURE", "$", name);
    let fahrenheit =
        "IFCCONVERSIONBASEDUNITWITHOFFSET(#90,.THERMODYNAMICTEMPERATUREUNIT.,'Fahrenheit',#91,-459.67);
        #90=IFCDIMENSIONALEXPONENTS(0,0,0,0,1,0,0);#92=IFCSIUNIT(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.KELVIN.);
        #91=IFCMEASUREWITHUNIT(IFCRATIOMEASURE(1.8),#92)";

    for (from, to, measure, old, new) in [
        (si("AREA", ".CENTI.", "SQUARE_METRE"), si("AREA", "$", "SQUARE_METRE"), "AREA", 25_000.0, 2.5),
        (si("MASS", "$", "GRAM"), si("MASS", ".KILO.", "GRAM"), "MASS", 1500.0, 1.5),
        (temperature("KELVIN"), temperature("DEGREE_CELSIUS"), "THERMODYNAMICTEMPERATURE", 293.15, 20.0),
        (fahrenheit.into(), temperature("DEGREE_CELSIUS"), "THERMODYNAMICTEMPERATURE", 212.0, 100.0),
    ] {
        let source =
            project(&from, &format!("#10=IFCPROPERTYSINGLEVALUE('A',$,IFC{measure}MEASURE({old:?}),$);"));
        let mut target = project(&to, "");
        target.merge(&source).unwrap();

        assert_near([first(&target, "IfcPropertySingleValue", "NominalValue").parse().unwrap()], [new]);
        assert_warns(&mut target, &[]);
    }

    let load = project(&temperature("KELVIN"), "#10=IFCSTRUCTURALLOADTEMPERATURE($,5.,$,$);");
    let mut target = project(&temperature("DEGREE_CELSIUS"), "");
    target.merge(&load).unwrap();
    assert_eq!(first(&target, "IfcStructuralLoadTemperature", "DeltaTConstant"), "5");
}

#[test]
fn a_price_keeps_its_currency() {
    let source = project(
        "IFCMONETARYUNIT('USD')",
        "#10=IFCPROPERTYSINGLEVALUE('Price',$,IFCMONETARYMEASURE(5.),$);
         #11=IFCCOSTVALUE($,$,IFCMONETARYMEASURE(7.),$,$,$,$,$,$,$);#12=IFCTABLEROW((IFCMONETARYMEASURE(9.)),$);",
    );
    let mut target = project("IFCMONETARYUNIT('EUR')", "");
    target.merge(&source).unwrap();

    let currency = |unit: Option<Instance<'_>>| unit.unwrap().get("Currency").unwrap().to_string();
    assert_eq!(currency(named(&target, "IfcPropertySingleValue", "Price").follow("Unit")), "USD");
    let cost = target.by_type("IfcCostValue").next().unwrap().follow("AppliedValue").unwrap();
    assert_eq!(currency(cost.follow("UnitComponent")), "USD");
    assert_eq!(first(&target, "IfcMeasureWithUnit", "ValueComponent"), "7");
    assert_warns(&mut target, &["the MONETARYUNIT was USD and is EUR"]);
}

#[test]
fn the_map_keeps_its_coordinates_and_its_unit() {
    for unit in ["#1", "$"] {
        let map = format!(
            "#10=IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,{unit});#11=IFCMAPCONVERSION(#6,#10,500000.,6000000.,7.,$,$,$);"
        );
        let model = in_millimetres(&project(RADIAN, &map));
        assert_eq!(line(&model, "i11"), "IFCMAPCONVERSION(#6,#10,500000.,6000000.,7.,$,$,0.001)");
        assert!(line(&model, "i10").ends_with("#1)"));
    }
}

#[test]
fn so_do_the_sets_that_stand_in_for_a_map_conversion() {
    for (map_unit, eastings, scale) in [("IFCLABEL('METRE')", "500", "0.001"), ("$", "500000", "1")] {
        let model = in_millimetres(&ifc2x3(&format!(
            "#1={METRE};#2=IFCUNITASSIGNMENT((#1));#3=IFCPROJECT(ROOT,'P',$,$,$,$,$,#2);
             #4=IFCPROPERTYSINGLEVALUE('Eastings',$,IFCREAL(500.),$);#5=IFCPROPERTYSINGLEVALUE('Scale',$,IFCREAL(1.),$);
             #6=IFCPROPERTYSET(ROOT,'ePSet_MapConversion',$,(#4,#5));#7=IFCRELDEFINESBYPROPERTIES(ROOT,$,$,(#3),#6);
             #8=IFCPROPERTYSINGLEVALUE('MapUnit',$,{map_unit},$);#9=IFCPROPERTYSET(ROOT,'ePSet_ProjectedCRS',$,(#8));
             #10=IFCRELDEFINESBYPROPERTIES(ROOT,$,$,(#3),#9);"
        )));
        let value =
            |name| named(&model, "IfcPropertySingleValue", name).get("NominalValue").unwrap().to_string();
        assert_eq!([value("Eastings"), value("Scale")], [eastings, scale]);
    }
}

#[test]
fn a_library_gets_the_unit_too() {
    let (original, mut model) = (import_case("library-in-mm"), import_case("library-in-mm"));
    model.rescale(LengthUnit::Centimetre).unwrap();
    assert_eq!(first(&model, "IfcExtrudedAreaSolid", "Depth"), "300");
    assert_eq!(model.by_type("IfcSIUnit").count(), 1);
    assert_equal(&original, &model);
}

#[test]
fn what_cannot_be_converted_is_said() {
    let mut model = project(RADIAN, "#10=IFCCIRCLE(#5,1.E308);");
    model.rescale(LengthUnit::Millimetre).unwrap();
    assert_eq!(first(&model, "IfcCircle", "Radius"), "1e308");
    assert_warns(&mut model, &["too large"]);

    let mut model = project("IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.)", "#10=IFCCIRCLE(#5,2.);");
    model.rescale(LengthUnit::Millimetre).unwrap();
    assert_eq!(line(&model, "i3"), "IFCUNITASSIGNMENT((#2,#1))");
    assert_warns(&mut model, &["ambiguous-unit"]);

    let mut model = import_case("foot");
    model.remove(handle(&model, "i12")).unwrap();
    let before = model.clone();
    assert_eq!(model.rescale(LengthUnit::Metre).unwrap_err().code(), Code::UnitMismatch);
    support::assert_same(&model, &before);
}
