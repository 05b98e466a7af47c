//! Decides which subject of the old model is which of the new, one with one.
//!
//! Whatever is decided here, the comparison afterwards misses nothing: a poor pair only makes a longer report.

mod graph;
mod repeated;
mod similar;

use super::{
    NEW, OLD, PairedBy,
    hash::{Bag, mix},
    matching::{Key, for_each_group},
    side::{Side, SubjectKind},
};
use foldhash::HashSet;
use graph::{Edge, Graph};

pub(super) struct Pairing {
    /// By side and subject: the other side's subject.
    partners: [Vec<Option<u32>>; 2],
    /// By old subject.
    methods: Vec<Option<PairedBy>>,
    /// By side and subject: whether it is a resource in use whose identity the other side has too. One that finds no
    /// partner is a further copy, and is compared where it is used.
    is_copy: [Vec<bool>; 2],
}

impl Pairing {
    pub fn new(sides: &[Side<'_>; 2]) -> Self {
        let mut pairing = Self {
            partners: sides.each_ref().map(|side| vec![None; side.subject_count()]),
            methods: vec![None; sides[OLD].subject_count()],
            is_copy: [OLD, NEW].map(|side| copies(&sides[side], &sides[1 - side])),
        };

        let everyone = [OLD, NEW].map(|side| pairing.unpaired(side));
        for [old, new] in unique_pairs(&everyone, &|side, number| Some(sides[side].subject(number).identity))
        {
            pairing.join(old, new, sides[OLD].subject(old).identified_by);
        }

        if pairing.partners.iter().all(|partners| partners.contains(&None)) {
            let evidence = Evidence { sides, graphs: sides.each_ref().map(Graph::new) };
            repeated::pair(&evidence, &mut pairing);
            similar::pair(&evidence, &mut pairing);
        }
        pairing
    }

    pub fn partner(&self, side: usize, number: usize) -> Option<usize> {
        self.partners[side][number].map(|partner| partner as usize)
    }

    pub fn method(&self, old: usize) -> Option<PairedBy> {
        self.methods[old]
    }

    pub fn join(&mut self, old: usize, new: usize, method: Option<PairedBy>) {
        self.partners[OLD][old] = Some(new as u32);
        self.partners[NEW][new] = Some(old as u32);
        self.methods[old] = method;
    }

    /// Whether it has an entry as removed or added.
    pub fn is_one_sided(&self, side: usize, number: usize) -> bool {
        self.partners[side][number].is_none() && !self.is_copy[side][number]
    }

    pub fn one_sided(&self, side: usize) -> Vec<usize> {
        (0..self.partners[side].len()).filter(|&number| self.is_one_sided(side, number)).collect()
    }

    /// The old and the new subject of each pair, in the new model's order.
    pub fn pairs(&self) -> impl Iterator<Item = [usize; 2]> {
        (0..self.partners[NEW].len()).filter_map(|new| Some([self.partner(NEW, new)?, new]))
    }

    /// For each subject, a hash that only its partner shares.
    pub fn tokens(&self, side: usize) -> Vec<u64> {
        let token =
            |number| self.pair_id(side, number).unwrap_or_else(|| mix(side as u64 + 1, number as u64));
        (0..self.partners[side].len()).map(token).collect()
    }

    fn pair_id(&self, side: usize, number: usize) -> Option<u64> {
        let partner = self.partner(side, number)?;
        Some(mix(0, if side == OLD { number } else { partner } as u64))
    }

    fn unpaired(&self, side: usize) -> Vec<usize> {
        (0..self.partners[side].len()).filter(|&number| self.partners[side][number].is_none()).collect()
    }
}

/// What is known about the subjects that no identity of their own pairs.
struct Evidence<'s, 'a> {
    sides: &'s [Side<'a>; 2],
    graphs: [Graph; 2],
}

impl Evidence<'_, '_> {
    /// The hash of the pairs that some of a subject's edges lead to. It is zero if they lead to none.
    fn relations(&self, pairing: &Pairing, side: usize, edges: impl Iterator<Item = Edge>) -> u64 {
        let mut relations = Bag::default();
        for edge in edges {
            if let Some(pair) = pairing.pair_id(side, edge.other()) {
                relations.add(mix(edge.label.into(), pair));
            }
        }
        relations.finish()
    }

    /// Like [`Self::relations`], for all ties to objects.
    fn relations_to_objects(&self, pairing: &Pairing, side: usize, number: usize) -> u64 {
        let model = &self.sides[side];
        let edges = self.graphs[side].firm_edges(model, number);
        self.relations(
            pairing,
            side,
            edges.filter(|edge| model.subject(edge.other()).kind == SubjectKind::Object),
        )
    }

    fn content(&self, side: usize, number: usize) -> u64 {
        self.sides[side].fingerprint(self.sides[side].subject(number).instance)
    }

    fn place(&self, side: usize, number: usize) -> Option<u64> {
        let placement = self.sides[side].subject(number).instance.follow("ObjectPlacement")?;
        Some(self.sides[side].fingerprint(placement))
    }
}

/// The pairs whose key no other subject has.
fn unique_pairs(subjects: &[Vec<usize>; 2], key: Key<'_>) -> Vec<[usize; 2]> {
    let mut pairs = Vec::new();
    for_each_group([&subjects[OLD], &subjects[NEW]], key, &mut |old, new| {
        if let (&[old], &[new]) = (old, new) {
            pairs.push([old, new]);
        }
    });
    pairs
}

fn copies(side: &Side<'_>, other: &Side<'_>) -> Vec<bool> {
    let resources = other.subjects.all.iter().filter(|subject| subject.kind == SubjectKind::Resource);
    let known: HashSet<u64> = resources.map(|subject| subject.identity).collect();

    let mut is_copy = Vec::with_capacity(side.subject_count());
    for subject in &side.subjects.all {
        let is_in_use = subject.kind == SubjectKind::Resource && side.content.is_used(subject.instance);
        is_copy.push(is_in_use && known.contains(&subject.identity));
    }
    is_copy
}
