//! Reading a topology, and what it says about itself.

use crate::support::*;
use ifcxml::topology::{EdgeProfile, Item, LoopKind, Topology, edge_features};

/// Three vertices, and the edges 11, 12 and 13 around them; 13 runs against the others.
pub const TRIANGLE: &str = "#1=IFCCARTESIANPOINT((0.,0.,0.));#2=IFCCARTESIANPOINT((3.,0.,0.));#3=IFCCARTESIANPOINT((3.,4.,0.));
#4=IFCVERTEXPOINT(#1);#5=IFCVERTEXPOINT(#2);#6=IFCVERTEXPOINT(#3);#11=IFCEDGE(#4,#5);#12=IFCEDGE(#5,#6);#13=IFCEDGE(#4,#6);
#21=IFCORIENTEDEDGE(*,*,#11,.T.);#22=IFCORIENTEDEDGE(*,*,#12,.T.);#23=IFCORIENTEDEDGE(*,*,#13,.F.);#30=IFCEDGELOOP((#21,#22,#23));";

pub fn tetrahedron(indices: &str) -> String {
    format!(
        "#1=IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(1.,0.,0.),(0.,1.,0.),(0.,0.,1.),(-0.,0.,0.)));#2=IFCTRIANGULATEDFACESET(#1,$,.T.,{indices});"
    )
}

#[test]
fn adjacency_and_traversal_follow_orientation() {
    let model = step(&format!(
        "{TRIANGLE}#31=IFCFACEOUTERBOUND(#30,.T.);#32=IFCFACEOUTERBOUND(#30,.F.);#33=IFCFACE((#31));#34=IFCFACE((#32));#35=IFCCLOSEDSHELL((#33,#34));
         #40=IFCPATH((#21,#22));#41=IFCVERTEXLOOP(#4);#42=IFCLOOP();#43=IFCSUBEDGE(#4,#5,#11);#44=IFCVERTEX();"
    ));
    let topology = Topology::from_model(&model);
    let id = |handle: Option<ifcxml::Handle>| model.instance(handle.unwrap()).unwrap().id().number().unwrap();
    let item = |id: &str| topology.find(model.by_id(id).unwrap().handle()).unwrap();
    let (Item::Face(back), Item::Vertex(corner), Item::Edge(subedge), Item::Loop(path)) =
        (item("i34"), item("i4"), item("i43"), item("i40"))
    else {
        panic!()
    };
    let steps: Vec<_> = back
        .edges()
        .map(|used| (id(used.edge().handle()), id(used.start().unwrap().handle()), used.is_forward()))
        .collect();
    assert_eq!(steps, [(13, 4, true), (12, 6, false), (11, 5, false)]);
    assert_eq!(corner.edges().map(|edge| id(edge.handle())).collect::<Vec<_>>(), [11, 13, 43]);
    assert_eq!(subedge.parent().unwrap().faces().map(|face| id(face.handle())).collect::<Vec<_>>(), [33, 34]);
    assert_eq!((path.kind(), path.vertices().count(), subedge.length()), (LoopKind::Path, 3, Some(3.0)));
    assert_eq!((topology.components().len(), topology.graph_genus(), topology.loops().len()), (2, 2, 4));
    let summary = back.shells().next().unwrap().summary();
    assert_eq!(
        (summary.euler_characteristic(), summary.genus(), summary.unpaired_edges.len()),
        (2, Some(0), 0)
    );
}

#[test]
fn a_self_loop_has_graph_genus_one() {
    let topology = Topology::from_model(&step(&format!("{TRIANGLE}#14=IFCEDGE(#4,#4);")));
    let found: Vec<_> = topology
        .edges()
        .map(|edge| (edge.is_self_loop(), edge.graph_genus(), edge.length().unwrap()))
        .collect();
    assert_eq!(found, [(false, 0, 3.0), (false, 0, 4.0), (false, 0, 5.0), (true, 1, 0.0)]);
}

#[test]
fn inner_loops_count_towards_the_genus() {
    let topology = Topology::from_model(&ifcxml::from_str(HOUSE).unwrap());
    let found: Vec<_> = topology
        .shells()
        .map(|shell| shell.summary())
        .map(|s| (s.vertices, s.edges, s.faces, s.genus()))
        .collect();
    assert_eq!(
        found,
        [(24, 36, 14, Some(1)), (8, 12, 6, Some(0)), (12, 18, 8, Some(0)), (10, 15, 7, Some(0))]
    );
}

#[test]
fn equal_points_are_one_vertex_within_a_shell_only() {
    for indices in ["((1,3,2),(5,2,4),(2,3,4),(3,1,4)),$", "((4,2,3),(4,3,1),(3,2,1),(2,4,1)),(4,3,2,5)"] {
        let summary = Topology::from_model(&step(&tetrahedron(indices))).shells().next().unwrap().summary();
        assert_eq!(
            (summary.vertices, summary.edges, summary.genus(), summary.unpaired_edges.len()),
            (4, 6, Some(0), 0)
        );
    }
    let face = |n: u32| {
        format!("#{n}1=IFCPOLYLOOP((#1,#2,#3));#{n}2=IFCFACEBOUND(#{n}1,.T.);#{n}3=IFCFACE((#{n}2));")
    };
    let points = "#1=IFCCARTESIANPOINT((0.,0.));#2=IFCCARTESIANPOINT((1.,0.));#3=IFCCARTESIANPOINT((0.,1.));";
    let vertices = |shells: &str| {
        Topology::from_model(&step(&format!("{points}{}{}{shells}", face(1), face(2)))).vertices().len()
    };
    assert_eq!(
        [vertices("#4=IFCOPENSHELL((#13,#23));"), vertices("#4=IFCOPENSHELL((#13));#5=IFCOPENSHELL((#23));")],
        [3, 6]
    );
}

#[test]
fn edge_features_are_listed_with_their_hosts() {
    let model = ifcxml::from_str(ELEMENT_LAYOUT).unwrap();
    let found: Vec<_> =
        edge_features(&model).map(|feature| (feature.host, feature.length, feature.profile)).collect();
    let chamfer = EdgeProfile::Chamfer { width: Some(15.0), height: Some(10.5) };
    assert_eq!(
        found,
        [
            (model.by_id("i10"), Some(1200.0), chamfer),
            (model.by_id("i10"), Some(300.0), EdgeProfile::Rounded { radius: Some(8.0) })
        ]
    );
    assert_eq!(Topology::from_model(&model).edges().len(), 1);
}

#[test]
fn each_rule_of_topology_has_its_finding() {
    let face = "#31=IFCFACEOUTERBOUND(#30,.T.);";
    for (more, expected) in [
        ("", &[][..]),
        ("#40=IFCEDGELOOP((#21,#22));", &["loop-closed"]),
        ("#40=IFCEDGELOOP((#21,#23));", &["loop-continuous"]),
        ("#40=IFCPATH((#21,#22));#41=IFCPATH((#22,#21));", &["path-continuous"]),
        ("#40=IFCORIENTEDEDGE(*,*,#21,.T.);", &["oriented-edge"]),
        (
            "#40=IFCORIENTEDEDGE(*,*,#41,.T.);#41=IFCORIENTEDEDGE(*,*,#40,.F.);#42=IFCEDGELOOP((#40));",
            &["oriented-edge", "oriented-edge", "broken-topology"],
        ),
        ("#40=IFCEDGE($,#99);#41=IFCSUBEDGE(#4,#5,#41);", &["broken-topology"; 2]),
        ("#40=IFCVERTEXPOINT(#1);#41=IFCEDGE(#4,#40);", &["edge-extent"]),
        ("#40=IFCCARTESIANPOINT((INF,0.));#41=IFCVERTEXPOINT(#40);#42=IFCEDGE(#4,#41);", &["edge-extent"]),
        ("#40=IFCAXIS2PLACEMENT3D(#1,$,$);#41=IFCCIRCLE(#40,3.);#42=IFCEDGECURVE(#5,#5,#41,.T.);", &[]),
        (&format!("{face}#32=IFCFACEOUTERBOUND(#30,.F.);#33=IFCFACE((#31,#32));"), &["outer-bound"]),
        (
            &format!("{face}#32=IFCCURVEBOUNDEDPLANE($,$,());#33=IFCADVANCEDFACE((#31),#32,.T.);"),
            &["advanced-face"; 4],
        ),
        (&format!("{face}#33=IFCFACE((#31));#34=IFCOPENSHELL((#33));"), &[]),
        (
            &format!("{face}#33=IFCFACE((#31));#34=IFCCLOSEDSHELL((#33));#35=IFCADVANCEDBREP(#34);"),
            &["shell-edge-use", "advanced-face"],
        ),
        (
            &format!("{face}#32=IFCFACE((#31));#33=IFCFACE((#31));#34=IFCCLOSEDSHELL((#32,#33));"),
            &["shell-edge-use"],
        ),
        (
            &format!(
                "{face}#32=IFCFACE((#31));#40=IFCVERTEX();#41=IFCVERTEXLOOP(#40);#42=IFCFACEBOUND(#41,.T.);#43=IFCFACE((#42));#44=IFCOPENSHELL((#32,#43));"
            ),
            &["shell-connected"],
        ),
    ] {
        let model = step(&format!("{TRIANGLE}{more}"));
        assert_eq!(codes(&Topology::from_model(&model).validate(&model).unwrap()), expected, "{more}");
    }
    for (indices, expected) in [
        ("((1,2,3),(1,2,4),(2,3,4),(3,1,4)),$", &["shell-edge-use"][..]),
        ("((1,3,2),(1,2,4),(2,3,4),(3,1,4),(0,9,-1)),$", &["broken-topology"]),
        ("((1,3,2),(1,2,4),(2,3,4),(3,1,4),(1,5,1)),$", &["edge-extent", "shell-edge-use"]),
    ] {
        let model = step(&tetrahedron(indices));
        assert_eq!(codes(&Topology::from_model(&model).validate(&model).unwrap()), expected, "{indices}");
    }
}
