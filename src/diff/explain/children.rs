//! The order of nested objects, such as the tasks of a schedule or the segments of an alignment.

use super::values::title;
use crate::{
    OwnedValue,
    diff::{Difference, NEW, OLD, hash::mix, pairing::Pairing, side::Side},
    semantics::relationships::{Kind, Relationship},
};
use foldhash::{HashMap, HashSet};

/// By new subject: the difference in the order of the children that it has in both models. A child that comes or
/// goes says so in its own entry.
pub(super) fn reordered(sides: &[Side<'_>; 2], pairing: &Pairing) -> HashMap<usize, Difference> {
    let [old_nests, new_nests] = sides.each_ref().map(nests);
    let mut differences = HashMap::default();

    for (parent, new_lists) in new_nests {
        let Some(old_lists) = pairing.partner(NEW, parent).and_then(|old| old_nests.get(&old)) else {
            continue;
        };

        // From here on, each child goes by its number in the old model.
        let in_old =
            |list: &Vec<usize>| list.iter().filter_map(|&child| pairing.partner(NEW, child)).collect();
        let mut lists: [Vec<Vec<usize>>; 2] = [old_lists.clone(), new_lists.iter().map(in_old).collect()];
        let children: [HashSet<usize>; 2] =
            lists.each_ref().map(|lists| lists.concat().into_iter().collect());

        // Twins may have been paired either way round.
        let likeness = |&child: &usize| {
            let subject = sides[OLD].subject(child);
            mix(subject.identity, sides[OLD].fingerprint(subject.instance))
        };
        let orders = [OLD, NEW].map(|side| {
            let mut neighbours = Vec::new();
            for list in &mut lists[side] {
                list.retain(|child| children[1 - side].contains(child));
                neighbours.extend(list.windows(2).map(|two| mix(likeness(&two[0]), likeness(&two[1]))));
            }
            neighbours.sort_unstable();
            neighbours
        });
        // A list that is split over several relationships has fewer neighbours, but no others.
        if is_subsequence(&orders[OLD], &orders[NEW]) || is_subsequence(&orders[NEW], &orders[OLD]) {
            continue;
        }

        let [old, new] = [OLD, NEW].map(|side| {
            let number = |child| if side == OLD { Some(child) } else { pairing.partner(OLD, child) };
            let children = lists[side].concat().into_iter().filter_map(number);
            Some(OwnedValue::List(
                children.map(|child| title(sides[side].subject(child).instance).into()).collect(),
            ))
        });
        let note = Some("their order differs".to_owned());
        differences.insert(
            parent,
            Difference { path: vec!["children".into()], old, new, note, ..Default::default() },
        );
    }
    differences
}

fn is_subsequence(part: &[u64], whole: &[u64]) -> bool {
    let mut rest = whole.iter();
    part.iter().all(|wanted| rest.any(|found| found == wanted))
}

/// By subject: the lists of subjects that it nests.
fn nests(side: &Side<'_>) -> HashMap<usize, Vec<Vec<usize>>> {
    let mut nests: HashMap<_, Vec<_>> = HashMap::default();
    for relationship in side.content.model.by_type("IfcRelNests").filter_map(Relationship::of) {
        let parent = relationship.relating().next().and_then(|parent| side.subjects.number(parent));
        if let Some(parent) = parent.filter(|_| relationship.kind == Kind::Nesting) {
            let children = relationship.related().filter_map(|child| side.subjects.number(child));
            nests.entry(parent).or_default().push(children.collect());
        }
    }
    nests
}
