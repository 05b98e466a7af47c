//! Makes one model of two.

use super::{
    Imported,
    transfer::{Rules, transfer},
};
use crate::{Code, Error, Handle, Model, Result, elements::Selection};

impl Model {
    /// Brings all of another model into this one, under this one's project, release, units and origin.
    ///
    /// Sites, buildings and storeys are joined by GlobalId, name and elevation, and other objects by GlobalId. An object
    /// that both have gets the sets, groups and links of both. Where they disagree this model wins, and each conflict
    /// is among its [warnings of edits](Self::edit_warnings). Every element keeps its place in the world, and on the
    /// map if both have a georeference. A call that fails changes nothing.
    ///
    /// ```
    /// let mut house = ifcxml::open("examples/house.ifcxml")?; // in metres
    /// let office = ifcxml::open("examples/office.ifc")?; // in millimetres
    /// let merged = house.merge(&office)?;
    ///
    /// let door = merged.get(office.by_type("IfcDoor").next().unwrap().handle()).unwrap();
    /// assert_eq!(house.instance(door).unwrap().get("OverallHeight").unwrap().as_f64(), Some(2.1));
    /// assert_eq!(house.by_type("IfcProject").count(), 1);
    /// house.take_edit_warnings().iter().for_each(|warning| eprintln!("{warning}"));
    /// # Ok::<(), ifcxml::Error>(())
    /// ```
    pub fn merge(&mut self, source: &Model) -> Result<Merged> {
        MergeOptions::new().merge(self, source)
    }
}

/// How to [merge](Model::merge).
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct MergeOptions {
    selection: Selection,
    keep_apart: bool,
    strict: bool,
}

/// What a [merge](Model::merge) did.
#[derive(Debug, Clone)]
pub struct Merged {
    instances: Imported,
    joined: usize,
    conflicts: usize,
}

impl Merged {
    /// The copy of an instance of the source, or what the target had in its place.
    pub fn get(&self, original: Handle) -> Option<Handle> {
        self.instances.get(original)
    }

    /// How many instances the target gained.
    pub fn added(&self) -> usize {
        self.instances.added()
    }

    /// How many objects both models had, the project aside.
    pub fn joined(&self) -> usize {
        self.joined
    }

    /// In how many things the models disagreed. Each is a warning with the code [`Code::Conflict`].
    pub fn conflicts(&self) -> usize {
        self.conflicts
    }
}

impl MergeOptions {
    /// The defaults, which [`Model::merge`] uses.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes only these elements of the source, with all that [`Model::extract`] would take along.
    pub fn selection(self, selection: Selection) -> Self {
        Self { selection, ..self }
    }

    /// Joins no site, building or storey. One whose GlobalId the target has gets another.
    pub fn keep_apart(self, keep_apart: bool) -> Self {
        Self { keep_apart, ..self }
    }

    /// Fails with [`Code::Strict`] on a conflict, and on any other warning but [`Code::Migrated`].
    pub fn strict(self, strict: bool) -> Self {
        Self { strict, ..self }
    }

    /// Like [`Model::merge`], with these options. A source of an earlier release, or of another edition of IFC4, is
    /// migrated. One of a later release fails with [`Code::ReleaseMismatch`].
    pub fn merge(&self, target: &mut Model, source: &Model) -> Result<Merged> {
        check_release(source, target)?;
        let mut chosen = None;
        if !self.selection.is_unrestricted() {
            chosen =
                Some(Vec::from_iter(self.selection.select(source)?.iter().map(|element| element.handle())));
        }

        let rules = Rules {
            merges: true,
            rescales: true,
            keeps_places_apart: self.keep_apart,
            is_strict: self.strict,
        };
        let outcome = transfer(target, source, chosen.as_deref(), rules)?;
        Ok(Merged { joined: outcome.joined, conflicts: outcome.conflicts, instances: Imported::of(outcome) })
    }
}

fn check_release(source: &Model, target: &Model) -> Result<()> {
    let (from, to) = (source.release(), target.release());
    if from as usize <= to as usize || from.step_name() == to.step_name() {
        return Ok(());
    }
    let message = format!(
        "the source is {from}, and a merge does not migrate down to the target's {to}; migrate the target first, or \
         make the source the target"
    );
    Err(Error::new(Code::ReleaseMismatch, message))
}

#[cfg(doctest)]
#[doc = include_str!("../../docs/merging.md")]
struct MergingExamples;
