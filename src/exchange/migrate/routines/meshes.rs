//! Routines for tessellations, which the editions of IFC4 index in different ways.

use super::{super::twin, Migrator, optional_list};
use crate::{
    Instance, OwnedValue, Value,
    topology::geometry::{coordinates, triangulate_facet},
};
use std::iter::repeat_n;

/// Reads indices that count from one, as places that count from zero and lie below `len`.
pub fn places(indices: Value<'_>, len: usize) -> Option<Vec<usize>> {
    let place =
        |index: Value<'_>| usize::try_from(index.as_i64()?).ok()?.checked_sub(1).filter(|place| *place < len);
    indices.as_list()?.iter().map(place).collect()
}

/// The places of the corners of all triangles, in one list.
fn corners(mesh: Instance<'_>, attribute: &str, len: usize) -> Option<Vec<usize>> {
    let mut corners = Vec::new();
    for triangle in mesh.get(attribute)?.as_list()? {
        corners.extend(places(triangle, len).filter(|places| places.len() == 3)?);
    }
    Some(corners)
}

fn indices(places: &[usize]) -> OwnedValue {
    places.iter().map(|place| *place as i64 + 1).collect()
}

pub fn as_triangles(corners: &[usize]) -> OwnedValue {
    corners.chunks(3).map(indices).collect()
}

fn point_count(mesh: Instance<'_>) -> Option<usize> {
    Some(mesh.follow("Coordinates")?.get("CoordList")?.as_list()?.len())
}

/// From ADD2 on, a normal has the index of its vertex. So each pair of a point and a normal becomes a vertex.
pub fn normal_index<'a>(migrator: &mut Migrator<'a>, mesh: Instance<'a>) -> Option<()> {
    let normals = mesh.get("Normals")?.as_list()?;
    let point_places = corners(mesh, "CoordIndex", point_count(mesh)?)?;
    let normal_places =
        corners(mesh, "NormalIndex", normals.len()).filter(|all| all.len() == point_places.len())?;

    if normal_places != point_places {
        let mut vertices = Vec::new();
        let mut known = foldhash::HashMap::default();
        let mut vertex = |pair: (usize, usize)| {
            *known.entry(pair).or_insert_with(|| {
                vertices.push(pair);
                vertices.len() - 1
            })
        };
        let new_corners: Vec<_> = point_places.into_iter().zip(normal_places).map(&mut vertex).collect();

        let (points, normal_places): (Vec<_>, Vec<_>) = vertices.into_iter().unzip();
        let new_normals =
            normal_places.into_iter().filter_map(|place| normals.get(place)).map(Value::into_owned);
        migrator.put(twin(mesh), "Normals", new_normals.collect::<OwnedValue>())?;
        migrator.put(twin(mesh), "PnIndex", indices(&points))?;
        migrator.put(twin(mesh), "CoordIndex", as_triangles(&new_corners))?;
    }

    migrator.report.changed(mesh, Some("NormalIndex"), "each normal has the index of its vertex");
    Some(())
}

/// Before ADD2, triangles name their points directly, and their normals in a list of their own.
pub fn point_index<'a>(migrator: &mut Migrator<'a>, mesh: Instance<'a>) -> Option<()> {
    let points = places(mesh.get("PnIndex")?, point_count(mesh)?)?;
    let vertices = corners(mesh, "CoordIndex", points.len())?;

    let direct: Vec<_> = vertices.iter().map(|vertex| points[*vertex]).collect();
    migrator.put(twin(mesh), "CoordIndex", as_triangles(&direct))?;
    if optional_list(mesh, "Normals").is_some() {
        migrator.put(twin(mesh), "NormalIndex", as_triangles(&vertices))?;
    }

    migrator.report.changed(mesh, Some("PnIndex"), "the triangles name their points directly");
    Some(())
}

/// Before ADD2, all faces are triangles.
pub fn triangles<'a>(migrator: &mut Migrator<'a>, mesh: Instance<'a>) -> Option<()> {
    let rows = mesh.follow("Coordinates")?.get("CoordList")?.as_list()?;
    let points = match optional_list(mesh, "PnIndex") {
        Some(indices) => places(indices, rows.len())?,
        None => (0..rows.len()).collect(),
    };

    let (mut all_corners, mut counts) = (Vec::new(), Vec::new());
    for face in mesh.follow_all("Faces") {
        let holes = face.get("InnerCoordIndices").and_then(Value::as_list).into_iter().flatten();
        let rings = [face.get("CoordIndex")?].into_iter().chain(holes);
        let rings: Vec<_> = rings.map(|ring| places(ring, points.len())).collect::<Option<_>>()?;

        let corner = |vertex: &usize| coordinates(rows.get(points[*vertex])?.as_list()?);
        let facet = rings.iter().map(|ring| ring.iter().map(corner).collect());
        let cut = triangulate_facet(&facet.collect::<Option<_>>()?);

        let vertices = rings.concat();
        all_corners.extend(cut.as_flattened().iter().map(|place| points[vertices[*place as usize]]));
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

    let by_triangle: OwnedValue =
        by_face.flat_map(|(index, count)| repeat_n(index.into_owned(), *count)).collect();
    migrator.put(twin(map), "ColourIndex", by_triangle)
}
