//! One item as triangles, and the lines that show its shape.

use crate::{
    geometry::{Facet, Vector, polygon, triangulation::triangulate_facet},
    topology::{Node, Topology},
};
use foldhash::HashMap;

/// The cosine of the angle from which a fold between two facets is drawn: 25°.
const CREASE: f64 = 0.906;
/// The cosine of the angle up to which they count as one plane.
const FLAT: f64 = 1.0 - 1e-10;

/// In the order of drawing.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Look {
    Hidden,
    Plain,
    Opening,
    /// The chord of an unknown curve.
    Chord,
    Faulty,
}

pub(super) struct Line {
    pub ends: [u32; 2],
    pub look: Look,
    /// The normals on both sides of a gentle fold, which is drawn only where it is part of the silhouette.
    pub fold: Option<[Vector; 2]>,
}

#[derive(Default)]
pub(super) struct Figure {
    pub points: Vec<Vector>,
    pub triangles: Vec<[u32; 3]>,
    pub lines: Vec<Line>,
    /// Whether a curved face is drawn as its outline.
    pub is_rough: bool,
}

/// A side of one or more facets.
struct Side {
    ends: [u32; 2],
    normals: [Vector; 2],
    facets: usize,
}

#[derive(Default)]
struct Builder {
    figure: Figure,
    numbers: HashMap<[u64; 3], u32>,
    sides: Vec<Side>,
    /// By their ends, the lower first.
    side_numbers: HashMap<[u32; 2], usize>,
}

impl Figure {
    pub fn of(topology: &Topology, node: Node, is_faulty: &[bool]) -> Self {
        let (parts, mut builder) = (topology.parts(node), Builder::default());
        let mut has_bare_edges = parts.faces.is_empty();
        for face in &parts.faces {
            let facets = face.facets().unwrap_or_else(|| {
                builder.figure.is_rough |= !face.is_flat();
                vec![face.outlines()]
            });
            let added = facets.iter().filter(|facet| builder.add_facet(facet)).count();
            has_bare_edges |= added == 0 && !face.is_flat();
        }
        builder.add_folds();

        for edge in parts.edges.iter().map(|&edge| topology.edge(edge)) {
            let look = match (is_faulty[edge.id.index()], edge.has_known_course()) {
                (true, _) => Look::Faulty,
                (_, false) => Look::Chord,
                _ if has_bare_edges => Look::Plain,
                _ => continue,
            };
            if let Some((points, _)) = edge.outline() {
                builder.add_line(&points, look);
            }
        }
        if let Some(point) =
            parts.lone_vertex.and_then(|vertex| vertex.position()).filter(|point| point.is_finite())
        {
            builder.add_line(&[point, point], Look::Plain);
        }
        builder.figure
    }
}

impl Builder {
    fn number(&mut self, point: Vector) -> u32 {
        *self.numbers.entry(point.key()).or_insert_with(|| {
            self.figure.points.push(point);
            self.figure.points.len() as u32 - 1
        })
    }

    fn add_line(&mut self, points: &[Vector], look: Look) {
        for step in points.windows(2) {
            let ends = [self.number(step[0]), self.number(step[1])];
            self.figure.lines.push(Line { ends, look, fold: None });
        }
    }

    /// Returns whether it has an area.
    fn add_facet(&mut self, facet: &Facet) -> bool {
        let Some(normal) = facet.first().map(|outer| polygon::normal(outer)) else { return false };
        let normal = normal * (1.0 / normal.length());
        if !normal.is_finite() {
            return false;
        }

        let mut corners = Vec::new();
        for ring in facet {
            let first = corners.len();
            corners.extend(ring.iter().map(|&point| self.number(point)));
            for index in 0..ring.len() {
                self.add_side([corners[first + index], corners[first + (index + 1) % ring.len()]], normal);
            }
        }
        let triangles = triangulate_facet(facet).into_iter();
        self.figure.triangles.extend(triangles.map(|triangle| triangle.map(|index| corners[index as usize])));
        true
    }

    fn add_side(&mut self, ends: [u32; 2], normal: Vector) {
        let number =
            *self.side_numbers.entry([ends[0].min(ends[1]), ends[0].max(ends[1])]).or_insert_with(|| {
                self.sides.push(Side { ends, normals: [normal; 2], facets: 0 });
                self.sides.len() - 1
            });
        let side = &mut self.sides[number];
        // Neighbours that run the same way along their side face opposite ways.
        side.normals[1] = if side.ends == ends { -normal } else { normal };
        side.facets += 1;
    }

    fn add_folds(&mut self) {
        for Side { ends, normals, facets } in self.sides.drain(..).filter(|side| side.ends[0] != side.ends[1])
        {
            let smoothness = if facets == 2 { normals[0].dot(normals[1]) } else { 0.0 };
            if smoothness < FLAT {
                let fold = (smoothness > CREASE).then_some(normals);
                self.figure.lines.push(Line { ends, look: Look::Plain, fold });
            }
        }
    }
}
