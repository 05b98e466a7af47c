//! The columns of a sheet: what each stands for, and how the sheet spells its numbers.

use super::{
    compare::Dialect,
    findings::{Findings, refusal},
    headings::{Meaning, ModelColumns, Role},
    sheet::{Content, Form},
    spelling::{self, Number},
    table::SheetTable,
    units::HeadingUnit,
};
use crate::elements::{Cell, list::Origin};
use foldhash::HashMap;

/// One attribute or property. A sheet has a column for each of its units.
pub(super) struct Field {
    pub role: Role,
    /// Empty outside properties and quantities.
    pub set: String,
    pub name: String,
    /// Indexes in [`Columns::all`].
    pub columns: Vec<usize>,
}

pub(super) struct SheetColumn<'d> {
    /// Its index in the sheet.
    pub position: usize,
    pub heading: String,
    pub field: usize,
    pub unit: Option<HeadingUnit>,
    /// Whether the model's own table has it, with this unit.
    pub is_listed: bool,
    /// A property that shows in it, or else in another column of its field.
    pub sample: Option<&'d Origin<'d>>,
    pub entries: Entries,
}

/// What the cells of a column are, taken together. It decides the type of a property that nothing else gives one.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Entries {
    pub has_number: bool,
    pub has_fraction: bool,
    pub has_other_than_boolean: bool,
}

/// The columns of one sheet.
pub(super) struct Columns<'d> {
    pub all: Vec<SheetColumn<'d>>,
    pub fields: Vec<Field>,
    /// By position in the sheet: the index in `all`.
    pub by_position: Vec<Option<usize>>,
    /// By the model's family of columns: its field.
    pub field_of_family: Vec<Option<usize>>,
    pub dialect: Dialect,
}

impl<'d> Columns<'d> {
    pub fn new(table: &SheetTable<'_>, model: &ModelColumns<'d>, findings: &mut Findings<'_>) -> Self {
        let width = table.headings.last().map_or(0, |(position, _)| position + 1);
        let mut columns = Self {
            all: Vec::new(),
            fields: Vec::new(),
            by_position: vec![None; width],
            field_of_family: vec![None; model.families.len()],
            dialect: table.dialect,
        };
        let entries = entries_by_position(table, width);
        let mut new_fields = HashMap::default();

        for (position, heading) in &table.headings {
            let meaning = Meaning::of(heading, entries[*position].has_number, table.dialect, model)
                .unwrap_or_else(|reason| {
                    findings.refuse(table.heading_at(*position), reason);
                    Meaning::unlisted(Role::Ignored, "", heading)
                });

            let next = columns.fields.len();
            let field = match meaning.family {
                Some(family) => *columns.field_of_family[family].get_or_insert(next),
                None => *new_fields.entry((meaning.set.clone(), meaning.name.clone())).or_insert(next),
            };
            if field == next {
                let Meaning { role, set, name, .. } = &meaning;
                columns.fields.push(Field {
                    role: *role,
                    set: set.clone(),
                    name: name.clone(),
                    columns: Vec::new(),
                });
            }

            let siblings = &mut columns.fields[field].columns;
            if let Some(twin) = siblings
                .iter()
                .map(|index| &columns.all[*index])
                .find(|twin| twin.symbol() == meaning.unit.as_deref())
            {
                let message =
                    format!("the heading repeats {}", findings.name(table.heading_at(twin.position)));
                findings.refuse(table.heading_at(*position), refusal(message));
            }
            siblings.push(columns.all.len());
            columns.by_position[*position] = Some(columns.all.len());
            columns.all.push(SheetColumn {
                position: *position,
                heading: heading.clone(),
                field,
                unit: meaning.unit.map(|symbol| HeadingUnit::new(&symbol, model.units)),
                is_listed: meaning.is_listed,
                sample: meaning.sample,
                entries: entries[*position],
            });
        }

        columns.dialect.decimal_sign = columns.decimal_sign(table, model);
        columns
    }

    /// The sign that most of the unmistakable numbers have, in the columns that hold reals.
    fn decimal_sign(&self, table: &SheetTable<'_>, model: &ModelColumns<'_>) -> Option<char> {
        let mut holds_reals = vec![false; self.fields.len()];
        for (family, field) in self.field_of_family.iter().enumerate() {
            if let Some(field) = field {
                holds_reals[*field] = model.has_reals[family];
            }
        }

        let mut lead_of_commas = 0i64;
        for (position, content) in table.rows.iter().flat_map(|row| &row.cells) {
            if let (Some(column), Content::Value(Cell::Text(text))) = (self.at(*position), content)
                && (holds_reals[column.field] || column.unit.is_some() && !column.is_listed)
                && let Some(Number { decimal_sign: Some(sign), grouped: None, .. }) = Number::parse(text)
            {
                lead_of_commas += if sign == ',' { 1 } else { -1 };
            }
        }

        match (table.dialect.form, lead_of_commas) {
            (Form::Workbook, _) => None,
            (_, 1..) => Some(','),
            (Form::Rows | Form::Csv { delimiter: b',', .. }, _) | (_, ..=-1) => Some('.'),
            _ => None,
        }
    }

    pub fn at(&self, position: usize) -> Option<&SheetColumn<'d>> {
        Some(&self.all[(*self.by_position.get(position)?)?])
    }
}

impl SheetColumn<'_> {
    pub fn symbol(&self) -> Option<&str> {
        self.unit.as_ref().map(|unit| unit.symbol.as_str())
    }
}

fn entries_by_position(table: &SheetTable<'_>, width: usize) -> Vec<Entries> {
    let mut all = vec![Entries::default(); width];
    for row in &table.rows {
        for (position, content) in row.cells.iter().filter(|(_, content)| !content.is_blank()) {
            let (Some(entries), Content::Value(cell)) = (all.get_mut(*position), content) else { continue };
            match cell {
                Cell::Text(text) => {
                    entries.has_number |=
                        text.trim_start().starts_with(|c: char| c.is_ascii_digit() || "-+.,".contains(c));
                    entries.has_other_than_boolean =
                        entries.has_other_than_boolean || spelling::boolean(text).is_none();
                }
                Cell::Integer(_) => entries.has_number = true,
                Cell::Real(_) => (entries.has_number, entries.has_fraction) = (true, true),
                _ => {}
            }
        }
    }
    all
}
