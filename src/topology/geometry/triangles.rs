//! Flat polygons and strips as triangles.

use super::{flattened, lerp, signed_area};
use crate::topology::{Point, geometry};

/// A flat polygon: its outer ring, then its holes.
pub(crate) type Facet = Vec<Vec<Point>>;

/// Triangles between two runs of points, facing as the first run does.
pub(in crate::topology) fn strip(near: &[Point], far: &[Point]) -> Vec<[Point; 3]> {
    if let (&[a, b], &[d, c]) = (near, far) {
        // A fan about the middle encloses the same volume as the twisted face.
        let middle = lerp(lerp(a, b, 0.5), lerp(c, d, 0.5), 0.5);
        return vec![[a, b, middle], [b, c, middle], [c, d, middle], [d, a, middle]];
    }
    let (near_steps, far_steps) = (near.len() - 1, far.len() - 1);
    let (mut triangles, mut here, mut there) = (Vec::new(), 0, 0);
    while here < near_steps || there < far_steps {
        if (here + 1) * far_steps <= (there + 1) * near_steps {
            triangles.push([near[here], near[here + 1], far[there]]);
            here += 1;
        } else {
            triangles.push([near[here], far[there + 1], far[there]]);
            there += 1;
        }
    }
    triangles
}

/// Triangles of a flat polygon with holes, as places among all its points, running as the outer ring does.
pub(in crate::topology) fn triangulate(rings: &[Vec<[f64; 2]>]) -> Vec<[u32; 3]> {
    let points = rings.concat();
    let mut hole_starts = Vec::new();
    for ring in &rings[..rings.len() - 1] {
        hole_starts.push(hole_starts.last().unwrap_or(&0) + ring.len() as u32);
    }
    let mut corners: Vec<u32> = Vec::new();
    earcut::Earcut::new().earcut(points.iter().copied(), &hole_starts, &mut corners);

    let mut triangles = corners.as_chunks::<3>().0.to_vec();
    let area: f64 =
        triangles.iter().map(|triangle| signed_area(&triangle.map(|at| points[at as usize]))).sum();
    if area * signed_area(&rings[0]) < 0.0 {
        triangles.iter_mut().for_each(|triangle| triangle.reverse());
    }
    triangles
}

/// Like [`triangulate`], in space.
pub(crate) fn triangulate_facet(facet: &Facet) -> Vec<[u32; 3]> {
    if let [ring] = &facet[..]
        && ring.len() == 3
    {
        return vec![[0, 1, 2]];
    }
    let normal = geometry::normal(&facet[0]);
    let flat = |ring: &Vec<Point>| ring.iter().map(|&point| flattened(point, normal)).collect();
    triangulate(&facet.iter().map(flat).collect::<Vec<_>>())
}
