//! Extrusions, blocks and their cuts, and the products that they make.

use crate::{draft::*, support::generate::seeded, support::*};
use ifcxml::{
    Model,
    topology::{Point, Topology, TopologyOptions},
};
use proptest::prelude::*;
use std::f64::consts::PI;

const PAVILION: &str = include_str!("../../examples/pavilion.ifc");

fn volume(solid: &str) -> f64 {
    measured(&wall(solid)).1
}

/// The vertices, edges and faces of each shell.
fn counts(solid: &str) -> Vec<[usize; 3]> {
    let topology = solids(&wall(solid));
    topology
        .shells()
        .map(|shell| shell.summary())
        .map(|each| [each.vertices, each.edges, each.faces])
        .collect()
}

fn rectangle([left, right]: [f64; 2], [near, far]: [f64; 2]) -> [[f64; 2]; 4] {
    [[left, near], [right, near], [right, far], [left, far]]
}

#[test]
fn slanted_extrusions_and_primitives() {
    let slanted = |z| {
        format!("<EXTRUDEDAREASOLID({},{ORIGIN},{},5.)>", shape("CIRCLE", "1."), direction(&[3.0, 0.0, z]))
    };
    assert_near(volume(&slanted(4.0)), 4.0 * PI);
    assert_near(volume(&slanted(-4.0)), 4.0 * PI);
    assert_box(measured(&wall(&slanted(-4.0))).0, [[-1.0, -1.0, -4.0], [4.0, 1.0, 0.0]]);

    let wrapped = format!("<CSGSOLID({})>", block([1.0, 2.0, 3.0]));
    assert_eq!(
        (measured(&wall(&wrapped)).0, counts(&wrapped)),
        ([[0.0; 3], [1.0, 2.0, 3.0]], vec![[8, 12, 6]])
    );
    assert_near(volume(&format!("<RIGHTCIRCULARCYLINDER({ORIGIN},3.,2.)>")), 12.0 * PI);
}

#[test]
fn tapered_extrusions_are_prismatoids() {
    assert_near(volume(&tapered(&shape("RECTANGLE", "4.,2."), &shape("RECTANGLE", "2.,2."), 3.0)), 18.0);
    assert_near(volume(&tapered(&shape("CIRCLE", "2."), &shape("CIRCLE", "1."), 3.0)), 7.0 * PI);

    let square = within(&polygon(&[[1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0], [1.0, -1.0]]));
    let diamond = within(&polygon(&[[0.0, 1.0], [-1.0, 0.0], [0.0, -1.0], [1.0, 0.0]]));
    assert_near(volume(&tapered(&square, &diamond, 6.0)), 4.0 + 4.0 * 2.5 + 2.0);
}

#[test]
fn a_half_space_takes_the_side_that_its_flag_names() {
    let (cube, base) = (block([2.0; 3]), plane([0.0, 0.0, 0.5], [0.0, 0.0, 1.0]));
    assert_near(volume(&minus(&cube, &format!("<HALFSPACESOLID({base},.F.)>"))), 2.0);
    assert_near(volume(&minus(&cube, &format!("<HALFSPACESOLID({base},.T.)>"))), 6.0);
    assert_near(volume(&format!("<BOOLEANRESULT(.INTERSECTION.,{cube},<HALFSPACESOLID({base},.T.)>)>")), 2.0);

    let enclosure = format!("<BOUNDINGBOX({},3.,3.,3.)>", point(&[0.0; 3]));
    assert_near(volume(&minus(&cube, &format!("<BOXEDHALFSPACE({base},.F.,{enclosure})>"))), 2.0);
}

#[test]
fn cuts_through_corners_edges_and_faces_leave_no_slivers() {
    let cut = |origin, normal| counts(&minus(&block([2.0; 3]), &beyond(origin, normal, &[])));
    assert_eq!(cut([2.0, 0.0, 0.0], [1.0, 1.0, 1.0]), [[4, 6, 4]]);
    assert_eq!(cut([2.0, 0.0, 0.0], [1.0, 0.0, 1.0]), [[6, 9, 5]]);
    assert_eq!(cut([1.0, 1.0, 1.0], [1.0, 1.0, 1.0]), [[10, 15, 7]]);
    for height in [2.0, 2.0 - 1e-8, 9.0] {
        assert_eq!(cut([0.0, 0.0, height], [0.0, 0.0, 1.0]), [[8, 12, 6]]);
    }
}

#[test]
fn curved_faces_are_cut_exactly() {
    let tube = extruded(&shape("CIRCLEHOLLOW", "2.,1."), 10.0);
    let mitred = wall(&minus(&tube, &beyond([0.0, 0.0, 5.0], [0.0, 1.0, 1.0], &[])));
    assert_box(measured(&mitred).0, [[-2.0, -2.0, 0.0], [2.0, 2.0, 7.0]]);
    assert_near(measured(&mitred).1, 15.0 * PI);
    assert_near(volume(&minus(&tube, &beyond([0.0; 3], [1.0, 2.0, 0.0], &[]))), 15.0 * PI);

    // Where it meets the base, this plane touches the bore.
    assert_near(
        volume(&minus(&tube, &beyond([0.0, 0.0, 1.0], [0.0, 1.0, 1.0], &[]))),
        3.0 * 3f64.sqrt() + 5.0 * PI / 3.0,
    );

    // Archimedes' hoof.
    assert_near(
        volume(&minus(&extruded(&shape("CIRCLE", "3."), 9.0), &beyond([0.0; 3], [-1.0, 0.0, 1.0], &[]))),
        18.0,
    );
}

#[test]
fn a_boundary_confines_a_cut() {
    let cut = |boundary: &[[f64; 2]], height| {
        minus(&block([6.0, 4.0, 3.0]), &beyond([0.0, 0.0, height], [0.0, 0.0, 1.0], boundary))
    };
    let step = cut(&rectangle([0.0, 2.0], [-1e-9, 4.0 - 1e-9]), 2.0);
    assert_near(volume(&step), 64.0);
    assert_eq!(counts(&step), [[12, 18, 8]]);

    let hook = [[1.0, 1.0], [5.0, 1.0], [5.0, 2.0], [2.0, 2.0], [2.0, 3.0], [1.0, 3.0]];
    assert_near(volume(&cut(&hook, 1.0)), 62.0);
    assert_eq!(counts(&cut(&hook, 1.0)), [[20, 30, 13]]);
    assert_eq!(solids(&wall(&cut(&hook, -1.0))).shells().next().unwrap().summary().genus(), Some(1));
    assert_eq!(counts(&cut(&rectangle([2.0, 3.0], [-1.0, 9.0]), 0.0)), [[8, 12, 6]; 2]);

    let beside = beyond([0.0, 0.0, 2.0], [0.0, 0.0, 1.0], &rectangle([2.0, 6.0], [0.0, 4.0]));
    assert_eq!(counts(&minus(&step, &beside)), [[8, 12, 6]]);
}

#[test]
fn a_mesh_is_cut_too() {
    let corners = "<CARTESIANPOINTLIST3D(((0.,0.,0.),(6.,0.,0.),(0.,6.,0.),(0.,0.,6.)))>";
    let mesh = format!("<TRIANGULATEDFACESET({corners},$,.T.,((1,3,2),(1,2,4),(2,3,4),(3,1,4)),$)>");
    assert_near(volume(&minus(&mesh, &beyond([0.0, 0.0, 3.0], [0.0, 0.0, 1.0], &[]))), 36.0 - 4.5);
}

proptest! {
    #![proptest_config(seeded(150))]

    /// Whole and half numbers make cuts pass through corners, along edges and in faces.
    #[test]
    fn a_cut_and_its_opposite_add_up(kind in 0..5usize, origin in [-1..2i8, -1..2i8, 2..5i8], tilt in [-2..3i8, -2..3i8], bounded in any::<bool>()) {
        let profiles = [("RECTANGLE", "2.,3."), ("CIRCLEHOLLOW", "1.5,0.5"), ("ELLIPSE", "1.5,1."), ("ISHAPE", "2.,3.,0.5,0.5,0.25,$,$"), ("USHAPE", "3.,2.,0.5,0.5,$,$,$")];
        let solid = extruded(&shape(profiles[kind].0, profiles[kind].1), 3.0);
        let origin: Point = origin.map(|halves| f64::from(halves) / 2.0);
        let normal = [f64::from(tilt[0]) / 2.0, f64::from(tilt[1]) / 2.0, 1.0];
        let halves = [rectangle([-9.0, 0.0], [-9.0, 9.0]), rectangle([0.0, 9.0], [-9.0, 9.0])];

        let (mut rest, mut opposite) = (solid.clone(), solid.clone());
        for boundary in if bounded { vec![&halves[0][..], &halves[1][..]] } else { vec![&[][..]] } {
            rest = minus(&rest, &beyond(origin, normal, boundary));
        }
        opposite = minus(&opposite, &beyond(origin, normal.map(|ratio| -ratio), &[]));
        assert_near(volume(&rest) + volume(&opposite), volume(&solid));
    }
}

#[test]
fn products_are_measured_in_world_coordinates() {
    let model = ifcxml::from_str(PAVILION).unwrap();
    let (topology, rest) = (solids(&model), Topology::from_model(&model));
    assert_eq!((topology.validate(&model).unwrap(), topology.solids_left_out(&model)), (vec![], 0));
    assert_eq!((rest.shells().len(), rest.solids_left_out(&model)), (0, topology.shells().len()));

    let products = topology.products(&model).unwrap();
    let named = |name: &str| {
        products.iter().find(|each| each.instance.get("Name").unwrap().as_str() == Some(name)).unwrap()
    };
    assert_box(named("West wall").bounds.unwrap(), [[0.0; 3], [0.3, 6.0, 5.0]]);
    assert_near(named("West wall").volume.unwrap(), 0.3 * 6.0 * 4.1);
    assert_near(named("Tower").volume.unwrap(), PI * (2.4 * 2.4 - 2.1 * 2.1) * 6.8);
    assert_eq!(named("Rafters").shells.len(), 9);

    let tower = TopologyOptions::new()
        .solids(true)
        .products([named("Tower").instance.handle()])
        .read(&model)
        .unwrap();
    assert_eq!((tower.shells().len(), tower.products(&model).unwrap().len()), (1, 1));
}

fn mapped(operator: &str) -> Model {
    let source = format!(
        "<REPRESENTATIONMAP({ORIGIN},<SHAPEREPRESENTATION(#3,'Body','CSG',({}))>)>",
        block([1.0, 2.0, 3.0])
    );
    wall(&format!("<MAPPEDITEM({source},<CARTESIANTRANSFORMATIONOPERATOR{operator}>)>"))
}

#[test]
fn operators_have_the_defaults_of_the_express() {
    let [x, minus_x, y] = [[1.0, 0.0, 0.0], [-1.0, 0.0, 0.0], [0.0, 1.0, 0.0]].map(|axis| direction(&axis));
    let (origin, flat_origin, flat_x) = (point(&[0.0; 3]), point(&[0.0; 2]), direction(&[1.0, 0.0]));
    let cases = [
        (format!("3D($,$,{origin},$,$)"), [[0.0; 3], [1.0, 2.0, 3.0]]),
        (format!("3D({minus_x},$,{origin},$,$)"), [[-1.0, 0.0, 0.0], [0.0, 2.0, 3.0]]),
        (format!("3D($,$,{origin},$,{})", direction(&[0.0, 0.0, -1.0])), [[0.0, 0.0, -3.0], [1.0, 2.0, 0.0]]),
        (format!("3D({y},{x},{origin},2.,$)"), [[0.0; 3], [4.0, 2.0, 6.0]]),
        (format!("3DNONUNIFORM($,$,{origin},2.,$,$,1.)"), [[0.0; 3], [2.0, 4.0, 3.0]]),
        (format!("2D($,{flat_x},{flat_origin},$)"), [[0.0, -1.0, 0.0], [2.0, 0.0, 3.0]]),
    ];
    for (operator, expected @ [low, high]) in cases {
        let (bounds, volume) = measured(&mapped(&operator));
        assert_box(bounds, expected);
        assert_near(volume, (0..3).map(|axis| high[axis] - low[axis]).product());
    }
}

#[test]
fn a_grid_placement_is_where_its_axes_cross() {
    let axis = |ends: &[[f64; 2]]| format!("IFCGRIDAXIS($,{},.T.)", polyline(ends));
    let grid = format!(
        "#10={};#11={};#12=IFCGRIDPLACEMENT(<VIRTUALGRIDINTERSECTION((#10,#11),(1.,0.,7.))>,$);
         #13=IFCGRID('0000000000000000000003',$,$,$,$,<LOCALPLACEMENT($,<AXIS2PLACEMENT3D({},$,$)>)>,$,(#10),(#11),$,$);",
        axis(&[[0.0, 2.0], [9.0, 2.0]]),
        axis(&[[5.0, 0.0], [5.0, 9.0]]),
        point(&[100.0, 0.0, 0.0]),
    );
    let mut model = wall_in("IFC4", "CSG", &block([1.0; 3]), &grid);
    model.set(handle(&model, "i1"), "ObjectPlacement", handle(&model, "i12")).unwrap();
    assert_box(measured(&model).0, [[105.0, 3.0, 7.0], [106.0, 4.0, 8.0]]);
}

#[test]
#[ignore = "needs the public corpus"]
fn every_corpus_solid_is_closed_and_faces_outward() {
    let mut count = 0;
    for (path, model) in corpus() {
        for shell in solids(&model).shells().filter(|shell| shell.solid().is_some()) {
            let summary = shell.summary();
            let is_sound = summary.is_closed && summary.unpaired_edges.is_empty() && summary.components == 1;
            assert!(
                is_sound && shell.volume() > Some(0.0),
                "{path:?} {:?}",
                model.instance(shell.solid().unwrap())
            );
            count += 1;
        }
    }
    println!("{count} corpus solids have a shell");
    assert!(count > 2000);
}

#[cfg(feature = "ifc4")]
#[test]
fn typed_references_choose_products() {
    let model = wall(&block([1.0; 3]));
    let walls = model.all::<ifcxml::ifc4::IfcWall>().map(|wall| wall.unwrap().0);
    let topology =
        ifcxml::topology::TopologyOptions::new().solids(true).products(walls).read(&model).unwrap();
    assert_eq!(topology.shells().len(), 1);
}

#[test]
fn an_ifc4x1_linear_placement_is_not_relative_to_its_curve() {
    let position = format!("<AXIS2PLACEMENT3D({},$,$)>", point(&[50.0, 0.0, 0.0]));
    let curve = polyline(&[[0.0, 0.0], [100.0, 0.0]]);
    let placement = format!("<LINEARPLACEMENT({curve},<DISTANCEEXPRESSION(50.,$,$,$,$)>,$,{position})>");
    let shape =
        format!("<PRODUCTDEFINITIONSHAPE($,$,(<SHAPEREPRESENTATION($,'Body',$,({}))>))>", block([1.0; 3]));

    let data =
        flattened(&format!("#1=IFCWALL('1',$,$,$,$,<LOCALPLACEMENT({placement},{position})>,{shape},$,$);"));
    let model = ifcxml::from_str(&step_text("IFC4X1", &data)).unwrap();
    assert_box(measured(&model).0, [[100.0, 0.0, 0.0], [101.0, 1.0, 1.0]]);
}
