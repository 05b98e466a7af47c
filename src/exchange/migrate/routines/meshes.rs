//! Routines for tessellations, which the editions of IFC4 index in different ways.

use super::{super::twin, Migrator};
use crate::{
    Instance, OwnedValue, Value,
    geometry::triangulation::triangulate_facet,
    semantics::{
        attributes::{list, offset_of},
        axes::coordinates,
    },
};
use std::iter::repeat_n;

/// The subject of a refusal.
const WORK: &str = "cutting the faces into triangles";

/// Reads indices that count from one, as offsets that count from zero and lie below `len`.
fn offsets(indices: Value<'_>, len: usize) -> Option<Vec<usize>> {
    indices.as_list()?.iter().map(|index| offset_of(index).filter(|offset| *offset < len)).collect()
}

/// The offsets of the corners of all triangles, in one list.
fn corners(mesh: Instance<'_>, attribute: &str, len: usize) -> Option<Vec<usize>> {
    let mut corners = Vec::new();
    for triangle in mesh.get(attribute)?.as_list()? {
        corners.extend(offsets(triangle, len).filter(|offsets| offsets.len() == 3)?);
    }
    Some(corners)
}

fn indices(offsets: &[usize]) -> OwnedValue {
    offsets.iter().map(|offset| *offset as i64 + 1).collect()
}

fn as_triangles(corners: &[usize]) -> OwnedValue {
    corners.chunks(3).map(indices).collect()
}

fn point_count(mesh: Instance<'_>) -> Option<usize> {
    Some(mesh.follow("Coordinates")?.get("CoordList")?.as_list()?.len())
}

/// From ADD2 on, a normal has the index of its vertex. So each pair of a point and a normal becomes a vertex.
pub fn normal_index<'a>(migrator: &mut Migrator<'a>, mesh: Instance<'a>) -> Option<()> {
    let normals = mesh.get("Normals")?.as_list()?;
    let point_offsets = corners(mesh, "CoordIndex", point_count(mesh)?)?;
    let normal_offsets =
        corners(mesh, "NormalIndex", normals.len()).filter(|all| all.len() == point_offsets.len())?;

    if normal_offsets != point_offsets {
        let mut vertices = Vec::new();
        let mut known = foldhash::HashMap::default();
        let mut vertex = |pair: (usize, usize)| {
            *known.entry(pair).or_insert_with(|| {
                vertices.push(pair);
                vertices.len() - 1
            })
        };
        let new_corners: Vec<_> = point_offsets.into_iter().zip(normal_offsets).map(&mut vertex).collect();

        let (points, normal_offsets): (Vec<_>, Vec<_>) = vertices.into_iter().unzip();
        let new_normals =
            normal_offsets.into_iter().filter_map(|offset| normals.get(offset)).map(Value::into_owned);
        migrator.put(twin(mesh), "Normals", new_normals.collect::<OwnedValue>())?;
        migrator.put(twin(mesh), "PnIndex", indices(&points))?;
        migrator.put(twin(mesh), "CoordIndex", as_triangles(&new_corners))?;
    }

    migrator.report.changed(mesh, Some("NormalIndex"), "each normal has the index of its vertex");
    Some(())
}

/// Before ADD2, triangles name their points directly, and their normals in a list of their own.
pub fn point_index<'a>(migrator: &mut Migrator<'a>, mesh: Instance<'a>) -> Option<()> {
    let points = offsets(mesh.get("PnIndex")?, point_count(mesh)?)?;
    let vertices = corners(mesh, "CoordIndex", points.len())?;

    let direct: Vec<_> = vertices.iter().map(|vertex| points[*vertex]).collect();
    migrator.put(twin(mesh), "CoordIndex", as_triangles(&direct))?;
    if list(mesh, "Normals").is_some() {
        migrator.put(twin(mesh), "NormalIndex", as_triangles(&vertices))?;
    }

    migrator.report.changed(mesh, Some("PnIndex"), "the triangles name their points directly");
    Some(())
}

/// Before ADD2, all faces are triangles.
pub fn triangles<'a>(migrator: &mut Migrator<'a>, mesh: Instance<'a>) -> Option<()> {
    let rows = mesh.follow("Coordinates")?.get("CoordList")?.as_list()?;
    let point_index = match list(mesh, "PnIndex") {
        Some(indices) => Some(offsets(Value::List(indices), rows.len())?),
        None => None,
    };
    let vertex_count = point_index.as_ref().map_or(rows.len(), Vec::len);
    let row_of = |vertex: usize| point_index.as_ref().map_or(vertex, |rows| rows[vertex]);

    let (mut all_corners, mut counts) = (Vec::new(), Vec::new());
    for face in mesh.follow_all("Faces") {
        let holes = face.get("InnerCoordIndices").and_then(Value::as_list).into_iter().flatten();
        let rings = [face.get("CoordIndex")?].into_iter().chain(holes);
        let rings: Vec<_> = rings.map(|ring| offsets(ring, vertex_count)).collect::<Option<_>>()?;
        migrator.spend(rings.iter().map(Vec::len).sum(), WORK)?;

        let corner = |vertex: &usize| coordinates(rows.get(row_of(*vertex))?.as_list()?);
        let facet = rings.iter().map(|ring| ring.iter().map(corner).collect());
        let cut = triangulate_facet(&facet.collect::<Option<_>>()?);

        let vertices = rings.concat();
        all_corners.extend(cut.as_flattened().iter().map(|offset| row_of(vertices[*offset as usize])));
        counts.push(cut.len());
    }
    if all_corners.is_empty() {
        return None;
    }

    migrator.put(twin(mesh), "CoordIndex", as_triangles(&all_corners))?;
    migrator.memory.triangle_counts.insert(twin(mesh), counts);
    migrator.folded.extend(mesh.follow_all("Faces").map(twin));
    Some(())
}

/// Each triangle has the colour of the face that it was cut from.
pub fn triangle_colours<'a>(migrator: &mut Migrator<'a>, map: Instance<'a>) -> Option<()> {
    let counts = migrator.memory.triangle_counts.get(&twin(map.follow("MappedTo")?))?;
    let by_face = map.get("ColourIndex")?.as_list()?.iter().zip(counts);
    let by_face: Vec<_> = by_face.map(|(index, count)| (index, *count)).collect();
    migrator.spend(by_face.iter().map(|(_, count)| count).sum(), WORK)?;

    let by_triangle: OwnedValue =
        by_face.into_iter().flat_map(|(index, count)| repeat_n(index.into_owned(), count)).collect();
    migrator.put(twin(map), "ColourIndex", by_triangle)
}
