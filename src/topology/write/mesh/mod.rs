//! Writes an edited face set again, with its points, normals, flags, colours and texture coordinates.

mod corners;
mod maps;

use super::{Writer, refuse};
use crate::{
    Handle, Instance, OwnedValue, Result, Value,
    semantics::{
        attributes::list,
        ownership::{add_copy, is_private_to},
    },
    topology::{Node, ShellId, Slot, State, read::watch::out_of_date},
};
use corners::{Corner, NewFace, OldMesh, Row};
use std::collections::BTreeMap;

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

/// The next values of the attributes that go by row or by face. The rows need no indirection.
fn values_in_step(
    mesh: Instance<'_>,
    rows: &BTreeMap<Row, i64>,
    faces: &[NewFace],
) -> Vec<(&'static str, Option<OwnedValue>)> {
    let indirections = ["PnIndex", "NormalIndex"].into_iter().filter(|name| mesh.get(name).is_some());
    let mut values: Vec<_> = indirections.map(|name| (name, None)).collect();

    if list(mesh, "Normals").is_some() {
        values.push(("Normals", rows.keys().map(|row| Some(row.normal?.map(f64::from_bits))).collect()));
    }
    if let Some(flags) = list(mesh, "Flags") {
        let own = |face: &NewFace| flag(flags.get(face.old_index).and_then(Value::as_i64).unwrap_or(0), face);
        values.push(("Flags", Some(faces.iter().map(own).collect())));
    }
    values
}

impl Writer<'_> {
    pub(super) fn rewrite_mesh(&mut self, shell: ShellId, handle: Handle) -> Result<()> {
        let mesh = self.model.require(handle)?;
        let old = OldMesh::read(mesh).ok_or_else(|| out_of_date(self.model, handle))?;
        let faces: Option<Vec<_>> = self.topology.shell(shell).faces().map(|face| old.face(face)).collect();
        let faces = faces.ok_or_else(|| out_of_date(self.model, handle))?;
        if mesh.referrers().any(|user| user.is_a("IfcIndexedPolygonalTextureMap")) {
            return refuse("the faces of a mesh with a polygonal texture map cannot be edited", Some(mesh));
        }

        let corners = faces.iter().flat_map(|face| face.rings.iter().flatten());
        let mut rows: BTreeMap<Row, i64> = corners.map(|corner| (corner.row, 0)).collect();
        rows.values_mut().zip(1..).for_each(|(number, next)| *number = next);

        let point = |row: &Row| self.topology.vertex(row.vertex).point().unwrap_or_default();
        let mut point_values = vec![("CoordList", rows.keys().map(point).collect::<OwnedValue>())];
        if let Some(tags) = list(old.points, "TagList") {
            let tag = |row: &Row| tags.get(row.old).map_or("".into(), Value::into_owned);
            point_values.push(("TagList", rows.keys().map(tag).collect()));
        }

        let values = values_in_step(mesh, &rows, &faces);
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
        if is_private_to(original, self.model.at(owner)) {
            values.into_iter().for_each(|(name, value)| self.set(part, name, value));
            return Ok(());
        }
        let changes = values.into_iter().map(|(name, value)| (name, Some(value))).collect();
        let copy = add_copy(self.model, part, changes)?;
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

            let index = self.topology.faces[id.index()].mesh_face as usize;
            let old = list(self.model.at(mesh), "Faces").and_then(|faces| faces.get(index)?.as_instance());
            let own = old.filter(|old| is_private_to(*old, self.model.at(mesh))).map(|old| old.handle());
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

    /// Tells the mesh's vertices and faces their indices in it.
    fn renumber(&mut self, shell: ShellId, mesh: Handle, rows: &BTreeMap<Row, i64>) {
        let topology = &mut self.topology;
        for vertex in topology.vertices.iter_mut().filter(|vertex| vertex.state == State::Removed) {
            if vertex.geometry == mesh.into() {
                (vertex.geometry, vertex.mesh_index) = (Slot::NONE, 0);
            }
        }
        for (row, &number) in rows.iter().rev() {
            let vertex = &mut topology.vertices[row.vertex.index()];
            (vertex.geometry, vertex.mesh_index) = (mesh.into(), number as u32);
        }
        for (face, index) in topology.shells[shell.index()].faces.iter().zip(0..) {
            topology.faces[face.index()].mesh_face = index;
        }
    }
}
