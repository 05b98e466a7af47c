//! Curves and placements along them, for releases that cannot state them.

mod curves;
mod placements;
mod sweeps;

use super::*;
use ifcxml::{Code, Value};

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

/// What the cases of IFC4X3 build on, with the same straight and quarter circle as #15, and a polyline with a
/// right angle as #24.
const IFC4X3: &str = "
    #1=IFCCARTESIANPOINT((0.,0.));#2=IFCAXIS2PLACEMENT2D(#1,$);#3=IFCDIRECTION((1.,0.));#4=IFCVECTOR(#3,1.);
    #5=IFCLINE(#1,#4);#6=IFCCIRCLE(#2,100.);#7=IFCCARTESIANPOINT((100.,0.));#8=IFCAXIS2PLACEMENT2D(#7,$);
    #13=IFCCURVESEGMENT(.CONTINUOUS.,#2,IFCLENGTHMEASURE(0.),IFCLENGTHMEASURE(100.),#5);
    #14=IFCCURVESEGMENT(.DISCONTINUOUS.,#8,IFCLENGTHMEASURE(0.),IFCLENGTHMEASURE(157.07963267948966),#6);
    #15=IFCCOMPOSITECURVE((#13,#14),.F.);
    #21=IFCCARTESIANPOINT((0.,0.,0.));#22=IFCCARTESIANPOINT((100.,0.,0.));#23=IFCCARTESIANPOINT((100.,100.,0.));
    #24=IFCPOLYLINE((#21,#22,#23));";

/// Over #15, the gradient curve #30 climbs from a height of 50 at 20 m to 64 at 68 m.
const GRADIENT: &str = "
    #26=IFCCARTESIANPOINT((20.,50.));#27=IFCDIRECTION((0.96,0.28));#28=IFCAXIS2PLACEMENT2D(#26,#27);
    #29=IFCCURVESEGMENT(.DISCONTINUOUS.,#28,IFCLENGTHMEASURE(0.),IFCLENGTHMEASURE(50.),#5);
    #30=IFCGRADIENTCURVE((#29),.F.,#15,$);";

/// The same, and after a stretch without heights, a level one from 80 m to 90 m.
const BROKEN_GRADIENT: &str = "
    #26=IFCCARTESIANPOINT((20.,50.));#27=IFCDIRECTION((0.96,0.28));#28=IFCAXIS2PLACEMENT2D(#26,#27);
    #29=IFCCURVESEGMENT(.CONTINUOUS.,#28,IFCLENGTHMEASURE(0.),IFCLENGTHMEASURE(50.),#5);
    #31=IFCCARTESIANPOINT((80.,70.));#32=IFCAXIS2PLACEMENT2D(#31,$);
    #33=IFCCURVESEGMENT(.DISCONTINUOUS.,#32,IFCLENGTHMEASURE(0.),IFCLENGTHMEASURE(10.),#5);
    #30=IFCGRADIENTCURVE((#29,#33),.F.,#15,$);";

fn to_ifc4(data: &str) -> Migration {
    read(Release::Ifc4x3Add2, &format!("{IFC4X3}{data}")).migrate(Release::Ifc4Add2).unwrap()
}

fn migrate_within(max_expansion: u64, data: &str) -> ifcxml::Result<Migration> {
    let mut limits = ifcxml::Limits::default();
    limits.max_expansion = max_expansion;

    let options = ifcxml::ReadOptions::new().limits(limits);
    options.read(support::step_text("IFC4X3_ADD2", data).as_bytes())?.migrate(Release::Ifc4Add2)
}

fn numbers(list: Value<'_>) -> Vec<f64> {
    list.as_list().unwrap().iter().map(|number| number.as_f64().unwrap()).collect()
}

fn coordinates(point: Instance<'_>) -> Vec<f64> {
    numbers(point.get("Coordinates").unwrap())
}

#[track_caller]
fn vertices(model: &Model, polyline: &str) -> Vec<Vec<f64>> {
    model.by_id(polyline).unwrap().follow_all("Points").map(coordinates).collect()
}

fn is_near(found: &[f64], expected: &[f64]) -> bool {
    found.len() == expected.len() && found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-4)
}

#[track_caller]
fn assert_near(point: Instance<'_>, expected: &[f64]) {
    let found = coordinates(point);
    assert!(is_near(&found, expected), "{found:?} is not {expected:?}");
}

/// Checks that a loss names the instance and gives this reason.
#[track_caller]
fn assert_loss(migration: &Migration, id: &str, reason: &str) {
    let mut losses = migration.losses();
    let is_told = losses.any(|loss| loss.id.as_deref() == Some(id) && loss.message.contains(reason));
    assert!(is_told, "{:#?}", migration.losses().map(ToString::to_string).collect::<Vec<_>>());
}

#[track_caller]
fn assert_gone(migration: &Migration, id: &str, reason: &str) {
    assert!(migration.model.by_id(id).is_none());
    assert_loss(migration, id, reason);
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

    let data = IFC4X1.replace("($,'TS'", "(.T.,'TS'");
    assert_eq!(lost_attributes(&data), ["PlacementRelTo", "TangentialContinuity"]);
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

#[test]
fn distances_of_ifc4x1_are_measured_anew_on_the_polyline() {
    let data = "#20=IFCDISTANCEEXPRESSION(50.,2.,$,$,.T.);#21=IFCOFFSETCURVEBYDISTANCES(#10,(#20),$);";
    let model = migrated(&read(Release::Ifc4x1, &format!("{IFC4X1}{data}")), Release::Ifc4x3Add2).model;

    let point = model.by_id("i21").unwrap().follow_all("OffsetValues").next().unwrap();
    let distance = point.get("DistanceAlong").unwrap().as_f64().unwrap();
    assert!((distance - 50.0_f64.hypot(0.5)).abs() < 1e-9, "{distance}");
}

#[test]
fn a_distance_of_ifc4x1_may_follow_the_slope() {
    // The curve climbs by 3 in 4, so 50 along the slope are 40 in plan. The offset is upright.
    let data =
        IFC4X1.replace("10.,0.01", "10.,0.75").replace("257.07963267948963,2.,$,$,.T.", "50.,2.,1.,$,.F.");
    let model = migrated(&read(Release::Ifc4x1, &data), Release::Ifc4Add2).model;

    let axes = model.by_id("i17").unwrap().follow("RelativePlacement").unwrap();
    assert_near(axes.follow("Location").unwrap(), &[40.0, 2.0, 41.0]);
}

#[test]
fn distances_of_ifc4x1_may_count_from_a_station() {
    let data = IFC4X1
        .replace("HORIZONTAL($,", "HORIZONTAL(1000.,")
        .replace("$,0.,257", "$,1000.,257")
        .replace("257.07963267948963,2.", "1050.,2.");
    let model = migrated(&read(Release::Ifc4x1, &data), Release::Ifc4Add2).model;

    let axes = model.by_id("i17").unwrap().follow("RelativePlacement").unwrap();
    assert_near(axes.follow("Location").unwrap(), &[50.0, 2.0, 10.5]);
}

#[test]
fn a_cubic_parabola_of_ifc4x1_is_no_clothoid() {
    let data = "
        #1=IFCCARTESIANPOINT((0.,0.));#2=IFCTRANSITIONCURVESEGMENT2D(#1,0.,100.,$,100.,.T.,.T.,.CUBICPARABOLA.);
        #3=IFCALIGNMENT2DHORIZONTALSEGMENT($,$,$,#2);#4=IFCALIGNMENT2DHORIZONTAL($,(#3));#5=IFCALIGNMENTCURVE(#4,$,$);";
    let model = migrated(&read(Release::Ifc4x1, data), Release::Ifc4Add2).model;

    let points = vertices(&model, "i5");
    assert!(points.len() > 10);
    assert!(points.iter().all(|point| (point[1] - point[0].powi(3) / 60_000.0).abs() < 1e-6));
}
