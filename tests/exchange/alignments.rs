//! Curves and placements along them, for releases that cannot state them.

use super::*;

/// A straight of 100 along x, and a quarter circle of radius 100 to the left. It climbs by 1 in 100 from 10.
const IFC4X1: &str = "
    #1=IFCCARTESIANPOINT((0.,0.));#2=IFCCARTESIANPOINT((100.,0.));
    #3=IFCLINESEGMENT2D(#1,0.,100.);#4=IFCCIRCULARARCSEGMENT2D(#2,0.,157.07963267948966,100.,.T.);
    #5=IFCALIGNMENT2DHORIZONTALSEGMENT($,$,$,#3);#6=IFCALIGNMENT2DHORIZONTALSEGMENT($,'TS',$,#4);
    #7=IFCALIGNMENT2DHORIZONTAL($,(#5,#6));
    #8=IFCALIGNMENT2DVERSEGLINE($,$,$,0.,257.07963267948963,10.,0.01);#9=IFCALIGNMENT2DVERTICAL((#8));
    #10=IFCALIGNMENTCURVE(#7,#9,$);
    #11=IFCCARTESIANPOINT((0.,0.,0.));#12=IFCAXIS2PLACEMENT3D(#11,$,$);#13=IFCLOCALPLACEMENT($,#12);
    #14=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,$,#12,$);
    #15=IFCALIGNMENT('0000000000000000000015',$,'Road',$,$,#13,$,#10,$);
    #16=IFCDISTANCEEXPRESSION(257.07963267948963,2.,$,$,.T.);#17=IFCLINEARPLACEMENT(#10,#16,$,$);
    #18=IFCCOLUMN('0000000000000000000018',$,'Post',$,$,#17,$,$,$);";

#[track_caller]
fn assert_near(point: Instance<'_>, expected: &[f64]) {
    let found: Vec<_> =
        point.get("Coordinates").unwrap().as_list().unwrap().iter().map(|x| x.as_f64().unwrap()).collect();
    let is_near =
        found.len() == expected.len() && found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-4);
    assert!(is_near, "{found:?}");
}

#[test]
fn an_alignment_of_ifc4x1_is_traced_and_its_placements_stay() {
    for release in [Release::Ifc4Add2, Release::Ifc4x3Add2] {
        let model = migrated(&read(Release::Ifc4x1, IFC4X1), release).model;

        let points: Vec<_> = model.by_id("i10").unwrap().follow_all("Points").collect();
        assert_near(points[1], &[100.0, 0.0, 11.0]);
        assert_near(points[points.len() - 1], &[200.0, 100.0, 12.570_796]);

        let axes = model.by_id("i17").unwrap().follow("RelativePlacement").unwrap();
        assert_near(axes.follow("Location").unwrap(), &[198.0, 100.0, 12.570_796]);
    }
}

#[test]
fn ifc4x3_keeps_the_design_values() {
    let model = migrated(&read(Release::Ifc4x1, IFC4X1), Release::Ifc4x3Add2).model;

    let designs =
        model.by_type("IfcAlignmentParameterSegment").map(|found| line(&model, &found.id().to_string()));
    assert_eq!(
        designs.collect::<Vec<_>>(),
        [
            "IFCALIGNMENTHORIZONTALSEGMENT($,$,#1,0.,0.,0.,100.,$,.LINE.)",
            "IFCALIGNMENTHORIZONTALSEGMENT('TS',$,#2,0.,100.,100.,157.07963267948966,$,.CIRCULARARC.)",
            "IFCALIGNMENTVERTICALSEGMENT($,$,0.,257.07963267948963,10.,0.01,0.01,$,.CONSTANTGRADIENT.)",
        ]
    );
}

#[test]
fn what_the_new_form_of_an_alignment_cannot_say_is_lost() {
    let lost_attributes = |data: &str| -> Vec<_> {
        let migration = migrated(&read(Release::Ifc4x1, data), Release::Ifc4x3Add2);
        let mut names: Vec<_> = migration.losses().filter_map(|loss| loss.attribute.clone()).collect();
        names.sort();
        names
    };
    assert_eq!(lost_attributes(IFC4X1), ["PlacementRelTo"]);

    let data = IFC4X1.replace("($,'TS'", "(.T.,'TS'").replace("$,$,.T.);#17", "$,$,.F.);#17");
    assert_eq!(lost_attributes(&data), ["AlongHorizontal", "PlacementRelTo", "TangentialContinuity"]);
}

#[test]
fn each_kind_of_segment_ends_where_it_should() {
    for (parent, length, end) in [
        ("IFCCIRCLE(#2,10.)", "-15.707963267948966", [10.0, -10.0]),
        // The Fresnel integrals at 1, for a constant of 100 over the root of pi.
        ("IFCCLOTHOID(#2,56.418958354775626)", "100.", [77.989_340, 43.825_915]),
        ("IFCSECONDORDERPOLYNOMIALSPIRAL(#2,1.E9,$,10.)", "15.707963267948966", [10.0, 10.0]),
        ("IFCPOLYNOMIALCURVE(#2,(0.,1.),(0.,0.,1.),$)", "1.4789428575445975", [1.0, 1.0]),
    ] {
        let data = format!(
            "#1=IFCCARTESIANPOINT((0.,0.));#2=IFCAXIS2PLACEMENT2D(#1,$);#3={parent};#5=IFCCOMPOSITECURVE((#4),.F.);
             #4=IFCCURVESEGMENT(.DISCONTINUOUS.,#2,IFCLENGTHMEASURE(0.),IFCLENGTHMEASURE({length}),#3);"
        );
        let migration = migrated(&read(Release::Ifc4x3Add2, &data), Release::Ifc4Add2);

        assert_near(migration.model.by_id("i5").unwrap().follow_all("Points").last().unwrap(), &end);
        assert!(migration.lost > 0);
    }
}

#[test]
fn a_solid_between_sections_becomes_a_closed_mesh() {
    let data = "
        #20=IFCCARTESIANPOINTLIST2D(((-1.,0.),(-1.,3.),(1.,3.),(1.,0.)),$);
        #21=IFCINDEXEDPOLYCURVE(#20,(IFCLINEINDEX((1,2,3,4,1))),$);#22=IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#21);
        #23=IFCDISTANCEEXPRESSION(50.,$,$,$,.T.);#24=IFCDISTANCEEXPRESSION(150.,$,$,$,.T.);
        #25=IFCSECTIONEDSOLIDHORIZONTAL(#10,(#22,#22),(#23,#24),.F.);";
    let model = migrated(&read(Release::Ifc4x1, &format!("{IFC4X1}{data}")), Release::Ifc4Add2).model;
    assert_eq!(model.by_id("i25").unwrap().type_name(), "IfcTriangulatedFaceSet");

    let topology = ifcxml::topology::Topology::from_model(&model);
    let volume = topology.shells().next().unwrap().volume().unwrap();
    assert!((volume - 600.0).abs() < 0.1, "{volume}");
}

#[test]
fn an_ordinary_segment_goes_with_its_traced_curve() {
    let data = "
        #1=IFCCARTESIANPOINT((0.,0.));#2=IFCAXIS2PLACEMENT2D(#1,$);#3=IFCCIRCLE(#2,10.);
        #4=IFCCURVESEGMENT(.DISCONTINUOUS.,#2,IFCLENGTHMEASURE(0.),IFCLENGTHMEASURE(5.),#3);
        #5=IFCCOMPOSITECURVE((#4),.F.);#6=IFCCARTESIANPOINT((5.,0.));#7=IFCPOLYLINE((#1,#6));
        #8=IFCCOMPOSITECURVESEGMENT(.DISCONTINUOUS.,.T.,#7);#9=IFCSEGMENTEDREFERENCECURVE((#8),.F.,#5,$);
        #10=IFCPRESENTATIONLAYERASSIGNMENT('Cant',$,(#8,#9),$);";
    let model = migrated(&read(Release::Ifc4x3Add2, data), Release::Ifc4Add2).model;

    assert_eq!(model.by_id("i9").unwrap().type_name(), "IfcPolyline");
    assert!(model.by_id("i8").is_none());
}
