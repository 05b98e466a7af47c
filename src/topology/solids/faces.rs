//! Finds the faces on one surface from the edges around them.

use super::solid::{Solid, SolidFace, Support};
use crate::topology::{
    OrientedEdgeId, Point,
    geometry::{Transform, dot, signed_area, sub},
};
use std::f64::consts::TAU;

/// The faces with their holes, unless the edges form no rings or a hole lies in no face.
pub(super) fn trace(solid: &Solid, support: &Support, uses: &[OrientedEdgeId]) -> Option<Vec<SolidFace>> {
    let mut rings = rings(solid, support, uses)?;
    if let Support::Ruled = support {
        // It is never cut, and its rails are known by their places among its four edges.
        let is_whole = rings.len() <= 1 && rings.iter().all(|ring| ring.len() == 4);
        return is_whole.then(|| {
            rings.drain(..).map(|ring| SolidFace { support: Support::Ruled, rings: vec![ring] }).collect()
        });
    }

    let with_polygon = |ring: Vec<OrientedEdgeId>| {
        let mut polygon = Vec::new();
        ring.iter().for_each(|&used| {
            polygon.extend(solid.segment(used).points().map(|point| unfold(support, point)))
        });
        (signed_area(&polygon), polygon, ring)
    };
    let (mut outers, holes): (Vec<_>, Vec<_>) =
        rings.into_iter().map(with_polygon).partition(|(area, ..)| *area > 0.0);
    outers.sort_by(|a, b| a.0.total_cmp(&b.0));

    let face =
        |(_, _, ring): &(_, _, Vec<_>)| SolidFace { support: support.clone(), rings: vec![ring.clone()] };
    let mut faces: Vec<_> = outers.iter().map(face).collect();
    for (_, _, ring) in holes {
        // A hole may touch its face's outline, so most of three points decide.
        let probe =
            |place: usize, share: f64| unfold(support, solid.segment(ring[place % ring.len()]).at(share)[0]);
        let probes = [probe(0, 0.37), probe(1, 0.61), probe(2, 0.83)];
        let holds = |polygon| probes.iter().filter(|&&probe| contains(polygon, probe)).count() > 1;
        let smallest = outers.iter().position(|(_, polygon, _)| holds(polygon))?;
        faces[smallest].rings.push(ring);
    }
    Some(faces)
}

/// Where a point lies once the surface is laid flat and seen from outside.
fn unfold(support: &Support, point: Point) -> [f64; 2] {
    match support {
        Support::Flat(plane) => {
            let [x, y, _] = Transform::frame(plane.origin, Some(plane.normal), None).axes;
            [x, y].map(|axis| dot(sub(point, plane.origin), axis))
        }
        Support::Swept { rail, base, direction } => {
            let foot = Transform::projection(*direction, base.origin, base.normal).apply(point);
            [rail.locate(foot), base.height(point)]
        }
        Support::Ruled => [0.0; 2],
    }
}

/// Follows the edges. Where several leave a point, the sharpest left turn stays with the same face.
fn rings(solid: &Solid, support: &Support, uses: &[OrientedEdgeId]) -> Option<Vec<Vec<OrientedEdgeId>>> {
    let start = |used: OrientedEdgeId| solid.ends(used)[0];
    let mut uses = uses.to_vec();
    uses.sort_by_key(|&used| start(used));
    let heading = |used: OrientedEdgeId| {
        let segment = solid.segment(used);
        let [from, to] = [0.0, 1e-3].map(|share| unfold(support, segment.at(share)[0]));
        (to[1] - from[1]).atan2(to[0] - from[0])
    };
    let successor = |used: OrientedEdgeId| {
        let end = solid.ends(used)[1];
        let leaving =
            uses.partition_point(|&next| start(next) < end)..uses.partition_point(|&next| start(next) <= end);
        let clockwise = |place: &usize| (heading(used.reversed()) - heading(uses[*place])).rem_euclid(TAU);
        leaving.min_by(|a, b| clockwise(a).total_cmp(&clockwise(b)))
    };

    let (mut rings, mut is_taken) = (Vec::new(), vec![false; uses.len()]);
    for first in 0..uses.len() {
        let (mut ring, mut place) = (Vec::new(), first);
        while !std::mem::replace(&mut is_taken[place], true) {
            ring.push(uses[place]);
            place = successor(uses[place])?;
        }
        if place != first {
            return None;
        }
        rings.extend((!ring.is_empty()).then_some(ring));
    }
    Some(rings)
}

fn contains(polygon: &[[f64; 2]], [x, y]: [f64; 2]) -> bool {
    let crosses_ray = |place: &usize| {
        let ([ax, ay], [bx, by]) = (polygon[*place], polygon[(place + 1) % polygon.len()]);
        (ay > y) != (by > y) && x < ax + (y - ay) / (by - ay) * (bx - ax)
    };
    (0..polygon.len()).filter(crosses_ray).count() % 2 == 1
}
