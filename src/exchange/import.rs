//! Brings elements from one model into another.

use super::{
    counterparts,
    extract::Extract,
    handles_of,
    join::{Join, clashing_names},
};
use crate::{
    Code, Error, Handle, Key, Model, Result,
    model::CopiedIds,
    semantics::{
        ownership,
        units::{LENGTH, PLANE_ANGLE, Unit, Units},
    },
};

impl Model {
    /// Brings elements from another model, with all that [`extract`](Self::extract) would take along. The copies get
    /// fresh ids, and keep their GlobalIds.
    ///
    /// This model's project and contexts are used in place of the source's. So is any type or other object whose
    /// GlobalId it has already, which stays as it is. It fails, and changes nothing, if the release or the units
    /// differ; [`ImportOptions`] can accept other units. Each call passes over both models, so import many
    /// elements in one.
    ///
    /// ```
    /// let source = ifcxml::open("examples/house.ifcxml")?;
    /// let wall = source.by_type("IfcWall").next().unwrap().handle();
    ///
    /// let mut model = ifcxml::Model::new(source.release());
    /// let first = model.import(&source, [wall])?;
    /// let second = model.import(&source, [wall])?;
    /// assert_eq!(first.get(wall), second.get(wall));
    /// assert_eq!(second.added(), 0);
    /// # Ok::<(), ifcxml::Error>(())
    /// ```
    pub fn import(
        &mut self,
        source: &Model,
        elements: impl IntoIterator<Item = impl Key>,
    ) -> Result<Imported> {
        ImportOptions::new().import(self, source, elements)
    }
}

/// How to [import](Model::import).
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct ImportOptions {
    accept_units: bool,
}

/// What each instance of the source became in an [import](Model::import).
#[derive(Debug, Clone)]
pub struct Imported {
    /// Sorted by the first.
    pairs: Vec<(Handle, Handle)>,
    added: usize,
}

impl Imported {
    /// The copy of an instance of the source, or what the target had in its place.
    pub fn get(&self, original: Handle) -> Option<Handle> {
        let index = self.pairs.binary_search_by_key(&original, |(original, _)| *original).ok()?;
        Some(self.pairs[index].1)
    }

    /// Each handle in the source with its handle in the target, in the source's order.
    pub fn iter(&self) -> impl Iterator<Item = (Handle, Handle)> {
        self.pairs.iter().copied()
    }

    /// How many instances the target gained.
    pub fn added(&self) -> usize {
        self.added
    }
}

impl ImportOptions {
    /// The defaults, which [`Model::import`] uses.
    pub fn new() -> Self {
        Self::default()
    }

    /// Imports though the units differ. Numbers are copied as they are, so 12 inches may become 12 metres.
    pub fn accept_units(self, accept_units: bool) -> Self {
        Self { accept_units }
    }

    /// Like [`Model::import`], with these options.
    pub fn import(
        &self,
        target: &mut Model,
        source: &Model,
        elements: impl IntoIterator<Item = impl Key>,
    ) -> Result<Imported> {
        let chosen = handles_of(source, elements)?;
        check_release(source, target)?;
        if !self.accept_units && target.by_type("IfcProject").next().is_some() {
            check_units(&Units::of(source), &Units::of(target))?;
        }

        let Extract { model: part, originals } = Extract::of(source, &chosen)?;
        let mut in_target = counterparts::find(&part, target)?;

        let chosen = chosen.iter().filter_map(|original| originals.binary_search(original).ok());
        let chosen: Vec<_> =
            chosen.map(Handle::from_index).filter(|handle| part.instance(*handle).is_some()).collect();
        let copies = ownership::needed_by(&part, &chosen, &|handle| in_target.get(handle).is_none());

        let first_copy = target.handle_count();
        let clashes = clashing_names(&part, &copies, target);
        target.atomically(|target| {
            target.copy_from(&part, &copies, &mut in_target, CopiedIds::Fresh)?;

            let mut join = Join { part: &part, in_target: &in_target, first_copy, target };
            join.join_lists();
            join.list_contexts();
            join.rename(clashes)
        })?;

        let pairs = originals.iter().enumerate().filter_map(|(index, original)| {
            let counterpart = in_target.get(Handle::from_index(index))?;
            Some((source.at(*original).handle(), target.at(counterpart).handle()))
        });
        Ok(Imported { pairs: pairs.collect(), added: copies.len() })
    }
}

fn check_release(source: &Model, target: &Model) -> Result<()> {
    let (from, to) = (source.release(), target.release());
    if from == to {
        return Ok(());
    }
    let message =
        format!("the source is {from} and the target is {to}; migrate one of them with `Model::migrate`");
    Err(Error::new(Code::ReleaseMismatch, message))
}

/// A kind that only one model assigns counts as the coherent SI unit in the other.
fn check_units(source: &Units, target: &Units) -> Result<()> {
    let size = |unit: Option<&Unit>| unit.map_or(Some((1.0, 0.0)), |unit| unit.factor().zip(unit.to_si(0.0)));
    let is_near = |a: f64, b: f64| (a - b).abs() <= 1e-5 * a.abs().max(b.abs());

    // Where the source assigns nothing, only its geometry can depend on a unit.
    let mut kinds: Vec<&str> = source.iter().map(|(kind, _)| kind).collect();
    if !kinds.is_empty() {
        kinds.extend([LENGTH, PLANE_ANGLE].into_iter().filter(|kind| source.get(kind).is_none()));
    }

    let mut differences = Vec::new();
    for kind in kinds {
        let (theirs, ours) = (source.get(kind), target.get(kind));
        let agree = match (size(theirs), size(ours)) {
            (Some(a), Some(b)) => is_near(a.0, b.0) && is_near(a.1, b.1),
            _ => theirs.zip(ours).is_none_or(|(theirs, ours)| theirs.symbol() == ours.symbol()),
        };
        if !agree {
            let [theirs, ours] = [theirs, ours].map(|unit| unit.map_or("not assigned", Unit::symbol));
            differences.push(format!("{kind} is {theirs} in the source and {ours} in the target"));
        }
    }

    if differences.is_empty() {
        return Ok(());
    }
    let message =
        format!("{}; `ImportOptions::accept_units` copies the numbers as they are", differences.join(", "));
    Err(Error::new(Code::UnitMismatch, message))
}
