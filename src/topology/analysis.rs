//! Adjacency, connected components, and the numbers that describe a shell.

use super::{
    Edge, EdgeId, Loop, LoopKind, OrientedEdgeId, Shell, ShellKind, State, Topology, VertexId,
    curve::ON_CURVE,
    geometry::{cross, distance, is_finite, norm, sub},
};

/// Sets of indices that merge.
pub(super) struct Partition(Vec<u32>);

impl Partition {
    pub fn new(len: usize) -> Self {
        Self((0..len as u32).collect())
    }

    /// The lowest index in the set of `index`.
    #[inline]
    pub fn find(&mut self, mut index: u32) -> u32 {
        while self.0[index as usize] != index {
            self.0[index as usize] = self.0[self.0[index as usize] as usize];
            index = self.0[index as usize];
        }
        index
    }

    /// Returns whether the two were apart.
    #[inline]
    pub fn join(&mut self, a: u32, b: u32) -> bool {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b) as usize] = a.min(b);
        a != b
    }
}

/// Rows of indices, end to end.
#[derive(Clone)]
pub(super) struct Rows {
    starts: Vec<u32>,
    items: Vec<u32>,
}

impl Rows {
    fn new(len: usize, pairs: impl Iterator<Item = (u32, u32)>) -> Self {
        let mut pairs: Vec<_> = pairs.collect();
        pairs.sort_unstable();
        pairs.dedup();
        let mut starts = vec![0; len + 1];
        pairs.iter().for_each(|(row, _)| starts[*row as usize + 1] += 1);
        (1..=len).for_each(|row| starts[row] += starts[row - 1]);
        Self { starts, items: pairs.into_iter().map(|(_, item)| item).collect() }
    }

    pub fn row(&self, index: usize) -> &[u32] {
        &self.items[self.starts[index] as usize..self.starts[index + 1] as usize]
    }
}

#[derive(Clone)]
pub(super) struct Adjacency {
    pub edges_at: Rows,
    pub faces_at: Rows,
    pub shells_at: Rows,
}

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
enum Numbering {
    Offset(u32, usize),
    Listed(Vec<u32>),
}

impl Numbering {
    fn new(indices: impl Iterator<Item = u32> + Clone) -> Self {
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

    fn len(&self) -> usize {
        match self {
            Self::Offset(_, span) => *span,
            Self::Listed(listed) => listed.len(),
        }
    }

    #[inline]
    fn of(&self, index: u32) -> usize {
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
                let (ring, is_polygon) = (bound.get_loop(), bound.get_loop().kind() == LoopKind::Polygon);
                (loops, is_broken) = (loops + 1, is_broken || ring.is_broken());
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
            (bare_faces, is_broken) =
                (bare_faces + usize::from(corners.len() == first), is_broken || face.is_broken());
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

    /// The unpaired edges of a shell that claims to be closed.
    pub(crate) fn misused_edges(self, summary: &ShellSummary) -> &[EdgeId] {
        if self.kind() == ShellKind::Closed { &summary.unpaired_edges } else { &[] }
    }
}

impl Loop<'_> {
    /// The places of the edges that do not start where the one before ends. In a loop, the last edge comes
    /// before the first.
    pub(crate) fn gaps(self) -> impl Iterator<Item = usize> {
        let uses = if self.is_broken() || self.kind() == LoopKind::Polygon { &[] } else { self.uses() };
        (usize::from(self.kind() == LoopKind::Path)..uses.len()).filter(move |&place| {
            let [before, here] =
                [place + uses.len() - 1, place].map(|at| self.topology.oriented_edge(uses[at % uses.len()]));
            before.end().zip(here.start()).is_some_and(|(end, start)| end != start)
        })
    }
}

impl Edge<'_> {
    /// For its start and its end: whether that is off its curve by more than the model's `precision` and a
    /// thousandth of the curve's size, or so far that its length is unknown.
    pub(crate) fn ends_off_curve(self, precision: f64) -> [bool; 2] {
        let curve =
            self.carrier().and_then(|carrier| carrier.curve).map(|curve| &self.topology.curves[curve]);
        let Some((curve, ends)) = curve.zip(self.end_points()) else { return [false; 2] };
        if !curve.is_finite() || !ends.iter().all(is_finite) {
            return [false; 2];
        }

        if self.is_straight() {
            // A line has no ends, and so no size but the edge's.
            let ([origin, step], tolerance) =
                (curve.at(0.0), precision.max(1e-3 * distance(ends[0], ends[1])));
            return ends.map(|end| norm(cross(sub(end, origin), step)) > tolerance * norm(step));
        }
        let tolerance = precision.max(1e-3 * curve.size()).min(ON_CURVE * curve.size());
        ends.map(|end| !curve.passes(end, tolerance))
    }

    /// Why its extent is not finite and non-zero, if it is not.
    #[inline]
    pub(crate) fn extent_fault(self) -> Option<&'static str> {
        let Some([start, end]) = self.end_points() else {
            return (self.is_self_loop() && self.is_straight()).then_some("zero");
        };
        if start.iter().chain(&end).any(|coordinate| !coordinate.is_finite()) {
            return Some("no finite");
        }
        // Between distinct points, only a curve that is itself not finite can be at fault.
        let is_suspect = start == end
            || self
                .carrier()
                .and_then(|carrier| carrier.curve)
                .is_some_and(|curve| !self.topology.curves[curve].is_finite());
        match is_suspect.then(|| self.length())?? {
            0.0 => Some("zero"),
            length => (!length.is_finite()).then_some("no finite"),
        }
    }
}

impl Topology {
    pub(super) fn adjacency(&self) -> &Adjacency {
        self.adjacency.get_or_init(|| {
            let ends = self.edges().flat_map(|edge| {
                edge.start().into_iter().chain(edge.end()).map(move |end| (end.id.0, edge.id.0))
            });
            let sides =
                self.faces().flat_map(|face| face.edges().map(move |side| (side.id.edge().0, face.id.0)));
            let members =
                self.shells().flat_map(|shell| shell.faces().map(move |face| (face.id.0, shell.id.0)));
            Adjacency {
                edges_at: Rows::new(self.vertices.len(), ends),
                faces_at: Rows::new(self.edges.len(), sides),
                shells_at: Rows::new(self.faces.len(), members),
            }
        })
    }

    /// The partition of the vertices by the edges, and how many edges close a cycle.
    fn spanning_forest(&self) -> (Partition, usize) {
        let mut pieces = Partition::new(self.vertices.len());
        let whole_edges = self
            .edges
            .iter()
            .filter(|edge| edge.state != State::Removed)
            .filter_map(|edge| edge.ends[0].get().zip(edge.ends[1].get()));
        let cycles = whole_edges.filter(|&(start, end)| !pieces.join(start, end)).count();
        (pieces, cycles)
    }

    /// The sets of vertices that edges connect.
    pub fn components(&self) -> Vec<Vec<VertexId>> {
        let (mut pieces, mut components) = (self.spanning_forest().0, Vec::<Vec<VertexId>>::new());
        let mut place_of_root = vec![0; self.vertices.len()];
        for index in self.vertices().map(|vertex| vertex.id.0) {
            let root = pieces.find(index) as usize;
            if root == index as usize {
                place_of_root[root] = components.len();
                components.push(Vec::new());
            }
            components[place_of_root[root]].push(VertexId(index));
        }
        components
    }

    /// The number of independent cycles: E − V plus the number of components. Edges that lack an end do not count.
    pub fn graph_genus(&self) -> usize {
        self.spanning_forest().1
    }

    /// V − E + F over everything, less one for each inner loop.
    pub fn euler_characteristic(&self) -> i64 {
        let bounds: usize = self.faces().map(|face| face.bounds().len()).sum();
        (self.vertices().len() + 2 * self.faces().len()) as i64 - (self.edges().len() + bounds) as i64
    }
}
