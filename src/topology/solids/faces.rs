//! Finds the faces on one surface from the edges around them.

use super::solid::{FaceSurface, Solid, SolidFace};
use crate::{
    geometry::{
        Transform, Vector,
        polygon::{contains, signed_area},
    },
    topology::OrientedEdgeId,
};
use std::f64::consts::TAU;

/// The faces with their holes, unless the edges form no rings or a hole lies in no face.
pub(super) fn trace(solid: &Solid, surface: &FaceSurface, uses: &[OrientedEdgeId]) -> Option<Vec<SolidFace>> {
    let mut rings = rings(solid, surface, uses)?;
    if let FaceSurface::Ruled = surface {
        // It is never cut, and its rails are known by their positions among its four edges.
        let is_whole = rings.len() <= 1 && rings.iter().all(|ring| ring.len() == 4);
        return is_whole.then(|| {
            rings.drain(..).map(|ring| SolidFace { surface: FaceSurface::Ruled, rings: vec![ring] }).collect()
        });
    }

    let (mut outers, mut holes) = (Vec::new(), Vec::new());
    for ring in rings {
        let mut polygon = Vec::new();
        for &used in &ring {
            polygon.extend(solid.segment(used).points().map(|point| unfold(surface, point)));
        }
        let area = signed_area(&polygon);
        if area > 0.0 { outers.push((area, polygon, ring)) } else { holes.push(ring) }
    }
    outers.sort_by(|(a, ..), (b, ..)| a.total_cmp(b));

    let mut faces = Vec::with_capacity(outers.len());
    for (_, _, ring) in &outers {
        faces.push(SolidFace { surface: surface.clone(), rings: vec![ring.clone()] });
    }
    for hole in holes {
        // A hole may touch its face's outline, so most of three points decide.
        let probes = [(0, 0.37), (1, 0.61), (2, 0.83)]
            .map(|(index, share)| unfold(surface, solid.segment(hole[index % hole.len()]).point_at(share)));
        let is_around = |polygon| probes.iter().filter(|&&probe| contains(polygon, probe)).count() > 1;
        let smallest = outers.iter().position(|(_, polygon, _)| is_around(polygon))?;
        faces[smallest].rings.push(hole);
    }
    Some(faces)
}

/// Where a point lies once the surface is laid flat and seen from outside.
fn unfold(surface: &FaceSurface, point: Vector) -> [f64; 2] {
    match surface {
        FaceSurface::Flat(plane) => {
            let [x, y, _] = Transform::frame(plane.origin, Some(plane.normal), None).axes;
            [x, y].map(|axis| (point - plane.origin).dot(axis))
        }
        FaceSurface::Extruded { rail, base, direction } => {
            let foot = Transform::projection(*direction, base.origin, base.normal).apply(point);
            [rail.locate(foot), base.height(point)]
        }
        FaceSurface::Ruled => [0.0; 2],
    }
}

/// Follows the edges. Where several leave a point, the sharpest left turn stays with the same face.
fn rings(solid: &Solid, surface: &FaceSurface, uses: &[OrientedEdgeId]) -> Option<Vec<Vec<OrientedEdgeId>>> {
    let start = |used: OrientedEdgeId| solid.ends(used)[0];
    let mut uses = uses.to_vec();
    uses.sort_by_key(|&used| start(used));
    let heading = |used: OrientedEdgeId| {
        let segment = solid.segment(used);
        let [from, to] = [0.0, 1e-3].map(|share| unfold(surface, segment.point_at(share)));
        (to[1] - from[1]).atan2(to[0] - from[0])
    };
    let successor = |used: OrientedEdgeId| {
        let end = solid.ends(used)[1];
        let leaving =
            uses.partition_point(|&next| start(next) < end)..uses.partition_point(|&next| start(next) <= end);
        let clockwise = |index: &usize| (heading(used.reversed()) - heading(uses[*index])).rem_euclid(TAU);
        leaving.min_by(|a, b| clockwise(a).total_cmp(&clockwise(b)))
    };

    let (mut rings, mut is_taken) = (Vec::new(), vec![false; uses.len()]);
    for first in 0..uses.len() {
        let (mut ring, mut index) = (Vec::new(), first);
        while !std::mem::replace(&mut is_taken[index], true) {
            ring.push(uses[index]);
            index = successor(uses[index])?;
        }
        if index != first {
            return None;
        }
        rings.extend((!ring.is_empty()).then_some(ring));
    }
    Some(rings)
}
