//! The polylines that trace curves.

use super::*;

/// The curve #50 of one segment at the origin.
fn segment(parent: &str, start: &str, length: &str) -> String {
    let measure = |text: &str| match text.strip_prefix("t=") {
        Some(parameter) => format!("IFCPARAMETERVALUE({parameter})"),
        None => format!("IFCLENGTHMEASURE({text})"),
    };
    let (start, length) = (measure(start), measure(length));
    format!(
        "#48={parent};#49=IFCCURVESEGMENT(.DISCONTINUOUS.,#2,{start},{length},#48);#50=IFCCOMPOSITECURVE((#49),.F.);"
    )
}

#[test]
fn each_kind_of_segment_ends_where_it_should() {
    const PARABOLA: &str = "IFCPOLYNOMIALCURVE(#2,(0.,1.),(0.,0.,1.),$)";
    const POLYLINE: &str = "IFCPOLYLINE((#1,#7,#47));#47=IFCCARTESIANPOINT((100.,100.))";
    // The chord from (1,1) back to the origin, seen from the tangent (-1,-2).
    let backwards = [3.0 / 5.0_f64.sqrt(), -1.0 / 5.0_f64.sqrt()];

    for (parent, start, length, end) in [
        ("IFCLINE(#1,#47);#47=IFCVECTOR(#3,4.)", "t=0.", "t=2.", [8.0, 0.0]),
        ("IFCCIRCLE(#2,10.)", "0.", "-15.707963267948966", [10.0, -10.0]),
        ("IFCCIRCLE(#2,10.)", "t=1.", "t=1.5707963267948966", [10.0, 10.0]),
        // The Fresnel integrals at 1, for a constant of 100 over the root of pi.
        ("IFCCLOTHOID(#2,56.418958354775626)", "0.", "100.", [77.989_340, 43.825_915]),
        ("IFCCLOTHOID(#2,56.418958354775626)", "t=0.", "t=1.", [77.989_340, 43.825_915]),
        ("IFCCLOTHOID(#2,56.418958354775626)", "t=-1.", "100.", [43.825_915, -77.989_340]),
        ("IFCSECONDORDERPOLYNOMIALSPIRAL(#2,1.E9,$,10.)", "0.", "15.707963267948966", [10.0, 10.0]),
        (PARABOLA, "0.", "1.4789428575445975", [1.0, 1.0]),
        (PARABOLA, "t=0.", "t=2.", [2.0, 4.0]),
        (PARABOLA, "1.4789428575445975", "-1.4789428575445975", backwards),
        (POLYLINE, "60.", "70.", [40.0, 30.0]),
        (POLYLINE, "t=1.5", "t=-1.", [50.0, -50.0]),
        ("IFCELLIPSE(#2,20.,10.)", "t=0.", "t=1.5707963267948966", [10.0, 20.0]),
    ] {
        let migration = to_ifc4(&segment(parent, start, length));
        let found = vertices(&migration.model, "i50").pop().unwrap();
        assert!(is_near(&found, &end), "{parent} from {start} for {length} ends at {found:?}");
        assert_loss(&migration, "i15", "traced by a polyline");
    }
}

#[test]
fn the_chords_keep_within_a_millimetre_in_any_unit() {
    for (prefix, radius, millimetre) in [("$", 30.0, 0.001), ("$", 3000.0, 0.001), (".MILLI.", 30_000.0, 1.0)]
    {
        let project = format!(
            "#60=IFCSIUNIT(*,.LENGTHUNIT.,{prefix},.METRE.);#61=IFCUNITASSIGNMENT((#60));
             #62=IFCPROJECT('0000000000000000000062',$,'P',$,$,$,$,$,#61);"
        );
        let arc = segment(&format!("IFCCIRCLE(#2,{radius:?})"), "t=0.", "t=2.");
        let points = vertices(&to_ifc4(&format!("{project}{arc}")).model, "i50");

        let sag = |x: f64, y: f64| (radius - x.hypot(y - radius)) / millimetre;
        for side in points.windows(2) {
            assert!(sag(side[1][0], side[1][1]).abs() < 1e-3);
            let middle = sag(side[0][0].midpoint(side[1][0]), side[0][1].midpoint(side[1][1]));
            assert!((0.9..=1.0).contains(&middle), "{middle}");
        }
    }
}

#[test]
fn a_gradient_curve_exists_only_where_it_has_both_heights_and_a_plan() {
    let points = vertices(&to_ifc4(GRADIENT).model, "i30");
    assert!(
        points.len() == 2 && is_near(&points.concat(), &[20.0, 0.0, 50.0, 68.0, 0.0, 64.0]),
        "{points:?}"
    );

    let too_long = vertices(&to_ifc4(&GRADIENT.replace("MEASURE(50.)", "MEASURE(5000.)")).model, "i30");
    let height = 50.0 + (257.079_632_679 - 20.0) * 7.0 / 24.0;
    assert!(is_near(too_long.last().unwrap(), &[200.0, 100.0, height]));

    assert_gone(&to_ifc4(&GRADIENT.replace("(20.,50.)", "(300.,50.)")), "i30", "no curve");
}

#[test]
fn no_side_is_made_up_across_a_gap() {
    assert_gone(&to_ifc4(BROKEN_GRADIENT), "i30", "gap");

    let apart = "
        #40=IFCCARTESIANPOINT((100.,5.));#41=IFCAXIS2PLACEMENT2D(#40,$);#43=IFCCOMPOSITECURVE((#13,#42),.F.);
        #42=IFCCURVESEGMENT(.DISCONTINUOUS.,#41,IFCLENGTHMEASURE(0.),IFCLENGTHMEASURE(100.),#5);";
    assert_gone(&to_ifc4(apart), "i43", "gap");

    // Both ends of a small gap stay where they are.
    let points = vertices(&to_ifc4(&apart.replace("100.,5.", "100.,0.02")).model, "i43");
    assert!(is_near(&points.concat(), &[0.0, 0.0, 100.0, 0.0, 100.0, 0.02, 200.0, 0.02]), "{points:?}");
}

#[test]
fn segments_of_both_kinds_make_one_curve() {
    let data = "
        #40=IFCCARTESIANPOINT((100.,40.));#41=IFCPOLYLINE((#40,#7));
        #42=IFCCOMPOSITECURVESEGMENT(.DISCONTINUOUS.,.F.,#41);#43=IFCCOMPOSITECURVE((#13,#42),.F.);";
    let points = vertices(&to_ifc4(data).model, "i43");
    assert!(is_near(&points.concat(), &[0.0, 0.0, 100.0, 0.0, 100.0, 40.0]), "{points:?}");
}

#[test]
fn a_segment_that_is_placed_in_space_keeps_its_height() {
    let data = "
        #40=IFCCARTESIANPOINT((0.,0.,7.));#41=IFCAXIS2PLACEMENT3D(#40,$,$);#43=IFCCOMPOSITECURVE((#42),.F.);
        #42=IFCCURVESEGMENT(.DISCONTINUOUS.,#41,IFCLENGTHMEASURE(0.),IFCLENGTHMEASURE(10.),#5);";
    assert_eq!(vertices(&to_ifc4(data).model, "i43"), [[0.0, 0.0, 7.0], [10.0, 0.0, 7.0]]);
}

#[test]
fn a_segment_that_defines_nothing_loses_its_curve() {
    for (parent, length) in [
        ("IFCCIRCLE(#2,0.)", "1."),
        ("IFCPOLYNOMIALCURVE(#2,(1.),(1.),$)", "1."),
        ("IFCPOLYLINE((#21,#22,#23))", "500."),
        ("IFCGRADIENTCURVE((#13),.F.,#50,$)", "1."),
        ("IFCCOMPOSITECURVE((#49,#49,#49,#49,#49,#49,#49,#49),.F.)", "1."),
    ] {
        let migration = to_ifc4(&segment(parent, "0.", length));
        assert!(migration.model.by_id("i50").is_none(), "{parent}");
    }
}

#[test]
fn tracing_counts_against_the_limit() {
    let laps = ["#40"; 100].join(",");
    let data = format!(
        "{IFC4X3}#40=IFCCURVESEGMENT(.CONTINUOUS.,#2,IFCLENGTHMEASURE(0.),IFCLENGTHMEASURE(628.3185307),#6);
         #41=IFCCOMPOSITECURVE(({laps}),.F.);"
    );
    assert_eq!(migrate_within(50_000, &data).unwrap_err().code(), Code::Limit);
    assert!(migrate_within(50_000, IFC4X3).is_ok());

    let endless = format!("{IFC4X3}{}", segment("IFCCIRCLE(#2,1.)", "0.", "1.E30"));
    assert_eq!(migrate_within(50_000, &endless).unwrap_err().code(), Code::Limit);
}

#[test]
fn an_indexed_arc_that_returns_to_its_start_is_a_circle() {
    let data = "#1=IFCCARTESIANPOINTLIST2D(((1.,0.),(5.,0.)));#2=IFCINDEXEDPOLYCURVE(#1,(IFCARCINDEX((1,2,1))),.F.);";
    let migration = migrated(&read(Release::Ifc4Add2, data), Release::Ifc4);

    let circle = migration.model.by_type("IfcCircle").next().unwrap();
    assert_eq!(circle.get("Radius").unwrap().as_f64(), Some(2.0));
    assert_near(circle.follow("Position").unwrap().follow("Location").unwrap(), &[3.0, 0.0]);
    // Two halves, since trims that coincide could also mean no arc at all.
    assert_eq!(migration.model.by_type("IfcTrimmedCurve").count(), 2);

    let forms = migration
        .warnings
        .iter()
        .filter(|warning| warning.message.starts_with("IfcIndexedPolyCurve becomes"));
    let forms: Vec<_> = forms.map(|warning| warning.message.as_str()).collect();
    assert_eq!(forms, ["IfcIndexedPolyCurve becomes IfcCompositeCurve"]);
}
