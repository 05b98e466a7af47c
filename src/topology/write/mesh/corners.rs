//! Traces each corner of an edited mesh back to the mesh that the model has.

use crate::{
    Instance, List, Value,
    topology::{
        Face, Point, Vertex, VertexId,
        attributes::{item, list, place_of},
        geometry::{add, coordinates, cross, dot, is_finite, point_key, scale, sub, unit},
    },
};

/// A mesh as the model has it.
pub(super) struct OldMesh<'a> {
    mesh: Instance<'a>,
    pub points: Instance<'a>,
    pub rows: List<'a>,
}

/// A corner of a face of the old mesh.
struct OldCorner {
    /// Counting from zero.
    row: usize,
    point: Point,
    normal: Option<Point>,
}

/// A corner of a face as it is to be written.
pub(super) struct Corner {
    pub row: Row,
    /// The share that each of the first three corners of its old face has in it.
    pub weights: [f64; 3],
}

/// One row of the next point list. Rows that the old list had keep their order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Row {
    /// Past the end of the old list for a vertex that was added.
    pub old: usize,
    pub vertex: VertexId,
    pub normal: Option<[u64; 3]>,
}

/// A face as it is to be written.
pub(super) struct NewFace {
    /// The place in the old mesh of the face that it is, or was split from.
    pub place: usize,
    pub rings: Vec<Vec<Corner>>,
}

impl<'a> OldMesh<'a> {
    pub fn read(mesh: Instance<'a>) -> Option<Self> {
        let points = mesh.follow("Coordinates")?;
        Some(Self { mesh, points, rows: list(points, "CoordList")? })
    }

    fn corners(&self, place: usize) -> Option<Vec<OldCorner>> {
        let indices: Vec<_> = match list(self.mesh, "Faces") {
            None => list(self.mesh, "CoordIndex")?.get(place)?.as_list()?.iter().collect(),
            Some(faces) => {
                let face = faces.get(place)?.as_instance()?;
                let holes = list(face, "InnerCoordIndices").into_iter().flatten().filter_map(Value::as_list);
                [list(face, "CoordIndex")?].into_iter().chain(holes).flatten().collect()
            }
        };

        // Up to IFC4 ADD1, rows of indices of normals stood where PnIndex does.
        let last = list(self.mesh, "PnIndex").or(list(self.mesh, "NormalIndex"));
        let indirection = last.filter(|list| list.get(0).is_some_and(|first| first.as_i64().is_some()));
        let normal_indices = last.and_then(|rows| rows.get(place)?.as_list());

        let corners = indices.into_iter().enumerate().map(|(corner, index)| {
            let row = indirection.map_or(Some(index), |indirection| item(indirection, index))?;
            let normal_index = normal_indices.and_then(|indices| indices.get(corner)).unwrap_or(index);
            let normal = list(self.mesh, "Normals")
                .and_then(|normals| coordinates(item(normals, normal_index)?.as_list()?));
            Some(OldCorner {
                point: coordinates(item(self.rows, row)?.as_list()?)?,
                row: place_of(row)?,
                normal,
            })
        });
        corners.collect()
    }

    pub fn face(&self, face: Face<'_>) -> Option<NewFace> {
        let data = &face.topology.faces[face.id.index()];
        let old = self.corners(data.mesh_place as usize)?;
        let places: foldhash::HashMap<_, _> =
            old.iter().enumerate().map(|(place, each)| (point_key(each.point), place)).collect();

        let corner = |vertex: Vertex<'_>| {
            let old_point =
                vertex.mesh_index().and_then(|index| coordinates(self.rows.get(index - 1)?.as_list()?));
            let (row, weights, normal) = match old_point.and_then(|point| places.get(&point_key(point))) {
                Some(&place) => {
                    (old[place].row, [0, 1, 2].map(|each| f64::from(each == place)), old[place].normal)
                }
                None => {
                    let weights = weights(&old, vertex.point()?);
                    let shares =
                        old.iter().zip(weights).map(|(each, weight)| Some(scale(each.normal?, weight)));
                    let normal = shares.reduce(|a, b| Some(add(a?, b?))).flatten();
                    (usize::MAX, weights, normal.map(|sum| unit(sum).unwrap_or(sum)))
                }
            };
            let normal =
                normal.map(|normal| point_key(scale(normal, if data.is_flipped { -1.0 } else { 1.0 })));
            Some(Corner { row: Row { old: row, vertex: vertex.id, normal }, weights })
        };
        let rings = face.bounds().map(|bound| bound.edges().map(|used| corner(used.start()?)).collect());
        Some(NewFace { place: data.mesh_place as usize, rings: rings.collect::<Option<_>>()? })
    }
}

/// The barycentric coordinates of a point in the first three corners.
fn weights(corners: &[OldCorner], point: Point) -> [f64; 3] {
    let corner = |place: usize| corners[place % corners.len()].point;
    let normal = cross(sub(corner(1), corner(0)), sub(corner(2), corner(0)));
    let share = |place: usize| {
        dot(cross(sub(corner(place + 1), point), sub(corner(place + 2), point)), normal) / dot(normal, normal)
    };
    Some([0, 1, 2].map(share)).filter(is_finite).unwrap_or([1.0 / 3.0; 3])
}
