//! Each kind of profile against its area by formula.

use crate::draft::*;
use std::f64::consts::PI;

/// What a fillet of radius 1 adds to a square corner, or takes from it.
const FILLET: f64 = 1.0 - PI / 4.0;

fn area(profile: &str) -> f64 {
    measured(&wall(&extruded(profile, 2.0))).1 / 2.0
}

/// Checks the area, and that the profile fills a box of this size about the origin.
#[track_caller]
fn check(schema: &str, kind: &str, sizes: &str, [width, depth]: [f64; 2], expected: f64) {
    let (bounds, volume) = measured(&wall_in(schema, "SweptSolid", &extruded(&shape(kind, sizes), 1.0), ""));
    assert_box(bounds, [[-width / 2.0, -depth / 2.0, 0.0], [width / 2.0, depth / 2.0, 1.0]]);
    assert_near(volume, expected);
}

#[test]
fn plain_shapes() {
    check("IFC4", "RECTANGLE", "2.,3.", [2.0, 3.0], 6.0);
    check("IFC4", "ROUNDEDRECTANGLE", "4.,6.,1.", [4.0, 6.0], 24.0 - 4.0 * FILLET);
    check("IFC4", "ROUNDEDRECTANGLE", "2.,6.,1.", [2.0, 6.0], 8.0 + PI);
    check("IFC4", "RECTANGLEHOLLOW", "10.,8.,1.,$,$", [10.0, 8.0], 80.0 - 48.0);
    check("IFC4", "RECTANGLEHOLLOW", "10.,8.,1.,1.,2.", [10.0, 8.0], 32.0 - 4.0 * 3.0 * FILLET);
    check("IFC4", "CIRCLE", "3.", [6.0, 6.0], 9.0 * PI);
    check("IFC4", "CIRCLEHOLLOW", "3.,0.001", [6.0, 6.0], (9.0 - 2.999 * 2.999) * PI);
    check("IFC4", "ELLIPSE", "3.,2.", [6.0, 4.0], 6.0 * PI);
    check("IFC4", "TRAPEZIUM", "6.,2.,4.,1.", [6.0, 4.0], 16.0);
    check("IFC4", "TRAPEZIUM", "6.,6.,4.,-2.", [8.0, 4.0], 24.0);
}

#[test]
fn steel_sections_with_their_fillets() {
    let size = [20.0, 30.0];
    check("IFC4", "ISHAPE", "20.,30.,2.,3.,$,$,$", size, 120.0 + 48.0);
    check("IFC4", "ISHAPE", "20.,30.,2.,3.,2.,1.,$", size, 168.0 + 4.0 * 3.0 * FILLET);
    check(
        "IFC4",
        "ASYMMETRICISHAPE",
        "20.,30.,2.,3.,2.,10.,4.,3.,1.,$,1.,$",
        size,
        146.0 + 2.0 * 11.0 * FILLET,
    );
    check("IFC2X3", "ASYMMETRICISHAPE", "20.,30.,2.,3.,2.,10.,$,1.,$", size, 138.0 + 2.0 * 5.0 * FILLET);
    check("IFC4", "LSHAPE", "30.,20.,3.,2.,1.,$", size, 141.0 + 2.0 * FILLET);
    check("IFC4", "LSHAPE", "30.,$,3.,$,$,$", [30.0, 30.0], 171.0);
    check("IFC4", "TSHAPE", "30.,20.,4.,3.,3.,2.,1.,$,$", size, 168.0 + 2.0 * 4.0 * FILLET);
    check("IFC4", "USHAPE", "30.,20.,2.,3.,2.,1.,$", size, 168.0 + 2.0 * 3.0 * FILLET);
    check("IFC4", "ZSHAPE", "30.,11.,2.,3.,2.,1.", size, 114.0 + 2.0 * 3.0 * FILLET);
    check("IFC4", "CSHAPE", "30.,20.,2.,7.,$", size, 60.0 + 72.0 + 20.0);
    check("IFC4", "CSHAPE", "30.,20.,2.,7.,1.", size, 152.0 - 4.0 * 8.0 * FILLET);
}

#[test]
fn sloping_flanges_follow_the_angle_unit() {
    let (size, slope) = ([20.0, 30.0], 5f64.to_radians().tan());
    check("IFC4", "ISHAPE", "20.,30.,2.,3.,$,$,5.", size, 168.0 + 4.0 * 9.0 * 4.5 * slope);
    check("IFC4", "USHAPE", "30.,20.,2.,3.,$,$,5.", size, 168.0 - 2.0 * 18.0 * slope);
    check("IFC4", "TSHAPE", "30.,20.,4.,3.,$,$,$,$,5.", size, 168.0 - 2.0 * 8.0 * slope);
    check("IFC4", "TSHAPE", "30.,20.,4.,3.,$,$,$,5.,$", size, 168.0 - 2.0 * 27.0 * 1.5 * slope);

    // Each half of the angle is the triangle up to its inner corner, and a trapezium from there to its tip.
    let (corner, tip) = (10.0 - 7.0 / (1.0 + slope), 3.0 - 10.0 * slope);
    check(
        "IFC4",
        "LSHAPE",
        "20.,20.,3.,$,$,5.",
        [20.0, 20.0],
        corner * corner + (20.0 - corner) * (corner + tip),
    );
}

#[test]
fn crane_rails() {
    let head = 6.0 * 2.0 + 4.0 - 2.0 * FILLET;
    let base = 12.0 + 10.0 + 5.0;
    check(
        "IFC2X3",
        "CRANERAILASHAPE",
        "10.,12.,1.,6.,3.,2.,2.,8.,1.,2.,3.,$",
        [12.0, 10.0],
        head + 8.0 + base,
    );
    check("IFC2X3", "CRANERAILFSHAPE", "10.,6.,1.,3.,2.,2.,1.,2.,$", [6.0, 10.0], head + 10.0 + 10.0);
}

fn indexed(points: &str, segments: &str) -> String {
    format!("<INDEXEDPOLYCURVE(<CARTESIANPOINTLIST2D(({points}))>,{segments},$)>")
}

#[test]
fn arbitrary_outlines_run_either_way() {
    let mut corners =
        [[0.0, 0.0], [2.0, 0.0], [4.0, 0.0], [4.0, 0.0], [4.0, 1.0], [1.0, 1.0], [1.0, 3.0], [0.0, 3.0]];
    assert_near(area(&within(&polygon(&corners))), 6.0);
    corners.reverse();
    assert_near(area(&within(&polygon(&corners))), 6.0);

    let voids = format!("{},<CIRCLE({},1.)>", polygon(&[[1.0, 1.0], [2.0, 1.0], [2.0, 2.0]]), at(5.0, 5.0));
    let square = polygon(&[[0.0, 0.0], [8.0, 0.0], [8.0, 8.0], [0.0, 8.0]]);
    let plate = wall(&extruded(&format!("<ARBITRARYPROFILEDEFWITHVOIDS(.AREA.,$,{square},({voids}))>"), 1.0));
    assert_near(measured(&plate).1, 63.5 - PI);

    let topology = solids(&plate);
    let shell = topology.shells().next().unwrap();
    assert_eq!(shell.summary().genus(), Some(2));
    assert_eq!(shell.faces().filter(|face| face.bounds().len() == 3).count(), 2);
    let arcs = topology.edges().filter(|edge| (edge.length().unwrap() - PI).abs() < 1e-12);
    assert_eq!(arcs.count(), 4);
}

#[test]
fn composite_and_trimmed_curves() {
    let (circle, ellipse) =
        (format!("<CIRCLE({},2.)>", at(0.0, 0.0)), format!("<ELLIPSE({},2.,1.)>", at(0.0, 0.0)));
    let radii = |y| (polyline(&[[0.0, y], [0.0, 0.0], [2.0, 0.0]]), true);
    let sector = |arc: String, sense, y| area(&within(&composite(&[(arc, sense), radii(y)])));

    assert_near(sector(trimmed(&circle, [0.0, 90.0], "T"), true, 2.0), PI);
    assert_near(sector(trimmed(&circle, [0.0, 90.0], "F"), true, 2.0), 3.0 * PI);
    assert_near(sector(trimmed(&circle, [90.0, 360.0], "F"), false, 2.0), PI);
    assert_near(sector(trimmed(&ellipse, [0.0, 90.0], "T"), true, 1.0), PI / 2.0);
    let by_points =
        format!("<TRIMMEDCURVE({circle},({}),({}),.T.,.CARTESIAN.)>", point(&[2.0, 0.0]), point(&[0.0, 2.0]));
    assert_near(sector(by_points, true, 2.0), PI);
    // Exporters get `SameSense` wrong, and the ends tell.
    assert_near(sector(trimmed(&circle, [0.0, 90.0], "T"), false, 2.0), PI);

    let line = format!("<LINE({},<VECTOR({},2.)>)>", point(&[0.0, 0.0]), direction(&[1.0, 0.0]));
    let half =
        composite(&[(trimmed(&line, [-1.0, 1.0], "T"), true), (trimmed(&circle, [0.0, 180.0], "T"), true)]);
    assert_near(area(&within(&half)), 2.0 * PI);
    assert_near(area(&within(&trimmed(&circle, [0.0, 360.0], "T"))), 4.0 * PI);

    let controls = [[2.0, 0.0], [2.0, 2.0], [0.0, 2.0]].map(|control| point(&control)).join(",");
    let parabola =
        format!("<BSPLINECURVEWITHKNOTS(2,({controls}),.UNSPECIFIED.,.F.,.F.,(3,3),(0.,1.),.UNSPECIFIED.)>");
    assert_near(sector(parabola, true, 2.0), 2.0 + 4.0 / 3.0);
}

#[test]
fn indexed_curves() {
    let points = "(0.,0.),(2.,0.),(3.,1.),(2.,2.),(0.,2.),(0.,0.)";
    assert_near(area(&within(&indexed(points, "$"))), 5.0);
    assert_near(
        area(&within(&indexed(points, "(IFCLINEINDEX((1,2)),IFCARCINDEX((2,3,4)),IFCLINEINDEX((4,5,1)))"))),
        4.0 + PI / 2.0,
    );
    assert_near(
        area(&within(&indexed(
            "(1.,0.),(0.,-1.),(-1.,0.),(0.,1.)",
            "(IFCARCINDEX((1,2,3)),IFCARCINDEX((3,4,1)))",
        ))),
        PI,
    );
}

#[test]
fn a_centre_line_has_its_length_times_its_thickness() {
    let strip = |curve: &str| area(&format!("<CENTERLINEPROFILEDEF(.AREA.,$,{curve},0.5)>"));
    assert_near(strip(&polyline(&[[0.0, 0.0], [4.0, 0.0], [7.0, 4.0], [7.0, 6.0]])), 5.5);
    assert_near(strip(&polygon(&[[0.0, 0.0], [0.0, 3.0], [4.0, 3.0], [4.0, 0.0]])), 7.0);
    assert_near(strip(&format!("<CIRCLE({},2.)>", at(1.0, 1.0))), 2.0 * PI);
    let hook = indexed("(0.,0.),(2.,0.),(3.,-1.),(2.,-2.)", "(IFCLINEINDEX((1,2)),IFCARCINDEX((2,3,4)))");
    assert_near(strip(&hook), 1.0 + PI / 2.0);
}

#[test]
fn derived_mirrored_and_composite_profiles() {
    let (triangle, circle) = (within(&polygon(&[[1.0, 0.0], [3.0, 0.0], [1.0, 1.0]])), shape("CIRCLE", "1."));
    let mirrored = measured(&wall(&extruded(&format!("<MIRROREDPROFILEDEF(.AREA.,$,{triangle},*,$)>"), 1.0)));
    assert_box(mirrored.0, [[-3.0, 0.0, 0.0], [-1.0, 1.0, 1.0]]);
    assert_near(mirrored.1, 1.0);

    let (x, y, origin) = (direction(&[0.0, 1.0]), direction(&[1.0, 0.0]), point(&[5.0, 0.0]));
    let operator = format!("<CARTESIANTRANSFORMATIONOPERATOR2DNONUNIFORM({x},{y},{origin},2.,3.)>");
    let derived =
        measured(&wall(&extruded(&format!("<DERIVEDPROFILEDEF(.AREA.,$,{circle},{operator},$)>"), 1.0)));
    assert_box(derived.0, [[2.0, -2.0, 0.0], [8.0, 2.0, 1.0]]);
    assert_near(derived.1, 6.0 * PI);

    let both = wall(&extruded(&format!("<COMPOSITEPROFILEDEF(.AREA.,$,({triangle},{circle}),$)>"), 1.0));
    assert_near(measured(&both).1, 1.0 + PI);
    assert_eq!(solids(&both).shells().len(), 2);
}
