//! Compares each row with the model as it is, and finds the edits.

use super::{
    classes,
    columns::{Columns, Field, SheetColumn},
    compare::Verdict,
    edits::{Action, Edit, ValueChange},
    findings::{At, Findings, misread, refusal},
    headings::{ModelColumns, Role},
    sheet::{Content, Form, Row},
    table::SheetTable,
    targets::{EditedCell, Planned, Targets, path_of},
    units::have_same_amounts,
};
use crate::{
    Code, Error, Result,
    diagnostic::quoted,
    elements::{Cell, Element, list::Origin},
};

/// A row of the model's own table.
#[derive(Clone, Copy)]
pub(super) struct ModelRow<'d> {
    pub element: Element<'d>,
    pub cells: &'d [(usize, Cell)],
    pub origins: &'d [(usize, Origin<'d>)],
}

/// What the model has in one field of one row.
#[derive(Clone, Copy, Default)]
struct Present<'d> {
    cell: Option<&'d Cell>,
    unit: Option<&'d str>,
    origin: Option<&'d Origin<'d>>,
    /// Whether the field has to be looked at, because the model or the sheet has something in it.
    is_touched: bool,
}

/// The one cell of a field that differs from the model. `None` stands for an emptied one.
type Difference<'c, 'd> = (&'c SheetColumn<'d>, Option<&'c Cell>);

/// Finds the edits of one table.
pub(super) struct Planner<'p, 'd, 's> {
    table: &'p SheetTable<'s>,
    columns: &'p Columns<'d>,
    model: &'p ModelColumns<'d>,
    targets: &'p mut Targets<'d>,
    findings: &'p mut Findings<'s>,
    /// By field. Between rows it is all empty, so that a row costs what it holds and not the width of the table.
    present: Vec<Present<'d>>,
    /// For each field of [`Role::Identity`] that differs anywhere: the cells that do.
    other_identities: Vec<(usize, Vec<At>)>,
    /// Whether the first column has no heading and only numbers the rows, as that of pandas does.
    has_row_numbers: bool,
    row_count: usize,
    edits: Vec<Edit>,
}

impl<'p, 'd, 's> Planner<'p, 'd, 's> {
    pub fn new(
        table: &'p SheetTable<'s>,
        columns: &'p Columns<'d>,
        model: &'p ModelColumns<'d>,
        targets: &'p mut Targets<'d>,
        findings: &'p mut Findings<'s>,
    ) -> Self {
        let is_row_number = |cell| table.dialect.text(cell).trim().parse::<u64>().is_ok();
        Self {
            table,
            columns,
            model,
            targets,
            findings,
            present: vec![Present::default(); columns.fields.len()],
            other_identities: Vec::new(),
            has_row_numbers: columns.at(0).is_none() && table.values(0).all(is_row_number),
            row_count: 0,
            edits: Vec::new(),
        }
    }

    pub fn add_row(&mut self, row: &Row, shown: ModelRow<'d>) {
        self.row_count += 1;
        let mut class_cells = [None; 3];

        for index in self.touched_fields(row, shown) {
            let (field, present) = (&self.columns.fields[index], std::mem::take(&mut self.present[index]));
            let Some((column, entered)) = self.difference(row, field, present) else { continue };

            let at = self.table.at(row, column.position);
            let origin = present.origin.or_else(|| self.other_bound(field, column, shown));
            let cell = EditedCell {
                element: shown.element,
                field,
                column,
                entered,
                origin,
                dialect: self.columns.dialect,
            };
            let planned = match field.role {
                Role::Attribute => {
                    self.targets.attribute(cell).unwrap_or_else(|| Err(self.no_attribute(cell)))
                }
                Role::Property { is_quantity } => self.targets.property(cell, is_quantity),
                Role::Described if is_only_rescaled(cell, present) => continue,
                Role::Described => Err(described(&column.heading)),
                Role::Class(part) => {
                    class_cells[part] = Some((at, entered));
                    continue;
                }
                Role::Identity => {
                    match self.other_identities.iter_mut().find(|(known, _)| *known == index) {
                        Some((_, cells)) => cells.push(at),
                        None => self.other_identities.push((index, vec![at])),
                    }
                    continue;
                }
                Role::Ignored => continue,
            };
            self.add(at, shown, planned);
        }
        self.add_classes(shown, class_cells);
    }

    /// Fills in what the model has, and returns the fields in which it or the row has anything.
    fn touched_fields(&mut self, row: &Row, shown: ModelRow<'d>) -> Vec<usize> {
        let mut touched = Vec::new();
        let mut touch = |present: &mut [Present<'d>], field: usize| {
            if !std::mem::replace(&mut present[field].is_touched, true) {
                touched.push(field);
            }
        };
        let field_of = |column: usize| self.columns.field_of_family[self.model.families[column]];

        for (column, cell) in shown.cells {
            if let Some(field) = field_of(*column) {
                touch(&mut self.present, field);
                (self.present[field].cell, self.present[field].unit) =
                    (Some(cell), self.model.unit_of(*column));
            }
        }
        for (column, origin) in shown.origins {
            if let Some(field) = field_of(*column) {
                touch(&mut self.present, field);
                self.present[field].origin.get_or_insert(origin);
            }
        }

        for (position, _) in row.cells.iter().filter(|(_, content)| !content.is_blank()) {
            match self.columns.at(*position) {
                Some(column) => touch(&mut self.present, column.field),
                None if *position == 0 && self.has_row_numbers => {}
                None => {
                    let cause = if row.len.is_some() {
                        "; does a field of this line have the delimiter, and no quotes?"
                    } else {
                        ""
                    };
                    self.findings.refuse(
                        self.table.at(row, *position),
                        refusal(format!("the column has no heading{cause}")),
                    );
                }
            }
        }
        touched
    }

    /// The cell that says something else than the model, among the columns for the field's units.
    fn difference<'c>(
        &mut self,
        row: &'c Row,
        field: &Field,
        present: Present<'d>,
    ) -> Option<Difference<'c, 'd>>
    where
        'p: 'c,
    {
        let all = self.columns;
        let columns = || field.columns.iter().map(|index| &all.all[*index]);
        let mut filled =
            columns().filter(|column| row.get(column.position).is_some_and(|content| !content.is_blank()));

        let Some(column) = filled.next() else {
            // The value shows only in the column of its own unit. If the sheet lacks that, no other column has lost it.
            let own = columns().find(|column| column.symbol() == present.unit);
            return self.emptied(
                row,
                own.or_else(|| columns().find(|column| !column.is_listed))?,
                present.cell?,
            );
        };
        let at = self.table.at(row, column.position);
        if let Some(second) = filled.next() {
            let message =
                format!("{} has a value for the same property; keep one of them", self.findings.name(at));
            self.findings.refuse(self.table.at(row, second.position), refusal(message));
            return None;
        }

        let reason = match (row.get(column.position)?, present.cell) {
            (Content::Value(entered), Some(shown))
                if column.symbol().is_none_or(|symbol| Some(symbol) == present.unit) =>
            {
                match all.dialect.compare(entered, shown) {
                    Verdict::Edited => return Some((column, Some(entered))),
                    Verdict::Unedited => return None,
                    Verdict::Damaged(damage) => {
                        self.findings.note_damage(at, damage);
                        return None;
                    }
                    Verdict::Misread => misread(&shown.to_string()),
                }
            }
            (Content::Value(entered), _) => return Some((column, Some(entered))),
            (Content::Error(error), Some(Cell::Text(shown))) if error == shown => return None,
            (Content::Error(error), _) => {
                Error::new(Code::WrongType, format!("the cell has the error {error}"))
            }
            _ => {
                refusal("the formula has no result; open the workbook in a spreadsheet program, and save it")
            }
        };
        self.findings.refuse(at, reason);
        None
    }

    fn emptied<'c>(
        &mut self,
        row: &Row,
        column: &'c SheetColumn<'d>,
        shown: &Cell,
    ) -> Option<Difference<'c, 'd>> {
        if matches!(shown, Cell::Text(text) if text.trim_matches(|c: char| c.is_whitespace() || c.is_control()).is_empty())
        {
            return None;
        }

        let reason = match row.get(column.position) {
            None if self.columns.dialect.form == Form::Rows => return None,
            None if row.len.is_some_and(|len| len <= column.position) => {
                "the line ends before this column, in which the model has a value; to take that away, write the empty field"
            }
            Some(Content::Merged) => "the cell is merged with another; give each row its own value",
            _ => return Some((column, None)),
        };
        self.findings.refuse(self.table.at(row, column.position), refusal(reason));
        None
    }

    /// The element's bounded property, where it lacks only the bound that the field is for.
    fn other_bound(
        &self,
        field: &Field,
        column: &SheetColumn<'d>,
        shown: ModelRow<'d>,
    ) -> Option<&'d Origin<'d>> {
        let sample = column.sample.filter(|sample| path_of(field, Some(sample)).1.is_some())?;
        let is_same_property = |(index, origin): &&(usize, Origin<'d>)| {
            self.model.set_of(*index) == field.set
                && (&origin.within, &origin.property.name) == (&sample.within, &sample.property.name)
        };
        shown.origins.iter().find(is_same_property).map(|(_, origin)| origin)
    }

    fn add_classes(&mut self, shown: ModelRow<'d>, cells: [Option<(At, Option<&Cell>)>; 3]) {
        let [system, code, name] = cells;
        let Some((at, entered)) = code.or(name).or(system) else { return };
        let dialect = self.columns.dialect;

        let texts = cells.map(|cell| {
            cell.map(|(_, entered)| entered.map(|entered| dialect.text(entered)).unwrap_or_default())
        });
        let may_be_number = dialect.is_csv() || !matches!(entered, Some(Cell::Text(_)));
        let wanted = classes::wanted(shown.element, texts.each_ref().map(Option::as_deref), may_be_number);

        let change = ValueChange { path: vec!["classifications".to_owned()], ..ValueChange::default() };
        self.add(at, shown, wanted.map(|wanted| Some((Action::Classes(wanted), change))));
    }

    fn add(&mut self, at: At, shown: ModelRow<'d>, planned: Result<Planned>) {
        match planned {
            Ok(Some((action, change))) => {
                self.edits.push(Edit { at, owner: shown.element.handle(), action, change })
            }
            Ok(None) => {}
            Err(reason) => self.findings.refuse(at, reason),
        }
    }

    fn no_attribute(&self, cell: EditedCell<'_, 'd>) -> Error {
        let (entity, heading) = (cell.element.type_name(), quoted(&cell.column.heading));
        let advice = if cell.column.is_listed { "" } else { "; a property's heading is `Set.Property`" };
        Error::new(Code::UnknownAttribute, format!("{entity} has no attribute {heading}{advice}"))
    }

    /// A new export gives other ids throughout. One that differs alone has been edited.
    pub fn finish(self) -> Vec<Edit> {
        let is_new_export = self.other_identities.iter().any(|(field, cells)| {
            self.columns.fields[*field].name != "parent" && (cells.len() > 1 || self.row_count == 1)
        });

        for (field, cells) in self.other_identities {
            let name = &self.columns.fields[field].name;
            if is_new_export {
                let first = self.findings.name(cells[0]);
                let message = format!(
                    "the column `{name}` differs from the model from {first} on, as after a new export, and is passed over"
                );
                self.findings.warn(Code::UnknownContent, message);
            } else {
                cells.into_iter().for_each(|at| self.findings.refuse(at, described(name)));
            }
        }
        self.edits
    }
}

/// Whether a cell that cannot be edited says the same as the model, in a sheet that was listed in another unit.
fn is_only_rescaled(cell: EditedCell<'_, '_>, present: Present<'_>) -> bool {
    let (Some(entered), Some(shown)) = (cell.entered, present.cell) else { return false };
    let [own_unit, unit] = [present.unit, cell.column.symbol()].map(Option::unwrap_or_default);
    have_same_amounts(&format!("{shown} {own_unit}"), &format!("{} {unit}", cell.dialect.text(entered)))
}

fn described(heading: &str) -> Error {
    let advice = match heading {
        "predefined_type" => "edit `PredefinedType` in the row of the element or its type",
        "id" | "type" | "GlobalId" => "it says which element the row is for",
        _ => "it describes other instances",
    };
    refusal(format!(
        "the column {} cannot be edited, but the cell differs from the model; {advice}",
        quoted(heading)
    ))
}
