//! The same measure in another unit, and the same number in another unit.

use crate::{OFFICE, assert_equal, between, in_office, read};
use ifcxml::{Model, OwnedValue, Value, schema::Type};

const NONE: [&str; 0] = [];

/// A project in a length unit `#1` and an angle unit `#2`, with a context `#6` of a precision.
fn project(length: &str, angle: &str, precision: &str, rest: &str) -> String {
    format!(
        "#1={length};#2={angle};#3=IFCUNITASSIGNMENT((#1,#2));
        #4=IFCCARTESIANPOINT((0.,0.,0.));#5=IFCAXIS2PLACEMENT3D(#4,$,$);
        #6=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,{precision},#5,$);
        #7=IFCPROJECT('0000000000000000000001',$,'P',$,$,$,$,(#6),#3);{rest}"
    )
}

const MM: &str = "IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.)";
const M: &str = "IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.)";
const RADIAN: &str = "IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.)";
const DEGREE: &str = "IFCCONVERSIONBASEDUNIT(#90,.PLANEANGLEUNIT.,'DEGREE',#91);
    #90=IFCDIMENSIONALEXPONENTS(0,0,0,0,0,0,0);#91=IFCMEASUREWITHUNIT(IFCPLANEANGLEMEASURE(0.0174532925199433),#92);
    #92=IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.)";

fn in_mm(rest: &str) -> String {
    project(MM, RADIAN, "0.01", rest)
}

fn in_m(rest: &str) -> String {
    project(M, RADIAN, "0.00001", rest)
}

/// The office with every length multiplied.
fn office_in(unit: &str, factor: f64) -> Model {
    fn scaled(value: Value<'_>, factor: f64) -> OwnedValue {
        match value {
            Value::List(list) => list.iter().map(|item| scaled(item, factor)).collect(),
            other => (other.as_f64().unwrap() * factor).into(),
        }
    }

    let source = read(&crate::edited(OFFICE, &[(MM, unit)]));
    let mut model = source.clone();
    for instance in source.instances() {
        for (attribute, value) in instance.attributes() {
            let ty = attribute.ty().as_aggregate().map_or(attribute.ty(), |list| list.item);
            if attribute.name() == "Precision"
                || matches!(ty, Type::Named(named) if named.name().ends_with("LengthMeasure"))
            {
                model.set(instance.handle(), attribute.name(), scaled(value, factor)).unwrap();
            }
        }
    }
    model
}

#[test]
fn a_converted_model_equals_itself() {
    let foot =
        "IFCCONVERSIONBASEDUNIT(#300,.LENGTHUNIT.,'FOOT',#301);#300=IFCDIMENSIONALEXPONENTS(1,0,0,0,0,0,0);
        #301=IFCMEASUREWITHUNIT(IFCRATIOMEASURE(0.3048),#302);#302=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.)";
    assert_equal(&read(OFFICE), &office_in(M, 0.001));
    assert_equal(&read(OFFICE), &office_in(foot, 1.0 / 304.8));
}

#[test]
fn a_value_that_a_conversion_forgot_is_named() {
    let mut metres = office_in(M, 0.001);
    let door = metres.by_id("i181").unwrap().handle();
    metres.set(door, "OverallWidth", 1000.0).unwrap();

    let diff = crate::compare(&read(OFFICE), &metres);
    assert_eq!(crate::lines(&diff), ["IfcDoor Entrance: OverallWidth: 1000 mm > 1000 m"]);
}

#[test]
fn a_unit_that_changes_under_its_values_stands_once() {
    assert_eq!(in_office(&[(MM, M)]), ["IfcProject Corner office: assigned_units.LENGTHUNIT: mm > m"]);
    assert_eq!(
        in_office(&[(".AREAUNIT.,$", ".AREAUNIT.,.CENTI.")]),
        [
            "IfcProject Corner office: assigned_units.AREAUNIT: m² > cm²",
            "IfcProject Corner office: assigned_units.THERMALTRANSMITTANCEUNIT: W/(m²·K) > W/(cm²·K)",
        ]
    );

    // The office has no volumes.
    assert_eq!(
        in_office(&[(".VOLUMEUNIT.,$", ".VOLUMEUNIT.,.DECI.")]),
        ["IfcProject Corner office: assigned_units.VOLUMEUNIT: m³ > dm³"]
    );
}

#[test]
fn a_value_with_a_unit_of_its_own() {
    let property =
        |value: &str, unit: &str| format!("#10=IFCPROPERTYSINGLEVALUE('Gap',$,{value},#11);#11={unit};");
    let cm = "IFCSIUNIT(*,.LENGTHUNIT.,.CENTI.,.METRE.)";
    let thirty_cm = in_mm(&property("IFCLENGTHMEASURE(30.)", cm));

    assert_eq!(between(&thirty_cm, &in_m(&property("IFCLENGTHMEASURE(30.)", cm))), NONE);
    assert_eq!(
        between(&thirty_cm, &in_mm("#10=IFCPROPERTYSINGLEVALUE('Gap',$,IFCLENGTHMEASURE(300.),$);")),
        NONE
    );
    assert_eq!(
        between(&thirty_cm, &in_mm(&property("IFCLENGTHMEASURE(30.)", M))),
        ["IfcPropertySingleValue Gap: NominalValue: 30 cm > 30 m"]
    );

    let real = |unit| in_mm(&property("IFCREAL(3.)", unit));
    assert_eq!(
        between(&real(M), &real("IFCSIUNIT(*,.TIMEUNIT.,$,.SECOND.)")),
        ["IfcPropertySingleValue Gap: Unit: m > s"]
    );

    let density = |exponent: i32| {
        let unit = format!(
            "IFCDERIVEDUNIT((#12,#13),.MASSDENSITYUNIT.,$);#12=IFCDERIVEDUNITELEMENT(#14,1);
            #13=IFCDERIVEDUNITELEMENT(#1,{exponent});#14=IFCSIUNIT(*,.MASSUNIT.,.KILO.,.GRAM.)"
        );
        in_m(&property("IFCMASSDENSITYMEASURE(3.)", &unit))
    };
    assert_eq!(between(&density(-3), &density(-2)), ["IfcPropertySingleValue Gap: Unit: kg/m³ > kg/m²"]);

    let temperature = |value: &str, name: &str| {
        let unit = format!("IFCSIUNIT(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.{name}.)");
        in_mm(&property(&format!("IFCTHERMODYNAMICTEMPERATUREMEASURE({value})"), &unit))
    };
    assert_eq!(between(&temperature("20.", "DEGREE_CELSIUS"), &temperature("293.15", "KELVIN")), NONE);
}

#[test]
fn the_parameter_of_a_circle_is_an_angle() {
    let arc = |end: &str| {
        format!(
            "#10=IFCCIRCLE(#5,500.);#11=IFCTRIMMEDCURVE(#10,(IFCPARAMETERVALUE(0.)),(IFCPARAMETERVALUE({end})),.T.,.PARAMETER.);"
        )
    };
    let in_degrees = |end| project(MM, DEGREE, "0.01", &arc(end));

    assert_eq!(between(&in_mm(&arc("1.5707963267948966")), &in_degrees("90.")), NONE);
    assert_eq!(between(&in_degrees("90."), &in_degrees("91.")), ["IfcTrimmedCurve: Trim2: [90] ° > [91] °"]);
}

#[test]
fn a_map_conversion_keeps_the_maps_unit() {
    let map = |eastings: &str, scale: &str| {
        format!(
            "#10={M};#11=IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,#10);#12=IFCMAPCONVERSION(#6,#11,{eastings},5800000.,0.,$,$,{scale});"
        )
    };
    let old = in_mm(&map("500000.", "0.001"));

    assert_eq!(between(&old, &in_m(&map("500000.", "$"))), NONE);
    assert_eq!(between(&old, &in_m(&map("500000.", "0.001"))), ["IfcMapConversion: Scale: 0.001 > 0.001"]);
    assert_eq!(
        between(&old, &in_mm(&map("500000.0001", "0.001"))),
        ["IfcMapConversion: Eastings: 500000 m > 500000.0001 m"]
    );
}

#[test]
fn so_do_the_property_sets_that_stand_in_for_one() {
    let map = |scale: &str| {
        format!(
            "#10=IFCPROPERTYSINGLEVALUE('MapUnit',$,IFCLABEL('METRE'),$);#11=IFCPROPERTYSET($,$,'ePSet_ProjectedCRS',$,(#10));
            #12=IFCPROPERTYSINGLEVALUE('Eastings',$,IFCLENGTHMEASURE(500000.),$);
            #13=IFCPROPERTYSINGLEVALUE('Scale',$,IFCREAL({scale}),$);#14=IFCPROPERTYSET($,$,'ePSet_MapConversion',$,(#12,#13));"
        )
    };
    assert_eq!(between(&in_mm(&map("0.001")), &in_m(&map("1."))), NONE);
    assert_eq!(between(&in_mm(&map("0.001")), &in_m(&map("0.001"))).len(), 1);
}

#[test]
fn reals_are_equal_within_the_tolerance_wherever_they_round() {
    let model = |numbers: &mut dyn Iterator<Item = f64>| {
        let (mut text, mut ids) = (String::new(), Vec::new());
        for (id, number) in (100..).zip(numbers) {
            text += &format!("#{id}=IFCCARTESIANPOINT(({number:?},0.));");
            ids.push(format!("#{id}"));
        }
        in_m(&format!("{text}#10=IFCGEOMETRICSET(({}));", ids.join(",")))
    };
    // Steps of 0.0137 fall all over any grid of rounding.
    let numbers = || (1..60).map(|step| f64::from(step) * 0.0137);

    let old = model(&mut numbers());
    assert_eq!(between(&old, &model(&mut numbers().rev().map(|number| number + 4e-10))), NONE);
    assert!(!between(&old, &model(&mut numbers().map(|number| number + 4e-9))).is_empty());
}

#[test]
fn a_small_measure_that_is_no_length_has_no_floor() {
    let property =
        |value| format!("#10=IFCPROPERTYSINGLEVALUE('V',$,IFCVAPORPERMEABILITYMEASURE({value}),$);");
    assert_eq!(between(&property("1.E-12"), &property("2.E-12")).len(), 1);

    let serial = |value| format!("#10=IFCPROPERTYSINGLEVALUE('V',$,IFCINTEGER({value}),$);");
    assert_eq!(between(&serial("9007199254740992"), &serial("9007199254740993")).len(), 1);
}

#[test]
fn several_units_of_one_kind_in_another_order_excuse_nothing() {
    let catalogue = |order: &str, volume: &str| {
        format!(
            "#1={MM};#2={M};#3=IFCSIUNIT(*,.VOLUMEUNIT.,{volume},.CUBIC_METRE.);#4=IFCUNITASSIGNMENT(({order},#3));
            #5=IFCPROJECT('0000000000000000000001',$,'P',$,$,$,$,$,#4);"
        )
    };
    assert_eq!(between(&catalogue("#1,#2", "$"), &catalogue("#2,#1", "$")), NONE);
    assert_eq!(
        between(&catalogue("#1,#2", "$"), &catalogue("#2,#1", ".DECI.")),
        ["IfcProject P: assigned_units.VOLUMEUNIT: m³ > dm³"]
    );
}
