//! Pairs subjects whose identity has changed: a new GlobalId on each export, or a material with a new name.

use super::{Evidence, Pairing, unique_pairs};
use crate::{
    diff::{
        NEW, OLD, PairedBy,
        hash::{of_entity, of_text, of_words},
        matching::Matching,
        side::{SubjectKind, name},
    },
    semantics::attributes::text,
};

/// Each round can pair the children of those that the last one paired.
const MAX_ROUNDS: usize = 16;

/// The entities of which a model has so few that the one that is left on each side is the same.
const SINGULAR: [&str; 3] = ["IfcProject", "IfcClassification", "IfcGeometricRepresentationContext"];

/// What two subjects of one entity may have in common, the most telling first.
#[derive(Clone, Copy)]
enum Likeness {
    Tag,
    Content,
    NameAndPlace,
    NameAndPlaceInParent,
    NameAndParent,
    Relations,
    Entity,
}

const LIKENESSES: [(Likeness, PairedBy); 7] = [
    (Likeness::Tag, PairedBy::Tag),
    (Likeness::Content, PairedBy::Content),
    (Likeness::NameAndPlace, PairedBy::Place),
    (Likeness::NameAndPlaceInParent, PairedBy::Place),
    (Likeness::NameAndParent, PairedBy::Parent),
    (Likeness::Relations, PairedBy::Relations),
    (Likeness::Entity, PairedBy::Entity),
];

pub(super) fn pair(evidence: &Evidence<'_, '_>, pairing: &mut Pairing) {
    for _ in 0..MAX_ROUNDS {
        let mut has_paired = false;
        for (likeness, method) in LIKENESSES {
            let left = [OLD, NEW].map(|side| pairing.one_sided(side));
            for [old, new] in
                unique_pairs(&left, &|side, number| key(evidence, pairing, likeness, side, number))
            {
                let has_no_parent = method == PairedBy::Parent && evidence.sides[OLD].parent(old).is_none();
                pairing.join(old, new, Some(if has_no_parent { PairedBy::Name } else { method }));
                has_paired = true;
            }
        }
        if !has_paired && !pair_duplicates(evidence, pairing) {
            return;
        }
    }
}

/// Pairs objects that differ in nothing but their GlobalIds, and tells whether there were any.
fn pair_duplicates(evidence: &Evidence<'_, '_>, pairing: &mut Pairing) -> bool {
    let mut matching = Matching::of([OLD, NEW].map(|side| pairing.one_sided(side)));
    matching.by_key(&|side, number| {
        let is_object = evidence.sides[side].subject(number).kind == SubjectKind::Object;
        is_object.then(|| {
            of_words([evidence.content(side, number), evidence.relations_to_objects(pairing, side, number)])
        })
    });

    for &[old, new] in &matching.pairs {
        pairing.join(old, new, Some(PairedBy::Content));
    }
    !matching.pairs.is_empty()
}

fn key(
    evidence: &Evidence<'_, '_>,
    pairing: &Pairing,
    likeness: Likeness,
    side: usize,
    number: usize,
) -> Option<u64> {
    let model = &evidence.sides[side];
    let subject = model.subject(number);
    let instance = subject.instance;

    // Exporters put their own lasting id into `Tag`, so two different ones are two things.
    let tag = text(instance, "Tag").map(of_text);
    let name = name(instance).map(of_text);
    let parent = || model.parent(number).map_or(Some(0), |parent| pairing.pair_id(side, parent));

    let shared = match likeness {
        Likeness::Tag => [tag?, 0, 0],
        Likeness::Content => [evidence.content(side, number), 0, 0],
        Likeness::NameAndPlace => [name.unwrap_or(0), evidence.place(side, number)?, 0],
        Likeness::NameAndPlaceInParent => {
            let relative = instance.follow("ObjectPlacement")?.follow("RelativePlacement")?;
            [name.unwrap_or(0), model.fingerprint(relative), parent()?]
        }
        Likeness::NameAndParent => [name?, parent()?, 0],
        Likeness::Relations if subject.kind == SubjectKind::Resource => {
            let users = evidence.graphs[side].edges(number).iter().copied().filter(|edge| edge.is_incoming());
            [Some(evidence.relations(pairing, side, users)).filter(|&hash| hash != 0)?, 0, 0]
        }
        Likeness::Relations => {
            // Two different GlobalIds outweigh this.
            subject.identified_by?;
            [
                evidence.relations_to_objects(pairing, side, number),
                evidence.place(side, number).unwrap_or(0),
                0,
            ]
        }
        Likeness::Entity if SINGULAR.contains(&instance.type_name()) => [0; 3],
        Likeness::Entity => return None,
    };
    Some(of_words([of_entity(instance), tag.unwrap_or(0)].into_iter().chain(shared)))
}
