//! Finds the sites, buildings and storeys that two models both have, from the top down.

use super::{
    counterparts::Inventory,
    plan::Planner,
    positions::{Elevation, Side},
    twins::identity,
};
use crate::{
    Handle, Instance,
    model::HandleMap,
    semantics::{
        attributes::text,
        ownership::{Kind, Role},
        relationships,
    },
};
use foldhash::{HashMap, HashSet};

/// Whether it is a site, a building or other facility, or a storey or other part of one.
pub(super) fn is_place(instance: Instance<'_>) -> bool {
    Role::of(instance).kind == Kind::Object
        && instance.is_a("IfcSpatialStructureElement")
        && instance.type_name() != "IfcSpace"
}

fn is_site(place: Instance<'_>) -> bool {
    place.type_name() == "IfcSite"
}

fn parent_place(place: Instance<'_>) -> Option<Instance<'_>> {
    relationships::relating(place, relationships::Kind::Aggregation).next().filter(|parent| is_place(*parent))
}

/// Whether the parents of two places have the same GlobalId.
fn have_one_parent(theirs: Instance<'_>, ours: Instance<'_>) -> bool {
    let [theirs, ours] = [theirs, ours].map(|place| parent_place(place).and_then(identity));
    theirs.is_some() && theirs == ours
}

fn name_of(place: Instance<'_>) -> String {
    text(place, "Name").unwrap_or_default().trim().to_lowercase()
}

/// The places of one model, by their parent. Those at the top have none.
struct Tree<'a>(HashMap<Option<Handle>, Vec<Instance<'a>>>);

impl<'a> Tree<'a> {
    fn new(places: &[Instance<'a>]) -> Self {
        let mut by_parent: HashMap<_, Vec<_>> = HashMap::default();
        for &place in places {
            by_parent.entry(parent_place(place).map(Instance::handle)).or_default().push(place);
        }
        Self(by_parent)
    }

    fn below(&self, parent: Option<Handle>) -> &[Instance<'a>] {
        self.0.get(&parent).map_or(&[], Vec::as_slice)
    }
}

/// A place that may be joined to one of the other model.
struct Candidate<'a> {
    place: Instance<'a>,
    /// Only those with the same one are joined: their parent in the target, or none at the top.
    scope: Option<Handle>,
    name: String,
    /// Only storeys have one.
    elevation: Option<Elevation>,
}

/// The ways in which places are recognised, the surest first.
#[derive(Clone, Copy)]
enum Likeness {
    NameAndElevation,
    Elevation,
    Name,
    /// Each is the only one of its entity in its scope.
    OnlyOne,
}

impl Candidate<'_> {
    fn key(&self, likeness: Likeness) -> Option<(Option<Handle>, &str, &str, Option<i64>)> {
        let level = self.elevation.and_then(Elevation::millimetres);
        let (name, level) = match likeness {
            Likeness::NameAndElevation => (self.name.as_str(), level),
            Likeness::Elevation => ("", Some(level?)),
            Likeness::Name if !self.name.is_empty() => (self.name.as_str(), None),
            Likeness::OnlyOne if self.elevation.is_none() => ("", None),
            _ => return None,
        };
        Some((self.scope, self.place.type_name(), name, level))
    }
}

struct Search<'a> {
    theirs: Tree<'a>,
    ours: Tree<'a>,
    /// The target's places that are joined, or have a twin that is still to be looked at.
    taken: HashSet<Handle>,
    /// Their places that are not the ones that their GlobalIds say, and all below those.
    others: HashSet<Handle>,
}

impl<'a> Planner<'a> {
    pub(super) fn match_places(&mut self, places: &[Instance<'a>], ours: &Inventory<'a>, twins: &HandleMap) {
        if self.rules.keeps_places_apart {
            return;
        }
        let our_places: Vec<_> = ours.rooted.iter().copied().filter(|found| is_place(*found)).collect();
        let mut search = Search {
            theirs: Tree::new(places),
            ours: Tree::new(&our_places),
            taken: places.iter().filter_map(|place| twins.get(place.handle())).collect(),
            others: HashSet::default(),
        };

        let mut level = search.theirs.below(None).to_vec();
        let mut depth = 0;
        while !level.is_empty() {
            for &place in &level {
                self.match_twin(place, twins, &mut search);
            }
            if level.iter().any(|place| self.counterpart(*place).is_none()) {
                self.match_level(&level, depth, &mut search);
            }
            level =
                level.iter().flat_map(|place| search.theirs.below(Some(place.handle()))).copied().collect();
            depth += 1;
        }

        // Places that lie in each other have no way down to them.
        for &place in places {
            if self.counterpart(place).is_none() && !search.others.contains(&place.handle()) {
                self.match_twin(place, twins, &mut search);
            }
        }
    }

    /// Some programs give every building the same GlobalId. One with another name that lies elsewhere is another.
    fn match_twin(&mut self, place: Instance<'a>, twins: &HandleMap, search: &mut Search<'a>) {
        let twin = twins.get(place.handle()).map(|twin| self.target.at(twin));
        let mut is_other = parent_place(place).is_some_and(|parent| search.others.contains(&parent.handle()));

        if let Some(twin) = twin {
            let names = [place, twin].map(name_of);
            let is_renamed = names[0] != names[1] && names.iter().all(|name| !name.is_empty());
            is_other |= is_renamed && !self.positions.agree(place, twin);

            if is_other {
                search.taken.remove(&twin.handle());
            } else {
                self.pair(place, twin);
            }
        }
        if is_other {
            search.others.insert(place.handle());
        }
    }

    fn match_level(&mut self, level: &[Instance<'a>], depth: usize, search: &mut Search<'a>) {
        let [theirs, ours] = self.candidates(level, depth, search);

        for likeness in [Likeness::NameAndElevation, Likeness::Elevation, Likeness::Name, Likeness::OnlyOne] {
            let is_free = |side: usize, found: &Candidate<'_>| match side {
                0 => self.counterpart(found.place).is_none(),
                _ => !search.taken.contains(&found.place.handle()),
            };

            // For each key and side, how many have it, and the last of them.
            let mut by_key: HashMap<_, [(usize, usize); 2]> = HashMap::default();
            for (side, candidates) in [&theirs, &ours].into_iter().enumerate() {
                for (index, candidate) in candidates.iter().enumerate() {
                    let counts = matches!(likeness, Likeness::OnlyOne) || is_free(side, candidate);
                    if let Some(key) = candidate.key(likeness).filter(|_| counts) {
                        let (count, last) = &mut by_key.entry(key).or_default()[side];
                        (*count, *last) = (*count + 1, index);
                    }
                }
            }

            let mut pairs = Vec::new();
            for candidate in theirs.iter().filter(|candidate| is_free(0, candidate)) {
                if let Some(&[(1, _), (1, index)]) = candidate.key(likeness).and_then(|key| by_key.get(&key))
                    && is_free(1, &ours[index])
                    && search.confirms(likeness, candidate, &ours[index])
                {
                    pairs.push((candidate.place, ours[index].place));
                }
            }
            for (place, counterpart) in pairs {
                search.taken.insert(counterpart.handle());
                self.pair(place, counterpart);
            }
        }
    }

    /// Theirs of one level, and those of ours that lie in the same scopes. A building may be joined to one without a
    /// site, from either side.
    fn candidates(
        &mut self,
        level: &[Instance<'a>],
        depth: usize,
        search: &Search<'a>,
    ) -> [Vec<Candidate<'a>>; 2] {
        let (mut theirs, mut ours) = (Vec::new(), Vec::new());
        let mut scopes = HashSet::default();

        for &place in level {
            let scope = match parent_place(place) {
                None => None,
                Some(parent) => match self.counterpart(parent) {
                    Some(counterpart) => Some(counterpart.handle()),
                    None if depth == 1 && is_site(parent) && !search.others.contains(&parent.handle()) => {
                        None
                    }
                    None => continue,
                },
            };
            theirs.push(self.candidate(Side::Theirs, place, scope));
            if !scopes.insert(scope) {
                continue;
            }

            for &sibling in search.ours.below(scope) {
                ours.push(self.candidate(Side::Ours, sibling, scope));
                if depth == 0 && is_site(sibling) {
                    let buildings =
                        search.ours.below(Some(sibling.handle())).iter().filter(|found| !is_site(**found));
                    ours.extend(buildings.map(|building| self.candidate(Side::Ours, *building, None)));
                }
            }
        }
        [theirs, ours]
    }

    fn candidate(&mut self, side: Side, place: Instance<'a>, scope: Option<Handle>) -> Candidate<'a> {
        Candidate { place, scope, name: name_of(place), elevation: self.positions.elevation(side, place) }
    }
}

impl Search<'_> {
    /// Whether two places that alone have one key are the same.
    fn confirms(&self, likeness: Likeness, theirs: &Candidate<'_>, ours: &Candidate<'_>) -> bool {
        match likeness {
            Likeness::NameAndElevation | Likeness::Name => true,
            // Two parts of one model would give one storey the same GlobalId, or at least the same name.
            Likeness::Elevation if have_one_parent(theirs.place, ours.place) => false,
            Likeness::Elevation => {
                theirs.elevation.zip(ours.elevation).is_some_and(|(a, b)| a.agrees_with(b))
            }
            Likeness::OnlyOne if theirs.name.is_empty() || ours.name.is_empty() => true,
            Likeness::OnlyOne => is_site(theirs.place) && self.share_a_building(theirs.place, ours.place),
        }
    }

    /// Each program has its own name for the site, so what stands on it tells more.
    fn share_a_building(&self, theirs: Instance<'_>, ours: Instance<'_>) -> bool {
        let marks = |building: &Instance<'_>| {
            [identity(*building).unwrap_or_default().to_owned(), name_of(*building)]
        };
        let known: HashSet<String> = self.ours.below(Some(ours.handle())).iter().flat_map(marks).collect();

        let mut their_marks = self.theirs.below(Some(theirs.handle())).iter().flat_map(marks);
        their_marks.any(|mark| !mark.is_empty() && known.contains(&mark))
    }
}
