//! The rows of an `IfcTable`, cell by cell. Catalogues keep their dictionaries in tables.

use super::Explainer;
use crate::{
    Instance,
    diff::{
        Difference, NEW, OLD,
        compare::Findings,
        hash::{mix, of_words},
        side::Item,
    },
    semantics::attributes::{any_text, flag},
};

/// Two rows are one if they differ in a single cell, among the first so many.
const MAX_COLUMNS: usize = 32;

impl<'a> Explainer<'_, 'a> {
    /// The differences between the rows of two tables. It gives none if all that differs lies deeper than the cells.
    pub(super) fn rows(&mut self, tables: [Instance<'a>; 2]) -> Vec<Difference> {
        let sides = self.sides;
        let items = |side: usize, holder: Option<Instance<'a>>, attribute: &str| {
            let list = holder.and_then(|holder| sides[side].content.get(holder, attribute));
            list.map(Item::flattened).unwrap_or_default()
        };
        let rows = [OLD, NEW].map(|side| items(side, Some(tables[side]), "Rows"));
        let cells = |side: usize, row: usize| items(side, rows[side][row].value.as_instance(), "RowCells");

        let mut matching = self.comparer.match_equal(&rows, &mut Findings::default());
        let mut all_pairs = matching.take_pairs();

        let mut cell_hashes = rows.each_ref().map(|rows| vec![Vec::new(); rows.len()]);
        for side in [OLD, NEW] {
            for &row in &matching.left[side] {
                let hashes =
                    cells(side, row).into_iter().map(|cell| sides[side].proof_of_item(cell).unwrap_or(0));
                cell_hashes[side][row] = hashes.collect();
            }
        }

        let mut differences = Vec::new();
        for column in 0..MAX_COLUMNS {
            matching.by_key(&|side, row| {
                let hashes = &cell_hashes[side][row];
                let after = hashes.get(column + 1..)?;
                Some(mix(of_words(hashes[..column].iter().copied()), of_words(after.iter().copied())))
            });
            if matching.pairs.is_empty() {
                continue;
            }

            let headings = tables.map(|table| heading(table, column));
            let title = headings[OLD].filter(|_| headings[OLD] == headings[NEW]);
            let title = title.map_or_else(|| (column + 1).to_string(), str::to_owned);

            for pair in matching.take_pairs() {
                all_pairs.push(pair);
                let [Some(old), Some(new)] =
                    [OLD, NEW].map(|side| rows[side][pair[side]].value.as_instance())
                else {
                    continue;
                };

                let two = [OLD, NEW].map(|side| cells(side, pair[side])[column]);
                if !self.comparer.are_equal(two) {
                    let [old_id, new_id] = [old, new].map(|row| Some(row.id().to_string()));
                    differences.push(Difference {
                        old_id,
                        new_id,
                        ..self.between(&["Rows", &title], two.map(Some))
                    });
                }
                let rest = self
                    .comparer
                    .complete(|comparer, found| comparer.all_but([old, new], &["RowCells"], found));
                differences.extend(self.worded(&rest, &["Rows"], tables));
            }
        }

        for side in [NEW, OLD] {
            differences.extend(
                matching.left[side].iter().map(|&row| self.only_on(side, &["Rows"], rows[side][row])),
            );
        }

        all_pairs.sort_unstable();
        if !all_pairs.is_sorted_by_key(|pair| pair[NEW]) {
            let note = Some("their order differs".to_owned());
            differences.push(Difference { path: vec!["Rows".to_owned()], note, ..Difference::default() });
        }
        differences
    }
}

/// The name of a column: that of its `IfcTableColumn`, or else its cell in the row of headings.
fn heading(table: Instance<'_>, column: usize) -> Option<&str> {
    let item = |attribute, index| table.get(attribute)?.as_list()?.get(index)?.as_instance();
    if let Some(declared) = item("Columns", column) {
        return any_text(declared, &["Name", "Identifier"]);
    }
    let headings = item("Rows", 0).filter(|row| flag(*row, "IsHeading") == Some(true))?;
    headings.get("RowCells")?.as_list()?.get(column)?.as_str()
}
