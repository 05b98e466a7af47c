//! From a topology back into a model.

use crate::{
    reading::{TRIANGLE, tetrahedron},
    support::{generate::seeded, *},
};
use ifcxml::{
    Code, Format, Model, Release,
    topology::{Point, ShellKind, Topology, Vertex},
};
use proptest::prelude::*;
use serde_json::json;

const TYPED_RELEASES: [Release; 3] = [Release::Ifc2x3, Release::Ifc4Add2, Release::Ifc4x3Add2];

/// What must survive a copy, in a form that does not depend on order.
fn shape(topology: &Topology) -> Vec<String> {
    let shells = topology.shells().map(|shell| (shell.kind(), shell.summary()));
    let shells = shells.map(|(kind, s)| {
        format!("{kind:?} {:?}", (s.vertices, s.edges, s.loops, s.faces, s.genus(), s.unpaired_edges.len()))
    });
    let mut all: Vec<_> =
        shells.chain(topology.edges().map(|edge| format!("{:.6?}", edge.length()))).collect();
    all.sort();
    all.push(format!("{topology:?}"));
    all
}

fn through_xml(model: &Model) -> Topology {
    Topology::from_model(&through(model, Format::Xml))
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn random_graphs_survive(points in prop::collection::vec([-2..2i8, -2..2i8, -1..1i8], 1..8), ends in prop::collection::vec((0..8usize, 0..8usize), 0..20)) {
        let graph = |topology: &Topology| {
            let ends = topology.edges().map(|edge| [edge.start(), edge.end()].map(|end| end.unwrap().id().index()));
            (topology.vertices().map(Vertex::point).collect::<Vec<_>>(), ends.collect::<Vec<_>>(), topology.graph_genus())
        };
        let mut topology = Topology::new();
        let vertices: Vec<_> = points.iter().map(|point| topology.add_vertex(point.map(|coordinate| f64::from(coordinate) / 3.0))).collect();
        for (start, end) in ends {
            topology.add_edge(vertices[start % vertices.len()], vertices[end % vertices.len()]);
        }
        for release in TYPED_RELEASES {
            let mut model = Model::new(release);
            topology.write_to(&mut model).unwrap();
            assert_eq!(graph(&through_xml(&model)), graph(&topology));
        }
    }
}

#[test]
fn a_solid_built_in_code_is_valid_in_every_release() {
    for &release in Release::ALL {
        let (mut topology, mut model) = (Topology::new(), Model::new(release));
        let [a, b, c, d] = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]
            .map(|point| topology.add_vertex(point));
        let base = [(a, b), (b, c), (c, a)].map(|(start, end)| topology.add_edge(start, end));
        let bottom = topology.add_loop(base.into_iter().rev().map(|edge| edge.backward()));
        let sides = [[a, b, d], [b, c, d], [c, a, d]].map(|corners| topology.add_polygon(corners));
        let faces: Vec<_> =
            sides.into_iter().chain([bottom]).map(|outer| topology.add_face(outer, [])).collect();
        topology.add_shell(ShellKind::Closed, faces);
        topology.write_to(&mut model).unwrap();
        assert_eq!((ifcxml::validate(&model), model.by_type("IfcCartesianPoint").count()), (vec![], 4));
        assert_eq!(shape(&through_xml(&model)), shape(&topology));

        let once = model.clone();
        topology.write_to(&mut model).unwrap();
        assert_same(&model, &once);
    }
}

#[test]
fn an_edit_changes_only_what_it_must() {
    let mut model = step(&format!("{TRIANGLE}#31=IFCPOLYLINE((#1,#2));"));
    let (before, mut topology) = (canonical(&model), Topology::from_model(&model));
    let ([a, b, c], [ab, bc, ac]) = (
        [0, 1, 2].map(|n| topology.vertices().nth(n).unwrap().id()),
        [0, 1, 2].map(|n| topology.edges().nth(n).unwrap().id()),
    );
    topology.move_vertex(a, [-1.0, 0.0, 0.0]);
    topology.move_vertex(c, [3.0, 8.0, 0.0]);
    let middle = topology.add_vertex([3.0, 4.0, 0.0]);
    topology.set_edge_ends(bc, b, middle).unwrap();
    let rest = topology.add_edge(middle, c);
    let ring = topology.loops().next().unwrap().id();
    topology.set_loop_edges(ring, [ab.forward(), bc.forward(), rest.forward(), ac.backward()]).unwrap();
    topology.write_to(&mut model).unwrap();

    let changed = model.instances().zip(canonical(&model)).zip(before).filter(|((_, now), then)| now != then);
    assert_eq!(
        changed.map(|((instance, _), _)| instance.id().to_string()).collect::<Vec<_>>(),
        ["i3", "i4", "i12", "i30"]
    );
    assert_eq!((model.len(), ifcxml::validate(&model)), (14 + 5, vec![]));
    assert_eq!(shape(&through_xml(&model)), shape(&topology));
}

#[test]
fn implied_vertices_move_in_every_place_that_they_stand() {
    let moved = |mut model: Model, point: Point| {
        let mut topology = Topology::from_model(&model);
        let first = topology.vertices().next().unwrap().id();
        topology.move_vertex(first, point);
        topology.write_to(&mut model).unwrap();
        assert_eq!(shape(&through_xml(&model)), shape(&topology));
        model
    };
    let mesh = tetrahedron("((1,3,2),(5,2,4),(2,3,4),(3,1,4)),$");
    let rows =
        json!([[-1.0, -1.0, -1.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [-1.0, -1.0, -1.0]]);
    assert_eq!(instance(&moved(step(&mesh), [-1.0; 3]), "i1")["CoordList"], rows);
    let shared = moved(step(&format!("{mesh}#3=IFCTRIANGULATEDFACESET(#1,$,$,((1,2,3)),$);")), [-1.0; 3]);
    assert_eq!(
        (&instance(&shared, "i4")["CoordList"], &instance(&shared, "i1")["CoordList"][0]),
        (&rows, &json!([0.0, 0.0, 0.0]))
    );

    let polygons = "#1=IFCCARTESIANPOINT((0.,0.));#2=IFCCARTESIANPOINT((1.,0.));#3=IFCCARTESIANPOINT((0.,1.));#4=IFCPOLYLOOP((#1,#2,#3));";
    assert_eq!(instance(&moved(step(polygons), [-1.0, 0.0, 0.0]), "i1")["Coordinates"], json!([-1.0, 0.0]));
    let shared = moved(step(&format!("{polygons}#5=IFCAXIS2PLACEMENT2D(#1,$);")), [-1.0, 0.0, 0.0]);
    assert_eq!(
        (&instance(&shared, "i4")["Polygon"][0], &instance(&shared, "i1")["Coordinates"]),
        (&json!({"ref": "i6"}), &json!([0.0, 0.0]))
    );
}

#[test]
fn a_copy_takes_meshes_and_curves_to_another_release() {
    let (house, mut old) = (ifcxml::from_str(HOUSE).unwrap(), Model::new(Release::Ifc2x3));
    let mut topology = Topology::from_model(&house);
    let mesh = topology.shells().next().unwrap().id();
    assert_eq!(topology.set_shell_faces(mesh, []).unwrap_err().code(), Code::InvalidArgument);
    topology.write_to(&mut old).unwrap();
    assert_eq!(
        (shape(&through_xml(&old)), ifcxml::validate(&old)),
        (shape(&Topology::from_model(&house)), vec![])
    );

    let source = step(&format!(
        "{TRIANGLE}#40=IFCAXIS2PLACEMENT3D(#1,$,$);#41=IFCCIRCLE(#40,3.);#42=IFCSUBEDGE(#5,#5,#11);"
    ));
    let (mut topology, mut target) = (Topology::from_model(&source), Model::new(Release::Ifc4x3Add2));
    let on_circle = topology.vertices().nth(1).unwrap().id();
    topology.add_edge_on(on_circle, on_circle, source.by_id("i41").unwrap(), true).unwrap();
    assert!(topology.write_to(&mut target).unwrap_err().to_string().contains("copy_to") && target.is_empty());
    topology.copy_to(&source, &mut target).unwrap();
    assert_eq!(shape(&through_xml(&target)), shape(&topology));
    assert_eq!(
        target.by_type("IfcSubedge").next().unwrap().follow("ParentEdge").unwrap().type_name(),
        "IfcEdge"
    );
}

#[test]
fn a_topology_follows_one_clone_and_refuses_the_other() {
    let mut original = step(TRIANGLE);
    let (mut topology, mut clone) = (Topology::from_model(&original), original.clone());
    topology.add_vertex([1.0; 3]);
    topology.write_to(&mut clone).unwrap();
    assert_eq!(topology.write_to(&mut original).unwrap_err().code(), Code::InvalidArgument);
    assert_eq!((original.len(), clone.len()), (13, 15));
    let added = topology.vertices().last().unwrap().handle().unwrap();
    original.add("IfcVertex", []).and_then(|_| original.add("IfcVertex", [])).unwrap();
    assert!(clone.instance(added).is_some() && original.instance(added).is_none());
    assert!(topology.validate(&step(TRIANGLE)).is_err() && topology.validate(&clone).is_ok());
}

#[test]
#[ignore = "needs the public corpus"]
fn every_corpus_topology_goes_back_and_across() {
    let mut count = 0;
    for (path, original) in corpus() {
        let (mut model, mut topology) = (original.clone(), Topology::from_model(&original));
        if topology.vertices().len() + topology.shells().len() == 0 {
            continue;
        }
        count += 1;
        topology.write_to(&mut model).unwrap();
        assert!(write(&model, Format::Xml) == write(&original, Format::Xml), "{path:?}");
        let mut copy = Model::new(original.release());
        topology.copy_to(&model, &mut copy).unwrap();
        assert!(shape(&through_xml(&copy)) == shape(&Topology::from_model(&original)), "{path:?}");
    }
    println!("{count} corpus files have topology");
    assert!(count > 50);
}

#[test]
fn the_voids_of_a_terrain_do_not_become_faces_of_a_copy() {
    let points = "<CARTESIANPOINTLIST3D(((0.,0.,0.),(1.,0.,0.),(1.,1.,0.),(0.,1.,0.),(2.,0.,0.)),$)>";
    for (flags, expected) in [("-1,7,-2", [1, 1, 3]), ("-1,-1,-2", [0; 3])] {
        let terrain =
            format!("<TRIANGULATEDIRREGULARNETWORK({points},$,.F.,((1,2,3),(1,3,4),(2,5,3)),$,({flags}))>");
        let source = crate::draft::wall_in("IFC4X3_ADD2", "Tessellation", &terrain, "");

        let mut copy = Model::new(Release::Ifc2x3);
        Topology::from_model(&source).write_to(&mut copy).unwrap();
        let counts =
            ["IfcOpenShell", "IfcFace", "IfcCartesianPoint"].map(|entity| copy.by_type(entity).count());
        assert_eq!(counts, expected);
    }
}
