//! Builds a topology from a model's explicit topological items.

pub(super) mod faceless;
mod implied;
pub(super) mod options;
mod surfaces;
pub(super) mod watch;

use super::{
    Carrier, EdgeId, LoopKind, Node, OrientedEdgeId, ShellKind, Slot, Topology, VertexId,
    attributes::{holds, members},
    geometry::{Curve, Surface, cartesian, curve},
};
use crate::{Handle, Instance, Model, schema::Entity};
use implied::Welder;
use options::Scope;
use watch::Watch;

/// Curves that are read already, by their instance.
pub(super) type CurveCache = foldhash::HashMap<Handle, Option<usize>>;

/// The topological items and meshes that are to be read.
#[derive(Clone, Copy)]
pub(super) struct Items<'a> {
    pub model: &'a Model,
    indices: &'a [u32],
}

impl<'a> Items<'a> {
    fn all(self) -> impl Iterator<Item = Instance<'a>> {
        self.indices.iter().map(move |&index| self.model.at(Handle::from_index(index as usize)))
    }

    pub fn of(self, entity: &str) -> impl Iterator<Item = Instance<'a>> + use<'a> {
        let entity = self.model.schema().entity(entity);
        self.all().filter(move |item| entity.is_some_and(|entity| item.is(entity)))
    }
}

impl Topology {
    /// The topology of a model of any release. Broken items are kept as far as they go; validation names them.
    ///
    /// Extrusions and other solids without faces are not in it; [`TopologyOptions`](super::TopologyOptions) adds them.
    pub fn from_model(model: &Model) -> Self {
        let mut this = Self::read(model, None);
        this.watch = Watch::new(&this, model, true);
        this
    }

    /// Like [`Self::from_model`], for a use that is over before the model can change.
    pub(crate) fn glance(model: &Model) -> Self {
        Self::read(model, None)
    }

    pub(super) fn read(model: &Model, scope: Option<Scope>) -> Self {
        let mut this = Self {
            model: Some(model.lineage.stamp()),
            origins: Some(model.lineage.origins().clone()),
            nodes: vec![None; model.handle_count()],
            ..Self::default()
        };
        let is_wanted = |instance: &Instance<'_>| scope.as_ref().is_none_or(|scope| scope.covers(*instance));
        let [item, shell, mesh] =
            ["IfcTopologicalRepresentationItem", "IfcConnectedFaceSet", "IfcTessellatedFaceSet"]
                .map(|name| model.schema().entity(name));
        let is = |instance: Instance<'_>, entity: Option<&Entity>| {
            entity.is_some_and(|entity| instance.is(entity))
        };
        let items: Vec<_> = model
            .instances()
            .filter(|&each| is(each, item) || is(each, mesh))
            .filter(is_wanted)
            .map(|each| each.handle().index() as u32)
            .collect();
        let items = Items { model, indices: &items };

        items.of("IfcVertex").for_each(|vertex| this.read_vertex(vertex));
        let mut curves = CurveCache::default();
        for edge in items.of("IfcEdge").filter(|edge| !edge.is_a("IfcOrientedEdge")) {
            this.read_edge(edge, &mut curves);
        }
        this.read_oriented_edges(items);
        this.read_subedges(items);

        let empty_loops = items.of("IfcLoop").filter(|ring| ring.type_name() == "IfcLoop");
        let listed_loops =
            ["IfcEdgeLoop", "IfcVertexLoop", "IfcPath"].into_iter().flat_map(|kind| items.of(kind));
        empty_loops.chain(listed_loops).for_each(|ring| this.read_loop(ring));
        let mut welder = Welder::default();
        welder.read_poly_loops(&mut this, items);

        items.of("IfcFace").for_each(|face| this.read_face(face));
        for bound in items.of("IfcFaceBound") {
            if this.node(bound.handle()).is_none() {
                this.read_bound(bound);
            }
        }
        for instance in items.all() {
            if is(instance, shell) {
                this.read_shell(instance);
            } else if is(instance, mesh) {
                welder.read_mesh(&mut this, instance);
            }
        }
        Self { scope, ..this }
    }

    fn node_of(&self, instance: Option<Instance<'_>>) -> Option<Node> {
        self.node(instance?.handle())
    }

    fn vertex_in(&self, owner: Instance<'_>, attribute: &str) -> Option<VertexId> {
        if let Node::Vertex(id) = self.node_of(owner.follow(attribute))? { Some(id) } else { None }
    }

    /// A plain edge where an oriented one belongs counts as forward.
    pub(super) fn use_of(&self, edge: Option<Instance<'_>>) -> Option<OrientedEdgeId> {
        match self.node_of(edge)? {
            Node::Edge(id) => Some(id.forward()),
            Node::Oriented(id) => Some(id),
            _ => None,
        }
    }

    fn read_vertex(&mut self, vertex: Instance<'_>) {
        let geometry = vertex.follow("VertexGeometry");
        let (point, is_planar) = geometry.and_then(cartesian).unzip();
        let id = self.push_vertex(
            point,
            geometry.map_or(Slot::NONE, |point| point.handle().into()),
            is_planar == Some(true),
        );
        self.bind(Node::Vertex(id), vertex.handle());
    }

    fn read_edge(&mut self, edge: Instance<'_>, curves: &mut CurveCache) {
        let id = self.push_edge(["EdgeStart", "EdgeEnd"].map(|end| self.vertex_in(edge, end)), false);
        self.bind(Node::Edge(id), edge.handle());
        match edge.follow("EdgeGeometry") {
            Some(curve) => self.lay_on_curve(id, curve, holds(edge, "SameSense"), curves),
            None if edge.type_name() == "IfcEdge" => {}
            None => self.set_carrier(
                id,
                Carrier { curve: None, agrees: true, geometry: None, parent: None, is_straight: false },
            ),
        }
    }

    pub(super) fn lay_on_curve(
        &mut self,
        edge: EdgeId,
        geometry: Instance<'_>,
        same_sense: bool,
        curves: &mut CurveCache,
    ) {
        let (basis, agrees) = curve::basis(geometry);
        let curve = *curves.entry(basis.handle()).or_insert_with(|| {
            self.curves.push(Curve::read(basis).or_else(|| Curve::read_line(basis))?);
            Some(self.curves.len() - 1)
        });
        let (agrees, geometry) = (agrees == same_sense, Some((geometry.handle(), same_sense)));
        self.set_carrier(
            edge,
            Carrier { curve, agrees, geometry, parent: None, is_straight: basis.is_a("IfcLine") },
        );
    }

    fn read_oriented_edges(&mut self, items: Items<'_>) {
        for oriented in innermost_first(items, "IfcOrientedEdge", "EdgeElement") {
            if let Some(inner) = self.use_of(oriented.follow("EdgeElement")) {
                self.set_node(
                    oriented.handle(),
                    Node::Oriented(inner.reversed_if(!holds(oriented, "Orientation"))),
                );
            }
        }
    }

    /// A subedge lies on whatever its parent lies on.
    fn read_subedges(&mut self, items: Items<'_>) {
        for subedge in innermost_first(items, "IfcSubedge", "ParentEdge") {
            let (Some(own), Some(parent)) =
                (self.use_of(Some(subedge)), self.use_of(subedge.follow("ParentEdge")))
            else {
                continue;
            };
            let (curve, agrees, is_straight) = self
                .edge(parent.edge())
                .carrier()
                .map_or((None, true, true), |c| (c.curve, c.agrees, c.is_straight));
            let carrier = Carrier {
                curve,
                agrees: agrees == parent.is_forward(),
                geometry: None,
                parent: Some(parent.edge()),
                is_straight,
            };
            self.set_carrier(own.edge(), carrier);
        }
    }

    fn read_loop(&mut self, ring: Instance<'_>) {
        let kind = match ring.type_name() {
            "IfcEdgeLoop" => LoopKind::Edges,
            "IfcPath" => LoopKind::Path,
            "IfcVertexLoop" => LoopKind::Vertex,
            _ => LoopKind::Empty,
        };
        let (first, vertex) = (self.uses.len(), self.vertex_in(ring, "LoopVertex"));
        let mut is_broken = kind == LoopKind::Vertex && vertex.is_none();
        for edge in members(ring, "EdgeList").filter(|_| matches!(kind, LoopKind::Edges | LoopKind::Path)) {
            let used = self.use_of(edge);
            is_broken |= used.is_none();
            self.uses.extend(used);
        }
        let id = self.push_loop(kind, first, is_broken);
        self.loops[id.index()].vertex = vertex.map_or(Slot::NONE, |vertex| Slot(vertex.0));
        self.bind(Node::Loop(id), ring.handle());
    }

    /// Returns whether the bound has a loop.
    fn read_bound(&mut self, bound: Instance<'_>) -> bool {
        let Some(Node::Loop(ring)) = self.node_of(bound.follow("Bound")) else { return false };
        let index = self.bounds.len();
        self.push_bound(ring, bound.type_name() == "IfcFaceOuterBound");
        self.bounds[index].orientation = holds(bound, "Orientation");
        self.bind(Node::Bound(index as u32), bound.handle());
        true
    }

    fn read_face(&mut self, face: Instance<'_>) {
        let first = self.bounds.len();
        let missing = members(face, "Bounds")
            .filter(|bound| !bound.is_some_and(|bound| self.read_bound(bound)))
            .count();
        let id = self.push_face(first, missing > 0);
        if face.type_name() != "IfcFace" {
            self.set_surface(id, Surface::read(face, self.face(id)));
        }
        self.bind(Node::Face(id), face.handle());
    }

    fn read_shell(&mut self, shell: Instance<'_>) {
        let kind = match shell.type_name() {
            "IfcClosedShell" => ShellKind::Closed,
            "IfcOpenShell" => ShellKind::Open,
            _ => ShellKind::Unstated,
        };
        let face_of =
            |face: Option<Instance<'_>>| match self.node_of(face.filter(|face| face.is_a("IfcFace")))? {
                Node::Face(id) => Some(id),
                _ => None,
            };
        let faces: Vec<_> = members(shell, "CfsFaces").map(face_of).collect();
        let id = self.push_shell(faces.iter().flatten().copied().collect(), kind, faces.contains(&None));
        self.bind(Node::Shell(id), shell.handle());
    }
}

/// The instances of an entity, each after the one of that entity that its `link` leads to. A cycle is cut anywhere.
fn innermost_first<'a>(items: Items<'a>, entity: &str, link: &str) -> Vec<Instance<'a>> {
    let (mut order, mut seen) = (Vec::new(), vec![false; items.model.handle_count()]);
    for outermost in items.of(entity) {
        let start = order.len();
        let chain = std::iter::successors(Some(outermost), |each| {
            each.follow(link).filter(|next| next.entity() == each.entity())
        });
        order.extend(chain.take_while(|each| !std::mem::replace(&mut seen[each.handle().index()], true)));
        order[start..].reverse();
    }
    order
}
