//! Writes a shell as a B-rep or a surface model.

use super::{Writer, refuse, shapes::ruled_net};
use crate::{
    Handle, Instance, Model, OwnedValue, Result,
    geometry::{Curve, Surface, Vector},
    topology::{
        EdgeGeometry, Face, LoopKind, Node, ShellId, ShellKind, Slot, State, Topology, graph::sides::Sides,
    },
};
use foldhash::HashMap;

impl Topology {
    /// Writes this topology as [`write_to`](Self::write_to) does, and returns a B-rep for one of its closed shells.
    ///
    /// The shell of a solid becomes an IfcFacetedBrep if its faces are flat and its edges straight, and otherwise
    /// an exact IfcAdvancedBrep. IFC2X3 has none, so there curved faces become triangles. The B-rep has the solid's
    /// coordinates and style, and belongs to no product until it is [attached](Self::attach).
    pub fn write_brep(&mut self, model: &mut Model, shell: ShellId) -> Result<Handle> {
        self.write(None, model, &[Node::Shell(shell)], |writer| {
            let item = writer.shape_item(shell)?;
            if !writer.model.at(item).is_a("IfcManifoldSolidBrep") {
                return refuse("a B-rep needs a closed shell of flat or advanced faces, and no mesh", None);
            }
            Ok(writer.model.at(item).handle())
        })
    }

    /// Gives a shell flat faces between the points that draw its edges.
    fn facet(&mut self, shell: ShellId) -> Option<()> {
        let old = self.shells[shell.index()].faces.clone();
        let mut facets = Vec::new();
        for &face in &old {
            facets.extend(self.face(face).facets()?);
        }

        let (mut vertices, mut sides, mut faces) = (HashMap::default(), Sides::default(), Vec::new());
        for facet in facets {
            let first_bound = self.bounds.len();
            for (index, ring) in facet.into_iter().enumerate() {
                let mut vertex = |point: Vector| {
                    *vertices
                        .entry(point.key())
                        .or_insert_with(|| self.push_vertex(Some(point), Slot::NONE, false))
                };
                let corners: Vec<_> = ring.into_iter().map(&mut vertex).collect();
                let ring = sides.polygon(self, &corners, false);
                self.push_bound(ring, index == 0);
            }
            faces.push(self.push_face(first_bound, false));
        }

        self.shells[shell.index()].faces = faces;
        self.users = None;
        let unused = old.into_iter().map(Node::Face).filter(|&face| self.users(face).is_empty()).collect();
        self.discard(unused);
        Some(())
    }

    /// Makes the generated loops of a shell poly loops.
    fn imply_edges(&mut self, shell: ShellId) {
        let rings = self.shell(shell).faces().flat_map(Face::bounds).map(|bound| bound.get_loop().id);
        for ring in rings.collect::<Vec<_>>() {
            let edges = self.members(Node::Loop(ring));
            if edges.iter().all(|&edge| self.state(edge) == State::Generated) {
                self.loops[ring.index()].kind = LoopKind::Polygon;
                let uses = self.get_loop(ring).uses().to_vec();
                uses.into_iter().for_each(|used| self.edges[used.edge().index()].is_implied = true);
            }
        }
    }

    /// Gives each face of a shell a surface, and each edge a curve, as an advanced B-rep needs.
    fn state_geometry(&mut self, shell: ShellId) {
        for face in self.shells[shell.index()].faces.clone() {
            if self.faces[face.index()].surface == Slot::NONE && self.face(face).handle().is_none() {
                self.set_surface(face, Surface::Flat);
            }
        }
        for id in self.parts(Node::Shell(shell)).edges {
            let edge = self.edge(id);
            if let (None, None, Some(ends)) = (edge.geometry(), edge.handle(), edge.end_points()) {
                let curve = Some(self.curves.len());
                self.curves.push(Curve::Polyline(ends.into()));
                self.set_edge_geometry(
                    id,
                    EdgeGeometry { curve, is_straight: true, ..EdgeGeometry::UNKNOWN },
                );
            }
        }
    }
}

impl Writer<'_> {
    pub(super) fn is_generated(&self, shell: ShellId) -> bool {
        self.topology.state(Node::Shell(shell)) == State::Generated
    }

    /// Has a part of a solid's shell written, in the best form that the model's release has.
    pub(super) fn make_live(&mut self, node: Node) -> Result<()> {
        if let Node::Shell(id) = node
            && self.is_generated(id)
        {
            let shell = self.topology.shell(id);
            let has_form = |face: Face<'_>| {
                let has_edges = face.bounds().all(|bound| bound.get_loop().kind() == LoopKind::Edges);
                has_edges && (!matches!(face.surface(), Surface::Ruled) || ruled_net(face).is_some())
            };
            if shell.is_polyhedral() {
                self.topology.imply_edges(id);
            } else if self.model.schema().entity("IfcAdvancedBrep").is_some() && shell.faces().all(has_form) {
                self.topology.state_geometry(id);
            } else if self.topology.facet(id).is_none() {
                return refuse("an edit has left a curved face without a surface", None);
            }
        }
        self.topology.set_state(node, State::Live);
        self.topology.claim_members(node);
        Ok(())
    }

    /// The representation item for a written shell. One that has nothing but this shell is used again.
    pub(super) fn shape_item(&mut self, id: ShellId) -> Result<Handle> {
        self.shape_item_in_place_of(id, None)
    }

    /// Like [`Self::shape_item`], for a shell that `old` shows. Other items may hold it in another style, and are not
    /// used, unless the shell was built from a solid.
    pub(super) fn shape_item_in_place_of(&mut self, id: ShellId, old: Option<Handle>) -> Result<Handle> {
        let shell = self.topology.shell(id);
        let Some(own) = shell.handle() else { return refuse("the shell is not written", None) };
        if self.topology.shells[id.index()].is_mesh {
            return Ok(own);
        }

        let is_advanced = |face: Face<'_>| {
            face.handle()
                .and_then(|face| self.model.instance(face))
                .is_some_and(|face| face.is_a("IfcAdvancedFace"))
        };
        let (entity, attribute) = match shell.kind() {
            ShellKind::Closed if shell.faces().all(is_advanced) => ("IfcAdvancedBrep", "Outer"),
            ShellKind::Closed if shell.is_polyhedral() => ("IfcFacetedBrep", "Outer"),
            ShellKind::Closed | ShellKind::Open => ("IfcShellBasedSurfaceModel", "SbsmBoundary"),
            ShellKind::Unstated => ("IfcFaceBasedSurfaceModel", "FbsmFaces"),
        };
        let holds_only_it =
            |user: &Instance<'_>| user.type_name() == entity && user.follow_all(attribute).count() == 1;
        let may_serve =
            |user: &Instance<'_>| shell.solid().is_some() || old.is_none_or(|old| user.handle() == old);
        if let Some(known) = self.model.require(own)?.referrers().filter(may_serve).find(holds_only_it) {
            return Ok(known.handle());
        }

        let value = if attribute == "Outer" { own.into() } else { OwnedValue::from([own]) };
        let solid = shell.solid();
        let item = self.model.add(entity, [(attribute, value)])?;
        self.copy_style(solid, item)?;
        Ok(item)
    }

    /// Gives an item the style of a solid, which may stand on its wrapper or its first operand, unless it has one.
    pub(super) fn copy_style(&mut self, solid: Option<Handle>, item: Handle) -> Result<()> {
        if self.model.at(item).inverse("StyledByItem").next().is_some() {
            return Ok(());
        }
        let Some(solid) = solid.and_then(|solid| self.model.instance(solid)) else { return Ok(()) };
        let wrappers = solid.referrers().filter(|user| user.is_a("IfcCsgSolid"));
        let operands =
            std::iter::successors(Some(solid), |result| result.follow("FirstOperand")).take(self.model.len());
        let Some(styled) = wrappers.chain(operands).find_map(|item| item.inverse("StyledByItem").next())
        else {
            return Ok(());
        };

        let kept =
            ["Styles", "Name"].into_iter().filter_map(|name| Some((name, styled.get(name)?.into_owned())));
        let values: Vec<_> = kept.chain([("Item", item.into())]).collect();
        self.model.add("IfcStyledItem", values).map(drop)
    }
}
