//! Builds a topology from a model's explicit topological items.

pub(super) mod faceless;
mod implied;
pub(super) mod options;
mod surfaces;
pub(super) mod watch;

use super::{EdgeGeometry, EdgeId, LoopKind, Node, OrientedEdgeId, ShellKind, Slot, Topology, VertexId};
use crate::{
    Handle, Instance, Model,
    diagnostic::Budget,
    schema::Entity,
    semantics::{
        attributes::{is_forward, members},
        axes, curves,
        fault::spend,
    },
};
use implied::Welder;
use options::Scope;
use surfaces::Surfaces;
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
    ///
    /// A model may share its parts so often that following them would pass
    /// [`max_expansion`](crate::Limits::max_expansion). Faces may then lack their loops or surfaces, and
    /// [`validate`](Self::validate), [`products`](Self::products) and the pictures fail with `limit`.
    /// [`TopologyOptions::read`](super::TopologyOptions::read) fails at once.
    pub fn from_model(model: &Model) -> Self {
        let mut this = Self::read(model, None, &model.budget());
        this.watch = Watch::new(&this, model, true);
        this
    }

    /// Like [`Self::from_model`], for a use that is over before the model can change.
    pub(crate) fn unwatched(model: &Model) -> Self {
        Self::read(model, None, &model.budget())
    }

    /// Whether the budget has room for what an instance adds. If not, the topology keeps the first refusal.
    fn can_afford(&mut self, amount: usize, instance: Instance<'_>, budget: &Budget) -> bool {
        let Err(refusal) = spend(budget, amount, "reading the shared faces and surfaces", instance) else {
            return true;
        };
        self.refusal.get_or_insert(refusal);
        false
    }

    pub(super) fn read(model: &Model, scope: Option<Scope>, budget: &Budget) -> Self {
        let mut this = Self {
            model: Some(model.provenance.stamp()),
            origins: Some(model.provenance.origins().clone()),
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

        let mut surfaces = Surfaces::new(budget);
        items.of("IfcFace").for_each(|face| this.read_face(face, &mut surfaces));
        for bound in items.of("IfcFaceBound") {
            if this.node(bound.handle()).is_none() {
                this.read_bound(bound);
            }
        }
        for instance in items.all() {
            if is(instance, shell) {
                this.read_shell(instance);
            } else if is(instance, mesh) {
                welder.read_mesh(&mut this, instance, budget);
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
        let slot = geometry.map_or(Slot::NONE, |point| point.handle().into());
        let id = self.push_vertex(geometry.and_then(axes::point), slot, geometry.is_some_and(axes::is_2d));
        self.bind(Node::Vertex(id), vertex.handle());
    }

    fn read_edge(&mut self, edge: Instance<'_>, curves: &mut CurveCache) {
        let id = self.push_edge(["EdgeStart", "EdgeEnd"].map(|end| self.vertex_in(edge, end)), false);
        self.bind(Node::Edge(id), edge.handle());
        match edge.follow("EdgeGeometry") {
            Some(curve) => self.lay_on_curve(id, curve, is_forward(edge, "SameSense"), curves),
            None if edge.type_name() == "IfcEdge" => {}
            None => self.set_edge_geometry(id, EdgeGeometry::UNKNOWN),
        }
    }

    pub(super) fn lay_on_curve(
        &mut self,
        edge: EdgeId,
        geometry: Instance<'_>,
        same_sense: bool,
        known: &mut CurveCache,
    ) {
        let (basis, basis_sense) = curves::untrimmed(geometry);
        let curve = *known.entry(basis.handle()).or_insert_with(|| {
            self.curves.push(curves::whole(basis).or_else(|| curves::line(basis))?);
            Some(self.curves.len() - 1)
        });
        let geometry = EdgeGeometry {
            curve,
            same_sense: basis_sense == same_sense,
            stated: Some((geometry.handle(), same_sense)),
            parent: None,
            is_straight: basis.is_a("IfcLine"),
        };
        self.set_edge_geometry(edge, geometry);
    }

    fn read_oriented_edges(&mut self, items: Items<'_>) {
        for oriented in innermost_first(items, "IfcOrientedEdge", "EdgeElement") {
            if let Some(inner) = self.use_of(oriented.follow("EdgeElement")) {
                self.set_node(
                    oriented.handle(),
                    Node::Oriented(inner.reversed_if(!is_forward(oriented, "Orientation"))),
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
            let straight = EdgeGeometry { is_straight: true, ..EdgeGeometry::UNKNOWN };
            let inherited = self.edge(parent.edge()).geometry().unwrap_or(&straight);
            let geometry = EdgeGeometry {
                same_sense: inherited.same_sense == parent.is_forward(),
                stated: None,
                parent: Some(parent.edge()),
                ..*inherited
            };
            self.set_edge_geometry(own.edge(), geometry);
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
        self.bounds[index].orientation = is_forward(bound, "Orientation");
        self.bind(Node::Bound(index as u32), bound.handle());
        true
    }

    fn read_face(&mut self, face: Instance<'_>, surfaces: &mut Surfaces<'_>) {
        let first = self.bounds.len();
        let missing = members(face, "Bounds")
            .filter(|bound| !bound.is_some_and(|bound| self.read_bound(bound)))
            .count();
        let id = self.push_face(first, missing > 0);
        if face.type_name() != "IfcFace" {
            let surface = surfaces.of(self, face, id);
            self.set_surface(id, surface);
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
