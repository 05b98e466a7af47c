//! SVG and OBJ.

use crate::{draft::*, reading::tetrahedron, support::*};
use ifcxml::{Code, Model, topology::Topology};

fn pictures(model: &Model) -> [String; 2] {
    let (topology, mut svg, mut obj) = (Topology::from_model(model), Vec::new(), Vec::new());
    topology.write_svg(model, &mut svg).unwrap();
    topology.write_obj(model, &mut obj).unwrap();
    [svg, obj].map(|bytes| String::from_utf8(bytes).unwrap())
}

fn numbers(obj: &str, kind: &str) -> Vec<Vec<f64>> {
    obj.lines()
        .filter_map(|line| line.strip_prefix(kind))
        .map(|line| line.split(' ').map(|word| word.parse().unwrap()).collect())
        .collect()
}

#[test]
fn the_house_has_its_placed_volume() {
    let [svg, obj] = pictures(&ifcxml::from_str(HOUSE).unwrap());
    let points = numbers(&obj, "v ");
    assert!([[0.0, 2.0, 4.2], [6.0, 2.0, 4.2]].iter().all(|gable_top| points.contains(&gable_top.to_vec())));
    let walls = 0.25 * (2.0 * 6.0 * 2.6 - 2.1 - 1.8 * 1.2 + 2.0 * 3.5 * 3.5);
    assert!((enclosed(&obj) - walls - 6.6 * 4.6 * 0.2).abs() < 1e-9);
    assert_eq!((numbers(&obj, "l ").len(), svg.matches("<path").count()), (97, 97));
    assert!(svg.contains("class=\"arrow\"") && !svg.contains("faulty"));
}

#[test]
fn faulty_edges_are_marked() {
    let [svg, _] = pictures(&step(&tetrahedron("((1,2,3),(1,2,4),(2,3,4),(3,1,4)),$")));
    assert_eq!(svg.split_once("class=\"faulty\"").unwrap().1.matches("<path").count(), 3);
}

#[test]
fn names_stay_inert() {
    let vertex = |x| {
        format!(
            r#"{{"type":"IfcVertexPoint","VertexGeometry":{{"type":"IfcCartesianPoint","Coordinates":[{x},0]}}}}"#
        )
    };
    let edge = format!(
        r#"{{"id":"</title><script>\nv 9 9 9\u001b\\","type":"IfcEdge","EdgeStart":{},"EdgeEnd":{}}}"#,
        vertex(0),
        vertex(1)
    );
    let [svg, obj] = pictures(&json_model("IFC4", &edge));
    assert!(svg.contains(r"<title>IfcEdge &lt;/title&gt;&lt;script&gt;\nv 9 9 9\u{1b}\</title>"), "{svg}");
    assert_eq!(
        obj,
        "# ifcxml topology\no IfcEdge___title__script__v_9_9_9__\nv 0.0 0.0 0.0\nv 1.0 0.0 0.0\nl 1 2\n"
    );
}

#[test]
fn cyclic_placements_and_maps_end() {
    let scene = |items: &str| {
        step(&format!(
            "#1=IFCLOCALPLACEMENT(#1,$);#2=IFCSHAPEREPRESENTATION($,$,$,({items}));#3=IFCREPRESENTATIONMAP($,#2);#4=IFCMAPPEDITEM(#3,$);
             #5=IFCPRODUCTDEFINITIONSHAPE($,$,(#2));#6=IFCWALL($,$,$,$,$,#1,#5,$,$);"
        ))
    };
    let draw = |model: Model| Topology::from_model(&model).write_obj(&model, std::io::sink());
    assert!(draw(scene("#4")).unwrap().iter().any(|warning| warning.message.contains("cyclic")));
    assert_eq!(draw(with_limit(&scene("#4,#4,#4,#4"), 10_000)).unwrap_err().code(), Code::Limit);
}

fn shaded(model: &Model) -> (String, Vec<&'static str>) {
    let mut svg = Vec::new();
    let warnings = solids(model).write_svg(model, &mut svg).unwrap();
    (String::from_utf8(svg).unwrap(), codes(&warnings))
}

/// How many lines the group of a class has.
fn lines(svg: &str, class: &str) -> usize {
    let group = svg.split_once(&format!("class=\"{class}\"")).and_then(|(_, rest)| rest.split_once("</g>"));
    group.map_or(0, |(group, _)| group.matches('L').count())
}

/// The volume that the faces of an OBJ file enclose.
fn enclosed(obj: &str) -> f64 {
    let points = numbers(obj, "v ");
    let triple = |[a, b, c]: [&Vec<f64>; 3]| {
        (0..3)
            .map(|i| a[i] * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]))
            .sum::<f64>()
    };
    let fan = |face: &Vec<f64>| {
        face.windows(2)
            .map(|side| triple([face[0], side[0], side[1]].map(|number| &points[number as usize - 1])))
            .sum::<f64>()
    };
    numbers(obj, "f ").iter().map(fan).sum::<f64>() / 6.0
}

#[test]
fn solids_hide_what_lies_behind_them() {
    let (alone, _) = shaded(&wall(&block([4.0; 3])));
    assert_eq!(
        (lines(&alone, "edge"), lines(&alone, "behind"), alone.matches("<path fill=").count()),
        (9, 3, 3)
    );

    let inner = format!("<BLOCK(<AXIS2PLACEMENT3D({},$,$)>,1.,1.,1.)>", point(&[1.0; 3]));
    let (filled, warnings) = shaded(&wall(&[vec![block([4.0; 3]); 2], vec![inner; 4]].concat().join(",")));
    assert_eq!((lines(&filled, "edge"), lines(&filled, "behind"), warnings), (9, 0, vec![]));
    assert!(filled.len() <= alone.len());
}

#[test]
fn openings_are_dashed_and_spaces_stand_back() {
    let shape = |size| {
        format!("<PRODUCTDEFINITIONSHAPE($,$,(<SHAPEREPRESENTATION(#3,'Body','CSG',({}))>))>", block(size))
    };
    let others = format!(
        "#8=IFCOPENINGELEMENT($,$,$,$,$,$,{},$,$);#9=IFCSPACE($,$,$,$,$,$,{},$,$,$,$);",
        shape([1.0; 3]),
        shape([9.0; 3])
    );
    let (svg, warnings) = shaded(&wall_in("IFC4", "CSG", &block([4.0; 3]), &others));
    assert_eq!((lines(&svg, "edge"), lines(&svg, "opening"), warnings), (9, 7, vec!["left-out"]));
    assert!(svg.lines().any(|line| line.contains("opening") && line.contains("dasharray")));
}

#[test]
fn the_readme_has_the_picture_of_the_pavilion() {
    let (svg, warnings) = shaded(&ifcxml::from_str(include_str!("../../examples/pavilion.ifc")).unwrap());
    // Sines differ in their last bit between platforms, which may move a line or two.
    let kept = include_str!("../../docs/pavilion.svg");
    assert!(warnings.is_empty() && svg.len().abs_diff(kept.len()) < kept.len() / 50);
    assert_eq!(svg.lines().next(), kept.lines().next());
}

#[test]
fn curved_faces_follow_their_surfaces() {
    let tube = minus(
        &extruded(&shape("CIRCLEHOLLOW", "2.,1."), 9.0),
        &beyond([0.0, 0.0, 1.5], [0.0, 1.0, 1.0], &[]),
    );
    for model in [wall(&tube), wall(&tapered(&shape("CIRCLE", "2."), &shape("ELLIPSE", "1.,3."), 3.0))] {
        let mut obj = Vec::new();
        assert_eq!(solids(&model).write_obj(&model, &mut obj).unwrap(), []);
        assert!((enclosed(&String::from_utf8(obj).unwrap()) / measured(&model).1 - 1.0).abs() < 0.005);
    }
}

#[test]
fn a_tube_between_two_rims_is_drawn_or_named() {
    let tube = |surface: &str| {
        let rim = |id, z, sense| {
            let circle = format!("<CIRCLE(<AXIS2PLACEMENT3D({},$,$)>,1.)>", point(&[0.0, 0.0, z]));
            let ring = format!("<EDGELOOP((<ORIENTEDEDGE(*,*,<EDGECURVE(#{id},#{id},{circle},.T.)>,.T.)>))>");
            format!("#{id}=IFCVERTEXPOINT({});#1{id}=IFCFACEBOUND({ring},.{sense}.);", point(&[1.0, 0.0, z]))
        };
        step(&flattened(&format!(
            "{}{}#3=IFCADVANCEDFACE((#11,#12),{surface},.T.);",
            rim(1, 0.0, "T"),
            rim(2, 3.0, "F")
        )))
    };
    let cylinder = tube(&format!("<CYLINDRICALSURFACE({ORIGIN},1.)>"));
    let mut obj = Vec::new();
    assert_eq!(solids(&cylinder).write_obj(&cylinder, &mut obj).unwrap(), []);
    let obj = String::from_utf8(obj).unwrap();
    assert!((enclosed(&obj) / (2.0 * std::f64::consts::PI) - 1.0).abs() < 0.01);

    let warnings = Topology::from_model(&cylinder).write_obj(&cylinder, std::io::sink()).unwrap();
    assert_eq!((codes(&warnings), warnings[0].id.as_deref()), (vec!["not-representable"], Some("i3")));
}

#[test]
fn the_voids_of_a_terrain_are_not_drawn() {
    let points = "<CARTESIANPOINTLIST3D(((0.,0.,0.),(1.,0.,0.),(1.,1.,0.),(0.,1.,0.),(2.,0.,0.)),$)>";
    let terrain =
        format!("<TRIANGULATEDIRREGULARNETWORK({points},$,.F.,((1,2,3),(1,3,4),(2,5,3)),$,(-1,7,-2))>");
    let [_, obj] = pictures(&wall_in("IFC4X3_ADD2", "Tessellation", &terrain, ""));
    assert_eq!((numbers(&obj, "f ").len(), numbers(&obj, "l ").len()), (1, 3));
}

#[test]
fn a_wireframe_warns_of_the_solids_that_it_lacks() {
    let model = wall(&format!("{},{}", block([1.0; 3]), block([2.0; 3])));
    let warnings = Topology::from_model(&model).write_svg(&model, std::io::sink()).unwrap();
    assert_eq!((codes(&warnings), warnings[0].count), (vec!["left-out"], 2));
}

#[test]
fn a_winding_spline_gets_the_chords_that_it_needs() {
    let chords = |amplitude: f64| {
        let corners: Vec<_> =
            (0..101).map(|x| point(&[f64::from(x), amplitude * f64::from(x % 2), 0.0])).collect();
        let knots: Vec<_> = (0..100).map(|knot| format!("{knot}.")).collect();
        let curve = format!(
            "<BSPLINECURVEWITHKNOTS(2,({}),$,$,$,(3,{}3),({}),$)>",
            corners.join(","),
            "1,".repeat(98),
            knots.join(",")
        );
        let [start, end] = [0, 100].map(|index| format!("<VERTEXPOINT({})>", corners[index]));
        let [_, obj] = pictures(&step(&flattened(&format!("#1=IFCEDGECURVE({start},{end},{curve},.T.);"))));
        obj.lines().filter(|line| line.starts_with("v ")).count() - 1
    };
    assert_eq!(chords(0.1), 32);
    assert!(chords(20.0) > 200);
}
