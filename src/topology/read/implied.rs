//! The vertices and edges that poly loops and meshes imply. Within one shell, equal points are one vertex.

use super::Items;
use crate::{
    Instance, List, Value,
    diagnostic::Budget,
    semantics::{
        attributes::{item_at, members, offset_of},
        axes::{self, coordinates},
    },
    topology::{
        FaceId, Node, ShellKind, Slot, Topology, VertexId,
        graph::{connectivity::Partition, sides::Sides},
    },
};
use foldhash::HashMap;

#[derive(Default)]
pub(super) struct Welder {
    vertices: HashMap<[u64; 3], VertexId>,
    sides: Sides,
    corners: Vec<VertexId>,
}

impl Welder {
    /// Shells have coordinate systems of their own, so nothing carries over from one to the next.
    fn start_shell(&mut self) {
        // Clearing costs as much as the capacity, which one large shell would leave to all the small ones.
        if self.sides.0.capacity().max(self.vertices.capacity()) > 8 * self.sides.0.len() + 64 {
            *self = Self::default();
        }
        self.vertices.clear();
        self.sides.0.clear();
    }

    pub fn read_poly_loops(&mut self, topology: &mut Topology, items: Items<'_>) {
        let model = items.model;
        let mut bodies = Partition::new(model.handle_count());
        for (entity, attribute) in
            [("IfcConnectedFaceSet", "CfsFaces"), ("IfcFace", "Bounds"), ("IfcFaceBound", "Bound")]
        {
            let Some(index) = model
                .schema()
                .entity(entity)
                .and_then(|entity| entity.attribute(attribute))
                .map(|a| a.index())
            else {
                continue;
            };
            for owner in items.of(entity) {
                model.store.visit(owner.slots()[index], &mut |cell| {
                    cell.as_handle()
                        .map(|part| bodies.join(owner.handle().index() as u32, part.index() as u32));
                });
            }
        }
        let mut loops: Vec<_> = items
            .of("IfcLoop")
            .map(|ring| (bodies.find(ring.handle().index() as u32), ring.handle()))
            .collect();
        loops.sort_unstable();
        for body in loops.chunk_by(|a, b| a.0 == b.0) {
            let (explicit, polygons): (Vec<_>, Vec<_>) =
                body.iter().map(|(_, ring)| *ring).partition(|ring| topology.node(*ring).is_some());
            if polygons.is_empty() {
                continue;
            }
            self.start_shell();
            explicit
                .into_iter()
                .filter_map(|ring| topology.node(ring))
                .for_each(|node| self.offer_loop(topology, node));
            polygons.into_iter().for_each(|ring| self.read_poly_loop(topology, model.at(ring)));
        }
    }

    /// Lets the polygons of a shell meet its edge loops.
    fn offer_loop(&mut self, topology: &Topology, node: Node) {
        let Node::Loop(id) = node else { return };
        for vertex in topology.get_loop(id).vertices() {
            if let Some(point) = vertex.position() {
                self.vertices.entry(point.key()).or_insert(vertex.id);
            }
        }
        topology.get_loop(id).uses().iter().for_each(|used| self.sides.offer(topology, used.edge()));
    }

    fn read_poly_loop(&mut self, topology: &mut Topology, ring: Instance<'_>) {
        self.corners.clear();
        let mut is_broken = false;
        for corner in members(ring, "Polygon") {
            let Some((corner, point)) = corner.zip(corner.and_then(axes::point)) else {
                is_broken = true;
                continue;
            };
            let new = || topology.push_vertex(Some(point), corner.handle().into(), axes::is_2d(corner));
            self.corners.push(*self.vertices.entry(point.key()).or_insert_with(new));
        }
        let id = self.sides.polygon(topology, &self.corners, is_broken);
        topology.bind(Node::Loop(id), ring.handle());
    }

    pub fn read_mesh(&mut self, topology: &mut Topology, mesh: Instance<'_>, budget: &Budget) {
        self.start_shell();
        let list = |name| mesh.get(name).and_then(Value::as_list);
        let rows = mesh.follow("Coordinates").and_then(|points| points.get("CoordList")?.as_list());
        // IFC4 ADD1 had rows of normals in this place, and exporters write an empty list for none.
        let indirection =
            list("PnIndex").filter(|list| list.get(0).is_some_and(|first| first.as_i64().is_some()));
        let index_count = list("CoordIndex").map_or(0, |list| 3 * list.len())
            + list("Faces").map_or(0, |list| 4 * list.len());
        let by_row = vec![Slot::NONE; rows.map_or(0, List::len).min(4 * index_count)];
        let mut reader = MeshReader { welder: self, topology, mesh, rows, indirection, by_row };
        let mut faces: Vec<_> = list("CoordIndex")
            .into_iter()
            .flatten()
            .map(|triangle| reader.face(Some(triangle), None))
            .collect();
        for face in list("Faces").into_iter().flatten().map(Value::as_instance) {
            let outer = face.and_then(|face| face.get("CoordIndex"));
            let holes = face.and_then(|face| face.get("InnerCoordIndices")?.as_list());

            // Meshes may share a face, and each has edges of its own for it.
            let is_repeat = face.is_some_and(|face| {
                reader.topology.has_read(face.handle()) || !face.is_a("IfcIndexedPolygonalFace")
            });
            let is_refused = is_repeat
                && (reader.topology.refusal.is_some()
                    || !reader.topology.can_afford(part_count(outer, holes), mesh, budget));
            let id = if is_refused { reader.face(None, None) } else { reader.face(outer, holes) };
            if let Some(face) = face.filter(|face| face.is_a("IfcIndexedPolygonalFace")) {
                reader.topology.bind(Node::Face(id), face.handle());
            }
            faces.push(id);
        }
        for (face, index) in faces.iter().zip(0..) {
            topology.faces[face.index()].mesh_face = index;
        }
        // A terrain flags a triangle that is a void or a hole with a negative number.
        for (face, flag) in faces.iter().zip(list("Flags").into_iter().flatten()) {
            topology.faces[face.index()].is_void = flag.as_i64().is_some_and(|flag| flag < 0);
        }

        let kind = mesh
            .get("Closed")
            .and_then(Value::as_bool)
            .map_or(ShellKind::Unstated, |closed| if closed { ShellKind::Closed } else { ShellKind::Open });
        let is_broken = faces.iter().any(|&face| topology.face(face).is_broken());
        let id = topology.push_shell(faces, kind, is_broken);
        let data = &mut topology.shells[id.index()];
        (data.is_mesh, data.is_triangulated) = (true, mesh.is_a("IfcTriangulatedFaceSet"));
        topology.bind(Node::Shell(id), mesh.handle());
    }
}

/// About how many vertices, edges and loops a polygonal face implies.
fn part_count(outer: Option<Value<'_>>, holes: Option<List<'_>>) -> usize {
    let rings = outer.into_iter().chain(holes.into_iter().flatten());
    rings.map(|ring| 2 + 2 * ring.as_list().map_or(0, List::len)).sum()
}

struct MeshReader<'a> {
    welder: &'a mut Welder,
    topology: &'a mut Topology,
    mesh: Instance<'a>,
    rows: Option<List<'a>>,
    indirection: Option<List<'a>>,
    /// The vertices of the first rows. It is no longer than the mesh, which may share a much longer list.
    by_row: Vec<Slot>,
}

impl MeshReader<'_> {
    #[inline]
    fn vertex(&mut self, index: Value<'_>) -> Option<VertexId> {
        let row = offset_of(self.indirection.map_or(Some(index), |list| item_at(list, index))?)?;
        if let Some(known) = self.by_row.get(row).and_then(|slot| slot.get()) {
            return Some(VertexId(known));
        }
        let point = coordinates(self.rows?.get(row)?.as_list()?)?;
        let id = *self.welder.vertices.entry(point.key()).or_insert_with(|| {
            let id = self.topology.push_vertex(Some(point), self.mesh.handle().into(), false);
            self.topology.vertices[id.index()].mesh_index = row as u32 + 1;
            id
        });
        self.by_row.get_mut(row).into_iter().for_each(|slot| *slot = Slot(id.0));
        Some(id)
    }

    /// Adds a bound, and returns whether it is broken.
    #[inline]
    fn bound(&mut self, indices: Option<Value<'_>>, is_outer: bool) -> bool {
        let indices = indices.and_then(Value::as_list);
        self.welder.corners.clear();
        for index in indices.into_iter().flatten() {
            let vertex = self.vertex(index);
            self.welder.corners.extend(vertex);
        }
        let is_broken = indices.is_none_or(|indices| indices.len() != self.welder.corners.len());
        let ring = self.welder.sides.polygon(self.topology, &self.welder.corners, is_broken);
        self.topology.push_bound(ring, is_outer);
        is_broken
    }

    #[inline]
    fn face(&mut self, outer: Option<Value<'_>>, holes: Option<List<'_>>) -> FaceId {
        let first = self.topology.bounds.len();
        let mut is_broken = self.bound(outer, true);
        holes.into_iter().flatten().for_each(|hole| is_broken |= self.bound(Some(hole), false));
        self.topology.push_face(first, is_broken)
    }
}
