//! One closed shell while it is being built, and its way into a topology.

use crate::{
    Handle,
    topology::{
        Carrier, EdgeId, LoopKind, OrientedEdgeId, Point, Shell, ShellId, ShellKind, Slot, State, Topology,
        VertexId,
        geometry::{self, Segment, Surface, Sweep, dot, scale, segment::Bend, sub},
    },
};
use foldhash::HashMap;

#[derive(Clone, Copy)]
pub(super) struct Plane {
    pub origin: Point,
    /// Of unit length.
    pub normal: Point,
}

impl Plane {
    /// The normal may have any length, however small, but zero.
    pub fn new(origin: Point, normal: Point) -> Option<Self> {
        let normal = scale(normal, 1.0 / geometry::norm(normal));
        geometry::is_finite(&normal).then_some(Self { origin, normal })
    }

    /// How far a point lies in front of it.
    #[inline]
    pub fn height(&self, point: Point) -> f64 {
        dot(sub(point, self.origin), self.normal)
    }

    pub fn flipped(self) -> Self {
        Self { normal: scale(self.normal, -1.0), ..self }
    }
}

/// The surface under a face, which looks out of the solid.
#[derive(Clone)]
pub(super) enum Support {
    Flat(Plane),
    /// A curved segment of the plane `base` that moves along `direction`, looking to its right.
    Swept {
        rail: Box<Segment>,
        base: Plane,
        direction: Point,
    },
    /// The twisted or conical side of a tapered solid.
    Ruled,
}

#[derive(Clone)]
pub(super) struct SolidEdge {
    pub ends: [u32; 2],
    pub bend: Option<Bend>,
}

#[derive(Clone)]
pub(super) struct SolidFace {
    pub support: Support,
    /// The outer one first. The ids count the solid's own edges.
    pub rings: Vec<Vec<OrientedEdgeId>>,
}

/// Each edge is used once each way.
#[derive(Clone, Default)]
pub(super) struct Solid {
    pub points: Vec<Point>,
    pub edges: Vec<SolidEdge>,
    pub faces: Vec<SolidFace>,
}

impl Solid {
    pub fn ends(&self, used: OrientedEdgeId) -> [u32; 2] {
        let [start, end] = self.edges[used.edge().index()].ends;
        if used.is_forward() { [start, end] } else { [end, start] }
    }

    pub fn segment(&self, used: OrientedEdgeId) -> Segment {
        let SolidEdge { ends, bend } = &self.edges[used.edge().index()];
        let forward = Segment { ends: ends.map(|end| self.points[end as usize]), bend: bend.clone() };
        if used.is_forward() { forward } else { forward.reversed() }
    }

    pub fn segments(&self) -> impl Iterator<Item = Segment> {
        (0..self.edges.len() as u32).map(|index| self.segment(EdgeId(index).forward()))
    }

    /// A shell that is closed, faces outward, and has only flat faces and straight edges.
    pub fn from_shell(shell: Shell<'_>) -> Option<Self> {
        shell.volume().filter(|volume| *volume > 0.0 && shell.is_polyhedral())?;
        let mut builder = Renumbering::default();
        for face in shell.faces() {
            let outline = face.outlines().into_iter().next()?;
            let support = Support::Flat(Plane::new(outline[0], geometry::normal(&outline))?);

            let mut rings = Vec::new();
            for bound in face.bounds() {
                let uses = bound.edges().filter(|used| !used.edge().is_self_loop()).map(|used| {
                    let edge = used.edge();
                    let ends = [edge.start()?.id.0, edge.end()?.id.0];
                    Some(builder.adopt(used.id, &SolidEdge { ends, bend: None }, edge.end_points()?))
                });
                rings.push(uses.collect::<Option<_>>()?);
            }
            builder.solid.faces.push(SolidFace { support, rings });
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
    pub fn adopt(&mut self, used: OrientedEdgeId, edge: &SolidEdge, points: [Point; 2]) -> OrientedEdgeId {
        let own = self.edges.entry(used.edge()).or_insert_with(|| {
            let ends = [0, 1].map(|end| {
                *self.points.entry(edge.ends[end]).or_insert_with(|| {
                    self.solid.points.push(points[end]);
                    self.solid.points.len() as u32 - 1
                })
            });
            self.solid.edges.push(SolidEdge { ends, bend: edge.bend.clone() });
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
            if let Some(bend) = &edge.bend {
                let (curve, agrees) = (Some(self.curves.len()), bend.from < bend.to);
                self.curves.push(bend.curve.upright());
                self.set_carrier(
                    id,
                    Carrier { curve, agrees, geometry: None, parent: None, is_straight: false },
                );
            }
        }

        let mut faces = Vec::with_capacity(solid.faces.len());
        for face in &solid.faces {
            let first_bound = self.bounds.len();
            for (place, ring) in face.rings.iter().enumerate() {
                let first_use = self.uses.len();
                let shifted = |used: &OrientedEdgeId| {
                    EdgeId(first_edge + used.edge().0).forward().reversed_if(!used.is_forward())
                };
                self.uses.extend(ring.iter().map(shifted));
                let id = self.push_loop(LoopKind::Edges, first_use, false);
                self.loops[id.index()].state = State::Generated;
                self.push_bound(id, place == 0);
            }

            let id = self.push_face(first_bound, false);
            self.faces[id.index()].state = State::Generated;
            match &face.support {
                Support::Swept { rail, direction, .. } if let Some(bend) = &rail.bend => {
                    self.set_surface(id, Surface::Swept(Box::new(Sweep::new(&bend.curve, *direction))));
                }
                Support::Ruled => self.set_surface(id, Surface::Ruled),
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
