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
        let mut ties = Vec::new();
        for number in 0..side.subject_count() {
            for_each_tie(side, number, |label, other| {
                ties.push((number as u32, Edge { label: label & !1, other: other as u32 }));
                ties.push((other as u32, Edge { label: label | 1, other: number as u32 }));
            });
        }
        ties.sort_unstable();
        ties.dedup();

        let mut starts = vec![0; side.subject_count() + 1];
        for &(number, _) in &ties {
            starts[number as usize + 1] += 1;
        }
        for index in 1..starts.len() {
            starts[index] += starts[index - 1];
        }
        Self { starts, edges: ties.iter().map(|&(_, edge)| edge).collect() }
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
