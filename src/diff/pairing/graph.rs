//! Which subjects of one model are tied to which.

use crate::diff::{
    hash::{mix, of_text},
    side::{Side, SubjectKind},
};

/// How many parts deep in a subject's content are searched for other subjects. Many subjects may share a part, and
/// a tie that is missed costs only evidence.
const MAX_DEEP_STEPS: usize = 256;

/// A tie, seen from one end.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Edge {
    /// The hash of the attributes on the way. Its lowest bit is set at the end that is referred to.
    pub label: u32,
    other: u32,
}

impl Edge {
    pub fn other(self) -> usize {
        self.other as usize
    }

    pub fn is_incoming(self) -> bool {
        self.label & 1 == 1
    }
}

pub(super) struct Graph {
    /// The edges of subject `i` are `edges[starts[i]..starts[i + 1]]`.
    starts: Vec<u32>,
    edges: Vec<Edge>,
}

impl Graph {
    pub fn new(side: &Side<'_>) -> Self {
        let mut outgoing = Vec::new();
        let mut own = Vec::new();
        for number in 0..side.subject_count() {
            own.clear();
            for_each_tie(side, number, |label, other| {
                own.push(Edge { label: label & !1, other: other as u32 })
            });
            own.sort_unstable();
            own.dedup();
            outgoing.extend(own.iter().map(|&edge| (number as u32, edge)));
        }

        // Counted two places on, so that filling moves each start into its final place.
        let mut starts = vec![0; side.subject_count() + 2];
        for &(number, edge) in &outgoing {
            starts[number as usize + 2] += 1;
            starts[edge.other() + 2] += 1;
        }
        for index in 1..starts.len() {
            starts[index] += starts[index - 1];
        }

        let mut edges = vec![Edge { label: 0, other: 0 }; 2 * outgoing.len()];
        for (number, edge) in outgoing {
            let back = Edge { label: edge.label | 1, other: number };
            for (end, edge) in [(number as usize, edge), (edge.other(), back)] {
                edges[starts[end + 1] as usize] = edge;
                starts[end + 1] += 1;
            }
        }
        for bounds in starts.windows(2) {
            edges[bounds[0] as usize..bounds[1] as usize].sort_unstable();
        }
        Self { starts, edges }
    }

    pub fn edges(&self, number: usize) -> &[Edge] {
        &self.edges[self.starts[number] as usize..self.starts[number + 1] as usize]
    }

    /// The edges that do not depend on what is shared: all but those from a resource to its users.
    pub fn firm_edges(&self, side: &Side<'_>, number: usize) -> impl Iterator<Item = Edge> {
        let is_resource = side.subject(number).kind == SubjectKind::Resource;
        self.edges(number).iter().copied().filter(move |edge| !(is_resource && edge.is_incoming()))
    }
}

fn for_each_tie(side: &Side<'_>, number: usize, mut visit: impl FnMut(u32, usize)) {
    let subject = side.subject(number).instance;
    let mut pending = std::collections::VecDeque::from([(subject, 0)]);
    let mut steps_left = MAX_DEEP_STEPS;

    while let Some((instance, way)) = pending.pop_front() {
        let is_own = instance == subject;
        side.content.for_each_part(instance, |name, part| {
            let other = side.subjects.number(part);
            if other.is_none() && !side.reaches_subject(part) {
                return;
            }
            if !is_own {
                let Some(fewer) = steps_left.checked_sub(1) else { return };
                steps_left = fewer;
            }

            let way = mix(way, of_text(name));
            match other {
                Some(other) => visit(way as u32, other),
                None if part != subject => pending.push_back((part, way)),
                None => {}
            }
        });
        if steps_left == 0 {
            break;
        }
    }
}
