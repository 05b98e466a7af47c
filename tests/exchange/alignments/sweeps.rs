//! Solids along a curve, and parameters on a curve that is replaced.

use super::*;

/// The solid #99, with a section 2 wide and 1 high at each distance.
fn sectioned(curve: &str, distances: &[f64]) -> String {
    let mut data = String::from(
        "#96=IFCCARTESIANPOINTLIST2D(((-1.,0.),(1.,0.),(1.,1.),(-1.,1.)),$);
         #97=IFCINDEXEDPOLYCURVE(#96,(IFCLINEINDEX((1,2,3,4,1))),$);#98=IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#97);",
    );
    let mut positions = Vec::new();
    for (index, distance) in distances.iter().enumerate() {
        data += &format!(
            "#10{index}=IFCPOINTBYDISTANCEEXPRESSION(IFCLENGTHMEASURE({distance:?}),$,$,$,{curve});
             #20{index}=IFCAXIS2PLACEMENTLINEAR(#10{index},$,$);"
        );
        positions.push(format!("#20{index}"));
    }
    let profiles = vec!["#98"; distances.len()].join(",");
    data + &format!("#99=IFCSECTIONEDSOLIDHORIZONTAL({curve},({profiles}),({}));", positions.join(","))
}

fn mesh_points(model: &Model) -> Vec<Vec<f64>> {
    let list = model.by_id("i99").unwrap().follow("Coordinates").unwrap();
    list.get("CoordList").unwrap().as_list().unwrap().iter().map(numbers).collect()
}

/// The volume that the mesh encloses, which is negative if it faces inwards.
fn volume(model: &Model) -> f64 {
    let points = mesh_points(model);
    let mut sum = 0.0;
    for triangle in model.by_id("i99").unwrap().get("CoordIndex").unwrap().as_list().unwrap() {
        let [a, b, c] = [0, 1, 2].map(|corner| &points[numbers(triangle)[corner] as usize - 1]);
        for (x, y, z) in [(0, 1, 2), (1, 2, 0), (2, 0, 1)] {
            sum += a[x] * (b[y] * c[z] - b[z] * c[y]);
        }
    }
    sum / 6.0
}

#[test]
fn a_solid_is_mitred_at_a_corner() {
    for distances in [&[0.0, 200.0][..], &[0.0, 100.0, 200.0], &[0.0, 99.5, 100.5, 200.0]] {
        let model = to_ifc4(&sectioned("#24", distances)).model;
        assert!((volume(&model) - 400.0).abs() < 1e-6, "{distances:?}");

        let points = mesh_points(&model);
        for corner in [[101.0, -1.0, 0.0], [99.0, 1.0, 1.0]] {
            assert!(points.iter().any(|point| is_near(point, &corner)), "{distances:?}");
        }
        // No point lies inside the solid.
        let is_on_a_side = |point: &Vec<f64>| {
            let (x, y) = (point[0] - 100.0, point[1]);
            ((x.max(-y)).abs() - 1.0).abs() < 1e-9
        };
        assert!(points.iter().all(is_on_a_side), "{points:?}");
    }
}

#[test]
fn a_solid_keeps_its_section_along_any_directrix() {
    let ramp = "#38=IFCCARTESIANPOINT((100.,80.,60.));#40=IFCPOLYLINE((#21,#22,#38));";
    for (data, curve, distances, expected) in [
        ("", "#24", [0.0, 100.0], 200.0),
        ("", "#24", [100.0, 200.0], 200.0),
        ("", "#15", [50.0, 250.0], 400.0),
        (GRADIENT, "#30", [20.0, 68.0], 100.0),
        // The centroid lies 0.5 above the directrix, where the mitre takes 0.3 off the first leg.
        (ramp, "#40", [0.0, 200.0], 399.4),
    ] {
        let volume = volume(&to_ifc4(&format!("{data}{}", sectioned(curve, &distances))).model);
        assert!((volume - expected).abs() < 0.01, "{volume} along {curve} for {distances:?}");
    }
}

#[test]
fn a_solid_where_its_directrix_is_not_is_lost() {
    let hairpin = "#40=IFCPOLYLINE((#21,#22,#21));";
    for (data, curve, distances, reason) in [
        ("", "#24", [0.0, 300.0], "beyond"),
        (GRADIENT, "#30", [0.0, 50.0], "beyond"),
        (BROKEN_GRADIENT, "#30", [30.0, 85.0], "gap"),
        (hairpin, "#40", [0.0, 150.0], "turns back"),
        ("", "#24", [50.0, 20.0], "in order"),
    ] {
        assert_gone(&to_ifc4(&format!("{data}{}", sectioned(curve, &distances))), "i99", reason);
    }
}

#[test]
fn sections_of_ifc4x1_may_stand_upright() {
    for (is_upright, expected) in [(".T.", 80.0), (".F.", 100.0)] {
        let data = format!(
            "{}#20=IFCCARTESIANPOINTLIST2D(((-1.,0.),(1.,0.),(1.,1.),(-1.,1.)),$);
             #21=IFCINDEXEDPOLYCURVE(#20,(IFCLINEINDEX((1,2,3,4,1))),$);#22=IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#21);
             #23=IFCDISTANCEEXPRESSION(0.,$,$,$,.T.);#24=IFCDISTANCEEXPRESSION(40.,$,$,$,.T.);
             #99=IFCSECTIONEDSOLIDHORIZONTAL(#10,(#22,#22),(#23,#24),{is_upright});",
            IFC4X1.replace("10.,0.01", "10.,0.75")
        );
        let model = migrated(&read(Release::Ifc4x1, &data), Release::Ifc4Add2).model;
        assert!((volume(&model) - expected).abs() < 1e-6);
    }
}

#[test]
fn swept_faces_count_against_the_limit() {
    let mut data = format!("{IFC4X3}{}", sectioned("#15", &[0.0, 250.0]));
    assert!(migrate_within(20_000, &data).is_ok());

    for id in 300..340 {
        data += &format!("#{id}=IFCSECTIONEDSOLIDHORIZONTAL(#15,(#98,#98),(#200,#201));");
    }
    assert_eq!(migrate_within(20_000, &data).unwrap_err().code(), Code::Limit);
}

#[test]
fn parameters_name_the_same_points_on_the_new_curve() {
    let swept = |curve: &str, start: &str, end: &str| {
        format!(
            "#97=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,1.,1.);#98=IFCDIRECTION((0.,0.,1.));
             #99=IFCFIXEDREFERENCESWEPTAREASOLID(#97,$,{curve},{start},{end},#98);"
        )
    };
    let lengths = |curve| swept(curve, "IFCLENGTHMEASURE(32.)", "IFCLENGTHMEASURE(56.)");

    for (data, expected) in [
        ("#99=IFCSWEPTDISKSOLID(#30,0.5,$,32.,56.);".into(), [0.25, 0.75]),
        (swept("#30", "IFCPARAMETERVALUE(20.)", "IFCPARAMETERVALUE(68.)"), [0.0, 1.0]),
        (lengths("#30"), [0.25, 0.75]),
        (lengths("#24"), [0.32, 0.56]),
        (lengths("#6"), [0.32, 0.56]),
        (lengths("#5"), [32.0, 56.0]),
        (swept("#24", "IFCPARAMETERVALUE(0.5)", "IFCLENGTHMEASURE(150.)"), [0.5, 1.5]),
        ("#99=IFCSWEPTDISKSOLID(#24,0.5,$,0.5,7.);".into(), [0.5, 7.0]),
    ] {
        let migration = to_ifc4(&format!("{GRADIENT}{data}"));
        assert!(migration.losses().all(|loss| loss.id.as_deref() != Some("i99")), "{data}");

        let solid = migration.model.by_id("i99").unwrap();
        let found = ["StartParam", "EndParam"].map(|name| solid.get(name).unwrap().as_f64().unwrap());
        assert!(is_near(&found, &expected), "{found:?} for {data}");
    }
}

#[test]
fn points_and_trims_on_a_traced_curve_stay_in_place() {
    let data = "
        #98=IFCPOINTONCURVE(#15,150.);
        #99=IFCTRIMMEDCURVE(#15,(IFCPARAMETERVALUE(25.)),(#7,IFCPARAMETERVALUE(100.)),.T.,.PARAMETER.);";
    let model = to_ifc4(data).model;
    assert_eq!(
        line(&model, "i99"),
        "IFCTRIMMEDCURVE(#15,(IFCPARAMETERVALUE(0.25)),(#7,IFCPARAMETERVALUE(1.)),.T.,.PARAMETER.)"
    );

    let parameter = model.by_id("i98").unwrap().get("PointParameter").unwrap().as_f64().unwrap();
    let side = &vertices(&model, "i15")[parameter as usize..];
    let [x, y] = [0, 1].map(|axis| side[0][axis] + parameter.fract() * (side[1][axis] - side[0][axis]));
    let (sin, cos) = 0.5_f64.sin_cos();
    assert!((x - 100.0 - 100.0 * sin).hypot(y - 100.0 + 100.0 * cos) <= 0.001);
}

#[test]
fn a_sweep_whose_ends_cannot_be_found_is_lost() {
    let beyond = format!("{GRADIENT}#99=IFCSWEPTDISKSOLID(#30,0.5,$,0.,56.);");
    assert_gone(&to_ifc4(&beyond), "i99", "beyond");

    let nested = format!(
        "{GRADIENT}#97=IFCCOMPOSITECURVESEGMENT(.DISCONTINUOUS.,.T.,#30);#98=IFCCOMPOSITECURVE((#97),.F.);
         #99=IFCSWEPTDISKSOLID(#98,0.5,$,10.,20.);"
    );
    assert_gone(&to_ifc4(&nested), "i99", "parameter");
}
