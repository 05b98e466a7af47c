//! Flat polygons and strips as triangles.

use super::{
    Facet, Vector,
    polygon::{self, flattened, signed_area},
};

/// Triangles between two runs of points, facing as the first run does.
pub(crate) fn strip(near: &[Vector], far: &[Vector]) -> Vec<[Vector; 3]> {
    if let (&[a, b], &[d, c]) = (near, far) {
        // A fan about the middle encloses the same volume as the twisted face.
        let middle = a.lerp(b, 0.5).lerp(c.lerp(d, 0.5), 0.5);
        return vec![[a, b, middle], [b, c, middle], [c, d, middle], [d, a, middle]];
    }

    let (near_steps, far_steps) = (near.len() - 1, far.len() - 1);
    let mut triangles = Vec::new();
    let (mut here, mut there) = (0, 0);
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

/// Triangles of a flat polygon with holes, as indices into all its points, running as the outer ring does.
pub(crate) fn triangulate(rings: &[Vec<[f64; 2]>]) -> Vec<[u32; 3]> {
    let points = rings.concat();
    let mut hole_starts = Vec::new();
    for ring in &rings[..rings.len() - 1] {
        hole_starts.push(hole_starts.last().unwrap_or(&0) + ring.len() as u32);
    }
    let mut corners: Vec<u32> = Vec::new();
    earcut::Earcut::new().earcut(points.iter().copied(), &hole_starts, &mut corners);

    let mut triangles = corners.as_chunks::<3>().0.to_vec();
    let mut area = 0.0;
    for triangle in &triangles {
        area += signed_area(&triangle.map(|index| points[index as usize]));
    }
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

    let normal = polygon::normal(&facet[0]);
    let mut rings = Vec::with_capacity(facet.len());
    for ring in facet {
        rings.push(ring.iter().map(|&point| flattened(point, normal)).collect());
    }
    triangulate(&rings)
}
