//! Symbols, factors, and which unit a value has.

use super::*;
use ifcxml::elements::{Unit, Units};
use serde_json::json;

const PARTS: &str = "
    #10=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.); #11=IFCSIUNIT(*,.TIMEUNIT.,$,.SECOND.);
    #12=IFCSIUNIT(*,.MASSUNIT.,.KILO.,.GRAM.); #13=IFCSIUNIT(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.KELVIN.);
    #14=IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'INCH',#15); #15=IFCMEASUREWITHUNIT(IFCREAL(0.0254),#10);
    #16=IFCMEASUREWITHUNIT(IFCREAL(12.),#14); #17=IFCMEASUREWITHUNIT(IFCREAL(2.),#1);
    #20=IFCDERIVEDUNITELEMENT(#14,1); #21=IFCDERIVEDUNITELEMENT(#11,-2); #22=IFCDERIVEDUNITELEMENT(#12,1);
    #23=IFCDERIVEDUNITELEMENT(#11,-3); #24=IFCDERIVEDUNITELEMENT(#13,-1);";

fn unit(definition: &str) -> Unit {
    Unit::of(model(&format!("#1={definition}; {PARTS}")).by_id("i1").unwrap()).unwrap()
}

#[test]
fn each_kind_of_unit_has_a_symbol_and_a_factor() {
    for (definition, symbol, factor) in [
        ("IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.)", "mm", Some(1e-3)),
        ("IFCSIUNIT(*,.AREAUNIT.,.CENTI.,.SQUARE_METRE.)", "cm²", Some(1e-4)),
        ("IFCSIUNIT(*,.VOLUMEUNIT.,.DECI.,.CUBIC_METRE.)", "dm³", Some(1e-3)),
        ("IFCSIUNIT(*,.MASSUNIT.,$,.GRAM.)", "g", Some(1e-3)),
        ("IFCSIUNIT(*,.MASSUNIT.,.KILO.,.GRAM.)", "kg", Some(1.0)),
        ("IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'FOOT',#16)", "ft", Some(0.3048)),
        ("IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'span',#16)", "span", Some(0.3048)),
        ("IFCDERIVEDUNIT((#21,#20),.ACCELERATIONUNIT.)", "in/s²", Some(0.0254)),
        ("IFCDERIVEDUNIT((#24,#23,#22),.THERMALTRANSMITTANCEUNIT.)", "W/(m²·K)", Some(1.0)),
        ("IFCCONTEXTDEPENDENTUNIT($,.USERDEFINED.,'pieces')", "pieces", None),
        ("IFCMONETARYUNIT('EUR')", "EUR", None),
        // One that is defined by itself, and one by nothing.
        ("IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'loop',#17)", "loop", None),
        ("IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'FOOT',#99)", "ft", None),
    ] {
        let unit = unit(definition);
        let rounded = unit.factor().map(|factor| (factor * 1e9).round() / 1e9);
        assert_eq!((unit.symbol(), rounded), (symbol, factor), "{definition}");
    }
}

#[test]
fn a_temperature_is_shifted_to_kelvin() {
    let celsius = unit("IFCSIUNIT(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.DEGREE_CELSIUS.)");
    let fahrenheit = unit("IFCCONVERSIONBASEDUNIT($,.THERMODYNAMICTEMPERATUREUNIT.,'Fahrenheit',$)");

    assert!((celsius.to_si(100.0).unwrap() - 373.15).abs() < 1e-9);
    assert!((fahrenheit.to_si(212.0).unwrap() - 373.15).abs() < 1e-9);
}

#[test]
fn a_value_has_its_own_unit_or_else_the_projects() {
    let model = wall_with(
        "#30,#31,#32,#33,#34,#35",
        &format!(
            "{PARTS} #4=IFCPROJECT(..,$,$,$,$,$,$,#5); #5=IFCUNITASSIGNMENT((#10,#11,#6)); #6=IFCMONETARYUNIT('EUR');
             #30=IFCPROPERTYSINGLEVALUE('Own',$,IFCLENGTHMEASURE(2.),#14);
             #31=IFCPROPERTYSINGLEVALUE('Assigned',$,IFCPOSITIVELENGTHMEASURE(2.));
             #32=IFCPROPERTYSINGLEVALUE('Price',$,IFCMONETARYMEASURE(2.));
             #33=IFCPROPERTYSINGLEVALUE('Plain',$,IFCREAL(2.));
             #34=IFCPROPERTYSINGLEVALUE('Unassigned',$,IFCAREAMEASURE(2.));
             #35=IFCPROPERTYTABLEVALUE('Curve',$,(IFCTIMEMEASURE(1.)),(IFCLENGTHMEASURE(2.)),$,$,#14);"
        ),
    );

    let expected =
        json!({"Own": "in", "Assigned": "m", "Price": "EUR", "Curve": {"defining": "s", "defined": "in"}});
    assert_eq!(entry(&model, "i1")["units"]["Set"], expected);

    let own = element(&model, "i1").property("Set", "Own").unwrap();
    assert_eq!(own.unit(&Units::of(&model)).unwrap().to_si(2.0), Some(0.0508));
}

#[test]
fn a_library_has_units_of_its_own() {
    let model = wall_with(
        "#30",
        &format!(
            "{PARTS} #30=IFCPROPERTYSINGLEVALUE('Width',$,IFCLENGTHMEASURE(2.));
             #4=IFCPROJECT(..,$,$,$,$,$,$,#5); #5=IFCUNITASSIGNMENT((#10));
             #6=IFCPROJECTLIBRARY(..,'Imperial',$,$,$,$,$,#7); #7=IFCUNITASSIGNMENT((#14));
             #8=IFCWALLTYPE(..,$,$,$,(#2)); #9=IFCRELDECLARES(..,$,$,#6,(#8));"
        ),
    );

    let width = |id| entry(&model, id)["units"]["Set"]["Width"].clone();
    assert_eq!((width("i1"), width("i8")), (json!("m"), json!("in")));
    assert_eq!(entry(&model, "i8")["library"], "Imperial");
}

#[test]
fn entries_give_the_factors_of_a_project_and_of_a_unit() {
    let model = model(&format!(
        "{PARTS} #4=IFCPROJECT(..,$,$,$,$,$,$,#5); #5=IFCUNITASSIGNMENT((#14,#6)); #6=IFCMONETARYUNIT('EUR');"
    ));

    let expected = json!([
        {"kind": "LENGTHUNIT", "unit": "in", "si_factor": 0.0254},
        {"kind": "MONETARYUNIT", "unit": "EUR"},
    ]);
    assert_eq!(entry(&model, "i4")["assigned_units"], expected);

    let inch = entry(&model, "i14");
    assert_eq!((&inch["unit"], &inch["si_factor"]), (&json!("in"), &json!(0.0254)));
}

#[test]
fn a_measure_is_known_in_any_letter_case() {
    let units = elements::Units::of(&office());
    assert_eq!(units.for_measure("IFCPOSITIVELENGTHMEASURE").unwrap().symbol(), "mm");
}

#[test]
fn a_heading_has_the_unit_of_its_own_attribute() {
    let model = model(&format!(
        "{PARTS} #1=IFCPROJECT(..,$,$,$,$,$,$,#2); #2=IFCUNITASSIGNMENT((#14,#11));
         #30=IFCGEOMETRICREPRESENTATIONCONTEXT($,$,3,0.01); #31=IFCPROJECTEDCRS('A',$,$,$,$,$,#10);
         #32=IFCMAPCONVERSION(#30,#31,1.,2.,3.,$,$,0.0254); #33=IFCREGULARTIMESERIES('S',$,$,$,$,$,$,#13,60.);"
    ));

    for (id, heading) in [
        ("i32", r#""Eastings [m]","Northings [m]","OrthogonalHeight [m]","Scale""#),
        ("i33", r#""TimeStep [s]""#),
        ("i30", r#""Precision""#),
        ("i21", r#""Exponent""#),
    ] {
        let csv = written(&model, &Selection::new().id(id), ListFormat::Csv);
        assert!(csv.contains(heading), "{csv}");
    }
}

#[test]
fn a_guessed_unit_is_a_warning_wherever_a_value_has_it() {
    let several = format!("{PARTS} #1=IFCPROJECT(..,$,$,$,$,$,$,#2); #2=IFCUNITASSIGNMENT((#10,#14,#11));");
    let with_property = |property: &str| {
        format!(
            "#30=IFCWALLTYPE(..,$,$,$,(#31)); #31=IFCPROPERTYSET(..,'S',$,(#32));
             #32=IFCCOMPLEXPROPERTY('C',$,$,(#33)); #33=IFCPROPERTYSINGLEVALUE('P',$,{property});"
        )
    };

    for (data, is_guess) in [
        ("#30=IFCDOOR(..,$,$,$,$,$,$,2010.);".to_owned(), true),
        (
            "#30=IFCWALL(..); #31=IFCMATERIALLAYER($,4.); #32=IFCRELASSOCIATESMATERIAL(..,$,$,(#30),#31);"
                .to_owned(),
            true,
        ),
        (with_property("IFCLENGTHMEASURE(1.)"), true),
        (with_property("IFCLENGTHMEASURE(1.),#14"), false),
        (with_property("IFCTIMEMEASURE(1.)"), false),
        ("#30=IFCDOOR(..);".to_owned(), false),
    ] {
        let expected: &[&str] = if is_guess { &["ambiguous-unit"] } else { &[] };
        assert_eq!(warnings(&model(&format!("{several} {data}"))), expected, "{data}");
    }
}

#[test]
fn a_symbol_is_no_longer_than_a_label() {
    let unit = unit(&format!("IFCCONTEXTDEPENDENTUNIT($,.USERDEFINED.,'{}')", "x".repeat(5000)));
    assert_eq!(unit.symbol().len(), 255);
}
