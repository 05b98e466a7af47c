//! Brings elements from one model into another.

use super::{
    handles_of,
    transfer::{Outcome, Rules, transfer},
};
use crate::{
    Code, Error, Handle, Key, Model, Result,
    model::provenance::Origin,
    semantics::units::{LENGTH, PLANE_ANGLE, Unit, Units},
};

impl Model {
    /// Brings elements from another model, with all that [`extract`](Self::extract) would take along. The copies get
    /// fresh ids, and keep their GlobalIds.
    ///
    /// This model's project and contexts are used in place of the source's. So is any type or other object whose
    /// GlobalId it has already, which stays as it is. It fails, and changes nothing, if the release or the units
    /// differ; [`ImportOptions::rescale`] converts other units. Each call passes over both models, so import many
    /// elements in one.
    ///
    /// Coordinates are copied as they are. Where that moves an element, and where the source says more or something
    /// else of an object that both have, there is a [warning](Self::edit_warnings). [`merge`](Self::merge) keeps those.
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
    rescale: bool,
}

/// What each instance of the source became in an [import](Model::import).
#[derive(Debug, Clone)]
pub struct Imported {
    /// Sorted by the first.
    pairs: Vec<(Handle, Handle)>,
    added: usize,
}

impl Imported {
    pub(super) fn of(outcome: Outcome) -> Self {
        Self { pairs: outcome.pairs, added: outcome.added }
    }

    /// The copy of an instance of the source, or what the target had in its place.
    pub fn get(&self, original: Handle) -> Option<Handle> {
        let index = self.pairs.binary_search_by_key(&original, |(original, _)| *original).ok()?;
        let (known, counterpart) = self.pairs[index];
        [known.1, Origin::ANY].contains(&original.1).then_some(counterpart)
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

    /// Imports though the units differ. Numbers are copied as they are, so 12 inches may become 12 metres. Each
    /// kind of unit that this happens to gives a [warning](Model::edit_warnings).
    pub fn accept_units(self, accept_units: bool) -> Self {
        Self { accept_units, ..self }
    }

    /// Converts each value to this model's unit of its kind. A value that cannot be converted, such as a price in
    /// another currency, names its old unit. This takes precedence over [`accept_units`](Self::accept_units).
    pub fn rescale(self, rescale: bool) -> Self {
        Self { rescale, ..self }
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
        if !self.accept_units && !self.rescale && target.by_type("IfcProject").next().is_some() {
            check_units(&Units::of(source), &Units::of(target))?;
        }

        let rules = Rules { rescales: self.rescale, ..Rules::default() };
        Ok(Imported::of(transfer(target, source, Some(&chosen), rules)?))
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
    let message = format!(
        "{}; the option `rescale` converts the values, and `accept_units` copies the numbers as they are",
        differences.join(", ")
    );
    Err(Error::new(Code::UnitMismatch, message))
}
