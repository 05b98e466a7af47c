//! The choices of a comparison, and its steps.

use super::{
    Change, Diff, NEW, OLD, PairedBy,
    compare::Comparer,
    explain,
    matching::Matching,
    pairing::Pairing,
    releases::{self, Input},
    side::{Content, Side},
    unit_changes::UnitChanges,
};
use crate::{Handle, Model, Result, codec::parallel, elements::Selection};
use foldhash::HashSet;

/// How two models are compared.
///
/// An entry is kept if, in either model, it is of any [`entity`](Self::entity) and lies in any place given to
/// [`within`](Self::within).
///
/// ```
/// use ifcxml::diff::DiffOptions;
///
/// let (office, house) = (ifcxml::open("examples/office.ifc")?, ifcxml::open("examples/house.ifcxml")?);
/// let diff = DiffOptions::new().entity("IfcSpace").within("First floor").compare(&office, &house)?;
/// assert_eq!(diff.changes.len(), 2);
/// # Ok::<(), ifcxml::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct DiffOptions {
    entities: Vec<String>,
    places: Vec<String>,
    threads: usize,
}

impl DiffOptions {
    /// Options that report every change.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an entity with its subtypes. The name may be in any letter case.
    pub fn entity(mut self, name: impl Into<String>) -> Self {
        self.entities.push(name.into());
        self
    }

    /// Adds a place, as [`Selection::within`] does.
    pub fn within(mut self, place: impl Into<String>) -> Self {
        self.places.push(place.into());
        self
    }

    /// How many threads to use. Zero, the default, is one for each core. The result does not depend on it.
    pub fn threads(mut self, count: usize) -> Self {
        self.threads = count;
        self
    }

    /// Like [`diff`](fn@super::diff). An entity or a place that neither model has is an error.
    pub fn compare(&self, old: &Model, new: &Model) -> Result<Diff> {
        let models = [old, new];
        let of_entities = chosen(models, &self.entities, |name| Selection::new().entity(name))?;
        let in_places =
            chosen(models, &self.places, |place| Selection::new().entity("IfcRoot").within(place))?;

        let mut changes = releases::compare(models, |inputs| changes(inputs, self.threads))?;
        let count = changes.len();
        changes.retain(|change| {
            [OLD, NEW].into_iter().any(|side| {
                let id = if side == OLD { &change.old_id } else { &change.new_id };
                let instance = id.as_deref().and_then(|id| models[side].by_id(id));
                let is_among = |chosen: &Option<[HashSet<Handle>; 2]>| match chosen {
                    Some(chosen) => {
                        instance.is_some_and(|instance| chosen[side].contains(&instance.handle()))
                    }
                    None => true,
                };
                is_among(&of_entities) && is_among(&in_places)
            })
        });
        Ok(Diff { left_out: count - changes.len(), changes })
    }
}

/// What any of the names chooses in each model, if there are names.
fn chosen(
    models: [&Model; 2],
    names: &[String],
    selection: fn(&str) -> Selection,
) -> Result<Option<[HashSet<Handle>; 2]>> {
    let mut chosen: [HashSet<Handle>; 2] = Default::default();
    for name in names {
        let found = match models.map(|model| selection(name).select(model)) {
            [Err(_), Err(error)] => return Err(error),
            found => found,
        };
        for (chosen, found) in chosen.iter_mut().zip(found) {
            chosen.extend(found.into_iter().flatten().map(|element| element.handle()));
        }
    }
    Ok((!names.is_empty()).then_some(chosen))
}

/// Compares two models of one release.
fn changes(inputs: [Input<'_>; 2], threads: usize) -> Result<Vec<Change>> {
    let mut contents = for_both(threads, inputs, |input| Content::new(input.model));
    let unit_changes = UnitChanges::find(contents.each_ref());
    for content in &mut contents {
        content.measures.unconverted_kinds = unit_changes.unconverted_kinds();
    }

    let mut sides = for_both(threads, contents, Side::new);
    let mut pairing = Pairing::new(&sides);

    let [old, new] = &mut sides;
    for_both(threads, [(OLD, old), (NEW, new)], |(index, side)| {
        side.take_fingerprints(pairing.tokens(index))
    });
    pair_by_trial(&sides, &mut pairing);

    explain::changes(Comparer::new(&sides, &pairing), &unit_changes, inputs)
}

/// Pairs the subjects that are equal though their fingerprints are not, and that have no identity of their own.
fn pair_by_trial(sides: &[Side<'_>; 2], pairing: &mut Pairing) {
    /// A child is equal to its twin only once their parents are paired.
    const MAX_ROUNDS: usize = 8;

    for _ in 0..MAX_ROUNDS {
        let mut comparer = Comparer::new(sides, pairing);
        let instance = |side: usize, number: usize| sides[side].subject(number).instance;

        let mut matching = Matching::of([OLD, NEW].map(|side| pairing.one_sided(side)));
        matching.by_trial_in_groups(
            &|side, number| Some(sides[side].subject(number).identity),
            &mut |old, new| {
                let pair = [instance(OLD, old), instance(NEW, new)];
                pair[OLD].entity() == pair[NEW].entity() && comparer.have_equal_content(pair)
            },
        );

        if matching.pairs.is_empty() {
            return;
        }
        for [old, new] in matching.pairs {
            pairing.join(old, new, Some(PairedBy::Content));
        }
    }
}

/// Does the same work on both models, at once if there are threads for it.
fn for_both<J: Send, R: Send>(threads: usize, jobs: [J; 2], work: impl Fn(J) -> R + Sync) -> [R; 2] {
    let mut results = Vec::with_capacity(2);
    let threads = parallel::thread_count(threads).min(2);
    // Only `take` can fail.
    let _ = parallel::ordered(threads, jobs.into_iter(), work, |result| {
        results.push(result);
        Ok(())
    });
    results.try_into().unwrap_or_else(|_| unreachable!("each job has a result"))
}
