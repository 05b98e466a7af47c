//! The numbers that describe a shell.

use super::connectivity::Partition;
use crate::topology::{EdgeId, LoopKind, OrientedEdgeId, Shell, VertexId};

/// What a shell is, whatever it claims.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ShellSummary {
    /// The number of vertices.
    pub vertices: usize,
    /// The number of edges.
    pub edges: usize,
    /// The number of loops, inner ones included.
    pub loops: usize,
    /// The number of faces.
    pub faces: usize,
    /// The number of pieces. Faces that share a vertex are in one piece.
    pub components: usize,
    /// Whether it has faces, none is broken, and each edge is used exactly twice.
    pub is_closed: bool,
    /// The edges that are not used exactly twice, once each way, and those from a polygon's point to itself.
    pub unpaired_edges: Vec<EdgeId>,
}

impl ShellSummary {
    /// V − E + F, less one for each inner loop.
    pub fn euler_characteristic(&self) -> i64 {
        (self.vertices + 2 * self.faces) as i64 - (self.edges + self.loops) as i64
    }

    /// The number of through holes. It is unknown where the shell is not closed, or where its numbers fit no
    /// orientable surface.
    pub fn genus(&self) -> Option<usize> {
        let twice = usize::try_from(2 * self.components as i64 - self.euler_characteristic()).ok()?;
        (self.is_closed && twice.is_multiple_of(2)).then_some(twice / 2)
    }
}

/// Numbers some vertices or edges from zero. Those of one shell usually lie close together, and then a
/// subtraction does it.
pub(super) enum Numbering {
    Offset(u32, usize),
    Listed(Vec<u32>),
}

impl Numbering {
    pub fn new(indices: impl Iterator<Item = u32> + Clone) -> Self {
        let (low, high, count) = indices
            .clone()
            .fold((u32::MAX, 0, 0), |(low, high, count), i| (low.min(i), high.max(i), count + 1));
        let span = high.saturating_sub(low) as usize + 1;
        if span <= 4 * count + 16 {
            return Self::Offset(low, span);
        }
        let mut listed: Vec<_> = indices.collect();
        listed.sort_unstable();
        listed.dedup();
        Self::Listed(listed)
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Offset(_, span) => *span,
            Self::Listed(listed) => listed.len(),
        }
    }

    #[inline]
    pub fn of(&self, index: u32) -> usize {
        match self {
            Self::Offset(low, _) => (index - low) as usize,
            Self::Listed(listed) => listed.partition_point(|&other| other < index),
        }
    }

    fn index(&self, number: usize) -> u32 {
        match self {
            Self::Offset(low, _) => low + number as u32,
            Self::Listed(listed) => listed[number],
        }
    }
}

impl Shell<'_> {
    /// Counts its parts and finds out whether it is closed and in one piece.
    pub fn summary(self) -> ShellSummary {
        let mut uses: Vec<OrientedEdgeId> = Vec::with_capacity(4 * self.faces().len());
        // Each vertex of a face, with the face's first vertex.
        let mut corners: Vec<(u32, u32)> = Vec::with_capacity(uses.capacity());
        let mut repeats = Vec::new();
        let (mut loops, mut bare_faces, mut is_broken) = (0, 0, self.is_broken());
        for face in self.faces() {
            let first = corners.len();
            let mut corner = |vertex: VertexId| {
                corners.push((vertex.0, corners.get(first).map_or(vertex.0, |first| first.0)))
            };
            for bound in face.bounds() {
                let ring = bound.get_loop();
                let is_polygon = ring.kind() == LoopKind::Polygon;
                loops += 1;
                is_broken |= ring.is_broken();

                ring.lone_vertex().into_iter().for_each(|vertex| corner(vertex.id));
                for edge in bound.edges() {
                    edge.start()
                        .into_iter()
                        .chain(edge.end().filter(|_| !is_polygon))
                        .for_each(|vertex| corner(vertex.id));
                    // A point that a polygon repeats adds no edge to the surface.
                    if is_polygon && edge.edge().is_self_loop() {
                        repeats.push(edge.id.edge())
                    } else {
                        uses.push(edge.id)
                    }
                }
            }
            bare_faces += usize::from(corners.len() == first);
            is_broken |= face.is_broken();
        }

        let numbering = Numbering::new(corners.iter().map(|corner| corner.0));
        let (mut is_seen, mut pieces, mut joins) =
            (vec![false; numbering.len()], Partition::new(numbering.len()), 0);
        for (vertex, first) in corners {
            is_seen[numbering.of(vertex)] = true;
            joins += usize::from(pieces.join(numbering.of(vertex) as u32, numbering.of(first) as u32));
        }
        let vertices = is_seen.iter().filter(|&&seen| seen).count();

        let numbering = Numbering::new(uses.iter().map(|used| used.edge().0));
        let mut counts = vec![[0u32; 2]; numbering.len()];
        uses.iter().for_each(|used| counts[numbering.of(used.edge().0)][usize::from(used.is_forward())] += 1);
        let used = counts.iter().enumerate().filter(|(_, count)| **count != [0, 0]);
        repeats.sort_unstable();
        repeats.dedup();
        ShellSummary {
            vertices,
            edges: used.clone().count(),
            loops,
            faces: self.faces().len(),
            components: vertices - joins + bare_faces,
            is_closed: self.faces().len() > 0
                && !is_broken
                && used.clone().all(|(_, count)| count[0] + count[1] == 2),
            unpaired_edges: used
                .filter(|(_, count)| **count != [1, 1])
                .map(|(number, _)| EdgeId(numbering.index(number)))
                .chain(repeats)
                .collect(),
        }
    }
}
