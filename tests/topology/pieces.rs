//! The volume of a mesh in several pieces.

use crate::draft::*;
use ifcxml::{Model, topology::Point};

/// A box between two corners, and whether it faces outward.
type Piece = (Point, Point, bool);

const FACES: [[usize; 4]; 6] =
    [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];

fn cube(low: f64, high: f64, is_outward: bool) -> Piece {
    ([low; 3], [high; 3], is_outward)
}

fn mesh(pieces: &[Piece]) -> String {
    let (mut points, mut faces) = (Vec::new(), Vec::new());
    for &(low, high, is_outward) in pieces {
        for mut face in FACES {
            if !is_outward {
                face.reverse();
            }
            let [a, b, c, d] = face.map(|corner| points.len() + corner + 1);
            faces.push(format!("<INDEXEDPOLYGONALFACE(({a},{b},{c},{d}))>"));
        }
        for corner in 0..8 {
            let [x, y, z] =
                [0, 1, 2].map(|axis| if corner >> axis & 1 == 0 { low[axis] } else { high[axis] });
            points.push(format!("({x:?},{y:?},{z:?})"));
        }
    }
    format!("<POLYGONALFACESET(<CARTESIANPOINTLIST3D(({}))>,.T.,({}),$)>", points.join(","), faces.join(","))
}

fn volumes(model: &Model) -> (f64, f64) {
    let topology = solids(model);
    let shell = topology.shells().next().unwrap();
    (shell.volume().unwrap(), topology.products(model).unwrap()[0].volume.unwrap())
}

#[test]
fn a_piece_adds_unless_it_is_a_cavity() {
    let cases: [(&[Piece], f64); 8] = [
        (&[cube(0.0, 2.0, true), cube(5.0, 6.0, true)], 9.0),
        (&[cube(0.0, 2.0, true), cube(5.0, 6.0, false)], 9.0),
        (&[cube(5.0, 6.0, true), cube(0.0, 2.0, false)], -9.0),
        // These two meet at one vertex.
        (&[cube(0.0, 2.0, true), cube(2.0, 3.0, false)], 9.0),
        (&[cube(1.0, 2.0, false), cube(0.0, 3.0, true)], 26.0),
        (&[cube(1.0, 2.0, true), cube(0.0, 3.0, false)], -26.0),
        // An island in a cavity, and a hollow piece that is inside out beside it.
        (&[cube(0.0, 5.0, true), cube(1.0, 4.0, false), cube(2.0, 3.0, true)], 99.0),
        (&[cube(0.0, 4.0, true), cube(10.0, 13.0, false), cube(11.0, 12.0, true)], 90.0),
    ];
    for (pieces, expected) in cases {
        let (shell, product) = volumes(&wall(&mesh(pieces)));
        assert_near(shell, expected);
        assert_near(product, expected.abs());
    }
}

#[test]
fn a_piece_in_the_box_of_another_need_not_be_inside_it() {
    let points = "(0.,0.,0.),(6.,0.,0.),(0.,6.,0.),(0.,0.,6.),(4.,4.,4.),(5.,4.,4.),(4.,5.,4.),(4.,4.,5.)";
    let triangles = "(1,3,2),(1,2,4),(1,4,3),(2,3,4),(5,6,7),(5,8,6),(5,7,8),(6,8,7)";
    let model =
        wall(&format!("<TRIANGULATEDFACESET(<CARTESIANPOINTLIST3D(({points}))>,$,.T.,({triangles}),$)>"));
    assert_near(volumes(&model).1, 36.0 + 1.0 / 6.0);
}

#[test]
fn a_mesh_with_a_cavity_is_not_cut() {
    let hollow = mesh(&[cube(0.0, 4.0, true), cube(1.0, 2.0, false)]);
    let model = wall(&minus(&hollow, &beyond([0.0, 0.0, 3.0], [0.0, 0.0, 1.0], &[])));
    let product = &solids(&model).products(&model).unwrap()[0];
    assert_eq!(product.left_out, 1);
    assert_near(product.volume.unwrap(), 63.0);
}
