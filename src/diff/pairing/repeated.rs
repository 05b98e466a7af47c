//! Pairs subjects whose identity is not unique: a repeated GlobalId, or a name that many have.
//!
//! Each pair that is found vouches for its neighbours, so the pairing spreads along the model's ties. Where nothing
//! tells several subjects apart, one pair of them is chosen and has to spread before the next is. That keeps two
//! copies of a whole building from being mixed.

use super::{Evidence, Pairing, unique_pairs};
use crate::diff::{
    NEW, OLD, PairedBy,
    hash::{Bag, mix, of_entity, of_text},
    matching::for_each_group,
    side::{SubjectKind, name},
};
use foldhash::{HashMap, HashSet};
use std::collections::VecDeque;

/// How many ties away a subject's surroundings reach.
const SURROUNDINGS_RADIUS: usize = 6;

/// How many twins are tried as the partner of one.
const MAX_CANDIDATES: usize = 32;

/// What two subjects of one identity may have in common besides.
#[derive(Clone, Copy)]
enum Trait {
    Entity,
    Content,
    Surroundings,
    Place,
    Name,
}

#[derive(Clone, Copy)]
enum Step {
    /// Pairs those that no other shares the trait with.
    Unique(Trait),
    /// Pairs those that share the trait, and whose paired neighbours agree.
    Twins(Trait),
    /// Pairs those that are left with equal content, or that are all alike on each side.
    Rest,
}

const STEPS: [Step; 9] = [
    Step::Unique(Trait::Entity),
    Step::Unique(Trait::Content),
    Step::Unique(Trait::Surroundings),
    Step::Twins(Trait::Surroundings),
    Step::Twins(Trait::Content),
    Step::Unique(Trait::Place),
    Step::Unique(Trait::Name),
    Step::Unique(Trait::Entity),
    Step::Rest,
];

/// The steps before this one need no choice, and are taken at once.
const FIRST_CHOICE: usize = 3;

/// From this step on, the content of a pair differs.
const FIRST_GUESS: usize = 5;

enum Task {
    /// Takes some subjects through [`STEPS`], from the one at `step` on.
    Group { subjects: [Vec<usize>; 2], step: usize, are_neighbours: bool },
    /// Pairs subjects that are all alike.
    Twins { subjects: [VecDeque<usize>; 2], must_agree: bool },
}

struct Spread<'p, 's, 'a> {
    evidence: &'p Evidence<'s, 'a>,
    pairing: &'p mut Pairing,
    surroundings: [Vec<u64>; 2],
    /// By side: the contents of its resources.
    resource_contents: [HashSet<u64>; 2],
    /// The pairs whose neighbours have not been looked at.
    fresh: VecDeque<[usize; 2]>,
    tasks: Vec<Task>,
}

pub(super) fn pair(evidence: &Evidence<'_, '_>, pairing: &mut Pairing) {
    let resource_contents = [OLD, NEW].map(|side| {
        let subjects = evidence.sides[side].subjects.all.iter().enumerate();
        let resources = subjects.filter(|(_, subject)| subject.kind == SubjectKind::Resource);
        resources.map(|(number, _)| evidence.content(side, number)).collect()
    });
    let everyone = [OLD, NEW].map(|side| pairing.unpaired(side));

    let mut spread = Spread {
        surroundings: [OLD, NEW].map(|side| surroundings(evidence, pairing, side)),
        resource_contents,
        fresh: pairing.pairs().collect(),
        tasks: Vec::new(),
        evidence,
        pairing,
    };
    spread.advance(everyone, 0, false);

    loop {
        while let Some(pair) = spread.fresh.pop_front() {
            spread.look_at_neighbours(pair);
        }
        match spread.tasks.pop() {
            Some(Task::Group { subjects, step, are_neighbours }) => {
                spread.advance(subjects, step, are_neighbours)
            }
            Some(Task::Twins { subjects, must_agree }) => spread.choose_twin(subjects, must_agree),
            None => return,
        }
    }
}

impl Spread<'_, '_, '_> {
    fn join(&mut self, [old, new]: [usize; 2], method: PairedBy) {
        self.pairing.join(old, new, Some(method));
        self.fresh.push_back([old, new]);
    }

    fn is_unpaired(&self, side: usize, number: usize) -> bool {
        self.pairing.partner(side, number).is_none()
    }

    /// Subjects that are tied to a pair in the same way are likely to be pairs too.
    fn look_at_neighbours(&mut self, pair: [usize; 2]) {
        let Evidence { sides, graphs } = self.evidence;
        let [old, new] = [OLD, NEW].map(|side| {
            let edges = graphs[side].firm_edges(&sides[side], pair[side]);
            edges.filter(|edge| self.is_unpaired(side, edge.other())).collect::<Vec<_>>()
        });

        for old_edges in old.chunk_by(|a, b| a.label == b.label) {
            let label = old_edges[0].label;
            let new_edges = new[new.partition_point(|edge| edge.label < label)..].iter();
            let subjects = [
                old_edges.iter().map(|edge| edge.other()).collect(),
                new_edges.take_while(|edge| edge.label == label).map(|edge| edge.other()).collect(),
            ];
            self.advance(subjects, 0, true);
        }
    }

    /// Takes the steps from `first` on, until one of them has to wait for other pairs to spread.
    fn advance(&mut self, mut subjects: [Vec<usize>; 2], first: usize, are_neighbours: bool) {
        for (step, &action) in STEPS.iter().enumerate().skip(first) {
            for side in [OLD, NEW] {
                subjects[side].retain(|&number| self.takes_part(side, number, step));
            }
            if subjects.iter().any(Vec::is_empty) {
                return;
            }
            if step > first && step >= FIRST_CHOICE {
                return self.tasks.push(Task::Group { subjects, step, are_neighbours });
            }

            let twins = match action {
                Step::Unique(shared) => {
                    for pair in unique_pairs(&subjects, &|side, number| self.key(shared, side, number)) {
                        self.join(pair, method(shared, are_neighbours));
                    }
                    continue;
                }
                Step::Twins(shared) => self.groups(&subjects, shared),
                Step::Rest => self.remaining_twins(&subjects),
            };

            self.tasks.push(Task::Group { subjects, step: step + 1, are_neighbours });
            let must_agree = matches!(action, Step::Twins(_));
            for group in twins {
                self.tasks.push(Task::Twins { subjects: self.same_ids_first(group), must_agree });
            }
            return;
        }
    }

    /// A further copy of a resource that the other side has is no changed form of another.
    fn takes_part(&self, side: usize, number: usize, step: usize) -> bool {
        let is_spare_copy = || {
            self.pairing.is_copy[side][number]
                && self.resource_contents[1 - side].contains(&self.evidence.content(side, number))
        };
        self.is_unpaired(side, number) && !(step >= FIRST_GUESS && is_spare_copy())
    }

    fn key(&self, shared: Trait, side: usize, number: usize) -> Option<u64> {
        let model = &self.evidence.sides[side];
        let subject = model.subject(number);

        // The instances on a cycle have no telling content, and are left to a trial.
        let is_opaque = subject.kind == SubjectKind::Loose && model.proof(subject.instance).is_none();
        let hash = match shared {
            Trait::Entity => of_entity(subject.instance),
            _ if is_opaque => return None,
            Trait::Content => self.evidence.content(side, number),
            Trait::Surroundings => self.surroundings[side][number],
            Trait::Place => self.evidence.place(side, number)?,
            Trait::Name => of_text(name(subject.instance)?),
        };
        Some(mix(subject.identity, hash))
    }

    /// The groups that share a trait, the largest first: tasks are taken from the end, and the choice in a small
    /// group is the safer one.
    fn groups(&self, subjects: &[Vec<usize>; 2], shared: Trait) -> Vec<[Vec<usize>; 2]> {
        let mut groups = Vec::new();
        let key = |side, number| self.key(shared, side, number);
        for_each_group([&subjects[OLD], &subjects[NEW]], &key, &mut |old, new| {
            groups.push([old.to_vec(), new.to_vec()]);
        });
        groups.sort_by_key(|[old, new]| std::cmp::Reverse(old.len() + new.len()));
        groups
    }

    fn remaining_twins(&self, subjects: &[Vec<usize>; 2]) -> Vec<[Vec<usize>; 2]> {
        let is_uniform = |side: usize, group: &[usize]| {
            let content = |number| self.key(Trait::Content, side, number);
            content(group[0]).is_some() && group.iter().all(|&number| content(number) == content(group[0]))
        };

        let mut groups = self.groups(subjects, Trait::Entity);
        groups.retain(|[old, new]| is_uniform(OLD, old) && is_uniform(NEW, new));
        groups.extend(self.groups(subjects, Trait::Content));
        groups
    }

    /// Any twin would do, but the report's ids are the expected ones if twins with the same id are paired.
    fn same_ids_first(&self, [old, new]: [Vec<usize>; 2]) -> [VecDeque<usize>; 2] {
        let id = |side: usize, number: usize| self.evidence.sides[side].subject(number).instance.id();
        let mut new_by_id: HashMap<_, usize> = new.iter().map(|&number| (id(NEW, number), number)).collect();

        let mut ordered = [VecDeque::with_capacity(old.len()), VecDeque::with_capacity(new.len())];
        let mut other_old = Vec::new();
        for number in old {
            match new_by_id.remove(&id(OLD, number)) {
                Some(twin) => {
                    ordered[OLD].push_back(number);
                    ordered[NEW].push_back(twin);
                }
                None => other_old.push(number),
            }
        }
        ordered[OLD].extend(other_old);
        ordered[NEW].extend(new.into_iter().filter(|&number| new_by_id.contains_key(&id(NEW, number))));
        ordered
    }

    /// Makes one pair, and leaves the other twins until that has spread.
    fn choose_twin(&mut self, [mut old, mut new]: [VecDeque<usize>; 2], must_agree: bool) {
        while let Some(number) = old.pop_front() {
            if !self.is_unpaired(OLD, number) {
                continue;
            }
            let relations = |side, number| self.evidence.relations_to_objects(self.pairing, side, number);
            let expected = must_agree.then(|| relations(OLD, number));

            let mut position = 0;
            while let Some(&candidate) = new.get(position).filter(|_| position < MAX_CANDIDATES) {
                if !self.is_unpaired(NEW, candidate) {
                    new.remove(position);
                } else if expected.is_none_or(|expected| expected == relations(NEW, candidate)) {
                    let is_equal =
                        self.evidence.content(OLD, number) == self.evidence.content(NEW, candidate);
                    self.join(
                        [number, candidate],
                        if is_equal { PairedBy::Content } else { PairedBy::Order },
                    );
                    return self.tasks.push(Task::Twins { subjects: [old, new], must_agree });
                } else {
                    position += 1;
                }
            }
        }
    }
}

fn method(shared: Trait, are_neighbours: bool) -> PairedBy {
    match shared {
        Trait::Entity if are_neighbours => PairedBy::Relations,
        Trait::Entity => PairedBy::Entity,
        Trait::Content | Trait::Surroundings => PairedBy::Content,
        Trait::Place => PairedBy::Place,
        Trait::Name => PairedBy::Name,
    }
}

/// For each subject, a hash of its content and of that of the subjects around it.
fn surroundings(evidence: &Evidence<'_, '_>, pairing: &Pairing, side: usize) -> Vec<u64> {
    let model = &evidence.sides[side];
    let mut hashes = Vec::with_capacity(model.subject_count());
    let mut open = Vec::new();

    for (number, subject) in model.subjects.all.iter().enumerate() {
        let is_resource = subject.kind == SubjectKind::Resource;
        match pairing.pair_id(side, number) {
            Some(pair) if !is_resource => hashes.push(pair),
            _ => {
                let is_spare = is_resource && !model.content.is_used(subject.instance);
                hashes.push(mix(mix(subject.identity, is_spare.into()), evidence.content(side, number)));
                open.push(number);
            }
        }
    }

    for _ in 0..SURROUNDINGS_RADIUS {
        let before = hashes.clone();
        for &number in &open {
            let mut around = Bag::default();
            let edges = evidence.graphs[side].firm_edges(model, number);
            // How many resources an edge leads to depends on what is shared, and the content has them already.
            for edge in edges.filter(|edge| model.subject(edge.other()).kind != SubjectKind::Resource) {
                around.add(mix(edge.label.into(), before[edge.other()]));
            }
            hashes[number] = mix(before[number], around.finish());
        }
    }
    hashes
}
