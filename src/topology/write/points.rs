//! Writes where vertices are. Moving one must not move anything else that shares its point.

use super::Writer;
use crate::{
    Code, Error, Handle, OwnedValue, Result, Value,
    geometry::Vector,
    semantics::{
        attributes::members,
        axes::{self, coordinates},
    },
    topology::{LoopKind, Node, Slot, VertexId},
};
use foldhash::{HashMap, HashSet};
use std::collections::{BTreeMap, BTreeSet};

impl Writer<'_> {
    fn coordinates_of(&self, id: VertexId) -> Result<OwnedValue> {
        let data = &self.topology.vertices[id.index()];
        let point = data.point.ok_or_else(|| {
            Error::new(Code::InvalidArgument, "a corner of a polygon needs a Cartesian point")
        })?;
        Ok(point.to_array().into_iter().take(if data.is_planar && point.z == 0.0 { 2 } else { 3 }).collect())
    }

    /// The vertex's IfcCartesianPoint, which is added if it has none.
    pub(super) fn point(&mut self, id: VertexId) -> Result<Handle> {
        let data = &self.topology.vertices[id.index()];
        let own = data.geometry.handle().filter(|_| data.mesh_index == 0 && data.point.is_some());
        self.points.get(&id).copied().or(own).map_or_else(|| self.new_point(id), Ok)
    }

    fn new_point(&mut self, id: VertexId) -> Result<Handle> {
        let point = self.model.add("IfcCartesianPoint", [("Coordinates", self.coordinates_of(id)?)])?;
        self.points.insert(id, point);
        let data = &mut self.topology.vertices[id.index()];
        data.geometry = if data.mesh_index == 0 { point.into() } else { data.geometry };
        Ok(point)
    }

    /// Moves the points of edited vertices. An edited polygon or mesh takes its points when it is written again.
    pub(super) fn move_points(&mut self, edited: &BTreeSet<Node>) -> Result<()> {
        let vertex = |node: &Node| if let Node::Vertex(id) = node { Some(*id) } else { None };
        let moved: BTreeSet<_> = edited.iter().filter_map(vertex).collect();

        // For each vertex: the instances that hold a point for it, and that point.
        let mut holders: BTreeMap<VertexId, Vec<(Handle, Option<Handle>)>> = BTreeMap::new();
        let mut meshes: BTreeMap<Handle, Vec<VertexId>> = BTreeMap::new();
        for &id in &moved {
            let data = &self.topology.vertices[id.index()];
            holders
                .entry(id)
                .or_default()
                .extend(data.instance.handle().map(|vertex| (vertex, data.geometry.handle())));
            if let Some(mesh) = data.geometry.handle().filter(|_| data.mesh_index > 0) {
                meshes.entry(mesh).or_default().push(id);
            }
        }
        meshes.retain(|&mesh, _| self.topology.node(mesh).is_none_or(|node| !edited.contains(&node)));

        let mut polygons = Vec::new();
        for ring in self.topology.loops().filter(|ring| !moved.is_empty() && ring.kind() == LoopKind::Polygon)
        {
            let is_moved = ring.vertices().any(|vertex| moved.contains(&vertex.id));
            let Some(instance) = ring.handle().filter(|_| is_moved && !edited.contains(&Node::Loop(ring.id)))
            else {
                continue;
            };
            let points = members(self.model.require(instance)?, "Polygon")
                .flatten()
                .filter(|point| axes::point(*point).is_some());
            let corners: Vec<_> =
                ring.vertices().map(|vertex| vertex.id).zip(points.map(|point| point.handle())).collect();
            for (id, point) in corners.iter().filter(|(id, _)| moved.contains(id)) {
                holders.entry(*id).or_default().push((instance, Some(*point)));
            }
            polygons.push((instance, corners));
        }

        let mut replaced = HashMap::default();
        for (id, holders) in holders {
            let data = &mut self.topology.vertices[id.index()];
            if data.mesh_index == 0 {
                data.geometry = holders.first().and_then(|(_, point)| *point).map_or(Slot::NONE, Slot::from);
            }
            if holders.is_empty() {
                continue;
            }
            replaced.extend(self.move_point(id, &holders)?.map(|point| (id, point)));
        }
        for (instance, corners) in polygons
            .into_iter()
            .filter(|(_, corners)| corners.iter().any(|(id, _)| replaced.contains_key(id)))
        {
            let points = corners.iter().map(|(id, old)| *replaced.get(id).unwrap_or(old));
            self.set(instance, "Polygon", points.collect::<OwnedValue>());
        }
        meshes.into_iter().try_for_each(|(mesh, vertices)| self.move_mesh_points(mesh, &vertices))
    }

    /// Changes the points in place if nothing else uses them. Otherwise returns a new one.
    fn move_point(&mut self, id: VertexId, holders: &[(Handle, Option<Handle>)]) -> Result<Option<Handle>> {
        let owners: HashSet<Handle> = holders.iter().map(|(owner, _)| *owner).collect();
        let points: BTreeSet<Option<Handle>> = holders.iter().map(|(_, point)| *point).collect();
        let is_private = |point: &Option<Handle>| {
            let point = point
                .and_then(|point| self.model.instance(point))
                .filter(|point| point.is_a("IfcCartesianPoint"));
            point.is_some_and(|point| point.referrers().all(|user| owners.contains(&user.handle())))
        };
        if points.iter().all(is_private) {
            let coordinates = self.coordinates_of(id)?;
            points
                .into_iter()
                .flatten()
                .for_each(|point| self.set(point, "Coordinates", coordinates.clone()));
            return Ok(None);
        }
        let point = self.new_point(id)?;
        if let Some(vertex) = self.topology.vertices[id.index()].instance.handle() {
            let vertex = self.model.require(vertex)?;
            if !vertex.is_a("IfcVertexPoint") {
                return Err(Error::new(Code::InvalidArgument, "a plain IfcVertex has no point to move")
                    .about(vertex, None));
            }
            self.set(vertex.handle(), "VertexGeometry", point);
        }
        Ok(Some(point))
    }

    fn move_mesh_points(&mut self, mesh: Handle, vertices: &[VertexId]) -> Result<()> {
        let Some(list) = self.model.require(mesh)?.follow("Coordinates") else { return Ok(()) };
        let Some(rows) = list.get("CoordList").and_then(Value::as_list) else { return Ok(()) };
        let key = |row: Value<'_>| Some(coordinates(row.as_list()?)?.key());
        let moves = vertices.iter().map(|id| &self.topology.vertices[id.index()]);
        let moves: HashMap<_, Vector> = moves
            .filter_map(|data| Some((key(rows.get(data.mesh_index as usize - 1)?)?, data.point?)))
            .collect();
        let rows = rows
            .iter()
            .map(|row| {
                key(row)
                    .and_then(|key| moves.get(&key))
                    .map_or_else(|| row.into_owned(), |point| point.to_array().into())
            })
            .collect();
        self.set_private(mesh, "Coordinates", list.handle(), vec![("CoordList", rows)])
    }
}
