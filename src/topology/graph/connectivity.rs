//! Adjacency and connected components.

use crate::topology::{EdgeId, State, Topology, VertexId};

/// Sets of indices that merge.
pub(in crate::topology) struct Partition(Vec<u32>);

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
pub(in crate::topology) struct Rows {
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
pub(in crate::topology) struct Adjacency {
    pub edges_at: Rows,
    /// By edge. Faces may share loops, so a table from edges straight to faces could be quadratic.
    loops_at: Rows,
    /// By loop.
    faces_on: Rows,
    pub shells_at: Rows,
}

impl Adjacency {
    /// The faces that an edge bounds, in order and once each.
    pub fn faces_at(&self, edge: EdgeId) -> Vec<u32> {
        let mut faces = Vec::new();
        for &ring in self.loops_at.row(edge.index()) {
            faces.extend(self.faces_on.row(ring as usize));
        }
        faces.sort_unstable();
        faces.dedup();
        faces
    }
}

impl Topology {
    pub(in crate::topology) fn adjacency(&self) -> &Adjacency {
        self.adjacency.get_or_init(|| {
            let ends = self.edges().flat_map(|edge| {
                edge.start().into_iter().chain(edge.end()).map(move |end| (end.id.0, edge.id.0))
            });
            let sides =
                self.loops().flat_map(|ring| ring.uses().iter().map(move |used| (used.edge().0, ring.id.0)));
            let bounds = self
                .faces()
                .flat_map(|face| face.bounds().map(move |bound| (bound.get_loop().id.0, face.id.0)));
            let members =
                self.shells().flat_map(|shell| shell.faces().map(move |face| (face.id.0, shell.id.0)));
            Adjacency {
                edges_at: Rows::new(self.vertices.len(), ends),
                loops_at: Rows::new(self.edges.len(), sides),
                faces_on: Rows::new(self.loops.len(), bounds),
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
        let mut component_of_root = vec![0; self.vertices.len()];
        for index in self.vertices().map(|vertex| vertex.id.0) {
            let root = pieces.find(index) as usize;
            if root == index as usize {
                component_of_root[root] = components.len();
                components.push(Vec::new());
            }
            components[component_of_root[root]].push(VertexId(index));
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
