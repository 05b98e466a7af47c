//! Writes an edited face set again, with its points, normals, flags, colours and texture coordinates.

use super::{Writer, refuse};
use crate::{
    Handle, Instance, List, OwnedValue, Result, Value,
    topology::{
        Face, Node, Point, ShellId, State, Vertex, VertexId,
        geometry::{add, coordinates, cross, dot, is_finite, point_key, scale, sub, unit},
        read::watch::out_of_date,
    },
};
use std::collections::BTreeMap;

fn list<'a>(owner: Instance<'a>, attribute: &str) -> Option<List<'a>> {
    owner.get(attribute)?.as_list().filter(|list| !list.is_empty())
}

/// The item at an index that counts from one.
fn item<'a>(list: List<'a>, index: Value<'_>) -> Option<Value<'a>> {
    list.get(usize::try_from(index.as_i64()?).ok()?.checked_sub(1)?)
}

/// A mesh as the model has it.
struct OldMesh<'a> {
    mesh: Instance<'a>,
    points: Instance<'a>,
    rows: List<'a>,
}

/// A corner of a face of the old mesh.
struct OldCorner {
    /// Counting from zero.
    row: usize,
    point: Point,
    normal: Option<Point>,
}

/// A corner of a face as it is to be written.
struct Corner {
    row: Row,
    /// The share that each of the first three corners of its old face has in it.
    weights: [f64; 3],
}

/// One row of the next point list. Rows that the old list had keep their order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Row {
    /// Past the end of the old list for a vertex that was added.
    old: usize,
    vertex: VertexId,
    normal: Option<[u64; 3]>,
}

/// A face as it is to be written.
struct NewFace {
    /// The place in the old mesh of the face that it is, or was split from.
    place: usize,
    rings: Vec<Vec<Corner>>,
}

impl<'a> OldMesh<'a> {
    fn read(mesh: Instance<'a>) -> Option<Self> {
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
                row: row.as_i64()? as usize - 1,
                normal,
            })
        });
        corners.collect()
    }

    fn face(&self, face: Face<'_>) -> Option<NewFace> {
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

/// A terrain's flag has a bit for each side of its triangle that is a breakline.
fn flag(old: i64, face: &NewFace) -> i64 {
    let ring = &face.rings[0];
    let is_breakline = |side: &usize| {
        let ends = [&ring[*side], &ring[(side + 1) % ring.len()]];
        (0..3).any(|old_side| {
            old >> old_side & 1 == 1 && ends.iter().all(|end| end.weights[(old_side + 2) % 3].abs() < 1e-6)
        })
    };
    if old < 0 { old } else { (0..ring.len().min(3)).filter(is_breakline).map(|side| 1 << side).sum() }
}

impl Writer<'_> {
    pub(super) fn rewrite_mesh(&mut self, shell: ShellId, handle: Handle) -> Result<()> {
        let mesh = self.model.require(handle)?;
        let old = OldMesh::read(mesh);
        let faces = old
            .as_ref()
            .and_then(|old| self.topology.shell(shell).faces().map(|face| old.face(face)).collect());
        let Some((old, faces)): Option<(_, Vec<_>)> = old.zip(faces) else {
            return Err(out_of_date(self.model, handle));
        };
        if mesh.referrers().any(|user| user.is_a("IfcIndexedPolygonalTextureMap")) {
            return refuse("the faces of a mesh with a polygonal texture map cannot be edited", Some(mesh));
        }

        let corners = faces.iter().flat_map(|face: &NewFace| face.rings.iter().flatten());
        let mut rows: BTreeMap<Row, i64> = corners.map(|corner| (corner.row, 0)).collect();
        rows.values_mut().zip(1..).for_each(|(number, next)| *number = next);

        let point = |row: &Row| self.topology.vertex(row.vertex).point().unwrap_or_default();
        let mut point_values = vec![("CoordList", rows.keys().map(point).collect::<OwnedValue>())];
        if let Some(tags) = list(old.points, "TagList") {
            let tag = |row: &Row| tags.get(row.old).map_or("".into(), Value::into_owned);
            point_values.push(("TagList", rows.keys().map(tag).collect()));
        }

        let mut values: Vec<(&str, Option<OwnedValue>)> = Vec::new();
        values.extend(
            ["PnIndex", "NormalIndex"]
                .into_iter()
                .filter(|name| mesh.get(name).is_some())
                .map(|name| (name, None)),
        );
        if list(mesh, "Normals").is_some() {
            values.push(("Normals", rows.keys().map(|row| Some(row.normal?.map(f64::from_bits))).collect()));
        }
        if let Some(flags) = list(mesh, "Flags") {
            let own = |face: &NewFace| flag(flags.get(face.place).and_then(Value::as_i64).unwrap_or(0), face);
            values.push(("Flags", Some(faces.iter().map(own).collect())));
        }
        self.changes.extend(values.into_iter().map(|(attribute, value)| (handle, attribute, value)));

        let (points, is_triangulated) = (old.points.handle(), list(mesh, "Faces").is_none());
        self.rewrite_maps(handle, &faces)?;
        self.set_private(handle, "Coordinates", points, point_values)?;

        let indices =
            |ring: &Vec<Corner>| ring.iter().map(|corner| rows[&corner.row]).collect::<OwnedValue>();
        let indices: Vec<Vec<_>> =
            faces.iter().map(|face| face.rings.iter().map(indices).collect()).collect();
        if is_triangulated {
            self.set(handle, "CoordIndex", OwnedValue::List(indices.into_iter().flatten().collect()));
        } else {
            self.rewrite_polygons(shell, handle, indices)?;
        }

        self.renumber(shell, handle, &rows);
        Ok(())
    }

    /// Gives other values to the instance in an attribute, or to a copy of it if anything else uses it.
    pub(super) fn set_private(
        &mut self,
        owner: Handle,
        attribute: &'static str,
        part: Handle,
        values: Vec<(&'static str, OwnedValue)>,
    ) -> Result<()> {
        let original = self.model.at(part);
        if original.referrers().all(|user| user.handle() == owner) {
            values.into_iter().for_each(|(name, value)| self.set(part, name, value));
            return Ok(());
        }
        let old = original.attributes().map(|(attribute, value)| (attribute.name(), value.into_owned()));
        let (entity, values) = (original.type_name().to_owned(), old.chain(values).collect::<Vec<_>>());
        let copy = self.model.add(&entity, values)?;
        self.set(owner, attribute, copy);
        Ok(())
    }

    fn rewrite_polygons(
        &mut self,
        shell: ShellId,
        mesh: Handle,
        indices: Vec<Vec<OwnedValue>>,
    ) -> Result<()> {
        let mut written = Vec::new();
        for (id, mut rings) in self.topology.shells[shell.index()].faces.clone().into_iter().zip(indices) {
            let mut values = vec![("CoordIndex", rings.remove(0))];
            values.extend((!rings.is_empty()).then_some(("InnerCoordIndices", OwnedValue::List(rings))));

            let place = self.topology.faces[id.index()].mesh_place as usize;
            let old = list(self.model.at(mesh), "Faces").and_then(|faces| faces.get(place)?.as_instance());
            let own =
                old.filter(|old| old.referrers().all(|user| user.handle() == mesh)).map(|old| old.handle());
            if let Some(own) = own.filter(|&own| self.topology.node(own) == Some(Node::Face(id))) {
                values.into_iter().for_each(|(name, value)| self.set(own, name, value));
                written.push(own);
            } else {
                let entity = if values.len() == 1 {
                    "IfcIndexedPolygonalFace"
                } else {
                    "IfcIndexedPolygonalFaceWithVoids"
                };
                written.push(self.add(Node::Face(id), entity, values)?);
            }
        }
        self.set(mesh, "Faces", written);
        Ok(())
    }

    /// Keeps each face's colour, and each corner's place in a texture.
    fn rewrite_maps(&mut self, mesh: Handle, faces: &[NewFace]) -> Result<()> {
        for handle in self.model.at(mesh).referrers().map(|user| user.handle()).collect::<Vec<_>>() {
            let map = self.model.at(handle);
            if let Some(colours) = list(map, "ColourIndex") {
                let own: OwnedValue =
                    faces.iter().filter_map(|face| colours.get(face.place)).map(Value::into_owned).collect();
                self.set(handle, "ColourIndex", own);
            } else if map.is_a("IfcIndexedTriangleTextureMap") {
                let Some((vertices, indices, rows)) = retextured(map, faces) else {
                    return refuse(
                        "the texture map does not fit its mesh, whose faces therefore cannot be edited",
                        Some(map),
                    );
                };
                self.set(handle, "TexCoordIndex", indices);
                if let Some(rows) = rows {
                    self.set_private(handle, "TexCoords", vertices, vec![("TexCoordsList", rows)])?;
                }
            }
        }
        Ok(())
    }

    /// Tells the mesh's vertices and faces their places in it.
    fn renumber(&mut self, shell: ShellId, mesh: Handle, rows: &BTreeMap<Row, i64>) {
        let topology = &mut self.topology;
        for vertex in topology.vertices.iter_mut().filter(|vertex| vertex.state == State::Removed) {
            if vertex.geometry == mesh.into() {
                (vertex.geometry, vertex.mesh_index) = (super::Slot::NONE, 0);
            }
        }
        for (row, &number) in rows.iter().rev() {
            let vertex = &mut topology.vertices[row.vertex.index()];
            (vertex.geometry, vertex.mesh_index) = (mesh.into(), number as u32);
        }
        for (face, place) in topology.shells[shell.index()].faces.iter().zip(0..) {
            topology.faces[face.index()].mesh_place = place;
        }
    }
}

/// A map's list of texture vertices, its next indices, and the list's next rows if it gains any.
fn retextured(map: Instance<'_>, faces: &[NewFace]) -> Option<(Handle, OwnedValue, Option<OwnedValue>)> {
    let vertices = map.follow("TexCoords")?;
    let rows = list(vertices, "TexCoordsList")?;
    let old_indices = list(map, "TexCoordIndex").or_else(|| list(map.follow("MappedTo")?, "CoordIndex"))?;

    let (mut indices, mut added) = (Vec::new(), Vec::new());
    for face in faces {
        let old = old_indices.get(face.place)?.as_list()?;
        let mut index = |corner: &Corner| {
            if let Some(same) = corner.weights.iter().position(|&weight| weight == 1.0) {
                return old.get(same)?.as_i64();
            }
            let shares = old
                .iter()
                .zip(corner.weights)
                .map(|(each, weight)| Some(scale(coordinates(item(rows, each)?.as_list()?)?, weight)));
            let [s, t, _] = shares.reduce(|a, b| Some(add(a?, b?)))??;
            added.push(OwnedValue::from([s, t]));
            Some((rows.len() + added.len()) as i64)
        };
        indices.push(face.rings[0].iter().map(&mut index).collect::<Option<OwnedValue>>()?);
    }

    let all_rows = (!added.is_empty()).then(|| rows.iter().map(Value::into_owned).chain(added).collect());
    Some((vertices.handle(), OwnedValue::List(indices), all_rows))
}
