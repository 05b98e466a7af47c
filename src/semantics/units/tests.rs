use super::*;
use crate::semantics::testing::step_model;

/// A project in millimetres and degrees Celsius, and the units metre `#5`, inch `#6` and radian `#8`.
const PROJECT: &str = "#1=IFCPROJECT('1',$,$,$,$,$,$,(#9),#2); #2=IFCUNITASSIGNMENT((#3,#4));
    #3=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.); #4=IFCSIUNIT(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.DEGREE_CELSIUS.);
    #5=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.); #6=IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'inch',#7);
    #7=IFCMEASUREWITHUNIT(IFCLENGTHMEASURE(0.0254),#5); #8=IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.);
    #9=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,0.01,#10,$); #10=IFCAXIS2PLACEMENT3D(#11);
    #11=IFCCARTESIANPOINT((0.,0.,0.));";

/// The library `#20`, in inches, which declares the type `#30`.
const LIBRARY: &str = "#20=IFCPROJECTLIBRARY('20',$,$,$,$,$,$,(#9),#21); #21=IFCUNITASSIGNMENT((#6));
    #22=IFCRELDECLARES('22',$,$,$,#20,(#30));";

/// The symbol of each item in an attribute, with `-` for none and `?` after a guess.
fn symbols(model: &Model, id: &str, attribute: &str) -> String {
    let units = Units::of(model);
    let instance = model.by_id(id).unwrap();
    let declared = instance.entity().unwrap().attribute(attribute).unwrap();

    let mut words = Vec::new();
    for (index, item) in crate::semantics::attributes::items(instance, attribute).into_iter().enumerate() {
        words.push(match units.of_item(instance, declared, index, item) {
            Some(found) => format!("{}{}", found.unit, if found.is_guess { "?" } else { "" }),
            None => "-".to_owned(),
        });
    }
    words.join(" ")
}

fn assert_symbols(schema: &str, data: &str, cases: &[(&str, &str, &str)]) {
    let model = step_model(schema, &format!("{PROJECT} {data}"));
    for (id, attribute, expected) in cases {
        assert_eq!(symbols(&model, id, attribute), *expected, "{id} {attribute}");
    }
}

#[test]
fn every_kind_of_unit_has_its_measure() {
    for &release in Release::ALL {
        let schema = release.schema();
        let used: Vec<_> =
            schema.named_types().iter().filter_map(|named| kind_of_measure(release, named)).collect();

        let kinds =
            ["IfcUnitEnum", "IfcDerivedUnitEnum"].map(|name| schema.named_type(name).unwrap().enumerators());
        let mut unused: Vec<_> = kinds.concat().into_iter().filter(|kind| !used.contains(kind)).collect();
        unused.retain(|kind| *kind != "USERDEFINED");
        assert_eq!(unused, ["COMPOUNDPLANEANGLEUNIT"], "{release}");
    }
}

#[test]
fn a_measure_has_the_kind_of_the_type_that_it_is_defined_from() {
    let release = Release::Ifc4x3Add2;
    for (name, kind) in [
        ("IfcNonNegativeLengthMeasure", Some(LENGTH)),
        ("IfcPositivePlaneAngleMeasure", Some(PLANE_ANGLE)),
        ("IfcMonetaryMeasure", Some("MONETARYUNIT")),
        ("IfcPositiveRatioMeasure", None),
        ("IfcParameterValue", None),
        ("IfcLabel", None),
    ] {
        assert_eq!(kind_of_measure(release, release.schema().named_type(name).unwrap()), kind, "{name}");
    }
}

#[test]
fn a_stated_unit_comes_first() {
    assert_symbols(
        "IFC4",
        "#30=IFCPROPERTYLISTVALUE('L',$,(IFCLENGTHMEASURE(1.),IFCTHERMODYNAMICTEMPERATUREMEASURE(2.),IFCREAL(3.)),$);
         #31=IFCQUANTITYLENGTH('Q',$,#6,1.); #32=IFCQUANTITYLENGTH('Q',$,#99,1.);
         #33=IFCPROPERTYENUMERATEDVALUE('E',$,(IFCLENGTHMEASURE(1.)),#34);
         #34=IFCPROPERTYENUMERATION('E',(IFCLENGTHMEASURE(1.)),#6);
         #35=IFCREGULARTIMESERIES('S',$,$,$,$,$,$,#5,60.,(#36)); #36=IFCTIMESERIESVALUE((IFCLENGTHMEASURE(1.)));
         #37=IFCTABLE('T',(#38),(#39,#40)); #38=IFCTABLEROW((IFCLENGTHMEASURE(1.),IFCLENGTHMEASURE(2.)),.F.);
         #39=IFCTABLECOLUMN('A'); #40=IFCTABLECOLUMN('B',$,$,#6);",
        &[
            ("i11", "Coordinates", "mm mm mm"),
            ("i9", "Precision", "mm"),
            ("i7", "ValueComponent", "m"),
            ("i30", "ListValues", "mm °C -"),
            ("i31", "LengthValue", "in"),
            ("i32", "LengthValue", "-"),
            ("i33", "EnumerationValues", "in"),
            ("i35", "TimeStep", "-"),
            ("i36", "ListValues", "m"),
            ("i38", "RowCells", "mm in"),
        ],
    );
}

#[test]
fn coordinates_on_a_map_are_in_its_units() {
    assert_symbols(
        "IFC4X3_ADD2",
        "#30=IFCPROJECTEDCRS('A',$,$,$,$,$,#5); #31=IFCMAPCONVERSIONSCALED(#9,#30,1.,2.,3.,$,$,0.001,1.,1.,1.);
         #32=IFCPROJECTEDCRS('B'); #33=IFCMAPCONVERSION(#9,#32,1.,2.,3.);
         #34=IFCGEOGRAPHICCRS('C',$,$,$,#8,#6);
         #35=IFCRIGIDOPERATION(#9,#34,IFCPLANEANGLEMEASURE(1.),IFCPLANEANGLEMEASURE(1.),3.);",
        &[
            ("i31", "Eastings", "m"),
            ("i31", "Scale", "-"),
            ("i33", "Northings", "mm"),
            ("i35", "FirstCoordinate", "rad"),
            ("i35", "Height", "in"),
        ],
    );
}

#[test]
fn the_property_sets_of_ifc2x3_name_the_unit_of_the_map() {
    for (name, symbol) in [("METRE", "m"), ("Kilo Meter", "km"), ("feet", "ft"), ("chain", "chain")] {
        let data = format!(
            "#30=IFCPROPERTYSET('30',$,'EPset_MapConversion',$,(#31,#32));
             #31=IFCPROPERTYSINGLEVALUE('Eastings',$,IFCLENGTHMEASURE(1.)); #32=IFCPROPERTYSINGLEVALUE('Scale',$,IFCREAL(1.));
             #33=IFCPROPERTYSET('33',$,'ePSet_ProjectedCRS',$,(#34));
             #34=IFCPROPERTYSINGLEVALUE('MapUnit',$,IFCIDENTIFIER('{name}'));"
        );
        assert_symbols("IFC2X3", &data, &[("i31", "NominalValue", symbol), ("i32", "NominalValue", "-")]);
    }
}

#[test]
fn all_that_comes_with_a_definition_has_the_units_of_its_library() {
    let data = format!(
        "{LIBRARY} #30=IFCWALLTYPE('30',$,$,$,$,(#31),(#34)); #31=IFCPROPERTYSET('31',$,'S',$,(#32,#33));
         #32=IFCPROPERTYSINGLEVALUE('W',$,IFCLENGTHMEASURE(1.));
         #33=IFCPROPERTYSINGLEVALUE('T',$,IFCTHERMODYNAMICTEMPERATUREMEASURE(1.));
         #34=IFCREPRESENTATIONMAP($,#35); #35=IFCSHAPEREPRESENTATION(#9,$,$,(#36)); #36=IFCSPHERE($,1.);
         #37=IFCRELASSOCIATESMATERIAL('37',$,$,$,(#30),#38); #38=IFCMATERIALLAYERSET((#39));
         #39=IFCMATERIALLAYER(#40,4.); #40=IFCMATERIAL('Brick'); #41=IFCMATERIALPROPERTIES('M',$,(#42),#40);
         #42=IFCPROPERTYSINGLEVALUE('Grain',$,IFCLENGTHMEASURE(1.));
         #43=IFCRELNESTS('43',$,$,$,#30,(#44)); #44=IFCDISTRIBUTIONPORT('44',$,$,$,$,#45);
         #45=IFCLOCALPLACEMENT(#55,#46); #46=IFCAXIS2PLACEMENT2D(#47); #47=IFCCARTESIANPOINT((1.,2.));
         #50=IFCDOOR('50',$,$,$,$,#55,$,$,2000.); #51=IFCRELDEFINESBYTYPE('51',$,$,$,(#50),#30);
         #52=IFCRELASSOCIATESMATERIAL('52',$,$,$,(#50),#53); #53=IFCMATERIALLAYERSETUSAGE(#38,$,$,50.);
         #55=IFCLOCALPLACEMENT($,#10);"
    );
    assert_symbols(
        "IFC4",
        &data,
        &[
            ("i32", "NominalValue", "in"),
            ("i36", "Radius", "in"),
            ("i39", "LayerThickness", "in"),
            ("i42", "NominalValue", "in"),
            ("i47", "Coordinates", "in in"),
            // The library assigns no temperature, and the rest is the project's.
            ("i33", "NominalValue", "°C"),
            ("i9", "Precision", "mm"),
            ("i11", "Coordinates", "mm mm mm"),
            ("i50", "OverallHeight", "mm"),
            ("i53", "OffsetFromReferenceLine", "mm"),
        ],
    );
}

#[test]
fn a_library_inside_another_has_its_own_units_or_else_the_outer_ones() {
    let data = format!(
        "{LIBRARY} #30=IFCPROJECTLIBRARY('30'); #31=IFCRELDECLARES('31',$,$,$,#30,(#32,#33,#20));
         #32=IFCBUILDINGSTOREY('32',$,$,$,$,$,$,$,$,1.); #33=IFCPROJECTLIBRARY('33',$,$,$,$,$,$,$,#34);
         #34=IFCUNITASSIGNMENT((#5)); #35=IFCRELDECLARES('35',$,$,$,#33,(#36));
         #36=IFCBUILDINGSTOREY('36',$,$,$,$,$,$,$,$,1.);"
    );
    assert_symbols("IFC4", &data, &[("i32", "Elevation", "in"), ("i36", "Elevation", "m")]);

    let model = step_model("IFC4", &format!("{PROJECT} {data}"));
    for id in ["i32", "i36"] {
        let storey = model.by_id(id).unwrap();
        let (near, whole) = (Units::around(&model, &[storey], &[]), Units::of(&model));
        assert_eq!(near.assigned(storey, LENGTH), whole.assigned(storey, LENGTH));
    }
}

#[test]
fn a_template_decides_among_several_and_otherwise_the_first_is_a_guess() {
    let data = "#30=IFCPROPERTYSET('30',$,'S',$,(#31,#32)); #31=IFCPROPERTYSINGLEVALUE('A',$,IFCLENGTHMEASURE(1.));
        #32=IFCPROPERTYSINGLEVALUE('B',$,IFCLENGTHMEASURE(1.)); #33=IFCRELDEFINESBYTEMPLATE('33',$,$,$,(#30),#34);
        #34=IFCPROPERTYSETTEMPLATE('34',$,'S',$,$,$,(#35)); #35=IFCSIMPLEPROPERTYTEMPLATE('35',$,'A',$,$,$,$,$,#6);";
    let further_project = "#40=IFCPROJECT('40',$,$,$,$,$,$,$,#41); #41=IFCUNITASSIGNMENT((#5));";

    for (assigned, more, expected) in [
        ("#3", "", ["mm", "mm"]),
        ("#4", "", ["in", "-"]),
        ("#3,#5", "", ["in", "mm?"]),
        ("#3", further_project, ["mm?", "mm?"]),
    ] {
        let project = PROJECT.replace("((#3,#4))", &format!("(({assigned}))"));
        let model = step_model("IFC4", &format!("{project} {data} {more}"));
        assert_eq!(["i31", "i32"].map(|id| symbols(&model, id, "NominalValue")), expected, "{assigned}");
    }
}

#[test]
fn a_factor_of_several_parts_is_bracketed() {
    for (factors, expected) in [
        (&[("W", 1), ("l/s", -1)][..], "W/(l/s)"),
        (&[("l/s", 1), ("m²", -1)], "(l/s)/m²"),
        (&[("l/s", 1), ("m", 1)], "(l/s)·m"),
        (&[("l/s", -1)], "1/(l/s)"),
        (&[("l/s", 1)], "l/s"),
        (&[("W", 1), ("l/s", -2)], "W/(l/s)²"),
        (&[("W", 1), ("l/s", -1), ("K", -1)], "W/((l/s)·K)"),
        (&[("W", 1), ("N·m", -1)], "W/(N·m)"),
    ] {
        let factors: Vec<_> =
            factors.iter().map(|&(symbol, exponent)| (symbol.to_owned(), exponent)).collect();
        assert_eq!(symbols::product(&factors), expected);
    }
}

#[test]
fn a_value_comes_back_from_si() {
    let model = step_model("IFC4", PROJECT);
    let celsius = Unit::of(model.by_id("i4").unwrap()).unwrap();
    assert_eq!(celsius.in_unit(273.15), Some(0.0));
}
