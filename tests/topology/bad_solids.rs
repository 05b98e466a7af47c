//! What cannot be built is a finding, and its product is not called complete.

use crate::{draft::*, support::*};
use ifcxml::{Model, topology::Product};

const THREE_SIDES: [[f64; 2]; 4] = [[0.0, 0.0], [4.0, 0.0], [4.0, 4.0], [0.0, 4.0]];

/// The first product's volume, if the model has just one finding with this code and text.
#[track_caller]
fn left_out(model: &Model, code: &str, text: &str) -> Option<f64> {
    let topology = solids(model);
    let findings = topology.validate(model).unwrap();
    assert!(codes(&findings) == [code] && findings[0].message.contains(text), "{findings:?}");
    assert!(findings[0].position.is_some());
    assert!(codes(&topology.write_svg(model, std::io::sink()).unwrap()).contains(&code));

    let Product { left_out, volume, .. } = topology.products(model).unwrap()[0];
    assert!(left_out > 0);
    volume
}

#[test]
fn unsound_profiles_are_findings() {
    let square = polygon(&THREE_SIDES);
    let with_voids = |voids: &[(f64, f64)]| {
        let circles: Vec<_> =
            voids.iter().map(|(x, radius)| format!("<CIRCLE({},{radius:?})>", at(*x, 2.0))).collect();
        format!("<ARBITRARYPROFILEDEFWITHVOIDS(.AREA.,$,{square},({}))>", circles.join(","))
    };
    let star = |count: usize| {
        let corner = |place: usize| {
            (std::f64::consts::TAU * (place * (count / 2)) as f64 / count as f64).sin_cos().into()
        };
        within(&polygon(&(0..count).map(corner).collect::<Vec<_>>()))
    };
    let cases = [
        (
            within(&format!(
                "<COMPOSITECURVE((<COMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,{})>),.F.)>",
                polyline(&THREE_SIDES)
            )),
            "is open",
        ),
        (format!("<ARBITRARYOPENPROFILEDEF(.CURVE.,$,{square})>"), "is open"),
        (within(&polygon(&[[0.0, 0.0], [4.0, 4.0], [4.0, 0.0], [0.0, 4.0]])), "crosses itself"),
        (within(&polygon(&[[0.0, 0.0], [4.0, 4.0], [4.0, 0.0], [0.0, 1.0]])), "crosses itself"),
        (star(5), "crosses itself"),
        (star(2001), "crosses itself"),
        (within(&polygon(&[[0.0, 0.0], [1.0, 1.0], [3.0, 3.0]])), "no area"),
        (within(&polygon(&[[1.0, 1.0], [1.0, 1.0]])), "no area"),
        (within(&polygon(&[[0.0, 0.0], [1e300, 0.0], [0.0, 1e300]])), "no finite size"),
        (with_voids(&[(4.0, 1.0)]), "void lies outside"),
        (with_voids(&[(9.0, 1.0)]), "void lies outside"),
        (with_voids(&[(2.0, 1.5), (2.0, 0.5)]), "void lies outside"),
        (format!("<ARBITRARYPROFILEDEFWITHVOIDS(.AREA.,$,{square},({square}))>"), "no area"),
        (shape("RECTANGLE", "0.,1."), "XDim is not a positive length"),
        (shape("CIRCLE", "-1."), "Radius is not a positive length"),
        (shape("CIRCLEHOLLOW", "1.,1."), "WallThickness is too large"),
        (shape("ROUNDEDRECTANGLE", "2.,2.,1.5"), "radii do not fit"),
        (shape("ISHAPE", "2.,3.,0.5,1.5,$,$,$"), "FlangeThickness is too large"),
        (format!("<CENTERLINEPROFILEDEF(.AREA.,$,<CIRCLE({},1.)>,3.)>", at(0.0, 0.0)), "too sharply"),
        ("$".into(), "SweptArea is missing"),
    ];
    for (profile, text) in cases {
        assert_eq!(left_out(&wall(&extruded(&profile, 1.0)), "broken-solid", text), None);
    }
}

#[test]
fn a_polygon_without_its_last_side_is_closed_with_a_finding() {
    let model = wall(&extruded(&within(&polyline(&THREE_SIDES)), 1.0));
    let topology = solids(&model);
    let (findings, products) = (topology.validate(&model).unwrap(), topology.products(&model).unwrap());
    assert!(codes(&findings) == ["broken-solid"] && findings[0].message.contains("is open"));
    assert_eq!(products[0].left_out, 0);
    assert_near(products[0].volume.unwrap(), 16.0);
}

#[test]
fn unsound_solids_are_findings() {
    let square = shape("RECTANGLE", "2.,2.");
    let turned = within(&polygon(&[[1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0], [1.0, -1.0]]));
    let cases = [
        (extruded(&square, 0.0), "Depth is not a positive length"),
        (extruded(&square, -1.0), "Depth is not a positive length"),
        (format!("<EXTRUDEDAREASOLID({square},$,{},1.)>", direction(&[1.0, 0.0, 0.0])), "ExtrudedDirection"),
        (format!("<EXTRUDEDAREASOLID({square},$,{},1.)>", direction(&[0.0; 3])), "ExtrudedDirection"),
        (tapered(&square, &turned, 1.0), "collapse"),
        (minus(&block([1.0; 3]), &beyond([0.0; 3], [0.0, 0.0, 1.0], &[])), "leaves nothing"),
    ];
    for (solid, text) in cases {
        assert_eq!(left_out(&wall(&solid), "broken-solid", text), None);
    }
}

#[test]
fn other_sweeps_and_booleans_are_counted() {
    let cube = block([2.0; 3]);
    assert_eq!(left_out(&wall(&format!("{cube},<SPHERE({ORIGIN},1.)>")), "left-out", "IfcSphere"), Some(8.0));
    let hollowed = format!("<BOOLEANRESULT(.DIFFERENCE.,{cube},{})>", block([1.0; 3]));
    let lowered = minus(&hollowed, &beyond([0.0, 0.0, 1.5], [0.0, 0.0, 1.0], &[]));
    assert_near(left_out(&wall(&lowered), "left-out", "difference with an IfcBlock").unwrap(), 6.0);

    let cone = tapered(&shape("CIRCLE", "2."), &shape("CIRCLE", "1."), 3.0);
    left_out(&wall(&minus(&cone, &beyond([0.0, 0.0, 1.0], [0.0, 0.0, 1.0], &[]))), "left-out", "conical");
}

#[test]
fn cycles_end() {
    let cyclic = |item: &str, more: &str| wall_in("IFC4", "SweptSolid", item, more);
    let tool = beyond([0.0; 3], [0.0, 0.0, 1.0], &[]);
    left_out(
        &cyclic("#9", &format!("#9=IFCBOOLEANCLIPPINGRESULT(.DIFFERENCE.,#9,{tool});")),
        "cycle",
        "own operand",
    );
    left_out(
        &cyclic(&extruded("#9", 1.0), "#9=IFCCOMPOSITEPROFILEDEF(.AREA.,$,(#9,#9),$);"),
        "cycle",
        "part of itself",
    );
    let curve = "#9=IFCCOMPOSITECURVE((<COMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#9)>),.F.);";
    left_out(&cyclic(&extruded(&within("#9"), 1.0), curve), "cycle", "part of itself");

    let operator = format!("<CARTESIANTRANSFORMATIONOPERATOR3D($,$,{},$,$)>", point(&[0.0; 3]));
    let items = format!("{},<MAPPEDITEM(<REPRESENTATIONMAP({ORIGIN},#2)>,{operator})>", block([2.0; 3]));
    assert_eq!(left_out(&wall(&items), "cycle", "cyclic"), Some(8.0));
}

#[test]
fn exploding_trees_meet_a_limit() {
    let operator = format!("<CARTESIANTRANSFORMATIONOPERATOR3D($,$,{},$,$)>", point(&[0.0; 3]));
    let mut maps = format!(
        "#10=IFCMAPPEDITEM(<REPRESENTATIONMAP({ORIGIN},<SHAPEREPRESENTATION(#3,$,$,({}))>)>,{operator});",
        block([1.0; 3])
    );
    let mut profiles = format!("#10=IFCCOMPOSITEPROFILEDEF(.AREA.,$,({}),$);", shape("CIRCLE", "1."));
    for level in 11..20 {
        let below = vec![format!("#{}", level - 1); 30].join(",");
        maps += &format!(
            "#{level}=IFCMAPPEDITEM(<REPRESENTATIONMAP({ORIGIN},<SHAPEREPRESENTATION(#3,$,$,({below}))>)>,{operator});"
        );
        profiles += &format!("#{level}=IFCCOMPOSITEPROFILEDEF(.AREA.,$,({below}),$);");
    }

    for model in [wall_in("IFC4", "", "#19", &maps), wall_in("IFC4", "", &extruded("#19", 1.0), &profiles)] {
        let model = with_limit(&model, 10_000);
        assert_eq!(codes(&solids(&model).validate(&model).unwrap()), ["limit"]);
    }
}

#[test]
fn no_default_stands_in_for_a_reference_to_nothing() {
    let (cube, zero) = (block([2.0; 3]), point(&[0.0; 3]));
    let lame = format!("<AXIS2PLACEMENT3D({zero},#99,$)>");
    left_out(&wall(&format!("<BLOCK({lame},1.,1.,1.)>")), "broken-solid", "lacks its location or an axis");

    let map = format!("<REPRESENTATIONMAP({ORIGIN},<SHAPEREPRESENTATION(#3,$,$,({cube}))>)>");
    let mapped = format!("<MAPPEDITEM({map},<CARTESIANTRANSFORMATIONOPERATOR3D(#99,$,{zero},$,$)>)>");
    left_out(&wall(&mapped), "not-representable", "no Cartesian axes");

    let corners = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]].map(|corner| point(&corner)).join(",");
    let shell = format!("<OPENSHELL((<FACE((<FACEOUTERBOUND(<POLYLOOP(({corners}))>,.T.)>))>))>");
    left_out(
        &wall(&format!("<SHELLBASEDSURFACEMODEL(({shell},#99))>")),
        "left-out",
        "a part of this item is missing",
    );

    for (placement, code, text) in [
        ("#99".into(), "left-out", "placed by is missing"),
        (format!("<LOCALPLACEMENT(#99,{ORIGIN})>"), "left-out", "placed by is missing"),
        (format!("<LOCALPLACEMENT($,{lame})>"), "not-representable", "no Cartesian axes"),
    ] {
        let shape = format!("<PRODUCTDEFINITIONSHAPE($,$,(<SHAPEREPRESENTATION($,'Body',$,({cube}))>))>");
        let data = flattened(&format!("#1=IFCWALL('1',$,$,$,$,{placement},{shape},$,$);"));
        let model = ifcxml::from_str(&step_text("IFC4", &data)).unwrap();
        assert_eq!(left_out(&model, code, text), Some(8.0));
    }
}
