//! Writes a topology into a model: what is new is added, what was edited is changed, and the rest is left alone.

use super::{
    EdgeId, FaceId, LoopId, LoopKind, Node, OrientedEdgeId, ShellKind, Slot, Topology, VertexId,
    read::members,
};
use crate::{Code, Error, Handle, Model, OwnedValue, Result, model::lineage::Kinship};
use foldhash::{HashMap, HashSet};

pub(super) struct Writer<'a> {
    pub topology: Topology,
    pub model: &'a mut Model,
    /// Whether the topology's handles belong to another model, and that model if it is at hand.
    is_copy: bool,
    source: Option<&'a Model>,
    /// Geometry that is copied already, by its handle in the source.
    copies: HashMap<Handle, Handle>,
    /// The instances that faces had in the source.
    source_faces: Vec<Slot>,
    /// The IfcCartesianPoint for each vertex that has been given one in this write.
    pub points: HashMap<VertexId, Handle>,
    /// Changes to existing instances wait until nothing can fail any more.
    pub changes: Vec<(Handle, &'static str, OwnedValue)>,
}

impl Topology {
    /// Writes this topology into a model of any release, and from then on belongs to that model.
    ///
    /// The model that it came from, or a later clone, gets only the additions and edits. Any other gets all of it, with meshes
    /// as shells of poly loops; if it has curves or surfaces, use [`copy_to`](Self::copy_to). After an error,
    /// both are as they were.
    pub fn write_to(&mut self, model: &mut Model) -> Result<()> {
        self.write(None, model)
    }

    /// Writes all of this topology into `target`, with the curves and surfaces that it uses in `source`, the
    /// model that it belongs to so far.
    pub fn copy_to(&mut self, source: &Model, target: &mut Model) -> Result<()> {
        self.check_model(source)?;
        self.write(Some(source), target)
    }

    fn write(&mut self, source: Option<&Model>, model: &mut Model) -> Result<()> {
        let is_copy = source.is_some()
            || self.model.is_some_and(|stamp| model.lineage.kinship(stamp) == Kinship::Unrelated);
        if !is_copy {
            self.check_model(model)?;
        }
        let first_new = model.handle_count();
        let (copies, points) = Default::default();
        let mut writer = Writer {
            topology: self.clone(),
            model,
            is_copy,
            source,
            copies,
            source_faces: Vec::new(),
            points,
            changes: Vec::new(),
        };
        if let Err(error) = writer.prepare() {
            model.remove_all((first_new..model.handle_count()).map(Handle::from_index))?;
            return Err(error);
        }
        let Writer { topology, changes, .. } = writer;
        changes.into_iter().try_for_each(|(handle, attribute, value)| model.set(handle, attribute, value))?;
        *self = Self { model: Some(model.lineage.stamp()), ..topology };
        Ok(())
    }

    /// Forgets the instances, but not the geometry that is to be copied.
    fn unbind(&mut self) {
        self.nodes.clear();
        self.edited.clear();
        for vertex in &mut self.vertices {
            vertex.geometry = if vertex.point.is_some() { Slot::NONE } else { vertex.geometry };
            (vertex.instance, vertex.mesh_index) = (Slot::NONE, 0);
        }
        self.edges.iter_mut().for_each(|edge| edge.instance = Slot::NONE);
        self.loops.iter_mut().for_each(|ring| ring.instance = Slot::NONE);
        self.bounds.iter_mut().for_each(|bound| bound.instance = Slot::NONE);
        self.faces.iter_mut().for_each(|face| face.instance = Slot::NONE);
        self.shells.iter_mut().for_each(|shell| (shell.instance, shell.is_mesh) = (Slot::NONE, false));
    }
}

impl Writer<'_> {
    fn prepare(&mut self) -> Result<()> {
        if self.is_copy {
            self.source_faces = self.topology.faces.iter().map(|face| face.instance).collect();
            self.topology.unbind();
        }
        let edited = std::mem::take(&mut self.topology.edited);
        self.move_points(
            edited
                .iter()
                .filter_map(|node| if let Node::Vertex(id) = node { Some(*id) } else { None })
                .collect(),
        )?;
        edited.into_iter().try_for_each(|node| self.change(node))?;
        self.add_the_new()?;
        self.changes.iter().try_for_each(|(handle, ..)| self.model.require(*handle).map(drop))
    }

    fn add_the_new(&mut self) -> Result<()> {
        let topology = &self.topology;
        let mesh_faces = topology
            .shells()
            .filter(|shell| topology.shells[shell.id.index()].is_mesh)
            .flat_map(|shell| shell.faces());
        let (mut in_mesh, mut loop_in_mesh) =
            (vec![false; topology.faces.len()], vec![false; topology.loops.len()]);
        for face in mesh_faces {
            in_mesh[face.id.index()] = true;
            face.bounds().for_each(|bound| loop_in_mesh[bound.get_loop().id.index()] = true);
        }
        let new_polygons =
            topology.loops().filter(|ring| ring.kind() == LoopKind::Polygon && ring.handle().is_none());
        let corners: HashSet<_> = new_polygons
            .filter(|ring| !loop_in_mesh[ring.id.index()])
            .flat_map(|ring| ring.vertices())
            .map(|v| v.id)
            .collect();
        // A vertex that only polygons use is a point, and needs no instance of its own.
        let is_new = |vertex: &super::Vertex<'_>| vertex.handle().is_none() || self.is_copy;
        let vertices: Vec<_> = topology
            .vertices()
            .filter(is_new)
            .map(|vertex| vertex.id)
            .filter(|id| !corners.contains(id))
            .collect();
        let edges: Vec<_> = topology
            .edges()
            .map(|edge| edge.id)
            .filter(|id| !topology.edges[id.index()].is_implied)
            .collect();
        vertices.into_iter().try_for_each(|id| self.vertex(id).map(drop))?;
        edges.iter().try_for_each(|&id| self.edge(id).map(drop))?;
        (0..loop_in_mesh.len())
            .filter(|&index| !loop_in_mesh[index])
            .try_for_each(|index| self.ring(LoopId(index as u32)).map(drop))?;
        (0..in_mesh.len())
            .filter(|&index| !in_mesh[index])
            .try_for_each(|index| self.face(FaceId(index as u32)).map(drop))?;
        for id in self
            .topology
            .shells()
            .filter(|shell| shell.handle().is_none())
            .map(|shell| shell.id)
            .collect::<Vec<_>>()
        {
            let entity = match self.topology.shell(id).kind() {
                ShellKind::Closed => "IfcClosedShell",
                ShellKind::Open => "IfcOpenShell",
                ShellKind::Unstated => "IfcConnectedFaceSet",
            };
            let faces = self.faces(self.topology.shells[id.index()].faces.clone())?;
            self.add(Node::Shell(id), entity, vec![("CfsFaces", faces)])?;
        }
        // A parent may come after its subedge, or even be it.
        for id in edges.into_iter().filter(|_| self.is_copy) {
            let edge = self.topology.edge(id);
            if let Some((own, parent)) = edge.handle().zip(edge.parent().and_then(|parent| parent.handle())) {
                self.changes.push((own, "ParentEdge", parent.into()));
            }
        }
        Ok(())
    }

    fn change(&mut self, node: Node) -> Result<()> {
        let (instance, values) = match node {
            Node::Edge(id) if let Some(instance) = self.topology.edge(id).handle() => {
                (instance, self.ends(id)?)
            }
            Node::Loop(id) if let Some(instance) = self.topology.get_loop(id).handle() => {
                (instance, vec![("EdgeList", self.edge_list(id)?)])
            }
            Node::Shell(id) if let Some(instance) = self.topology.shell(id).handle() => {
                (instance, vec![("CfsFaces", self.faces(self.topology.shells[id.index()].faces.clone())?)])
            }
            _ => return Ok(()),
        };
        self.changes.extend(values.into_iter().map(|(attribute, value)| (instance, attribute, value)));
        Ok(())
    }

    fn add(&mut self, node: Node, entity: &str, values: Vec<(&str, OwnedValue)>) -> Result<Handle> {
        self.model.add(entity, values).inspect(|&handle| self.topology.bind(node, handle))
    }

    fn vertex(&mut self, id: VertexId) -> Result<Handle> {
        let data = &self.topology.vertices[id.index()];
        let geometry = match (data.instance.handle(), data.point, data.geometry.handle()) {
            (Some(instance), ..) => return self.model.require(instance).map(|_| instance),
            (_, None, None) => return self.add(Node::Vertex(id), "IfcVertex", Vec::new()),
            (_, None, Some(geometry)) => self
                .geometry(geometry)
                .inspect(|&copy| self.topology.vertices[id.index()].geometry = copy.into())?,
            _ => self.point(id)?,
        };
        self.add(Node::Vertex(id), "IfcVertexPoint", vec![("VertexGeometry", geometry.into())])
    }

    fn ends(&mut self, id: EdgeId) -> Result<Vec<(&'static str, OwnedValue)>> {
        let ends = ["EdgeStart", "EdgeEnd"].into_iter().zip(self.topology.edges[id.index()].ends);
        ends.filter_map(|(name, end)| {
            Some(self.vertex(VertexId(end.get()?)).map(|vertex| (name, vertex.into())))
        })
        .collect()
    }

    fn edge(&mut self, id: EdgeId) -> Result<Handle> {
        let edge = self.topology.edge(id);
        if let Some(instance) = edge.handle() {
            return Ok(instance);
        }
        let (curve, mut entity) =
            (edge.curve(), if edge.parent().is_some() { "IfcSubedge" } else { "IfcEdge" });
        let mut values = self.ends(id)?;
        if let Some((curve, same_sense)) = curve {
            let curve = self.geometry(curve)?;
            self.topology.carriers[self.topology.edges[id.index()].carrier.0 as usize].geometry =
                Some((curve, same_sense));
            values.extend([("EdgeGeometry", curve.into()), ("SameSense", same_sense.into())]);
            entity = "IfcEdgeCurve";
        }
        self.add(Node::Edge(id), entity, values)
    }

    /// The oriented edges for a loop, using again those that its instance has.
    fn edge_list(&mut self, id: LoopId) -> Result<OwnedValue> {
        let ring = self.topology.get_loop(id);
        let old = ring
            .handle()
            .and_then(|ring| self.model.instance(ring))
            .into_iter()
            .flat_map(|ring| members(ring, "EdgeList").flatten());
        let old = old.filter(|edge| edge.is_a("IfcOrientedEdge"));
        let mut old: HashMap<OrientedEdgeId, Handle> =
            old.filter_map(|edge| Some((self.topology.use_of(Some(edge))?, edge.handle()))).collect();
        let uses = ring.uses().to_vec();
        let oriented = uses.into_iter().map(|used| {
            old.remove(&used).map_or_else(
                || {
                    let values = vec![
                        ("EdgeElement", self.edge(used.edge())?.into()),
                        ("Orientation", used.is_forward().into()),
                    ];
                    self.add(Node::Oriented(used), "IfcOrientedEdge", values)
                },
                Ok,
            )
        });
        oriented.collect()
    }

    fn ring(&mut self, id: LoopId) -> Result<Handle> {
        let ring = self.topology.get_loop(id);
        if let Some(instance) = ring.handle() {
            return Ok(instance);
        }
        let corners: Vec<_> = ring.vertices().map(|vertex| vertex.id).collect();
        let (entity, values) = match (ring.kind(), &corners[..]) {
            (LoopKind::Edges, _) => ("IfcEdgeLoop", vec![("EdgeList", self.edge_list(id)?)]),
            (LoopKind::Path, _) => ("IfcPath", vec![("EdgeList", self.edge_list(id)?)]),
            (LoopKind::Polygon, _) => (
                "IfcPolyLoop",
                vec![("Polygon", corners.iter().map(|&corner| self.point(corner)).collect::<Result<_>>()?)],
            ),
            (LoopKind::Vertex, &[vertex]) => {
                ("IfcVertexLoop", vec![("LoopVertex", self.vertex(vertex)?.into())])
            }
            _ => ("IfcLoop", Vec::new()),
        };
        self.add(Node::Loop(id), entity, values)
    }

    fn faces(&mut self, faces: Vec<FaceId>) -> Result<OwnedValue> {
        faces.into_iter().map(|face| self.face(face)).collect()
    }

    fn face(&mut self, id: FaceId) -> Result<Handle> {
        // A mesh's own face cannot be part of a shell, so it gets an IfcFace too.
        let is_usable =
            |handle: &Handle| self.model.instance(*handle).is_none_or(|face| face.is_a("IfcFace"));
        if let Some(instance) = self.topology.face(id).handle().filter(is_usable) {
            return Ok(instance);
        }
        let bounds = self.topology.faces[id.index()].bounds.clone().map(|index| {
            let bound = self.topology.bounds[index as usize].clone();
            let values =
                vec![("Bound", self.ring(bound.ring)?.into()), ("Orientation", bound.orientation.into())];
            self.add(
                Node::Bound(index),
                if bound.is_outer { "IfcFaceOuterBound" } else { "IfcFaceBound" },
                values,
            )
        });
        let (mut entity, mut values) = ("IfcFace", vec![("Bounds", bounds.collect::<Result<_>>()?)]);
        if self.topology.faces[id.index()].has_surface {
            let original =
                self.source()?.require(Handle::from_index(self.source_faces[id.index()].0 as usize))?;
            entity = self
                .model
                .schema()
                .entity(original.type_name())
                .map_or("IfcFaceSurface", |entity| entity.name());
            values.extend(original.get("SameSense").map(|sense| ("SameSense", sense.into_owned())));
            if let Some(surface) = original.follow("FaceSurface") {
                values.push(("FaceSurface", self.geometry(surface.handle())?.into()));
            }
        }
        self.add(Node::Face(id), entity, values)
    }
}

impl<'a> Writer<'a> {
    fn source(&self) -> Result<&'a Model> {
        let message =
            "the topology has curves or surfaces in another model: use `copy_to`, which takes that model too";
        self.source.ok_or_else(|| Error::new(Code::InvalidArgument, message))
    }

    /// A curve, surface or point as the target model has it, copied with all that it refers to if need be.
    fn geometry(&mut self, root: Handle) -> Result<Handle> {
        if !self.is_copy {
            return Ok(root);
        }
        let source = self.source()?;
        let (mut pending, mut made) = (vec![source.require(root)?], Vec::new());
        while let Some(original) = pending.pop() {
            if !self.copies.contains_key(&original.handle()) {
                let copy =
                    self.model.add(original.type_name(), []).map_err(|error| error.about(original, None))?;
                self.copies.insert(original.handle(), copy);
                made.push((original, copy));
                original.visit_cells(|attribute, cell| {
                    pending.extend(attribute.and(cell.as_handle()).map(|part| source.at(part)))
                });
            }
        }
        for (original, copy) in made {
            let values = original.attributes().map(|(attribute, value)| {
                (attribute.name(), Some(translated(value.into_owned(), &self.copies)))
            });
            self.model.set_all(copy, values)?;
        }
        Ok(self.copies[&root])
    }
}

fn translated(value: OwnedValue, copies: &HashMap<Handle, Handle>) -> OwnedValue {
    match value {
        OwnedValue::Ref(handle) => copies[&handle].into(),
        // In the target, the id could name something else.
        OwnedValue::Dangling(_) => OwnedValue::Nil,
        OwnedValue::Typed(name, inner) => OwnedValue::typed(name, translated(*inner, copies)),
        OwnedValue::List(items) => items.into_iter().map(|item| translated(item, copies)).collect(),
        other => other,
    }
}
