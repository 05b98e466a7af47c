//! Splitting, flipping and removing, on edge loops, poly loops and meshes.

use crate::{draft::*, reading::TRIANGLE, support::generate::seeded, support::*};
use ifcxml::{
    Code, Format, Model,
    topology::{Edge, Face, Point, Topology},
};
use proptest::prelude::*;
use serde_json::json;
use std::collections::BTreeSet;

const CORNERS: &str =
    "(0.,0.,0.),(8.,0.,0.),(8.,8.,0.),(0.,8.,0.),(0.,0.,8.),(8.,0.,8.),(8.,8.,8.),(0.,8.,8.)";
const SQUARES: [[usize; 4]; 6] =
    [[1, 4, 3, 2], [5, 6, 7, 8], [1, 2, 6, 5], [2, 3, 7, 6], [3, 4, 8, 7], [4, 1, 5, 8]];

fn each_square(write: impl Fn([usize; 4]) -> String) -> String {
    SQUARES.map(write).join(",")
}

/// A wall that is a cube, in each of five forms.
fn cube(form: usize) -> Model {
    let corner = |index: usize| {
        format!("<CARTESIANPOINT(({}))>", CORNERS[1..CORNERS.len() - 1].split("),(").nth(index - 1).unwrap())
    };
    let brep = |ring: &dyn Fn([usize; 4]) -> String| {
        format!(
            "<FACETEDBREP(<CLOSEDSHELL(({}))>)>",
            each_square(|square| format!("<FACE((<FACEOUTERBOUND({},.T.)>))>", ring(square)))
        )
    };
    let points = format!("<CARTESIANPOINTLIST3D(({CORNERS}))>");
    match form {
        0 => {
            let mut shared: String =
                (1..=8).map(|index| format!("#{}=IFCVERTEXPOINT({});", 10 + index, corner(index))).collect();
            let sides = |square: [usize; 4]| [0, 1, 2, 3].map(|side| (square[side], square[(side + 1) % 4]));
            for (a, b) in SQUARES.into_iter().flat_map(sides).filter(|(a, b)| a < b) {
                shared += &format!("#1{a}{b}=IFCEDGE(#1{a},#1{b});");
            }
            let used = |(a, b): (usize, usize)| {
                format!("<ORIENTEDEDGE(*,*,#1{}{},.{}.)>", a.min(b), a.max(b), if a < b { "T" } else { "F" })
            };
            wall_in(
                "IFC4",
                "Brep",
                &brep(&|square| format!("<EDGELOOP(({}))>", sides(square).map(used).join(","))),
                &shared,
            )
        }
        // Each loop has points of its own, as many exporters write it.
        1 => wall_in(
            "IFC4",
            "Brep",
            &brep(&|square| format!("<POLYLOOP(({}))>", square.map(corner).join(","))),
            "",
        ),
        2 => {
            let triangles = each_square(|[a, b, c, d]| format!("({a},{b},{c}),({a},{c},{d})"));
            wall_in(
                "IFC4",
                "Tessellation",
                &format!("<TRIANGULATEDFACESET({points},$,.T.,({triangles}),$)>"),
                "",
            )
        }
        3 => {
            let faces = each_square(|[a, b, c, d]| format!("<INDEXEDPOLYGONALFACE(({a},{b},{c},{d}))>"));
            wall_in("IFC4", "Tessellation", &format!("<POLYGONALFACESET({points},.T.,({faces}),$)>"), "")
        }
        _ => wall(&extruded(&shape("RECTANGLEHOLLOW", "8.,8.,2.,$,$"), 8.0)),
    }
}

/// Every face as its rings of points, and the counts, in a form that does not depend on order.
fn shape_of(topology: &Topology) -> (String, BTreeSet<Vec<Vec<String>>>) {
    let rings = |face: Face<'_>| {
        let rings = face.bounds().map(|bound| {
            let mut ring: Vec<_> =
                bound.edges().map(|used| format!("{:?}", used.start().unwrap().point())).collect();
            let first = (0..ring.len()).min_by_key(|&place| &ring[place]).unwrap();
            ring.rotate_left(first);
            ring
        });
        rings.collect()
    };
    (format!("{topology:?}"), topology.faces().map(rings).collect())
}

fn middle(edge: Edge<'_>) -> Point {
    edge.sample(2).unwrap()[1]
}

/// The Euler characteristic of some faces alone, counted without the topology's help.
fn characteristic<'a>(faces: impl Iterator<Item = Face<'a>> + Clone) -> i64 {
    let edges: BTreeSet<_> = faces.clone().flat_map(Face::edges).map(|used| used.edge().id()).collect();
    let vertices: BTreeSet<_> =
        faces.clone().flat_map(Face::edges).map(|used| used.start().unwrap().id()).collect();
    vertices.len() as i64 - edges.len() as i64 + faces.map(|face| 2 - face.bounds().len() as i64).sum::<i64>()
}

/// Makes one edit, and returns the Euler characteristic that it must leave.
fn edit(topology: &mut Topology, step: usize, kind: u8, pick: usize) -> i64 {
    let before = topology.euler_characteristic();
    let vertex = topology.vertices().nth(pick % topology.vertices().len()).unwrap().id();
    let edge = topology.edges().nth(pick % topology.edges().len()).unwrap().id();
    let face = topology.faces().nth(pick % topology.faces().len()).unwrap().id();
    let shell = topology.shells().next().unwrap().id();
    // No two steps give the same point, which polygons would take for one vertex.
    let nudged = |[x, y, z]: Point| [x + 0.001 * f64::from(1 << step), y, z];

    let is_lost = |each: &Face<'_>| match kind {
        0 => each.id() == face,
        1 => each.edges().any(|used| used.edge().id() == edge),
        2 => each.edges().any(|used| used.start().unwrap().id() == vertex),
        _ => false,
    };
    let kept = topology.faces().filter(|each| !is_lost(each));
    let (is_refused, expected) = (kept.clone().count() == 0, characteristic(kept));

    let outcome = match kind {
        0 => topology.remove_face(face),
        1 => topology.remove_edge(edge),
        2 => topology.remove_vertex(vertex),
        3 => topology.flip_face(face),
        4 => topology.flip_shell(shell),
        5 => {
            topology.move_vertex(vertex, nudged(topology.vertex(vertex).point().unwrap()));
            Ok(())
        }
        _ => topology.split_edge(edge, nudged(middle(topology.edge(edge)))).map(drop),
    };
    assert_eq!(outcome.is_err(), is_refused);
    if is_refused || kind > 2 { before } else { expected }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn random_edits_survive_the_round_trip(form in 0..5usize, edits in prop::collection::vec((0..9u8, 0..999usize, any::<bool>()), 1..12)) {
        let mut model = cube(form);
        let mut topology = solids(&model);
        for (step, &(kind, pick, is_written)) in edits.iter().enumerate() {
            let expected = edit(&mut topology, step, kind, pick);
            assert_eq!(topology.euler_characteristic(), expected);
            if !is_written && step + 1 < edits.len() {
                continue;
            }

            let edited = shape_of(&topology);
            topology.write_to(&mut model).unwrap();
            let saved = through(&model, [Format::Xml, Format::Step, Format::Json][pick % 3]);
            let again = solids(&saved);
            assert_eq!((shape_of(&again), again.euler_characteristic()), (edited.clone(), expected));
            assert_eq!((shape_of(&topology), orphans(&saved)), (edited, vec![]));

            assert_eq!(codes(&topology.validate(&model).unwrap()).into_iter().collect::<BTreeSet<_>>(), codes(&again.validate(&saved).unwrap()).into_iter().collect());
            let findings = ifcxml::validate(&saved);
            assert!(findings.iter().all(|finding| finding.code.as_str().starts_with("shell-")), "{findings:?}");
            for list in saved.by_type("IfcCartesianPointList3D") {
                assert_eq!(list.get("CoordList").unwrap().as_list().unwrap().len(), again.vertices().len());
            }
        }
    }
}

#[test]
fn a_flipped_shell_has_the_opposite_volume() {
    for form in 0..5 {
        let mut model = cube(form);
        let mut topology = solids(&model);
        let shell = topology.shells().next().unwrap();
        let (shell, volume) = (shell.id(), shell.volume().unwrap());
        topology.flip_shell(shell).unwrap();
        topology.write_to(&mut model).unwrap();
        assert_near(solids(&model).shells().next().unwrap().volume().unwrap(), -volume);
    }
}

#[test]
fn a_curved_edge_splits_along_its_curve_and_a_surface_flips_with_its_face() {
    let mut model = ifcxml::from_str(CURVES).unwrap();
    let mut topology = Topology::from_model(&model);
    let [arc, _, circle] = [0, 1, 2].map(|place| topology.edges().nth(place).unwrap().id());
    let length = topology.edge(arc).length().unwrap();
    assert_eq!(topology.split_edge(circle, [-2.0, 0.0, 0.0]).unwrap_err().code(), Code::InvalidArgument);

    let vertex = topology.split_edge(arc, middle(topology.edge(arc))).unwrap();
    let face = topology.faces().next().unwrap().id();
    topology.flip_face(face).unwrap();
    topology.write_to(&mut model).unwrap();
    topology.vertex(vertex).edges().for_each(|half| assert_near(half.length().unwrap(), length / 2.0));
    assert_eq!(ifcxml::validate(&model), ifcxml::validate(&ifcxml::from_str(CURVES).unwrap()));
    assert_eq!(
        (&instance(&model, "i20")["SameSense"], &instance(&model, "i18")["Orientation"]),
        (&json!(false), &json!(false))
    );
}

#[test]
fn a_mesh_keeps_its_normals_colours_and_texture() {
    let mut model = step(
        "#1=IFCCARTESIANPOINTLIST3D(((9.,9.,9.),(0.,0.,0.),(2.,0.,0.),(0.,2.,0.),(2.,2.,0.),(4.,2.,0.)));
         #2=IFCTRIANGULATEDFACESET(#1,((0.,0.,1.),(0.,0.,1.),(0.,0.,1.),(0.,0.,1.),(0.,0.,1.)),.F.,((2,5,4),(1,2,3),(2,4,3)),(2,3,4,5,6));
         #3=IFCINDEXEDCOLOURMAP(#2,$,#4,(3,1,2));#4=IFCCOLOURRGBLIST(((1.,0.,0.),(0.,1.,0.),(0.,0.,1.)));
         #5=IFCINDEXEDTRIANGLETEXTUREMAP($,#2,#6,$);#6=IFCTEXTUREVERTEXLIST(((0.,0.),(1.,0.),(0.,1.),(1.,1.),(2.,1.)));",
    );
    let mut topology = Topology::from_model(&model);
    let [first, second, third] = [0, 1, 2].map(|place| topology.faces().nth(place).unwrap().id());
    topology.remove_face(first).unwrap();
    let edge = topology.face(second).edges().next().unwrap().edge().id();
    topology.split_edge(edge, [1.0, 0.0, 0.0]).unwrap();
    topology.flip_face(third).unwrap();
    topology.write_to(&mut model).unwrap();

    let corners = |owner: &str, indices: &str, list: &str, rows: &str| {
        let (indices, rows) =
            (instance(&model, owner)[indices].clone(), instance(&model, list)[rows].clone());
        let row = |index: &serde_json::Value| rows[index.as_u64().unwrap() as usize - 1].clone();
        indices
            .as_array()
            .unwrap()
            .iter()
            .map(|face| face.as_array().unwrap().iter().map(row).collect())
            .collect::<Vec<Vec<_>>>()
    };
    let (points, normals) =
        (corners("i2", "CoordIndex", "i1", "CoordList"), corners("i2", "CoordIndex", "i2", "Normals"));
    let halved = |point: &serde_json::Value| json!([0, 1].map(|axis| point[axis].as_f64().unwrap() / 2.0));
    assert_eq!(
        corners("i5", "TexCoordIndex", "i6", "TexCoordsList").concat(),
        points.concat().iter().map(halved).collect::<Vec<_>>()
    );
    assert_eq!(
        normals.concat().iter().map(|normal| normal[2].as_f64().unwrap()).collect::<Vec<_>>(),
        [&[1.0; 6][..], &[-1.0; 3]].concat()
    );
    assert_eq!(instance(&model, "i3")["ColourIndex"], json!([1, 1, 2]));
    assert_eq!(shape_of(&Topology::from_model(&model)), shape_of(&topology));
}

#[test]
fn what_something_else_uses_stays() {
    let mut model = step(&format!(
        "{TRIANGLE}#31=IFCFACE((#32));#32=IFCFACEOUTERBOUND(#30,.T.);#33=IFCSTYLEDITEM(#31,(#34),$);#34=IFCSURFACESTYLE($,.BOTH.,$);
         #40=IFCTOPOLOGYREPRESENTATION($,$,'Edge',(#11));#41=IFCAXIS2PLACEMENT3D(#3,$,$);#42=IFCPRESENTATIONLAYERASSIGNMENT('A',$,(#31),$);"
    ));
    let mut topology = Topology::from_model(&model);
    let (face, edge) = (topology.faces().next().unwrap().id(), topology.edges().next().unwrap().id());
    topology.remove_face(face).unwrap();
    assert_eq!(topology.flip_face(face).unwrap_err().code(), Code::InvalidArgument);
    topology.write_to(&mut model).unwrap();

    let ids: Vec<_> = model.instances().map(|each| each.id().number().unwrap()).collect();
    assert_eq!(ids, [1, 2, 3, 4, 5, 11, 40, 41]);
    assert_eq!(shape_of(&topology), shape_of(&Topology::from_model(&model)));

    topology.split_edge(edge, [1.0, 0.0, 0.0]).unwrap();
    topology.write_to(&mut model).unwrap();
    assert_eq!(model.by_id("i40").unwrap().follow_all("Items").count(), 2);
}

#[test]
fn replaced_faces_go_and_can_come_back() {
    for form in 0..2 {
        let mut model = cube(form);
        let (mut topology, whole) = (Topology::from_model(&model), shape_of(&solids(&model)));
        let (shell, faces): (_, Vec<_>) =
            (topology.shells().next().unwrap().id(), topology.faces().map(Face::id).collect());
        topology.set_shell_faces(shell, faces[..2].to_vec()).unwrap();
        topology.write_to(&mut model).unwrap();
        assert_eq!(
            (model.by_type("IfcFace").count(), topology.edges().len(), orphans(&model)),
            (2, 8, vec![])
        );

        topology.set_shell_faces(shell, faces).unwrap();
        topology.write_to(&mut model).unwrap();
        assert_eq!((shape_of(&solids(&model)), orphans(&model)), (whole, vec![]));
    }
}

#[test]
fn a_vertex_off_its_curve_is_a_finding() {
    let on = |curve: &str| {
        let vertex = |x, y| format!("<VERTEXPOINT({})>", point(&[x, y, 0.0]));
        step(&flattened(&format!("#1=IFCEDGECURVE({},{},{curve},.T.);", vertex(2.0, 0.0), vertex(0.0, 2.0))))
    };
    let line = format!("<LINE({},<VECTOR({},1.)>)>", point(&[1.0, 1.0, 0.0]), direction(&[-1.0, 1.0, 0.0]));
    for mut model in
        [on(&format!("<CIRCLE({ORIGIN},2.)>")), on(&line), on(&polyline(&[[2.0, 0.0], [0.0, 2.0]]))]
    {
        let mut topology = Topology::from_model(&model);
        assert_eq!(topology.validate(&model).unwrap(), []);

        topology.move_vertex(topology.vertices().map(|vertex| vertex.id()).last().unwrap(), [0.0, 2.01, 0.0]);
        let findings = topology.validate(&model).unwrap();
        assert_eq!(
            (codes(&findings), findings[0].attribute.as_deref()),
            (vec!["vertex-off-curve"], Some("EdgeEnd"))
        );
        topology.write_to(&mut model).unwrap();
        assert_eq!(codes(&ifcxml::validate(&model)), ["vertex-off-curve"]);
    }
}

#[test]
fn a_topology_that_is_out_of_date_says_so() {
    let first = |model: &Model, entity| model.by_type(entity).next().unwrap().handle();
    let is_out_of_date = |form, edit: &dyn Fn(&mut Model) -> ifcxml::Result<()>| {
        let mut model = cube(form);
        let topology = solids(&model);
        edit(&mut model).unwrap();
        let says_so = topology.validate(&model).is_err_and(|error| error.to_string().contains("out of date"));
        assert_eq!(topology.products(&model).is_err(), says_so);
        let warnings = topology.write_obj(&model, std::io::sink()).unwrap();
        assert_eq!(warnings.iter().any(|warning| warning.message.contains("out of date")), says_so);
        says_so
    };

    assert!(is_out_of_date(0, &|model| model.set(first(model, "IfcFaceBound"), "Orientation", false)));
    assert!(is_out_of_date(1, &|model| model.remove(first(model, "IfcFace"))));
    assert!(is_out_of_date(1, &|model| model.add("IfcVertex", []).map(drop)));
    assert!(is_out_of_date(2, &|model| model.set(
        first(model, "IfcCartesianPointList"),
        "CoordList",
        [[0.0; 3]]
    )));
    assert!(is_out_of_date(4, &|model| model.set(first(model, "IfcProfileDef"), "XDim", 9.0)));
    assert!(!is_out_of_date(0, &|model| model.set(first(model, "IfcWall"), "Name", "North")));

    let mut model = cube(1);
    let mut topology = Topology::from_model(&model);
    model.remove(first(&model, "IfcFace")).unwrap();
    topology.remove_face(topology.faces().map(Face::id).last().unwrap()).unwrap();
    assert!(topology.write_to(&mut model).unwrap_err().to_string().contains("out of date"));
}
