//! Puts the edits of a spreadsheet back into a model.

// 1. `sheet` reads the cells, and `table` finds the headings in each sheet.
// 2. `rows` finds the element of each row, and `survey` lists those elements as `elements` would.
// 3. `headings` and `columns` find each heading in that listing.
// 4. `plan` holds each cell against it, with `compare`. `targets` gives an edited one its type and unit.
// 5. `edits` makes the edits, all or none.

mod classes;
mod columns;
mod compare;
mod damage;
mod edits;
mod findings;
mod headings;
mod plan;
mod rows;
mod sheet;
mod spelling;
mod survey;
mod table;
mod targets;
mod units;
mod values;

pub(crate) use edits::{Edited, ValueChange};
pub use findings::{ApplyError, RefusedCell};
pub use sheet::Spreadsheet;

use crate::{Diagnostic, Model};
use findings::{Findings, refusal};

/// Gives the model the values of the cells that differ from what [`Table`](super::Table) would show there. If any cell
/// cannot be applied, nothing changes, and the error names each of them.
///
/// A row's element is found by its `GlobalId`, or by its `id` where that is absent or repeated. Attributes, properties,
/// quantities and classes can be edited, and a new heading `Set.Property` adds a property. An emptied cell takes the
/// value away. What the element shares with others is copied first, as by [`set_property`](super::set_property).
///
/// ```
/// use ifcxml::elements::{Cell, Spreadsheet, apply};
///
/// let mut model = ifcxml::open("examples/office.ifc")?;
/// let sheet = Spreadsheet::from_rows([vec![
///     ("GlobalId".into(), Cell::Text("3n8VCSgbDGlhcAx7oolG$a".into())),
///     ("Qto_WallBaseQuantities.Length [m]".into(), Cell::Real(5.2)),
/// ]]);
///
/// let applied = apply(&mut model, &sheet)?;
/// assert!(applied.diff().to_string().contains("Length: 5000 mm → 5200 mm"));
/// # Ok::<(), ifcxml::Error>(())
/// ```
pub fn apply(model: &mut Model, spreadsheet: &Spreadsheet) -> Result<Applied, ApplyError> {
    ApplyOptions::new().apply(model, spreadsheet)
}

/// How a spreadsheet is applied.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct ApplyOptions {
    key: Option<String>,
    is_dry_run: bool,
    threads: usize,
}

/// What a spreadsheet has changed, which [`diff`](Self::diff) reports.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Applied {
    /// The cells that a spreadsheet program has damaged, and the sheets and columns that were passed over.
    pub warnings: Vec<Diagnostic>,
    pub(crate) edited: Vec<Edited>,
}

impl Applied {
    /// Whether no cell was edited.
    pub fn is_empty(&self) -> bool {
        self.edited.is_empty()
    }
}

impl ApplyOptions {
    /// The options of [`apply`].
    pub fn new() -> Self {
        Self::default()
    }

    /// Finds each row's element by this column, such as `Tag`. Only objects and types are found so.
    pub fn key(mut self, column: impl Into<String>) -> Self {
        self.key = Some(column.into());
        self
    }

    /// Gives the same result, and leaves the model as it is.
    pub fn dry_run(mut self, is_dry_run: bool) -> Self {
        self.is_dry_run = is_dry_run;
        self
    }

    /// How many threads list the model. Zero, the default, is one for each core. The result does not depend on it.
    pub fn threads(mut self, count: usize) -> Self {
        self.threads = count;
        self
    }

    /// Like [`apply`].
    pub fn apply(&self, model: &mut Model, spreadsheet: &Spreadsheet) -> Result<Applied, ApplyError> {
        let mut findings = Findings::new(spreadsheet);
        let (edits, units) = survey::find_edits(model, spreadsheet, self, &mut findings)?;

        let mut edited = Vec::new();
        // The error only takes the edits back. The reasons are among the findings.
        let _ = model.atomically(|model| {
            edited = edits::make(model, &units, edits, &mut findings);
            if self.is_dry_run || findings.has_refusals() { Err(refusal("not applied")) } else { Ok(()) }
        });
        Ok(Applied { warnings: findings.finish()?, edited })
    }
}
