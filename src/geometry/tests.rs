use super::{polygon::*, triangulation::triangulate_facet, *};
use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

#[track_caller]
fn assert_near(found: Vector, expected: Vector) {
    assert!(found.distance(expected) < 1e-9, "{found:?} is not {expected:?}");
}

#[test]
fn lengths_survive_squares_that_overflow_or_vanish() {
    for scale in [1e-200, 1.0, 1e200] {
        assert!((Vector::xy(3.0 * scale, 4.0 * scale).length() / scale - 5.0).abs() < 1e-14);
    }
    assert_eq!(Vector::ZERO.normalized(), None);
    assert_eq!(Vector::xy(f64::NAN, 1.0).normalized(), None);
    assert_eq!(Vector::ZERO.key(), (-Vector::ZERO).key());
}

#[test]
fn a_frame_is_right_handed_whatever_it_is_given() {
    for (z, x) in [
        (None, None),
        (Some(Vector::X), None),
        (Some(Vector::Y), Some(Vector::Y)),
        (None, Some(Vector::new(1.0, 2.0, 3.0))),
    ] {
        let frame = Transform::frame(Vector::ZERO, z, x);
        assert_near(frame.axes[0].cross(frame.axes[1]), z.unwrap_or(Vector::Z));
    }
}

#[test]
fn a_product_of_transforms_applies_the_inner_one_first() {
    let (turn, shift) =
        (Transform::frame(Vector::ZERO, None, Some(Vector::Y)), Transform::translation(Vector::X));
    assert_near((turn * shift).apply(Vector::ZERO), Vector::Y);
    assert_near((shift * turn).apply(Vector::X), Vector::xy(1.0, 1.0));
}

#[test]
fn an_inverse_undoes_a_skew_mirror() {
    let map =
        Transform { axes: [Vector::xy(-2.0, 1.0), Vector::Y, Vector::new(1.0, 1.0, 3.0)], origin: Vector::Z };
    let point = Vector::new(3.0, -4.0, 5.0);
    assert!(map.mirrors());
    assert_near(map.inverse().unwrap().apply(map.apply(point)), point);
    assert_eq!(Transform::projection(Vector::Z, Vector::ZERO, Vector::Z).inverse(), None);
}

#[test]
fn an_arc_passes_through_its_three_points() {
    for middle in [Vector::Y, -Vector::Y, Vector::Z, Vector::new(0.0, 0.6, -0.8)] {
        assert_near(Segment::through(Vector::X, middle, -Vector::X).middle(), middle);
        let whole = Segment::through(middle, -middle, middle);
        assert_near(whole.middle(), -middle);
        assert!((whole.at(0.3)[1].length() - TAU).abs() < 1e-9);
    }
    assert!(Segment::through(Vector::ZERO, Vector::X, Vector::X * 3.0).curve.is_none());
}

#[test]
fn a_rational_spline_is_an_exact_arc() {
    let points = vec![Vector::X, Vector::xy(1.0, 1.0), Vector::Y];
    let spline =
        Spline::new(2, points.clone(), vec![1.0, FRAC_1_SQRT_2, 1.0], vec![0.0, 0.0, 0.0, 1.0, 1.0, 1.0]);
    let curve = Curve::Spline(spline.unwrap());
    assert!((curve.span([Vector::X, Vector::Y], true).unwrap().length() - PI / 2.0).abs() < 1e-9);
    let on_it = Vector::xy(0.6, 0.8);
    assert_near(curve.point_at(curve.locate(on_it, &curve.breaks())), on_it);
    assert!(Spline::new(2, points, vec![1.0; 3], vec![0.0, 1.0]).is_none());
}

#[test]
fn chords_keep_near_their_circle() {
    let arc = Segment::arc([Vector::X, -Vector::X], Vector::ZERO, PI);
    let points: Vec<_> = arc.points().collect();
    assert!(points.windows(2).all(|chord| 1.0 - chord[0].lerp(chord[1], 0.5).length() < 0.00121));
}

#[test]
fn triangles_cover_a_facet_but_for_its_hole() {
    let square = |half: f64| {
        [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)].map(|(x, z)| Vector::new(x, 0.0, z) * half)
    };
    let facet = vec![square(2.0).to_vec(), square(1.0).to_vec()];
    let points = facet.concat();
    let normals = triangulate_facet(&facet)
        .into_iter()
        .map(|triangle| normal(&triangle.map(|index| points[index as usize])));
    assert_near(normals.sum(), Vector::Y * -24.0);
}

#[test]
fn a_surface_winds_round_the_points_inside_it() {
    let [o, x, y, z] = [Vector::ZERO, Vector::X, Vector::Y, Vector::Z];
    let tetrahedron = [[o, y, x], [o, x, z], [o, z, y], [x, y, z]];
    assert!((winding_number(&tetrahedron, Vector::new(0.1, 0.1, 0.1)) - 1.0).abs() < 1e-9);
    assert!(winding_number(&tetrahedron, Vector::new(0.5, 0.5, 0.5)).abs() < 1e-9);
}

#[test]
#[cfg(feature = "solids")]
fn coverage_tells_overlaps_from_holes() {
    let diamond = |x: f64, r: f64| vec![[x + r, 0.0], [x, r], [x - r, 0.0], [x, -r]];
    let hole = |x: f64, r: f64| diamond(x, r).into_iter().rev().collect::<Vec<_>>();
    for (rings, non_zero, odd) in [
        (vec![diamond(0.0, 2.0), hole(0.0, 1.0)], 6.0, 6.0),
        (vec![diamond(0.0, 2.0), hole(1.0, 1.0)], 6.0, 6.0),
        (vec![diamond(0.0, 2.0), hole(5.0, 1.0)], 10.0, 10.0),
        (vec![diamond(0.0, 2.0), diamond(3.0, 2.0)], 15.5, 15.0),
        (vec![vec![[0.0, 0.0], [4.0, 4.0], [4.0, 0.0], [0.0, 4.0]]], 8.0, 8.0),
    ] {
        let found = overlap::coverage::<()>(&rings, &mut |_| Ok(()));
        assert_eq!(found, Ok(Some(overlap::Coverage { non_zero, odd })));
    }
}
