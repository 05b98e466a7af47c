//! Lengths and points of edges on curves, against closed forms.

use crate::support::*;
use ifcxml::topology::Topology;
use std::f64::consts::{FRAC_1_SQRT_2, PI, SQRT_2};

/// The curve is #50, among the points (2,0), (0,2), (-2,0), (2,2), (0,0), (0,1) and (1,1).
fn edge_on(curve: &str, start: u32, end: u32, same_sense: bool) -> Topology {
    let sense = if same_sense { ".T." } else { ".F." };
    let points = [(2, 0), (0, 2), (-2, 0), (2, 2), (0, 0), (0, 1), (1, 1)].iter().zip(1..);
    let points: String = points
        .map(|((x, y), n)| format!("#{n}=IFCCARTESIANPOINT(({x}.,{y}.,0.));#1{n}=IFCVERTEXPOINT(#{n});"))
        .collect();
    Topology::from_model(&step(&format!(
        "{points}#20=IFCAXIS2PLACEMENT3D(#5,$,$);#21=IFCCIRCLE(#20,2.);#50={curve};#60=IFCEDGECURVE(#1{start},#1{end},#50,{sense});"
    )))
}

#[test]
fn lengths_are_right_or_unknown() {
    let arc = format!(
        "IFCRATIONALBSPLINECURVEWITHKNOTS(2,(#1,#4,#2),.UNSPECIFIED.,.F.,.F.,(3,3),(0.,1.),.UNSPECIFIED.,(1.,{FRAC_1_SQRT_2},1.))"
    );
    let corner = "IFCBSPLINECURVEWITHKNOTS(1,(#1,#4,#2,#5),.UNSPECIFIED.,.F.,.F.,(2,1,1,2),(0.,1.,5.,6.),.UNSPECIFIED.)";
    let parabola = "IFCBSPLINECURVEWITHKNOTS(2,(#1,#2,#3),.UNSPECIFIED.,.F.,.F.,(3,3),(0.,1.),.UNSPECIFIED.)";
    for (curve, start, end, same_sense, expected) in [
        ("IFCLINE(#1,$)", 1, 2, true, Some(2.0 * SQRT_2)),
        ("IFCCIRCLE(#20,2.)", 1, 2, true, Some(PI)),
        ("IFCCIRCLE(#20,2.)", 1, 2, false, Some(3.0 * PI)),
        ("IFCCIRCLE(#20,2.)", 2, 1, true, Some(3.0 * PI)),
        ("IFCCIRCLE(#20,2.)", 3, 3, true, Some(4.0 * PI)),
        ("IFCTRIMMEDCURVE(#21,(#1),(#2),.F.,.CARTESIAN.)", 1, 2, true, Some(3.0 * PI)),
        ("IFCELLIPSE(#20,2.,1.)", 1, 1, true, Some(9.688_448_220_547_675)),
        ("IFCELLIPSE(#20,2.,1.)", 6, 1, false, Some(9.688_448_220_547_675 / 4.0)),
        ("IFCPOLYLINE((#1,#4,#2,#5))", 1, 6, true, Some(5.0)),
        ("IFCPOLYLINE((#1,#4,#2,#5,#1))", 6, 4, true, Some(5.0)),
        ("IFCPOLYLINE((#1,#4,#2,#5,#1))", 6, 4, false, Some(3.0)),
        (&arc, 1, 2, true, Some(PI)),
        (corner, 6, 1, false, Some(5.0)),
        (parabola, 6, 3, true, Some(SQRT_2 + 1f64.asinh())),
        ("IFCCIRCLE(#20,2.)", 1, 7, true, None),
        ("IFCOFFSETCURVE2D(#21,1.,.F.)", 1, 2, true, None),
        (
            "IFCBSPLINECURVEWITHKNOTS(2,(#1,#4,#2),.UNSPECIFIED.,.F.,.F.,(4000000000,3),(0.,1.),.UNSPECIFIED.)",
            1,
            2,
            true,
            None,
        ),
    ] {
        let topology = edge_on(curve, start, end, same_sense);
        let edge = topology.edges().next().unwrap();
        assert_eq!(
            (edge.length().is_some(), edge.sample(4).is_some()),
            (expected.is_some(), expected.is_some()),
            "{curve}"
        );
        assert!(
            expected.is_none_or(|length| (edge.length().unwrap() - length).abs() < 1e-9),
            "{curve}: {:?}",
            edge.length()
        );
    }
}

#[test]
fn samples_run_from_start_to_end() {
    let rounded = |topology: Topology, segments| {
        let points = topology.edges().next().unwrap().sample(segments).unwrap();
        points
            .into_iter()
            .map(|[x, y, _]| [x, y].map(|coordinate| (coordinate * 1e6).round() / 1e6))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        rounded(edge_on("IFCCIRCLE(#20,2.)", 1, 2, false), 3),
        [[2.0, 0.0], [0.0, -2.0], [-2.0, 0.0], [0.0, 2.0]]
    );
    assert_eq!(
        rounded(edge_on("IFCPOLYLINE((#1,#4,#2,#5))", 6, 1, false), 1),
        [[0.0, 1.0], [0.0, 2.0], [2.0, 2.0], [2.0, 0.0]]
    );
    assert_eq!(rounded(edge_on("IFCLINE(#1,$)", 1, 2, true), 2), [[2.0, 0.0], [1.0, 1.0], [0.0, 2.0]]);
}
