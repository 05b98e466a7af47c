//! The report of a spreadsheet's edits, made from its cells and so without a pass over two models.

use super::{Change, ChangeKind, Diff, Difference};
use crate::{
    OwnedValue,
    elements::{Applied, Edited, ValueChange},
};

impl Applied {
    /// What has changed, in the form of [`diff`](fn@super::diff).
    pub fn diff(&self) -> Diff {
        Diff { changes: self.edited.iter().map(change).collect(), left_out: 0 }
    }
}

fn change(edited: &Edited) -> Change {
    let is_added = edited.values.is_empty();
    Change {
        global_id: edited.global_id.clone(),
        name: edited.name.clone(),
        code: edited.code.clone(),
        old_id: (!is_added).then(|| edited.id.clone()),
        new_id: Some(edited.id.clone()),
        parent_name: edited.system.clone(),
        occurrences: edited.occurrences,
        differences: edited.values.iter().map(difference).collect(),
        ..Change::new(if is_added { ChangeKind::Added } else { ChangeKind::Changed }, &edited.type_name)
    }
}

fn difference(value: &ValueChange) -> Difference {
    let unit_of =
        |side: &Option<OwnedValue>| value.unit.clone().filter(|_| side.as_ref().is_some_and(is_numeric));
    Difference {
        path: value.path.clone(),
        old: value.old.clone(),
        new: value.new.clone(),
        old_unit: unit_of(&value.old),
        new_unit: unit_of(&value.new),
        ..Difference::default()
    }
}

fn is_numeric(value: &OwnedValue) -> bool {
    match value {
        OwnedValue::List(items) => items.first().is_some_and(is_numeric),
        other => matches!(other, OwnedValue::Real(_) | OwnedValue::Integer(_)),
    }
}
