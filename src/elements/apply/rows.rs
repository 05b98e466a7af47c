//! Finds the element that each row is for.

use super::{
    compare::{Dialect, Verdict},
    damage::is_plain_spelling,
    findings::{Findings, refusal},
    sheet::Row,
    spelling::Number,
    table::SheetTable,
};
use crate::{Handle, Instance, Model, Result, diagnostic::quoted, elements::Cell};
use foldhash::{HashMap, HashSet};
use std::cell::OnceCell;

/// Each row that has an element, with that element.
pub(super) type Matches<'s> = Vec<(&'s Row, Handle)>;

/// Things by a text that a spreadsheet may have made a number of, as it does of the tag `007` or the class `331.10`.
pub(super) struct TextIndex<T> {
    by_text: HashMap<String, Vec<T>>,
    by_number: HashMap<u64, Vec<T>>,
}

impl<T> Default for TextIndex<T> {
    fn default() -> Self {
        Self { by_text: HashMap::default(), by_number: HashMap::default() }
    }
}

impl<T: Copy> TextIndex<T> {
    pub fn insert(&mut self, text: &str, item: T) {
        self.by_text.entry(text.trim().to_owned()).or_default().push(item);
        if let Some(number) = Number::parse(text) {
            self.by_number.entry(number.value.to_bits()).or_default().push(item);
        }
    }

    /// `may_be_number` says whether the text may have lost its zeros.
    pub fn get(&self, text: &str, may_be_number: bool) -> &[T] {
        // No program makes `07` of `007`, so that is another text.
        let is_retyped = |number: &Number| may_be_number && is_plain_spelling(text.trim(), *number);
        let by_number = || self.by_number.get(&Number::parse(text).filter(is_retyped)?.value.to_bits());
        self.by_text.get(text.trim()).or_else(by_number).map_or(&[], Vec::as_slice)
    }
}

/// How the rows of a table name their elements.
pub(super) enum RowKey<'k> {
    /// By GlobalId, and by id where that is absent or repeated.
    Identity,
    Id,
    /// By what the elements show in this column.
    Column(usize, &'k TextIndex<Handle>),
}

pub(super) struct Matcher<'a> {
    model: &'a Model,
    repeated_global_ids: OnceCell<HashSet<&'a str>>,
}

impl<'a> Matcher<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self { model, repeated_global_ids: OnceCell::new() }
    }

    pub fn matches<'s>(
        &self,
        table: &SheetTable<'s>,
        key: &RowKey<'_>,
        findings: &mut Findings<'_>,
    ) -> Matches<'s> {
        let (id_column, global_id_column) = (table.column("id"), table.column("GlobalId"));
        let dialect = table.dialect;
        let file_column = table.column("file");
        let first_file = file_column.and_then(|column| table.values(column).next());

        let mut matches = Vec::new();
        for &row in &table.rows {
            let cell = |column: Option<usize>| Some((column?, row.value(column?)?));
            let by_id = cell(id_column).and_then(|(_, id)| self.model.by_id(dialect.text(id).trim()));

            let (column, found) = match (key, cell(global_id_column), cell(id_column)) {
                _ if let Some((column, _)) =
                    cell(file_column).filter(|(_, file)| Some(*file) != first_file) =>
                {
                    (column, Err(refusal("the sheet lists several files; keep only the rows of this model")))
                }
                (RowKey::Column(column, index), ..) => {
                    (*column, by_column(row.value(*column), index, by_id, dialect))
                }
                (RowKey::Identity, Some((column, global_id)), _) => {
                    (column, self.by_global_id(global_id, by_id, dialect))
                }
                (_, _, Some((column, id))) => {
                    let missing = || refusal(format!("no instance has the id {}", quoted(&dialect.text(id))));
                    (column, by_id.map(Instance::handle).ok_or_else(missing))
                }
                _ => (global_id_column.or(id_column).unwrap_or(0), Err(refusal(NO_KEY))),
            };
            match found {
                Ok(element) => matches.push((row, element)),
                Err(reason) => findings.refuse(table.at(row, column), reason),
            }
        }
        matches
    }

    fn by_global_id(&self, cell: &Cell, by_id: Option<Instance<'_>>, dialect: Dialect) -> Result<Handle> {
        let text = dialect.text(cell);
        let found = || self.model.by_global_id(&text).or_else(|| self.model.by_global_id(text.trim()));

        if let Some(instance) = by_id
            && let Some(own) = instance.global_id()
        {
            let is_damaged = || matches!(dialect.compare(cell, &Cell::Text(own.into())), Verdict::Damaged(_));
            if own == text || own == text.trim() || is_damaged() && found().is_none() {
                return Ok(instance.handle());
            }
        }

        let Some(instance) = found() else {
            let message =
                format!("no element has the GlobalId {}; a row cannot add one, nor change it", quoted(&text));
            return Err(refusal(message));
        };
        if instance.global_id().is_some_and(|own| self.repeated_global_ids().contains(own)) {
            let message = format!(
                "several elements have the GlobalId {}, and no `id` says which is meant",
                quoted(&text)
            );
            return Err(refusal(message));
        }
        Ok(instance.handle())
    }

    fn repeated_global_ids(&self) -> &HashSet<&'a str> {
        self.repeated_global_ids.get_or_init(|| {
            let mut repeated = HashSet::default();
            for instance in self.model.instances() {
                repeated.extend(
                    instance.global_id().filter(|own| self.model.by_global_id(own) != Some(instance)),
                );
            }
            repeated
        })
    }
}

const NO_KEY: &str = "the row has no key that says which element it is for; a row cannot add an element";

fn by_column(
    cell: Option<&Cell>,
    index: &TextIndex<Handle>,
    by_id: Option<Instance<'_>>,
    dialect: Dialect,
) -> Result<Handle> {
    let Some(cell) = cell else { return Err(refusal(NO_KEY)) };
    let text = dialect.text(cell);

    match index.get(&text, dialect.is_csv() || !matches!(cell, Cell::Text(_))) {
        [] => Err(refusal(format!("no element has the key {}", quoted(&text)))),
        [only] => Ok(*only),
        // They are in the model's order.
        several => match by_id.map(Instance::handle).filter(|handle| several.binary_search(handle).is_ok()) {
            Some(handle) => Ok(handle),
            None => Err(refusal(format!("{} elements have the key {}", several.len(), quoted(&text)))),
        },
    }
}
