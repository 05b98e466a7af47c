//! One closed shell while it is being built, and its way into a topology.

use crate::{
    Handle,
    geometry::{Plane, Segment, Surface, TrimmedCurve, Vector, polygon},
    topology::{
        EdgeGeometry, EdgeId, LoopKind, OrientedEdgeId, Shell, ShellId, ShellKind, Slot, State, Topology,
        VertexId,
    },
};
use foldhash::HashMap;

/// The surface under a face, which looks out of the solid.
#[derive(Clone)]
pub(super) enum FaceSurface {
    Flat(Plane),
    /// A curved segment of the plane `base` that moves along `direction`, looking to its right.
    Extruded {
        rail: Box<Segment>,
        base: Plane,
        direction: Vector,
    },
    /// The twisted or conical side of a tapered solid.
    Ruled,
}

#[derive(Clone)]
pub(super) struct SolidEdge {
    pub ends: [u32; 2],
    pub curve: Option<TrimmedCurve>,
}

#[derive(Clone)]
pub(super) struct SolidFace {
    pub surface: FaceSurface,
    /// The outer one first. The ids count the solid's own edges.
    pub rings: Vec<Vec<OrientedEdgeId>>,
}

/// Each edge is used once each way.
#[derive(Clone, Default)]
pub(super) struct Solid {
    pub points: Vec<Vector>,
    pub edges: Vec<SolidEdge>,
    pub faces: Vec<SolidFace>,
}

impl Solid {
    pub fn ends(&self, used: OrientedEdgeId) -> [u32; 2] {
        let [start, end] = self.edges[used.edge().index()].ends;
        if used.is_forward() { [start, end] } else { [end, start] }
    }

    pub fn segment(&self, used: OrientedEdgeId) -> Segment {
        let SolidEdge { ends, curve } = &self.edges[used.edge().index()];
        let forward = Segment { ends: ends.map(|end| self.points[end as usize]), curve: curve.clone() };
        if used.is_forward() { forward } else { forward.reversed() }
    }

    pub fn segments(&self) -> impl Iterator<Item = Segment> {
        (0..self.edges.len() as u32).map(|index| self.segment(EdgeId(index).forward()))
    }

    /// A shell that is closed, faces outward in every piece, and has only flat faces and straight edges.
    pub fn from_shell(shell: Shell<'_>) -> Option<Self> {
        if !shell.is_polyhedral() || !shell.faces_outward() {
            return None;
        }
        let mut builder = Renumbering::default();
        for face in shell.faces() {
            let outline = face.outlines().into_iter().next()?;
            let surface = FaceSurface::Flat(Plane::new(outline[0], polygon::normal(&outline))?);

            let mut rings = Vec::new();
            for bound in face.bounds() {
                let uses = bound.edges().filter(|used| !used.edge().is_self_loop()).map(|used| {
                    let edge = used.edge();
                    let ends = [edge.start()?.id.0, edge.end()?.id.0];
                    Some(builder.adopt(used.id, &SolidEdge { ends, curve: None }, edge.end_points()?))
                });
                rings.push(uses.collect::<Option<_>>()?);
            }
            builder.solid.faces.push(SolidFace { surface, rings });
        }
        Some(builder.solid)
    }
}

/// Collects a solid from edges and points that are numbered among others.
#[derive(Default)]
pub(super) struct Renumbering {
    pub solid: Solid,
    points: HashMap<u32, u32>,
    edges: HashMap<EdgeId, EdgeId>,
}

impl Renumbering {
    pub fn adopt(&mut self, used: OrientedEdgeId, edge: &SolidEdge, points: [Vector; 2]) -> OrientedEdgeId {
        let own = self.edges.entry(used.edge()).or_insert_with(|| {
            let ends = [0, 1].map(|end| {
                *self.points.entry(edge.ends[end]).or_insert_with(|| {
                    self.solid.points.push(points[end]);
                    self.solid.points.len() as u32 - 1
                })
            });
            self.solid.edges.push(SolidEdge { ends, curve: edge.curve.clone() });
            EdgeId(self.solid.edges.len() as u32 - 1)
        });
        own.forward().reversed_if(!used.is_forward())
    }
}

impl Topology {
    /// Adds the shell of a solid that was built from the instance `source`.
    pub(super) fn add_solid(&mut self, solid: &Solid, source: Handle) -> ShellId {
        let (first_vertex, first_edge) = (self.vertices.len() as u32, self.edges.len() as u32);
        for &point in &solid.points {
            let id = self.push_vertex(Some(point), Slot::NONE, false);
            self.vertices[id.index()].state = State::Generated;
        }

        for edge in &solid.edges {
            let id = self.push_edge(edge.ends.map(|end| Some(VertexId(first_vertex + end))), false);
            self.edges[id.index()].state = State::Generated;
            if let Some(curve) = &edge.curve {
                self.curves.push(curve.basis.on_principal_axes());
                let geometry = EdgeGeometry {
                    curve: Some(self.curves.len() - 1),
                    same_sense: curve.from < curve.to,
                    ..EdgeGeometry::UNKNOWN
                };
                self.set_edge_geometry(id, geometry);
            }
        }

        let mut faces = Vec::with_capacity(solid.faces.len());
        for face in &solid.faces {
            let first_bound = self.bounds.len();
            for (index, ring) in face.rings.iter().enumerate() {
                let first_use = self.uses.len();
                let shifted = |used: &OrientedEdgeId| {
                    EdgeId(first_edge + used.edge().0).forward().reversed_if(!used.is_forward())
                };
                self.uses.extend(ring.iter().map(shifted));
                let id = self.push_loop(LoopKind::Edges, first_use, false);
                self.loops[id.index()].state = State::Generated;
                self.push_bound(id, index == 0);
            }

            let id = self.push_face(first_bound, false);
            self.faces[id.index()].state = State::Generated;
            match &face.surface {
                FaceSurface::Extruded { rail, direction, .. } if let Some(curve) = &rail.curve => {
                    self.set_surface(id, Surface::extruded(&curve.basis, *direction));
                }
                FaceSurface::Ruled => self.set_surface(id, Surface::Ruled),
                _ => {}
            }
            faces.push(id);
        }

        let id = self.push_shell(faces, ShellKind::Closed, false);
        let data = &mut self.shells[id.index()];
        (data.solid, data.state) = (source.into(), State::Generated);
        id
    }
}
