//! Traces each corner of an edited mesh back to the mesh that the model has.

use crate::{
    Instance, List, Value,
    geometry::Vector,
    semantics::{
        attributes::{item_at, list, offset_of},
        axes::coordinates,
    },
    topology::{Face, Vertex, VertexId},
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
    point: Vector,
    normal: Option<Vector>,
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
    /// The index in the old mesh of the face that it is, or was split from.
    pub old_index: usize,
    pub rings: Vec<Vec<Corner>>,
}

impl<'a> OldMesh<'a> {
    pub fn read(mesh: Instance<'a>) -> Option<Self> {
        let points = mesh.follow("Coordinates")?;
        Some(Self { mesh, points, rows: list(points, "CoordList")? })
    }

    fn corners(&self, old_index: usize) -> Option<Vec<OldCorner>> {
        let indices: Vec<_> = match list(self.mesh, "Faces") {
            None => list(self.mesh, "CoordIndex")?.get(old_index)?.as_list()?.iter().collect(),
            Some(faces) => {
                let face = faces.get(old_index)?.as_instance()?;
                let holes = list(face, "InnerCoordIndices").into_iter().flatten().filter_map(Value::as_list);
                [list(face, "CoordIndex")?].into_iter().chain(holes).flatten().collect()
            }
        };

        // Up to IFC4 ADD1, rows of indices of normals stood where PnIndex does.
        let last = list(self.mesh, "PnIndex").or(list(self.mesh, "NormalIndex"));
        let indirection = last.filter(|list| list.get(0).is_some_and(|first| first.as_i64().is_some()));
        let normal_indices = last.and_then(|rows| rows.get(old_index)?.as_list());

        let corners = indices.into_iter().enumerate().map(|(corner, index)| {
            let row = indirection.map_or(Some(index), |indirection| item_at(indirection, index))?;
            let normal_index = normal_indices.and_then(|indices| indices.get(corner)).unwrap_or(index);
            let normal = list(self.mesh, "Normals")
                .and_then(|normals| coordinates(item_at(normals, normal_index)?.as_list()?));
            Some(OldCorner {
                point: coordinates(item_at(self.rows, row)?.as_list()?)?,
                row: offset_of(row)?,
                normal,
            })
        });
        corners.collect()
    }

    pub fn face(&self, face: Face<'_>) -> Option<NewFace> {
        let data = &face.topology.faces[face.id.index()];
        let old = self.corners(data.mesh_face as usize)?;
        let by_point: foldhash::HashMap<_, _> =
            old.iter().enumerate().map(|(old_index, each)| (each.point.key(), old_index)).collect();

        let corner = |vertex: Vertex<'_>| {
            let old_point =
                vertex.mesh_index().and_then(|index| coordinates(self.rows.get(index - 1)?.as_list()?));
            let (row, weights, normal) = match old_point.and_then(|point| by_point.get(&point.key())) {
                Some(&old_index) => (
                    old[old_index].row,
                    [0, 1, 2].map(|each| f64::from(each == old_index)),
                    old[old_index].normal,
                ),
                None => {
                    let weights = weights(&old, vertex.position()?);
                    let shares = old.iter().zip(weights).map(|(each, weight)| Some(each.normal? * weight));
                    let normal = shares.reduce(|a, b| Some(a? + b?)).flatten();
                    (usize::MAX, weights, normal.map(|sum| sum.normalized().unwrap_or(sum)))
                }
            };
            let normal = normal.map(|normal| if data.is_flipped { (-normal).key() } else { normal.key() });
            Some(Corner { row: Row { old: row, vertex: vertex.id, normal }, weights })
        };
        let rings = face.bounds().map(|bound| bound.edges().map(|used| corner(used.start()?)).collect());
        Some(NewFace { old_index: data.mesh_face as usize, rings: rings.collect::<Option<_>>()? })
    }
}

/// The barycentric coordinates of a point in the first three corners.
fn weights(corners: &[OldCorner], point: Vector) -> [f64; 3] {
    let [a, b, c] = [0, 1, 2].map(|index| corners[index % corners.len()].point);
    let normal = (b - a).cross(c - a);
    let share =
        |from: Vector, to: Vector| (from - point).cross(to - point).dot(normal) / normal.length_squared();

    let weights = [share(b, c), share(c, a), share(a, b)];
    if weights.iter().all(|weight| weight.is_finite()) { weights } else { [1.0 / 3.0; 3] }
}
