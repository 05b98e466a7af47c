//! Many elements at once: as entries, as a table, and written out.

mod columns;
mod csv;
mod draft;
mod entry;
mod formula_guard;
mod json;
mod json_values;
mod row;
mod size;
mod table;
mod templates;
mod tree;
mod write;
#[cfg(feature = "xlsx")]
mod xlsx;

pub(super) use draft::{Draft, Origin, Section};
pub use entry::Entry;
pub(super) use formula_guard::without_guards;
pub(super) use row::{fixed_column, names_further_column};
pub use table::{Cell, Table};
pub(crate) use write::without_controls;
pub use write::{ListFormat, write};

use super::{
    Element, Selection, Unit, Units,
    hierarchy::{Hierarchy, Location},
    notes::Notes,
};
use crate::{
    Code, Diagnostic, Instance, Model, Result, Value,
    codec::parallel,
    schema::Type,
    semantics::units::{UnitClues, kind_of_measure, measure_of},
};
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
    elements: Vec<(Element<'a>, Location<'a>)>,
    file: Option<String>,
    threads: usize,
    patterns: Vec<String>,
    drops_empty_columns: bool,
    pub(super) has_further_columns: bool,
    pub(super) units: Units,
    /// Whether any value's unit may be a guess, which spares looking at each where none can.
    may_guess_units: bool,
    warnings: OnceLock<Vec<Diagnostic>>,
}

impl<'a> Listing<'a> {
    /// Chooses the elements. It fails where [`Selection::select`] does.
    pub fn new(model: &'a Model, selection: &Selection) -> Result<Self> {
        Ok(Self::of(model, selection.select(model)?))
    }

    pub(super) fn of(model: &'a Model, chosen: Vec<Element<'a>>) -> Self {
        let mut hierarchy = Hierarchy::default();
        let elements = chosen.into_iter().map(|element| (element, hierarchy.locate(element))).collect();

        let units = Units::of(model);
        let may_guess_units = units.has_guesses();
        Self {
            model,
            elements,
            file: None,
            threads: 0,
            patterns: Vec::new(),
            drops_empty_columns: false,
            has_further_columns: false,
            units,
            may_guess_units,
            warnings: OnceLock::new(),
        }
    }

    /// Chooses the columns of a table, and their order. In a table of several listings, the first one's choice counts.
    ///
    /// A pattern is a heading, with or without its unit and in any letter case, in which `*` stands for any text.
    /// `building`, `room`, and attributes such as `room.LongName` or `type_object.Tag`, are there only when a pattern
    /// names them. A property that no element has becomes an empty column, with a warning.
    ///
    /// ```
    /// use ifcxml::elements::{Listing, Selection, Table};
    ///
    /// let model = ifcxml::open("examples/office.ifc")?;
    /// let doors = Listing::new(&model, &Selection::new().entity("IfcDoor"))?;
    /// let table = Table::try_new(&[doors.columns(["GlobalId", "building", "Pset_DoorCommon.*"])])?;
    /// assert_eq!(table.columns()[1..3], ["building", "Pset_DoorCommon.IsExternal"]);
    /// # Ok::<(), ifcxml::Error>(())
    /// ```
    #[must_use]
    pub fn columns(mut self, patterns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.patterns.extend(patterns.into_iter().map(Into::into));
        self.has_further_columns = self.patterns.iter().any(|pattern| names_further_column(pattern.trim()));
        self
    }

    /// Leaves out the columns of a table in which no row has a value.
    #[must_use]
    pub fn drop_empty(self, drops: bool) -> Self {
        Self { drops_empty_columns: drops, ..self }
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
        self.elements.iter().map(move |&(element, location)| reader.read(element, location))
    }

    /// Like [`Self::entries`], for a caller that keeps them all. It fails, with [`Code::Limit`], if they repeat more of
    /// the model than [`Limits::max_expansion`](crate::Limits::max_expansion) allows.
    pub fn try_entries(&self) -> Result<impl ExactSizeIterator<Item = Entry<'_>>> {
        size::check(self)?;
        Ok(self.entries())
    }

    /// The cycles, repeated names, guessed units and misplaced instances that the entries pass through. Dangling
    /// references and raw values are among the [model's warnings](Model::warnings).
    ///
    /// Unless the listing has been written or put into a table, this reads every entry. Where that is more than
    /// [`Self::try_entries`] would allow, it says so and looks only at the hierarchy.
    pub fn warnings(&self) -> &[Diagnostic] {
        if self.warnings.get().is_none() && size::check(self).is_ok() {
            // Only `take` can fail.
            let _ = self.in_batches(|entries| entries.for_each(drop), |()| Ok(()));
        }

        self.warnings.get_or_init(|| {
            let message =
                "the properties were not checked: listing them would make more than max-expansion allows";
            let mut warnings = self.hierarchy_notes().finish();
            warnings.push(Diagnostic::warning(Code::Limit, message));
            warnings
        })
    }

    /// Adds a row for each element to a table that is to be edited, and so knows where its cells come from.
    pub(super) fn add_for_editing<'l>(&'l self, table: &mut Draft<'l>) -> Result<()> {
        size::check(self)?;
        table.origins.get_or_insert_default();
        self.add_rows(table);
        Ok(())
    }

    fn add_rows<'l>(&'l self, table: &mut Draft<'l>) -> Notes {
        let keeps_origins = table.origins.is_some();
        let batch = |entries: &mut dyn Iterator<Item = Entry<'l>>| {
            let mut draft = Draft::new(keeps_origins);
            entries.for_each(|entry| row::add(&entry, &mut draft));
            draft
        };
        let append = |draft| {
            table.append(draft);
            Ok(())
        };
        // Only `append` could fail.
        self.read_batches(batch, append).unwrap_or_default()
    }

    /// Passes each batch of entries through `work` on some thread, and then through `take` in order.
    fn in_batches<'l, R: Send>(
        &'l self,
        work: impl Fn(&mut dyn Iterator<Item = Entry<'l>>) -> R + Sync,
        take: impl FnMut(R) -> Result<()>,
    ) -> Result<()> {
        let notes = self.read_batches(work, take)?;
        self.warnings.get_or_init(|| notes.finish());
        Ok(())
    }

    /// Like [`Self::in_batches`], and the caller gets the warnings.
    fn read_batches<'l, R: Send>(
        &'l self,
        work: impl Fn(&mut dyn Iterator<Item = Entry<'l>>) -> R + Sync,
        mut take: impl FnMut(R) -> Result<()>,
    ) -> Result<Notes> {
        // A reader goes from batch to batch, with what it knows of the templates, classes and documents.
        let idle = parallel::Spares::default();
        let run = |batch: &[(Element<'a>, Location<'a>)]| {
            let mut reader = idle.take().unwrap_or_else(|| EntryReader::new(self));
            let result = work(&mut batch.iter().map(|&(element, location)| reader.read(element, location)));
            let notes = reader.end_batch();
            idle.put(reader);
            (result, notes)
        };

        let mut notes = self.hierarchy_notes();
        parallel::ordered(self.threads, self.elements.chunks(BATCH), run, |(result, later)| {
            notes.merge(later);
            take(result)
        })?;
        Ok(notes)
    }

    fn hierarchy_notes(&self) -> Notes {
        let mut notes = Notes::default();
        for (_, location) in &self.elements {
            notes.check_location(*location);
        }
        notes
    }

    /// What gives an attribute the unit in its heading. A list has none there, nor has a plain number unless a unit is
    /// named for it.
    pub(super) fn attribute_clues<'i>(
        &self,
        instance: Instance<'i>,
        name: &str,
        value: Value<'_>,
    ) -> Option<UnitClues<'i>> {
        let attribute = instance.entity()?.attribute(name)?;
        if !matches!(attribute.ty(), Type::Named(_)) {
            return None;
        }

        let measure = measure_of(value, attribute.ty());
        let kind = measure.and_then(|measure| kind_of_measure(instance.model().release(), measure));
        let clues = UnitClues { kind, ..self.units.clues(instance, attribute, 0, value) };
        (kind.is_some() || value.as_f64().is_some()).then_some(clues)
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
