//! Trims that meet, whole circles that are rounded, and the unit of their angles.

use crate::{draft::*, support::*};
use ifcxml::Model;
use std::f64::consts::PI;

fn circle() -> String {
    format!("<CIRCLE({},1.)>", at(0.0, 0.0))
}

/// A wall of unit height on a profile, in a project with this unit of angles. A library with radians comes first.
fn wall_on(profile: &str, radians_per_unit: f64) -> Model {
    let radian = "<SIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.)>";
    step(&flattened(&format!(
        "#1=IFCPROJECTLIBRARY('1',$,$,$,$,$,$,$,<UNITASSIGNMENT(({radian}))>);
         #2=IFCPROJECT('2',$,$,$,$,$,$,$,<UNITASSIGNMENT((<CONVERSIONBASEDUNIT($,.PLANEANGLEUNIT.,'angle',
            <MEASUREWITHUNIT(IFCPLANEANGLEMEASURE({radians_per_unit:?}),{radian})>)>))>);
         #3=IFCWALL('3',$,$,$,$,$,<PRODUCTDEFINITIONSHAPE($,$,(<SHAPEREPRESENTATION($,'Body',$,({}))>))>,$,$);",
        extruded(profile, 1.0)
    )))
}

#[test]
#[allow(clippy::approx_constant)]
fn a_rounded_turn_is_a_whole_circle() {
    let mut cases =
        vec![(1.0, [0.0, 6.28319]), (1.0, [0.0, 6.283]), (1.0, [0.0, 6.29]), (1.0, [-3.1416, 3.1416])];
    for degree in [0.017453293, 0.01745329, 0.01745, 0.0175, PI / 180.0] {
        cases.extend(
            [[0.0, 360.0], [90.0, 450.0], [-180.0, 180.0], [360.0, 0.0]].map(|trims| (degree, trims)),
        );
    }
    for (unit, trims) in cases {
        for sense in ["T", "F"] {
            let arc = trimmed(&circle(), trims, sense);
            assert_near(measured(&wall_on(&within(&arc), unit)).1, PI);
            assert_near(measured(&wall_on(&within(&composite(&[(arc, true)])), unit)).1, PI);
        }
    }
}

#[test]
fn between_neighbours_trims_that_meet_are_no_arc() {
    let corner = point(&[1.0, 0.0]);
    let by_points = format!("<TRIMMEDCURVE({},({corner}),({corner}),.T.,.CARTESIAN.)>", circle());
    let by_angles = [([0.0, 0.0], "T"), ([0.0, 0.0], "F"), ([360.0, 360.0], "T"), ([360.0, 0.0], "T")];

    for arc in by_angles.map(|(trims, sense)| trimmed(&circle(), trims, sense)).into_iter().chain([by_points])
    {
        let sides = (polygon(&[[1.0, 0.0], [1.0, -4.0], [5.0, -4.0], [5.0, 0.0]]), true);
        for pieces in [[(arc.clone(), true), sides.clone()], [sides.clone(), (arc.clone(), true)]] {
            assert_near(measured(&wall_on(&within(&composite(&pieces)), 0.017453293)).1, 16.0);
        }
    }
}

#[test]
fn a_short_arc_through_zero_stays_short() {
    let (sin, cos) = (-0.01f64).to_radians().sin_cos();
    let sides = polyline(&[[1.0, 0.0], [0.0, 1.0], [0.0, -1.0], [cos, sin]]);
    let outline = composite(&[(trimmed(&circle(), [359.99, 0.0], "T"), true), (sides, true)]);
    assert!((measured(&wall_on(&within(&outline), PI / 180.0)).1 - 1.0).abs() < 1e-3);
}

#[test]
fn equal_trims_that_stand_alone_are_a_whole_circle_with_a_finding() {
    let model = wall_on(&within(&trimmed(&circle(), [0.0, 0.0], "T")), 1.0);
    let topology = solids(&model);
    assert_eq!(codes(&topology.validate(&model).unwrap()), ["broken-solid"]);
    assert_near(topology.products(&model).unwrap()[0].volume.unwrap(), PI);
}

#[test]
fn angles_have_the_unit_of_the_project_and_not_of_a_library_before_it() {
    let half_ring = format!("<CENTERLINEPROFILEDEF(.AREA.,$,{},0.2)>", trimmed(&circle(), [0.0, 200.0], "T"));
    assert_near(measured(&wall_on(&half_ring, PI / 200.0)).1, 0.2 * PI);
}
