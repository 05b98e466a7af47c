//! Many elements at once: as entries, as a table, and written out.

mod csv;
mod draft;
mod entry;
mod json;
mod json_values;
mod row;
mod table;
mod templates;
mod tree;
mod write;
#[cfg(feature = "xlsx")]
mod xlsx;

pub use entry::Entry;
pub use table::{Cell, Table};
pub use write::{ListFormat, write};

use super::{
    Element, Selection, Unit, Units,
    hierarchy::{Place, Places},
    notes::Notes,
};
use crate::{Code, Diagnostic, Instance, Model, Result, codec::parallel, semantics::units::UnitClues};
use entry::EntryReader;
use std::{fmt, sync::OnceLock};

/// How many elements one thread takes at a time. It is fixed, so that the warnings do not depend on the threads.
const BATCH: usize = 512;

/// The chosen elements of one model, ready to be listed.
///
/// ```
/// use ifcxml::elements::{Listing, Selection};
///
/// let model = ifcxml::open("examples/house.ifcxml")?;
/// let walls = Listing::new(&model, &Selection::new().entity("IfcWall"))?;
///
/// let south = serde_json::to_value(walls.entries().next().unwrap()).unwrap();
/// assert_eq!(south["storey"], "Ground floor");
/// assert_eq!(south["properties"]["Pset_WallCommon"]["FireRating"], "REI 30");
/// assert!(walls.warnings().is_empty());
/// # Ok::<(), ifcxml::Error>(())
/// ```
pub struct Listing<'a> {
    model: &'a Model,
    elements: Vec<(Element<'a>, Place<'a>)>,
    file: Option<String>,
    threads: usize,
    units: Units,
    hierarchy_warnings: Vec<Diagnostic>,
    warnings: OnceLock<Vec<Diagnostic>>,
}

impl<'a> Listing<'a> {
    /// Chooses the elements. It fails where [`Selection::select`] does.
    pub fn new(model: &'a Model, selection: &Selection) -> Result<Self> {
        let mut places = Places::default();
        let mut notes = Notes::default();
        let chosen = selection.select(model)?.into_iter();
        let elements = chosen.map(|element| (element, places.find(element, &mut notes))).collect();

        Ok(Self {
            model,
            elements,
            file: None,
            threads: 0,
            units: Units::of(model),
            hierarchy_warnings: notes.finish(),
            warnings: OnceLock::new(),
        })
    }

    /// Gives each entry and row a `file` with this name, to tell several listings apart.
    #[must_use]
    pub fn file(self, name: impl Into<String>) -> Self {
        Self { file: Some(name.into()), ..self }
    }

    /// How many threads make a table or output; see [`ReadOptions::threads`](crate::ReadOptions::threads).
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// An entry for each element, in the model's order.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = Entry<'_>> {
        let mut reader = EntryReader::new(self);
        self.elements.iter().map(move |&(element, place)| reader.read(element, place))
    }

    /// The cycles, repeated names and misplaced instances that the entries pass through. Dangling references and
    /// raw values are among the [model's warnings](Model::warnings).
    ///
    /// Unless the listing has been written or put into a table, this reads every entry.
    pub fn warnings(&self) -> &[Diagnostic] {
        if self.warnings.get().is_none() {
            // Only `take` can fail.
            let _ = self.in_batches(|entries| entries.for_each(drop), |()| Ok(()));
        }
        self.warnings.get().map_or(&[], Vec::as_slice)
    }

    /// Passes each batch of entries through `work` on some thread, and then through `take` in order.
    fn in_batches<R: Send>(
        &self,
        work: impl Fn(&mut dyn Iterator<Item = Entry<'_>>) -> R + Sync,
        mut take: impl FnMut(R) -> Result<()>,
    ) -> Result<()> {
        let run = |batch: &[(Element<'a>, Place<'a>)]| {
            let mut reader = EntryReader::new(self);
            let result = work(&mut batch.iter().map(|&(element, place)| reader.read(element, place)));
            (result, reader.notes)
        };

        let mut notes = Notes::default();
        parallel::ordered(self.threads, self.elements.chunks(BATCH), run, |(result, later)| {
            notes.merge(later);
            take(result)
        })?;

        self.warnings.get_or_init(|| self.with_hierarchy_warnings(notes.finish()));
        Ok(())
    }

    fn with_hierarchy_warnings(&self, mut later: Vec<Diagnostic>) -> Vec<Diagnostic> {
        // A class that is listed meets its own cycle a second time, in looking for its system.
        let is_told = |warning: &Diagnostic| {
            warning.code == Code::Cycle && self.hierarchy_warnings.iter().any(|told| told.id == warning.id)
        };
        later.retain(|warning| !is_told(warning));
        [self.hierarchy_warnings.clone(), later].concat()
    }

    /// The symbol of a value's unit.
    fn symbol(&self, clues: UnitClues<'_>) -> Option<&str> {
        Some(self.units.find(clues)?.unit.symbol())
    }

    fn defined_symbol(&self, unit: Instance<'_>) -> Option<&str> {
        self.units.defined_by(unit).map(Unit::symbol)
    }
}

impl fmt::Debug for Listing<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Listing")
            .field("file", &self.file)
            .field("len", &self.elements.len())
            .finish_non_exhaustive()
    }
}
