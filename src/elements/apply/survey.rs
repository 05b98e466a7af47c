//! Lists the model as `elements` would, and holds each table of a spreadsheet against that.

use super::{
    ApplyOptions, Spreadsheet,
    columns::Columns,
    edits::{Action, Edit},
    findings::{Findings, refusal},
    headings::{KnownHeadings, ModelColumns},
    plan::{ModelRow, Planner},
    rows::{Matcher, Matches, RowKey, TextIndex},
    table::SheetTable,
    targets::Targets,
};
use crate::{
    Handle, Model, Result,
    elements::{
        Element, Listing, Units,
        list::{Draft, names_further_column},
    },
};
use foldhash::HashMap;

/// The edits that the spreadsheet asks for, and the model's units. All is compared with the model as it is, since
/// otherwise an edit in a type's row would make the rows of its occurrences look edited.
pub(super) fn find_edits<'s>(
    model: &Model,
    spreadsheet: &'s Spreadsheet,
    options: &ApplyOptions,
    findings: &mut Findings<'s>,
) -> Result<(Vec<Edit>, Units)> {
    let key = options.key.as_deref().map(str::trim).filter(|key| !key.eq_ignore_ascii_case("GlobalId"));
    let tables = SheetTable::all(spreadsheet, key, findings)?;
    let matcher = Matcher::new(model);

    // Any other key than the ids is found in the model's table, which then has to have every object.
    let (key_column, mut matches) = match key {
        Some(key) if !key.eq_ignore_ascii_case("id") => (Some(key), Vec::new()),
        _ => {
            let key = if key.is_some() { RowKey::Id } else { RowKey::Identity };
            (None, tables.iter().map(|table| matcher.matches(table, &key, findings)).collect())
        }
    };
    let objects = || model.by_type("IfcObjectDefinition").map(Element);
    let elements: Vec<_> =
        if key_column.is_some() { objects().collect() } else { distinct_elements(model, &matches) };
    let row_indexes: HashMap<Handle, usize> =
        elements.iter().enumerate().map(|(row, element)| (element.handle(), row)).collect();

    let list = |elements| {
        let mut listing = Listing::of(model, elements).threads(options.threads);
        listing.has_further_columns = tables
            .iter()
            .any(|table| table.headings.iter().any(|(_, heading)| names_further_column(heading)));
        listing
    };
    let (listing, of_others);
    let (mut draft, mut known) = (Draft::default(), KnownHeadings::default());
    listing = list(elements.clone());
    listing.add_for_editing(&mut draft)?;
    known.learn(&draft, false);

    // A column may be one of the elements whose rows were deleted, or that were never listed.
    let lacking = known.lacking(&tables);
    if !lacking.is_empty() && key_column.is_none() {
        of_others = list(objects().filter(|object| !row_indexes.contains_key(&object.handle())).collect());
        of_others.add_for_editing(&mut draft)?;
        let is_numbered = |heading: &&str| {
            heading.rsplit_once('#').is_some_and(|(_, number)| number.parse::<u32>().is_ok())
        };
        known.learn(&draft, lacking.iter().any(is_numbered));
    }
    let model_columns = ModelColumns::new(&draft, &listing.units, known);

    if let Some(key) = key_column {
        let index = index_by_column(key, &draft, &elements, &model_columns)?;
        for table in &tables {
            matches.push(matcher.matches(
                table,
                &RowKey::Column(table.column(key).unwrap_or(0), &index),
                findings,
            ));
        }
    }

    let mut targets = Targets::new(model, &listing);
    let mut edits = Vec::new();
    for (table, matches) in tables.iter().zip(&matches) {
        let columns = Columns::new(table, &model_columns, findings);
        let mut planner = Planner::new(table, &columns, &model_columns, &mut targets, findings);

        for (row, element) in matches {
            let index = row_indexes[element];
            let origins = draft.origins.as_ref().map_or(&[][..], |origins| &origins[index]);
            planner.add_row(row, ModelRow { element: elements[index], cells: &draft.rows[index], origins });
        }
        edits.append(&mut planner.finish());
    }

    let has_repeats = matches.iter().map(Vec::len).sum::<usize>() > elements.len() || key_column.is_some();
    Ok((if has_repeats { without_repeats(edits, findings) } else { edits }, listing.units.clone()))
}

/// The elements of the rows, in the model's order.
fn distinct_elements<'a>(model: &'a Model, matches: &[Matches<'_>]) -> Vec<Element<'a>> {
    let mut handles: Vec<Handle> = matches.iter().flatten().map(|(_, element)| *element).collect();
    handles.sort_unstable();
    handles.dedup();
    handles.into_iter().map(|handle| Element(model.at(handle))).collect()
}

fn index_by_column(
    key: &str,
    draft: &Draft<'_>,
    elements: &[Element<'_>],
    columns: &ModelColumns<'_>,
) -> Result<TextIndex<Handle>> {
    let Some(family) = columns.family_named(key) else {
        return Err(refusal(format!(
            "no element of the model has the key column `{key}`{}",
            columns.suggestion(key)
        )));
    };

    let mut index = TextIndex::default();
    for (element, cells) in elements.iter().zip(&draft.rows) {
        if let Some((_, cell)) = cells.iter().find(|(column, _)| columns.families[*column] == family) {
            index.insert(&cell.to_string(), element.handle());
        }
    }
    Ok(index)
}

/// An element may have a row in several sheets. Where two edit the same value, they must agree.
fn without_repeats(edits: Vec<Edit>, findings: &mut Findings<'_>) -> Vec<Edit> {
    let mut kept: Vec<Edit> = Vec::with_capacity(edits.len());
    let mut indexes = HashMap::default();

    for edit in edits {
        let index = *indexes.entry((edit.owner, edit.change.path.clone())).or_insert(kept.len());
        let Some(first) = kept.get(index) else {
            kept.push(edit);
            continue;
        };
        let agree = match (&first.action, &edit.action) {
            (Action::Classes(first), Action::Classes(second)) => first == second,
            _ => first.change == edit.change,
        };
        if !agree {
            let message = format!("{} gives the same element another value", findings.name(first.at));
            findings.refuse(edit.at, refusal(message));
        }
    }
    kept
}
