//! SVG and OBJ.

use crate::{reading::tetrahedron, support::*};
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
    let walls = 0.25 * (2.0 * 6.0 * 2.6 - 2.1 - 1.8 * 1.2 + 2.0 * 3.5 * 3.5);
    assert!((numbers(&obj, "f ").iter().map(fan).sum::<f64>() / 6.0 - walls - 6.6 * 4.6 * 0.2).abs() < 1e-9);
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
    assert_eq!(draw(scene("#4,#4,#4,#4")).unwrap_err().code(), Code::Limit);
}
