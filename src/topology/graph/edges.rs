//! What the views of vertices and edges tell.

use crate::{
    Handle,
    geometry::{Curve, Span, Vector},
    topology::{Edge, EdgeGeometry, EdgeId, Face, FaceId, OrientedEdge, Point, Vertex, VertexId},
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
        self.position().map(Vector::to_array)
    }

    #[inline]
    pub(in crate::topology) fn position(self) -> Option<Vector> {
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
    pub(in crate::topology) fn geometry(self) -> Option<&'a EdgeGeometry> {
        Some(&self.topology.edge_geometries[self.topology.edges[self.id.index()].geometry.get()? as usize])
    }

    /// An IfcEdgeCurve's curve, and its `SameSense`.
    pub fn curve(self) -> Option<(Handle, bool)> {
        self.geometry()?.stated
    }

    /// The edge that an IfcSubedge lies within.
    pub fn parent(self) -> Option<Edge<'a>> {
        Some(self.topology.edge(self.geometry()?.parent?))
    }

    /// Whether it has no curve, so that it is the line between its vertices.
    #[inline]
    pub(in crate::topology) fn is_straight(self) -> bool {
        self.geometry().is_none_or(|geometry| geometry.is_straight)
    }

    /// The whole curve that it lies on, if that is of a known kind.
    #[inline]
    pub(in crate::topology) fn basis_curve(self) -> Option<&'a Curve> {
        Some(&self.topology.curves[self.geometry()?.curve?])
    }

    /// Whether it is straight, or on a polyline of one step.
    pub(in crate::topology) fn is_line(self) -> bool {
        self.is_straight() || matches!(self.basis_curve(), Some(Curve::Polyline(points)) if points.len() == 2)
    }

    #[inline]
    pub(in crate::topology) fn end_points(self) -> Option<[Vector; 2]> {
        Some([self.start()?.position()?, self.end()?.position()?])
    }

    pub(in crate::topology) fn span(self) -> Option<Span<'a>> {
        self.basis_curve()?.span(self.end_points()?, self.geometry()?.same_sense)
    }

    /// Its length in the model's units.
    ///
    /// It is unknown where a vertex has no point or lies off the curve, and for any curve but a line,
    /// polyline, circle, ellipse or B-spline, trimmed or not.
    pub fn length(self) -> Option<f64> {
        if self.is_straight() {
            self.end_points().map(|[a, b]| a.distance(b))
        } else {
            Some(self.span()?.length())
        }
    }

    /// Points from its start to its end, known where [`length`](Self::length) is. A curve gets `segments`
    /// equal steps of its parameter, and a polyline also its corners.
    pub fn sample(self, segments: usize) -> Option<Vec<Point>> {
        Some(self.positions(segments)?.into_iter().map(Vector::to_array).collect())
    }

    pub(super) fn positions(self, segments: usize) -> Option<Vec<Vector>> {
        let ([start, end], segments) = (self.end_points()?, segments.max(1));
        let mut points = match self.is_straight() {
            true => (0..=segments).map(|step| start.lerp(end, step as f64 / segments as f64)).collect(),
            false => self.span()?.sample(segments),
        };
        points[0] = start;
        *points.last_mut()? = end;
        Some(points)
    }

    /// The faces that it bounds, once each.
    pub fn faces(self) -> impl Iterator<Item = Face<'a>> {
        let topology = self.topology;
        topology.adjacency().faces_at(self.id).into_iter().map(|index| topology.face(FaceId(index)))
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
