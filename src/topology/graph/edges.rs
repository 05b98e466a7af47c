//! What the views of vertices and edges tell.

use crate::{
    Handle,
    topology::{
        Carrier, Edge, EdgeId, Face, FaceId, OrientedEdge, Point, Vertex, VertexId,
        geometry::{Curve, Span, distance, lerp},
    },
};

impl<'a> Vertex<'a> {
    /// Its IfcVertex; for an implied vertex, its first IfcCartesianPoint or its mesh.
    pub fn handle(self) -> Option<Handle> {
        let data = &self.topology.vertices[self.id.index()];
        self.topology.handle(data.instance).or(self.topology.handle(data.geometry))
    }

    /// For a corner of a mesh: the first row of the mesh's `CoordList` with its point, counting from one.
    pub fn mesh_index(self) -> Option<usize> {
        Some(self.topology.vertices[self.id.index()].mesh_index as usize).filter(|&index| index > 0)
    }

    /// Where it is, if it has a Cartesian point.
    #[inline]
    pub fn point(self) -> Option<Point> {
        self.topology.vertices[self.id.index()].point
    }

    /// The edges that start or end here. A self loop comes once.
    pub fn edges(self) -> impl Iterator<Item = Edge<'a>> {
        let topology = self.topology;
        topology.adjacency().edges_at.row(self.id.index()).iter().map(|&index| topology.edge(EdgeId(index)))
    }
}

impl<'a> Edge<'a> {
    /// Its instance, unless it is implied or not yet written.
    pub fn handle(self) -> Option<Handle> {
        self.topology.handle(self.topology.edges[self.id.index()].instance)
    }

    /// Its start, unless that is absent, nil or no vertex.
    #[inline]
    pub fn start(self) -> Option<Vertex<'a>> {
        self.topology.oriented_edge(self.id.forward()).start()
    }

    /// Its end, unless that is absent, nil or no vertex.
    #[inline]
    pub fn end(self) -> Option<Vertex<'a>> {
        self.topology.oriented_edge(self.id.forward()).end()
    }

    /// Whether it starts and ends at one vertex.
    #[inline]
    pub fn is_self_loop(self) -> bool {
        self.start().is_some() && self.start() == self.end()
    }

    /// Its graph genus: 1 for a self loop, and otherwise 0.
    pub fn graph_genus(self) -> usize {
        self.is_self_loop().into()
    }

    #[inline]
    pub(in crate::topology) fn carrier(self) -> Option<&'a Carrier> {
        Some(&self.topology.carriers[self.topology.edges[self.id.index()].carrier.get()? as usize])
    }

    /// An IfcEdgeCurve's curve, and its `SameSense`.
    pub fn curve(self) -> Option<(Handle, bool)> {
        self.carrier()?.geometry
    }

    /// The edge that an IfcSubedge lies within.
    pub fn parent(self) -> Option<Edge<'a>> {
        Some(self.topology.edge(self.carrier()?.parent?))
    }

    /// Whether it has no curve, so that it is the line between its vertices.
    #[inline]
    pub(in crate::topology) fn is_straight(self) -> bool {
        self.carrier().is_none_or(|carrier| carrier.is_straight)
    }

    /// Whether it is straight, or on a polyline of one step.
    pub(in crate::topology) fn is_line(self) -> bool {
        let curve =
            self.carrier().and_then(|carrier| carrier.curve).map(|curve| &self.topology.curves[curve]);
        self.is_straight() || matches!(curve, Some(Curve::Polyline(points)) if points.len() == 2)
    }

    #[inline]
    pub(in crate::topology) fn end_points(self) -> Option<[Point; 2]> {
        Some([self.start()?.point()?, self.end()?.point()?])
    }

    pub(in crate::topology) fn span(self) -> Option<Span<'a>> {
        let carrier = self.carrier()?;
        self.topology.curves[carrier.curve?].span(self.end_points()?, carrier.agrees)
    }

    /// Its length in the model's units.
    ///
    /// It is unknown where a vertex has no point or lies off the curve, and for any curve but a line,
    /// polyline, circle, ellipse or B-spline, trimmed or not.
    pub fn length(self) -> Option<f64> {
        if self.is_straight() {
            self.end_points().map(|[a, b]| distance(a, b))
        } else {
            Some(self.span()?.length())
        }
    }

    /// Points from its start to its end, known where [`length`](Self::length) is. A curve gets `segments`
    /// equal steps of its parameter, and a polyline also its corners.
    pub fn sample(self, segments: usize) -> Option<Vec<Point>> {
        let ([start, end], segments) = (self.end_points()?, segments.max(1));
        let mut points = match self.is_straight() {
            true => (0..=segments).map(|step| lerp(start, end, step as f64 / segments as f64)).collect(),
            false => self.span()?.sample(segments),
        };
        points[0] = start;
        *points.last_mut()? = end;
        Some(points)
    }

    /// The faces that it bounds, once each.
    pub fn faces(self) -> impl Iterator<Item = Face<'a>> {
        let topology = self.topology;
        topology.adjacency().faces_at.row(self.id.index()).iter().map(|&index| topology.face(FaceId(index)))
    }
}

impl<'a> OrientedEdge<'a> {
    /// The edge that it traverses.
    #[inline]
    pub fn edge(self) -> Edge<'a> {
        self.topology.edge(self.id.edge())
    }

    /// Whether it runs as the edge does.
    pub fn is_forward(self) -> bool {
        self.id.is_forward()
    }

    /// The vertex that traversal starts from.
    #[inline]
    pub fn start(self) -> Option<Vertex<'a>> {
        let ends = &self.topology.edges[self.id.edge().index()].ends;
        ends[usize::from(!self.is_forward())].get().map(|index| self.topology.vertex(VertexId(index)))
    }

    /// The vertex that traversal ends at.
    #[inline]
    pub fn end(self) -> Option<Vertex<'a>> {
        Self { id: self.id.reversed(), ..self }.start()
    }
}
