//! Writes vertices, edges, loops, faces and shells as their instances.

use super::{Writer, substitute::Substitutes};
use crate::{
    Handle, OwnedValue, Result, Value,
    semantics::{attributes::members, ownership::is_private_to},
    topology::{
        EdgeGeometry, EdgeId, FaceId, LoopId, LoopKind, Node, OrientedEdgeId, ShellId, ShellKind, State,
        VertexId,
    },
};
use foldhash::HashMap;

type Values = Vec<(&'static str, OwnedValue)>;

impl Writer<'_> {
    /// Adds an instance for each part that needs one and has none. Returns the pieces of split edges.
    pub(super) fn add_the_new(&mut self) -> Result<Substitutes> {
        let substitutes = self.add_split_edges()?;
        let new = self.new_parts();
        for &node in &new {
            match node {
                Node::Vertex(id) => self.vertex(id)?,
                Node::Edge(id) => self.edge(id)?,
                Node::Loop(id) => self.ring(id)?,
                Node::Face(id) => self.face(id)?,
                Node::Shell(id) => self.shell(id)?,
                Node::Oriented(_) | Node::Bound(_) => continue,
            };
        }

        // A parent may come after its subedge, or even be it.
        for node in new {
            let Node::Edge(id) = node else { continue };
            let edge = self.topology.edge(id);
            if let Some((own, parent)) = edge.handle().zip(edge.parent().and_then(|parent| parent.handle())) {
                self.set(own, "ParentEdge", parent);
            }
        }
        Ok(substitutes)
    }

    /// The parts without an instance, but for those that a polygon or a mesh implies.
    fn new_parts(&self) -> Vec<Node> {
        let topology = &self.topology;
        let (mut in_mesh, mut loop_in_mesh) =
            (vec![false; topology.faces.len()], vec![false; topology.loops.len()]);
        let meshes = topology.shells().filter(|shell| topology.shells[shell.id.index()].is_mesh);
        for face in meshes.flat_map(|mesh| mesh.faces()) {
            in_mesh[face.id.index()] = true;
            face.bounds().for_each(|bound| loop_in_mesh[bound.get_loop().id.index()] = true);
        }

        // A vertex that only polygons use is a point, and needs no instance of its own.
        let mut is_corner = vec![false; topology.vertices.len()];
        let polygons = topology.loops().filter(|ring| ring.kind() == LoopKind::Polygon);
        polygons.flat_map(|ring| ring.vertices()).for_each(|corner| is_corner[corner.id.index()] = true);

        let is_new = |&node: &Node| {
            let needs_one = match node {
                Node::Vertex(id) => {
                    !is_corner[id.index()] && (self.is_copy || topology.vertex(id).handle().is_none())
                }
                Node::Edge(id) => !topology.edges[id.index()].is_implied,
                Node::Loop(id) => !loop_in_mesh[id.index()],
                Node::Face(id) => !in_mesh[id.index()],
                _ => true,
            };
            needs_one && topology.state(node) == State::Live && topology.instance_of(node).is_none()
        };
        topology.all_nodes().filter(is_new).collect()
    }

    /// A representation that has a split edge, or a use of it, is to have all its pieces.
    fn add_split_edges(&mut self) -> Result<Substitutes> {
        let mut substitutes = Substitutes::new();
        for (piece, whole) in std::mem::take(&mut self.topology.split_from) {
            let whole = self.topology.edge(whole).handle().and_then(|whole| self.model.instance(whole));
            let Some(whole) = whole.filter(|_| self.topology.state(Node::Edge(piece)) == State::Live) else {
                continue;
            };

            let uses = whole.referrers().filter(|user| user.is_a("IfcOrientedEdge"));
            let shown = uses
                .chain([whole])
                .filter(|item| item.referrers().any(|user| user.is_a("IfcRepresentation")));
            let shown: Vec<_> =
                shown.map(|item| (item.handle(), self.topology.node(item.handle()))).collect();
            for (item, node) in shown {
                let added = match node {
                    Some(Node::Oriented(used)) => {
                        self.oriented(piece.forward().reversed_if(!used.is_forward()))?
                    }
                    _ => self.edge(piece)?,
                };
                substitutes.entry(item).or_insert_with(|| vec![item]).push(added);
            }
        }
        Ok(substitutes)
    }

    /// Notes the changes to the instance of an edited part.
    pub(super) fn change(&mut self, node: Node) -> Result<()> {
        let Some(instance) = self.topology.instance_of(node) else { return Ok(()) };
        let values = match node {
            Node::Edge(id) => self.ends(id)?,
            Node::Loop(id) => self.ring_values(id)?.1,
            Node::Face(id) => return self.flip(id, instance),
            Node::Shell(id) if self.topology.shells[id.index()].is_mesh => {
                return self.rewrite_mesh(id, instance);
            }
            Node::Shell(id) => vec![("CfsFaces", self.faces(id)?)],
            _ => return Ok(()),
        };
        values.into_iter().for_each(|(attribute, value)| self.set(instance, attribute, value));
        Ok(())
    }

    fn flip(&mut self, id: FaceId, instance: Handle) -> Result<()> {
        let (data, face) = (self.topology.faces[id.index()].clone(), self.model.require(instance)?);
        if !data.is_flipped || !face.is_a("IfcFace") {
            return Ok(());
        }
        if let Some(sense) = face.get("SameSense").and_then(Value::as_bool) {
            self.set(instance, "SameSense", !sense);
        }

        let (mut bounds, mut is_shared) = (Vec::new(), false);
        for index in data.bounds {
            let bound = self.topology.bounds[index as usize].clone();
            let own = bound.instance.handle().and_then(|own| self.model.instance(own));
            match own.filter(|own| is_private_to(*own, self.model.at(instance))).map(|own| own.handle()) {
                Some(own) => {
                    self.set(own, "Orientation", bound.orientation);
                    bounds.push(own);
                }
                None => {
                    is_shared = true;
                    bounds.push(self.bound(index)?);
                }
            }
        }
        if is_shared {
            self.set(instance, "Bounds", bounds);
        }
        Ok(())
    }

    pub(super) fn add(&mut self, node: Node, entity: &str, values: Values) -> Result<Handle> {
        self.model.add(entity, values).inspect(|&handle| self.topology.bind(node, handle))
    }

    pub(super) fn vertex(&mut self, id: VertexId) -> Result<Handle> {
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

    fn ends(&mut self, id: EdgeId) -> Result<Values> {
        let ends = ["EdgeStart", "EdgeEnd"].into_iter().zip(self.topology.edges[id.index()].ends);
        ends.filter_map(|(name, end)| {
            Some(self.vertex(VertexId(end.get()?)).map(|vertex| (name, vertex.into())))
        })
        .collect()
    }

    pub(super) fn edge(&mut self, id: EdgeId) -> Result<Handle> {
        let edge = self.topology.edge(id);
        if let Some(instance) = edge.handle() {
            return Ok(instance);
        }
        let mut entity = if edge.parent().is_some() { "IfcSubedge" } else { "IfcEdge" };
        let geometry = edge.geometry().filter(|geometry| geometry.parent.is_none()).cloned();
        let mut values = self.ends(id)?;

        let curve = match geometry {
            Some(EdgeGeometry { stated: Some((curve, same_sense)), .. }) => {
                Some((self.geometry(curve)?, same_sense))
            }
            Some(EdgeGeometry { curve: Some(curve), same_sense, is_straight, .. }) => {
                Some((self.own_curve(curve, is_straight)?, same_sense))
            }
            _ => None,
        };
        if let Some((curve, same_sense)) = curve {
            self.topology.edge_geometries[self.topology.edges[id.index()].geometry.0 as usize].stated =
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
        uses.into_iter().map(|used| old.remove(&used).map_or_else(|| self.oriented(used), Ok)).collect()
    }

    fn oriented(&mut self, used: OrientedEdgeId) -> Result<Handle> {
        let values =
            vec![("EdgeElement", self.edge(used.edge())?.into()), ("Orientation", used.is_forward().into())];
        self.add(Node::Oriented(used), "IfcOrientedEdge", values)
    }

    pub(super) fn ring(&mut self, id: LoopId) -> Result<Handle> {
        if let Some(instance) = self.topology.get_loop(id).handle() {
            return Ok(instance);
        }
        let (entity, values) = self.ring_values(id)?;
        self.add(Node::Loop(id), entity, values)
    }

    fn ring_values(&mut self, id: LoopId) -> Result<(&'static str, Values)> {
        let ring = self.topology.get_loop(id);
        let corners: Vec<_> = ring.vertices().map(|vertex| vertex.id).collect();
        Ok(match (ring.kind(), &corners[..]) {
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
        })
    }

    fn shell(&mut self, id: ShellId) -> Result<Handle> {
        let entity = match self.topology.shell(id).kind() {
            ShellKind::Closed => "IfcClosedShell",
            ShellKind::Open => "IfcOpenShell",
            ShellKind::Unstated => "IfcConnectedFaceSet",
        };
        let faces = self.faces(id)?;
        self.add(Node::Shell(id), entity, vec![("CfsFaces", faces)])
    }

    fn faces(&mut self, shell: ShellId) -> Result<OwnedValue> {
        self.topology.shells[shell.index()].faces.clone().into_iter().map(|face| self.face(face)).collect()
    }

    fn bound(&mut self, index: u32) -> Result<Handle> {
        let bound = self.topology.bounds[index as usize].clone();
        let values =
            vec![("Bound", self.ring(bound.ring)?.into()), ("Orientation", bound.orientation.into())];
        self.add(
            Node::Bound(index),
            if bound.is_outer { "IfcFaceOuterBound" } else { "IfcFaceBound" },
            values,
        )
    }

    pub(super) fn face(&mut self, id: FaceId) -> Result<Handle> {
        // A mesh's own face cannot be part of a shell, so it gets an IfcFace too.
        let is_usable =
            |handle: &Handle| self.model.instance(*handle).is_none_or(|face| face.is_a("IfcFace"));
        if let Some(instance) = self.topology.face(id).handle().filter(is_usable) {
            return Ok(instance);
        }

        let data = self.topology.faces[id.index()].clone();
        let mut values = vec![("Bounds", data.bounds.map(|index| self.bound(index)).collect::<Result<_>>()?)];
        if data.surface.get().is_none() {
            return self.add(Node::Face(id), "IfcFace", values);
        }

        let entity = if let Some(original) = self.source_faces.get(id.index()).and_then(|face| face.handle())
        {
            let original = self.source()?.require(original)?;
            let sense = original.get("SameSense").and_then(Value::as_bool);
            values.extend(sense.map(|sense| ("SameSense", (sense != data.is_flipped).into())));
            if let Some(surface) = original.follow("FaceSurface") {
                values.push(("FaceSurface", self.geometry(surface.handle())?.into()));
            }
            original.type_name()
        } else {
            let (surface, same_sense) = self.own_surface(id)?;
            values.extend([("FaceSurface", surface.into()), ("SameSense", same_sense.into())]);
            let has_curves = self.topology.face(id).edges().all(|used| used.edge().curve().is_some());
            if has_curves { "IfcAdvancedFace" } else { "IfcFaceSurface" }
        };
        let entity = self.model.schema().entity(entity).map_or("IfcFaceSurface", |entity| entity.name());
        self.add(Node::Face(id), entity, values)
    }
}
