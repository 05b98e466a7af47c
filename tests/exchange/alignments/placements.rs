//! Placements at a distance along a curve.

use super::*;
use std::f64::consts::FRAC_1_SQRT_2;

/// The placement #92. `distance` is followed by the lateral, vertical and longitudinal offset.
fn placement(distance: &str, curve: &str) -> String {
    format!(
        "#90=IFCPOINTBYDISTANCEEXPRESSION({distance},{curve});#91=IFCAXIS2PLACEMENTLINEAR(#90,$,$);
         #92=IFCLINEARPLACEMENT($,#91,$);"
    )
}

fn at_length(length: f64) -> String {
    format!("IFCLENGTHMEASURE({length:?}),$,$,$")
}

fn at_parameter(parameter: f64) -> String {
    format!("IFCPARAMETERVALUE({parameter:?}),$,$,$")
}

#[track_caller]
fn assert_placed(data: &str, distance: &str, curve: &str, expected: [f64; 3]) {
    let model = to_ifc4(&format!("{data}{}", placement(distance, curve))).model;
    let placement = model.by_id("i92").unwrap_or_else(|| panic!("{distance} on {data} is lost"));

    let found = coordinates(placement.follow("RelativePlacement").unwrap().follow("Location").unwrap());
    assert!(is_near(&found, &expected), "{distance} on {data} is at {found:?}");
}

/// A straight of 100 along x, and a half circle of radius 10 that stands upright.
const INDEXED: &str = "
    #39=IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(100.,0.,0.),(110.,0.,10.),(100.,0.,20.)),$);
    #40=IFCINDEXEDPOLYCURVE(#39,(IFCLINEINDEX((1,2)),IFCARCINDEX((2,3,4))),$);";

/// A line of 2 steps of 50, a quarter of #6, and two sides of 30 and 10.
const COMPOSITE: &str = "
    #30=IFCCARTESIANPOINT((100.,-100.));#31=IFCDIRECTION((0.,1.));#32=IFCVECTOR(#31,50.);#33=IFCLINE(#30,#32);
    #34=IFCTRIMMEDCURVE(#33,(IFCPARAMETERVALUE(0.)),(IFCPARAMETERVALUE(2.)),.T.,.PARAMETER.);
    #35=IFCTRIMMEDCURVE(#6,(IFCPARAMETERVALUE(0.)),(IFCPARAMETERVALUE(1.5707963267948966)),.T.,.PARAMETER.);
    #36=IFCCARTESIANPOINT((0.,100.));#37=IFCCARTESIANPOINT((-30.,100.));#38=IFCCARTESIANPOINT((-40.,100.));
    #39=IFCPOLYLINE((#38,#37,#36));#40=IFCCOMPOSITECURVE((#41,#42,#43),.F.);
    #41=IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#34);#42=IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#35);
    #43=IFCCOMPOSITECURVESEGMENT(.DISCONTINUOUS.,.F.,#39);";

/// The parabola y = x², from 0 to 1.
const SPLINE: &str = "
    #38=IFCCARTESIANPOINT((0.5,0.));#39=IFCCARTESIANPOINT((1.,1.));
    #40=IFCBSPLINECURVEWITHKNOTS(2,(#1,#38,#39),.UNSPECIFIED.,.F.,.F.,(3,3),(2.,4.),.UNSPECIFIED.);";

#[test]
fn a_length_is_measured_along_each_kind_of_curve() {
    let (sin, cos) = 0.5_f64.sin_cos();
    for (data, curve, length, expected) in [
        ("", "#5", -5000.0, [-5000.0, 0.0, 0.0]),
        ("", "#6", 50.0, [100.0 * cos, 100.0 * sin, 0.0]),
        ("", "#15", 150.0, [100.0 + 100.0 * sin, 100.0 - 100.0 * cos, 0.0]),
        ("", "#24", 150.0, [100.0, 50.0, 0.0]),
        (GRADIENT, "#30", 44.0, [44.0, 0.0, 57.0]),
        (BROKEN_GRADIENT, "#30", 85.0, [85.0, 0.0, 70.0]),
        (INDEXED, "#40", 105.0, [100.0 + 10.0 * sin, 0.0, 10.0 - 10.0 * cos]),
        (COMPOSITE, "#40", 150.0, [100.0 * cos, 100.0 * sin, 0.0]),
        // The length of the parabola up to 0.5 is (√2 + asinh 1) / 4.
        (SPLINE, "#40", 0.573_896_787_348, [0.5, 0.25, 0.0]),
    ] {
        assert_placed(data, &at_length(length), curve, expected);
    }
}

#[test]
fn a_parameter_counts_what_its_curve_says() {
    let (sin, cos) = 0.5_f64.sin_cos();
    for (data, curve, parameter, expected) in [
        ("#39=IFCVECTOR(#3,4.);#40=IFCLINE(#7,#39);", "#40", 2.5, [110.0, 0.0, 0.0]),
        ("", "#6", 0.5, [100.0 * cos, 100.0 * sin, 0.0]),
        ("", "#15", 150.0, [100.0 + 100.0 * sin, 100.0 - 100.0 * cos, 0.0]),
        ("", "#24", 1.5, [100.0, 50.0, 0.0]),
        ("#40=IFCPOLYLINE((#21,#22,#22,#23));", "#40", 2.25, [100.0, 25.0, 0.0]),
        (COMPOSITE, "#40", 1.5, [100.0, -25.0, 0.0]),
        (COMPOSITE, "#40", 2.5, [100.0 * cos, 100.0 * sin, 0.0]),
        (COMPOSITE, "#40", 3.5 + std::f64::consts::FRAC_PI_2, [-35.0, 100.0, 0.0]),
        (SPLINE, "#40", 2.0, [0.0, 0.0, 0.0]),
        (SPLINE, "#40", 4.0, [1.0, 1.0, 0.0]),
    ] {
        assert_placed(data, &at_parameter(parameter), curve, expected);
    }

    let degrees = "
        #60=IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.);#61=IFCDIMENSIONALEXPONENTS(0,0,0,0,0,0,0);
        #62=IFCMEASUREWITHUNIT(IFCPLANEANGLEMEASURE(0.0174532925199433),#60);
        #63=IFCCONVERSIONBASEDUNIT(#61,.PLANEANGLEUNIT.,'DEGREE',#62);#64=IFCUNITASSIGNMENT((#63));
        #65=IFCPROJECT('0000000000000000000065',$,'P',$,$,$,$,$,#64);";
    assert_placed(degrees, &at_parameter(45.0), "#6", [100.0 * FRAC_1_SQRT_2, 100.0 * FRAC_1_SQRT_2, 0.0]);
}

#[test]
fn a_parameter_on_a_spline_is_found_within_the_tolerance() {
    let model = to_ifc4(&format!("{SPLINE}{}", placement(&at_parameter(3.0), "#40"))).model;
    let axes = model.by_id("i92").unwrap().follow("RelativePlacement").unwrap();
    let found = coordinates(axes.follow("Location").unwrap());
    assert!((found[0] - 0.5).hypot(found[1] - 0.25) < 0.001, "{found:?}");
}

#[test]
#[cfg(feature = "solids")]
fn a_solid_is_in_the_same_place_before_and_after() {
    let data = format!(
        "{IFC4X3}{GRADIENT}{}
         #70=IFCAXIS2PLACEMENT3D(#21,$,$);#71=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,$,#70,$);
         #72=IFCBLOCK(#70,1.,1.,1.);#73=IFCSHAPEREPRESENTATION(#71,'Body','CSG',(#72));
         #74=IFCPRODUCTDEFINITIONSHAPE($,$,(#73));#75=IFCSIGN('0000000000000000000075',$,'Sign',$,$,#92,#74,$,$);",
        placement("IFCLENGTHMEASURE(44.),2.,25.,$", "#30")
    );
    let model = read(Release::Ifc4x3Add2, &data);
    let migrated = model.migrate(Release::Ifc4Add2).unwrap().model;

    for model in [model, migrated] {
        let topology = ifcxml::topology::TopologyOptions::new().solids(true).read(&model).unwrap();
        let product = &topology.products(&model).unwrap()[0];
        assert_eq!(product.left_out, 0);
        // The block leans back with the slope of 7 in 24.
        let bounds = product.bounds.unwrap().concat();
        assert!(is_near(&bounds, &[36.72, 2.0, 81.0, 37.96, 3.0, 82.24]), "{bounds:?}");
    }
}

#[test]
fn at_a_corner_the_earlier_segment_governs() {
    for (distance, expected) in [
        ("IFCLENGTHMEASURE(100.),5.,$,$", [100.0, 5.0, 0.0]),
        ("IFCLENGTHMEASURE(100.0000001),5.,$,$", [100.0, 5.0, 0.0]),
        ("IFCPARAMETERVALUE(1.),-5.,1.,5.", [105.0, -5.0, 1.0]),
        ("IFCLENGTHMEASURE(100.01),5.,$,$", [95.0, 0.01, 0.0]),
        ("IFCLENGTHMEASURE(0.),5.,$,$", [0.0, 5.0, 0.0]),
        ("IFCLENGTHMEASURE(200.),5.,$,$", [95.0, 100.0, 0.0]),
    ] {
        assert_placed("", distance, "#24", expected);
    }
}

#[test]
fn a_vertical_offset_is_square_to_the_slope() {
    assert_placed(GRADIENT, "IFCLENGTHMEASURE(44.),2.,25.,$", "#30", [37.0, 2.0, 81.0]);
}

#[test]
fn where_the_curve_is_not_nothing_is_placed() {
    for (data, curve, distance, reason) in [
        ("", "#24", at_length(201.0), "beyond"),
        ("", "#24", at_length(-1.0), "beyond"),
        ("", "#24", at_parameter(2.5), "beyond"),
        (GRADIENT, "#30", at_length(10.0), "beyond"),
        (GRADIENT, "#30", at_length(70.0), "beyond"),
        (BROKEN_GRADIENT, "#30", at_length(75.0), "gap"),
        (INDEXED, "#40", at_parameter(1.5), "parameter"),
        ("#40=IFCOFFSETCURVE2D(#15,2.,.F.);", "#40", at_length(1.0), "kind of curve"),
    ] {
        assert_gone(&to_ifc4(&format!("{data}{}", placement(&distance, curve))), "i92", reason);
    }
    assert_placed("", &at_length(200.05), "#24", [100.0, 100.05, 0.0]);
}

#[test]
fn what_is_relative_to_a_lost_placement_does_not_move_to_the_origin() {
    let chain =
        "#93=IFCAXIS2PLACEMENT3D(#22,$,$);#94=IFCLOCALPLACEMENT(#92,#93);#95=IFCLOCALPLACEMENT(#94,#93);";
    let migration = to_ifc4(&format!("{}{chain}", placement(&at_length(500.0), "#24")));
    assert_gone(&migration, "i94", "relative to one that cannot be found");
    assert!(migration.model.by_id("i95").is_none());
}

#[test]
fn a_placement_that_cant_would_tilt_is_reported() {
    let canted = format!(
        "{GRADIENT}#36=IFCDIRECTION((0.,0.1,1.));#37=IFCDIRECTION((1.,0.,0.));#38=IFCAXIS2PLACEMENT3D(#21,#36,#37);
         #39=IFCCURVESEGMENT(.DISCONTINUOUS.,#38,IFCLENGTHMEASURE(0.),IFCLENGTHMEASURE(100.),#5);
         #40=IFCSEGMENTEDREFERENCECURVE((#39),.F.,#30,$);{}",
        placement(&at_length(44.0), "#40")
    );
    assert_loss(&to_ifc4(&canted), "i92", "cant");

    let level = to_ifc4(&canted.replace("0.,0.1,1.", "0.,0.,1."));
    assert!(level.losses().all(|loss| loss.id.as_deref() != Some("i92")));
}
